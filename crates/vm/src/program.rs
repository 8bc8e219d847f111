//! A compiled shader, and the passes that make it.

use std::collections::HashSet;
use std::ops::Range;

use weft3d_bytecode::Validated;
use weft3d_bytecode::d3d11::File;
use weft3d_simd::float_mode;

use crate::code::Code;
use crate::ir::Node;
use crate::linkage::{Linkage, Register};
use crate::lower::{Lowered, OwnConstants, lower};
use crate::optimise::{Optimised, optimise};
use crate::run::Tapes;
use crate::schedule::{Layout, schedule};
use crate::{Facts, Interpolation, Name, Options, Port, SystemValue};

/// The most scalar operations that a shader may expand to.
pub const MAX_OPERATIONS: usize = 1 << 23;

/// The most rows, of 512 bytes each, that a program may need at once.
pub const MAX_ROWS: usize = 1 << 17;

/// Why a validated shader could not be compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CompileError {
    /// The program passed [`MAX_OPERATIONS`].
    #[error("the shader expands to more than the limit of {MAX_OPERATIONS} scalar operations")]
    TooLarge,
    /// The program passed [`MAX_ROWS`].
    #[error("the shader keeps more than the limit of {MAX_ROWS} scalar values at once")]
    TooManyValues,
}

/// A shader, ready to run at any SIMD level.
#[derive(Debug)]
pub struct Program {
    facts: Facts,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    pub(crate) constants: OwnConstants,
    pub(crate) code: Code,
    pub(crate) tapes: Tapes,
}

impl Program {
    /// Lowers, optimises and schedules a shader.
    pub fn compile(shader: &Validated, options: &Options) -> Result<Self, CompileError> {
        let linkage = Linkage::new(shader.code());
        let Lowered { graph, inputs: named, outputs, constants } = lower(shader, &linkage, options)?;
        let is_color = |port: &Port| matches!(port.name, Name::System(SystemValue::Target(_)));
        let any_nan: Vec<_> = outputs.iter().map(|port| options.any_color_nan && is_color(port)).collect();
        let optimised = float_mode::flushing(|| optimise(graph, &any_nan))?;
        let mut facts = Facts::new(shader.code(), &linkage, &optimised);

        let (mut inputs, input_rows) = number_inputs(named, &optimised, options.all_inputs);
        if options.all_inputs {
            add_declared_inputs(&mut inputs, &linkage, &facts);
        }
        let layout = Layout {
            input_rows: &input_rows,
            inputs: inputs.len() as u32,
            outputs: outputs.len() as u32,
            emits: facts.geometry.is_some(),
        };
        let code = schedule(&optimised, &layout);
        if code.rows > MAX_ROWS {
            return Err(CompileError::TooManyValues);
        }
        facts.cost = code.cost;
        Ok(Self { facts, inputs, outputs, constants, code, tapes: Tapes::default() })
    }

    /// What the pipeline needs to know.
    #[inline]
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The inputs that it reads.
    #[inline]
    pub fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    /// The outputs that it has and that were asked for.
    #[inline]
    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }

    #[inline]
    pub(crate) fn output_rows(&self) -> Range<usize> {
        self.inputs.len()..self.inputs.len() + self.outputs.len()
    }
}

/// Keeps the ports that are read, the usual kind first, which the rasterizer fills in one go. Also gives the row of
/// each.
fn number_inputs(named: Vec<Port>, optimised: &Optimised, keep_all: bool) -> (Vec<Port>, Vec<u32>) {
    let mut is_kept = vec![keep_all; named.len()];
    for node in &optimised.graph.nodes {
        if let Node::Input(number) = *node {
            is_kept[number as usize] = true;
        }
    }
    let mut rows = vec![0; named.len()];
    let mut kept = Vec::new();
    let mut numbered: Vec<_> = named.into_iter().enumerate().filter(|&(number, _)| is_kept[number]).collect();
    numbered.sort_by_key(|(_, port)| {
        (matches!(port.name, Name::System(_)), port.interpolation != Interpolation::Perspective)
    });
    for (number, port) in numbered {
        rows[number] = kept.len() as u32;
        kept.push(port);
    }
    (kept, rows)
}

fn add_declared_inputs(inputs: &mut Vec<Port>, linkage: &Linkage, facts: &Facts) {
    let mut listed: HashSet<_> = inputs.iter().cloned().collect();
    for ((register, _), port) in &linkage.inputs {
        let is_per_vertex = matches!(register, Register::D3d11(File::Input, _));
        let vertices = facts.geometry.filter(|_| is_per_vertex).map_or(1, |geometry| geometry.input.vertices());
        let ports = (0..vertices as u8).map(|vertex| Port { vertex, ..port.clone() });
        inputs.extend(ports.filter(|port| listed.insert(port.clone())));
    }
}
