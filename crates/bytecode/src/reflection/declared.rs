//! What the declarations tell of a shader that carries no names.

use std::collections::BTreeMap;

use super::{Reflection, Resource, ResourceKind};
use crate::d3d9::{self, TextureKind};
use crate::d3d11::{self, SamplerMode};
use crate::{Code, limits};

impl Reflection {
    /// The resources under the names of their registers.
    pub(crate) fn from_declarations(code: &Code) -> Self {
        let resource = |(prefix, slot, kind)| Resource { name: format!("{prefix}{slot}"), kind, slot, count: 1 };
        let resources = match code {
            Code::D3d9(program) => {
                let sampler = |(slot, kind)| ("s", slot, ResourceKind::CombinedSampler(kind));
                samplers(program).into_iter().map(sampler).map(resource).collect()
            }
            Code::D3d11(program) => program.declarations.iter().filter_map(binding).map(resource).collect(),
        };
        Self { resources, ..Self::default() }
    }
}

fn samplers(program: &d3d9::Program) -> BTreeMap<u32, TextureKind> {
    use d3d9::Opcode::*;
    let by_destination = program.instructions.iter().filter_map(|instruction| match instruction.opcode {
        Tex | TexLd14 | TexBem | TexBemL | TexReg2Ar | TexReg2Gb | TexReg2Rgb | TexDp3Tex | TexM3x2Tex | TexM3x3Tex
        | TexM3x3Spec | TexM3x3VSpec => Some((instruction.destination?.register.index, TextureKind::Unknown)),
        _ => None,
    });
    let declared = program.declarations.iter().filter_map(|declaration| match *declaration {
        d3d9::Declaration::Sampler { index, kind } => Some((index, kind)),
        _ => None,
    });
    by_destination.chain(declared).collect()
}

fn binding(declaration: &d3d11::Declaration) -> Option<(&'static str, u32, ResourceKind)> {
    Some(match *declaration {
        d3d11::Declaration::ConstantBuffer { slot, elements, .. } => {
            ("cb", slot, ResourceKind::ConstantBuffer { bytes: 16 * elements.min(limits::CONSTANT_BUFFER_ELEMENTS) })
        }
        d3d11::Declaration::Resource { slot, dimension, .. } => ("t", slot, ResourceKind::View(dimension)),
        d3d11::Declaration::Sampler { slot, mode } => {
            ("s", slot, ResourceKind::Sampler { comparison: mode == SamplerMode::Comparison })
        }
        _ => return None,
    })
}
