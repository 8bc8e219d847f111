//! Lane operations for texture sampling and vertex fetch: scattered loads, byte filtering and half floats.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod places;
mod portable;
mod windows;

pub use places::{Places, REACH};
pub use windows::{Shape, Windows, has_window, window_size};

use self::windows::Rows;
use crate::backend::Registers;
use crate::{F32, I32, Simd};

/// The part of a back end that works on packed texels. The functions of this module document each operation.
#[doc(hidden)]
pub trait TexelOps: Registers {
    /// The rows at which a 2x2 footprint may start in a short window and in a tall one; zeros if there are none.
    const WINDOW_ROWS: [u32; 2] = [0, 0];

    #[inline(always)]
    fn raw_window(self, _rows: Rows<'_>, _x: Self::V, _y: Self::V) -> [Self::V; 4] {
        unreachable!("no footprint starts in an empty window")
    }

    #[inline(always)]
    fn raw_tall_window(self, rows: Rows<'_>, x: Self::V, y: Self::V) -> [Self::V; 4] {
        self.raw_window(rows, x, y)
    }

    #[inline(always)]
    fn raw_window_words(self, _rows: Rows<'_>, _x: Self::V, _y: Self::V) -> [Self::V; 4] {
        unreachable!("no footprint starts in an empty window")
    }

    #[inline(always)]
    fn raw_window_line(self, _rows: Rows<'_>, _x: Self::V, _y: Self::V, _down: bool) -> [Self::V; 4] {
        unreachable!("no footprint starts in an empty window")
    }

    fn raw_lookup(self, table: &[u32; 16], index: Self::V) -> Self::V;
    /// In each group of four lanes: the lanes of each vector in turn, clamped to unsigned bytes.
    fn raw_narrow(self, vectors: [Self::V; 4]) -> Self::V;
    fn raw_transpose_bytes(self, a: Self::V) -> Self::V;
    fn raw_byte_weights(self, x: Self::V, y: Self::V) -> [Self::V; 2];
    fn raw_weigh_bytes(self, bytes: Self::V, weights: [Self::V; 2]) -> Self::V;
    fn raw_from_half(self, a: Self::V) -> Self::V;
    fn raw_from_halves(self, a: Self::V) -> [Self::V; 2];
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

/// Clamps each lane to a byte, and joins the four vectors into one whose lowest byte comes from the first.
#[inline(always)]
pub fn pack_bytes<S: Simd>([a, b, c, d]: [I32<S>; 4]) -> I32<S> {
    transpose_bytes(I32(a.1.raw_narrow([a.0, b.0, c.0, d.0]), a.1))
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

/// [`from_half`] of the low 16 bits, and of the high 16.
#[inline(always)]
pub fn from_halves<S: Simd>(I32(halves, s): I32<S>) -> [F32<S>; 2] {
    let [low, high] = s.raw_from_halves(halves);
    [F32(low, s), F32(high, s)]
}

/// Narrows to a half float, rounding toward zero, so that finite values stay finite. Every NaN becomes `0x7e00`.
#[inline(always)]
pub fn to_half<S: Simd>(value: F32<S>) -> I32<S> {
    I32(value.1.raw_to_half(value.canonical_nan().0), value.1)
}
