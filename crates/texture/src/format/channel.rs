//! One channel of a format: from its bits to a value, and back.

use weft3d_simd::texel::{from_half, to_half};
use weft3d_simd::{F32, I32, Simd, Vector};

use super::{ChannelKind, Format, srgb};

/// How a channel's bits stand for its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coding {
    Unorm8,
    Unorm,
    Srgb,
    Snorm,
    Uscaled,
    Sscaled,
    Uint,
    Sint,
    Float32,
    Float16,
    /// A half float without its sign and its last bits.
    SmallFloat,
    SharedExponent,
}

/// Evaluates `body` in a function of its own for each common coding, so that a loop in it has no branch.
macro_rules! for_its_coding {
    ($s:expr, $channel:ident => $body:expr) => {
        for_its_coding!($s, $channel, $body, Unorm8 Unorm Srgb Float32 Float16)
    };
    ($s:expr, $channel:ident, $body:expr, $($coding:ident)*) => {
        match $channel.coding {
            $($crate::format::Coding::$coding => weft3d_simd::outline!($s => {
                let $channel = $crate::format::Channel { coding: $crate::format::Coding::$coding, ..$channel };
                $body
            }),)*
            _ => weft3d_simd::outline!($s => $body),
        }
    };
}
pub(crate) use for_its_coding;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Channel {
    pub coding: Coding,
    /// Which word of the texel holds it.
    pub word: usize,
    pub shift: u32,
    pub bits: u32,
}

impl Format {
    /// `None` if the format lacks the channel.
    #[inline]
    pub(crate) fn channel(self, index: usize) -> Option<Channel> {
        let layout = self.layout();
        let (first_bit, bits) = layout.fields[index];
        let coding = match (layout.kind, bits) {
            (_, 0) => return None,
            (ChannelKind::Unorm, _) if layout.srgb && index < 3 => Coding::Srgb,
            (ChannelKind::Unorm, 8) => Coding::Unorm8,
            (ChannelKind::Unorm, _) => Coding::Unorm,
            (ChannelKind::Snorm, _) => Coding::Snorm,
            (ChannelKind::Uscaled, _) => Coding::Uscaled,
            (ChannelKind::Sscaled, _) => Coding::Sscaled,
            (ChannelKind::Uint, _) => Coding::Uint,
            (ChannelKind::Sint, _) => Coding::Sint,
            (ChannelKind::Float, 32) => Coding::Float32,
            (ChannelKind::Float, 16) => Coding::Float16,
            (ChannelKind::Float, 9) => Coding::SharedExponent,
            (ChannelKind::Float, _) => Coding::SmallFloat,
        };
        Some(Channel {
            coding,
            word: usize::from(first_bit / 32 % 4),
            shift: u32::from(first_bit % 32),
            bits: bits.into(),
        })
    }

    /// Comparisons read red. Direct3D leaves them undefined for a format without it.
    #[inline]
    pub(crate) fn compared_channel(self) -> Option<Channel> {
        (0..4).find_map(|index| self.channel(index))
    }

    /// The bits that a missing channel reads as (D3D11.3 §19.1.3.3, and Direct3D 9's `D3DFORMAT` page).
    #[inline]
    pub(crate) fn missing_channel(self, index: usize, direct3d9: bool) -> u32 {
        let is_one = index == 3 || self == Self::V8U8Snorm || (direct3d9 && self != Self::A8Unorm);
        if self.is_integer() { is_one.into() } else { f32::from(is_one).to_bits() }
    }
}

impl Channel {
    #[inline(always)]
    fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }

    /// The code that stands for 1 in a normalized channel.
    #[inline(always)]
    fn full_scale(self) -> f32 {
        (if self.coding == Coding::Snorm { self.mask() >> 1 } else { self.mask() }) as f32
    }

    #[inline(always)]
    fn unsigned<S: Simd>(self, word: I32<S>) -> I32<S> {
        word.shr_unsigned(self.shift) & self.mask() as i32
    }

    #[inline(always)]
    fn signed<S: Simd>(self, word: I32<S>) -> I32<S> {
        word << (32 - self.bits - self.shift) >> (32 - self.bits)
    }

    /// The channel as filters want it: linear in its value, but not yet [scaled](Self::scale). Normalized channels
    /// are whole numbers here, so that filtering bytes is exact. Integers come as their bits.
    #[inline(always)]
    pub fn unscaled<S: Simd>(self, word: I32<S>) -> F32<S> {
        match self.coding {
            Coding::Unorm8 | Coding::Unorm | Coding::Uscaled => self.unsigned(word).to_f32(),
            Coding::Srgb => srgb::to_linear(self.unsigned(word).to_f32()),
            Coding::Snorm => self.signed(word).to_f32().max_or(word.simd().f32(-self.full_scale())),
            Coding::Sscaled => self.signed(word).to_f32(),
            Coding::Uint => self.unsigned(word).as_f32(),
            Coding::Sint => self.signed(word).as_f32(),
            Coding::Float32 => word.as_f32(),
            Coding::Float16 => from_half(word.shr_unsigned(self.shift)),
            Coding::SmallFloat => from_half(self.unsigned(word) << (15 - self.bits)),
            Coding::SharedExponent => {
                self.unsigned(word).to_f32() * ((word.shr_unsigned(27) + (127 - 24)) << 23).as_f32()
            }
        }
    }

    #[inline(always)]
    pub fn scale<S: Simd>(self, unscaled: F32<S>) -> F32<S> {
        match self.coding {
            // Unlike a product with 1 / 255, this is the correctly rounded quotient for every byte.
            Coding::Unorm8 => unscaled * 3.0 * (1.0 / 765.0),
            Coding::Unorm | Coding::Snorm => unscaled / self.full_scale(),
            _ => unscaled,
        }
    }

    #[inline(always)]
    pub fn decode<S: Simd>(self, word: I32<S>) -> F32<S> {
        self.scale(self.unscaled(word))
    }

    /// The nearest code of an unsigned normalized channel.
    #[inline(always)]
    pub fn unorm_code<S: Simd>(self, value: F32<S>) -> I32<S> {
        let scaled = value.saturate() * self.full_scale();
        // A float has no bit left for the half that would be added to 24 bits of depth.
        if self.coding == Coding::Unorm && self.bits > 16 {
            scaled.round_to_i32()
        } else {
            (scaled + 0.5).trunc_to_i32()
        }
    }

    /// The channel's bits in their place in its word (D3D11.3 §3.2). A shared exponent needs all three channels, and
    /// is left to [`encode_shared_exponent`].
    #[inline(always)]
    pub fn encode<S: Simd>(self, value: F32<S>) -> I32<S> {
        let s = value.simd();
        let (mask, scale) = (self.mask() as i32, self.full_scale());
        let signed_max = (self.mask() >> 1) as i32;
        let number = value.eq(value).keep(value);
        let code = match self.coding {
            Coding::Unorm8 | Coding::Unorm => self.unorm_code(value),
            Coding::Srgb => (srgb::from_linear(value.saturate()) * scale + 0.5).trunc_to_i32(),
            Coding::Snorm => {
                let half = (s.f32(0.5).bits() | number.bits() & i32::MIN).as_f32();
                (number.clamp(-1.0, 1.0) * scale + half).trunc_to_i32() & mask
            }
            Coding::Uscaled => value.clamp(0.0, scale).round_to_i32(),
            Coding::Sscaled => number.clamp(!signed_max as f32, signed_max as f32).round_to_i32() & mask,
            Coding::Uint => value.bits().min_unsigned(s.i32(mask)),
            Coding::Sint => value.bits().max(s.i32(!signed_max)).min(s.i32(signed_max)) & mask,
            Coding::Float32 => value.canonical_nan().bits(),
            Coding::Float16 => to_half(value),
            Coding::SmallFloat => to_half((!value.le(s.f32(0.0))).keep(value)) >> (15 - self.bits),
            Coding::SharedExponent => s.i32(0),
        };
        code << self.shift
    }
}

/// Packs a colour as [`Format::Rgb9E5Float`], with the smallest exponent that holds its largest channel.
#[inline(always)]
pub(super) fn encode_shared_exponent<S: Simd>([red, green, blue]: [F32<S>; 3]) -> I32<S> {
    const LARGEST: f32 = 511.0 * 128.0;
    let s = red.simd();
    let (red, green, blue) = (red.clamp(0.0, LARGEST), green.clamp(0.0, LARGEST), blue.clamp(0.0, LARGEST));
    // Adding half a step first lets a mantissa that rounds up to 512 carry into the exponent.
    let largest = red.max_or(green).max_or(blue).bits() + (1 << 14);
    let exponent = ((largest >> 23) - (127 - 16)).max(s.i32(0));
    let scale = ((s.i32(127 + 24) - exponent) << 23).as_f32();
    let mut word = exponent << 27;
    for (value, shift) in [(red, 0), (green, 9), (blue, 18)] {
        word |= (value * scale + 0.5).trunc_to_i32() << shift;
    }
    word
}
