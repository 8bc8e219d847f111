//! A tile's samples while a worker owns them.
//!
//! A plane holds one word for each pixel, in *blocks* of 4x4 pixels that each consist of four 2x2 quads. So a block,
//! a quad or any vector's worth of pixels is contiguous.

use weft3d_simd::{BATCH, I32, Mask, Row, Simd, Vector};

use crate::TargetFormats;
use crate::limits::MAX_TARGETS;
use crate::screen::{PIXEL, TILE};

pub const TILE_PIXELS: usize = (TILE * TILE) as usize;
/// Pixels in a block.
pub const BLOCK: usize = 16;
/// The column of each lane within its block.
pub const LANE_X: [i32; BLOCK] = [0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3];
/// The row of each lane within its block.
pub const LANE_Y: [i32; BLOCK] = [0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3];

/// For each column of blocks or each row, the position of each lane along that axis, in subpixels.
#[repr(align(64))]
pub struct Positions(pub [[f32; BLOCK]; TILE as usize / 4]);

pub static COLUMNS: Positions = Positions::new(LANE_X);
pub static ROWS: Positions = Positions::new(LANE_Y);

impl Positions {
    const fn new(lanes: [i32; BLOCK]) -> Self {
        let (mut table, mut index) = ([[0.0; BLOCK]; TILE as usize / 4], 0);
        while index < table.len() * BLOCK {
            table[index / BLOCK][index % BLOCK] = ((4 * (index / BLOCK) as i32 + lanes[index % BLOCK]) * PIXEL) as f32;
            index += 1;
        }
        Self(table)
    }
}

/// Where a pixel of the tile is in a plane.
#[inline(always)]
pub const fn offset(x: usize, y: usize) -> usize {
    (y & !3) * TILE as usize + (x & !3) * 4 + (y & 2) * 4 + (x & 2) * 2 + (y & 1) * 2 + (x & 1)
}

#[derive(Clone, Debug)]
#[repr(C)]
pub struct Plane {
    pub rows: [Row; TILE_PIXELS / BATCH],
    /// Keeps the same pixel of neighbouring planes out of the same cache set.
    _stagger: Row,
}

impl Plane {
    pub const ZERO: Self = Self { rows: [Row::ZERO; TILE_PIXELS / BATCH], _stagger: Row::ZERO };

    #[inline(always)]
    pub fn words(&self) -> &[u32; TILE_PIXELS] {
        bytemuck::must_cast_ref(&self.rows)
    }

    #[inline(always)]
    pub fn words_mut(&mut self) -> &mut [u32; TILE_PIXELS] {
        bytemuck::must_cast_mut(&mut self.rows)
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, s: S, offset: usize) -> I32<S> {
        s.load_i32(&self.words()[offset & (TILE_PIXELS - S::LANES)..])
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, offset: usize, value: I32<S>) {
        value.store(&mut self.words_mut()[offset & (TILE_PIXELS - S::LANES)..]);
    }

    /// Overwrites the `chosen` lanes.
    #[inline(always)]
    pub fn merge<S: Simd>(&mut self, offset: usize, chosen: Mask<S>, value: I32<S>) {
        self.set(offset, chosen.merge(value, self.get(value.simd(), offset)));
    }
}

/// Which planes belong to which target. Each sample of a target has one plane for each word of a texel; the depth
/// target has one for depth, as an integer that sorts like it, and one for stencil if its format has that.
#[derive(Clone, Copy, Debug)]
pub struct PlaneLayout {
    pub colors: [usize; MAX_TARGETS],
    /// The depth target's planes come last. There is always one, so that kernels need not ask.
    pub depth: usize,
    pub depth_words: usize,
    pub count: usize,
}

impl PlaneLayout {
    pub fn new(formats: TargetFormats) -> Self {
        let (samples, mut depth) = (formats.samples as usize, 0);
        let colors = formats.colors.map(|format| {
            let first = depth;
            depth += format.map_or(0, |format| samples * format.words());
            first
        });
        let depth_words = formats.depth.map_or(0, |format| 1 + usize::from(format.has_stencil()));
        Self { colors, depth, depth_words, count: depth + (samples * depth_words).max(1) }
    }
}
