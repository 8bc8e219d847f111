//! The float, integer and bit instructions of models 4 and 5, and those that evaluate an input.

use weft3d_bytecode::d3d11::{File, Opcode};
use weft3d_simd::math::scalar::{exp2, log2, sincos};
use weft3d_texture::sample_pattern;

use super::Execution;
use crate::linkage::Register;
use crate::scalar::Bits;
use crate::scalar::float::{self, Axis, operand, result, truth};
use crate::{Interpolation, Location, Name, Port, SystemValue};

impl Execution<'_, '_> {
    pub(super) fn run_arithmetic(&mut self, quad: &[Bits; 4]) {
        match self.instruction.destinations.len() {
            1 => self.write(0, |execution, c| execution.component(c, quad)),
            _ => (0..2).for_each(|which| self.write(which, |execution, c| execution.pair(which, c))),
        }
    }

    /// The instructions with two destinations.
    fn pair(&mut self, which: usize, c: usize) -> u32 {
        let opcode = self.instruction.opcode;
        if opcode == Opcode::SinCos {
            return result(<[f32; 2]>::from(sincos(self.float(0, c)))[which]);
        }
        if opcode == Opcode::SwapC {
            let swaps = self.bits(0, c) != 0;
            return self.bits(1 + (which ^ usize::from(swaps)), c);
        }
        let (a, b) = (self.bits(0, c), self.bits(1, c));
        let halves = |product: u64| [(product >> 32) as u32, product as u32];
        let results = match opcode {
            Opcode::IMul => halves((i64::from(a.cast_signed()) * i64::from(b.cast_signed())).cast_unsigned()),
            Opcode::UMul => halves(u64::from(a) * u64::from(b)),
            Opcode::UDiv => [a.checked_div(b), a.checked_rem(b)].map(|result| result.unwrap_or(u32::MAX)),
            Opcode::UAddC => [a.wrapping_add(b), a.checked_add(b).is_none().into()],
            Opcode::USubB => [a.wrapping_sub(b), (a < b).into()],
            _ => unreachable!("{opcode:?} does not have two destinations"),
        };
        results[which]
    }

    fn component(&mut self, c: usize, quad: &[Bits; 4]) -> u32 {
        let opcode = self.instruction.opcode;
        match opcode {
            Opcode::Mov => self.bits(0, c),
            Opcode::MovC => {
                let holds = self.bits(0, c) != 0;
                self.bits(if holds { 1 } else { 2 }, c)
            }
            Opcode::Eq => truth(self.float(0, c) == self.float(1, c)),
            Opcode::Ne => truth(self.float(0, c) != self.float(1, c)),
            Opcode::Lt => truth(self.float(0, c) < self.float(1, c)),
            Opcode::Ge => truth(self.float(0, c) >= self.float(1, c)),
            // Rust's casts truncate, saturate and turn a NaN into 0, as D3D11.3 §22.13 asks.
            Opcode::FtoI => (self.float(0, c) as i32).cast_unsigned(),
            Opcode::FtoU => self.float(0, c) as u32,
            Opcode::F32toF16 => float::to_half(self.float(0, c)),
            Opcode::DerivRtx | Opcode::DerivRtxCoarse => float::derivative(quad, Axis::X, 0, c),
            Opcode::DerivRty | Opcode::DerivRtyCoarse => float::derivative(quad, Axis::Y, 0, c),
            Opcode::DerivRtxFine => float::derivative(quad, Axis::X, self.lane.position, c),
            Opcode::DerivRtyFine => float::derivative(quad, Axis::Y, self.lane.position, c),
            Opcode::EvalCentroid | Opcode::EvalSampleIndex | Opcode::EvalSnapped => {
                let bits = self.evaluate_input(c);
                self.modify(0, c, bits)
            }
            Opcode::CheckAccessFullyMapped => truth(true),
            _ if opcode.destination_kinds() == "F" => result(self.float_result(c)),
            _ => self.integer_result(c),
        }
    }

    fn float_result(&mut self, c: usize) -> f32 {
        match self.instruction.opcode {
            Opcode::Add => self.float(0, c) + self.float(1, c),
            Opcode::Mul => self.float(0, c) * self.float(1, c),
            Opcode::Div => self.float(0, c) / self.float(1, c),
            Opcode::Mad => self.float(0, c) * self.float(1, c) + self.float(2, c),
            Opcode::Min => float::min(self.float(0, c), self.float(1, c)),
            Opcode::Max => float::max(self.float(0, c), self.float(1, c)),
            Opcode::Dp2 => self.dot(2),
            Opcode::Dp3 => self.dot(3),
            Opcode::Dp4 => self.dot(4),
            Opcode::Rcp => 1.0 / self.float(0, c),
            Opcode::Rsq => 1.0 / self.float(0, c).sqrt(),
            Opcode::Sqrt => self.float(0, c).sqrt(),
            Opcode::Exp => exp2(self.float(0, c)),
            Opcode::Log => log2(self.float(0, c)),
            Opcode::Frc => float::fraction(self.float(0, c)),
            Opcode::RoundNe => self.float(0, c).round_ties_even(),
            Opcode::RoundNi => self.float(0, c).floor(),
            Opcode::RoundPi => self.float(0, c).ceil(),
            Opcode::RoundZ => self.float(0, c).trunc(),
            Opcode::ItoF => self.signed(0, c) as f32,
            Opcode::UtoF => self.bits(0, c) as f32,
            Opcode::F16toF32 => float::from_half(self.bits(0, c)),
            opcode => unreachable!("{opcode:?} is no float instruction"),
        }
    }

    fn dot(&mut self, length: usize) -> f32 {
        float::sum((0..length).map(|c| self.float(0, c) * self.float(1, c)))
    }

    fn integer_result(&mut self, component: usize) -> u32 {
        let [a, b, c, d] = crate::scalar::lane::first(self.instruction.sources.len(), |i| self.bits(i, component));
        let (signed_a, signed_b) = (a.cast_signed(), b.cast_signed());
        let first_from_top = |bits: u32| if bits == 0 { u32::MAX } else { bits.leading_zeros() };
        match self.instruction.opcode {
            Opcode::And => a & b,
            Opcode::Or => a | b,
            Opcode::Xor => a ^ b,
            Opcode::Not => !a,
            Opcode::IAdd => a.wrapping_add(b),
            Opcode::INeg => a.wrapping_neg(),
            Opcode::IMad | Opcode::UMad => a.wrapping_mul(b).wrapping_add(c),
            Opcode::IMin => signed_a.min(signed_b).cast_unsigned(),
            Opcode::IMax => signed_a.max(signed_b).cast_unsigned(),
            Opcode::UMin => a.min(b),
            Opcode::UMax => a.max(b),
            Opcode::IEq => truth(a == b),
            Opcode::INe => truth(a != b),
            Opcode::ILt => truth(signed_a < signed_b),
            Opcode::IGe => truth(signed_a >= signed_b),
            Opcode::ULt => truth(a < b),
            Opcode::UGe => truth(a >= b),
            Opcode::IShl => a << (b & 31),
            Opcode::IShr => (signed_a >> (b & 31)).cast_unsigned(),
            Opcode::UShr => a >> (b & 31),
            Opcode::CountBits => a.count_ones(),
            Opcode::BfRev => a.reverse_bits(),
            Opcode::FirstBitHi => first_from_top(a),
            Opcode::FirstBitShi => first_from_top(if signed_a < 0 { !a } else { a }),
            Opcode::FirstBitLo => first_from_top(a.reverse_bits()),
            Opcode::UBfe => extract(a & 31, b & 31, c, |bits, count| bits >> count),
            Opcode::IBfe => extract(a & 31, b & 31, c, |bits, count| (bits.cast_signed() >> count).cast_unsigned()),
            Opcode::Bfi => {
                let field = ((1 << (a & 31)) - 1) << (b & 31);
                (c << (b & 31)) & field | d & !field
            }
            Opcode::MSad => {
                let pairs = a.to_le_bytes().into_iter().zip(b.to_le_bytes()).filter(|&(reference, _)| reference != 0);
                pairs.fold(c, |sum, (reference, byte)| sum.saturating_add(reference.abs_diff(byte).into()))
            }
            opcode => unreachable!("{opcode:?} is no integer instruction"),
        }
    }

    /// An input somewhere else in the pixel (D3D11.3 §22.4.23 to §22.4.25).
    fn evaluate_input(&mut self, c: usize) -> u32 {
        let input = &self.instruction.sources[0];
        let key = (Register::D3d11(File::Input, self.place(input).index), input.swizzle().get(c));
        let Some(port) = self.lane.context.interpreter.linkage.inputs.get(&key) else { return 0 };
        let sixteenths = match self.instruction.opcode {
            _ if port.interpolation == Interpolation::Constant => return self.lane.input(port),
            Opcode::EvalCentroid => return self.lane.input(&Port { location: Location::Centroid, ..port.clone() }),
            Opcode::EvalSnapped => [0, 1].map(|axis| self.signed(1, axis) << 28 >> 28),
            _ => {
                let pattern = sample_pattern(self.lane.context.settings.samples);
                pattern.get(self.bits(1, 0) as usize).map_or([0; 2], |offset| offset.map(i32::from))
            }
        };
        let [x, y] = sixteenths.map(|offset| offset as f32 / 16.0);
        let at = |location| operand(self.lane.input(&Port { location, ..port.clone() }));
        let mut change = at(Location::SlopeX) * x + at(Location::SlopeY) * y;
        if port.interpolation == Interpolation::Perspective {
            let slope = |axis| operand(self.lane.input(&Port::new(Name::System(SystemValue::PerspectiveSlope), axis)));
            change /= (slope(0) * x + slope(1) * y) + 1.0;
        }
        result(at(Location::Center) + change)
    }
}

/// A bit field, extended by `shift_right`.
fn extract(width: u32, offset: u32, bits: u32, shift_right: fn(u32, u32) -> u32) -> u32 {
    match width {
        0 => 0,
        _ if width + offset < 32 => shift_right(bits << (32 - (width + offset)), 32 - width),
        _ => shift_right(bits, offset),
    }
}
