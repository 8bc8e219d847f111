//! Running a few lines of a pixel shader over a small target.

use bytemuck::Pod;
use weft3d::{
    Bindings, ColorAttachment, Format, Pass, Pipeline, Renderer, Sampler, Shader, Simd, Stage, Surface, Texture,
    TextureDesc, TextureView, Topology, VertexAttribute,
};

pub type Color = [f32; 4];

/// A strip over the whole target. The second output runs from (0, 0) at the top left to (1, 1).
const VS_4: &str = "vs_4_0
    dcl_input_sgv v0.x, vertex_id
    dcl_output_siv o0.xyzw, position
    dcl_output o1.xyzw
    dcl_temps 1
    and r0.xyzw, v0.xxxx, l(1, 2, 0, 0)
    movc r0.xyzw, r0.xyzw, l(1.0, 1.0, 1.0, 1.0), l(0, 0, 0, 0)
    mad o0.xyzw, r0.xyzw, l(2.0, -2.0, 0.0, 0.0), l(-1.0, 1.0, 0.5, 1.0)
    mov o1.xyzw, r0.xyzw
    ret";

pub fn pipeline(ps: &str) -> Pipeline {
    let vs = match &ps[..4] {
        "ps_3" => {
            "vs_3_0 \n dcl_position v0 \n dcl_texcoord v1 \n dcl_position o0 \n dcl_texcoord o1
            mov o0, v0 \n mov o1, v1"
        }
        "ps_1" | "ps_2" => "vs_2_0 \n dcl_position v0 \n dcl_texcoord v1 \n mov oPos, v0 \n mov oT0, v1",
        _ => VS_4,
    };
    let [vs, ps] = [vs, ps].map(|text| Shader::new("test", text).unwrap_or_else(|error| panic!("{error}")));
    let layout = [
        VertexAttribute::new("POSITION", Format::Rgba32Float, 0),
        VertexAttribute::new("TEXCOORD", Format::Rgba32Float, 16),
    ];
    Pipeline::builder(&vs).pixel_shader(&ps).vertex_layout(layout).topology(Topology::TriangleStrip).build().unwrap()
}

/// A model 5 shader with `t0` declared as `resource`, the samplers `s0` and `s1` (which compares), and `v1` as above.
pub fn ps_5(resource: &str, body: &str) -> String {
    format!(
        "ps_5_0
        dcl_sampler s0, mode_default
        dcl_sampler s1, mode_comparison
        {resource}
        dcl_input_ps linear v1.xyzw
        dcl_output o0.xyzw
        dcl_temps 2
        {body}
        ret"
    )
}

pub fn float_resource(dimension: &str) -> String {
    format!("dcl_resource_{dimension} (float,float,float,float) t0")
}

/// Each corner's position and coordinate, for Direct3D 9's vertex shaders.
pub type Quad = [[Color; 2]; 4];

/// A quad over the whole of a target of this size, moved by half a pixel as Direct3D 9 needs.
pub fn quad([width, height]: [u32; 2], coordinate: impl Fn(f32, f32) -> Color) -> Quad {
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|[u, v]| {
        [[u * 2.0 - 1.0 - 1.0 / width as f32, 1.0 - v * 2.0 + 1.0 / height as f32, 0.5, 1.0], coordinate(u, v)]
    })
}

pub fn draw_in(pass: &mut Pass<'_>, ps: &str, quad: &Quad, bindings: &Bindings) {
    pass.set_pipeline(&pipeline(ps));
    pass.set_bindings(Stage::Pixel, bindings);
    pass.set_vertices(0, quad).unwrap();
    pass.draw(0..4, 0..1).unwrap();
}

/// The pixels in row order, which must have the same bits at every SIMD level.
pub fn draw_quad(size: [u32; 2], ps: &str, quad: &Quad, bindings: &Bindings) -> Vec<Color> {
    let mut pictures = Simd::available().into_iter().map(|simd| {
        let renderer = Renderer::builder().simd(simd).threads(1).build().unwrap();
        let mut pixels = vec![[0u32; 4]; (size[0] * size[1]) as usize];
        let surface = Surface::new(&mut pixels, size[0], size[1], Format::Rgba32Float);
        let mut pass = renderer.pass().color(ColorAttachment::new(surface).clear([-7.0; 4])).begin().unwrap();
        draw_in(&mut pass, ps, quad, bindings);
        pass.finish().unwrap();
        pixels
    });
    let first = pictures.next().unwrap();
    pictures.for_each(|other| assert_eq!(other, first, "the SIMD levels disagree"));
    bytemuck::cast_vec(first)
}

pub fn draw(size: [u32; 2], ps: &str, bindings: &Bindings) -> Vec<Color> {
    draw_quad(size, ps, &quad(size, |u, v| [u, v, 0.0, 1.0]), bindings)
}

/// What a model 5 body writes to the one pixel of a target.
pub fn evaluate(dimension: &str, body: &str, bindings: &Bindings) -> Color {
    draw([1, 1], &ps_5(&float_resource(dimension), body), bindings)[0]
}

/// `sample_l` at constant coordinates.
pub fn sample_at(dimension: &str, bindings: &Bindings, [u, v, w, layer]: Color, lod: f32) -> Color {
    let body = format!("sample_l o0.xyzw, l({u:?}, {v:?}, {w:?}, {layer:?}), t0.xyzw, s0, l({lod:?})");
    evaluate(dimension, &body, bindings)
}

/// The view in slot 0, and the sampler in slots 0 and 1.
pub fn bind(view: impl Into<TextureView>, sampler: Sampler) -> Bindings {
    let mut bindings = Bindings::new();
    bindings.set_texture(0, view).unwrap();
    (0..2).for_each(|slot| bindings.set_sampler(slot, sampler).unwrap());
    bindings
}

pub fn renderer() -> Renderer {
    Renderer::builder().threads(1).build().unwrap()
}

pub fn texture<T: Pod>(desc: TextureDesc, texels: &[T]) -> Texture {
    renderer().create_texture_with(&desc, texels).unwrap()
}

/// An RGBA32F texture whose texels hold their own column, row, slice and mip level.
pub fn addresses(desc: TextureDesc) -> Texture {
    let texture = renderer().create_texture(&desc).unwrap();
    for mip in 0..desc.mips {
        let [width, height, depth] = desc.mip_size(mip);
        let texels: Vec<Color> = (0..width * height * depth * desc.layers)
            .map(|index| [index % width, index / width % height, index / width / height, mip].map(|value| value as f32))
            .collect();
        texture.write(weft3d::Region::all().mip(mip), &texels, 0).unwrap();
    }
    texture
}

pub fn reds(pixels: &[Color]) -> Vec<f32> {
    pixels.iter().map(|pixel| pixel[0]).collect()
}

#[track_caller]
pub fn assert_near(got: Color, expected: Color, tolerance: f32) {
    assert!((0..4).all(|channel| (got[channel] - expected[channel]).abs() <= tolerance), "{got:?} is not {expected:?}");
}
