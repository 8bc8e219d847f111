//! Vectors of booleans.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

use crate::{I32, Simd, Vector};

/// One boolean in each lane.
#[derive(Clone, Copy)]
pub struct Mask<S: Simd>(pub(crate) S::M, pub(crate) S);

macro_rules! logic {
    ($trait:ident::$method:ident, $assign_trait:ident::$assign:ident, $raw:ident) => {
        impl<S: Simd> $trait for Mask<S> {
            type Output = Self;
            #[cfg_attr(optimised, inline(always))]
            fn $method(self, other: Self) -> Self {
                Self(self.1.$raw(self.0, other.0), self.1)
            }
        }
        impl<S: Simd> $assign_trait for Mask<S> {
            #[cfg_attr(optimised, inline(always))]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    };
}

logic!(BitAnd::bitand, BitAndAssign::bitand_assign, raw_mask_and);
logic!(BitOr::bitor, BitOrAssign::bitor_assign, raw_mask_or);
logic!(BitXor::bitxor, BitXorAssign::bitxor_assign, raw_mask_xor);

impl<S: Simd> Not for Mask<S> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn not(self) -> Self {
        self ^ self.1.mask(u32::MAX)
    }
}

impl<S: Simd> Mask<S> {
    /// What [`Self::to_bits`] gives when every lane is set.
    pub const ALL_BITS: u32 = (1 << S::LANES) - 1;

    /// `set` where the lane is set, `clear` elsewhere.
    #[cfg_attr(optimised, inline(always))]
    pub fn select<V: Vector<S>>(self, set: V, clear: V) -> V {
        V::from_bits(I32(self.1.raw_select(self.0, set.bits().0, clear.bits().0), self.1))
    }

    /// [`select`](Self::select), for a result that is stored back where `old` came from.
    #[cfg_attr(optimised, inline(always))]
    pub fn merge<V: Vector<S>>(self, new: V, old: V) -> V {
        V::from_bits(I32(self.1.raw_merge(self.0, new.bits().0, old.bits().0), self.1))
    }

    /// `set` where the lane is set, zero bits elsewhere.
    #[cfg_attr(optimised, inline(always))]
    pub fn keep<V: Vector<S>>(self, set: V) -> V {
        V::from_bits(I32(self.1.raw_keep(self.0, set.bits().0), self.1))
    }

    /// All ones where the lane is set, zero elsewhere.
    #[cfg_attr(optimised, inline(always))]
    pub fn to_i32(self) -> I32<S> {
        self.keep(self.1.i32(-1))
    }

    /// One bit for each lane, lane 0 lowest.
    #[cfg_attr(optimised, inline(always))]
    pub fn to_bits(self) -> u32 {
        self.1.raw_mask_to_bits(self.0)
    }

    /// Whether some lane is set.
    #[cfg_attr(optimised, inline(always))]
    pub fn any(self) -> bool {
        self.to_bits() != 0
    }

    /// Whether every lane is set.
    #[cfg_attr(optimised, inline(always))]
    pub fn all(self) -> bool {
        self.to_bits() == Self::ALL_BITS
    }
}
