// fxc /T ps_5_0 /Fo names_11.cso /Fc names_11.asm names_11.hlsl
struct Falloff { float start; float2 range; };
struct Light { float3 direction; Falloff falloff; float2x2 spin; float weights[2]; };

cbuffer Frame : register(b2) {
    float4x3 world;
    row_major float2x3 skew = { 1, 2, 3, 4, 5, 6 };
    int steps = -3;
    Light lights[2];
    bool unused;
    uint2 counts[2];
    double3 exact;
};
tbuffer Table : register(t5) { float4 entries[3]; };
Texture2D layers[2] : register(t1);
StructuredBuffer<Falloff> falloffs : register(t3);
ByteAddressBuffer raw : register(t4);
SamplerComparisonState shadow : register(s1);

float4 main(float4 position : SV_Position, nointerpolation uint id : ID, out float depth : SV_Depth) : SV_Target {
    float4 sum = float4(mul(position, world), steps + counts[1].y) + entries[id];
    sum.xy += mul(skew, position.xyz) + falloffs[id].range + raw.Load(id);
    sum += layers[0].SampleCmp(shadow, sum.xy, 0.5) + layers[1].Load(id);
    depth = lights[1].weights[1] + (float)exact.z;
    return sum;
}
