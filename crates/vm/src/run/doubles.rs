//! Double-precision arithmetic, one lane at a time and with denormals kept.

use weft3d_simd::{LaneMask, Row, float_mode, set_bits};
use weft3d_texture::Outputs;

use crate::ir::DoubleOp;

pub fn run(op: DoubleOp, arguments: [&Row; 6], lanes: LaneMask, mut results: Outputs<'_>) {
    float_mode::ieee(|| {
        for lane in set_bits(lanes) {
            let bits = compute(op, arguments.map(|row| row.0[lane]));
            for (result, word) in results.iter_mut().zip([bits as u32, (bits >> 32) as u32]) {
                if let Some(result) = result {
                    result.0[lane] = word;
                }
            }
        }
    });
}

fn compute(op: DoubleOp, words: [u32; 6]) -> u64 {
    let [a, b, c] = [0, 2, 4].map(|low| f64::from_bits(u64::from(words[low]) | u64::from(words[low + 1]) << 32));
    let truth = |holds: bool| if holds { u32::MAX.into() } else { 0 };
    let result = match op {
        DoubleOp::Add => a + b,
        DoubleOp::Mul => a * b,
        DoubleOp::Div => a / b,
        DoubleOp::Fma => a.mul_add(b, c),
        DoubleOp::Min if a < b || b.is_nan() => a,
        DoubleOp::Max if a > b || b.is_nan() => a,
        DoubleOp::Min | DoubleOp::Max => b,
        DoubleOp::Saturate if a > 0.0 => a.min(1.0),
        DoubleOp::Saturate => 0.0,
        DoubleOp::FromFloat => f32::from_bits(flushed(words[0])).into(),
        DoubleOp::FromInt => (words[0] as i32).into(),
        DoubleOp::FromUint => words[0].into(),
        DoubleOp::Eq => return truth(a == b),
        DoubleOp::Ne => return truth(a != b),
        DoubleOp::Lt => return truth(a < b),
        DoubleOp::Ge => return truth(a >= b),
        DoubleOp::ToFloat if a.is_nan() => return 0x7fc0_0000,
        DoubleOp::ToFloat => return flushed((a as f32).to_bits()).into(),
        DoubleOp::ToInt => return (a as i32 as u32).into(),
        DoubleOp::ToUint => return (a as u32).into(),
    };
    if result.is_nan() { 0x7ff8 << 48 } else { result.to_bits() }
}

fn flushed(float: u32) -> u32 {
    if float & 0x7f80_0000 == 0 { float & 0x8000_0000 } else { float }
}
