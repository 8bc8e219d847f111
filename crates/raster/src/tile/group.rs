//! Sixteen lanes of a batch, and the pixels that they stand for.

use weft3d_simd::{I32, Mask, Portable, Simd, Vector};

use super::blocks::corner;
use super::planes::{BLOCK, LANE_X, LANE_Y, Plane, TILE_PIXELS, offset};
use crate::screen::{TILE, TILE_BITS};

// A lane's *place* is one word: its column and row in the tile, then these fields.
/// The sample that is being shaded, if the shader runs for each.
pub const SAMPLE_SHIFT: u32 = 12;
/// The samples that are still to be written.
pub const PASSED_SHIFT: u32 = 16;
/// The samples that the primitive covers.
pub const COVERED_SHIFT: u32 = 24;
pub const PASSED_BITS: i32 = 0xff << PASSED_SHIFT;

/// Where a group's pixels are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Placement {
    #[default]
    Block,
    Quads,
    /// Only for opaque draws, which never read the tile.
    Pixels,
}

/// Which of a group's lanes are sure to have the same primitive. The number is how many in a row do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sharing {
    #[default]
    All = 16,
    Quad = 4,
    None = 1,
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Group {
    /// Places among the tile's primitives; valid in idle lanes too.
    pub primitives: [u32; BLOCK],
    pub places: [u32; BLOCK],
    /// Where in a plane the block is, or each quad.
    pub offsets: [u16; 4],
    /// The lanes that have a sample to write.
    pub live: u32,
    pub placement: Placement,
    pub sharing: Sharing,
}

#[inline(always)]
pub fn pixel_of(place: u32) -> [usize; 2] {
    [(place % TILE as u32) as usize, ((place >> TILE_BITS) % TILE as u32) as usize]
}

#[inline(always)]
pub fn offset_of(place: u32) -> usize {
    const OFFSETS: [[u16; 2]; TILE as usize] = {
        let (mut offsets, mut index) = ([[0; 2]; TILE as usize], 0);
        while index < offsets.len() {
            offsets[index] = [offset(index, 0) as u16, offset(0, index) as u16];
            index += 1;
        }
        offsets
    };
    let [x, y] = pixel_of(place);
    usize::from(OFFSETS[x][0] + OFFSETS[y][1])
}

/// The places of the vector at `lane` of a block.
#[inline(always)]
pub fn places<S: Simd>(s: S, block: usize, lane: usize, passed: I32<S>, covered: I32<S>) -> I32<S> {
    let pixel = corner(block);
    let within = s.load_i32(&LANE_X[lane..]) | s.load_i32(&LANE_Y[lane..]) << TILE_BITS;
    (within + (pixel[0] + pixel[1] * TILE)) | passed << PASSED_SHIFT | covered << COVERED_SHIFT
}

impl Group {
    #[inline(always)]
    pub fn places<S: Simd>(&self, s: S, lane: usize) -> I32<S> {
        s.load_i32(&self.places[lane & (BLOCK - S::LANES)..])
    }

    /// The lanes of a vector that are to write `sample`.
    #[inline(always)]
    pub fn writes<S: Simd>(&self, s: S, lane: usize, sample: usize) -> Mask<S> {
        (self.places(s, lane) & (1 << (PASSED_SHIFT as usize + sample))).gt(s.i32(0))
    }

    #[inline(always)]
    pub fn block(&self) -> usize {
        self.offsets[0].into()
    }

    #[inline(always)]
    fn quad(&self, lane: usize) -> usize {
        usize::from(self.offsets[lane / 4 % 4]) / 4 % (TILE_PIXELS / 4)
    }

    /// The plane's words for the vector at `lane`.
    #[inline(always)]
    pub fn load<S: Simd>(&self, s: S, lane: usize, plane: &Plane) -> I32<S> {
        debug_assert_ne!(self.placement, Placement::Pixels);
        if self.placement == Placement::Block {
            return plane.get(s, self.block() + lane);
        }
        let quads = plane.words().as_chunks::<4>().0;
        s.load_quads(
            #[inline(always)]
            |quad| quads[self.quad(lane + 4 * quad)],
        )
    }

    /// Writes the lanes of the vector at `lane` that are to write `sample`, but for the `kept_bits` of each word.
    #[inline(always)]
    pub fn write<S: Simd>(
        &self,
        s: S,
        lane: usize,
        sample: usize,
        mut words: I32<S>,
        kept_bits: u32,
        plane: &mut Plane,
    ) {
        if kept_bits != 0 {
            words ^= (words ^ self.load(s, lane, plane)) & s.u32(kept_bits);
        }
        self.store(lane, self.writes(s, lane, sample), words, plane);
    }

    /// Writes the `chosen` lanes of the vector at `lane`. Two of its quads may be the same one of the plane.
    #[inline(always)]
    pub fn store<S: Simd>(&self, lane: usize, chosen: Mask<S>, words: I32<S>, plane: &mut Plane) {
        match self.placement {
            Placement::Block => plane.merge(self.block() + lane, chosen, words),
            Placement::Quads => {
                let (words, chosen): ([u32; 16], [u32; 16]) = (words.to_array(), chosen.to_i32().to_array());
                for first in (0..S::LANES).step_by(4) {
                    let at = 4 * self.quad(lane + first);
                    let (old, new) = (plane.get(Portable, at), Portable.load_i32(&words[first..]));
                    plane.set(at, old ^ ((old ^ new) & Portable.load_i32(&chosen[first..])));
                }
            }
            Placement::Pixels => {
                let (words, mut pending): ([u32; 16], _) = (words.to_array(), chosen.to_bits());
                while pending != 0 {
                    let index = pending.trailing_zeros() as usize % BLOCK;
                    pending &= pending - 1;
                    plane.words_mut()[offset_of(self.places[(lane + index) % BLOCK]) % TILE_PIXELS] = words[index];
                }
            }
        }
    }
}
