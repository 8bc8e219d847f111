//! A first triangle, saved as a PNG: `triangle [FILE]`.

use weft3d::{ColorAttachment, Format, Pipeline, Renderer, Shader, VertexAttribute};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let vs = Shader::new("vs", "vs_2_0 \n dcl_position v0 \n dcl_color v1 \n mov oPos, v0 \n mov oD0, v1")?;
    let ps = Shader::new("ps", "ps_2_0 \n dcl v0 \n mov oC0, v0")?;
    let pipeline = Pipeline::builder(&vs)
        .pixel_shader(&ps)
        .vertex_layout([
            VertexAttribute::new("POSITION", Format::Rg32Float, 0),
            VertexAttribute::new("COLOR", Format::Rgb32Float, 8),
        ])
        .build()?;
    let corners: [[f32; 5]; 3] = [[0.0, 0.8, 1.0, 0.0, 0.0], [0.8, -0.8, 0.0, 1.0, 0.0], [-0.8, -0.8, 0.0, 0.0, 1.0]];

    let renderer = Renderer::new();
    let mut image = image::RgbaImage::new(512, 512);
    let mut pass = renderer.pass().color(ColorAttachment::new(&mut image).clear([0.1, 0.1, 0.1, 1.0])).begin()?;
    pass.set_pipeline(&pipeline);
    pass.set_vertices(0, &corners)?;
    pass.draw(0..3, 0..1)?;
    pass.finish()?;

    image.save(std::env::args().nth(1).unwrap_or("triangle.png".into()))?;
    Ok(())
}
