//! Reading sources and writing destinations, with their modifiers.

use weft3d_bytecode::d3d9::{Destination, File, Register, Relative, Source, SourceModifier};
use weft3d_bytecode::{Mask, limits};

use super::{Execution, texture};
use crate::scalar::ValueKind;
use crate::scalar::float::{self, ONE, SIGN, operand, result};
use crate::scalar::lane::{self, Cell, Slot, State};

/// `PixelShader1xMaxValue`.
const PS_1_RANGE: f32 = 8.0;
/// The temporaries of `ps_1_4`.
const PS_1_4_TEMPS: u32 = 6;

pub(super) fn slot(register: Register) -> Slot {
    Slot { bank: 2 + register.file as usize, index: register.index as usize }
}

/// The interpolated coordinate of a texture stage.
pub(super) fn coordinate_slot(stage: u32) -> Slot {
    Slot { bank: 0, index: stage as usize }
}

/// In x, the product that a `texm3x2pad` or `texm3x3pad` keeps for a later stage.
pub(super) fn pad_slot(stage: u32) -> Slot {
    Slot { bank: 1, index: stage as usize }
}

fn limit(bits: u32, range: f32) -> u32 {
    result(float::min(float::max(operand(bits), -range), range))
}

impl Execution<'_, '_> {
    pub(super) fn destination(&self) -> Destination {
        self.instruction.destination.expect("the opcode has a destination")
    }

    /// A component of a source, as an operand of arithmetic.
    pub(super) fn float(&mut self, source: usize, component: usize) -> f32 {
        operand(self.bits(source, component))
    }

    /// A component of a source, after its swizzle and modifier.
    pub(super) fn bits(&mut self, source: usize, component: usize) -> u32 {
        self.read(self.instruction.sources[source], component)
    }

    pub(super) fn read(&mut self, source: Source, component: usize) -> u32 {
        use SourceModifier::*;
        let bits = self.select(source, component);
        let value = operand(bits);
        let unsigned = match source.modifier {
            None | Negate => bits,
            Abs | AbsNegate => bits & !SIGN,
            Bias | BiasNegate => result(value - 0.5),
            Sign | SignNegate => result((value - 0.5) * 2.0),
            X2 | X2Negate => result(value * 2.0),
            Complement => result(1.0 - value),
            Not => !bits,
            DivideZ | DivideW if component >= 2 => bits,
            DivideZ | DivideW => {
                let divisor = operand(self.select(source, if source.modifier == DivideZ { 2 } else { 3 }));
                if divisor == 0.0 { ONE } else { result(value / divisor) }
            }
        };
        let negates = matches!(source.modifier, Negate | AbsNegate | BiasNegate | SignNegate | X2Negate);
        if negates { unsigned ^ SIGN } else { unsigned }
    }

    /// A component of a source, after its swizzle.
    fn select(&mut self, source: Source, component: usize) -> u32 {
        let (register, component) = (self.resolve(source.register, source.relative), source.swizzle.get(component));
        let cell = self.cell(register, component);
        self.lane.consume(cell, register, component)
    }

    fn resolve(&mut self, register: Register, relative: Option<Relative>) -> Register {
        let offset = match relative {
            None => 0,
            Some(Relative::Loop) => self.lane.loop_counter,
            Some(Relative::Address(component)) => {
                self.select(Source::new(Register { file: File::Address, index: 0 }), component).cast_signed()
            }
        };
        Register { index: register.index.wrapping_add_signed(offset), ..register }
    }

    fn cell(&self, register: Register, component: usize) -> Cell {
        let (bindings, is_ps_1) = (self.lane.context.bindings, self.program.profile.is_ps_1());
        let defined = || self.program.definitions.get(&(register.file, register.index)).map(|bits| bits[component]);
        let stored = self.lane.cell(slot(register), component);
        match register.file {
            File::Const if register.index >= limits::D3D9_FLOAT_CONSTANTS => Cell::defined(0),
            File::Const => {
                let bits = defined().unwrap_or(lane::constant(bindings.float_constants(), register.index, component));
                Cell::defined(if is_ps_1 { limit(bits, 1.0) } else { bits })
            }
            File::ConstInt => {
                Cell::defined(defined().unwrap_or(bindings.integer(register.index as usize)[component].cast_unsigned()))
            }
            File::ConstBool => {
                Cell::defined(defined().unwrap_or(float::truth(bindings.boolean(register.index as usize))))
            }
            File::Input if is_ps_1 => Cell::defined(float::saturate(stored.bits)),
            File::Texture if !self.program.has_texture_temporaries() => {
                self.lane.cell(coordinate_slot(register.index), component)
            }
            File::PixelPosition if component < 2 => Cell::defined(result(operand(stored.bits) - 0.5)),
            File::PixelPosition => Cell::new(stored.bits, State::NeverDefined),
            File::Face => Cell::defined(if self.lane.cell(slot(register), 0).bits != 0 { ONE } else { ONE | SIGN }),
            _ => stored,
        }
    }

    /// The components of `mask` that the predicate lets through.
    pub(super) fn enabled(&mut self, mask: Mask) -> Mask {
        let Some(predicate) = self.instruction.predicate else { return mask };
        mask.components().filter(|&c| self.read(predicate, c) != 0).fold(Mask::NONE, |mask, c| mask | Mask::single(c))
    }

    /// Writes the destination, whose components are computed one by one.
    pub(super) fn write(&mut self, component: impl FnMut(&mut Execution<'_, '_>, usize) -> u32) {
        self.write_to(self.destination(), component);
    }

    pub(super) fn write_to(
        &mut self,
        destination: Destination,
        mut component: impl FnMut(&mut Execution<'_, '_>, usize) -> u32,
    ) {
        let (program, instruction) = (self.program, self.instruction);
        let register = self.resolve(destination.register, destination.relative);
        if register.file == File::Output && register.index >= limits::D3D9_VARYINGS {
            return;
        }
        let kind = match register.file {
            File::Address => ValueKind::Int,
            File::Predicate => ValueKind::Uint,
            _ => ValueKind::Float,
        };
        let is_limited = program.profile.is_ps_1() && !texture::is_texture_instruction(instruction.opcode);
        let is_scalar = matches!(register.file, File::Fog | File::PointSize | File::DepthOut);
        let mask = self.enabled(if is_scalar { Mask::X } else { destination.mask });
        let cells = self.lane.compute(mask, kind == ValueKind::Float, |lane, c| {
            let mut bits = component(&mut Execution { program, instruction, lane }, c);
            if destination.shift != 0 {
                bits = result(operand(bits) * 2f32.powi(destination.shift.into()));
            }
            if is_limited {
                bits = limit(bits, PS_1_RANGE);
            }
            let saturates = destination.saturate || register.file == File::AttributeOut;
            if saturates && kind == ValueKind::Float { float::saturate(bits) } else { bits }
        });
        self.lane.write(slot(register), register, mask, cells, kind);
    }

    /// `phase`: the alpha of every temporary is undefined afterwards.
    pub(super) fn lose_alpha(&mut self) {
        for index in 0..PS_1_4_TEMPS {
            self.lane.cell_mut(slot(Register { file: File::Temp, index }), 3).state = State::LostAtPhase;
        }
    }
}
