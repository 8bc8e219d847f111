//! The part of the scene format that `assets/race` uses; anything else is refused.
//!
//! The peer reads its files by itself, so that equal pictures also vouch for Weft's reader.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use gltf::Semantic;
use image::{Rgba, RgbaImage};
use serde::Deserialize;

/// A mesh's attributes, by their location in the GLSL.
const ATTRIBUTES: [Semantic; 5] =
    [Semantic::Positions, Semantic::Normals, Semantic::TexCoords(0), Semantic::Colors(0), Semantic::Tangents];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Workload {
    #[serde(skip)]
    pub folder: PathBuf,
    pub size: [u32; 2],
    #[serde(default)]
    pub meshes: BTreeMap<String, File>,
    #[serde(default)]
    pub textures: BTreeMap<String, File>,
    #[serde(default)]
    pub targets: BTreeMap<String, Target>,
    pub pass: Vec<Pass>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub file: PathBuf,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Target {
    pub format: Format,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Rgba8,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pass {
    pub target: Option<String>,
    pub clear: Option<[f32; 4]>,
    pub draw: Vec<Draw>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Draw {
    pub mesh: String,
    pub vs: PathBuf,
    pub ps: PathBuf,
    pub cull: Option<Cull>,
    pub depth: Option<Depth>,
    pub blend: Option<Blend>,
    pub vs_constants: Option<Constants>,
    pub ps_constants: Option<Constants>,
    #[serde(default)]
    pub textures: Vec<Binding>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cull {
    Ccw,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Depth {
    Less,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Blend {
    Alpha,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constants {
    #[serde(rename = "c0", alias = "cb0")]
    pub floats: Vec<f32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Binding {
    pub slot: u32,
    #[serde(rename = "use")]
    pub texture: String,
    #[serde(default)]
    pub filter: Filter,
    #[serde(default)]
    pub address: Address,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(rename_all = "snake_case")]
pub enum Filter {
    Bilinear,
    #[default]
    Trilinear,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(rename_all = "snake_case")]
pub enum Address {
    #[default]
    Wrap,
    Clamp,
}

/// Indexed triangles with interleaved vertices.
pub struct Mesh {
    pub vertices: Vec<f32>,
    /// The location and the number of floats of each attribute, in the order of a vertex.
    pub attributes: Vec<(u32, usize)>,
    pub indices: Vec<u32>,
}

impl Workload {
    pub fn read(path: &Path) -> Result<Self> {
        let folder = path.parent().context("a scene lies in a folder")?.into();
        Ok(Self { folder, ..toml::from_str(&std::fs::read_to_string(path)?)? })
    }

    pub fn read_file(&self, file: &Path) -> Result<Vec<u8>> {
        std::fs::read(self.folder.join(file)).with_context(|| file.display().to_string())
    }

    /// Whether the scene follows Direct3D 9's rules.
    pub fn is_direct3d_9(&self) -> Result<bool> {
        let draw = self.pass.iter().flat_map(|pass| &pass.draw).next().context("the scene draws nothing")?;
        Ok(!self.read_file(&draw.vs)?.starts_with(b"DXBC"))
    }

    /// A texture and its box-filtered mip levels.
    pub fn mips(&self, file: &Path) -> Result<Vec<RgbaImage>> {
        let halve = |image: &RgbaImage| {
            let average = |x: u32, y: u32, channel: usize| {
                let texels = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(dx, dy)| image[(2 * x + dx, 2 * y + dy)][channel]);
                ((texels.map(u32::from).iter().sum::<u32>() + 2) / 4) as u8
            };
            let (width, height) = (image.width() / 2, image.height() / 2);
            let texel = |x, y| Rgba([0, 1, 2, 3].map(|channel| average(x, y, channel)));
            (width > 0 && height > 0).then(|| RgbaImage::from_fn(width, height, texel))
        };
        Ok(std::iter::successors(Some(image::load_from_memory(&self.read_file(file)?)?.into_rgba8()), halve).collect())
    }

    /// The first primitive of a `.glb` whose attributes are floats.
    pub fn mesh(&self, file: &Path) -> Result<Mesh> {
        let model = gltf::Gltf::from_slice_without_validation(&self.read_file(file)?)?;
        let primitive = model.meshes().flat_map(|mesh| mesh.primitives()).next().context("the model is empty")?;
        let reader = primitive.reader(|_| model.blob.as_deref());
        let indices = reader.read_indices().context("the mesh has no indices")?.into_u32().collect();
        let accessors: Vec<_> =
            (0..).zip(&ATTRIBUTES).filter_map(|(at, name)| Some((at, primitive.get(name)?))).collect();

        let mut vertices = Vec::new();
        for vertex in 0..accessors.first().map_or(0, |(_, accessor)| accessor.count()) {
            for (_, accessor) in &accessors {
                let view = accessor.view().context("a sparse attribute")?;
                let start = view.offset() + accessor.offset() + vertex * view.stride().unwrap_or(accessor.size());
                let bytes = model.blob.as_deref().and_then(|blob| blob.get(start..start + accessor.size()));
                vertices.extend(
                    bytes.context("the model is cut short")?.chunks(4).map(bytemuck::pod_read_unaligned::<f32>),
                );
            }
        }
        let attributes = accessors.iter().map(|(at, accessor)| (*at, accessor.size() / 4)).collect();
        Ok(Mesh { vertices, attributes, indices })
    }
}

impl Mesh {
    /// The built-in `fullscreen`: a position and a texture coordinate.
    pub fn fullscreen() -> Self {
        let corners = [[-1.0, 1.0, 0.0, 0.0, 0.0], [3.0, 1.0, 0.0, 2.0, 0.0], [-1.0, -3.0, 0.0, 0.0, 2.0]];
        Self { vertices: corners.concat(), attributes: vec![(0, 3), (2, 2)], indices: vec![0, 1, 2] }
    }
}
