// Shader model 3: engine-turned rings, as on a banknote. Each thread is a circle whose radius two sines move.
// build: ps:ps_3_0
#include "light.hlsli"

float2 size;
float time;

float4 ps(float2 uv : TEXCOORD0) : COLOR {
    float2 p = (uv - 0.5) * size / size.y * 2;
    float radius = max(length(p), 1e-3), angle = atan2(p.y, p.x), pixel = 2 / size.y;
    float3 light = float3(0.004, 0.006, 0.016) * (2.2 - radius);
    for (int ring = 0; ring < 6; ring++) {
        float middle = 0.13 + ring * (0.15 + 0.032 * ring), reach = 0.085 + 0.032 * ring;
        float lobes = 6 + 6 * floor(ring * 0.5), turns = 3 + 3 * ring;
        float swell, swell_slope;
        sincos(lobes * angle + (0.5 - frac(ring * 0.5) * 2) * time + ring * 3.14159, swell, swell_slope);
        float offset = (radius - middle * (1 + 0.055 * swell)) / (reach * (0.8 + 0.2 * swell));
        if (abs(offset) < 1.3) {
            float3 ink = palette(0.93 - 0.115 * ring + 0.06 * offset) + 0.05;
            for (int thread = 0; thread < 7; thread++) {
                float s, c;
                sincos(turns * angle + thread * (TAU / 7) + 0.6 * time, s, c);
                float slope = (reach * turns * c + middle * 0.055 * lobes * swell_slope) / radius;
                float away = abs(offset - s) * reach * 0.8 * rsqrt(1 + slope * slope) / pixel;
                // The half of each thread that faces us is the brighter.
                light += ink * (saturate(1.2 - away) + 0.10 * exp2(-0.2 * away) * saturate(4.3 - 3.3 * abs(offset))) * (0.42 + 0.30 * c);
            }
        }
    }
    return float4(film(light), 1);
}
