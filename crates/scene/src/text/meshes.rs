//! `meshes`, and the meshes that a draw names without defining them.

use std::collections::BTreeMap;
use std::path::Path;

use weft3d::{Format, Topology};

use super::grammar::Names;
use super::names::{INDEX_FORMATS, TOPOLOGIES};
use super::node::Node;
use super::{Reader, format};
use crate::error::Result;
use crate::mesh::{Attribute, Column, Data, Geometry, Indices, Mesh, Packed, SHAPES, Semantic, Shape, Stream};
use crate::model::{self, Selection};
use crate::plan::{Resource, add};
use crate::suggest::unknown;
use crate::{limits, texels};

impl<'a> Reader<'a> {
    pub(super) fn read_meshes(&mut self) -> Result<()> {
        for node in self.root.entries_of("meshes") {
            let mesh = self.mesh(node.key, node)?;
            self.meshes.insert(node.key, add(&mut self.plan.meshes, mesh));
        }
        Ok(())
    }

    /// One of the scene's meshes, a built-in shape, or a model file. `node` is where `name` is asked for.
    pub(super) fn find_mesh(&mut self, name: &'a str, node: Node) -> Result<usize> {
        if let Some(&known) = self.meshes.get(name) {
            return Ok(known);
        }
        let mesh = match SHAPES.find("shape", name) {
            Ok(shape) => node.blame(Mesh::of_shape(name, shape, self.budget))?,
            Err(_) if model::is_model(Path::new(name)) => self.mesh(name, node)?,
            Err(_) => {
                return Err(node.error(unknown(
                    "mesh",
                    name,
                    self.plan.meshes.iter().map(|mesh| &*mesh.name).chain(SHAPES.names()),
                )));
            }
        };
        Ok(*self.meshes.entry(name).or_insert(add(&mut self.plan.meshes, mesh)))
    }

    fn mesh(&mut self, name: &str, node: Node) -> Result<Mesh> {
        let mut mesh = Mesh {
            name: name.to_owned(),
            topology: Topology::TriangleList,
            streams: vec![],
            indices: None,
            count: 0,
            in_clip_space: false,
        };
        let mut vertices = None;
        if let Some(mut geometry) = self.geometry(node)? {
            vertices = Some(geometry.vertex_count());
            let replaced: Vec<Semantic> =
                node.entries_of("attributes").iter().map(|entry| Semantic::parse(entry.key)).collect();
            geometry.columns.retain(|column| !replaced.contains(&column.semantic));
            mesh = node.blame(Mesh::new(name, &geometry, self.budget))?;
        }
        mesh.in_clip_space = node.read("shape", |shape| shape.choice(&SHAPES))? == Some(Shape::Fullscreen);
        self.add_attributes(node, &mut mesh, &mut vertices)?;
        node.set("topology", &mut mesh.topology, |topology| topology.choice(&TOPOLOGIES))?;
        if let Some(indices) = node.get("indices") {
            let format = node.read("index_format", |format| format.choice(&INDEX_FORMATS))?;
            let (indices, count) = self.indices(indices, format)?;
            (mesh.indices, mesh.count) = (Some(indices), count);
        } else if mesh.indices.is_none() {
            let stated = node.read("vertices", Node::integer)?.or(vertices.map(|count| count as u32));
            mesh.count = stated.ok_or_else(|| {
                node.error(format!("the mesh `{name}` needs `file`, `shape`, `attributes` or `vertices`"))
            })?;
        }
        Ok(mesh)
    }

    fn geometry(&mut self, node: Node) -> Result<Option<Geometry>> {
        node.exclude("file", &["shape"])?;
        node.needs_beside("file", &["part", "primitive"])?;
        node.needs_beside("shape", &["segments"])?;
        node.needs_beside("indices", &["index_format"])?;
        if let Some(shape) = node.get("shape") {
            let segments = node.read("segments", |segments| {
                segments.array(|count| {
                    let fitting = Some(count.integer()?).filter(|count| (1..=limits::SHAPE_SEGMENTS).contains(count));
                    fitting.ok_or_else(|| count.expected(format!("1 to the limit of {}", limits::SHAPE_SEGMENTS)))
                })
            })?;
            return shape.blame(shape.choice(&SHAPES)?.build(segments, self.budget)).map(Some);
        }
        let Some(file) = (if node.value.is_table() { node.get("file") } else { Some(node) }) else { return Ok(None) };
        let pick =
            Selection { part: node.read("part", Node::text)?, primitive: node.read("primitive", Node::integer)? };
        file.blame(model::load_geometry(&self.path(file)?, pick, self.files, self.budget)).map(Some)
    }

    /// `vertices` is how many values each attribute without a step has, once that is known.
    fn add_attributes(&mut self, node: Node, mesh: &mut Mesh, vertices: &mut Option<usize>) -> Result<()> {
        let mut inline: BTreeMap<(Option<u32>, usize), Vec<Packed>> = BTreeMap::new();
        let mut seen = Vec::new();
        let mut in_buffers = None;
        for entry in node.entries_of("attributes") {
            let semantic = Semantic::parse(entry.key);
            if seen.contains(&semantic) || seen.len() == limits::ATTRIBUTES {
                return Err(entry.error(format!(
                    "{semantic} is given twice, or is past the limit of {} attributes",
                    limits::ATTRIBUTES
                )));
            }
            seen.push(semantic.clone());
            entry.exclude("values", &["buffer", "offset", "stride"])?;
            let (stated, step) = (entry.read("format", format)?, entry.read("step", Node::integer)?);
            if let Some(name) = entry.get("buffer") {
                let buffer = self.buffer_named(name)?;
                let format = stated.unwrap_or(self.plan.buffers[buffer].format);
                let offset: u32 = entry.read("offset", Node::integer)?.unwrap_or(0);
                let stride = entry.read("stride", Node::integer)?.unwrap_or(format.bytes() as u32);
                if step.is_none() && stride > 0 {
                    let spare = self.plan.buffers[buffer].bytes.len().checked_sub(offset as usize + format.bytes());
                    in_buffers = in_buffers.or(Some(spare.map_or(0, |spare| spare / stride as usize + 1)));
                }
                let attributes = vec![Attribute { semantic, format, offset: 0 }];
                mesh.streams.push(Stream { data: Data::Buffer(buffer), offset, stride, step, attributes });
                continue;
            }
            let (format, bytes) = pack(entry.get_or_self("values")?, stated)?;
            let count = bytes.len() / format.bytes();
            if let Some(others) =
                step.is_none().then(|| *vertices.get_or_insert(count)).filter(|&others| others != count)
            {
                return Err(
                    entry.error(format!("{} has {count} values, and the mesh has {others} vertices", entry.key))
                );
            }
            inline.entry((step, count)).or_default().push(Packed { semantic, format, bytes: bytes.into() });
        }
        for ((step, _), columns) in &inline {
            mesh.streams.push(node.blame(Stream::interleave(columns, *step, self.budget))?);
        }
        *vertices = vertices.or(in_buffers);
        Ok(())
    }

    fn indices(&self, node: Node, stated: Option<Format>) -> Result<(Indices, u32)> {
        let buffer = node.value.is_str().then(|| self.buffer_named(node)).transpose()?;
        let sixteen_bit = stated.or(buffer.map(|buffer| self.plan.buffers[buffer].format)) == Some(Format::R16Uint);
        let width = if sixteen_bit { 2 } else { 4 };
        if let Some(buffer) = buffer {
            let count = self.plan.buffers[buffer].bytes.len() / width;
            return Ok((Indices { data: Data::Buffer(buffer), sixteen_bit }, count as u32));
        }
        let largest = if sixteen_bit { u16::MAX.into() } else { u32::MAX };
        let (numbers, mut bytes) = (node.flat_numbers()?, Vec::new());
        for &number in &numbers {
            if number.fract() != 0.0 || !(-1.0..=f64::from(largest)).contains(&number) {
                return Err(
                    node.error(format!("{number} is no index: they run from 0 to {largest}, and -1 restarts a strip"))
                );
            }
            bytes.extend(&(number as i64).to_le_bytes()[..width]);
        }
        Ok((Indices { data: Data::Own(bytes), sixteen_bit }, numbers.len() as u32))
    }

    fn buffer_named(&self, node: Node) -> Result<usize> {
        match self.resources.get(node.text()?) {
            Some(&Resource::Buffer(buffer)) => Ok(buffer),
            _ => node.position_in("buffer", self.plan.buffers.iter().map(|buffer| &*buffer.name)),
        }
    }
}

/// Without a format, each row's length says how many floats there are.
fn pack(values: Node, stated: Option<Format>) -> Result<(Format, Vec<u8>)> {
    let width = values.items().next().map_or(1, |row| row.items().count());
    if let Some(odd) = values.items().find(|row| row.items().count() != width) {
        return Err(odd.expected(format!("rows of {width} like its first (a decimal comma splits a number in two)")));
    }
    let format = stated
        .or(Column::float_format(width))
        .ok_or_else(|| values.error(format!("`{}` has rows of {width}, and 1 to 4 fit", values.key)))?;
    let bytes = values.blame(texels::pack(format, &values.flat_numbers()?))?;
    if values.is_nested() && bytes.len() != values.items().count() * format.bytes() {
        return Err(values.error(format!("rows of {width} do not match the channels of {format}")));
    }
    Ok((format, bytes))
}
