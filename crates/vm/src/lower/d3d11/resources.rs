//! The instructions of models 4 and 5 that read textures and buffers, or evaluate an input elsewhere in the pixel.

use std::array::from_fn;

use weft3d_bytecode::d3d11::{Dimension, File, InfoType, Instruction, Opcode, Operand};
use weft3d_texture::{SizeAs, sample_pattern};

use super::Lowering;
use super::operands::swizzled;
use crate::ir::{Call, LodSource, Node, Op, State, Table, TextureSlots, Value};
use crate::lower::builder::Vector;
use crate::{Interpolation, Location, Name, Port, SystemValue};

const ZERO: Value = Value::ZERO;

/// The `t#` of an instruction, and what was declared of it.
#[derive(Clone, Copy)]
struct Resource {
    slot: u8,
    dimension: Dimension,
    stride: u16,
}

impl Resource {
    fn is_array(self) -> bool {
        use Dimension::*;
        matches!(self.dimension, Texture1DArray | Texture2DArray | Texture2DMsArray | TextureCubeArray)
    }

    /// Keeps the coordinates of the position, so that the others are not computed.
    fn position(self, coordinates: Vector) -> Vector {
        first(self.axes(), coordinates)
    }

    /// Keeps the position and the layer.
    fn address(self, coordinates: Vector) -> Vector {
        first(self.axes() + usize::from(self.is_array()), coordinates)
    }

    fn axes(self) -> usize {
        use Dimension::*;
        match self.dimension {
            Texture2D | Texture2DArray | Texture2DMs | Texture2DMsArray => 2,
            Texture3D | TextureCube | TextureCubeArray => 3,
            Buffer | RawBuffer | StructuredBuffer | Texture1D | Texture1DArray => 1,
        }
    }
}

fn first(count: usize, values: Vector) -> Vector {
    from_fn(|index| if index < count { values[index] } else { ZERO })
}

fn operand_of_kind(instruction: &Instruction, kind: char) -> Option<&Operand> {
    instruction.sources.get(instruction.opcode.source_kinds().find(kind)?)
}

fn slots(instruction: &Instruction, resource: Resource) -> TextureSlots {
    TextureSlots {
        resource: resource.slot,
        sampler: operand_of_kind(instruction, 's').map_or(0, Operand::number) as u8,
    }
}

impl Lowering<'_> {
    pub(super) fn resource(&self, instruction: &Instruction) -> Vector {
        use Opcode::*;

        use crate::ir::Call;
        let b = self.b;
        let Some(operand) = operand_of_kind(instruction, 't') else { return self.evaluate(instruction) };
        let (dimension, stride) = self.resources.get(&operand.number()).copied().unwrap_or((Dimension::Texture2D, 0));
        let declared = Resource { slot: operand.number() as u8, dimension, stride: stride as u16 };
        let (resource, offset) = (declared.slot, instruction.offset.unwrap_or_default());
        let source = |index| self.source(instruction, index);
        let samples = || match operand.file {
            File::Rasterizer => b.bits(self.samples),
            _ => b.push(Node::State(State::SampleCount(resource))),
        };
        let result = match instruction.opcode {
            Sample | SampleB | SampleC | SampleCLz | SampleD | SampleL => self.sample(instruction, declared),
            Gather4 | Gather4C | Gather4Po | Gather4PoC => self.gather(instruction, declared),
            Lod => b.call(Call::Lod(slots(instruction, declared)), &declared.position(b.for_quad(|| source(0)))),
            Ld if dimension.is_buffer() => b.call(Call::LoadTyped { resource }, &source(0)[..1]),
            Ld | LdMs => {
                let [u, v, w, _] = declared.address(source(0));
                let level = if instruction.opcode == LdMs { source(2)[0] } else { source(0)[3] };
                b.call(Call::Load { resource, offset }, &[u, v, w, level])
            }
            LdRaw => b.constants(Table::Resource(resource), b.binary(Op::UShr, source(0)[0], b.bits(2))),
            LdStructured => self.structured(declared, source(0)[0], source(1)[0]),
            ResInfo => {
                let size_as = match instruction.info_type {
                    InfoType::Float => SizeAs::Float,
                    InfoType::RcpFloat => SizeAs::Reciprocal,
                    InfoType::Uint => SizeAs::Uint,
                };
                b.call(Call::Size { resource, array: declared.is_array(), size_as }, &source(0)[..1])
            }
            BufInfo => {
                let stride = if dimension == Dimension::RawBuffer { 1 } else { declared.stride };
                [b.push(Node::State(State::BufferLength { resource, stride })); 4]
            }
            SampleInfo if instruction.info_type == InfoType::Uint => [samples(), ZERO, ZERO, ZERO],
            SampleInfo => [b.unary(Op::UintToFloat, samples()), ZERO, ZERO, ZERO],
            SamplePos => b.call(Call::SamplePosition, &[source(1)[0], samples()]),
            opcode => unreachable!("{opcode:?} reads no resource"),
        };
        swizzled(operand, result)
    }

    /// Each word that lies outside its element, or in an element outside the buffer, is 0.
    fn structured(&self, Resource { slot, stride, .. }: Resource, element: Value, offset: Value) -> Vector {
        let b = self.b;
        let is_below = |x, y| b.binary(Op::ULt, x, y);
        let (words, first) = (b.bits(u32::from(stride) / 4), b.binary(Op::UShr, offset, b.bits(2)));
        let length = b.push(Node::State(State::BufferLength { resource: slot, stride }));
        let index = b.iadd(b.binary(Op::IMul, element, words), first);
        let loaded = b.constants(Table::Resource(slot), b.select(is_below(element, length), index, b.bits(u32::MAX)));
        from_fn(|word| b.select(is_below(b.iadd(first, b.bits(word as u32)), words), loaded[word], ZERO))
    }

    fn sample(&self, instruction: &Instruction, resource: Resource) -> Vector {
        let (b, source) = (self.b, |index| self.source(instruction, index));
        let compares = matches!(instruction.opcode, Opcode::SampleC | Opcode::SampleCLz);
        let (lod, lod_operands) = match instruction.opcode {
            Opcode::SampleB => (LodSource::Bias, vec![source(3)[0]]),
            Opcode::SampleL => (LodSource::Explicit, vec![source(3)[0]]),
            Opcode::SampleCLz => (LodSource::Zero, vec![]),
            Opcode::SampleD => (
                LodSource::Gradients,
                [&resource.position(source(3))[..3], &resource.position(source(4))[..3]].concat(),
            ),
            _ => (LodSource::Implicit, vec![]),
        };
        let offset = instruction.offset.unwrap_or_default();
        let slots = slots(instruction, resource);
        let call = |lod| Call::Sample { slots, lod, offset, compares };
        let coordinates = if call(lod).takes_derivatives() { b.for_quad(|| source(0)) } else { source(0) };
        let reference = if compares { source(3)[0] } else { ZERO };
        let sample = |lod, operands: &[Value]| -> Vector {
            b.call(call(lod), &[&resource.address(coordinates)[..], &[reference], operands].concat())
        };
        let texel = sample(lod, &lod_operands);
        let Some(lowest) = &instruction.lod_clamp else { return texel };

        let lowest = self.modified(lowest, b'f', self.read(lowest))[0];
        let level = if lod == LodSource::Gradients {
            self.level_of_gradients(resource, &lod_operands)
        } else {
            let [_, unclamped] = b.call(Call::Lod(slots), &resource.position(coordinates));
            b.add(unclamped, lod_operands.first().copied().unwrap_or(ZERO))
        };
        let (is_clamped, clamped) = (b.lt(level, lowest), sample(LodSource::Explicit, &[lowest]));
        from_fn(|channel| b.select(is_clamped, clamped[channel], texel[channel]))
    }

    /// The logarithm of the longer gradient, in texels.
    fn level_of_gradients(&self, resource: Resource, gradients: &[Value]) -> Value {
        let b = self.b;
        let size: Vector = b.call(Call::Size { resource: resource.slot, array: false, size_as: SizeAs::Float }, &[]);
        let [x, y] = [0, 3].map(|first| {
            let texels: [Value; 3] = from_fn(|axis| b.mul(gradients[first + axis], size[axis]));
            b.dot(Op::Mul, &texels, &texels)
        });
        b.mul(b.unary(Op::Log2, b.max(x, y)), b.float(0.5))
    }

    fn gather(&self, instruction: &Instruction, resource: Resource) -> Vector {
        let source = |index| self.source(instruction, index);
        let compares = matches!(instruction.opcode, Opcode::Gather4C | Opcode::Gather4PoC);
        let lane_offsets = matches!(instruction.opcode, Opcode::Gather4Po | Opcode::Gather4PoC);
        let [u, v, _] = instruction.offset.unwrap_or_default();
        let channel = operand_of_kind(instruction, 's').map_or(0, |sampler| sampler.swizzle().get(0)) as u8;
        let mut arguments = resource.address(source(0)).to_vec();
        arguments.push(if compares { source(instruction.sources.len() - 1)[0] } else { ZERO });
        if lane_offsets {
            arguments.extend(&source(1)[..2]);
        }
        let slots = slots(instruction, resource);
        self.b.call(Call::Gather { slots, channel, offset: [u, v], compares, lane_offsets }, &arguments)
    }

    /// The `eval_*` family.
    fn evaluate(&self, instruction: &Instruction) -> Vector {
        let b = self.b;
        let offset = match instruction.opcode {
            Opcode::EvalSnapped => Some(self.source(instruction, 1).map(|value| self.sign_extend(value, b.bits(4)))),
            Opcode::EvalSampleIndex => {
                let positions = sample_pattern(self.samples).iter();
                let positions = positions.map(|&[x, y]| [x, y, 0, 0].map(|sixteenths| b.bits(sixteenths as u32)));
                Some(b.choose(self.source(instruction, 1)[0], (0..).zip(positions)))
            }
            _ => None,
        };
        let offset = offset.map(|offset| offset.map(|it| b.mul(b.unary(Op::IntToFloat, it), b.float(1.0 / 16.0))));
        let operand = &instruction.sources[0];
        let register = self.input(operand, &|port| match offset {
            _ if port.interpolation == Interpolation::Constant => b.input(port),
            Some(offset) => self.at_offset(&port, offset),
            None => b.input(Port { location: Location::Centroid, ..port }),
        });
        self.modified(operand, b'f', swizzled(operand, register))
    }

    fn at_offset(&self, port: &Port, offset: Vector) -> Value {
        let b = self.b;
        let at = |location| b.input(Port { location, ..port.clone() });
        let mut change = b.dot(Op::Mul, &[at(Location::SlopeX), at(Location::SlopeY)], &offset);
        if port.interpolation == Interpolation::Perspective {
            let slope = [0, 1].map(|axis| b.input(Port::new(Name::System(SystemValue::PerspectiveSlope), axis)));
            change = b.div(change, b.add(b.dot(Op::Mul, &slope, &offset), b.float(1.0)));
        }
        b.add(at(Location::Center), change)
    }
}
