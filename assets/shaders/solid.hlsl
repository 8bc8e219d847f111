// Solid shapes under an evening sky, with or without a shadow map.
// build: vs:vs_4_0 ps:ps_4_0 shadowed:ps_4_0 sky_vs:vs_4_0 sky_ps:ps_4_0
#include "light.hlsli"

cbuffer Object {
    float4x4 world, view_projection, sun_view_projection;
    float3x3 normal_matrix;
    float4 color = { 0.8, 0.8, 0.8, 1 };
    float3 eye;
    // How much darker every other square of a checkerboard is.
    float checks = 0;
    float3 sun;
    // -1 for what is seen in a mirror at z = 0: it is lit where it really stands.
    float mirror = 1;
};
Texture2D<float> shadows;
SamplerComparisonState shadow_sampler;

struct Surface {
    float4 position : SV_Position;
    float3 place : PLACE;
    float3 normal : NORMAL;
};

Surface vs(float3 position : POSITION, float3 normal : NORMAL) {
    Surface surface;
    surface.place = mul(float4(position, 1), world).xyz;
    surface.position = mul(float4(surface.place * float3(1, 1, mirror), 1), view_projection);
    surface.normal = mul(normal, normal_matrix);
    return surface;
}

float4 shade(Surface surface, float sunlit) {
    float3 to_eye = eye * float3(1, 1, mirror) - surface.place;
    float3 paint = color.rgb * (1 - checks * checker(surface.place.xz));
    float3 light = glossy(paint, normalize(surface.normal), normalize(to_eye), normalize(sun), sunlit);
    float haze = 1 - exp2(-0.0006 * dot(to_eye, to_eye));
    return float4(film(lerp(light, float3(0.85, 0.52, 0.34), haze * haze)), color.a);
}

float4 ps(Surface surface) : SV_Target {
    return shade(surface, 1);
}

// Nine bilinear comparisons soften the edge over four texels.
float4 shadowed(Surface surface) : SV_Target {
    float3 place = surface.place + 0.02 * normalize(surface.normal);
    float3 seen = mul(float4(place, 1), sun_view_projection).xyz * float3(0.5, -0.5, 1) + float3(0.5, 0.5, 0);
    float sum = 0;
    [unroll] for (int tap = 0; tap < 9; tap++) {
        sum += shadows.SampleCmpLevelZero(shadow_sampler, seen.xy, saturate(seen.z), int2(tap % 3, tap / 3) - 1);
    }
    return shade(surface, sum / 9);
}

// The sky is the inside of a shape around the eye, at the far plane.
Surface sky_vs(float3 position : POSITION) {
    Surface surface;
    surface.place = surface.normal = position;
    surface.position = mul(float4(position * float3(1, 1, mirror), 0), view_projection).xyww;
    return surface;
}

float4 sky_ps(Surface surface) : SV_Target {
    float3 direction = normalize(surface.place);
    return float4(film(sky(float3(direction.x, max(direction.y, 0), direction.z), normalize(sun))), 1);
}
