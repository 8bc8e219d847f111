//! The texture instructions of models 1 to 3.

use weft3d_bytecode::d3d9::{Destination, File, Opcode, Register, Source, TextureKind};
use weft3d_bytecode::{Mask, Swizzle};
use weft3d_texture::Dimension;

use super::Execution;
use super::arithmetic::times;
use super::registers::{coordinate_slot, pad_slot};
use crate::scalar::Bits;
use crate::scalar::float::{self, ONE, operand, result};
use crate::scalar::lane::{Cell, first};
use crate::scalar::sampling::{self, Detail, Lookup};

pub(super) fn is_texture_instruction(opcode: Opcode) -> bool {
    opcode.row().mnemonic.starts_with("tex")
}

/// Whether the instruction samples, with a level of detail that comes from the quad.
pub(super) fn has_implicit_detail(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, Tex | TexLd14 | TexLd | TexLdP | TexLdB | TexBem | TexBemL | TexReg2Ar | TexReg2Gb | TexReg2Rgb)
        || matches!(opcode, TexDp3Tex | TexM3x2Tex | TexM3x3Tex | TexM3x3Spec | TexM3x3VSpec)
}

impl Execution<'_, '_> {
    pub(super) fn run_texture(&mut self, quad: &[Bits; 4]) {
        match self.instruction.opcode {
            Opcode::TexKill => self.kill(),
            Opcode::TexCrd => self.write(|execution, c| execution.bits(0, c)),
            Opcode::TexCoord => {
                self.write(|execution, c| if c == 3 { ONE } else { float::saturate(execution.coordinate(0, c)) });
            }
            Opcode::TexDp3 => self.write(|execution, _| result(execution.row())),
            Opcode::TexM3x2Pad | Opcode::TexM3x3Pad => {
                let product = Cell::defined(result(self.row()));
                *self.lane.cell_mut(pad_slot(self.stage()), 0) = product;
            }
            Opcode::TexM3x3 => {
                let [u, v, w] = self.matrix_product();
                self.write(|_, c| result([u, v, w, 1.0][c]));
            }
            Opcode::TexM3x2Depth => {
                let (z, w) = (self.pad(1), self.row());
                self.write_depth(z, w);
            }
            Opcode::TexDepth => {
                let [z, w] = [0, 1].map(|c| operand(self.read(Source::new(self.destination().register), c)));
                self.write_depth(z, w);
            }
            Opcode::TexLdL => {
                let (coordinates, level) = (self.coordinates(), self.bits(0, 3));
                self.sample([coordinates; 4], Detail::Explicit(level));
            }
            Opcode::TexLdD => {
                let (coordinates, x, y) = (self.coordinates(), self.spatial(2), self.spatial(3));
                self.sample([coordinates; 4], Detail::Gradients(x, y));
            }
            Opcode::TexLdB => {
                let bias = self.bits(0, 3);
                self.sample(*quad, Detail::Bias(bias));
            }
            _ => self.sample(*quad, Detail::Implicit),
        }
    }

    /// Where a sampling instruction looks.
    pub(super) fn coordinates(&mut self) -> Bits {
        match self.instruction.opcode {
            Opcode::Tex => first(3, |c| self.coordinate(0, c)),
            Opcode::TexReg2Ar => first(2, |c| self.bits(0, [3, 0][c])),
            Opcode::TexReg2Gb => first(2, |c| self.bits(0, [1, 2][c])),
            Opcode::TexDp3Tex => first(1, |_| result(self.row())),
            Opcode::TexM3x2Tex => [result(self.pad(1)), result(self.row()), 0, 0],
            Opcode::TexM3x3Tex => {
                let product = self.matrix_product();
                first(3, |c| result(product[c]))
            }
            Opcode::TexM3x3Spec => {
                let eye = [0, 1, 2].map(|c| self.float(1, c));
                reflect(self.matrix_product(), eye)
            }
            Opcode::TexM3x3VSpec => {
                let eye = [2, 1, 0].map(|back| operand(self.coordinate(back, 3)));
                reflect(self.matrix_product(), eye)
            }
            Opcode::TexBem | Opcode::TexBemL => {
                let (du, dv) = (self.float(0, 0), self.float(0, 1));
                let [u, v] = [0, 1].map(|c| result(operand(self.coordinate(0, c)) + self.bump_offset(c, du, dv)));
                [u, v, self.coordinate(0, 2), 0]
            }
            Opcode::TexLdP => {
                let (position, w) = (self.spatial(0), self.float(0, 3));
                first(3, |c| result(operand(position[c]) / w))
            }
            _ => self.spatial(0),
        }
    }

    /// The first three components of a source. A 2D texture needs z only for a shadow lookup, so it may be undefined.
    fn spatial(&mut self, source: usize) -> Bits {
        let bound = self.lane.context.bindings.texture(self.stage() as usize).map(|view| view.dimension());
        let is_solid =
            matches!(self.program.samplers.get(&self.stage()), Some(TextureKind::Cube | TextureKind::Volume))
                || matches!(bound, Some(Dimension::Cube | Dimension::D3));
        let (program, instruction) = (self.program, self.instruction);
        first(3, |c| match c {
            2 if !is_solid => self.lane.unobserved(|lane| Execution { program, instruction, lane }.bits(source, c)),
            _ => self.bits(source, c),
        })
    }

    /// The sampler operand, which `ps_1_x` lacks.
    fn sampler(&self) -> Option<&Source> {
        self.instruction.sources.iter().find(|source| source.register.file == File::Sampler)
    }

    fn stage(&self) -> u32 {
        self.sampler().map_or(self.destination().register.index, |sampler| sampler.register.index)
    }

    fn sample(&mut self, quad: [Bits; 4], detail: Detail) {
        let (stage, swizzle) = (self.stage(), self.sampler().map_or(Swizzle::IDENTITY, |sampler| sampler.swizzle));
        let lookup = Lookup { quad, detail, offset: [0; 3], reference: None };
        let mut texel = sampling::sample(&sampling::unit(self.lane, stage, stage, true), &lookup, self.lane.position);
        if self.instruction.opcode == Opcode::TexBemL {
            let bump = self.lane.context.bindings.bump(stage as usize);
            let luminance = times(self.float(0, 2), bump.luminance_scale) + bump.luminance_offset;
            texel = texel.map(|channel| result(times(operand(channel), luminance)));
        }
        self.write(|_, c| texel[swizzle.get(c)]);
    }

    /// A component of the texture coordinate of the stage that lies `back` before the destination's.
    fn coordinate(&self, back: u32, component: usize) -> u32 {
        self.lane.cell(coordinate_slot(self.stage().wrapping_sub(back)), component).bits
    }

    /// This stage's row of a matrix product: its texture coordinate times the source.
    fn row(&mut self) -> f32 {
        dot3([0, 1, 2].map(|c| operand(self.coordinate(0, c))), [0, 1, 2].map(|c| self.float(0, c)))
    }

    fn pad(&self, back: u32) -> f32 {
        operand(self.lane.cell(pad_slot(self.stage().wrapping_sub(back)), 0).bits)
    }

    fn matrix_product(&mut self) -> [f32; 3] {
        [self.pad(2), self.pad(1), self.row()]
    }

    fn write_depth(&mut self, z: f32, w: f32) {
        let depth = Destination::new(Register { file: File::DepthOut, index: 0 }, Mask::X);
        self.write_to(depth, |_, _| if w == 0.0 { ONE } else { result(z / w) });
    }

    fn kill(&mut self) {
        let Destination { register, relative, mask, .. } = self.destination();
        let tested = if self.program.profile.is_ps_1() { Mask::XYZ } else { self.enabled(mask) };
        for component in tested.components() {
            let bits = if self.program.has_texture_temporaries() && register.file == File::Texture {
                self.coordinate(0, component)
            } else {
                self.read(Source { relative, ..Source::new(register) }, component)
            };
            if operand(bits) < 0.0 {
                self.lane.discard();
            }
        }
    }
}

fn dot3(a: [f32; 3], b: [f32; 3]) -> f32 {
    float::sum((0..3).map(|c| times(a[c], b[c])))
}

/// The eye ray, mirrored about a normal of any length.
fn reflect(normal: [f32; 3], eye: [f32; 3]) -> Bits {
    let scale = dot3(normal, eye) * 2.0 / dot3(normal, normal);
    first(3, |c| result(times(normal[c], scale) - eye[c]))
}
