//! Operations on single values: for constant folding, per-draw values, and what has no vector form.

use weft3d_simd::{F32, Portable, Simd, Vector};

use crate::ir::Op;
use crate::kernels::{self, with_kernels};

/// The canonical result of an operation. The caller has entered `float_mode::flushing`.
pub fn evaluate(op: Op, [a, b, c]: [u32; 3]) -> u32 {
    if let Some(function) = lane_function(op) {
        return function(a, b, c);
    }
    let splat = |bits| Portable.u32(bits).as_f32();
    let result = on_vectors(op, splat(a), splat(b), splat(c));
    let result = match op.canonicaliser() {
        Some(Op::Canonical) => kernels::canonical(result),
        Some(_) => kernels::canonical_nan(result),
        None => result,
    };
    result.to_array::<u32>()[0]
}

fn on_vectors(op: Op, a: F32<Portable>, b: F32<Portable>, c: F32<Portable>) -> F32<Portable> {
    macro_rules! apply {
        (
            unary { $($unary:ident $unary_kernel:ident;)* }
            binary { $($binary:ident $kernel:ident: $($($_instruction:ident)*),*;)* }
        ) => {
            match op {
                $(Op::$unary => kernels::$unary_kernel(a),)*
                $(Op::$binary => kernels::$kernel(a, b),)*
                Op::Select => kernels::select(a, b, c),
                Op::MulZeroWins => kernels::mul_zero_wins(a, b),
                Op::Sin => kernels::sin(a),
                Op::Cos => kernels::cos(a),
                _ => unreachable!("{op:?} needs no vector"),
            }
        };
    }
    with_kernels!(apply)
}

/// The definition of an operation that is too rare to earn a vector form.
pub fn lane_function(op: Op) -> Option<fn(u32, u32, u32) -> u32> {
    Some(match op {
        Op::UDiv => |a, b, _| a.checked_div(b).unwrap_or(u32::MAX),
        Op::URem => |a, b, _| a.checked_rem(b).unwrap_or(u32::MAX),
        Op::IMulHigh => |a, b, _| ((i64::from(a as i32) * i64::from(b as i32)) >> 32) as u32,
        Op::UMulHigh => |a, b, _| ((u64::from(a) * u64::from(b)) >> 32) as u32,
        Op::CountBits => |a, _, _| a.count_ones(),
        Op::FirstBitHigh => |a, _, _| if a == 0 { u32::MAX } else { a.leading_zeros() },
        Op::FirstBitLow => |a, _, _| if a == 0 { u32::MAX } else { a.trailing_zeros() },
        Op::ReverseBits => |a, _, _| a.reverse_bits(),
        Op::MaskedDifferences => masked_differences,
        _ => return None,
    })
}

fn masked_differences(reference: u32, source: u32, sum: u32) -> u32 {
    let pairs = reference.to_le_bytes().into_iter().zip(source.to_le_bytes());
    pairs.filter(|&(reference, _)| reference != 0).fold(sum, |sum, (a, b)| sum.saturating_add(a.abs_diff(b).into()))
}
