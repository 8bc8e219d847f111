// Deferred shading: surfaces go into three targets, many lamps light them in HDR, and the brightest light blooms.
// build: surface_vs:vs_4_0 surface_ps:ps_4_0 lighting:ps_4_0 shrink:ps_4_0 blur:ps_4_0 compose:ps_4_0
#include "light.hlsli"

static const int LAMPS = 12;

cbuffer Scene {
    float4x4 view_projection, inverse_view_projection;
    float3 eye;
    float time;
    float2 texel;
    float2 direction;
    // What the mesh stands for: 0 the floor, 1 a grid of balls, 2 the lamps.
    int part;
};
Texture2D colors, normals, glow, source, bloom;
Texture2D<float> depths;
SamplerState smooth;

float3 lamp_place(int lamp) {
    float2 ring;
    sincos(2.4 * lamp + 0.35 * time, ring.x, ring.y);
    return float3(ring.x, 0, ring.y) * 1.55 * sqrt(lamp + 0.6) + float3(0, 1.25 + 0.2 * sin(lamp + time), 0);
}

float3 lamp_color(int lamp) {
    return palette(0.382 * lamp) + 0.02;
}

struct Surface {
    float4 position : SV_Position;
    float3 place : PLACE;
    float3 normal : NORMAL;
    nointerpolation float3 glow : GLOW;
};

Surface surface_vs(float3 position : POSITION, float3 normal : NORMAL, uint instance : SV_InstanceID) {
    Surface surface;
    surface.place = part == 0 ? 30 * position
                  : part == 1 ? 0.46 * position + float3(1.6 * (instance % 8) - 5.6, 0.46, 1.6 * (instance / 8) - 5.6)
                              : 0.09 * position + lamp_place(instance);
    surface.position = mul(float4(surface.place, 1), view_projection);
    surface.normal = normal;
    surface.glow = part == 2 ? 40 * lamp_color(instance) : 0;
    return surface;
}

void surface_ps(Surface surface, out float4 color : SV_Target0, out float4 normal : SV_Target1, out float4 light : SV_Target2) {
    // The floor darkens where each ball rests on it.
    float2 cell = clamp(round((surface.place.xz + 5.6) / 1.6), 0, 7) * 1.6 - 5.6;
    float contact = smoothstep(0.1, 0.75, distance(surface.place.xz, cell));
    color = part == 0 ? float4((0.25 + 0.12 * checker(surface.place.xz / 1.6)).xxx * contact, 0.3 * contact) : float4(0.6, 0.6, 0.6, 1);
    normal = float4(normalize(surface.normal) * 0.5 + 0.5, 0);
    light = float4(surface.glow, 1);
}

float4 lighting(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target {
    int3 pixel = int3(position.xy, 0);
    float4 color = colors.Load(pixel);
    float4 place = mul(float4(uv * float2(2, -2) + float2(-1, 1), depths.Load(pixel), 1), inverse_view_projection);
    place /= place.w;
    float3 n = normalize(normals.Load(pixel).xyz * 2 - 1), mirrored = reflect(normalize(place.xyz - eye), n);
    float3 light = color.rgb * 0.012;
    [unroll] for (int lamp = 0; lamp < LAMPS; lamp++) {
        float3 to_lamp = lamp_place(lamp) - place.xyz;
        float square = dot(to_lamp, to_lamp);
        to_lamp *= rsqrt(square);
        float highlight = color.a * 6 * pow(saturate(dot(mirrored, to_lamp)), 60);
        light += lamp_color(lamp) * (color.rgb + highlight) * saturate(dot(n, to_lamp)) * 1.6 / (0.3 + square + 0.12 * square * square);
    }
    return float4(light, 0);
}

// A quarter of the size, with only what is brighter than white.
float4 shrink(float2 uv : TEXCOORD0) : SV_Target {
    float3 sum = 0;
    [unroll] for (int tap = 0; tap < 4; tap++) {
        sum += source.SampleLevel(smooth, uv + texel * (float2(tap % 2, tap / 2) - 0.5) * 0.5, 0).rgb;
    }
    return float4(max(sum / 4 - 1, 0), 1);
}

// A sharp peak with long tails, as a lens scatters light.
float4 blur(float2 uv : TEXCOORD0) : SV_Target {
    float4 sum = 0;
    [unroll] for (int tap = -8; tap <= 8; tap++) {
        sum += float4(source.SampleLevel(smooth, uv + direction * tap, 0).rgb, 1) * exp2(-0.9 * abs(tap));
    }
    return sum / sum.a;
}

float4 compose(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target {
    return float4(film(glow.Load(int3(position.xy, 0)).rgb + 0.35 * bloom.SampleLevel(smooth, uv, 0).rgb), 1);
}
