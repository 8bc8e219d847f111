//! Reading and writing the registers of models 4 and 5.

use std::array::from_fn;
use std::collections::BTreeMap;

use weft3d_bytecode::d3d11::{File, Index, Instruction, Operand};

use super::Lowering;
use crate::Port;
use crate::ir::{Call, Op, Table, Value};
use crate::linkage::Register;
use crate::lower::builder::Vector;

impl Lowering<'_> {
    /// A source, with its modifiers applied as the opcode's table row types it.
    pub(super) fn source(&self, instruction: &Instruction, index: usize) -> Vector {
        let operand = &instruction.sources[index];
        self.modified(operand, instruction.opcode.source_kinds().as_bytes()[index], self.read(operand))
    }

    pub(super) fn modified(&self, operand: &Operand, kind: u8, values: Vector) -> Vector {
        let b = self.b;
        from_fn(|component| {
            let value = values[component];
            match kind {
                b'i' | b'u' | b'b' | b'c' if operand.negate => b.isub(Value::ZERO, value),
                // A double has its sign in its second word.
                b'd' if component % 2 == 0 => value,
                _ => {
                    let value = if operand.abs { b.unary(Op::Abs, value) } else { value };
                    if operand.negate { b.unary(Op::Neg, value) } else { value }
                }
            }
        })
    }

    /// An operand, swizzled.
    pub(super) fn read(&self, operand: &Operand) -> Vector {
        let b = self.b;
        let register = match (operand.file, operand.indices.as_slice()) {
            (File::Immediate32 | File::Immediate64, _) => operand.literal.map(|bits| b.bits(bits)),
            (File::ConstantBuffer, [slot, element]) => {
                b.constants(Table::Buffer(slot.offset as u8), self.index(element))
            }
            (File::ImmediateConstantBuffer, [Index { offset, relative: None }]) => {
                self.immediate.get(*offset as usize).unwrap_or(&[0; 4]).map(|bits| b.bits(bits))
            }
            (File::ImmediateConstantBuffer, [element]) => b.constants(Table::Immediate, self.index(element)),
            (File::IndexableTemp, [array, element]) if self.arrays.contains_key(&array.offset) => {
                let element = self.index(element);
                self.arrays[&array.offset].map(|array| b.call::<1>(Call::ArrayLoad(array), &[element])[0])
            }
            (File::Input, _) => self.input(operand, &|port| b.input(port)),
            (File::PrimitiveId | File::CoverageIn | File::GsInstanceId, _) => {
                [self.input(operand, &|port| b.input(port))[0]; 4]
            }
            _ => b.get_vector(self.variable(operand)),
        };
        swizzled(operand, register)
    }

    /// An input register before its swizzle, with `read` applied to each port.
    pub(super) fn input(&self, operand: &Operand, read: &dyn Fn(Port) -> Value) -> Vector {
        let b = self.b;
        let of_vertex = |vertex: u32, index: Option<&Index>| {
            let register = |number| {
                b.input_register(Register::D3d11(operand.file, number), |port| {
                    read(Port { vertex: vertex as u8, ..port })
                })
            };
            match index {
                Some(index) if index.relative.is_some() => {
                    b.choose(self.index(index), numbers(&b.linkage.inputs, File::Input).map(|it| (it, register(it))))
                }
                _ => register(index.map_or(0, |index| index.offset)),
            }
        };
        match operand.indices.as_slice() {
            [Index { offset, relative: None }, index] => of_vertex(*offset, Some(index)),
            [vertex, index] => {
                b.choose(self.index(vertex), (0..self.vertices).map(|it| (it, of_vertex(it, Some(index)))))
            }
            indices => of_vertex(0, indices.first()),
        }
    }

    fn index(&self, index: &Index) -> Value {
        let offset = self.b.bits(index.offset);
        index.relative.as_ref().map_or(offset, |relative| self.b.iadd(self.read(relative)[0], offset))
    }

    fn variable(&self, operand: &Operand) -> usize {
        let element = operand.indices.get(1).map_or(0, |element| element.offset);
        self.b.register(Register::D3d11(operand.file, operand.number()), element)
    }

    /// Finds all destinations before it writes any, since one may hold the index of the next.
    pub(super) fn write<const N: usize>(&self, instruction: &Instruction, results: [Vector; N]) {
        let destinations = &instruction.destinations;
        let elements: [Option<Value>; N] = from_fn(|it| destinations[it].indices.last().map(|last| self.index(last)));
        for ((operand, element), result) in destinations.iter().zip(elements).zip(results) {
            self.write_to(instruction, operand, element, result);
        }
    }

    /// `element` is the value of the operand's last index.
    fn write_to(&self, instruction: &Instruction, operand: &Operand, element: Option<Value>, result: Vector) {
        let b = self.b;
        let saturates = instruction.saturate && instruction.opcode.destination_kinds() != "D";
        let result = if saturates { result.map(|value| b.unary(Op::Saturate, value)) } else { result };
        let components = operand.mask().components();
        match (operand.file, operand.indices.as_slice(), element) {
            (File::IndexableTemp, [array, _], Some(element)) if self.arrays.contains_key(&array.offset) => {
                let arrays = self.arrays[&array.offset];
                components.for_each(|it| _ = b.call::<0>(Call::ArrayStore(arrays[it]), &[element, result[it]]));
            }
            (File::Output, [index], Some(chosen)) if index.relative.is_some() => {
                for number in numbers(&b.linkage.outputs, File::Output) {
                    let is_chosen = b.ieq(chosen, b.bits(number));
                    let first = b.register(Register::D3d11(File::Output, number), 0);
                    components.clone().for_each(|component| b.set_if(is_chosen, first + component, result[component]));
                }
            }
            _ => components.for_each(|component| b.set(self.variable(operand) + component, result[component])),
        }
    }
}

pub fn swizzled(operand: &Operand, register: Vector) -> Vector {
    operand.swizzle().to_array().map(|component| register[component])
}

/// The registers of a file that have a port.
fn numbers(ports: &BTreeMap<(Register, usize), Port>, file: File) -> impl Iterator<Item = u32> {
    let mut numbers: Vec<_> = ports
        .keys()
        .filter_map(
            |key| if let (Register::D3d11(of, number), _) = *key { (of == file).then_some(number) } else { None },
        )
        .collect();
    numbers.dedup();
    numbers.into_iter()
}
