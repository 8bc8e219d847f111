// Every kind of constant, for setting by name. Compiled with `fxc /T ps_3_0` and `fxc /T ps_4_0 /Gec`.
struct Light {
    float3 color;
    float range;
    float2 cone;
};

Light lights[2];
column_major float3x2 by_columns;
row_major float3x2 by_rows;
float weights[3] = {0.5, 0.25, 0.125};
int repeats = 2;
bool flip;
sampler2D image;

struct Targets {
    float4 light : COLOR0;
    float4 matrices : COLOR1;
    float4 flow : COLOR2;
    float4 texel : COLOR3;
};

Targets main(float3 v : TEXCOORD) {
    Targets targets;
    targets.light = float4(lights[1].color + lights[0].cone.y, lights[1].range);
    targets.matrices = float4(mul(v, by_columns), mul(v, by_rows));
    float sum = 0;
    [loop] for (int i = 0; i < repeats; i++) {
        sum += v.x;
    }
    [branch] if (flip) {
        sum = -sum;
    }
    targets.flow = float4(weights[0], weights[1], weights[2], sum);
    targets.texel = tex2D(image, v.xy);
    return targets;
}
