//! glTF 2.0, as text or binary: the node tree, flattened into placed parts.

mod document;
mod material;
mod primitive;

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use glam::{DMat4, DQuat, Mat4, Quat, Vec3};
use gltf_json::{Index, Node};

use self::document::Document;
use self::material::Materials;
use super::{Model, Part};
use crate::error::{Error, Result, one_line};
use crate::files::Files;
use crate::limits::{self, Budget};
use crate::mesh::Geometry;
use crate::suggest::unknown;

/// The primitives of the mesh called `name`, or of the first one.
pub(super) fn primitives(
    path: &Path,
    name: Option<&str>,
    files: &mut Files,
    budget: &mut Budget,
) -> Result<Vec<Geometry>> {
    let bytes = files.read(path)?;
    let primitives = Document::parse(path, &bytes, files, budget).and_then(|document| {
        let meshes = &document.root.meshes;
        let names = meshes.iter().filter_map(|mesh| mesh.name.as_deref());
        let mesh = match name {
            Some(name) => meshes
                .iter()
                .position(|mesh| mesh.name.as_deref() == Some(name))
                .ok_or_else(|| unknown("mesh", name, names))?,
            None => 0,
        };
        let count = meshes.get(mesh).ok_or("has no meshes")?.primitives.len();
        (0..count)
            .map(|number| primitive::read(&document, mesh, number, budget).map_err(within(mesh, number)))
            .collect()
    });
    primitives.map_err(|cause| Error::in_file(path, one_line(&cause)))
}

pub(super) fn load(path: &Path, files: &mut Files, budget: &mut Budget) -> Result<Model> {
    let bytes = files.read(path)?;
    let model = Document::parse(path, &bytes, files, budget).and_then(|document| flatten(&document, files, budget));
    model.map_err(|cause| Error::in_file(path, one_line(&cause)))
}

fn within(mesh: usize, primitive: usize) -> impl Fn(String) -> String {
    move |cause| format!("mesh {mesh}, primitive {primitive}: {cause}")
}

fn flatten(document: &Document, files: &mut Files, budget: &mut Budget) -> Result<Model, String> {
    let mut model = Model::default();
    model.warnings.extend(
        document.lacking_extensions().map(|name| format!("drawn without the extension {name}, which Weft lacks")),
    );
    let (worlds, shown) = walk(document)?;
    let mut builder = Builder { document, materials: Materials::new(document, files), worlds: &worlds, model, budget };
    let mut shared: HashMap<usize, Range<usize>> = HashMap::new();
    let meshes_alone =
        (0..document.root.meshes.len() as u32).map(|mesh| Node { mesh: Some(Index::new(mesh)), ..Node::default() });
    // A file without nodes is a library of meshes, which are shown as they are.
    let library: Vec<Node> = meshes_alone.filter(|_| worlds.is_empty()).collect();
    let placed = shown.iter().map(|&index| (&document.root.nodes[index], worlds[index]));
    for (node, world) in placed.chain(library.iter().map(|node| (node, DMat4::IDENTITY))) {
        let Some(mesh) = node.mesh else { continue };
        let has_own_pose = node.skin.is_some() || node.weights.is_some();
        let parts = match shared.get(&mesh.value()) {
            Some(parts) if !has_own_pose => parts.clone(),
            _ => builder.add_parts(node, mesh)?,
        };
        if !has_own_pose {
            shared.insert(mesh.value(), parts.clone());
        }
        if builder.model.placements.len() + parts.len() > limits::DRAWS {
            return Err(format!("has more than the limit of {} draws", limits::DRAWS));
        }
        // Joints alone place a skinned mesh (glTF 2.0 §3.7.3.2).
        let world = if node.skin.is_some() { DMat4::IDENTITY } else { world };
        builder.model.placements.extend(parts.map(|part| (part, world)));
    }
    Ok(builder.model)
}

/// Every node's place in the world, and the nodes that the default scene shows.
fn walk(document: &Document) -> Result<(Vec<DMat4>, Vec<usize>), String> {
    let nodes = &document.root.nodes;
    let children = |index: usize| nodes[index].children.iter().flatten().map(Index::value);
    let mut has_parent = vec![false; nodes.len()];
    for child in (0..nodes.len()).flat_map(children) {
        let known = has_parent.get_mut(child).ok_or_else(|| format!("there is no node {child}"))?;
        if std::mem::replace(known, true) {
            return Err(format!("node {child} has two parents"));
        }
    }
    let scene = document.root.scene.map(|scene| document.get(scene)).transpose()?.or(document.root.scenes.first());
    let mut in_scene = vec![scene.is_none(); nodes.len()];
    for root in scene.iter().flat_map(|scene| &scene.nodes) {
        *in_scene.get_mut(root.value()).ok_or_else(|| format!("there is no node {root}"))? = true;
    }

    let (mut worlds, mut shown, mut reached) = (vec![DMat4::IDENTITY; nodes.len()], Vec::new(), 0);
    let roots = (0..nodes.len()).rev().filter(|&index| !has_parent[index]);
    let mut pending: Vec<_> = roots.map(|index| (index, DMat4::IDENTITY, false, true)).collect();
    while let Some((index, parent, parent_in_scene, parent_visible)) = pending.pop() {
        let visibility = &document.json["nodes"][index]["extensions"]["KHR_node_visibility"]["visible"];
        let (belongs, visible) = (parent_in_scene || in_scene[index], parent_visible && *visibility != false);
        worlds[index] = parent * local_matrix(&nodes[index]);
        shown.extend((belongs && visible).then_some(index));
        pending.extend(children(index).rev().map(|child| (child, worlds[index], belongs, visible)));
        reached += 1;
    }
    if reached < nodes.len() { Err("its nodes form a cycle".into()) } else { Ok((worlds, shown)) }
}

fn local_matrix(node: &Node) -> DMat4 {
    node.matrix.map(|matrix| Mat4::from_cols_array(&matrix).as_dmat4()).unwrap_or_else(|| {
        let stored = node.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0)).as_dquat();
        let rotation = if stored.length() > 0.0 { stored.normalize() } else { DQuat::IDENTITY };
        let [scale, translation] =
            [node.scale.unwrap_or([1.0; 3]), node.translation.unwrap_or_default()].map(Vec3::from);
        DMat4::from_scale_rotation_translation(scale.as_dvec3(), rotation, translation.as_dvec3())
    })
}

struct Builder<'a> {
    document: &'a Document<'a>,
    materials: Materials<'a>,
    worlds: &'a [DMat4],
    model: Model,
    budget: &'a mut Budget,
}

impl Builder<'_> {
    /// Adds the mesh's primitives in the pose of `node`.
    fn add_parts(&mut self, node: &Node, index: Index<gltf_json::Mesh>) -> Result<Range<usize>, String> {
        let (document, first) = (self.document, self.model.parts.len());
        let mesh = document.get(index)?;
        let weights = node.weights.as_deref().or(mesh.weights.as_deref()).unwrap_or_default();
        let joints = node.skin.map(|skin| self.joint_matrices(document.get(skin)?)).transpose()?;
        for (number, source) in mesh.primitives.iter().enumerate() {
            let posed = primitive::read(document, index.value(), number, self.budget).and_then(|mut geometry| {
                primitive::morph(&mut geometry, document, source, weights, self.budget)?;
                joints.iter().try_for_each(|joints| primitive::skin(&mut geometry, joints))?;
                Ok(geometry)
            });
            let geometry = posed.map_err(within(index.value(), number))?;
            if geometry.column("POSITION").is_some() {
                let material = self.materials.add(source.material, &mut self.model, self.budget)?;
                let name = mesh.name.clone().unwrap_or_else(|| format!("mesh {index}"));
                self.budget.spend(name.len() as u64)?;
                self.model.parts.push(Part { name: name.into(), geometry, material });
            }
        }
        Ok(first..self.model.parts.len())
    }

    fn joint_matrices(&mut self, skin: &gltf_json::Skin) -> Result<Vec<DMat4>, String> {
        let stored =
            skin.inverse_bind_matrices.map(|accessor| self.document.floats(accessor, self.budget)).transpose()?;
        let (_, stored) = stored.unwrap_or_default();
        let mut unbind = stored.chunks_exact(16).map(|matrix| Mat4::from_cols_slice(matrix).as_dmat4());
        let mut matrices = self.budget.reserve(skin.joints.len() as u64)?;
        for joint in &skin.joints {
            let world = self.worlds.get(joint.value()).ok_or_else(|| format!("there is no node {joint}"))?;
            matrices.push(*world * unbind.next().unwrap_or(DMat4::IDENTITY));
        }
        Ok(matrices)
    }
}
