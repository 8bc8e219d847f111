//! Direct3D's float rules, with the choices of `docs/vm.md`.

use super::Bits;

pub(super) const SIGN: u32 = 1 << 31;
pub(super) const ONE: u32 = 1f32.to_bits();
const EXPONENT: u32 = 0x7f80_0000;
const NAN: u32 = 0x7fc0_0000;

/// An operand of arithmetic, for which a denormal is a zero (D3D11.3 §3.1.3.2).
pub(super) fn operand(bits: u32) -> f32 {
    f32::from_bits(if bits & EXPONENT == 0 { bits & SIGN } else { bits })
}

/// The result of arithmetic: no denormal, and one NaN.
pub(super) fn result(value: f32) -> u32 {
    if value.is_nan() { NAN } else { operand(value.to_bits()).to_bits() }
}

/// All ones or zero.
pub(super) fn truth(holds: bool) -> u32 {
    if holds { u32::MAX } else { 0 }
}

pub(super) fn min<T: PartialOrd + Copy>(a: T, b: T) -> T {
    if a < b || b.partial_cmp(&b).is_none() { a } else { b }
}

pub(super) fn max<T: PartialOrd + Copy>(a: T, b: T) -> T {
    if a > b || b.partial_cmp(&b).is_none() { a } else { b }
}

pub(super) fn saturate(bits: u32) -> u32 {
    result(min(max(operand(bits), 0.0), 1.0))
}

/// Never 1, although the difference can round to it.
pub(super) fn fraction(a: f32) -> f32 {
    let difference = a - a.floor();
    if difference >= 1.0 { 1f32.next_down() } else { difference }
}

/// Adds from left to right.
pub(super) fn sum(terms: impl Iterator<Item = f32>) -> f32 {
    terms.reduce(|sum, term| sum + term).unwrap_or(0.0)
}

/// The direction of a derivative; the value is the distance between neighbours in a quad.
#[derive(Clone, Copy)]
pub(super) enum Axis {
    X = 1,
    Y = 2,
}

/// The difference along the row or column of the lane at `position`.
pub(super) fn derivative(quad: &[Bits; 4], axis: Axis, position: usize, component: usize) -> u32 {
    let start = position & !(axis as usize);
    result(operand(quad[start + axis as usize][component]) - operand(quad[start][component]))
}

/// Narrows toward zero, so that no finite number becomes infinite (D3D11.3 §3.2.2).
pub(super) fn to_half(value: f32) -> u32 {
    let magnitude = value.abs();
    let unsigned = match magnitude {
        _ if value.is_nan() => return 0x7e00,
        f32::INFINITY => 0x7c00,
        65504.0.. => 0x7bff,
        _ if magnitude < HALF_STEP * 1024.0 => (magnitude / HALF_STEP) as u32,
        _ => (magnitude.to_bits() >> 13) - ((127 - 15) << 10),
    };
    (value.to_bits() & SIGN) >> 16 | unsigned
}

pub(super) fn from_half(bits: u32) -> f32 {
    let (exponent, mantissa) = (bits >> 10 & 31, bits & 1023);
    let magnitude = match exponent {
        0 => mantissa as f32 * HALF_STEP,
        31 if mantissa == 0 => f32::INFINITY,
        31 => f32::NAN,
        _ => (1024 + mantissa) as f32 * HALF_STEP * (1u32 << (exponent - 1)) as f32,
    };
    if bits & 0x8000 == 0 { magnitude } else { -magnitude }
}

/// The smallest half above zero.
const HALF_STEP: f32 = 1.0 / (1 << 24) as f32;
