//! How buffers become vertices and primitives.

use weft3d_texture::Format;

/// How a sequence of vertices forms primitives.
///
/// Under Direct3D 11 rules, an index with all bits set restarts the topology, dropping an unfinished primitive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// One point for each vertex.
    PointList,
    /// One line for each two vertices.
    LineList,
    /// Each vertex continues the line.
    LineStrip,
    /// One triangle for each three vertices.
    #[default]
    TriangleList,
    /// Each vertex forms a triangle with the two before it.
    TriangleStrip,
    /// Each vertex forms a triangle with the one before it and the first.
    TriangleFan,
    /// One line for each four vertices; a geometry shader also sees the outer two.
    LineListAdjacency,
    /// A line strip whose first and last vertex only a geometry shader sees.
    LineStripAdjacency,
    /// One triangle for each six vertices; a geometry shader also sees the odd ones.
    TriangleListAdjacency,
    /// A triangle strip of the even vertices; a geometry shader also sees the odd ones.
    TriangleStripAdjacency,
}

/// The width of the entries of an index buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IndexFormat {
    /// 16 bits.
    Uint16,
    /// 32 bits.
    Uint32,
}

impl IndexFormat {
    /// The size of one index.
    pub fn bytes(self) -> usize {
        match self {
            Self::Uint16 => 2,
            Self::Uint32 => 4,
        }
    }
}

/// What moves an attribute on to its next element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VertexStep {
    /// Each vertex.
    #[default]
    Vertex,
    /// Each so many instances. With 0, every instance reads the first element.
    Instance(u32),
}

/// Where one input of a vertex shader comes from.
///
/// Components that the format lacks come from (0, 0, 0, 1). An element past the end of its buffer reads as zeros.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct VertexAttribute {
    /// The semantic without its index, in any letter case.
    pub semantic: String,
    /// The semantic's index.
    pub semantic_index: u32,
    /// How an element is stored.
    pub format: Format,
    /// The vertex-buffer slot; 0 by default.
    pub slot: u32,
    /// Bytes from the start of a vertex to the element.
    pub offset: u32,
    /// Whether there is an element for each vertex (the default) or for instances.
    pub step: VertexStep,
}

impl VertexAttribute {
    /// An attribute of slot 0. Digits at the end of `semantic` are its index: `TEXCOORD1`.
    pub fn new(semantic: &str, format: Format, offset: u32) -> Self {
        let name = semantic.trim_end_matches(|c: char| c.is_ascii_digit());
        let (name, semantic_index) = semantic[name.len()..].parse().map_or((semantic, 0), |index| (name, index));
        Self { semantic: name.to_owned(), semantic_index, format, slot: 0, offset, step: VertexStep::Vertex }
    }
}

setters!(VertexAttribute {
    with_slot(slot: u32);
    with_step(step: VertexStep);
});
