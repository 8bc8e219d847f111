// Light and colour that the scenes share. Colours are linear.

static const float TAU = 6.2831853;

// A smooth round of hues, with a period of 1.
float3 palette(float t) {
    float3 c = 0.5 + 0.5 * cos(TAU * (t + float3(0.0, 0.33, 0.62)));
    return c * c * 0.92 + 0.03;
}

// Bends bright light towards white, as film does.
float3 film(float3 light) {
    return saturate(light * (2.51 * light + 0.03) / (light * (2.43 * light + 0.59) + 0.14));
}

float3 fresnel(float3 straight_on, float cosine) {
    return lerp(straight_on, 1, pow(1 - saturate(cosine), 5));
}

// An evening sky in the direction d, with the sun in the direction `sun`.
float3 sky(float3 d, float3 sun) {
    float height = saturate(d.y), towards = saturate(dot(d, sun));
    float3 air = lerp(float3(0.85, 0.52, 0.34), float3(0.05, 0.16, 0.45), 1 - pow(1 - height, 5));
    air += float3(1.0, 0.6, 0.3) * (0.5 * pow(towards, 12) + 12 * pow(towards, 900));
    return lerp(air, float3(0.10, 0.08, 0.08), saturate(-6 * d.y));
}

// A glossy surface under the sun and the sky. `sunlit` is the share of the sun that reaches it.
float3 glossy(float3 color, float3 normal, float3 to_eye, float3 sun, float sunlit) {
    float3 ambient = lerp(float3(0.10, 0.08, 0.07), float3(0.16, 0.22, 0.36), normal.y * 0.5 + 0.5);
    float highlight = pow(saturate(dot(normal, normalize(sun + to_eye))), 80);
    float3 direct = (color + highlight) * saturate(dot(normal, sun)) * sunlit * float3(1.5, 1.25, 0.95);
    return direct + color * ambient;
}

// 0 and 1 in squares, fading to grey where they are too small to show.
float checker(float2 p) {
    float2 width = fwidth(p) + 1e-4;
    float2 wave = 2 * (abs(frac((p - width / 2) / 2) - 0.5) - abs(frac((p + width / 2) / 2) - 0.5)) / width;
    return 0.5 - 0.5 * wave.x * wave.y;
}
