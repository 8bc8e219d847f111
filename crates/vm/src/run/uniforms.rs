//! The scalars of a program: those that are computed once for a draw, and those that a batch adds.

use weft3d_texture::PlainSample;

use super::resources::unit;
use crate::code::{Assignment, Formula};
use crate::evaluate::evaluate;
use crate::ir::{State, Table};
use crate::{Bindings, BufferView, Program};

/// Bytes in a constant register.
const REGISTER: usize = 16;

/// What a program computes once for each draw.
#[derive(Clone, Debug, Default)]
pub struct Uniforms {
    pub(super) scalars: Vec<u32>,
    /// [`Table::DefinedFloats`], if the program reads it.
    defined_floats: Vec<u8>,
    /// For each of the program's [`samples`](crate::code::Code::samples), the short way if there is one.
    samples: Vec<Option<PlainSample>>,
}

impl Program {
    /// Computes all that depends only on `bindings`. The caller has entered `float_mode::flushing`.
    pub fn prepare(&self, bindings: &Bindings, uniforms: &mut Uniforms) {
        let floats = &mut uniforms.defined_floats;
        floats.clear();
        if let Some((&last, _)) = self.constants.definitions.last_key_value() {
            floats.extend_from_slice(bindings.float_constants());
            floats.resize(floats.len().max((last as usize + 1) * REGISTER), 0);
            for (&register, words) in &self.constants.definitions {
                let bytes = words.map(u32::to_le_bytes);
                floats[register as usize * REGISTER..][..REGISTER].copy_from_slice(bytes.as_flattened());
            }
        }

        let scalars = &mut uniforms.scalars;
        scalars.clone_from(&self.code.scalars);
        let sources = Sources { program: self, bindings, defined_floats: &uniforms.defined_floats, samples: &[] };
        uniforms.samples.clear();
        for kind in &self.code.samples {
            uniforms.samples.push(unit(&sources, kind.slots).plain_sample(kind.offset, kind.compares));
        }
        for loads in &self.code.loads {
            let table = sources.table(loads.table);
            loads.words.iter().for_each(|&(index, scalar)| scalars[scalar as usize] = word(table, index));
        }
        self.code.per_draw.iter().for_each(|assignment| sources.assign(scalars, assignment));
    }
}

/// Everything that a program reads besides its rows and scalars.
pub struct Sources<'a> {
    pub program: &'a Program,
    pub bindings: &'a Bindings,
    defined_floats: &'a [u8],
    pub samples: &'a [Option<PlainSample>],
}

impl<'a> Sources<'a> {
    #[inline(always)]
    pub fn new(program: &'a Program, uniforms: &'a Uniforms, bindings: &'a Bindings) -> Self {
        Self { program, bindings, defined_floats: &uniforms.defined_floats, samples: &uniforms.samples }
    }

    pub fn table(&self, table: Table) -> &'a [u8] {
        match table {
            Table::Buffer(slot) => self.bindings.constant_buffer(slot.into()),
            Table::Immediate => &self.program.constants.immediate,
            Table::Floats => self.bindings.float_constants(),
            Table::DefinedFloats => self.defined_floats,
            Table::Resource(slot) => self.bindings.buffer(slot.into()).map_or(&[], BufferView::visible),
        }
    }

    #[inline(always)]
    pub fn assign(&self, scalars: &mut [u32], &Assignment { scalar, ref formula }: &Assignment) {
        scalars[scalar as usize] = match *formula {
            Formula::Pure(op, [a, b, c]) => {
                evaluate(op, [scalars[a as usize], scalars[b as usize], scalars[c as usize]])
            }
            Formula::Constant { table, component, index } => {
                word(self.table(table), table.first_word(scalars[index as usize]) + usize::from(component))
            }
            Formula::State(state) => self.state(state),
        };
    }

    fn state(&self, state: State) -> u32 {
        let bindings = self.bindings;
        match state {
            State::Integer { index, component } => bindings.integer(index.into())[usize::from(component)] as u32,
            State::Boolean(index) => u32::from(bindings.boolean(index.into())).wrapping_neg(),
            State::Bump { stage, field } => {
                let bump = bindings.bump(stage.into());
                let [a, b, c, d] = bump.matrix;
                [a, b, c, d, bump.luminance_scale, bump.luminance_offset][usize::from(field)].to_bits()
            }
            State::SampleCount(slot) => bindings.texture(slot.into()).map_or(0, |view| view.image().desc().samples),
            State::BufferLength { resource, stride } => bindings.buffer(resource.into()).map_or(0, |buffer| {
                let typed = buffer.format.map_or(0, |format| format.bytes());
                let stride = if stride == 0 { typed } else { stride.into() };
                buffer.visible().len().checked_div(stride).unwrap_or(0) as u32
            }),
        }
    }
}

/// A little-endian word, or 0 if it is not wholly inside `bytes`.
#[inline]
pub fn word(bytes: &[u8], index: usize) -> u32 {
    bytes.as_chunks().0.get(index).map_or(0, |&word| u32::from_le_bytes(word))
}
