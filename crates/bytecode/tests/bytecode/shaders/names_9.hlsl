// fxc /T vs_3_0 /Fo names_9.cso /Fc names_9.asm names_9.hlsl
struct Falloff { float start; float2 range; };
struct Light { float3 direction; Falloff falloff; float2x2 spin; float weights[2]; };

float4x3 world : register(c0);
row_major float2x3 skew : register(c3) = { 1, 2, 3, 4, 5, 6 };
Light lights[2] : register(c5);
float4x4 partly_used : register(c20);
int steps = 3;
bool flags[2] = { false, true };
sampler2D heights[2] : register(s1);
samplerCUBE sky : register(s3);

float4 main(float4 position : POSITION) : POSITION {
    float4 sum = float4(mul(position, world), mul(position, partly_used).x);
    sum.xy += mul(skew, position.xyz);
    for (int step = 0; step < steps; step++) sum *= position;
    [branch] if (flags[0]) sum += tex2Dlod(heights[0], position) + tex2Dlod(heights[1], sum);
    [branch] if (flags[1]) sum += texCUBElod(sky, position);
    sum.xyz += lights[0].direction * lights[1].falloff.start + lights[1].weights[1] + steps;
    return sum;
}
