//! Lane operations for texture sampling and vertex fetch: scattered loads, byte filtering and half floats.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod places;
mod portable;

pub use places::{Places, REACH};

use crate::backend::Registers;
use crate::{F32, I32, Simd};

/// The part of a back end that works on packed texels. The functions of this module document each operation.
#[doc(hidden)]
pub trait TexelOps: Registers {
    /// The columns and rows at which a 2x2 footprint may start in a [`window`]; zeros if the back end has none.
    const WINDOW: [u32; 2] = [0, 0];

    #[inline(always)]
    fn raw_window(self, _rows: &[u8], _pitch: usize, _x: Self::V, _y: Self::V) -> [Self::V; 4] {
        unreachable!("no footprint starts in an empty window")
    }

    #[inline(always)]
    fn raw_window_line(self, _rows: &[u8], _pitch: usize, _x: Self::V, _y: Self::V, _down: bool) -> [Self::V; 4] {
        unreachable!("no footprint starts in an empty window")
    }

    fn raw_lookup(self, table: &[u32; 16], index: Self::V) -> Self::V;
    fn raw_transpose_bytes(self, a: Self::V) -> Self::V;
    fn raw_byte_weights(self, x: Self::V, y: Self::V) -> [Self::V; 2];
    fn raw_weigh_bytes(self, bytes: Self::V, weights: [Self::V; 2]) -> Self::V;
    fn raw_from_half(self, a: Self::V) -> Self::V;
    fn raw_to_half(self, a: Self::V) -> Self::V;
}

/// `table[index % 16]` for each lane.
#[inline(always)]
pub fn lookup<S: Simd>(table: &[u32; 16], index: I32<S>) -> I32<S> {
    I32(index.1.raw_lookup(table, index.0), index.1)
}

/// Transposes the 4x4 bytes of each group of four lanes: four RGBA texels become RRRR, GGGG, BBBB and AAAA.
#[inline(always)]
pub fn transpose_bytes<S: Simd>(texels: I32<S>) -> I32<S> {
    I32(texels.1.raw_transpose_bytes(texels.0), texels.1)
}

/// Whether the back end has a [`window`].
pub const fn has_window<S: Simd>() -> bool {
    S::WINDOW[0] != 0
}

/// The columns and rows at which a footprint may start in a [`window`]. It reads one more of each.
pub const fn window_size<S: Simd>() -> [u32; 2] {
    S::WINDOW
}

/// Picks each lane's 2x2 four-byte texels from the top left corner of `rows`, which takes far fewer loads than
/// [`Places`] do. `x` and `y` count 256ths of a texel, and only lanes within [`window_size`] get a meaningful result:
/// a vector for each channel, whose bytes are the top left, bottom left, top right and bottom right texel's.
#[inline(always)]
pub fn window<S: Simd>(rows: &[u8], pitch: usize, x: I32<S>, y: I32<S>) -> [I32<S>; 4] {
    let s = x.1;
    let [a, b, c, d] = s.raw_window(rows, pitch, x.0, y.0);
    [I32(a, s), I32(b, s), I32(c, s), I32(d, s)]
}

/// Filters a [`window`] along one axis, for lanes that have no fraction on the other: each channel's weighted sum of a
/// texel and the one to its right, or `down` from it. The weights add up to a 256th of [`ByteWeights::TOTAL`].
#[inline(always)]
pub fn window_line<S: Simd>(rows: &[u8], pitch: usize, x: I32<S>, y: I32<S>, down: bool) -> [I32<S>; 4] {
    let s = x.1;
    let [a, b, c, d] = s.raw_window_line(rows, pitch, x.0, y.0, down);
    [I32(a, s), I32(b, s), I32(c, s), I32(d, s)]
}

/// The weights of a bilinear filter over the four bytes of a lane.
#[derive(Clone, Copy)]
pub struct ByteWeights<S: Simd>([S::V; 2]);

impl<S: Simd> ByteWeights<S> {
    /// The sum of the four weights. The factor of three lets one multiplication turn a sum into the correctly rounded
    /// `k / 255`, which no single factor does for plain bytes.
    pub const TOTAL: i32 = 3 << 16;

    /// The low byte of each is the 256ths that go to the odd bytes, and to the upper two.
    #[inline(always)]
    pub fn new(odd: I32<S>, upper: I32<S>) -> Self {
        Self(odd.1.raw_byte_weights(odd.0, upper.0))
    }

    /// The exact weighted sum of each lane's four unsigned bytes.
    #[inline(always)]
    pub fn sum(self, bytes: I32<S>) -> I32<S> {
        I32(bytes.1.raw_weigh_bytes(bytes.0, self.0), bytes.1)
    }
}

/// What turns a sum of bytes that were each lowered by 128 into the sum of the bytes.
const SIGN_BIAS: i32 = (3 << 16) * 128;

/// Widens the half float in the low 16 bits of each lane, denormals included. A NaN becomes quiet.
#[inline(always)]
pub fn from_half<S: Simd>(half: I32<S>) -> F32<S> {
    F32(half.1.raw_from_half(half.0), half.1)
}

/// Narrows to a half float, rounding toward zero, so that finite values stay finite. Every NaN becomes `0x7e00`.
#[inline(always)]
pub fn to_half<S: Simd>(value: F32<S>) -> I32<S> {
    I32(value.1.raw_to_half(value.canonical_nan().0), value.1)
}
