// One cube, drawn as a field of pillars that rise and fall in rings.
// build: vs:vs_4_0 ps:ps_4_0
#include "light.hlsli"

cbuffer Scene {
    float4x4 view_projection;
    float3 eye;
    float time;
    uint side;
};

struct Pillar {
    float4 position : SV_Position;
    float3 place : PLACE;
    nointerpolation float3 normal : NORMAL;
    // The fourth is the height of the top.
    nointerpolation float4 color : COLOR;
};

Pillar vs(float3 corner : POSITION, float3 normal : NORMAL, uint instance : SV_InstanceID) {
    float2 cell = float2(instance % side, instance / side) - 0.5 * (side - 1);
    float radius = length(cell), s, c;
    sincos(0.48 * radius - 1.5 * time, s, c);
    float top = 7 * c / (1 + 0.09 * radius) + 0.5 * sin(0.6 * cell.x) * sin(0.5 * cell.y);

    Pillar pillar;
    pillar.place = float3(cell.x, top - 4, cell.y) + corner * float3(0.43, 4, 0.43);
    pillar.position = mul(float4(pillar.place, 1), view_projection);
    pillar.normal = normal;
    pillar.color = float4(palette(0.88 + 0.017 * radius + 0.05 * s), top);
    return pillar;
}

float4 ps(Pillar pillar) : SV_Target {
    float3 to_eye = eye - pillar.place;
    // Little light gets down between the pillars.
    float open = exp2(0.75 * min(pillar.place.y - pillar.color.w, 0));
    float3 light = glossy(pillar.color.rgb, pillar.normal, normalize(to_eye), normalize(float3(-0.6, 0.7, -0.3)), 1) * open;
    return float4(film(light * 0.8) * (1 - smoothstep(12, 32, length(pillar.place.xz))), 1);
}
