//! What shading needs of the primitives that a tile's pending pixels refer to. Each is a run of records, and is known
//! by the place of its first.

use weft3d_simd::texel::Places;
use weft3d_simd::{I32, Portable, Simd, Vector};

use crate::geometry::bins::Record;
use crate::pipeline::varyings::VertexLayout;

/// The first vertex's x and y in subpixels from the tile's origin; the slopes of the second vertex's weight.
pub const ANCHOR: u8 = 0;
/// The slopes of the third vertex's weight; 1/w of the second and third.
pub const WEIGHTS: u8 = 1;
/// 1/w and depth at the first vertex; the slopes of depth.
pub const DEPTH: u8 = 2;
/// `SV_PrimitiveID`, and `SV_IsFrontFace`.
pub const IDENTITY: u8 = 3;
/// From here, three for each record of varyings: its values at the first vertex, and their changes from there to the
/// second and to the third.
pub const VARYINGS: usize = 4;

/// The first of the three records that stand for a vertex's `record`.
pub fn varyings(record: usize) -> u8 {
    (VARYINGS + 3 * (record - 1)) as u8
}

/// The records of one primitive.
pub fn stride(layout: &VertexLayout) -> usize {
    VARYINGS + 3 * layout.records.len()
}

/// With a power of two, and more than a byte's range of records to spare, lookups need no bounds checks.
const CAPACITY: usize = 1 << 15;
const SPARE: usize = 260;

pub type Records = [Record; SPARE];

#[derive(Debug)]
pub struct Primitives {
    records: Box<[Record; CAPACITY + SPARE]>,
    pub len: usize,
}

impl Default for Primitives {
    fn default() -> Self {
        Self { records: bytemuck::zeroed_box(), len: 0 }
    }
}

impl Primitives {
    pub fn has_room(&self, records: usize) -> bool {
        self.len + records <= CAPACITY
    }

    /// The records from `place` on.
    #[inline(always)]
    pub fn from(&mut self, place: usize) -> &mut [Record] {
        &mut self.records[place..]
    }

    #[inline(always)]
    pub fn set<const COUNT: usize>(&mut self, primitive: usize, record: u8, values: [Record; COUNT]) {
        self.records[primitive % CAPACITY..][usize::from(record)..][..COUNT].copy_from_slice(&values);
    }

    /// The records of one primitive, and others after them.
    #[inline(always)]
    pub fn records(&self, primitive: u32) -> &Records {
        self.records[primitive as usize % CAPACITY..].first_chunk().expect("there are spare records")
    }

    /// For loading the records of a primitive in each lane.
    #[inline(always)]
    pub fn places<S: Simd>(&self, primitives: I32<S>) -> Places<'_, S, { size_of::<Records>() }> {
        Places::with_room(bytemuck::cast_slice(&self.records[..]), primitives << size_of::<Record>().ilog2())
    }

    #[inline(always)]
    pub fn record(&self, primitive: u32, record: u8) -> Record {
        self.records[primitive as usize % CAPACITY..][usize::from(record)]
    }
}

/// The three records that stand for one record of each of a primitive's vertices. An interpolated value starts from +0
/// rather than -0, so that a change of zero leaves it as it is, whatever the weights' signs.
#[inline(always)]
pub fn changes([first, second, third]: [&Record; 3], is_constant: bool) -> [Record; 3] {
    let (start, mut records) = (Portable.load_f32(first), [*first; 3]);
    if !is_constant {
        (start + 0.0).store(&mut records[0]);
    }
    (Portable.load_f32(second) - start).store(&mut records[1]);
    (Portable.load_f32(third) - start).store(&mut records[2]);
    records
}
