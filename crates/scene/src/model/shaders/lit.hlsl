// The shaders that light a model: glTF's metallic-roughness material under three lamps and a sky.
// build: vs:vs_4_0 ps:ps_4_0 masked:ps_4_0

cbuffer Object : register(b0) {
    float4x4 world_view_projection;
    float4x4 world;
    float3x3 normal_matrix;
};

cbuffer Material : register(b1) {
    float4 base_color;
    float3 emissive;
    float metallic;
    float roughness;
    float normal_scale;
    float occlusion_strength;
    float alpha_cutoff;
    // For each map, two rows of its coordinate transform; the first w picks the set, the second says that it is there.
    float4 mapping[10];
    bool unlit;
    bool blended;
    bool encode_srgb;
};

cbuffer Camera : register(b2) {
    float3x3 view;
    float3 eye;
};

#define MAP(name, slot) Texture2D name : register(t##slot); SamplerState name##_sampler : register(s##slot);
MAP(base_color_map, 0)
MAP(metallic_roughness_map, 1)
MAP(normal_map, 2)
MAP(occlusion_map, 3)
MAP(emissive_map, 4)

struct Surface {
    float4 position : SV_Position;
    float3 place : PLACE;
    float3 normal : NORMAL;
    float4 tangent : TANGENT;
    centroid float4 color : COLOR;
    float4 uv : TEXCOORD;
};

Surface vs(float3 position : POSITION, float3 normal : NORMAL, float4 tangent : TANGENT, float4 color : COLOR,
           float2 uv0 : TEXCOORD0, float2 uv1 : TEXCOORD1) {
    Surface s;
    s.position = mul(float4(position, 1), world_view_projection);
    s.place = mul(float4(position, 1), world).xyz;
    s.normal = mul(normal, normal_matrix);
    s.normal *= rsqrt(max(dot(s.normal, s.normal), 1e-30));
    s.tangent = float4(mul(tangent.xyz, (float3x3)world), tangent.w * sign(determinant((float3x3)world)));
    s.color = color;
    s.uv = float4(uv0, uv1);
    return s;
}

bool has(int map) { return mapping[2 * map + 1].w != 0; }

float2 coordinates(int map, float4 sets) {
    float3 uv = float3(mapping[2 * map].w != 0 ? sets.zw : sets.xy, 1);
    return float2(dot(uv, mapping[2 * map].xyz), dot(uv, mapping[2 * map + 1].xyz));
}

float3 unit(float3 v) { return v * rsqrt(max(dot(v, v), 1e-30)); }

// Lambert plus GGX with the height-correlated Smith term, times pi.
float3 lamp(float3 l, float3 n, float3 v, float3 diffuse, float3 f0, float alpha) {
    float3 h = unit(l + v);
    float nl = saturate(dot(n, l)), nv = saturate(dot(n, v)), nh = saturate(dot(n, h));
    float d = nh * nh * (alpha * alpha - 1) + 1;
    float visibility = 0.5 / max(lerp(2 * nl * nv, nl + nv, alpha), 1e-4);
    float3 fresnel = lerp(f0, 1, pow(1 - saturate(dot(v, h)), 5));
    return nl * (diffuse * (1 - fresnel) + fresnel * visibility * alpha * alpha / (d * d));
}

// A bright sky over a dark floor; the horizon blurs with roughness.
float3 sky(float height, float blur) {
    return lerp(float3(0.13, 0.12, 0.11), float3(0.50, 0.53, 0.58), smoothstep(-blur, blur, height));
}

float3 shade(Surface s, bool front, float3 color) {
    float3 v = unit(eye - s.place);
    float3 n = dot(s.normal, s.normal) > 0 ? unit(s.normal) : v;
    float3 facing = 1;
    if (!front) n = -n, facing = -1;
    [branch] if (has(2)) {
        float2 uv = coordinates(2, s.uv);
        float3 bump = (normal_map.Sample(normal_map_sampler, uv).xyz * 2 - 1) * float3(normal_scale.xx, 1);
        // Without tangents, the frame follows from how the coordinates change over the surface.
        float2 dx = ddx(uv), dy = ddy(uv);
        float3 px = ddx(s.place), py = ddy(s.place);
        float winding = dx.x * dy.y - dy.x * dx.y < 0 ? -1 : 1;
        bool given = dot(s.tangent.xyz, s.tangent.xyz) > 0;
        float3 t = given ? s.tangent.xyz * facing : (px * dy.y - py * dx.y) * winding * facing;
        t = unit(t - n * dot(n, t));
        float3 b = cross(n, t) * facing;
        b *= given ? s.tangent.w : dot(b, (px * dy.x - py * dx.x) * winding * facing) < 0 ? -1 : 1;
        n = unit(t * bump.x + b * bump.y + n * bump.z);
    }
    float2 finish = float2(roughness, metallic);
    [branch] if (has(1)) finish *= metallic_roughness_map.Sample(metallic_roughness_map_sampler, coordinates(1, s.uv)).gb;
    float open = 1;
    [branch] if (has(3)) open = lerp(1, occlusion_map.Sample(occlusion_map_sampler, coordinates(3, s.uv)).r, occlusion_strength);
    float3 glow = emissive;
    [branch] if (has(4)) glow *= emissive_map.Sample(emissive_map_sampler, coordinates(4, s.uv)).rgb;

    finish = clamp(finish, float2(0.08, 0), 1);
    float3 diffuse = color * (1 - finish.y), f0 = lerp(0.04, color, finish.y);
    float alpha = finish.x * finish.x;
    // The lamps travel with the camera, so that every side of a turning model is lit.
    float3 light = lamp(mul(view, normalize(float3(-0.5, 0.7, 0.6))), n, v, diffuse, f0, alpha) * float3(0.85, 0.81, 0.74);
    light += lamp(mul(view, normalize(float3(0.8, 0.1, 0.5))), n, v, diffuse, f0, alpha) * float3(0.18, 0.20, 0.24);
    light += lamp(mul(view, normalize(float3(0.4, 0.5, -0.8))), n, v, diffuse, f0, alpha) * 0.35;
    float3 mirror = lerp(f0, max(f0, 1 - finish.x), pow(1 - saturate(dot(n, v)), 5));
    light += open * (diffuse * sky(n.y, 1.5) * 0.7 + mirror * sky(reflect(-v, n).y + 0.2, 0.05 + 1.5 * finish.x) * 1.3);
    light += glow;
    // Colours under 0.8 are kept as they are; brighter ones bend towards 1.
    return min(light, 0.8) + 0.2 * (1 - exp(-5 * max(light - 0.8, 0)));
}

float4 paint(Surface s) {
    float4 color = base_color * s.color;
    [branch] if (has(0)) color *= base_color_map.Sample(base_color_map_sampler, coordinates(0, s.uv));
    return color;
}

float4 finish_pixel(Surface s, bool front, float4 color) {
    [branch] if (!unlit) color.rgb = shade(s, front, color.rgb);
    [branch] if (encode_srgb) {
        color.rgb = color.rgb <= 0.0031308 ? 12.92 * color.rgb : 1.055 * pow(abs(color.rgb), 1 / 2.4) - 0.055;
    }
    return float4(color.rgb, blended ? color.a : 1);
}

float4 ps(Surface s, bool front : SV_IsFrontFace) : SV_Target {
    return finish_pixel(s, front, paint(s));
}

// Apart from ps, because a shader that can discard cannot have its hidden pixels skipped.
float4 masked(Surface s, bool front : SV_IsFrontFace) : SV_Target {
    float4 color = paint(s);
    clip(color.a - alpha_cutoff);
    return finish_pixel(s, front, color);
}
