//! glTF materials and their textures.

use std::collections::HashMap;

use gltf_json::Index;
use gltf_json::material::AlphaMode;
use gltf_json::texture::{MagFilter, MinFilter, WrappingMode};
use gltf_json::validation::Checked::Valid;
use serde_json::Value;
use weft3d::{Address, Filter, Sampler};

use super::document::Document;
use crate::files::Files;
use crate::limits::Budget;
use crate::model::{Alpha, Map, MapKind, Material, Model};
use crate::picture::ImageFile;

/// Reads the materials that are drawn, and each image once for each way that it is read.
pub(super) struct Materials<'a> {
    document: &'a Document<'a>,
    files: &'a mut Files,
    materials: HashMap<Option<usize>, usize>,
    images: HashMap<(usize, bool), usize>,
}

impl<'a> Materials<'a> {
    pub fn new(document: &'a Document<'a>, files: &'a mut Files) -> Self {
        Self { document, files, materials: HashMap::new(), images: HashMap::new() }
    }

    /// The material's position in `model`.
    pub fn add(
        &mut self,
        index: Option<Index<gltf_json::Material>>,
        model: &mut Model,
        budget: &mut Budget,
    ) -> Result<usize, String> {
        let key = index.map(|index| index.value());
        if let Some(&known) = self.materials.get(&key) {
            return Ok(known);
        }
        let material = index.map(|index| self.read(index, model, budget)).transpose()?;
        self.materials.insert(key, model.materials.len());
        model.materials.push(material.unwrap_or_default());
        Ok(model.materials.len() - 1)
    }

    fn read(
        &mut self,
        index: Index<gltf_json::Material>,
        model: &mut Model,
        budget: &mut Budget,
    ) -> Result<Material, String> {
        let source = self.document.get(index)?;
        let json = &self.document.json["materials"][index.value()];
        let (pbr, extensions) = (&source.pbr_metallic_roughness, &json["extensions"]);
        let strength = float(&extensions["KHR_materials_emissive_strength"]["emissiveStrength"], 1.0);
        let mut material = Material {
            base_color: pbr.base_color_factor.0,
            emissive: source.emissive_factor.0.map(|channel| channel * strength),
            metallic: pbr.metallic_factor.0,
            roughness: pbr.roughness_factor.0,
            normal_scale: source.normal_texture.as_ref().map_or(1.0, |map| map.scale),
            occlusion_strength: source.occlusion_texture.as_ref().map_or(1.0, |map| map.strength.0),
            alpha: match source.alpha_mode {
                Valid(AlphaMode::Mask) => Alpha::Mask(source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0)),
                Valid(AlphaMode::Blend) => Alpha::Blend,
                _ => Alpha::Opaque,
            },
            double_sided: source.double_sided,
            unlit: extensions["KHR_materials_unlit"].is_object(),
            maps: Default::default(),
        };
        let mut color_map = &json["pbrMetallicRoughness"]["baseColorTexture"];
        // A material with nothing but the old model would be blank, so its diffuse part stands in.
        let old = &extensions["KHR_materials_pbrSpecularGlossiness"];
        if old.is_object() && json["pbrMetallicRoughness"].is_null() {
            material.base_color = std::array::from_fn(|channel| float(&old["diffuseFactor"][channel], 1.0));
            (material.metallic, material.roughness) = (0.0, Material::default().roughness);
            color_map = &old["diffuseTexture"];
        }
        for (kind, info, srgb) in [
            (MapKind::BaseColor, color_map, true),
            (MapKind::MetallicRoughness, &json["pbrMetallicRoughness"]["metallicRoughnessTexture"], false),
            (MapKind::Normal, &json["normalTexture"], false),
            (MapKind::Occlusion, &json["occlusionTexture"], false),
            (MapKind::Emissive, &json["emissiveTexture"], true),
        ] {
            material.maps[kind as usize] = self.map(info, srgb, model, budget)?;
        }
        Ok(material)
    }

    fn map(&mut self, info: &Value, srgb: bool, model: &mut Model, budget: &mut Budget) -> Result<Option<Map>, String> {
        let Some(index) = info["index"].as_u64() else { return Ok(None) };
        let texture: &gltf_json::Texture = self.document.get(Index::new(index.try_into().unwrap_or(u32::MAX)))?;
        if self.document.json["textures"][index as usize]["source"].is_null() {
            return Ok(None);
        }
        let transform = &info["extensions"]["KHR_texture_transform"];
        let set = transform["texCoord"].as_u64().or(info["texCoord"].as_u64()).unwrap_or(0);
        if set > 1 {
            model
                .warnings
                .push(format!("texture {index} is left out: it reads TEXCOORD_{set}, and only sets 0 and 1 are used"));
            return Ok(None);
        }
        let (sin, cos) = libm::sincosf(float(&transform["rotation"], 0.0));
        let [scale_u, scale_v] = [0, 1].map(|axis| float(&transform["scale"][axis], 1.0));
        let [offset_u, offset_v] = [0, 1].map(|axis| float(&transform["offset"][axis], 0.0));
        let stated = texture.sampler.map(|sampler| self.document.get(sampler)).transpose()?;
        Ok(Some(Map {
            image: self.image(texture.source, srgb, model, budget)?,
            sampler: stated.map_or(Sampler::trilinear().with_address(Address::Wrap), sampler),
            second_set: set == 1,
            transform: [[cos * scale_u, sin * scale_v, offset_u], [-sin * scale_u, cos * scale_v, offset_v]],
        }))
    }

    fn image(
        &mut self,
        index: Index<gltf_json::Image>,
        srgb: bool,
        model: &mut Model,
        budget: &mut Budget,
    ) -> Result<usize, String> {
        if let Some(&known) = self.images.get(&(index.value(), srgb)) {
            return Ok(known);
        }
        let source = self.document.get(index)?;
        let decoded = match (&source.uri, source.buffer_view) {
            (_, Some(view)) => ImageFile::decode(self.document.view(view)?, false, budget),
            (Some(uri), None) => self
                .document
                .follow(uri, self.files)
                .and_then(|bytes| ImageFile::decode(&bytes, uri.to_ascii_lowercase().ends_with(".tga"), budget)),
            (None, None) => Err("has neither a URI nor a buffer view".into()),
        };
        let image = decoded.map_err(|cause| format!("image {index}: {cause}"))?;
        let position = model.add_image(format!("image {index}"), image, srgb);
        self.images.insert((index.value(), srgb), position);
        Ok(position)
    }
}

fn float(value: &Value, default: f32) -> f32 {
    value.as_f64().map_or(default, |value| value as f32)
}

fn sampler(stated: &gltf_json::texture::Sampler) -> Sampler {
    use Filter::{Linear, Point};
    let mut sampler = Sampler::trilinear();
    (sampler.min_filter, sampler.mip_filter) = match stated.min_filter {
        Some(Valid(MinFilter::Nearest | MinFilter::NearestMipmapNearest)) => (Point, Point),
        Some(Valid(MinFilter::Linear | MinFilter::LinearMipmapNearest)) => (Linear, Point),
        Some(Valid(MinFilter::NearestMipmapLinear)) => (Point, Linear),
        _ => (Linear, Linear),
    };
    if matches!(stated.min_filter, Some(Valid(MinFilter::Nearest | MinFilter::Linear))) {
        // Above 0, so that the minifying filter still applies; under 0.5, so that the nearest level is the first.
        sampler.max_lod = 0.25;
    }
    if stated.mag_filter == Some(Valid(MagFilter::Nearest)) {
        sampler.mag_filter = Point;
    }
    sampler.address = [stated.wrap_s, stated.wrap_t, stated.wrap_t].map(|mode| match mode {
        Valid(WrappingMode::ClampToEdge) => Address::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Address::Mirror,
        _ => Address::Wrap,
    });
    sampler
}
