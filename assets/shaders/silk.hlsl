// Shader model 2: a sheet of shot silk. Four waves, each one sincos, give its height and its slope.
// build: vs:vs_2_0 ps:ps_2_0

float4x4 view_projection;
float3 eye;
float time;
// The wave vector, the speed and the height.
float4 waves[4];

struct Cloth {
    float4 position : POSITION;
    float3 normal : TEXCOORD0;
    float3 to_eye : TEXCOORD1;
    float height : TEXCOORD2;
};

Cloth vs(float3 flat : POSITION) {
    // Mirrored, so that the diagonals of the mesh run along the folds.
    float3 p = flat * float3(-7, 0, 7);
    // Bending the ground first keeps the folds from running straight.
    float2 bend, bend_slope;
    sincos(0.7 * p.z + 0.3 * time, bend.x, bend_slope.x);
    sincos(0.6 * p.x - 0.2 * time, bend.y, bend_slope.y);
    float2 q = p.xz + 0.9 * bend, slope = 0;
    for (int i = 0; i < 4; i++) {
        float s, c;
        sincos(dot(waves[i].xy, q) + waves[i].z * time, s, c);
        p.y += waves[i].w * s;
        slope += waves[i].w * c * waves[i].xy;
    }
    slope += slope.yx * bend_slope.yx * float2(0.54, 0.63);

    Cloth cloth;
    cloth.position = mul(float4(p, 1), view_projection);
    cloth.normal = float3(-slope.x, 1, -slope.y);
    cloth.to_eye = eye - p;
    cloth.height = p.y;
    return cloth;
}

float4 ps(Cloth cloth) : COLOR {
    const float3 lamp = normalize(float3(-0.6, 0.55, 0.55));
    float3 n = normalize(cloth.normal), v = normalize(cloth.to_eye);
    float facing = saturate(dot(n, v));
    // The warp and the weft differ in colour, and the angle decides which one shows.
    float s, c;
    sincos(5.2 * facing - 2.4, s, c);
    float3 color = float3(0.30, 0.10, 0.28) + s * float3(0.26, -0.07, -0.10) + c * float3(-0.08, -0.05, 0.10);
    float sheen = saturate(dot(n, normalize(lamp + v)));
    float3 light = color * (0.10 + 1.5 * saturate(dot(n, lamp))) + pow(sheen, 28) * float3(1.0, 0.55, 0.35);
    return float4(light * saturate(0.75 + 0.6 * cloth.height), 1);
}
