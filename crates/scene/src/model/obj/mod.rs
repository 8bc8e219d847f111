//! Wavefront OBJ and its MTL material libraries.

mod tidy;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use glam::DMat4;
use weft3d::{Address, Sampler, Topology};

use super::{Alpha, Map, MapKind, Material, Model, Part, SAME_COORDINATES};
use crate::error::{Error, Result};
use crate::files::Files;
use crate::limits::{self, BOOKKEEPING, Budget};
use crate::memory::check_available;
use crate::mesh::{Column, Geometry};
use crate::picture::ImageFile;
use crate::suggest::unknown;

/// Faces that share an object, a material and a set of attributes.
struct Group {
    object: Rc<str>,
    material: Option<Rc<str>>,
    geometry: Geometry,
}

/// The groups of the object called `name`, or all.
pub(super) fn primitives(
    path: &Path,
    name: Option<&str>,
    files: &mut Files,
    budget: &mut Budget,
) -> Result<Vec<Geometry>> {
    let (groups, _) = read(path, files, budget)?;
    if let Some(name) = name.filter(|&name| groups.iter().all(|group| *group.object != *name)) {
        return Err(Error::in_file(path, unknown("object", name, groups.iter().map(|group| &*group.object))));
    }
    Ok(groups
        .into_iter()
        .filter(|group| name.is_none_or(|name| *group.object == *name))
        .map(|group| group.geometry)
        .collect())
}

pub(super) fn load(path: &Path, files: &mut Files, budget: &mut Budget) -> Result<Model> {
    let (groups, libraries) = read(path, files, budget)?;
    // OBJ has no rule for winding that exporters keep, so both sides are drawn.
    let plain = Material { double_sided: true, ..Material::default() };
    let model = Model { materials: vec![plain], ..Model::default() };
    let mut library = Library { files, budget, model, materials: HashMap::new(), images: HashMap::new() };
    libraries.iter().try_for_each(|names| library.add(path, names))?;
    let Library { mut model, mut materials, .. } = library;
    let complete = model.warnings.is_empty();
    for Group { object, material, geometry } in groups {
        let material = material.map_or(0, |name| {
            *materials.entry(name).or_insert_with_key(|name| {
                model.warnings.extend(complete.then(|| format!("no library has the material `{name}`")));
                0
            })
        });
        model.placements.push((model.parts.len(), DMat4::IDENTITY));
        model.parts.push(Part { name: object, geometry, material });
    }
    Ok(model)
}

fn read(path: &Path, files: &mut Files, budget: &mut Budget) -> Result<(Vec<Group>, Vec<String>)> {
    let text = files.read_text(path, limits::DATA_FILE)?;
    check_available(tidy::bytes_to_tidy(&text)).map_err(|cause| Error::in_file(path, cause))?;
    let tidy = tidy::obj(&text).map_err(|(line, cause)| Error::on_line(path, line, cause))?;
    drop(text);
    check_available(tidy.bytes_to_load).map_err(|cause| Error::in_file(path, cause))?;
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    let loaded = tobj::load_obj_buf(&mut tidy.text.as_bytes(), &options, |_| Ok(Default::default()));
    let (meshes, _) = loaded.map_err(|error| Error::in_file(path, error))?;
    let mut groups = Vec::new();
    for tobj::Model { mesh, name } in meshes {
        let Some((object, material)) = name.parse().ok().and_then(|index: usize| tidy.groups.get(index)).cloned()
        else {
            continue;
        };
        budget
            .spend(4 * (4 * mesh.positions.len() + mesh.indices.len()) as u64)
            .map_err(|cause| Error::in_file(path, cause))?;
        groups.push(Group { object, material, geometry: geometry(mesh) });
    }
    Ok((groups, tidy.libraries))
}

fn geometry(mut mesh: tobj::Mesh) -> Geometry {
    // OBJ's v runs up from the bottom of the image; Direct3D's runs down from its top.
    mesh.texcoords.iter_mut().skip(1).step_by(2).for_each(|v| *v = 1.0 - *v);
    let (topology, indices) = match mesh.face_arities.first() {
        Some(1) => (Topology::PointList, mesh.indices),
        Some(2) => (Topology::LineList, mesh.indices),
        Some(_) => {
            let (mut rest, mut triangles) = (&mesh.indices[..], Vec::new());
            for face in mesh.face_arities.iter().map_while(|&corners| rest.split_off(..corners as usize)) {
                triangulate(face, &mesh.positions, &mut triangles);
            }
            (Topology::TriangleList, triangles)
        }
        None => (Topology::TriangleList, mesh.indices),
    };
    let mut columns = vec![
        Column::new("POSITION", 3, mesh.positions),
        Column::new("NORMAL", 3, mesh.normals),
        Column::new("TEXCOORD", 2, mesh.texcoords),
        Column::new("COLOR", 3, mesh.vertex_color),
    ];
    let vertices = columns[0].rows().len();
    columns.retain(|column| column.rows().len() == vertices);
    Geometry { topology, columns, indices: Some(indices) }
}

/// Cuts ears off a polygon, which for a convex one gives a fan around its first corner.
fn triangulate(face: &[u32], positions: &[f32], triangles: &mut Vec<u32>) {
    /// The search is cubic at worst, so larger polygons are taken to be convex.
    const LARGEST_SEARCHED: usize = 128;
    let at = |index: u32| glam::Vec3::from_slice(&positions[3 * index as usize..]).as_dvec3();
    let turn = |a: u32, b: u32, c: u32| (at(b) - at(a)).cross(at(c) - at(a));
    let normal: glam::DVec3 = face[1..].windows(2).map(|edge| turn(face[0], edge[0], edge[1])).sum();
    let mut left = face.to_vec();
    while (4..=LARGEST_SEARCHED).contains(&left.len()) {
        let corner = |first: usize| [0, 1, 2].map(|step| left[(first + step) % left.len()]);
        let is_ear = |[a, b, c]: [u32; 3]| {
            let inside =
                |p: u32| [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| turn(from, to, p).dot(normal) >= 0.0);
            let apart = |p: u32| [a, b, c].iter().all(|&own| at(own) != at(p));
            turn(a, b, c).dot(normal) > 0.0 && !left.iter().any(|&p| apart(p) && inside(p))
        };
        let Some(first) = (0..left.len()).find(|&first| is_ear(corner(first))) else { break };
        triangles.extend(corner(first));
        left.remove((first + 1) % left.len());
    }
    triangles.extend(left[1..].windows(2).flat_map(|edge| [left[0], edge[0], edge[1]]));
}

/// Materials as they are read. OBJ files often travel without their libraries and textures, so a missing one is
/// only a warning.
struct Library<'a> {
    files: &'a mut Files,
    budget: &'a mut Budget,
    model: Model,
    materials: HashMap<Rc<str>, usize>,
    images: HashMap<(PathBuf, bool), usize>,
}

impl Library<'_> {
    /// The file that `from` names, or failing that the one of the same name beside `from`.
    fn find(&mut self, from: &Path, name: &str) -> Result<Option<PathBuf>> {
        let resolve = |name| self.files.resolve(from, name).map_err(|cause| Error::in_file(from, cause));
        let name = name.trim_matches('"');
        let (stated, beside) = (resolve(name)?, resolve(name.rsplit(['/', '\\']).next().unwrap_or(name)).ok());
        let found = [Some(stated.clone()), beside].into_iter().flatten().find(|path| self.files.exists(path));
        if found.is_none() {
            self.model.warnings.extend(self.files.read(&stated).err().map(|error| format!("drawn without {error}")));
        }
        Ok(found)
    }

    /// `names` is one file's name with spaces, or several names.
    fn add(&mut self, from: &Path, names: &str) -> Result<()> {
        let several = names.split_whitespace().all(|name| name.to_ascii_lowercase().ends_with(".mtl"));
        for name in if several { names.split_whitespace().collect() } else { vec![names] } {
            self.budget.spend(BOOKKEEPING).map_err(|cause| Error::in_file(from, cause))?;
            let Some(path) = self.find(from, name)? else { continue };
            let text = self.files.read_text(&path, limits::SCENE_FILE)?;
            // It counts each time that it is named, since it is read again.
            let needed = tidy::bytes_to_tidy(&text) + 3 * BOOKKEEPING * text.matches("newmtl").count() as u64;
            self.budget.spend(needed).map_err(|cause| Error::in_file(&path, cause))?;
            let text = tidy::mtl(&text).map_err(|(line, cause)| Error::on_line(&path, line, cause))?;
            let (materials, _) =
                tobj::load_mtl_buf(&mut text.as_bytes()).map_err(|error| Error::in_file(&path, error))?;
            for source in materials {
                let material = self.convert(&source, &path)?;
                self.materials.insert(source.name.into(), self.model.materials.len());
                self.model.materials.push(material);
            }
        }
        Ok(())
    }

    fn convert(&mut self, source: &tobj::Material, from: &Path) -> Result<Material> {
        let number = |key: &str| source.unknown_param.get(key).and_then(|text| text.parse::<f32>().ok());
        let mut material = self.model.materials[0].clone();
        for (kind, statement, color) in [
            (MapKind::BaseColor, source.diffuse_texture.as_ref(), true),
            (MapKind::Emissive, source.unknown_param.get("map_Ke"), true),
            (MapKind::Normal, source.unknown_param.get("norm"), false),
        ] {
            material.maps[kind as usize] = statement.map(|text| self.map(text, color, from)).transpose()?.flatten();
        }
        let textured = material.maps[MapKind::BaseColor as usize].is_some();
        // Exporters write a black colour beside a texture that is meant to replace it.
        let diffuse = source.diffuse.filter(|&color| !textured || color != [0.0; 3]);
        let [red, green, blue] = diffuse.unwrap_or([if textured { 1.0 } else { material.base_color[0] }; 3]);
        let opacity = source.dissolve.or(number("Tr").map(|clear| 1.0 - clear)).unwrap_or(1.0);
        material.base_color = [red, green, blue, opacity];
        material.emissive = source.emissive.unwrap_or_default();
        material.metallic = number("Pm").unwrap_or(0.0);
        // The roughness whose highlight is as wide as that of the Phong exponent.
        let from_exponent = source.shininess.map(|exponent| (2.0 / (exponent.max(0.0) + 2.0)).sqrt().sqrt());
        material.roughness = number("Pr").or(from_exponent).unwrap_or(material.roughness);
        if opacity < 1.0 {
            material.alpha = Alpha::Blend;
        } else if source.dissolve_texture.is_some() {
            material.alpha = Alpha::Mask(0.5);
        }
        Ok(material)
    }

    /// Reads `[-option values]... file`.
    fn map(&mut self, statement: &str, color: bool, from: &Path) -> Result<Option<Map>> {
        let (mut rest, mut transform, mut address) = (statement, SAME_COORDINATES, Address::Wrap);
        let next = |text| str::split_once(text, char::is_whitespace).map(|(word, rest)| (word, rest.trim_start()));
        while let Some((option, after)) = next(rest).filter(|(word, _)| word.starts_with('-')) {
            let mut values = Vec::new();
            rest = after;
            while let Some((word, after)) =
                next(rest).filter(|(word, _)| values.is_empty() || word.parse::<f32>().is_ok())
            {
                values.push(word);
                rest = after;
            }
            let numbers = values.iter().filter_map(|word| word.parse().ok()).take(2).enumerate();
            match option {
                "-s" => numbers.for_each(|(axis, scale)| transform[axis][axis] = scale),
                "-o" => numbers.for_each(|(axis, offset)| transform[axis][2] = offset),
                "-clamp" if values == ["on"] => address = Address::Clamp,
                _ => {}
            }
        }
        // The options speak of v before it was flipped.
        transform[1][2] = 1.0 - transform[1][1] - transform[1][2];
        let Some(path) = self.find(from, rest)? else { return Ok(None) };
        let image = match self.images.get(&(path.clone(), color)) {
            Some(&known) => known,
            None => self.model.add_image(rest.to_owned(), ImageFile::read(&path, self.files, self.budget)?, color),
        };
        self.images.insert((path, color), image);
        Ok(Some(Map { image, sampler: Sampler::trilinear().with_address(address), second_set: false, transform }))
    }
}
