//! The `tex*` instructions of models 1 to 3.

use std::array::from_fn;

use weft3d_bytecode::d3d9::{Destination, File, Instruction, Opcode, Register};
use weft3d_bytecode::{Mask, Model};

use super::Lowering;
use crate::ir::{Call, Condition, LodSource, Node, Op, State, TextureSlots, Value};
use crate::lower::builder::Vector;

const ZERO: Value = Value::ZERO;

impl Lowering<'_> {
    /// What the instruction writes to its destination, if anything.
    pub(super) fn texture(&mut self, instruction: &Instruction) -> Option<Vector> {
        use Opcode::*;
        let destination = instruction.destination?;
        match instruction.opcode {
            TexKill => self.kill(instruction, destination),
            TexLd | TexLdP | TexLdB | TexLdL | TexLdD => return Some(self.load(instruction)),
            TexM3x2Pad | TexM3x3Pad => self.pads.push(self.matrix_row(instruction, destination.register.index)),
            TexM3x2Depth => {
                let [z, w] = self.matrix_rows(instruction, destination.register.index);
                self.write_depth(z, w);
            }
            TexDepth => {
                let [z, w, ..] = self.read(destination.register, None);
                self.write_depth(z, w);
            }
            _ => return self.address(instruction, destination.register.index),
        }
        None
    }

    /// The `texld` forms of models 2 and 3.
    fn load(&self, instruction: &Instruction) -> Vector {
        let source = |index: usize| self.source(&instruction.sources[index]);
        let for_quad = || self.b.for_quad(|| source(0));
        let sampler = instruction.sources[1];
        let stage = sampler.register.index;
        let texel = match instruction.opcode {
            Opcode::TexLdP => {
                let coordinates = for_quad();
                self.sample(stage, coordinates.map(|value| self.b.div(value, coordinates[3])))
            }
            Opcode::TexLdB => {
                let coordinates = for_quad();
                self.sample_with(stage, coordinates, LodSource::Bias, &coordinates[3..])
            }
            Opcode::TexLdL => self.sample_with(stage, source(0), LodSource::Explicit, &source(0)[3..]),
            Opcode::TexLdD => {
                self.sample_with(stage, source(0), LodSource::Gradients, &[&source(2)[..3], &source(3)[..3]].concat())
            }
            _ => self.sample(stage, for_quad()),
        };
        sampler.swizzle.to_array().map(|channel| texel[channel])
    }

    fn sample(&self, stage: u32, coordinates: Vector) -> Vector {
        self.sample_with(stage, coordinates, LodSource::Implicit, &[])
    }

    /// The third coordinate counts even in two dimensions: a depth texture is compared with it.
    fn sample_with(&self, stage: u32, [u, v, w, _]: Vector, lod: LodSource, lod_operands: &[Value]) -> Vector {
        let slots = TextureSlots { resource: stage as u8, sampler: stage as u8 };
        let call = Call::Sample { slots, lod, offset: [0; 3], compares: false };
        self.b.call(call, &[&[u, v, w, ZERO, ZERO], lod_operands].concat())
    }

    fn kill(&self, instruction: &Instruction, destination: Destination) {
        let b = self.b;
        let values = match destination.register {
            Register { file: File::Texture, index } => self.coordinates(index),
            register => self.read(register, destination.relative),
        };
        let mask = if self.profile.model < Model::V2_0 { Mask::XYZ } else { destination.mask };
        let predicate = instruction.predicate.map(|predicate| self.source(&predicate));
        let tests = mask.components().map(|component| {
            let is_negative = b.lt(values[component], ZERO);
            predicate.map_or(is_negative, |predicate| b.and(is_negative, predicate[component]))
        });
        b.push(Node::Discard(Condition::nonzero(tests.fold(ZERO, |any, test| b.or(any, test)))));
    }

    /// The instructions of `ps_1_x`, where the number of the destination is also the stage.
    fn address(&mut self, instruction: &Instruction, stage: u32) -> Option<Vector> {
        use Opcode::*;
        let b = self.b;
        let source = || self.source(&instruction.sources[0]);
        let pick = |u: usize, v: usize| [source()[u], source()[v], ZERO, ZERO];
        Some(match instruction.opcode {
            TexCoord => {
                let [u, v, w, _] = self.coordinates(stage).map(|value| b.unary(Op::Saturate, value));
                [u, v, w, b.float(1.0)]
            }
            TexCrd => source(),
            Tex => self.sample(stage, self.coordinates(stage)),
            TexLd14 | TexReg2Rgb => self.sample(stage, source()),
            TexReg2Ar => self.sample(stage, pick(3, 0)),
            TexReg2Gb => self.sample(stage, pick(1, 2)),
            TexBem => self.sample(stage, self.perturb(stage, self.coordinates(stage), source())),
            TexBemL => {
                let luminance = b.add(self.product(source()[2], self.bump(stage, 4)), self.bump(stage, 5));
                let texel = self.sample(stage, self.perturb(stage, self.coordinates(stage), source()));
                texel.map(|channel| self.product(channel, luminance))
            }
            TexDp3 => [self.matrix_row(instruction, stage); 4],
            TexDp3Tex => self.sample(stage, [self.matrix_row(instruction, stage), ZERO, ZERO, ZERO]),
            TexM3x2Tex => {
                let [u, v] = self.matrix_rows(instruction, stage);
                self.sample(stage, [u, v, ZERO, ZERO])
            }
            TexM3x3 | TexM3x3Tex | TexM3x3Spec | TexM3x3VSpec => {
                let [u, v, w] = self.matrix_rows(instruction, stage);
                let normal = [u, v, w, b.float(1.0)];
                let eye = match instruction.opcode {
                    TexM3x3 => return Some(normal),
                    TexM3x3Tex => return Some(self.sample(stage, normal)),
                    TexM3x3Spec => self.source(&instruction.sources[1]),
                    _ => from_fn(|row| self.coordinates((stage + row as u32).wrapping_sub(2))[3]),
                };
                let scale = b.div(b.mul(self.dot::<3>(normal, eye), b.float(2.0)), self.dot::<3>(normal, normal));
                self.sample(stage, from_fn(|axis| b.sub(self.product(normal[axis], scale), eye[axis])))
            }
            _ => return None,
        })
    }

    fn coordinates(&self, stage: u32) -> Vector {
        self.input(Register { file: File::Texture, index: stage })
    }

    fn matrix_row(&self, instruction: &Instruction, stage: u32) -> Value {
        self.dot::<3>(self.coordinates(stage), self.source(&instruction.sources[0]))
    }

    /// Ends a matrix product: the rows of the pads before, then the instruction's own.
    fn matrix_rows<const N: usize>(&mut self, instruction: &Instruction, stage: u32) -> [Value; N] {
        let mut rows = std::mem::take(&mut self.pads);
        rows.resize(N - 1, ZERO);
        rows.push(self.matrix_row(instruction, stage));
        from_fn(|row| rows[row])
    }

    fn write_depth(&self, z: Value, w: Value) {
        self.b.set(self.variable(Register { file: File::DepthOut, index: 0 }), self.divide_or_one(z, w));
    }

    fn bump(&self, stage: u32, field: u8) -> Value {
        self.b.push(Node::State(State::Bump { stage: stage as u8, field }))
    }

    /// Moves coordinates by `delta` through a stage's bump matrix.
    pub(super) fn perturb(&self, stage: u32, [u, v, w, q]: Vector, delta: Vector) -> Vector {
        let shift = |column| self.dot::<2>([self.bump(stage, column), self.bump(stage, 2 + column), ZERO, ZERO], delta);
        [self.b.add(u, shift(0)), self.b.add(v, shift(1)), w, q]
    }
}
