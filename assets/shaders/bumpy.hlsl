// The vertex shader for bumpy.ps.asm, and the sky for its cube map.
// build: vs:vs_1_1 sky_ps:ps_2_0 backdrop_vs:vs_1_1
#include "light.hlsli"

float4x4 world, view_projection;
float3 eye;
// The rows are the directions of a cube face's right edge, top edge and middle.
float3x3 face;

struct Bumpy {
    float4 position : POSITION;
    float2 uv : TEXCOORD0;
    // The rows of the matrix from tangent space to the world, each with one component of the way to the eye.
    float4 rows[3] : TEXCOORD1;
    float4 rim : COLOR0;
};

Bumpy vs(float4 position : POSITION, float3 normal : NORMAL, float3 tangent : TANGENT, float2 uv : TEXCOORD0) {
    float4 place = mul(position, world);
    float3 n = normalize(mul(normal, (float3x3)world)), t = normalize(mul(tangent, (float3x3)world)), v = normalize(eye - place.xyz);
    float4x3 columns = float4x3(0.22 * t, 0.22 * cross(n, t), n, v);
    Bumpy bumpy;
    bumpy.position = mul(place, view_projection);
    bumpy.uv = uv * float2(2, 1);
    for (int i = 0; i < 3; i++) bumpy.rows[i] = transpose(columns)[i];
    bumpy.rim = pow(1 - saturate(dot(n, v)), 3);
    return bumpy;
}

float4 sky_ps(float2 uv : TEXCOORD0) : COLOR {
    float3 direction = normalize(mul(float3(uv * float2(2, -2) + float2(-1, 1), 1), face));
    return float4(sqrt(saturate(sky(direction, normalize(float3(-0.6, 0.5, -0.6))))), 1);
}

void backdrop_vs(float3 corner : POSITION, out float4 position : POSITION, out float3 direction : TEXCOORD0) {
    position = mul(float4(corner, 0), view_projection).xyww;
    direction = corner;
}
