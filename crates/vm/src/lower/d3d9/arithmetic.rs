//! The arithmetic of models 1 to 3, in the order of roundings that docs/vm.md gives.

use std::array::from_fn;

use weft3d_bytecode::Model;
use weft3d_bytecode::d3d9::{Comparison, File, Instruction, Opcode, Register, Source};

use super::Lowering;
use crate::ir::{Op, Value};
use crate::lower::builder::Vector;

/// The largest power that `lit` takes.
const MAX_POWER: f32 = 127.9961;

impl Lowering<'_> {
    /// `None` for the instructions that [`Self::texture`] lowers.
    pub(super) fn arithmetic(&self, instruction: &Instruction) -> Option<Vector> {
        use Opcode::*;
        let b = self.b;
        let (zero, one) = (Value::ZERO, b.float(1.0));
        let source = |index: usize| self.source(&instruction.sources[index]);
        let scalar = |index| source(index)[3];
        let each = |operation: &dyn Fn(Value, Value, Value) -> Value| {
            let [x, y, z] = from_fn(|index| if index < instruction.sources.len() { source(index) } else { [zero; 4] });
            from_fn(|component| operation(x[component], y[component], z[component]))
        };
        let to_address = |rounding| each(&|x, _, _| b.unary(Op::FloatToInt, b.unary(rounding, x)));
        let is_address = instruction.destination.is_some_and(|it| it.register.file == File::Address);

        Some(match instruction.opcode {
            Mov if is_address => to_address(Op::Floor),
            Mov => source(0),
            MovA => to_address(Op::Round),
            Add => each(&|x, y, _| b.add(x, y)),
            Sub => each(&|x, y, _| b.sub(x, y)),
            Mul => each(&|x, y, _| self.product(x, y)),
            Mad => each(&|x, y, z| b.add(self.product(x, y), z)),
            Lrp => each(&|x, y, z| b.add(self.product(x, b.sub(y, z)), z)),
            Min => each(&|x, y, _| b.min(x, y)),
            Max => each(&|x, y, _| b.max(x, y)),
            Slt => each(&|x, y, _| b.and(b.lt(x, y), one)),
            Sge => each(&|x, y, _| b.and(b.le(y, x), one)),
            Cmp => each(&|x, y, z| b.select(b.le(zero, x), y, z)),
            Cnd => each(&|x, y, z| b.select(b.lt(b.float(0.5), x), y, z)),
            SetP => each(&|x, y, _| self.compare(instruction, x, y)),
            Frc => source(0).map(|x| b.unary(Op::Fraction, x)),
            Abs => source(0).map(|x| b.unary(Op::Abs, x)),
            Sgn => source(0).map(|x| b.select(b.lt(x, zero), b.float(-1.0), b.and(b.lt(zero, x), one))),
            Dsx => b.for_quad(|| source(0)).map(|x| b.unary(Op::CoarseX, x)),
            Dsy => b.for_quad(|| source(0)).map(|x| b.unary(Op::CoarseY, x)),

            Rcp => [b.reciprocal(scalar(0)); 4],
            Rsq => [b.reciprocal_root(b.unary(Op::Abs, scalar(0))); 4],
            ExpP if self.profile.model == Model::V1_1 => {
                let (x, exp2) = (scalar(0), |x| b.unary(Op::Exp2, x));
                let floor = b.unary(Op::Floor, x);
                [exp2(floor), b.sub(x, floor), exp2(x), one]
            }
            Exp | ExpP => [b.unary(Op::Exp2, scalar(0)); 4],
            Log | LogP => [self.log(scalar(0)); 4],
            Pow => [self.power(scalar(0), scalar(1)); 4],
            SinCos | SinCos2 => {
                let angle = scalar(0);
                [b.unary(Op::Cos, angle), b.unary(Op::Sin, angle), zero, zero]
            }

            Dp2Add => [b.add(self.dot::<2>(source(0), source(1)), scalar(2)); 4],
            Dp3 => [self.dot::<3>(source(0), source(1)); 4],
            Dp4 => [self.dot::<4>(source(0), source(1)); 4],
            M4x4 | M4x3 | M3x4 | M3x3 | M3x2 => self.matrix_product(instruction)?,
            Crs => {
                let (x, y) = (source(0), source(1));
                let minor = |i: usize, j: usize| b.sub(self.product(x[i], y[j]), self.product(x[j], y[i]));
                [minor(1, 2), minor(2, 0), minor(0, 1), zero]
            }
            Nrm => {
                let x = source(0);
                let scale = b.reciprocal_root(self.dot::<3>(x, x));
                x.map(|x| self.product(x, scale))
            }
            Dst => {
                let (x, y) = (source(0), source(1));
                [one, self.product(x[1], y[1]), x[2], y[3]]
            }
            Lit => {
                let [diffuse, specular, _, power] = source(0);
                let is_lit = b.lt(zero, diffuse);
                let highlight = self.power(specular, self.clamp(power, MAX_POWER));
                [
                    one,
                    b.select(is_lit, diffuse, zero),
                    b.select(b.and(is_lit, b.lt(zero, specular)), highlight, zero),
                    one,
                ]
            }
            Bem => self.perturb(instruction.destination?.register.index, source(0), source(1)),
            _ => return None,
        })
    }

    pub(super) fn product(&self, x: Value, y: Value) -> Value {
        self.b.binary(Op::MulZeroWins, x, y)
    }

    pub(super) fn dot<const N: usize>(&self, x: Vector, y: Vector) -> Value {
        self.b.dot(Op::MulZeroWins, &x[..N], &y)
    }

    fn log(&self, x: Value) -> Value {
        self.b.unary(Op::Log2, self.b.unary(Op::Abs, x))
    }

    fn power(&self, base: Value, exponent: Value) -> Value {
        self.b.unary(Op::Exp2, self.product(self.log(base), exponent))
    }

    fn matrix_product(&self, instruction: &Instruction) -> Option<Vector> {
        let (columns, rows) = instruction.opcode.matrix_size()?;
        let (vector, first) = (self.source(&instruction.sources[0]), instruction.sources[1]);
        let mut result = [Value::ZERO; 4];
        for (result, index) in result[..rows].iter_mut().zip(first.register.index..) {
            let row = self.source(&Source { register: Register { index, ..first.register }, ..first });
            *result = self.b.dot(Op::MulZeroWins, &vector[..columns], &row);
        }
        Some(result)
    }

    pub(super) fn compare(&self, instruction: &Instruction, x: Value, y: Value) -> Value {
        let b = self.b;
        match instruction.comparison.expect("validated form") {
            Comparison::Greater => b.lt(y, x),
            Comparison::Equal => b.eq(x, y),
            Comparison::GreaterEqual => b.le(y, x),
            Comparison::Less => b.lt(x, y),
            Comparison::NotEqual => b.binary(Op::Ne, x, y),
            Comparison::LessEqual => b.le(x, y),
        }
    }
}
