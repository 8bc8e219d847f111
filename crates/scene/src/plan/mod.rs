//! A scene with all its files read and all its own names resolved. Scene files, models and lone shaders all become
//! one; what depends on the shaders' contents is left to [`crate::prepare`].

mod draw;
mod inputs;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use draw::{Draw, Dynamic, State};
pub(crate) use inputs::{Binding, Need, Register, RegisterFile, Resource, Setting, Slot, Value};
use weft3d::{Dimension, Format, Sampler, Stage, TextureDesc};

use crate::camera::Camera;
use crate::error::{Origin, Result};
use crate::expression::Surroundings;
use crate::limits;
use crate::mesh::Mesh;
use crate::options::{Options, Time};
use crate::picture::ImageFile;

/// The position of the finished picture in [`Plan::images`].
pub(crate) const IMAGE: usize = 0;
pub(crate) const USUAL_SIZE: [u32; 2] = [1280, 720];
/// The order of [`Draw::shaders`].
pub(crate) const STAGES: [Stage; 3] = [Stage::Vertex, Stage::Geometry, Stage::Pixel];

#[derive(Debug)]
pub(crate) struct Plan {
    pub path: PathBuf,
    pub warnings: Vec<String>,
    pub shaders: Vec<ShaderFile>,
    /// The picture, the targets and the textures.
    pub images: Vec<Image>,
    pub buffers: Vec<Buffer>,
    pub meshes: Vec<Mesh>,
    pub states: Vec<State>,
    pub steps: Vec<Step>,
    /// The names under which draws are counted.
    pub queries: Vec<String>,
    pub cameras: Vec<(String, Camera)>,
}

impl Plan {
    /// A plan that draws nothing into an image like `usual`, but for what `options` change.
    pub fn new(path: &Path, usual: TextureDesc, origin: Origin, options: &Options) -> Self {
        let [width, height] = options.size.unwrap_or([usual.width, usual.height]);
        let desc = TextureDesc::d2(width, height, options.format.unwrap_or(usual.format));
        Self {
            path: path.to_owned(),
            warnings: Vec::new(),
            shaders: Vec::new(),
            images: vec![Image::target("image", origin, desc.samples(options.samples.unwrap_or(usual.samples)))],
            buffers: Vec::new(),
            meshes: Vec::new(),
            states: Vec::new(),
            steps: Vec::new(),
            queries: Vec::new(),
            cameras: Vec::new(),
        }
    }

    /// The position of `state`, shared with a recent equal one so that draws can share a pipeline.
    pub fn add_state(&mut self, state: State) -> usize {
        const SEARCHED: usize = 256;
        let mut recent = (0..self.states.len()).rev().take(SEARCHED);
        recent.find(|&known| self.states[known] == state).unwrap_or_else(|| add(&mut self.states, state))
    }

    pub fn check_image(&self) -> Result<()> {
        let Image { desc, origin, .. } = &self.images[IMAGE];
        if !desc.format.is_renderable() {
            return Err(Origin::File.error(&self.path, format!("the image cannot have the format {}", desc.format)));
        }
        limits::check_image_size([desc.width, desc.height, 1]).map_err(|cause| origin.error(&self.path, cause))
    }

    pub fn picture_bytes(&self) -> u64 {
        let desc = &self.images[IMAGE].desc;
        desc.format.row_bytes(desc.width) as u64 * u64::from(desc.height)
    }

    /// The format of the depth buffer that `pass` needs for itself alone, if it does.
    pub fn own_depth(&self, pass: &Pass) -> Option<Format> {
        let tests = || pass.draws.iter().map(|draw| &self.states[draw.state].depth_stencil);
        let uses_stencil = tests().any(|tests| tests.stencil.is_some());
        let is_needed =
            pass.depth_target.is_none() && (uses_stencil || tests().any(|tests| tests.depth_test.is_some()));
        is_needed
            .then(|| pass.depth_format.unwrap_or(if uses_stencil { Format::D32FloatS8Uint } else { Format::D32Float }))
    }

    pub fn surroundings<'a>(&self, pass: &Pass, draw: &'a Draw, time: Time) -> Surroundings<'a> {
        let surface = pass.surfaces().next().unwrap_or(&Surface::IMAGE).clone();
        let [width, height, _] = self.images[surface.image].desc.mip_size(surface.mip).map(f64::from);
        let size =
            draw.dynamic.viewports.first().map_or([width, height], |view| [view.width, view.height].map(f64::from));
        Surroundings { time, size, camera: &draw.camera, transform: &draw.transform }
    }

    pub fn draws_mut(&mut self) -> impl Iterator<Item = &mut Draw> {
        self.steps.iter_mut().flat_map(|step| match step {
            Step::Pass(pass) => &mut pass.draws[..],
            Step::Copy(_) => &mut [],
        })
    }
}

/// Appends `item` and gives its position.
pub(crate) fn add<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}

/// Bytecode, assembly or a header: not yet decoded.
#[derive(Debug)]
pub(crate) struct ShaderFile {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

#[derive(Debug)]
pub(crate) struct Image {
    pub name: String,
    pub origin: Origin,
    pub desc: TextureDesc,
    /// A target has none.
    pub texels: Option<ImageFile>,
    /// Whether the levels after the first are filtered down from it, at load or after each change.
    pub generated_mips: bool,
    /// What a binding starts from.
    pub sampler: Sampler,
}

impl Image {
    pub fn target(name: &str, origin: Origin, desc: TextureDesc) -> Self {
        let sampler = Sampler::trilinear().with_address(weft3d::Address::Wrap);
        Self { name: name.to_owned(), origin, desc, texels: None, generated_mips: false, sampler }
    }

    /// With `mips`, a file's own mip levels are used, and a file with none gets a full chain if its format filters.
    pub fn texture(name: &str, origin: Origin, texels: ImageFile, mips: bool) -> Self {
        let ImageFile { width, height, depth, format, dimension, layers, .. } = texels;
        let mut desc = TextureDesc::d2(width, height, format).mips(if mips { texels.mips } else { 1 });
        (desc.dimension, desc.depth, desc.layers) = (dimension, depth, layers);
        let generated_mips = mips && texels.mips == 1 && can_generate_mips(format);
        let desc = if generated_mips { desc.all_mips() } else { desc };
        Self { texels: Some(texels), generated_mips, ..Self::target(name, origin, desc) }
    }

    /// How many layers, faces or depth slices a mip level has.
    pub fn slices(&self, mip: u32) -> u32 {
        if self.desc.dimension == Dimension::D3 { self.desc.mip_size(mip)[2] } else { self.desc.layers }
    }
}

fn can_generate_mips(format: Format) -> bool {
    !(format.is_compressed() || format.is_integer() || format.is_depth())
}

#[derive(Debug)]
pub(crate) struct Buffer {
    pub name: String,
    pub origin: Origin,
    pub bytes: Vec<u8>,
    /// How a typed view or an attribute reads it.
    pub format: Format,
}

#[derive(Debug)]
pub(crate) enum Step {
    Pass(Pass),
    Copy(Copy),
}

impl Step {
    pub fn as_pass(&self) -> Option<&Pass> {
        if let Self::Pass(pass) = self { Some(pass) } else { None }
    }
}

/// Some layers of one mip level.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Surface {
    pub image: usize,
    pub mip: u32,
    pub layers: Range<u32>,
}

impl Surface {
    pub const IMAGE: Self = Self { image: IMAGE, mip: 0, layers: 0..1 };
}

#[derive(Debug)]
pub(crate) struct Copy {
    pub origin: Origin,
    pub from: Surface,
    pub to: Surface,
    /// x, y, width and height in `from`.
    pub rect: [u32; 4],
    /// The corner in `to`.
    pub at: [u32; 2],
}

#[derive(Debug)]
pub(crate) struct Pass {
    pub origin: Origin,
    /// Each with its clear colour.
    pub colors: Vec<(Surface, Option<[f64; 4]>)>,
    /// Without one, the pass gets a depth buffer of its own if a draw needs it.
    pub depth_target: Option<Surface>,
    /// Of that own buffer.
    pub depth_format: Option<Format>,
    pub clear_depth: Option<f32>,
    pub clear_stencil: Option<u8>,
    pub draws: Vec<Draw>,
}

impl Pass {
    pub fn on_image(origin: Origin, clear: Option<[f64; 4]>, draws: Vec<Draw>) -> Self {
        let colors = vec![(Surface::IMAGE, clear)];
        Self {
            origin,
            colors,
            depth_target: None,
            depth_format: None,
            clear_depth: Some(1.0),
            clear_stencil: Some(0),
            draws,
        }
    }

    pub fn surfaces(&self) -> impl Iterator<Item = &Surface> {
        self.colors.iter().map(|(surface, _)| surface).chain(&self.depth_target)
    }
}
