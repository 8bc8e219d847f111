// egui's meshes: positions in points, premultiplied colours, all arithmetic in gamma space.
float2 screen_size;

Texture2D image;
SamplerState image_sampler;

struct Fragment {
    float4 position : SV_Position;
    float2 uv : TEXCOORD;
    float4 color : COLOR;
};

Fragment vs(float2 position : POSITION, float2 uv : TEXCOORD, float4 color : COLOR) {
    Fragment fragment;
    fragment.position = float4(position / screen_size * float2(2, -2) + float2(-1, 1), 0, 1);
    fragment.uv = uv;
    fragment.color = color;
    return fragment;
}

float4 ps(Fragment fragment) : SV_Target {
    return fragment.color * image.Sample(image_sampler, fragment.uv);
}
