//! Loading the words of texels from their byte offsets.

use weft3d_simd::texel::Places;
use weft3d_simd::{I32, Simd, Vector, outline};

use super::address::{BORDER, Footprint};
use super::source::Source;
use crate::{Address, encode_texel};

/// The words of one texel for each lane. Those past the texel's size hold anything.
pub(super) type Texel<S> = [I32<S>; 4];

/// Loads a texel of this many bytes at each offset, which is clamped to 16 bytes before the end of `memory`.
#[inline(always)]
pub(super) fn texel<S: Simd>(memory: &[u8], bytes: usize, offsets: I32<S>, out: &mut Texel<S>) {
    outline!(offsets.simd() => {
        let places = Places::new(memory, offsets);
        if bytes <= 4 { out[0] = places.words() } else { *out = places.records() }
    });
}

impl Source<'_> {
    /// The border colour as a texel, if any axis has a border: that clamps it to the format (D3D11.3 §7.18.9.1).
    #[inline]
    pub fn border(&self) -> Option<[u32; 4]> {
        let integer = self.format.is_integer();
        let bits = |value: f32| if integer { value as i64 as u32 } else { value.to_bits() };
        let has_border = self.address_modes().contains(&Address::Border);
        has_border.then(|| encode_texel(self.format, self.sampler.border_color.map(bits)))
    }

    /// Loads the first `out.len()` taps of a footprint: one, or all four.
    #[inline(always)]
    pub fn fetch<S: Simd>(&self, footprint: &Footprint<S>, border: Option<[u32; 4]>, out: &mut [Texel<S>]) {
        let (s, bytes) = (footprint.share.simd(), self.format.bytes());
        if let [top_left, top_right, bottom_left, bottom_right] = out
            && footprint.paired
            && bytes <= 8
        {
            let top = Places::new(self.memory, footprint.offsets[0]);
            let bottom = Places::new(self.memory, footprint.offsets[2]);
            if bytes == 8 {
                [top_left[0], top_left[1], top_right[0], top_right[1]] = top.records();
                [bottom_left[0], bottom_left[1], bottom_right[0], bottom_right[1]] = bottom.records();
                return;
            }
            [top_left[0], top_right[0], bottom_left[0], bottom_right[0]] = I32::quad_transpose(top.pairs_with(&bottom));
            if bytes < 4 {
                top_right[0] = top_left[0].shr_unsigned(8 * bytes as u32);
                bottom_right[0] = bottom_left[0].shr_unsigned(8 * bytes as u32);
            }
            return;
        }
        for (words, offsets) in out.iter_mut().zip(footprint.offsets) {
            texel(self.memory, bytes, offsets, words);
            if let Some(border) = border {
                let outside = offsets.eq(s.i32(BORDER));
                for (word, border) in words.iter_mut().zip(border) {
                    *word = outside.select(s.u32(border), *word);
                }
            }
        }
    }
}
