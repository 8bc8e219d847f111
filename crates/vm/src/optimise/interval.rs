//! What floats a value can be. That makes zero-wins products ordinary, and picks the cheapest angle reduction.

use crate::ir::Op;

/// The value, read as a float, is within `low..=high`, or a NaN if `nan`.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    low: f32,
    high: f32,
    pub nan: bool,
}

impl Interval {
    pub const ANY: Self = Self { low: f32::NEG_INFINITY, high: f32::INFINITY, nan: true };

    fn new(low: f32, high: f32, nan: bool) -> Self {
        if low <= high { Self { low, high, nan } } else { Self::ANY }
    }

    pub fn of_bits(bits: u32) -> Self {
        Self::new(f32::from_bits(bits), f32::from_bits(bits), false)
    }

    /// The largest magnitude, NaNs aside.
    pub fn magnitude(self) -> f32 {
        self.low.abs().max(self.high.abs())
    }

    /// Whether it is never infinite. It may be a NaN.
    pub fn is_bounded(self) -> bool {
        self.magnitude().is_finite()
    }

    fn is_finite(self) -> bool {
        !self.nan && self.is_bounded()
    }

    /// Denormals count as zero.
    pub fn may_be_zero(self) -> bool {
        self.low < f32::MIN_POSITIVE && self.high > -f32::MIN_POSITIVE
    }

    /// Whether every value is a number below every value of `other`.
    pub fn is_below(self, other: Self) -> bool {
        !self.nan && !other.nan && self.high < other.low
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high), self.nan || other.nan)
    }

    pub fn squared(self) -> Self {
        Self::new(0.0, self.magnitude() * self.magnitude(), self.nan)
    }

    /// Rounding is monotonic, so the bounds of a result are the operation on the bounds.
    pub fn of_operation(op: Op, [a, b, c]: [Self; 3]) -> Self {
        let nan = a.nan || b.nan;
        match op {
            Op::Copy => a,
            Op::Select => b.union(c),
            Op::Neg => Self::new(-a.high, -a.low, a.nan),
            Op::Abs => Self::new(0.0, a.magnitude(), a.nan),
            Op::Add => {
                let both_infinite = a.magnitude().is_infinite() && b.magnitude().is_infinite();
                Self::new(a.low + b.low, a.high + b.high, nan || both_infinite)
            }
            Op::Sub => Self::of_operation(Op::Add, [a, Self::new(-b.high, -b.low, b.nan), c]),
            Op::Mul if a.is_bounded() && b.is_bounded() => {
                let corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
                let low = corners.into_iter().fold(f32::INFINITY, f32::min);
                Self::new(low, corners.into_iter().fold(f32::NEG_INFINITY, f32::max), nan)
            }
            Op::MulZeroWins => Self::of_operation(Op::Mul, [a, b, c]).union(Self::of_bits(0)),
            Op::Sqrt => Self::new(0.0, a.high.sqrt(), a.nan || a.low < 0.0),
            Op::Floor | Op::Ceil | Op::Trunc | Op::Round => Self::new(a.low.floor(), a.high.ceil(), a.nan),
            Op::Fraction => Self::new(0.0, 1.0, !a.is_finite()),
            Op::Sin | Op::Cos => Self::new(-1.0, 1.0, !a.is_finite()),
            Op::Exp2 => Self::new(0.0, if a.high <= 0.0 { 2.0 } else { f32::INFINITY }, a.nan),
            Op::Saturate => Self::new(0.0, 1.0, false),
            Op::MinOr => Self::new(a.low.min(b.low), if a.nan { b.high } else { a.high.min(b.high) }, false),
            Op::MaxOr => Self::new(if a.nan { b.low } else { a.low.max(b.low) }, a.high.max(b.high), false),
            Op::Min | Op::Max => Self { nan: a.nan && b.nan, ..a.union(b) },
            Op::IntToFloat | Op::UintToFloat => Self::new(i32::MIN as f32, u32::MAX as f32, false),
            _ => Self::ANY,
        }
    }
}
