//! Screen coordinates.
//!
//! Vertices are snapped to 8 subpixel bits (D3D11.3 §3.4.1) and shifted so that, under both rule sets, the centre of
//! pixel `i` is at `256 * i`.

use crate::Rect;

pub const SUBPIXEL_BITS: u32 = 8;
pub const PIXEL: i32 = 1 << SUBPIXEL_BITS;

/// Triangles are clipped to this range of pixels, which spans less than 2^15. So an edge's coefficients fit 24 bits,
/// and its change across a tile fits 31.
pub const GUARD_BAND: [f32; 2] = [-8000.0, 24_384.0];

/// The edge functions and the area of a triangle that spans fewer subpixels than this fit 32 bits.
pub const SMALL_EXTENT: i32 = 120 * PIXEL;

pub const TILE_BITS: u32 = 6;
/// The width and height of a tile.
pub const TILE: i32 = 1 << TILE_BITS;

/// In subpixels.
pub type Point = [i32; 2];

/// How far from a pixel's centre its samples reach, in subpixels.
pub fn sample_reach(samples: u32) -> i32 {
    if samples > 1 { 7 * PIXEL / 16 } else { 0 }
}

/// A rectangle of pixels or tiles that includes both of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub min: [i32; 2],
    pub max: [i32; 2],
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Bounds {
    pub const EMPTY: Self = Self { min: [i32::MAX; 2], max: [i32::MIN; 2] };

    /// The pixels that have a sample within the bounding box of `points`, by the top-left rule.
    pub fn around(points: &[Point], reach: i32) -> Self {
        let extent = points.iter().fold(Self::EMPTY, |all, &point| all.union(Self { min: point, max: point }));
        Self {
            min: extent.min.map(|low| (low - reach + PIXEL - 1) >> SUBPIXEL_BITS),
            max: extent.max.map(|high| (high + reach - 1) >> SUBPIXEL_BITS),
        }
    }

    pub fn of_tile(tile: [i32; 2]) -> Self {
        Self { min: tile.map(|index| index * TILE), max: tile.map(|index| index * TILE + TILE - 1) }
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.min[0] > self.max[0] || self.min[1] > self.max[1]
    }

    #[inline(always)]
    pub fn contains(self, [x, y]: [i32; 2]) -> bool {
        (self.min[0] <= x) & (x <= self.max[0]) & (self.min[1] <= y) & (y <= self.max[1])
    }

    #[inline(always)]
    pub fn intersection(self, other: Self) -> Self {
        Self {
            min: [self.min[0].max(other.min[0]), self.min[1].max(other.min[1])],
            max: [self.max[0].min(other.max[0]), self.max[1].min(other.max[1])],
        }
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: [self.min[0].min(other.min[0]), self.min[1].min(other.min[1])],
            max: [self.max[0].max(other.max[0]), self.max[1].max(other.max[1])],
        }
    }

    /// The tiles that these pixels touch.
    pub fn tiles(self) -> Self {
        Self { min: self.min.map(|low| low >> TILE_BITS), max: self.max.map(|high| high >> TILE_BITS) }
    }

    /// Columns and rows; the bounds must not be empty.
    #[inline(always)]
    pub fn size(self) -> [usize; 2] {
        [(self.max[0] - self.min[0] + 1) as usize, (self.max[1] - self.min[1] + 1) as usize]
    }
}

impl From<Rect> for Bounds {
    fn from(rect: Rect) -> Self {
        if rect.width == 0 || rect.height == 0 {
            return Self::EMPTY;
        }
        let last = |first: i32, count: u32| first.saturating_add_unsigned(count - 1);
        Self { min: [rect.x, rect.y], max: [last(rect.x, rect.width), last(rect.y, rect.height)] }
    }
}
