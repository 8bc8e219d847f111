//! The textures, targets, buffers and meshes of a plan, uploaded.

use std::path::Path;

use weft3d::{Buffer, IndexFormat, Region, Renderer, Texture, TextureDesc, VertexAttribute, VertexStep};

use crate::error::{Error, Result};
use crate::mesh::{Data, Mesh};
use crate::plan::{self, IMAGE, Image, Plan, Resource};

#[derive(Debug)]
pub(crate) struct Resources {
    pub images: Vec<Textures>,
    pub buffers: Vec<Buffer>,
    pub meshes: Vec<Buffers>,
}

/// The textures behind one of a plan's images.
#[derive(Debug)]
pub(crate) struct Textures {
    /// With one sample a texel. Multisampled depth has none, nor has the picture if it is drawn straight into the
    /// memory that the caller reads.
    pub plain: Option<Texture>,
    pub multisampled: Option<Texture>,
}

#[derive(Debug)]
pub(crate) struct Buffers {
    /// For each slot: the buffer, its stride and its offset.
    pub streams: Vec<(Buffer, u32, usize)>,
    pub indices: Option<(Buffer, IndexFormat)>,
}

impl Resources {
    pub fn upload(plan: &Plan, renderer: &Renderer) -> Result<Self> {
        let mut resources = Self { images: Vec::new(), buffers: Vec::new(), meshes: Vec::new() };
        for (index, image) in plan.images.iter().enumerate() {
            let textures = Textures::new(image, index != IMAGE || picture_is_a_resource(plan), renderer);
            resources
                .images
                .push(textures.map_err(|error| image.origin.error(&plan.path, format!("`{}`: {error}", image.name)))?);
        }
        for buffer in &plan.buffers {
            let uploaded = renderer.create_buffer(&buffer.bytes);
            resources.buffers.push(
                uploaded.map_err(|error| buffer.origin.error(&plan.path, format!("`{}`: {error}", buffer.name)))?,
            );
        }
        for mesh in &plan.meshes {
            let buffers = resources.upload_mesh(mesh, &plan.path, renderer)?;
            resources.meshes.push(buffers);
        }
        Ok(resources)
    }

    fn upload_mesh(&self, mesh: &Mesh, path: &Path, renderer: &Renderer) -> Result<Buffers> {
        let buffer = |data: &Data| match data {
            Data::Own(bytes) => {
                renderer.create_buffer(bytes).map_err(|error| Error::in_file(path, format!("`{}`: {error}", mesh.name)))
            }
            Data::Buffer(index) => Ok(self.buffers[*index].clone()),
        };
        let streams =
            mesh.streams.iter().map(|stream| Ok((buffer(&stream.data)?, stream.stride, stream.offset as usize)));
        let indices = mesh.indices.as_ref().map(|indices| {
            Ok((buffer(&indices.data)?, if indices.sixteen_bit { IndexFormat::Uint16 } else { IndexFormat::Uint32 }))
        });
        Ok(Buffers { streams: streams.collect::<Result<_>>()?, indices: indices.transpose()? })
    }
}

impl Textures {
    fn new(image: &Image, needs_texture: bool, renderer: &Renderer) -> weft3d::Result<Self> {
        let desc: &TextureDesc = &image.desc;
        let multisampled = (desc.samples != 1).then(|| renderer.create_texture(desc)).transpose()?;
        let has_plain = needs_texture && !(multisampled.is_some() && desc.format.is_depth());
        let plain = has_plain.then(|| renderer.create_texture(&desc.samples(1))).transpose()?;
        if let Some((texture, texels)) = plain.as_ref().zip(image.texels.as_ref()) {
            for (layer, mip, bytes) in texels.levels().filter(|&(_, mip, _)| mip < desc.mips) {
                let level = Region::all().mip(mip);
                texture.write(if desc.layers > 1 { level.layer(layer) } else { level }, bytes, 0)?;
            }
            if image.generated_mips {
                texture.generate_mips()?;
            }
        }
        Ok(Self { plain, multisampled })
    }
}

/// Whether the picture is sampled, or takes part in a copy.
fn picture_is_a_resource(plan: &Plan) -> bool {
    plan.steps.iter().any(|step| match step {
        plan::Step::Copy(copy) => copy.from.image == IMAGE || copy.to.image == IMAGE,
        plan::Step::Pass(pass) => {
            let mut bindings = pass.draws.iter().flat_map(|draw| &draw.bindings);
            bindings.any(|binding| matches!(binding.resource, Some(Resource::Image { image: IMAGE, .. })))
        }
    })
}

pub(crate) fn vertex_layout(mesh: &Mesh) -> Vec<VertexAttribute> {
    let slots = (0..).zip(&mesh.streams).flat_map(|(slot, stream)| {
        stream.attributes.iter().map(move |attribute| {
            let step = stream.step.map_or(VertexStep::Vertex, VertexStep::Instance);
            VertexAttribute::new(&attribute.semantic.to_string(), attribute.format, attribute.offset)
                .with_slot(slot)
                .with_step(step)
        })
    });
    slots.collect()
}
