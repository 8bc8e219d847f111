//! Small shaders and passes that the tests share.

use weft3d::{
    ColorAttachment, Format, Pass, Pipeline, PipelineBuilder, Region, Renderer, Result, Shader, Stage, Texture,
    TextureDesc, VertexAttribute,
};

/// One triangle that covers the viewport.
pub const SCREEN: [[f32; 2]; 3] = [[-1.0, -1.0], [-1.0, 3.0], [3.0, -1.0]];

/// Adds `cb0[0]` to the position.
const VERTEX: &str = "vs_4_0 \n dcl_constantbuffer cb0[1], immediateIndexed \n dcl_input v0.xyzw \n \
    dcl_output_siv o0.xyzw, position \n add o0.xyzw, v0.xyzw, cb0[0].xyzw \n ret";

/// Writes `cb0[0]`.
pub const CONSTANT: &str = "mov o0.xyzw, cb0[0].xyzw";
/// Writes the first texel of `t0`, plus `cb0[0]`.
pub const TEXEL: &str = "ld r0.xyzw, l(0, 0, 0, 0), t0.xyzw \n add o0.xyzw, r0.xyzw, cb0[0].xyzw";
/// Writes something else at each pixel.
pub const WAVES: &str = "sincos o0.xy, o0.zw, v0.xyxy";
/// Never ends.
pub const ENDLESS: &str =
    "mov r0.xyzw, v0.xyzw \n loop \n add r0.xyzw, r0.xyzw, v0.xyzw \n breakc_z r0.x \n endloop \n mov o0.xyzw, r0.xyzw";

pub fn pixel_shader(body: &str) -> Shader {
    let declarations = "ps_4_0 \n dcl_constantbuffer cb0[1], immediateIndexed \n \
        dcl_resource_texture2d (float,float,float,float) t0 \n \
        dcl_input_ps_siv linear noperspective v0.xyzw, position \n dcl_output o0.xyzw \n dcl_temps 1";
    Shader::new("test.ps", format!("{declarations}\n{body}\nret")).unwrap()
}

pub fn builder(body: &str) -> PipelineBuilder {
    Pipeline::builder(&Shader::new("test.vs", VERTEX).unwrap())
        .pixel_shader(&pixel_shader(body))
        .vertex_layout([VertexAttribute::new("POSITION", Format::Rg32Float, 0)])
}

pub fn pipeline(body: &str) -> Pipeline {
    builder(body).build().unwrap()
}

pub fn renderer() -> Renderer {
    Renderer::builder().threads(1).build().unwrap()
}

pub fn floats(renderer: &Renderer, width: u32, height: u32) -> Texture {
    renderer.create_texture(&TextureDesc::d2(width, height, Format::R32Float)).unwrap()
}

pub fn read(texture: &Texture) -> Vec<f32> {
    bytemuck::pod_collect_to_vec(&texture.to_vec(Region::all()).unwrap())
}

/// A pass that is ready to draw [`SCREEN`].
pub fn begin(renderer: &Renderer, target: &Texture, pipeline: &Pipeline) -> Pass<'static> {
    let mut pass = renderer.pass().color(ColorAttachment::new(target)).begin().unwrap();
    ready(&mut pass, pipeline);
    pass
}

pub fn ready(pass: &mut Pass<'_>, pipeline: &Pipeline) {
    pass.set_pipeline(pipeline);
    pass.set_vertices(0, &SCREEN).unwrap();
}

pub fn draw_value(pass: &mut Pass<'_>, value: f32) {
    pass.bindings(Stage::Pixel).set_constants(0, &[value; 4]).unwrap();
    pass.draw(0..3, 0..1).unwrap();
}

/// The pixels of one draw over a new target.
pub fn render(renderer: &Renderer, size: u32, body: &str) -> Result<Vec<f32>> {
    let target = floats(renderer, size, size);
    let mut pass = begin(renderer, &target, &pipeline(body));
    pass.draw(0..3, 0..1)?;
    pass.finish().map(|_| read(&target))
}

/// Checks a picture of [`WAVES`] against `f64`.
pub fn assert_waves(pixels: &[f32]) {
    for (index, &pixel) in pixels.iter().enumerate() {
        let expected = ((index % pixels.len().isqrt()) as f64 + 0.5).sin();
        assert!((f64::from(pixel) - expected).abs() <= 1e-6, "pixel {index} is {pixel}, not {expected}");
    }
}

pub fn with_limits(limits: weft3d::Limits) -> Renderer {
    Renderer::builder().threads(1).limits(limits).build().unwrap()
}
