//! The model: a spinning, textured trefoil knot.

use std::f32::consts::TAU;

use glam::{Mat4, Vec3};
use weft3d::{
    Address, Buffer, ColorAttachment, Compare, CullMode, DepthAttachment, DepthStencilState, Format, IndexFormat,
    Pipeline, RasterizerState, Renderer, Result, Sampler, Shader, Surface, Texture, TextureDesc, VertexAttribute,
};

/// Quads along the knot, and around its tube.
const ALONG: u16 = 256;
const AROUND: u16 = 24;
const FORMAT: Format = Format::Bgrx8UnormSrgb;

pub struct Knot {
    renderer: Renderer,
    pipeline: Pipeline,
    vertices: Buffer,
    indices: Buffer,
    albedo: Texture,
}

impl Knot {
    pub fn new() -> Result<Self> {
        let renderer = Renderer::new();
        let pipeline = Pipeline::builder(&Shader::new("lit.vs", include_bytes!("../../../../shaders/lit.vs.cso"))?)
            .pixel_shader(&Shader::new("lit.ps", include_bytes!("../../../../shaders/lit.ps.cso"))?)
            .vertex_layout([
                VertexAttribute::new("POSITION", Format::Rgb32Float, 0),
                VertexAttribute::new("NORMAL", Format::Rgb32Float, 12),
                VertexAttribute::new("TEXCOORD", Format::Rg32Float, 24),
            ])
            .rasterizer(RasterizerState::default().with_cull(CullMode::Back))
            .depth_stencil(DepthStencilState::default().with_depth_test(Compare::Less))
            .build()?;
        let grid =
            |rows: u16, columns: u16| (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)));
        let vertices: Vec<_> = grid(ALONG + 1, AROUND + 1).map(|(along, around)| vertex(along, around)).collect();
        let quad = |first: u16| [first, first + 1, first + AROUND + 2, first, first + AROUND + 2, first + AROUND + 1];
        let indices: Vec<_> = grid(ALONG, AROUND).map(|(along, around)| quad(along * (AROUND + 1) + around)).collect();
        let stripe = |(y, x): (u16, u16)| if (x + y) % 64 < 32 { [240u8, 120, 40, 255] } else { [250, 240, 220, 255] };
        let texels: Vec<_> = grid(64, 64).map(stripe).collect();
        Ok(Self {
            pipeline,
            vertices: renderer.create_buffer(&vertices)?,
            indices: renderer.create_buffer(&indices)?,
            albedo: renderer
                .create_texture_with(&TextureDesc::d2(64, 64, Format::Rgba8UnormSrgb).all_mips(), &texels)?,
            renderer,
        })
    }

    /// Draws with four samples for each pixel. Only their mean ever reaches memory.
    pub fn draw(&self, pixels: &mut [u32], width: u32, height: u32, seconds: f32) -> Result<()> {
        let window = Surface::new(pixels, width, height, FORMAT);
        let color = ColorAttachment::transient(FORMAT).clear([0.01, 0.015, 0.03, 1.0]).resolve(window);
        let depth = DepthAttachment::transient(Format::D32Float).clear(1.0);
        let mut pass = self.renderer.pass().samples(4).color(color).depth(depth).begin()?;

        // glam's columns are the rows of Direct3D's convention, in which vectors stand on the left.
        let world = Mat4::from_rotation_y(seconds * 0.7) * Mat4::from_rotation_x(seconds * 0.4);
        let projection = Mat4::perspective_lh(0.8, width as f32 / height as f32, 1.0, 30.0);
        pass.set_pipeline(&self.pipeline);
        pass.set_defaults()?;
        pass.set_named("world", &world.to_cols_array())?;
        pass.set_named("view_projection", &(projection * Mat4::from_translation(Vec3::Z * 10.0)).to_cols_array())?;
        pass.set_named_texture("albedo", &self.albedo)?;
        pass.set_named_sampler("albedo_sampler", Sampler::trilinear().with_address(Address::Wrap))?;
        pass.set_vertex_buffer(0, &self.vertices, 32, 0)?;
        pass.set_index_buffer(&self.indices, IndexFormat::Uint16, 0);
        pass.draw_indexed(0..6 * u32::from(ALONG * AROUND), 0, 0..1)?;
        pass.finish().map(drop)
    }
}

/// The position, the normal and the texture coordinates.
fn vertex(along: u16, around: u16) -> [f32; 8] {
    let curve = |t: f32| Vec3::new(t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), -(3.0 * t).sin());
    let (u, v) = (f32::from(along) / f32::from(ALONG), f32::from(around) / f32::from(AROUND));
    let tangent = (curve(u * TAU + 0.01) - curve(u * TAU - 0.01)).normalize();
    let side = tangent.cross(Vec3::Z).normalize();
    let normal = side * (v * TAU).cos() + tangent.cross(side) * (v * TAU).sin();
    let position = curve(u * TAU) + normal * 0.55;
    [position.x, position.y, position.z, normal.x, normal.y, normal.z, u * 24.0, v * 3.0]
}
