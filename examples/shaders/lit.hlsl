// A textured surface under one light: the window's knot and the C example's cube.
row_major float4x4 world;
row_major float4x4 view_projection;
float3 to_light = float3(-0.36, 0.8, -0.48);

Texture2D albedo;
SamplerState albedo_sampler;

struct Surface {
    float4 position : SV_Position;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD;
};

Surface vs(float3 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD) {
    Surface surface;
    surface.position = mul(mul(float4(position, 1), world), view_projection);
    surface.normal = mul(normal, (float3x3)world);
    surface.uv = uv;
    return surface;
}

float4 ps(Surface surface) : SV_Target {
    float light = 0.15 + 0.85 * saturate(dot(normalize(surface.normal), to_light));
    return float4(albedo.Sample(albedo_sampler, surface.uv).rgb * light, 1);
}
