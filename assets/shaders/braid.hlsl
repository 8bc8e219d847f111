// Shader model 4: a trefoil of braided metal threads. The mesh is a flat grid; sincos makes all of the shape.
// build: vs:vs_4_0 ps:ps_4_0 floor_vs:vs_4_0 floor_ps:ps_4_0
#include "light.hlsli"

static const int THREADS = 9;

cbuffer Scene {
    float4x4 world, view_projection, lamp_view_projection;
    float3 eye;
    float time;
    float3 lamp;
    // -1 draws the image in the floor.
    float mirror;
};
Texture2D<float> shadows;
SamplerComparisonState shadow_sampler;

struct Thread {
    float4 position : SV_Position;
    float3 place : PLACE;
    float3 normal : NORMAL;
    // From the middle of the rope towards this thread.
    float3 outwards : OUTWARDS;
    float2 along : TEXCOORD;
};

// A point of the thread's centre line, and the direction from the rope's.
float3 centre(float t, float phase, out float3 outwards) {
    float2 a, b, twist;
    sincos(2 * t, a.y, a.x);
    sincos(3 * t, b.y, b.x);
    sincos(7 * t + phase, twist.y, twist.x);
    float3 normal = float3(a * b.x, b.y);
    float3 rope = float3(2 * a, 0) + 0.95 * normal;
    float3 forward = float3(2 * (2 + 0.95 * b.x) * float2(-a.y, a.x) - 2.85 * b.y * a, 2.85 * b.x);
    outwards = twist.x * normal + twist.y * normalize(cross(forward, normal));
    return rope + 0.43 * outwards;
}

Thread vs(float2 uv : TEXCOORD0, uint index : SV_InstanceID) {
    float t = TAU * frac(uv.x), phase = TAU * index / THREADS + 0.8 * time;
    float3 outwards, unused;
    float3 here = centre(t, phase, outwards);
    float3 forward = normalize(centre(t + 0.002, phase, unused) - here);
    float3 side = normalize(cross(forward, outwards));
    float s, c;
    sincos(TAU * frac(uv.y), s, c);
    float3 normal = c * cross(side, forward) + s * side;

    Thread thread;
    thread.place = mul(float4(here + 0.128 * normal, 1), world).xyz;
    thread.position = mul(float4(thread.place * float3(1, mirror, 1), 1), view_projection);
    thread.normal = mul(normal, (float3x3)world);
    thread.outwards = mul(outwards, (float3x3)world);
    thread.along = float2(uv.x, index);
    return thread;
}

// The share of the lamp that reaches a place, from taps on a spiral.
float lit(float3 place, float blur, int taps) {
    float3 seen = mul(float4(place, 1), lamp_view_projection).xyz * float3(0.5, -0.5, 1) + float3(0.5, 0.5, 0);
    float sum = 0;
    [unroll] for (int i = 0; i < taps; i++) {
        float2 offset = float2(cos(2.4 * i), sin(2.4 * i)) * sqrt((i + 0.5) / taps);
        sum += shadows.SampleCmpLevelZero(shadow_sampler, seen.xy + blur * offset, min(seen.z, 1));
    }
    return sum / taps;
}

// A dark room with a warm lamp, a cool strip light behind and a soft ceiling.
float3 room(float3 d, float lamp_share) {
    float3 light = lerp(float3(0.035, 0.035, 0.06), float3(0.42, 0.44, 0.56), smoothstep(-0.3, 1, d.y));
    light += float3(4.2, 3.6, 2.9) * smoothstep(0.86, 0.95, dot(d, normalize(lamp))) * lamp_share;
    light += float3(0.7, 1.5, 2.6) * smoothstep(0.72, 0.92, dot(d, normalize(float3(0.9, 0.15, 0.45))));
    light += float3(1.6, 0.45, 0.7) * smoothstep(0.70, 0.97, dot(d, normalize(float3(-0.8, -0.35, 0.3))));
    return light;
}

float4 ps(Thread thread) : SV_Target {
    float3 n = normalize(thread.normal), v = normalize(eye * float3(1, mirror, 1) - thread.place);
    float facing = saturate(dot(n, v));
    float hue = 0.02 + 0.42 * sin(TAU * (thread.along.x + 0.08)) * 0.5 + 0.16 * cos(TAU * thread.along.y / THREADS) + 0.14 * facing;
    float3 metal = palette(hue) * 0.9 + 0.04;
    float share = lit(thread.place + 0.03 * n, 0.003, 4);
    // A thread's inner side sees only its neighbours.
    float open = smoothstep(-0.35, 0.85, dot(n, normalize(thread.outwards)));
    float3 light = fresnel(metal, facing) * room(reflect(-v, n), share) * lerp(0.06, 1, open);
    light += metal * (0.62 * saturate(dot(n, normalize(lamp))) * share + 0.07) * lerp(0.2, 1, open);
    float strength = mirror > 0 ? 1 : 0.22 * exp2(-1.1 * thread.place.y);
    return float4(film(light) * strength, 1);
}

struct Floor {
    float4 position : SV_Position;
    float3 place : PLACE;
};

Floor floor_vs(float3 corner : POSITION) {
    Floor ground;
    ground.place = corner * 60;
    ground.position = mul(float4(ground.place, 1), view_projection);
    return ground;
}

float4 floor_ps(Floor ground) : SV_Target {
    float radius = length(ground.place.xz);
    float pool = 1 / (1 + 0.035 * radius * radius);
    float share = 1;
    [branch] if (radius < 12) share = lit(ground.place, 0.016, 16);
    // Ripples spread from under the knot.
    float ripple = 1 + 0.5 * pool * pow(0.5 + 0.5 * sin(5 * radius - 2 * time), 12);
    float3 light = float3(0.075, 0.095, 0.19) * pool * pool * ripple * (0.3 + 0.7 * share);
    // Half a step of noise keeps the dark gradient from banding.
    float noise = frac(52.9829 * frac(dot(ground.position.xy, float2(0.0671106, 0.00583715)))) - 0.5;
    return float4(light + (0.0003 + 0.02 * light) * noise, 0);
}
