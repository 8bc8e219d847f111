//! Copies between planes and a surface that all workers share.

use std::sync::{Mutex, PoisonError};

use weft3d_simd::{BATCH, Level, Simd, Vector, dispatch, prefetch, prefetch_at, prefetch_for_later};

use super::planes::{Plane, TILE_PIXELS, offset};
use crate::Surface;
use crate::screen::{Bounds, TILE};

/// Enough that workers seldom want the same one, and few enough to live on the stack.
const STRIPES: usize = 32;
/// A tile's rows are too short and too far apart for the CPU to see them coming.
const PREFETCHED_ROWS: usize = 8;

/// A surface, cut into stripes of whole *bands*: the rows of one slice that one row of tiles has.
pub struct Stripes<'a> {
    stripes: [Mutex<&'a mut [u8]>; STRIPES],
    /// Where the surface starts, for hints to the cache alone.
    address: usize,
    pitches: Pitches,
    bands_per_stripe: usize,
    texel_bytes: usize,
    level: Level,
}

#[derive(Clone, Copy)]
struct Pitches {
    row: usize,
    slice: usize,
    bands_per_slice: usize,
}

impl Pitches {
    /// Bands count through all slices.
    fn start(self, band: usize) -> usize {
        band / self.bands_per_slice * self.slice + band % self.bands_per_slice * TILE as usize * self.row
    }
}

/// The rows that a tile will be stored to. Asked for a few at a time while the tile is shaded, they are in the cache
/// by then, and nothing has waited for them.
#[derive(Debug, Default)]
pub struct Destination {
    next: usize,
    pitch: usize,
    row_bytes: usize,
    rows: usize,
}

impl Destination {
    /// Asks for as many pixels as a batch has.
    #[inline(always)]
    pub fn prefetch_more(&mut self) {
        for _ in 0..self.rows.min(BATCH / TILE as usize) {
            for line in 0..self.row_bytes.div_ceil(64) {
                prefetch_for_later(self.next + 64 * line);
            }
            (self.next, self.rows) = (self.next + self.pitch, self.rows - 1);
        }
    }
}

impl<'a> Stripes<'a> {
    /// The surface has been checked to hold so many rows and slices.
    pub fn new(surface: Surface<'a>, texel_bytes: usize, height: usize, slices: usize, level: Level) -> Self {
        let pitches = Pitches {
            row: surface.row_pitch,
            slice: surface.slice_pitch,
            bands_per_slice: height.div_ceil(TILE as usize),
        };
        let address = surface.bytes.as_ptr().addr();
        let bands = pitches.bands_per_slice * slices;
        let (bands_per_stripe, mut rest) = (bands.div_ceil(STRIPES), surface.bytes);
        let stripes = std::array::from_fn(|index| {
            let (first, next) = (index * bands_per_stripe, (index + 1) * bands_per_stripe);
            let length = if next < bands { pitches.start(next) - pitches.start(first) } else { rest.len() };
            Mutex::new(rest.split_off_mut(..length).unwrap_or_default())
        });
        Self { stripes, address, pitches, bands_per_stripe, texel_bytes, level }
    }

    /// Fills one plane for each word of a texel, from `pixels` of one slice.
    pub fn load(&self, slice: usize, pixels: Bounds, planes: &mut [Plane]) {
        self.copy::<false>(slice, pixels, planes);
    }

    pub fn store(&self, slice: usize, pixels: Bounds, planes: &mut [Plane]) {
        self.copy::<true>(slice, pixels, planes);
    }

    pub fn destination(&self, slice: usize, pixels: Bounds) -> Destination {
        let ([left, top], [width, rows]) = (pixels.min.map(|at| at as usize), pixels.size());
        let start = slice * self.pitches.slice + top * self.pitches.row + left * self.texel_bytes;
        Destination { next: self.address + start, pitch: self.pitches.row, row_bytes: width * self.texel_bytes, rows }
    }

    fn copy<const STORE: bool>(&self, slice: usize, pixels: Bounds, planes: &mut [Plane]) {
        let band = slice * self.pitches.bands_per_slice + (pixels.min[1] / TILE) as usize;
        let index = band / self.bands_per_stripe;
        let start = self.pitches.start(band) - self.pitches.start(index * self.bands_per_stripe);
        let mut stripe = self.stripes[index].lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = &mut stripe[start + pixels.min[0] as usize * self.texel_bytes..];
        let [width, height] = pixels.size();
        if self.texel_bytes == 4 && width == TILE as usize && height % 2 == 0 && cfg!(target_endian = "little") {
            return dispatch!(self.level, s => copy_words::<_, STORE>(s, bytes, self.pitches.row, height, &mut planes[0]));
        }
        let copy_row = match self.texel_bytes {
            1 => copy_row::<STORE, 1>,
            2 => copy_row::<STORE, 2>,
            4 => copy_row::<STORE, 4>,
            8 => copy_row::<STORE, 8>,
            12 => copy_row::<STORE, 12>,
            _ => copy_row::<STORE, 16>,
        };
        let row = |y: usize| y * self.pitches.row..y * self.pitches.row + width * self.texel_bytes;
        (0..PREFETCHED_ROWS.min(height)).for_each(|y| prefetch(&bytes[row(y)]));
        for y in 0..height {
            if y + PREFETCHED_ROWS < height {
                prefetch(&bytes[row(y + PREFETCHED_ROWS)]);
            }
            copy_row(&mut bytes[row(y)], y, planes);
        }
    }
}

/// Copies four-byte texels over the whole width of a tile, two rows at a time: those that a row of quads has.
#[inline(always)]
fn copy_words<S: Simd, const STORE: bool>(s: S, bytes: &mut [u8], pitch: usize, height: usize, plane: &mut Plane) {
    const ROW: usize = 4 * TILE as usize;
    let ask = |bytes: &[u8], y: usize| (0..ROW / 64).for_each(|line| prefetch_at(bytes, y * pitch + 64 * line));
    (0..PREFETCHED_ROWS.min(height)).for_each(|y| ask(bytes, y));
    for y in (0..height).step_by(2) {
        if y + PREFETCHED_ROWS < height {
            ask(bytes, y + PREFETCHED_ROWS);
            ask(bytes, y + PREFETCHED_ROWS + 1);
        }
        let (top, bottom) = bytes[y * pitch..].split_at_mut(pitch);
        let (top, bottom) = (&mut top[..ROW], &mut bottom[..ROW]);
        // Of each four, the first two are a block's left and right quad on these rows.
        let quads = &mut plane.words_mut()[offset(0, y)..].as_chunks_mut::<4>().0[..TILE as usize - 2];
        for x in (0..TILE as usize / S::LANES).map(|vector| vector * S::LANES) {
            if STORE {
                let (left, right) =
                    (s.load_quads(|block| quads[x + 4 * block]), s.load_quads(|block| quads[x + 4 * block + 1]));
                left.low_pairs(right).store_bytes(&mut top[4 * x..]);
                left.high_pairs(right).store_bytes(&mut bottom[4 * x..]);
            } else {
                let (top, bottom) = (s.load_bytes(&top[4 * x..]), s.load_bytes(&bottom[4 * x..]));
                for (side, words) in [top.low_pairs(bottom), top.high_pairs(bottom)].into_iter().enumerate() {
                    let words: [[u32; 4]; 4] = bytemuck::cast(words.to_array::<u32>());
                    (0..S::LANES / 4).for_each(|block| quads[x + 4 * block + side] = words[block]);
                }
            }
        }
    }
}

fn copy_row<const STORE: bool, const BYTES: usize>(row: &mut [u8], y: usize, planes: &mut [Plane]) {
    let planes = &mut planes[..BYTES.div_ceil(4)];
    let (blocks, rest) = row.as_chunks_mut::<BYTES>().0.as_chunks_mut::<4>();
    let start = offset(0, y);
    for (index, texels) in blocks.iter_mut().enumerate() {
        // Masked as a whole, so that neighbouring words stay provably neighbours.
        let first = (start + offset(4 * index, 0)) & (TILE_PIXELS - 1) & !5;
        for (texel, within) in texels.iter_mut().zip([0, 1, 4, 5]) {
            copy_texel::<STORE, BYTES>(texel, first + within, planes);
        }
    }
    for (x, texel) in (4 * blocks.len()..).zip(rest) {
        copy_texel::<STORE, BYTES>(texel, offset(x, y), planes);
    }
}

#[inline(always)]
fn copy_texel<const STORE: bool, const BYTES: usize>(texel: &mut [u8; BYTES], offset: usize, planes: &mut [Plane]) {
    for (bytes, plane) in texel.chunks_exact_mut(BYTES.min(4)).zip(planes) {
        let word = &mut plane.words_mut()[offset];
        if STORE {
            bytes.copy_from_slice(&word.to_le_bytes()[..BYTES.min(4)]);
        } else {
            let mut wide = [0; 4];
            wide[..BYTES.min(4)].copy_from_slice(bytes);
            *word = u32::from_le_bytes(wide);
        }
    }
}
