//! The instructions of models 4 and 5 that read a texture or a buffer.

use weft3d_bytecode::d3d11::{Dimension, File, InfoType, Opcode, Operand};
use weft3d_simd::Row;
use weft3d_simd::math::scalar::log2;
use weft3d_texture::{Gather, Load, SizeAs, Unit, load_buffer, sample_position};

use super::Execution;
use super::registers::modify_float;
use crate::BufferView;
use crate::scalar::Bits;
use crate::scalar::float::{max, operand, sum};
use crate::scalar::lane::{first, word};
use crate::scalar::sampling::{self, Detail, LEVEL, Lookup, QUAD, rows, texel};

/// Whether the instruction takes its level of detail from the quad.
pub(super) fn has_implicit_detail(opcode: Opcode) -> bool {
    matches!(opcode, Opcode::Sample | Opcode::SampleB | Opcode::SampleC | Opcode::Lod)
}

/// The components of a position, and whether a layer follows them.
fn shape(dimension: Dimension) -> (usize, bool) {
    use Dimension::*;
    match dimension {
        Buffer | RawBuffer | StructuredBuffer | Texture1D => (1, false),
        Texture1DArray => (1, true),
        Texture2D | Texture2DMs => (2, false),
        Texture2DArray | Texture2DMsArray => (2, true),
        Texture3D | TextureCube => (3, false),
        TextureCubeArray => (3, true),
    }
}

impl<'a, 'b> Execution<'a, 'b> {
    pub(super) fn run_resource(&mut self, quad: &[Bits; 4]) {
        let value = match self.instruction.opcode {
            Opcode::Ld | Opcode::LdMs => self.load(),
            Opcode::LdRaw | Opcode::LdStructured => self.load_words(),
            Opcode::Gather4 | Opcode::Gather4C | Opcode::Gather4Po | Opcode::Gather4PoC => self.gather(),
            Opcode::Lod => self.lod(quad),
            Opcode::ResInfo => self.size(),
            Opcode::BufInfo => [self.buffer_length(); 4],
            Opcode::SampleInfo if self.instruction.info_type == InfoType::Uint => [self.sample_count(), 0, 0, 0],
            Opcode::SampleInfo => [(self.sample_count() as f32).to_bits(), 0, 0, 0],
            Opcode::SamplePos => {
                let index = Row::splat(self.bits(1, 0));
                texel(0, |out| sample_position(LEVEL, self.sample_count(), &index, QUAD, out))
            }
            _ => self.sample(quad),
        };
        let swizzle = self.resource().swizzle();
        self.write(0, |_, c| value[swizzle.get(c)]);
    }

    /// The source that the opcode's table row marks with `letter`.
    fn source_of_kind(&self, letter: char) -> Option<&'a Operand> {
        self.instruction.sources.get(self.instruction.opcode.source_kinds().find(letter)?)
    }

    fn resource(&self) -> &'a Operand {
        self.source_of_kind('t').expect("the opcode has a resource")
    }

    /// The resource's dimension and stride.
    fn declaration(&self) -> (Dimension, u32) {
        self.program.resources.get(&self.resource().number()).copied().unwrap_or((Dimension::Texture2D, 0))
    }

    fn unit(&self) -> Unit<'b> {
        sampling::unit(self.lane, self.resource().number(), self.source_of_kind('s').map_or(0, Operand::number), false)
    }

    fn buffer(&self) -> Option<&'b BufferView> {
        self.lane.context.bindings.buffer(self.resource().number() as usize)
    }

    /// The position and the layer in the first source. `lod` needs no layer.
    pub(super) fn address(&mut self) -> Bits {
        let (axes, is_array) = shape(self.declaration().0);
        first(axes + usize::from(is_array && self.instruction.opcode != Opcode::Lod), |c| self.bits(0, c))
    }

    /// The value that a comparing instruction has as its last source.
    fn reference(&mut self) -> Option<u32> {
        use Opcode::*;
        let compares = matches!(self.instruction.opcode, SampleC | SampleCLz | Gather4C | Gather4PoC);
        compares.then(|| self.bits(self.instruction.sources.len() - 1, 0))
    }

    fn sample(&mut self, quad: &[Bits; 4]) -> Bits {
        let opcode = self.instruction.opcode;
        let quad = if has_implicit_detail(opcode) { *quad } else { [self.address(); 4] };
        let axes = shape(self.declaration().0).0;
        let detail = match opcode {
            Opcode::SampleB => Detail::Bias(self.bits(3, 0)),
            Opcode::SampleL => Detail::Explicit(self.bits(3, 0)),
            Opcode::SampleD => Detail::Gradients(first(axes, |c| self.bits(3, c)), first(axes, |c| self.bits(4, c))),
            Opcode::SampleCLz => Detail::Zero,
            _ => Detail::Implicit,
        };
        let offset = self.instruction.offset.unwrap_or_default();
        let mut lookup = Lookup { quad, detail, offset, reference: self.reference() };
        if let Some(clamp) = &self.instruction.lod_clamp {
            let lowest = modify_float(clamp, self.select(clamp, 0));
            if self.level_of_detail(&lookup) < operand(lowest) {
                lookup.detail = Detail::Explicit(lowest);
            }
        }
        sampling::sample(&self.unit(), &lookup, self.lane.position)
    }

    /// The clamped and the unclamped level of detail.
    fn lod(&self, quad: &[Bits; 4]) -> Bits {
        let [u, v, w, _] = &rows(quad);
        texel(self.lane.position, |out| self.unit().lod(LEVEL, [u, v, w], QUAD, out))
    }

    /// What `_cl` compares its operand with.
    fn level_of_detail(&self, lookup: &Lookup) -> f32 {
        match lookup.detail {
            Detail::Gradients(x, y) => {
                let size = texel(0, |out| self.unit().size(LEVEL, &Row::ZERO, false, SizeAs::Float, QUAD, out));
                let square = |gradient: Bits| sum((0..3).map(|c| (operand(gradient[c]) * operand(size[c])).powi(2)));
                log2(max(square(x), square(y))) * 0.5
            }
            Detail::Bias(bias) => operand(self.lod(&lookup.quad)[1]) + operand(bias),
            _ => operand(self.lod(&lookup.quad)[1]),
        }
    }

    fn gather(&mut self) -> Bits {
        let (coords, reference) = (self.address().map(Row::splat), self.reference().map(Row::splat));
        let has_offsets = matches!(self.instruction.opcode, Opcode::Gather4Po | Opcode::Gather4PoC);
        let lane_offsets = has_offsets.then(|| [0, 1].map(|axis| Row::splat(self.bits(1, axis))));
        let [u, v, _] = self.instruction.offset.unwrap_or_default();
        let operands = Gather {
            coords: coords.each_ref(),
            channel: self.source_of_kind('s').map_or(0, |sampler| sampler.swizzle().get(0)),
            offset: [u, v],
            lane_offsets: lane_offsets.as_ref().map(<[Row; 2]>::each_ref),
            reference: reference.as_ref(),
        };
        texel(0, |out| self.unit().gather(LEVEL, &operands, QUAD, out))
    }

    fn load(&mut self) -> Bits {
        let [x, y, z, _] = &self.address().map(Row::splat);
        if self.declaration().0.is_buffer() {
            let Some((format, bytes)) = self.buffer().and_then(|view| Some((view.format?, view.visible()))) else {
                return [0; 4];
            };
            return texel(0, |out| load_buffer(LEVEL, format, bytes, x, QUAD, out));
        }
        let last = if self.instruction.opcode == Opcode::LdMs { self.bits(2, 0) } else { self.bits(0, 3) };
        let offset = self.instruction.offset.unwrap_or_default();
        let operands = Load { coords: [x, y, z], mip_or_sample: &Row::splat(last), offset };
        texel(0, |out| self.unit().load(LEVEL, &operands, QUAD, out))
    }

    /// Four words of a raw or structured buffer. Each one outside the buffer, or outside its structure, is 0.
    fn load_words(&mut self) -> Bits {
        let mut bytes = self.buffer().map_or(&[][..], BufferView::visible);
        let mut offset = self.bits(0, 0);
        if self.instruction.opcode == Opcode::LdStructured {
            let stride = self.declaration().1.max(1) as usize;
            bytes = bytes.chunks_exact(stride).nth(offset as usize).unwrap_or_default();
            offset = self.bits(1, 0);
        }
        [0, 4, 8, 12].map(|step| word(bytes, u64::from(offset & !3) + step))
    }

    fn size(&mut self) -> Bits {
        let size_as = match self.instruction.info_type {
            InfoType::Float => SizeAs::Float,
            InfoType::RcpFloat => SizeAs::Reciprocal,
            InfoType::Uint => SizeAs::Uint,
        };
        let (mip, is_array) = (Row::splat(self.bits(0, 0)), shape(self.declaration().0).1);
        texel(0, |out| self.unit().size(LEVEL, &mip, is_array, size_as, QUAD, out))
    }

    fn buffer_length(&self) -> u32 {
        let Some(view) = self.buffer() else { return 0 };
        let element = match self.declaration() {
            (Dimension::RawBuffer, _) => 1,
            (Dimension::StructuredBuffer, stride) => stride as usize,
            _ => view.format.map_or(0, |format| format.bytes()),
        };
        view.visible().len().checked_div(element).unwrap_or(0) as u32
    }

    fn sample_count(&self) -> u32 {
        if self.resource().file == File::Rasterizer {
            self.lane.context.settings.samples
        } else {
            self.unit().sample_count()
        }
    }
}
