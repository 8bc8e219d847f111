// The shaders of `weft bench`'s built-in suite. Each NAME.STAGE.cso beside this file is the function NAME_STAGE:
//   fxc /T ps_3_0 /E waves_ps /Fo waves.ps.cso suite.hlsl
// waves is built for model 3, and the others for model 4.

float4 waves_ps(float2 uv : TEXCOORD0) : COLOR
{
    float2 p = uv * float2(16, 9);
    [unroll] for (int i = 1; i <= 4; i++)
        p += sin(p.yx * (0.4 * i) + i) / i;
    return float4(0.5 + 0.5 * cos(p.x + p.y + float3(0, 1, 2)), 1);
}

float distance_to_rings(float3 p)
{
    p.xz = (frac(p.xz / 3) - 0.5) * 3;
    return min(p.y + 0.3, length(float2(length(p.xz) - 0.9, p.y)) - 0.3);
}

float4 march_ps(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float3 ray = normalize(float3((uv - float2(0.5, 0.15)) * float2(1.6, -0.9), 1));
    float depth = 0, steps = 0;
    [loop] for (; steps < 48 && depth < 30; steps++) {
        float gap = distance_to_rings(float3(0.4, 2.5, 0) + ray * depth);
        if (gap < 0.002 * depth)
            break;
        depth += gap;
    }
    return float4(lerp((1 - steps / 48) * float3(1, 0.7, 0.4), float3(0.3, 0.4, 0.6), saturate(depth / 30)), 1);
}

struct Surface
{
    float4 position : SV_Position;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD0;
};

Texture2D pattern;
SamplerState smooth;
float4x4 to_screen;

Surface meshes_vs(float3 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD0, uint instance : SV_InstanceID)
{
    float3 place = float3(instance % 12 - 5.5, 0, instance / 12) * 2.2;
    Surface surface = { mul(float4(position + place, 1), to_screen), normal, uv };
    return surface;
}

float4 meshes_ps(Surface surface) : SV_Target
{
    float3 normal = normalize(surface.normal);
    float diffuse = saturate(dot(normal, normalize(float3(1, 2, -1))));
    float gloss = pow(saturate(dot(normal, normalize(float3(0.4, 1.4, -1.2)))), 40);
    return float4(pattern.Sample(smooth, surface.uv).rgb * (0.2 + 0.8 * diffuse) + gloss, 1);
}

Surface sprites_vs(uint vertex : SV_VertexID, uint instance : SV_InstanceID)
{
    float2 corner = float2(vertex & 1, vertex >> 1);
    uint3 hash = (instance + 1) * uint3(2654435761, 2246822519, 3266489917);
    float3 scatter = ((hash ^ hash >> 15) * 668265263 >> 16) / 65536.0;
    float2 position = scatter.xy * 2 - 1 + (corner - 0.5) * float2(0.045, 0.08) * (0.5 + scatter.z);
    Surface surface = { float4(position, 0, 1), scatter, corner };
    return surface;
}

float4 sprites_ps(Surface surface) : SV_Target
{
    float2 offset = surface.uv * 2 - 1;
    return float4(pattern.Sample(smooth, surface.uv).rgb * surface.normal, saturate(1 - dot(offset, offset)));
}
