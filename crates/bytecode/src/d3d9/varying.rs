//! The inputs and outputs of a program, whether it declares them or just uses them.

use std::collections::BTreeMap;

use super::{Declaration, File, Opcode, Program, Register, Usage};
use crate::{Mask, Model, Stage};

/// An input or an output, with its semantic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Varying {
    /// The register. In model 3, several varyings may share one.
    pub register: Register,
    /// The components that belong to this varying.
    pub mask: Mask,
    /// The semantic. `vPos` has `Position` and `vFace` has `Sample`: tell those two by their register.
    pub usage: Usage,
    /// The index of the semantic.
    pub index: u32,
    /// Whether it is declared `_centroid`.
    pub centroid: bool,
}

/// The meanings that Direct3D 8 gives to `v0` to `v15` (`D3DVSDE_*`), for vertex shaders that declare nothing.
const FIXED_INPUTS: [(Usage, u32); 7] = [
    (Usage::Position, 0),
    (Usage::BlendWeight, 0),
    (Usage::BlendIndices, 0),
    (Usage::Normal, 0),
    (Usage::PointSize, 0),
    (Usage::Color, 0),
    (Usage::Color, 1),
];

impl Program {
    /// The inputs: those declared, then in model 1 those that are used without a declaration. A `t#` of `ps_1_x`
    /// stands for its texture coordinate.
    pub fn inputs(&self) -> Vec<Varying> {
        let is_input = |file| matches!(file, File::Input | File::Texture | File::PixelPosition | File::Face);
        let mut inputs = self.declared(is_input);
        if self.profile.model.major() == 1 {
            let mut used = BTreeMap::new();
            for instruction in &self.instructions {
                let rows = instruction.opcode.matrix_size().map_or(1, |(_, rows)| rows as u32);
                for (position, source) in instruction.sources.iter().enumerate() {
                    let span = if position == 1 { rows } else { 1 };
                    let Register { file, index } = source.register;
                    used.extend((0..span).map(|row| (Register { file, index: index.saturating_add(row) }, Mask::ALL)));
                }
                used.extend(instruction.destination.map(|destination| (destination.register, Mask::ALL)));
            }
            used.retain(|register, _| is_input(register.file) && inputs.iter().all(|v| v.register != *register));
            inputs.extend(used.into_iter().map(|(register, mask)| self.implied(register, mask)));
        }
        inputs
    }

    /// The outputs: in `vs_3_0` those declared, else those written. `ps_1_x` has its colour in `r0`, and lists a depth
    /// as `oDepth`.
    pub fn outputs(&self) -> Vec<Varying> {
        use File::*;
        if self.profile.stage == Stage::Vertex && self.profile.model >= Model::V3_0 {
            return self.declared(|file| file == Output);
        }
        let mut written = BTreeMap::new();
        if self.profile.is_ps_1() {
            written.insert(Register { file: Temp, index: 0 }, Mask::ALL);
        }
        for instruction in &self.instructions {
            if matches!(instruction.opcode, Opcode::TexDepth | Opcode::TexM3x2Depth) {
                written.insert(Register { file: DepthOut, index: 0 }, Mask::X);
            }
            let Some(destination) = instruction.destination else { continue };
            let mask = match destination.register.file {
                Fog | PointSize | DepthOut => Mask::X,
                Position | AttributeOut | TexCoordOut | ColorOut => destination.mask,
                _ => continue,
            };
            let so_far = written.entry(destination.register).or_default();
            *so_far = *so_far | mask;
        }
        written.into_iter().map(|(register, mask)| self.implied(register, mask)).collect()
    }

    fn declared(&self, wanted: impl Fn(File) -> bool) -> Vec<Varying> {
        let varyings = self.declarations.iter().filter_map(|declaration| match *declaration {
            Declaration::Varying { destination, semantic } if wanted(destination.register.file) => {
                let implied = self.implied(destination.register, destination.mask);
                let (usage, index) = semantic.unwrap_or((implied.usage, implied.index));
                Some(Varying { usage, index, centroid: destination.centroid, ..implied })
            }
            _ => None,
        });
        varyings.collect()
    }

    /// A varying whose semantic follows from its register.
    fn implied(&self, register: Register, mask: Mask) -> Varying {
        let (usage, index) = match (register.file, register.index) {
            (File::Input, index) if self.profile.stage == Stage::Vertex => match index {
                0..7 => FIXED_INPUTS[index as usize],
                7..15 => (Usage::TexCoord, index - 7),
                _ => (Usage::Position, 1),
            },
            (File::Texture | File::TexCoordOut, index) => (Usage::TexCoord, index),
            (File::Position | File::PixelPosition, _) => (Usage::Position, 0),
            (File::Fog, _) => (Usage::Fog, 0),
            (File::PointSize, _) => (Usage::PointSize, 0),
            (File::DepthOut, _) => (Usage::Depth, 0),
            (File::Face, _) => (Usage::Sample, 0),
            (_, index) => (Usage::Color, index),
        };
        Varying { register, mask, usage, index, centroid: false }
    }
}
