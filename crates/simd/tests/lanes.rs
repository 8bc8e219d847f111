//! Every back end against scalar Rust.

use std::hint::black_box;

use weft3d_simd::texel::pack_bytes;
use weft3d_simd::{BATCH, F32, I32, Level, Row, Simd, Vector, dispatch, float_mode};

/// Special values first, so that each meets every other as the two rows rotate.
fn samples() -> Row {
    let floats = [0.0, 0.3, 0.5, 0.7, 1.0, 1.5, 2.5, 8_388_607.5, 8_388_609.0, 2_147_483_648.0, 1e30, 1e-40];
    let specials = floats.into_iter().chain([f32::INFINITY, f32::NAN]).flat_map(|x| [x.to_bits(), (-x).to_bits()]);
    let mut values = specials.chain((1..).map(|i: u32| i.wrapping_mul(0x9e37_79b9)));
    Row(std::array::from_fn(|_| values.next().unwrap()))
}

macro_rules! check {
    ($kind:ident, $decode:expr, |$a:ident, $b:ident| $vector:expr, $scalar:expr) => {
        for (level, rotation) in Level::available().flat_map(|level| (0..BATCH).map(move |turn| (level, turn))) {
            let (left, mut right, mut out) = (samples(), samples(), Row::ZERO);
            right.0.rotate_left(rotation);
            dispatch!(level, s => for lane in (0..BATCH).step_by(lanes(s)) {
                let ($a, $b) = (left.$kind(s, lane), right.$kind(s, lane));
                out.set(lane, { let _ = $b; $vector });
            });
            for lane in 0..BATCH {
                let ($a, $b) = ($decode(left.0[lane]), $decode(right.0[lane]));
                assert_eq!(out.0[lane], $scalar as u32, "{} of {:?} and {:?} on {level}", stringify!($vector), $a, $b);
            }
        }
    };
}

fn lanes<S: Simd>(_: S) -> usize {
    S::LANES
}

fn canonical(value: f32) -> u32 {
    if value.is_nan() { 0x7fc0_0000 } else { value.to_bits() }
}

fn fitting(value: f32) -> i32 {
    if value.abs() < 2_147_483_648.0 { value as i32 } else { i32::MIN }
}

#[test]
fn float_operations_match_scalar_rust() {
    macro_rules! same {
        ($(|$a:ident, $b:ident| $vector:expr, $scalar:expr;)*) => {$(
            check!(f32, f32::from_bits, |$a, $b| $vector.canonical_nan(), canonical($scalar));
        )*};
    }
    same! {
        |a, b| (a + b) * b - a / b, (a + b) * b - a / b;
        |a, b| a.min_or(b), if a < b { a } else { b };
        |a, b| a.max_or(b), if a > b { a } else { b };
        |a, b| a.sqrt(), a.sqrt();
        |a, b| a.floor(), a.floor();
        |a, b| a.ceil(), a.ceil();
        |a, b| a.trunc(), a.trunc();
        |a, b| a.round(), a.round_ties_even();
        |a, b| a.saturate(), if a > 0.0 { a.min(1.0) } else { 0.0 };
        |a, b| a.lt(b).select(-a, b.abs()), if a < b { -a } else { b.abs() };
        |a, b| a.unordered(b).merge(a.simd().f32(7.0), b), if a.is_nan() || b.is_nan() { 7.0 } else { b };
        |a, b| a.saturate().exact_mul_add(a.simd().f32(4.0), b), if a > 0.0 { a.min(1.0) } else { 0.0 } * 4.0 + b;
        |a, b| (a.ge(b) ^ a.ne(b)).keep(a), if (a >= b) != (a != b) { a } else { 0.0 };
    }
    check!(f32, f32::from_bits, |a, b| a.trunc_to_i32(), fitting(a));
    check!(f32, f32::from_bits, |a, b| a.round_to_i32(), fitting(a.round_ties_even()));
}

#[test]
fn integer_operations_match_scalar_rust() {
    macro_rules! same {
        ($(|$a:ident, $b:ident| $vector:expr, $scalar:expr;)*) => {$(
            check!(i32, u32::cast_signed, |$a, $b| $vector, $scalar);
        )*};
    }
    same! {
        |a, b| a * b - (!a + b), a.wrapping_mul(b).wrapping_sub((!a).wrapping_add(b));
        |a, b| a.min(b) ^ (a.max(b) >> 3), a.min(b) ^ (a.max(b) >> 3);
        |a, b| a.min_unsigned(b), (a as u32).min(b as u32);
        |a, b| a.max_unsigned(b).shr_unsigned(37), (a as u32).max(b as u32) >> 5;
        |a, b| a.shl_each(b), a.wrapping_shl(b as u32);
        |a, b| a.shr_each(b), a.wrapping_shr(b as u32);
        |a, b| a.shr_unsigned_each(b), (a as u32).wrapping_shr(b as u32);
        |a, b| a.lt_unsigned(b).to_i32(), -i32::from((a as u32) < b as u32);
        |a, b| a.simd().mask(a.le(b).to_bits()).to_i32(), -i32::from(a <= b);
        |a, b| a.dot_halves(b), (i32::from(a as i16) * i32::from(b as i16)).wrapping_add((a >> 16) * (b >> 16));
        |a, b| pack_bytes([a, b, a >> 22, b >> 23]),
        u32::from_le_bytes([a, b, a >> 22, b >> 23].map(|x| x.clamp(0, 255) as u8));
        |a, b| a.to_f32(), (a as f32).to_bits();
        |a, b| a.simd().gather(&[7, 8, 9], a >> 29), [7, 8, 9][((a >> 29) as usize).min(2)];
    }
}

#[test]
fn records_become_one_vector_for_each_word() {
    for level in Level::available() {
        dispatch!(level, s => {
            let words = s.load_records(|lane| [0, 100, 200, 300].map(|word| word + lane as u32));
            for (word, vector) in words.into_iter().enumerate() {
                assert!(vector.eq(s.lane_indices() + 100 * word as i32).all(), "word {word} on {level}");
            }
            assert!(words[0].quad_splats()[2].eq(s.lane_indices() & !3 | 2).all());
            let pairs: [i32; 16] = I32::high_pairs(words[0], words[1]).to_array();
            assert_eq!(pairs[..4], [2, 3, 102, 103]);
        });
    }
}

#[test]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn denormals_flush_only_inside_the_mode() {
    let tiny = -1e-40_f32;
    for level in Level::available() {
        let results = float_mode::flushing(|| {
            dispatch!(level, s => {
                let x = s.f32(black_box(tiny));
                [x * black_box(1.0), x.floor(), x.min_or(s.f32(black_box(1.0)))].map(|v: F32<_>| v.to_array::<u32>()[0])
            })
        });
        assert_eq!(results, [0x8000_0000; 3], "{level}");
    }
    let product = || (black_box(tiny) * black_box(1.0)).to_bits();
    assert_eq!(float_mode::flushing(|| float_mode::ieee(product)), tiny.to_bits());
    assert!(std::panic::catch_unwind(|| float_mode::flushing(|| panic!("unwinding"))).is_err());
    assert_eq!(product(), tiny.to_bits());
}
