//! Vertex data: columns of floats as files give them, and the streams that a draw reads.

mod geometry;
mod shapes;

use std::borrow::Cow;
use std::fmt;

pub(crate) use geometry::{Column, Geometry};
pub(crate) use shapes::{SHAPES, Shape};
use weft3d::{Format, Topology};

use crate::limits::{BOOKKEEPING, Budget};

/// A name by which an attribute meets a shader's input, such as `TEXCOORD1`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Semantic {
    /// In upper case.
    pub name: String,
    pub index: u32,
}

impl Semantic {
    /// `POSITION` is `POSITION0`, and glTF's `TEXCOORD_0` is `TEXCOORD0`.
    pub fn parse(text: &str) -> Self {
        let name = text.trim_end_matches(|c: char| c.is_ascii_digit());
        match text[name.len()..].parse() {
            Ok(index) => Self { name: name.to_ascii_uppercase(), index },
            Err(_) => Self { name: text.to_ascii_uppercase(), index: 0 },
        }
    }
}

impl fmt::Display for Semantic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, self.index)
    }
}

/// Bytes that a mesh owns, or one of the scene's buffers.
#[derive(Debug, Clone)]
pub(crate) enum Data {
    Own(Vec<u8>),
    Buffer(usize),
}

#[derive(Debug, Clone)]
pub(crate) struct Attribute {
    pub semantic: Semantic,
    pub format: Format,
    pub offset: u32,
}

#[derive(Debug, Clone)]
pub(crate) struct Stream {
    pub data: Data,
    pub offset: u32,
    pub stride: u32,
    /// How many instances share an element, if it does not advance with each vertex.
    pub step: Option<u32>,
    pub attributes: Vec<Attribute>,
}

/// The values of one attribute, already in its format.
pub(crate) struct Packed<'a> {
    pub semantic: Semantic,
    pub format: Format,
    pub bytes: Cow<'a, [u8]>,
}

impl Stream {
    /// One stream of columns of equal length, so that a vertex lies in one cache line.
    pub fn interleave(columns: &[Packed], step: Option<u32>, budget: &mut Budget) -> Result<Self, String> {
        let length = |column: &Packed| column.bytes.len() / column.format.bytes();
        let count = columns.first().map_or(0, length);
        if let Some(odd) = columns.iter().find(|column| length(column) != count) {
            return Err(format!(
                "{} has {} values, but {} has {count}",
                odd.semantic,
                length(odd),
                columns[0].semantic
            ));
        }
        let (mut attributes, mut stride) = (Vec::new(), 0);
        for column in columns {
            attributes.push(Attribute {
                semantic: column.semantic.clone(),
                format: column.format,
                offset: stride as u32,
            });
            stride += column.format.bytes().next_multiple_of(4);
        }
        let mut bytes: Vec<u8> = budget.zeros(stride as u64 * count as u64)?;
        for (column, attribute) in columns.iter().zip(&attributes) {
            for (vertex, value) in bytes.chunks_exact_mut(stride).zip(column.bytes.chunks_exact(column.format.bytes()))
            {
                vertex[attribute.offset as usize..][..value.len()].copy_from_slice(value);
            }
        }
        Ok(Self { data: Data::Own(bytes), offset: 0, stride: stride as u32, step, attributes })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Indices {
    pub data: Data,
    pub sixteen_bit: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Mesh {
    pub name: String,
    pub topology: Topology,
    pub streams: Vec<Stream>,
    pub indices: Option<Indices>,
    /// Of indices if there are any, else of vertices.
    pub count: u32,
    /// Whether a generated vertex shader leaves it where it is: true of `fullscreen` alone.
    pub in_clip_space: bool,
}

impl Mesh {
    pub fn new(name: &str, geometry: &Geometry, budget: &mut Budget) -> Result<Self, String> {
        let columns: Vec<Packed> = geometry.columns.iter().map(Column::packed).collect();
        budget.spend(BOOKKEEPING + name.len() as u64)?;
        let indices =
            geometry.indices.as_ref().map(|indices| budget.copy(bytemuck::cast_slice(indices))).transpose()?;
        Ok(Self {
            name: name.to_owned(),
            topology: geometry.topology,
            streams: vec![Stream::interleave(&columns, None, budget)?],
            indices: indices.map(|bytes| Indices { data: Data::Own(bytes), sixteen_bit: false }),
            count: geometry.indices.as_ref().map_or(geometry.vertex_count(), Vec::len) as u32,
            in_clip_space: false,
        })
    }

    pub fn of_shape(name: &str, shape: Shape, budget: &mut Budget) -> Result<Self, String> {
        Ok(Self { in_clip_space: shape == Shape::Fullscreen, ..Self::new(name, &shape.build(None, budget)?, budget)? })
    }

    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.streams.iter().flat_map(|stream| &stream.attributes)
    }

    pub fn has(&self, semantic: &Semantic) -> bool {
        self.attributes().any(|attribute| attribute.semantic == *semantic)
    }
}
