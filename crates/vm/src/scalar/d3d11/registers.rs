//! Reading sources and writing destinations, with their modifiers.

use std::fmt;

use weft3d_bytecode::d3d11::{File, InfoType, Opcode, Operand};
use weft3d_bytecode::limits;

use super::Execution;
use crate::scalar::ValueKind;
use crate::scalar::float::{self, SIGN, operand};
use crate::scalar::lane::{self, Cell, Slot, State};

/// A register, with relative indices resolved.
#[derive(Clone, Copy)]
pub(super) struct Place {
    file: File,
    /// The first of two indices.
    outer: Option<u32>,
    pub index: u32,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, outer, index } = *self;
        match (file, outer) {
            (File::Input, Some(vertex)) => write!(f, "v[{vertex}][{index}]"),
            (_, Some(array)) => write!(f, "{file}{array}[{index}]"),
            (File::Temp | File::Input | File::Output, None) => write!(f, "{file}{index}"),
            _ => file.fmt(f),
        }
    }
}

/// Where a register other than an `x#` is kept.
pub(super) fn slot(file: File, vertex: u32, number: u32) -> Slot {
    Slot { bank: file as usize, index: (vertex * limits::VARYINGS + number) as usize }
}

/// Applies `abs` and `-` to the word that holds a float's sign.
pub(super) fn modify_float(operand: &Operand, bits: u32) -> u32 {
    let magnitude = if operand.abs { bits & !SIGN } else { bits };
    if operand.negate { magnitude ^ SIGN } else { magnitude }
}

impl Execution<'_, '_> {
    /// A component of a source, as an operand of float arithmetic.
    pub(super) fn float(&mut self, source: usize, component: usize) -> f32 {
        operand(self.bits(source, component))
    }

    pub(super) fn signed(&mut self, source: usize, component: usize) -> i32 {
        self.bits(source, component).cast_signed()
    }

    /// A component of a source, after its swizzle and modifiers.
    pub(super) fn bits(&mut self, source: usize, component: usize) -> u32 {
        let bits = self.select(&self.instruction.sources[source], component);
        self.modify(source, component, bits)
    }

    pub(super) fn modify(&self, source: usize, component: usize, bits: u32) -> u32 {
        let operand = &self.instruction.sources[source];
        match self.instruction.opcode.source_kinds().as_bytes()[source] {
            b'd' if component.is_multiple_of(2) => bits,
            b'f' | b'x' | b'v' | b'd' => modify_float(operand, bits),
            _ if operand.negate => bits.wrapping_neg(),
            _ => bits,
        }
    }

    /// A component of an operand, after its swizzle.
    pub(super) fn select(&mut self, operand: &Operand, component: usize) -> u32 {
        let component = operand.swizzle().get(component);
        if operand.is_literal() {
            return operand.literal[component];
        }
        let place = self.place(operand);
        let cell = match place.file {
            File::ConstantBuffer => {
                let bytes = self.lane.context.bindings.constant_buffer(operand.number() as usize);
                Cell::defined(lane::constant(bytes, place.index, component))
            }
            File::ImmediateConstantBuffer => {
                Cell::defined(self.program.immediate_constants.get(place.index as usize).map_or(0, |v| v[component]))
            }
            File::PrimitiveId | File::GsInstanceId | File::CoverageIn => self.lane.cell(slot(place.file, 0, 0), 0),
            _ => self.slot(place).map_or(Cell::new(0, State::OutOfRange), |slot| self.lane.cell(slot, component)),
        };
        self.lane.consume(cell, place, component)
    }

    pub(super) fn place(&mut self, operand: &Operand) -> Place {
        let mut indices = operand.indices.iter().map(|index| {
            index.offset.wrapping_add(index.relative.as_deref().map_or(0, |relative| self.select(relative, 0)))
        });
        match (indices.next(), indices.next()) {
            (outer, Some(index)) => Place { file: operand.file, outer, index },
            (index, None) => Place { file: operand.file, outer: None, index: index.unwrap_or(0) },
        }
    }

    /// `None` if a relative index has left the register file.
    fn slot(&self, Place { file, outer, index }: Place) -> Option<Slot> {
        let outer = outer.unwrap_or(0);
        match file {
            File::IndexableTemp => {
                let &(position, length) = self.program.arrays.get(&outer)?;
                (index < length).then_some(Slot { bank: File::ALL.len() + position, index: index as usize })
            }
            File::Input | File::Output if outer >= self.program.input_vertices || index >= limits::VARYINGS => None,
            _ => Some(slot(file, outer, index)),
        }
    }

    /// Writes one of the destinations, whose components are computed one by one.
    pub(super) fn write(&mut self, which: usize, mut component: impl FnMut(&mut Execution<'_, '_>, usize) -> u32) {
        let (program, instruction) = (self.program, self.instruction);
        let destination = &instruction.destinations[which];
        let place = self.place(destination);
        let Some(slot) = self.slot(place) else { return };
        let letter = instruction.opcode.destination_kinds().as_bytes()[which];
        let may_be_float = matches!(letter, b'F' | b'X');
        let cells = self.lane.compute(destination.mask(), may_be_float, |lane, c| {
            let bits = component(&mut Execution { program, instruction, lane }, c);
            if instruction.saturate && may_be_float { float::saturate(bits) } else { bits }
        });
        let kind = match letter {
            b'F' => ValueKind::Float,
            b'I' => ValueKind::Int,
            b'D' => ValueKind::Double,
            b'X' if instruction.opcode == Opcode::ResInfo && instruction.info_type == InfoType::Uint => ValueKind::Uint,
            b'X' if cells.iter().any(|cell| looks_like_an_integer(cell.bits)) => ValueKind::Int,
            b'X' => ValueKind::Float,
            _ => ValueKind::Uint,
        };
        self.lane.write(slot, place, destination.mask(), cells, kind);
    }
}

/// Small integers have the bits of denormals and of NaNs that arithmetic never makes.
fn looks_like_an_integer(bits: u32) -> bool {
    bits != 0 && bits.cast_signed().unsigned_abs() < 1 << 22
}
