//! The input assembler: from a range of a draw's elements to the vertex numbers of whole primitives.

use std::ops::Range;

use crate::pipeline::PrimitiveKind;
use crate::{Draw, IndexFormat, Topology};

impl Topology {
    pub(crate) fn kind(self) -> PrimitiveKind {
        match self {
            Self::PointList => PrimitiveKind::Point,
            Self::LineList | Self::LineStrip | Self::LineListAdjacency | Self::LineStripAdjacency => {
                PrimitiveKind::Line
            }
            _ => PrimitiveKind::Triangle,
        }
    }

    /// The vertices of one primitive, adjacent ones included.
    pub(crate) fn corners(self) -> usize {
        match self {
            Self::LineListAdjacency | Self::LineStripAdjacency => 4,
            Self::TriangleListAdjacency | Self::TriangleStripAdjacency => 6,
            _ => self.kind().corners(),
        }
    }

    /// The elements from one primitive to the next.
    pub(crate) fn advance(self) -> u32 {
        match self {
            Self::LineStrip | Self::TriangleStrip | Self::TriangleFan | Self::LineStripAdjacency => 1,
            Self::TriangleStripAdjacency => 2,
            _ => self.corners() as u32,
        }
    }

    /// The primitives that a run of `elements` without a restart completes.
    pub(crate) fn primitives(self, elements: u32) -> u32 {
        elements.checked_sub(self.corners() as u32).map_or(0, |extra| extra / self.advance() + 1)
    }

    fn is_list(self) -> bool {
        self.advance() as usize == self.corners()
    }
}

impl Draw {
    /// For the debugger, which looks at a part of a draw. For each of `ranges`, which count from the first element
    /// drawn and whose starts never fall: the number of the first primitive that it completes, and the `SV_VertexID`s
    /// of all of them, in the order of the next stage.
    pub fn assemble(&self, ranges: impl Iterator<Item = Range<u32>>) -> impl Iterator<Item = (u32, Vec<u32>)> {
        let (elements, mut cursor) = (Elements::new(self, true), Cursor::default());
        ranges.map(move |range| {
            let mut corners = Vec::new();
            elements.skip(&mut cursor, range.start);
            elements.assemble(cursor, range.end.min(elements.count), self.pipeline.geometry.is_some(), &mut corners);
            (cursor.primitives, corners)
        })
    }
}

/// A place among a draw's elements, counted from the first that it draws.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub element: u32,
    strip_start: u32,
    /// The primitives that the elements before it complete.
    pub primitives: u32,
}

/// One draw's elements. An element's value is the vertex's `SV_VertexID`.
pub struct Elements<'a> {
    topology: Topology,
    count: u32,
    indices: Option<(&'a [u8], IndexFormat)>,
    restart: Option<u32>,
    /// The index that would restart, if that was assumed not to happen.
    pub unexpected: Option<u32>,
}

impl<'a> Elements<'a> {
    /// A cut is defined for lists too (D3D11.3 §8.12), but of no use there, and looking for one cannot be shared out
    /// between threads. So without `cuts_in_lists`, plain lists are assumed to have none.
    pub fn new(draw: &'a Draw, cuts_in_lists: bool) -> Self {
        let topology = draw.pipeline.topology;
        let indices = draw.indices.as_ref().map(|stream| {
            let start =
                stream.offset.saturating_add((draw.elements.start as usize).saturating_mul(stream.format.bytes()));
            (stream.bytes.get(start..).unwrap_or_default(), stream.format)
        });
        let cut = indices.filter(|_| !draw.pipeline.direct3d9).map(|(_, format)| u32::MAX >> (32 - 8 * format.bytes()));
        let is_plain_list = topology.is_list() && topology.corners() <= 3;
        let (restart, unexpected) = if is_plain_list && !cuts_in_lists { (None, cut) } else { (cut, None) };
        Self { topology, count: draw.element_count(), indices, restart, unexpected }
    }

    #[inline(always)]
    fn get(&self, element: u32) -> u32 {
        let at = element as usize;
        match self.indices {
            None => element,
            Some((bytes, IndexFormat::Uint16)) => {
                bytes.as_chunks().0.get(at).map_or(0, |&b| u16::from_le_bytes(b).into())
            }
            Some((bytes, IndexFormat::Uint32)) => bytes.as_chunks().0.get(at).map_or(0, |&b| u32::from_le_bytes(b)),
        }
    }

    fn ends_strip(&self, element: u32) -> bool {
        element >= self.count || Some(self.get(element)) == self.restart
    }

    /// Moves `cursor` to `end`. For each strip on the way, `visit` gets its first element and the primitives of it that
    /// were passed.
    #[inline(always)]
    fn walk(&self, cursor: &mut Cursor, end: u32, mut visit: impl FnMut(u32, Range<u32>)) {
        while cursor.element < end {
            let cut = self.restart.and_then(|restart| (cursor.element..end).find(|&at| self.get(at) == restart));
            let completed = |element| self.topology.primitives(element - cursor.strip_start);
            let passed = completed(cursor.element)..completed(cut.unwrap_or(end));
            cursor.primitives += passed.end - passed.start;
            visit(cursor.strip_start, passed);
            cursor.element = cut.map_or(end, |cut| cut + 1);
            cursor.strip_start = cut.map_or(cursor.strip_start, |cut| cut + 1);
        }
    }

    pub fn skip(&self, cursor: &mut Cursor, end: u32) {
        self.walk(cursor, end, |_, _| {});
    }

    /// Lists the corners of the primitives that the elements from `cursor` to `end` complete, leading vertex first.
    #[inline(always)]
    pub fn assemble(&self, mut cursor: Cursor, end: u32, adjacency: bool, corners: &mut Vec<u32>) {
        corners.clear();
        let count = self.topology.corners();
        let wanted: &[usize] = match count {
            4 if !adjacency => &[1, 2],
            6 if !adjacency => &[0, 2, 4],
            _ => &[0, 1, 2, 3, 4, 5][..count],
        };
        self.walk(
            &mut cursor,
            end,
            #[inline(always)]
            |start, primitives| {
                if self.topology.is_list() && wanted.len() == count {
                    return self
                        .copy(start + primitives.start * count as u32..start + primitives.end * count as u32, corners);
                }
                for primitive in primitives {
                    let elements = self.primitive(start, primitive);
                    corners.extend(wanted.iter().map(|&corner| self.get(elements[corner])));
                }
            },
        );
    }

    #[inline(always)]
    fn copy(&self, elements: Range<u32>, corners: &mut Vec<u32>) {
        let start = corners.len();
        corners.resize(start + elements.len(), 0);
        let out = corners[start..].iter_mut();
        let Some((bytes, format)) = self.indices else {
            return out.zip(elements).for_each(|(corner, element)| *corner = element);
        };
        let bytes = bytes.get((elements.start as usize).saturating_mul(format.bytes())..).unwrap_or_default();
        match format {
            IndexFormat::Uint16 => out.zip(bytes.as_chunks().0).for_each(|(to, &b)| *to = u16::from_le_bytes(b).into()),
            IndexFormat::Uint32 => out.zip(bytes.as_chunks().0).for_each(|(to, &b)| *to = u32::from_le_bytes(b)),
        }
    }

    /// The elements of the strip's primitive number `index`, in the order that a geometry shader sees.
    #[inline(always)]
    fn primitive(&self, strip_start: u32, index: u32) -> [u32; 6] {
        let first = strip_start + index * self.topology.advance();
        let odd = index % 2 == 1;
        match self.topology {
            Topology::TriangleStrip if odd => [first, first + 2, first + 1, 0, 0, 0],
            Topology::TriangleFan => [first + 1, first + 2, strip_start, 0, 0, 0],
            Topology::TriangleStripAdjacency => {
                let last = self.ends_strip(first + 6) || self.ends_strip(first + 7);
                let behind = if index == 0 { first + 1 } else { first - 2 };
                let ahead = if last { first + 5 } else { first + 6 };
                match odd {
                    false => [first, behind, first + 2, ahead, first + 4, first + 3],
                    true => [first, first + 3, first + 4, ahead, first + 2, behind],
                }
            }
            _ => [0, 1, 2, 3, 4, 5].map(|corner| first.wrapping_add(corner)),
        }
    }
}
