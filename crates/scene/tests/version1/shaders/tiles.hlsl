// build: vs:vs_4_0 numbered:vs_4_0 spread:gs_4_0 flat:ps_4_0 pair:ps_4_0 sampled:ps_4_0 kinds:ps_4_1 values:ps_5_0
struct Lamp { float3 color; int on; };

cbuffer Named : register(b0) {
    float4x4 place = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 };
    float4 tint = { 1, 1, 1, 1 };
    float zoom = 1;
    int kind;
    Lamp lamps[2];
};
cbuffer Raw : register(b1) { float raw_float; int raw_int; };

struct Varyings { float4 position : SV_Position; float4 color : COLOR; float2 uv : TEXCOORD; };

Varyings vs(float4 position : POSITION, float4 color : COLOR, float2 uv : TEXCOORD, float2 shift : SHIFT) {
    Varyings v = { mul(position + float4(shift, 0, 0), place), color, uv };
    return v;
}

Varyings numbered(uint id : SV_VertexID) {
    float2 uv = float2(id & 1, id >> 1);
    Varyings v = { float4(uv * 1.6 - 0.8, 0.5, 1), float4(uv, 1, 1), uv };
    return v;
}

struct Spread { Varyings v; uint viewport : SV_ViewportArrayIndex; };

[maxvertexcount(6)]
void spread(triangleadj Varyings corners[6], inout TriangleStream<Spread> stream) {
    [unroll] for (uint viewport = 0; viewport < 2; viewport++) {
        [unroll] for (int i = 0; i < 3; i++) {
            Spread s = { corners[2 * i + viewport], viewport };
            s.v.color *= raw_float;
            stream.Append(s);
        }
        stream.RestartStrip();
    }
}

float4 flat(Varyings v, bool front : SV_IsFrontFace) : SV_Target { return v.color * tint * (front ? 1 : 0.5); }

void pair(Varyings v, out float4 first : SV_Target0, out float4 second : SV_Target1) {
    first = v.color * tint;
    second = float4(v.uv, 0.5, 1);
}

Texture2D picture : register(t1);
SamplerState filtering : register(s2);

float4 sampled(Varyings v) : SV_Target { return picture.Sample(filtering, (v.uv - 0.5) * zoom * float2(1, 1.5) + 0.5) * tint; }

Texture1D ramp;
Texture2DArray layers;
TextureCube cube;
Texture3D volume;
Texture2D<float> depths;
Texture2DMS<float4> samples;
SamplerComparisonState shadow;

float4 kinds(Varyings v) : SV_Target {
    switch (kind) {
    case 0: return ramp.SampleLevel(filtering, v.uv.x, 0);
    case 1: return layers.SampleLevel(filtering, float3(v.uv, 2 * v.uv.x), 0);
    case 2: return cube.SampleLevel(filtering, float3(v.uv * 6 - 3, 1), 0);
    case 3: return volume.SampleLevel(filtering, v.uv.xyx, 0);
    case 4: return float4(depths.SampleCmpLevelZero(shadow, v.uv, 0.6).xxx, 1);
    default: return samples.Load(v.uv * 16, 1);
    }
}

Buffer<float4> typed;
ByteAddressBuffer bytes;
StructuredBuffer<float2> pairs;

float4 values(Varyings v) : SV_Target {
    uint column = v.uv.x * 2;
    if (v.uv.y < 0.25) return typed[column];
    if (v.uv.y < 0.5) return float4(pairs[column], (bytes.Load(4 * column) & 255) / 255.0, 1);
    if (v.uv.y < 0.75) return float4(lamps[column].color * lamps[column].on, 1);
    return float4(raw_float, raw_int / 4.0, 0, 1);
}
