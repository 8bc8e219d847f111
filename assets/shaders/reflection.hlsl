// A world that is drawn into the six faces of a cube map in one pass, and a chrome shape that reflects it.
// build: vs:vs_4_0 faces_vs:vs_4_0 faces_gs:gs_4_0 ps:ps_4_0 chrome_vs:vs_4_0 chrome_ps:ps_4_0
#include "light.hlsli"

cbuffer Scene {
    float4x4 world, view_projection;
    float3 eye;
    float time;
    float3 sun;
    // What the mesh stands for: 0 the sky, 1 the floor, 2 a ring of balls.
    int part;
    bool in_cube;
};
TextureCube surroundings;
SamplerState surroundings_sampler;

struct Surface {
    float4 position : SV_Position;
    float3 place : PLACE;
    float3 normal : NORMAL;
    float3 color : COLOR;
};

Surface build(float3 position, float3 normal, uint ball) {
    float2 ring;
    sincos(TAU * ball / 12 + 0.3 * time, ring.x, ring.y);
    float bounce = 0.35 * abs(sin(1.3 * ball + 1.5 * time));
    Surface surface;
    surface.position = 0;
    surface.place = part == 0 ? 90 * position
                  : part == 1 ? 85 * position - float3(0, 1.5, 0)
                              : 0.42 * position + float3(2.5 * ring.x, bounce - 1.08, 2.5 * ring.y);
    surface.normal = normal;
    surface.color = palette(ball / 12.0);
    return surface;
}

Surface vs(float3 position : POSITION, float3 normal : NORMAL, uint instance : SV_InstanceID) {
    Surface surface = build(position, normal, instance);
    surface.position = mul(float4(surface.place, 1), view_projection);
    return surface;
}

struct OnFace {
    Surface surface;
    uint face : FACE;
};

struct InLayer {
    Surface surface;
    uint face : SV_RenderTargetArrayIndex;
};

// Six instances of each object, one for each face, seen from the origin.
OnFace faces_vs(float3 position : POSITION, float3 normal : NORMAL, uint instance : SV_InstanceID) {
    OnFace vertex;
    vertex.face = instance % 6;
    vertex.surface = build(position, normal, instance / 6);
    float3 p = vertex.surface.place;
    float sign = vertex.face % 2 ? -1 : 1;
    float3 seen = vertex.face < 2 ? float3(-sign * p.z, p.y, sign * p.x)
                : vertex.face < 4 ? float3(p.x, -sign * p.z, sign * p.y)
                                  : float3(sign * p.x, p.y, sign * p.z);
    vertex.surface.position = float4(seen.xy, seen.z - 0.1, seen.z);
    return vertex;
}

[maxvertexcount(3)]
void faces_gs(triangle OnFace corners[3], inout TriangleStream<InLayer> stream) {
    [unroll] for (int i = 0; i < 3; i++) {
        InLayer vertex = { corners[i].surface, corners[i].face };
        stream.Append(vertex);
    }
}

float4 ps(Surface surface) : SV_Target {
    float3 to_eye = (in_cube ? 0 : eye) - surface.place, light;
    float squares = checker(surface.place.xz * 0.8);
    [branch] if (part == 0) {
        light = sky(normalize(float3(-to_eye.x, max(-to_eye.y, 0), -to_eye.z)), normalize(sun));
    } else {
        float3 color = part == 1 ? lerp(0.05, 0.55, squares) * smoothstep(-1.5, 2.5, length(surface.place.xz)) : surface.color;
        light = glossy(color, normalize(surface.normal), normalize(to_eye), normalize(sun), 1);
        float haze = 1 - exp2(-0.002 * dot(to_eye, to_eye));
        light = lerp(light, float3(0.85, 0.52, 0.34), haze * haze);
    }
    return float4(in_cube ? light : film(light), 1);
}

// A sphere with slow swells on it.
float3 swell(float3 direction) {
    float3 wave = sin(4 * direction + time * float3(0.9, 1.1, 1.3) + 1);
    return direction * (1.35 + 0.07 * wave.x * wave.y * wave.z + 0.03 * wave.y);
}

Surface chrome_vs(float3 normal : NORMAL, float3 tangent : TANGENT) {
    Surface surface;
    surface.place = swell(normal);
    float3 across = swell(normalize(normal + 0.01 * tangent)), down = swell(normalize(normal + 0.01 * cross(normal, tangent)));
    surface.normal = normalize(cross(across - surface.place, down - surface.place));
    surface.position = mul(float4(surface.place, 1), view_projection);
    surface.color = float3(0.86, 0.84, 0.80);
    return surface;
}

float4 chrome_ps(Surface surface) : SV_Target {
    float3 n = normalize(surface.normal), v = normalize(eye - surface.place);
    return float4(film(fresnel(surface.color, dot(n, v)) * surroundings.Sample(surroundings_sampler, reflect(-v, n)).rgb), 1);
}
