//! The faces of a cube map (D3D11.3 §7.18.7 and §7.18.12).

use weft3d_simd::{F32, I32, Mask, Simd, Vector};

/// The face that each lane's direction points at.
#[derive(Clone, Copy)]
pub(super) struct Face<S: Simd> {
    is_x: Mask<S>,
    is_y: Mask<S>,
    /// The sign bit of the major axis.
    sign: I32<S>,
}

impl<S: Simd> Face<S> {
    /// Ties go to Z, then to Y.
    #[inline(always)]
    pub fn of([x, y, z]: [F32<S>; 3]) -> Self {
        let off_z = x.abs().gt(z.abs()) | y.abs().gt(z.abs());
        let is_x = off_z & x.abs().gt(y.abs());
        let is_y = off_z & !is_x;
        // Not the sign bit, which for a NaN differs between CPUs.
        let is_negative = is_x.select(x, is_y.select(y, z)).lt(x.simd().f32(0.0));
        Self { is_x, is_y, sign: is_negative.keep(x.simd().i32(i32::MIN)) }
    }

    /// The inverse of [`index`](Self::index).
    #[inline(always)]
    pub fn numbered(index: I32<S>) -> Self {
        let s = index.simd();
        Self { is_x: index.lt(s.i32(2)), is_y: (index >> 1).eq(s.i32(1)), sign: index << 31 }
    }

    /// From 0 for +X to 5 for -Z.
    #[inline(always)]
    pub fn index(self) -> I32<S> {
        let s = self.sign.simd();
        (!self.is_x).keep(self.is_y.select(s.i32(2), s.i32(4))) + self.sign.shr_unsigned(31)
    }

    /// A vector in the face's frame: right, down and outward.
    #[inline(always)]
    pub fn local(self, [x, y, z]: [F32<S>; 3]) -> [F32<S>; 3] {
        let right = self.is_x.select(self.signed(-z), self.is_y.select(x, self.signed(x)));
        let down = self.is_y.select(self.signed(z), -y);
        [right, down, self.signed(self.is_x.select(x, self.is_y.select(y, z)))]
    }

    /// The inverse of [`local`](Self::local).
    #[inline(always)]
    fn global(self, [right, down, outward]: [F32<S>; 3]) -> [F32<S>; 3] {
        let major = self.signed(outward);
        let x = self.is_x.select(major, self.is_y.select(right, self.signed(right)));
        let z = self.is_x.select(self.signed(-right), self.is_y.select(self.signed(down), major));
        [x, self.is_y.select(major, -down), z]
    }

    #[inline(always)]
    fn signed(self, value: F32<S>) -> F32<S> {
        (value.bits() ^ self.sign).as_f32()
    }

    /// Folds a texel that lies one step off this face over the edge: its column, row and face index there. Texels on
    /// the face stay as they are. Past a corner there is no texel, and the result is some texel nearby.
    #[inline(always)]
    pub fn fold(self, x: I32<S>, y: I32<S>, size: I32<S>) -> [I32<S>; 3] {
        // In half texels from the cube's centre, every value is a small whole number, so nothing is rounded.
        let (right, down) = ((x + x - size + 1).to_f32(), (y + y - size + 1).to_f32());
        let side = size.to_f32();
        let outward = (right.abs().gt(side) | down.abs().gt(side)).select(side - 1.0, side);
        let point = self.global([right.min_or(side).max_or(-side), down.min_or(side).max_or(-side), outward]);
        let face = Self::of(point);
        let [right, down, _] = face.local(point);
        [(right.trunc_to_i32() + size - 1) >> 1, (down.trunc_to_i32() + size - 1) >> 1, face.index()]
    }
}
