//! Reading and writing the registers of models 1 to 3.

use weft3d_bytecode::Model;
use weft3d_bytecode::d3d9::{self, File, Instruction, Relative, Source, SourceModifier};
use weft3d_bytecode::limits::D3D9_VARYINGS;

use super::Lowering;
use crate::ir::{Node, Op, State, Table, Value, Variable};
use crate::linkage::Register;
use crate::lower::builder::Vector;

/// `PixelShader1xMaxValue`
const PS_1_RANGE: f32 = 8.0;

impl Lowering<'_> {
    pub(super) fn source(&self, source: &Source) -> Vector {
        let register = self.read(source.register, source.relative);
        let swizzled = source.swizzle.to_array().map(|component| register[component]);
        match source.modifier {
            SourceModifier::DivideZ => self.project(swizzled, swizzled[2]),
            SourceModifier::DivideW => self.project(swizzled, swizzled[3]),
            modifier => swizzled.map(|value| self.modify(modifier, value)),
        }
    }

    fn project(&self, [x, y, z, w]: Vector, divisor: Value) -> Vector {
        [self.divide_or_one(x, divisor), self.divide_or_one(y, divisor), z, w]
    }

    pub(super) fn divide_or_one(&self, dividend: Value, divisor: Value) -> Value {
        let b = self.b;
        b.select(b.eq(divisor, Value::ZERO), b.float(1.0), b.div(dividend, divisor))
    }

    fn modify(&self, modifier: SourceModifier, value: Value) -> Value {
        use SourceModifier::*;
        let b = self.b;
        let value = match modifier {
            Bias | BiasNegate => b.sub(value, b.float(0.5)),
            Sign | SignNegate => b.mul(b.sub(value, b.float(0.5)), b.float(2.0)),
            Complement => b.sub(b.float(1.0), value),
            X2 | X2Negate => b.mul(value, b.float(2.0)),
            Abs | AbsNegate => b.unary(Op::Abs, value),
            Not => b.not(value),
            None | Negate | DivideZ | DivideW => value,
        };
        let negates = matches!(modifier, Negate | BiasNegate | SignNegate | X2Negate | AbsNegate);
        if negates { b.unary(Op::Neg, value) } else { value }
    }

    pub(super) fn read(&self, register: d3d9::Register, relative: Option<Relative>) -> Vector {
        let (b, is_ps_1) = (self.b, self.profile.is_ps_1());
        let index = relative.map(|relative| self.index(register, relative));
        match (register.file, index) {
            (File::Const, Some(index)) if self.floats.is_empty() => b.constants(Table::Floats, index),
            (File::Const, Some(index)) => b.constants(Table::DefinedFloats, index),
            (File::Const, None) => {
                let constant = match self.floats.get(&register.index) {
                    Some(bits) => bits.map(|bits| b.bits(bits)),
                    None => b.constants(Table::Floats, b.bits(register.index)),
                };
                if is_ps_1 { constant.map(|value| self.clamp(value, 1.0)) } else { constant }
            }
            (File::ConstBool, _) => match self.booleans.get(&register.index) {
                Some(&value) => [b.bits(u32::from(value).wrapping_neg()); 4],
                None => [b.push(Node::State(State::Boolean(register.index as u16))); 4],
            },
            (File::Input, Some(index)) => b.choose(
                index,
                (0..D3D9_VARYINGS).map(|index| (index, self.input(d3d9::Register { index, ..register }))),
            ),
            (File::Input, None) if is_ps_1 => self.input(register).map(|value| b.unary(Op::Saturate, value)),
            (File::Input, None) => self.input(register),
            (File::Texture, _) if self.profile.model >= Model::V1_4 => self.input(register),
            (File::PixelPosition, _) => {
                let [x, y, z, w] = self.input(register);
                [b.sub(x, b.float(0.5)), b.sub(y, b.float(0.5)), z, w]
            }
            (File::Face, _) => [b.select(self.input(register)[0], b.float(1.0), b.float(-1.0)); 4],
            _ => b.get_vector(self.variable(register)),
        }
    }

    pub(super) fn input(&self, register: d3d9::Register) -> Vector {
        self.b.input_register(Register::D3d9(register), |port| self.b.input(port))
    }

    pub(super) fn variable(&self, register: d3d9::Register) -> Variable {
        self.b.register(Register::D3d9(register), 0)
    }

    fn index(&self, register: d3d9::Register, relative: Relative) -> Value {
        let variable = match relative {
            Relative::Address(component) => {
                Some(self.variable(d3d9::Register { file: File::Address, index: 0 }) + component)
            }
            Relative::Loop => self.counters.last().copied(),
        };
        self.b.iadd(variable.map_or(Value::ZERO, |variable| self.b.get(variable)), self.b.bits(register.index))
    }

    pub(super) fn clamp(&self, value: Value, range: f32) -> Value {
        self.b.min(self.b.max(value, self.b.float(-range)), self.b.float(range))
    }

    /// What `ps_1_x` does to the result of arithmetic.
    pub(super) fn scaled(&self, instruction: &Instruction, result: Vector) -> Vector {
        if !self.profile.is_ps_1() {
            return result;
        }
        let scale = |value| match instruction.destination.map_or(0, |destination| destination.shift) {
            0 => value,
            shift => self.b.mul(value, self.b.float(2f32.powi(shift.into()))),
        };
        result.map(|value| self.clamp(scale(value), PS_1_RANGE))
    }

    pub(super) fn write(&self, instruction: &Instruction, result: Vector) {
        let (b, Some(destination)) = (self.b, instruction.destination) else { return };
        let register = destination.register;
        let saturates = destination.saturate && !matches!(register.file, File::Address | File::Predicate);
        let result = if saturates { result.map(|value| b.unary(Op::Saturate, value)) } else { result };
        let always = b.bits(u32::MAX);
        let predicate = instruction.predicate.map_or([always; 4], |predicate| self.source(&predicate));
        let write = |register, is_chosen| {
            for component in (destination.mask & instruction.opcode.computed_mask()).components() {
                let condition = b.and(is_chosen, predicate[component]);
                b.set_if(condition, self.variable(register) + component, result[component]);
            }
        };
        match destination.relative.map(|relative| self.index(register, relative)) {
            None => write(register, always),
            Some(chosen) => {
                (0..D3D9_VARYINGS)
                    .for_each(|index| write(d3d9::Register { index, ..register }, b.ieq(chosen, b.bits(index))));
            }
        }
    }
}
