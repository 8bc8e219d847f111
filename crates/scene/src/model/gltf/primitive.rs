//! glTF primitives as geometry, and their morph targets and skins in the pose that the file stores.

use glam::{DMat4, Vec3};
use gltf_json::Index;
use gltf_json::mesh::{Mode, Primitive};
use gltf_json::validation::Checked;
use weft3d::Topology;

use super::document::Document;
use crate::expression::normal_matrix;
use crate::limits::{self, Budget};
use crate::memory::room_for;
use crate::mesh::{Column, Geometry, Semantic};

/// Primitive `number` of mesh `mesh`, both of which exist.
pub(super) fn read(document: &Document, mesh: usize, number: usize, budget: &mut Budget) -> Result<Geometry, String> {
    let primitive = &document.root.meshes[mesh].primitives[number];
    // Also one without vertices costs something, and each node with a pose of its own reads it again.
    budget.spend(limits::BOOKKEEPING + 4 * primitive.targets.as_ref().map_or(0, Vec::len) as u64)?;
    let mut columns: Vec<Column> = Vec::new();
    for (name, accessor) in
        document.json["meshes"][mesh]["primitives"][number]["attributes"].as_object().into_iter().flatten()
    {
        let accessor = accessor.as_u64().and_then(|index| u32::try_from(index).ok()).unwrap_or(u32::MAX);
        if columns.len() == limits::ATTRIBUTES {
            return Err(format!("it has more than the limit of {} attributes", limits::ATTRIBUTES));
        }
        budget.spend(name.len() as u64)?;
        let (width, values) = document.floats(Index::new(accessor), budget)?;
        let widths = match name.as_str() {
            "POSITION" | "NORMAL" => 3..=3,
            "TANGENT" => 3..=4,
            _ => 1..=4,
        };
        if !widths.contains(&width) {
            return Err(format!("{name} has {width} components"));
        }
        if let Some(first) = columns.first().filter(|first| first.rows().len() != values.len() / width) {
            return Err(format!("{name} and {} differ in length", first.semantic));
        }
        columns.push(Column::new(&name.replace('_', ""), width, values));
    }
    let topology = match primitive.mode {
        Checked::Valid(Mode::Points) => Topology::PointList,
        Checked::Valid(Mode::Lines) => Topology::LineList,
        Checked::Valid(Mode::LineLoop | Mode::LineStrip) => Topology::LineStrip,
        Checked::Valid(Mode::Triangles) => Topology::TriangleList,
        Checked::Valid(Mode::TriangleStrip) => Topology::TriangleStrip,
        Checked::Valid(Mode::TriangleFan) => Topology::TriangleFan,
        Checked::Invalid => return Err("its mode is unknown".into()),
    };
    let indices = primitive.indices.map(|accessor| document.integers(accessor, budget)).transpose()?;
    let mut geometry = Geometry { topology, columns, indices };
    let vertices = geometry.vertex_count();
    if let Some(index) = geometry.indices.iter().flatten().find(|&&index| index as usize >= vertices) {
        return Err(format!("index {index} is past its {vertices} vertices"));
    }
    if primitive.mode == Checked::Valid(Mode::LineLoop) {
        let open = geometry.take_indices()?;
        let mut closed = room_for(open.len() + 1)?;
        closed.extend(open.iter().chain(open.first()));
        geometry.indices = Some(closed);
    }
    Ok(geometry)
}

pub(super) fn morph(
    geometry: &mut Geometry,
    document: &Document,
    primitive: &Primitive,
    weights: &[f32],
    budget: &mut Budget,
) -> Result<(), String> {
    for (target, &weight) in primitive.targets.iter().flatten().zip(weights).filter(|(_, weight)| **weight != 0.0) {
        for (name, accessor) in
            [("POSITION", target.positions), ("NORMAL", target.normals), ("TANGENT", target.tangents)]
        {
            let Some((accessor, column)) = accessor.zip(column_mut(geometry, name)) else { continue };
            let (width, offsets) = document.floats(accessor, budget)?;
            for (vertex, offset) in column.values.chunks_exact_mut(column.width).zip(offsets.chunks_exact(width)) {
                vertex.iter_mut().zip(offset).for_each(|(value, offset)| *value += weight * offset);
            }
        }
    }
    Ok(())
}

/// Moves the vertices into the world by the `joints`' matrices.
pub(super) fn skin(geometry: &mut Geometry, joints: &[DMat4]) -> Result<(), String> {
    let sets =
        (0..).map_while(|set| geometry.column(&format!("JOINTS{set}")).zip(geometry.column(&format!("WEIGHTS{set}"))));
    let sets: Vec<(&Column, &Column)> = sets.collect();
    let mut blends = room_for(geometry.vertex_count())?;
    for vertex in 0..geometry.vertex_count() {
        let (mut blend, mut total) = (DMat4::ZERO, 0.0);
        for (indices, weights) in &sets {
            let indices = &indices.values[vertex * indices.width..][..indices.width];
            let weights = &weights.values[vertex * weights.width..][..weights.width];
            for (&joint, &weight) in indices.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
                let matrix = joints.get(joint as usize).ok_or_else(|| format!("its skin has no joint {joint}"))?;
                (blend, total) = (blend + *matrix * f64::from(weight), total + f64::from(weight));
            }
        }
        blends.push(if total == 0.0 { DMat4::IDENTITY } else { blend * total.recip() }.as_mat4());
    }
    for name in ["POSITION", "NORMAL", "TANGENT"] {
        let Some(column) = column_mut(geometry, name) else { continue };
        for (value, blend) in column.values.chunks_exact_mut(column.width).zip(&blends) {
            let stored = Vec3::from_slice(value);
            let moved = match name {
                "POSITION" => (*blend * stored.extend(1.0)).truncate(),
                "NORMAL" => (normal_matrix(blend.as_dmat4()).as_mat4() * stored.extend(0.0)).truncate(),
                _ => (*blend * stored.extend(0.0)).truncate(),
            };
            moved.write_to_slice(value);
        }
    }
    Ok(())
}

fn column_mut<'a>(geometry: &'a mut Geometry, name: &str) -> Option<&'a mut Column> {
    let semantic = Semantic::parse(name);
    geometry.columns.iter_mut().find(|column| column.semantic == semantic && column.width >= 3)
}
