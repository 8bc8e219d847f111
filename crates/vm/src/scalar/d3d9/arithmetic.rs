//! The arithmetic instructions of models 1 to 3.

use std::f32::consts::PI;

use weft3d_bytecode::d3d9::{Destination, File, Opcode};
use weft3d_bytecode::{Mask, Model};
use weft3d_simd::math::scalar::{exp2, log2, sincos};

use super::registers::slot;
use super::{Execution, SCALAR};
use crate::scalar::float::{self, Axis, ONE, SIGN, operand, result};
use crate::scalar::lane::State;
use crate::scalar::{Bits, FindingKind};

/// The largest exponent of `lit`, which fits 8.8 fixed point.
const MAX_POWER: f32 = 127.9961;
/// `D3DSINCOSCONST1` and `D3DSINCOSCONST2`.
const SINCOS_CONSTANTS: [[f32; 4]; 2] =
    [[-1.5500992e-6, -2.170139e-5, 0.0026041667, 0.00026041668], [-0.020833334, -0.125, 1.0, 0.5]];
/// Lets through constants that were typed with four or five digits.
const CONSTANT_TOLERANCE: f32 = 1e-3;
/// Lets through what the compiler's own range reduction gives, whose π is rounded.
const ANGLE_TOLERANCE: f32 = 1e-5;

/// Direct3D 9's product, in which zero wins over an infinity or a NaN.
pub(super) fn times(a: f32, b: f32) -> f32 {
    let product = a * b;
    if product.is_nan() && (a == 0.0 || b == 0.0) { 0.0 } else { product }
}

fn power(base: f32, exponent: f32) -> f32 {
    exp2(times(log2(base.abs()), exponent))
}

impl Execution<'_, '_> {
    pub(super) fn run_arithmetic(&mut self, quad: &[Bits; 4]) {
        let (opcode, mut destination) = (self.instruction.opcode, self.destination());
        destination.mask = destination.mask & opcode.computed_mask();
        self.write_to(destination, |execution, component| execution.component(component, quad));
        if matches!(opcode, Opcode::SinCos | Opcode::SinCos2) && !self.enabled(destination.mask).is_empty() {
            self.check_angle();
            if opcode == Opcode::SinCos2 {
                self.check_sincos_constants();
                self.leave_undefined(destination);
            }
        }
    }

    /// The instructions that pass bits on, or give something other than a float.
    fn component(&mut self, c: usize, quad: &[Bits; 4]) -> u32 {
        match self.instruction.opcode {
            Opcode::Mov if self.destination().register.file == File::Address => {
                (self.float(0, c).floor() as i32).cast_unsigned()
            }
            Opcode::Mov => self.bits(0, c),
            Opcode::MovA => (self.float(0, c).round_ties_even() as i32).cast_unsigned(),
            Opcode::Abs => self.bits(0, c) & !SIGN,
            Opcode::SetP => float::truth(self.compare(c)),
            Opcode::Cmp | Opcode::Cnd => {
                let test = self.float(0, c);
                let passes = if self.instruction.opcode == Opcode::Cmp { test >= 0.0 } else { test > 0.5 };
                self.bits(if passes { 1 } else { 2 }, c)
            }
            Opcode::Dst => match c {
                0 => ONE,
                1 => result(self.product(c, c)),
                _ => self.bits(c - 2, c),
            },
            Opcode::Dsx => float::derivative(quad, Axis::X, 0, c),
            Opcode::Dsy => float::derivative(quad, Axis::Y, 0, c),
            _ => result(self.value(c)),
        }
    }

    fn value(&mut self, c: usize) -> f32 {
        let opcode = self.instruction.opcode;
        match opcode {
            Opcode::Add => self.float(0, c) + self.float(1, c),
            Opcode::Sub => self.float(0, c) - self.float(1, c),
            Opcode::Mul => self.product(c, c),
            Opcode::Mad => self.product(c, c) + self.float(2, c),
            Opcode::Lrp => times(self.float(0, c), self.float(1, c) - self.float(2, c)) + self.float(2, c),
            Opcode::Min => float::min(self.float(0, c), self.float(1, c)),
            Opcode::Max => float::max(self.float(0, c), self.float(1, c)),
            Opcode::Slt => f32::from(self.float(0, c) < self.float(1, c)),
            Opcode::Sge => f32::from(self.float(0, c) >= self.float(1, c)),
            Opcode::Sgn => f32::from(self.float(0, c) > 0.0) - f32::from(self.float(0, c) < 0.0),
            Opcode::Frc => float::fraction(self.float(0, c)),
            Opcode::Dp2Add => self.dot(2, 0) + self.float(2, SCALAR),
            Opcode::Dp3 => self.dot(3, 0),
            Opcode::Dp4 => self.dot(4, 0),
            Opcode::M4x4 | Opcode::M4x3 => self.dot(4, c),
            Opcode::M3x4 | Opcode::M3x3 | Opcode::M3x2 => self.dot(3, c),
            Opcode::Crs => self.product((c + 1) % 3, (c + 2) % 3) - self.product((c + 2) % 3, (c + 1) % 3),
            Opcode::Nrm => {
                let square = float::sum([0, 1, 2].map(|i| self.float(0, i)).into_iter().map(|x| x * x));
                times(self.float(0, c), 1.0 / square.sqrt())
            }
            Opcode::Rcp => 1.0 / self.float(0, SCALAR),
            Opcode::Rsq => 1.0 / self.float(0, SCALAR).abs().sqrt(),
            Opcode::ExpP if self.program.profile.model == Model::V1_1 => {
                let v = self.float(0, SCALAR);
                [exp2(v.floor()), v - v.floor(), exp2(v), 1.0][c]
            }
            Opcode::Exp | Opcode::ExpP => exp2(self.float(0, SCALAR)),
            Opcode::Log | Opcode::LogP => log2(self.float(0, SCALAR).abs()),
            Opcode::Pow => power(self.float(0, SCALAR), self.float(1, SCALAR)),
            Opcode::Lit => self.lighting(c),
            Opcode::SinCos | Opcode::SinCos2 => {
                let (sin, cos) = sincos(self.float(0, SCALAR));
                if c == 0 { cos } else { sin }
            }
            Opcode::Bem => {
                let (base, du, dv) = (self.float(0, c), self.float(1, 0), self.float(1, 1));
                base + self.bump_offset(c, du, dv)
            }
            _ => unreachable!("{opcode:?} is no arithmetic instruction"),
        }
    }

    /// A component of the first source times one of the second.
    fn product(&mut self, first: usize, second: usize) -> f32 {
        times(self.float(0, first), self.float(1, second))
    }

    /// The first source with the register that lies `row` after the second.
    fn dot(&mut self, length: usize, row: usize) -> f32 {
        let mut second = self.instruction.sources[1];
        second.register.index += row as u32;
        float::sum((0..length).map(|c| times(self.float(0, c), operand(self.read(second, c)))))
    }

    fn lighting(&mut self, c: usize) -> f32 {
        match c {
            1 if self.float(0, 0) > 0.0 => self.float(0, 0),
            2 if self.float(0, 0) > 0.0 && self.float(0, 1) > 0.0 => {
                power(self.float(0, 1), float::min(float::max(self.float(0, 3), -MAX_POWER), MAX_POWER))
            }
            1 | 2 => 0.0,
            _ => 1.0,
        }
    }

    /// What the bump matrix of the destination's stage adds to u (0) or v (1).
    pub(super) fn bump_offset(&self, component: usize, du: f32, dv: f32) -> f32 {
        let matrix = self.lane.context.bindings.bump(self.destination().register.index as usize).matrix;
        times(matrix[component & 1], du) + times(matrix[2 + (component & 1)], dv)
    }

    fn check_angle(&mut self) {
        let angle = self.float(0, SCALAR);
        if angle.abs() > PI + ANGLE_TOLERANCE {
            let message = || format!("the angle {angle} is outside [-π, π], where models 2 and 3 promise nothing");
            self.lane.report(FindingKind::AngleOutOfRange, message);
        }
    }

    fn check_sincos_constants(&mut self) {
        for (source, expected) in (1..).zip(SINCOS_CONSTANTS) {
            let actual = [0, 1, 2, 3].map(|c| self.float(source, c));
            if !actual.iter().zip(expected).all(|(a, e)| (a - e).abs() <= CONSTANT_TOLERANCE * e.abs()) {
                let register = self.instruction.sources[source].register;
                let message = || format!("{register} holds {actual:?}, but D3DSINCOSCONST{source} is {expected:?}");
                self.lane.report(FindingKind::SinCosConstants, message);
            }
        }
    }

    /// A model 2 `sincos` may use the x, y and z that it does not write as scratch.
    fn leave_undefined(&mut self, destination: Destination) {
        for component in (Mask::XYZ & !destination.mask).components() {
            self.lane.cell_mut(slot(destination.register), component).state = State::LeftBySinCos;
        }
    }
}
