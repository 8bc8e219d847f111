//! `textures`, `targets` and `buffers`.

use weft3d::{Dimension, Format, TextureDesc};

use super::names::KINDS;
use super::node::Node;
use super::sampling::sampler;
use super::{Reader, format};
use crate::error::Result;
use crate::limits::{self, BOOKKEEPING};
use crate::picture::ImageFile;
use crate::plan::{Buffer, IMAGE, Image, Resource, add};
use crate::texels;

impl<'a> Reader<'a> {
    pub(super) fn read_resources(&mut self) -> Result<()> {
        for (table, is_target) in [("targets", true), ("textures", false)] {
            for node in self.root.entries_of(table) {
                let mut image = if is_target { self.target(node)? } else { self.texture(node)? };
                image.sampler = sampler(node, image.sampler)?;
                node.blame(self.budget.spend(BOOKKEEPING))?;
                let image = add(&mut self.plan.images, image);
                self.name(node, Resource::whole(image))?;
            }
        }
        for node in self.root.entries_of("buffers") {
            let buffer = self.buffer(node)?;
            let buffer = add(&mut self.plan.buffers, buffer);
            self.name(node, Resource::Buffer(buffer))?;
        }
        self.resources.entry("image").or_insert(Resource::whole(IMAGE));
        Ok(())
    }

    fn name(&mut self, node: Node<'a>, resource: Resource) -> Result<()> {
        match self.resources.insert(node.key, resource) {
            Some(_) => Err(node.error(format!("`{}` is already the name of a target or a texture", node.key))),
            None => Ok(()),
        }
    }

    fn target(&self, node: Node) -> Result<Image> {
        node.exclude("size", &["scale"])?;
        let image = &self.plan.images[IMAGE].desc;
        let scale = node.read("scale", |scale| {
            Some(scale.finite()?).filter(|&by| by > 0.0).ok_or_else(|| scale.expected("a number above 0"))
        })?;
        let scaled =
            [image.width, image.height].map(|side| ((f64::from(side) * scale.unwrap_or(1.0)).round() as u32).max(1));
        let [width, height] = node.read("size", |size| size.array(Node::integer))?.unwrap_or(scaled);
        let format = node.read("format", format)?.unwrap_or(Format::Rgba8Unorm);
        if !format.is_renderable() && !format.is_depth() {
            return Err(node.need("format")?.error(format!("{format} can be sampled, but not drawn to")));
        }
        let layers = node.read("layers", Node::integer)?.unwrap_or(1);
        node.blame(limits::check_image_size([width, height, layers]))?;
        let mut desc = TextureDesc::d2(width, height, format);
        node.set("kind", &mut desc.dimension, |kind| kind.choice(&KINDS))?;
        node.set("samples", &mut desc.samples, Node::integer)?;
        match desc.dimension {
            Dimension::D3 => desc.depth = layers,
            Dimension::Cube => desc.layers = 6 * layers,
            _ => desc.layers = layers,
        }
        let generated_mips = node.get("mips").and_then(|mips| mips.value.as_bool()).unwrap_or(false);
        desc = match node.get("mips") {
            Some(levels) if levels.value.is_integer() => desc.mips(levels.integer()?),
            _ if generated_mips => desc.all_mips(),
            _ => desc,
        };
        Ok(Image { generated_mips, ..Image::target(node.key, node.origin(), desc) })
    }

    fn texture(&mut self, node: Node) -> Result<Image> {
        node.exclude("file", &["values", "size"])?;
        node.exclude("values", &["srgb"])?;
        let stated = node.read("format", format)?;
        let replacement = self.options.textures.iter().rfind(|(name, _)| name == node.key);
        let mut texels = match (replacement, node.get("values")) {
            (Some((_, path)), _) => ImageFile::read(path, self.files, self.budget)?,
            (None, Some(values)) => from_values(node, values, stated.unwrap_or(Format::Rgba8Unorm))?,
            (None, None) => self.layers(node.get_or_self("file")?)?,
        };
        if let Some(srgb) = node.get("srgb").filter(|srgb| srgb.value.as_bool() == Some(true)) {
            srgb.blame(texels.read_as_srgb())?;
        }
        if let Some(format) = stated.filter(|&format| format != texels.format) {
            // A file's colours are what an sRGB format stores, so they are marked, not encoded a second time.
            if format.is_srgb() {
                texels.read_as_srgb().ok();
            }
            if format != texels.format {
                texels.bytes = node.blame(texels::convert(&texels.bytes, texels.format, format, self.budget))?;
                texels.format = format;
            }
        }
        if let Some(kind) = node.get("kind") {
            kind.blame(texels.reshape(kind.choice(&KINDS)?))?;
        }
        Ok(Image::texture(node.key, node.origin(), texels, node.read("mips", Node::flag)?.unwrap_or(true)))
    }

    fn layers(&mut self, files: Node) -> Result<ImageFile> {
        let mut all: Option<ImageFile> = None;
        for file in files.items() {
            let layer = file.blame(ImageFile::read(&self.path(file)?, self.files, self.budget))?;
            match &mut all {
                Some(all) => file.blame(all.append(&layer))?,
                None => all = Some(layer),
            }
        }
        all.ok_or_else(|| files.expected("at least one file"))
    }

    fn buffer(&mut self, node: Node) -> Result<Buffer> {
        node.exclude("file", &["values"])?;
        let format = node.read("format", format)?.unwrap_or(Format::R32Float);
        let bytes = match (node.get("values"), node.get("file")) {
            (Some(values), _) => values.blame(texels::pack(format, &values.flat_numbers()?))?,
            (None, Some(file)) => file.blame(self.files.read(&self.path(file)?))?,
            (None, None) => return Err(node.error(format!("the buffer `{}` needs `values` or `file`", node.key))),
        };
        node.blame(self.budget.spend(BOOKKEEPING + bytes.len() as u64))?;
        Ok(Buffer { name: node.key.to_owned(), origin: node.origin(), bytes, format })
    }
}

fn from_values(texture: Node, values: Node, format: Format) -> Result<ImageFile> {
    let size = texture.read("size", |size| match size.list(Node::integer)?[..] {
        [width] => Ok([width, 1, 1]),
        [width, height] => Ok([width, height, 1]),
        [width, height, layers] => Ok([width, height, layers]),
        _ => Err(size.expected("a width, maybe a height and maybe a number of layers")),
    })?;
    let [width, height, layers] = size.unwrap_or([1; 3]);
    texture.blame(limits::check_image_size([width, height, layers]))?;
    let bytes = values.blame(texels::pack(format, &values.flat_numbers()?))?;
    let (given, needed) =
        ((bytes.len() / format.bytes()) as u64, u64::from(width) * u64::from(height) * u64::from(layers));
    if given != needed {
        return Err(values.error(format!("`values` has {given} texels of {format}, and `size` needs {needed}")));
    }
    Ok(ImageFile { layers, ..ImageFile::new_2d(format, [width, height], bytes) })
}
