//! Model files: glTF 2.0 and OBJ, as meshes for a scene or as a whole scene with built-in shaders.

mod gltf;
mod obj;
mod staging;

use std::path::Path;
use std::rc::Rc;

use glam::DMat4;
pub(crate) use staging::stage;
use weft3d::Sampler;

use crate::error::{Error, Result};
use crate::files::{Files, has_extension};
use crate::limits::Budget;
use crate::mesh::Geometry;
use crate::picture::ImageFile;

pub(crate) fn is_model(path: &Path) -> bool {
    has_extension(path, &["glb", "gltf", "obj"])
}

/// Which part of a model file becomes a scene's mesh.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Selection<'a> {
    /// A glTF mesh or an OBJ object, by name. The default is glTF's first mesh, or all of an OBJ file.
    pub part: Option<&'a str>,
    /// One of its primitives. The default is all.
    pub primitive: Option<usize>,
}

/// Vertices as the file stores them: no node transforms, and no change of axes or winding.
pub(crate) fn load_geometry(path: &Path, pick: Selection, files: &mut Files, budget: &mut Budget) -> Result<Geometry> {
    let read = if has_extension(path, &["obj"]) { obj::primitives } else { gltf::primitives };
    let mut primitives = read(path, pick.part, files, budget)?;
    if let Some(wanted) = pick.primitive {
        if wanted >= primitives.len() {
            return Err(Error::in_file(path, format!("has no primitive {wanted}: there are {}", primitives.len())));
        }
        primitives = vec![primitives.swap_remove(wanted)];
    }
    Geometry::merge(primitives, budget).map_err(|cause| Error::in_file(path, cause))
}

/// A model in glTF's terms: right-handed, y up, counter-clockwise front faces.
#[derive(Default)]
struct Model {
    parts: Vec<Part>,
    /// Each use of a part, with its place in the world.
    placements: Vec<(usize, DMat4)>,
    materials: Vec<Material>,
    images: Vec<(String, ImageFile)>,
    warnings: Vec<String>,
}

struct Part {
    name: Rc<str>,
    geometry: Geometry,
    material: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Alpha {
    Opaque,
    /// Pixels under this alpha are cut out.
    Mask(f32),
    Blend,
}

/// The textures of a material, in the order of their slots in `lit.hlsl`.
#[derive(Clone, Copy)]
enum MapKind {
    BaseColor,
    MetallicRoughness,
    Normal,
    Occlusion,
    Emissive,
}

#[derive(Clone)]
struct Map {
    image: usize,
    sampler: Sampler,
    /// Whether it reads `TEXCOORD1`.
    second_set: bool,
    /// The rows of the affine transform of its coordinates.
    transform: [[f32; 3]; 2],
}

const SAME_COORDINATES: [[f32; 3]; 2] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[derive(Clone)]
struct Material {
    base_color: [f32; 4],
    emissive: [f32; 3],
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    occlusion_strength: f32,
    alpha: Alpha,
    double_sided: bool,
    unlit: bool,
    maps: [Option<Map>; 5],
}

/// For what has no material: light clay, which shows a shape better than glTF's default of rough white metal.
impl Default for Material {
    fn default() -> Self {
        Self {
            base_color: [0.8, 0.8, 0.8, 1.0],
            emissive: [0.0; 3],
            metallic: 0.0,
            roughness: 0.6,
            normal_scale: 1.0,
            occlusion_strength: 1.0,
            alpha: Alpha::Opaque,
            double_sided: false,
            unlit: false,
            maps: Default::default(),
        }
    }
}

impl Model {
    /// The image's position among the model's. Colours are sRGB wherever their format can be.
    fn add_image(&mut self, name: String, mut image: ImageFile, color: bool) -> usize {
        if color {
            image.read_as_srgb().ok();
        }
        self.images.push((name, image));
        self.images.len() - 1
    }
}
