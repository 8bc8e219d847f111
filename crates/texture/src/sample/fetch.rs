//! Loading the words of texels from their byte offsets.

use weft3d_simd::texel::Places;
use weft3d_simd::{I32, Simd, Vector, outline};

use super::address::{ABSENT, BORDER, Inside};
use super::lanes::{Lanes, Stage, Staged};
use super::sheet::Sheet;
use crate::{Address, Dimension, Format, Sampler, encode_texel};

/// `TAPS` texels for each lane of some vectors, in any order of vectors.
pub(super) struct Texels<S: Staged, const TAPS: usize> {
    /// The first lane of each vector.
    pub lanes: S::Stage<usize>,
    /// For each word that the format has.
    pub words: [S::Stage<[I32<S>; TAPS]>; 4],
    /// For four taps: as in [`Inside`].
    pub weights: S::Stage<[I32<S>; 2]>,
    /// The vectors that reach past the corner of a cube: their first lane, and the lanes that lack each tap.
    pub corners: S::Stage<(usize, [u32; 4])>,
}

impl<S: Staged, const TAPS: usize> Default for Texels<S, TAPS> {
    #[inline(always)]
    fn default() -> Self {
        let words = [Default::default(), Default::default(), Default::default(), Default::default()];
        Self { lanes: Default::default(), words, weights: Default::default(), corners: Default::default() }
    }
}

impl<S: Staged, const TAPS: usize> Texels<S, TAPS> {
    /// Adds a vector's texels of this many bytes.
    #[inline(always)]
    pub fn push(&mut self, lane: usize, bytes: usize, taps: [[I32<S>; 4]; TAPS]) {
        self.lanes.push(lane);
        for (word, stage) in self.words.iter_mut().enumerate() {
            if 4 * word < bytes {
                let mut words = [taps[0][0]; TAPS];
                for (out, tap) in words.iter_mut().zip(&taps) {
                    *out = tap[word];
                }
                stage.push(words);
            }
        }
    }
}

/// The words of a texel of this many bytes at each place. Those past its size hold anything.
#[inline(always)]
pub(crate) fn texel<S: Simd>(places: &Places<'_, S>, bytes: usize) -> [I32<S>; 4] {
    if bytes <= 4 { [places.words(); 4] } else { places.records(0) }
}

impl Sheet<'_> {
    #[inline(always)]
    pub fn fetch_nearest<S: Staged>(&self, s: S, lanes: Lanes<'_>, out: &mut Texels<S, 1>) {
        let (memory, bytes, border) = (self.source.memory, self.source.texel_bytes, self.border());
        let mut found = S::Stage::default();
        for (lane, _) in lanes.vectors(s) {
            let offsets = self.address_nearest(s, lane);
            found.push((lane, offsets, Places::new(memory, offsets)));
        }
        for (lane, offsets, places) in found.iter() {
            out.push(*lane, bytes, [with_border(texel(places, bytes), *offsets, border)]);
        }
    }

    #[inline(always)]
    pub fn fetch_footprints<S: Staged>(&self, s: S, lanes: Lanes<'_>, out: &mut Texels<S, 4>) {
        outline!(s => {
            let bytes = self.source.texel_bytes;
            let mut inside = S::Stage::default();
            let rest = self.address_inside(s, lanes, &mut inside);
            for vector in inside.iter() {
                vector.prefetch(self.source.memory);
                fetch_pairs(vector, self.source.memory, bytes, out);
            }
            if !rest.is_empty() {
                outline!(s => self.fetch_taps(s, rest, out));
            }
        });
    }

    #[inline(always)]
    fn fetch_taps<S: Staged>(&self, s: S, lanes: Lanes<'_>, out: &mut Texels<S, 4>) {
        let (memory, bytes, border) = (self.source.memory, self.source.texel_bytes, self.border());
        for (lane, _) in lanes.vectors(s) {
            let (offsets, weights) = self.address_taps(s, lane);
            let (mut taps, mut absent) = ([[offsets[0]; 4]; 4], [0; 4]);
            for ((tap, offsets), absent) in taps.iter_mut().zip(offsets).zip(&mut absent) {
                let places = Places::new(memory, offsets);
                let words =
                    if bytes <= 4 { [outline!(s => places.words()); 4] } else { outline!(s => places.records(0)) };
                *tap = with_border(words, offsets, border);
                *absent = offsets.eq(s.i32(ABSENT)).to_bits();
            }
            if absent != [0; 4] {
                out.corners.push((lane, absent));
            }
            out.weights.push(weights);
            out.push(lane, bytes, taps);
        }
    }

    /// The border's texel, if any axis has one.
    #[inline]
    fn border(&self) -> Option<[u32; 4]> {
        let (format, sampler) = (self.source.format, self.source.sampler);
        let in_depth = self.source.dimension == Dimension::D3 && sampler.address[2] == Address::Border;
        (in_depth || self.source.modes.contains(&Address::Border)).then(|| border_texel(format, sampler))
    }
}

/// The border colour as a texel: that clamps it to the format (D3D11.3 §7.18.9.1).
pub(super) fn border_texel(format: Format, sampler: &Sampler) -> [u32; 4] {
    let bits = |value: f32| if format.is_integer() { value as i64 as u32 } else { value.to_bits() };
    encode_texel(format, sampler.border_color.map(bits))
}

/// Loads both texels of each row at once, where they fit a load.
#[inline(always)]
fn fetch_pairs<S: Staged>(vector: &Inside<'_, S>, memory: &[u8], bytes: usize, out: &mut Texels<S, 4>) {
    let [top, bottom] = &vector.rows;
    out.lanes.push(vector.lane);
    out.weights.push(vector.weights);
    if bytes <= 4 {
        let [a, b, c, d] = I32::quad_transpose(top.pairs_with(bottom, memory));
        let shift = 8 * bytes as u32;
        out.words[0].push(if bytes == 4 { [a, b, c, d] } else { [a, a.shr_unsigned(shift), c, c.shr_unsigned(shift)] });
        return;
    }
    let (above, below) = (top.records(0), bottom.records(0));
    if bytes == 8 {
        for word in 0..2 {
            out.words[word].push([above[word], above[word + 2], below[word], below[word + 2]]);
        }
        return;
    }
    let (above_right, below_right) = (top.records(bytes), bottom.records(bytes));
    for (word, stage) in out.words.iter_mut().enumerate() {
        stage.push([above[word], above_right[word], below[word], below_right[word]]);
    }
}

#[inline(always)]
fn with_border<S: Simd>(mut words: [I32<S>; 4], offsets: I32<S>, border: Option<[u32; 4]>) -> [I32<S>; 4] {
    if let Some(border) = border {
        let s = offsets.simd();
        for (word, border) in words.iter_mut().zip(border) {
            *word = offsets.eq(s.i32(BORDER)).select(s.u32(border), *word);
        }
    }
    words
}
