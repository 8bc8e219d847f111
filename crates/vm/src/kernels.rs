//! What each [`Op`](crate::ir::Op) computes on a vector, and the table that names them.
//!
//! The accumulator machine, per-draw values and constant folding all call these, so they cannot disagree. Every
//! vector is typed as floats, whatever its bits mean.

use weft3d_simd::math::{self, Angle};
use weft3d_simd::{F32, Simd, Vector, texel};

/// Hands `$callback` the operations that need nothing but their kernel, with the names of their instructions.
///
/// An instruction's name gives the order of the operands: `SubRow` is the accumulator minus a row, `RowSub` the
/// reverse.
macro_rules! with_kernels {
    ($callback:ident) => {
        $callback! {
            unary {
                Neg neg; Abs abs; Sqrt sqrt; Floor floor; Ceil ceil; Trunc trunc; Round round; Fraction fraction;
                Exp2 exp2; Log2 log2; Saturate saturate; CanonicalNan canonical_nan; Canonical canonical;
                CoarseX coarse_x; CoarseY coarse_y; FineX fine_x; FineY fine_y;
                FloatToInt float_to_int; FloatToUint float_to_uint; IntToFloat int_to_float; UintToFloat uint_to_float;
                ReciprocalRoot reciprocal_root; FloatToHalf float_to_half; HalfToFloat half_to_float;
            }
            binary {
                Add add: AddRow AddScalar;
                Sub sub: SubRow SubScalar, RowSub ScalarSub;
                Mul mul: MulRow MulScalar;
                Div div: DivRow DivScalar, RowDiv ScalarDiv;
                Min min: MinRow MinScalar, RowMin ScalarMin;
                Max max: MaxRow MaxScalar, RowMax ScalarMax;
                MinOr min_or: MinOrRow MinOrScalar;
                MaxOr max_or: MaxOrRow MaxOrScalar;
                Lt lt: LtRow LtScalar, RowLt ScalarLt;
                Le le: LeRow LeScalar, RowLe ScalarLe;
                Eq eq: EqRow EqScalar;
                Ne ne: NeRow NeScalar;
                IAdd iadd: IAddRow IAddScalar;
                ISub isub: ISubRow ISubScalar;
                IMul imul: IMulRow IMulScalar;
                And and: AndRow AndScalar;
                Or or: OrRow OrScalar;
                Xor xor: XorRow XorScalar;
                IMin imin: IMinRow IMinScalar;
                IMax imax: IMaxRow IMaxScalar;
                UMin umin: UMinRow UMinScalar;
                UMax umax: UMaxRow UMaxScalar;
                Shl shl: ShlRow ShlScalar;
                IShr ishr: IShrRow IShrScalar;
                UShr ushr: UShrRow UShrScalar;
                IEq ieq: IEqRow IEqScalar;
                ILt ilt: ILtRow ILtScalar;
                ULt ult: ULtRow ULtScalar;
            }
        }
    };
}
pub(crate) use with_kernels;

macro_rules! kernels {
    ($($(#[$doc:meta])* $name:ident($($operand:ident),*) = $body:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name<S: Simd>($($operand: F32<S>),*) -> F32<S> {
            $body.bits().as_f32()
        }
    )*};
}

const BELOW_ONE: f32 = 1.0f32.next_down();
const TWO_TO_31: f32 = 2_147_483_648.0;

kernels! {
    neg(a) = -a;
    abs(a) = a.abs();
    select(condition, set, clear) = condition.bits().eq(set.simd().i32(0)).select(clear, set);

    add(a, b) = a + b;
    sub(a, b) = a - b;
    mul(a, b) = a * b;
    mul_zero_wins(a, b) = {
        let (product, zero) = (a * b, a.simd().f32(0.0));
        (product.is_nan() & (a.eq(zero) | b.eq(zero))).select(zero, product)
    };
    div(a, b) = a / b;
    sqrt(a) = a.sqrt();
    reciprocal_root(a) = a.simd().f32(1.0) / a.sqrt();
    floor(a) = a.floor();
    ceil(a) = a.ceil();
    trunc(a) = a.trunc();
    round(a) = a.round();
    /// The difference rounds up to 1 for a tiny negative number, and Direct3D promises less than 1.
    fraction(a) = a.simd().f32(BELOW_ONE).min_or(a - a.floor());
    exp2(a) = math::exp2(a);
    log2(a) = math::log2(a);
    sin(a) = Angle::new(a).sin();
    cos(a) = Angle::new(a).cos();
    coarse_x(a) = a.quad_shuffle::<0b01_01_01_01>() - a.quad_shuffle::<0>();
    coarse_y(a) = a.quad_shuffle::<0b10_10_10_10>() - a.quad_shuffle::<0>();
    fine_x(a) = a.quad_shuffle::<0b11_11_01_01>() - a.quad_shuffle::<0b10_10_00_00>();
    fine_y(a) = a.quad_shuffle::<0b11_10_11_10>() - a.quad_shuffle::<0b01_00_01_00>();
    min(a, b) = b.eq(b).select(a.min_or(b), a);
    max(a, b) = b.eq(b).select(a.max_or(b), a);
    min_or(a, b) = a.min_or(b);
    max_or(a, b) = a.max_or(b);
    saturate(a) = a.saturate();
    canonical_nan(a) = a.canonical_nan();
    canonical(a) = (a.bits() & 0x7f80_0000).eq(a.simd().i32(0)).select(a.bits() & i32::MIN, a.canonical_nan().bits());

    lt(a, b) = a.lt(b).to_i32();
    le(a, b) = a.le(b).to_i32();
    eq(a, b) = a.eq(b).to_i32();
    ne(a, b) = a.ne(b).to_i32();

    /// What does not fit converts to `i32::MIN`, whose complement is the answer for large numbers.
    float_to_int(a) = a.eq(a).keep(a.trunc_to_i32() ^ a.ge(a.simd().f32(TWO_TO_31)).to_i32());
    float_to_uint(a) = {
        let s = a.simd();
        let positive = a.max_or(s.f32(0.0));
        let high = ((positive - TWO_TO_31).trunc_to_i32() ^ i32::MIN) | a.ge(s.f32(2.0 * TWO_TO_31)).to_i32();
        a.ge(s.f32(TWO_TO_31)).select(high, positive.trunc_to_i32())
    };
    int_to_float(a) = a.bits().to_f32();
    /// Both halves convert exactly, so the sum is the only rounding.
    uint_to_float(a) = a.bits().shr_unsigned(16).to_f32() * 65536.0 + (a.bits() & 0xffff).to_f32();
    float_to_half(a) = texel::to_half(a);
    half_to_float(a) = texel::from_half(a.bits()).canonical_nan();

    iadd(a, b) = a.bits() + b.bits();
    isub(a, b) = a.bits() - b.bits();
    imul(a, b) = a.bits() * b.bits();
    and(a, b) = a.bits() & b.bits();
    or(a, b) = a.bits() | b.bits();
    xor(a, b) = a.bits() ^ b.bits();
    imin(a, b) = a.bits().min(b.bits());
    imax(a, b) = a.bits().max(b.bits());
    umin(a, b) = a.bits().min_unsigned(b.bits());
    umax(a, b) = a.bits().max_unsigned(b.bits());
    shl(a, b) = a.bits().shl_each(b.bits());
    ishr(a, b) = a.bits().shr_each(b.bits());
    ushr(a, b) = a.bits().shr_unsigned_each(b.bits());
    ieq(a, b) = a.bits().eq(b.bits()).to_i32();
    ilt(a, b) = a.bits().lt(b.bits()).to_i32();
    ult(a, b) = a.bits().lt_unsigned(b.bits()).to_i32();
}
