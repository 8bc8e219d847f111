//! An egui back end: its meshes, scissors and texture updates as Weft calls.

use std::collections::HashMap;
use std::mem::offset_of;

use egui::epaint::{ImageDelta, Primitive, Vertex};
use egui::{ClippedPrimitive, ImageData, TextureFilter, TextureId, TextureWrapMode, TexturesDelta};
use weft3d::{
    Address, ColorAttachment, Filter, Format, Pipeline, Rect, Region, Renderer, Result, Sampler, Shader, Statistics,
    TargetBlend, Texture, TextureDesc, VertexAttribute,
};

pub struct Painter {
    renderer: Renderer,
    pipeline: Pipeline,
    textures: HashMap<TextureId, (Texture, Sampler)>,
}

impl Painter {
    pub fn new(renderer: Renderer) -> Result<Self> {
        let pipeline = Pipeline::builder(&Shader::new("egui.vs", include_bytes!("../../../../shaders/egui.vs.cso"))?)
            .pixel_shader(&Shader::new("egui.ps", include_bytes!("../../../../shaders/egui.ps.cso"))?)
            .vertex_layout([
                VertexAttribute::new("POSITION", Format::Rg32Float, offset_of!(Vertex, pos) as u32),
                VertexAttribute::new("TEXCOORD", Format::Rg32Float, offset_of!(Vertex, uv) as u32),
                VertexAttribute::new("COLOR", Format::Rgba8Unorm, offset_of!(Vertex, color) as u32),
            ])
            .blend(TargetBlend::PREMULTIPLIED)
            .build()?;
        Ok(Self { renderer, pipeline, textures: HashMap::new() })
    }

    /// Paints one frame. egui blends in gamma space, so the target's format must not be an sRGB one.
    pub fn paint(
        &mut self,
        target: ColorAttachment<'_>,
        pixels_per_point: f32,
        primitives: &[ClippedPrimitive],
        textures: &TexturesDelta,
    ) -> Result<Statistics> {
        textures.set.iter().try_for_each(|(id, delta)| self.update_texture(*id, delta))?;
        let mut pass = self.renderer.pass().color(target).begin()?;
        pass.set_pipeline(&self.pipeline);
        pass.set_named("screen_size", &pass.size().map(|pixels| pixels as f32 / pixels_per_point))?;
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let Some((texture, sampler)) = self.textures.get(&mesh.texture_id) else { continue };
            let [min, max] =
                [clip_rect.min, clip_rect.max].map(|corner| (corner * pixels_per_point).round().max(egui::Pos2::ZERO));
            pass.set_scissor(Rect::new(min.x as i32, min.y as i32, (max.x - min.x) as u32, (max.y - min.y) as u32));
            pass.set_named_texture("image", texture)?;
            pass.set_named_sampler("image_sampler", *sampler)?;
            pass.set_vertices(0, &mesh.vertices)?;
            pass.set_indices(&mesh.indices)?;
            pass.draw_indexed(0..mesh.indices.len() as u32, 0, 0..1)?;
        }
        self.textures.retain(|id, _| !textures.free.contains(id));
        pass.finish()
    }

    fn update_texture(&mut self, id: TextureId, delta: &ImageDelta) -> Result<()> {
        let ImageData::Color(image) = &delta.image;
        let [width, height] = image.size.map(|side| side as u32);
        if let (Some([x, y]), Some((texture, _))) = (delta.pos, self.textures.get(&id)) {
            return texture.write(Region::all().rect(x as u32, y as u32, width, height), &image.pixels, 0);
        }
        let filter = |filter| if filter == TextureFilter::Nearest { Filter::Point } else { Filter::Linear };
        let mut sampler = Sampler::bilinear().with_address(match delta.options.wrap_mode {
            TextureWrapMode::ClampToEdge => Address::Clamp,
            TextureWrapMode::Repeat => Address::Wrap,
            TextureWrapMode::MirroredRepeat => Address::Mirror,
        });
        (sampler.min_filter, sampler.mag_filter) =
            (filter(delta.options.minification), filter(delta.options.magnification));
        let desc = TextureDesc::d2(width, height, Format::Rgba8Unorm);
        self.textures.insert(id, (self.renderer.create_texture_with(&desc, &image.pixels)?, sampler));
        Ok(())
    }
}
