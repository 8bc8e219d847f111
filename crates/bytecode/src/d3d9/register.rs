//! The register files of models 1 to 3.

use std::fmt;

use crate::keyword::keywords;
use crate::{Model, Profile, Stage, limits};

keywords! {
    /// A register file. Files that share a type number are told apart by the profile or by the register number.
    File {
        Temp = 0 "r",
        Input = 1 "v",
        Const = 2 "c",
        /// `a0` of a vertex shader.
        Address = 3 "a",
        /// `t#` of a pixel shader.
        Texture = 3 "t",
        Position = 4 "oPos",
        Fog = 4 "oFog",
        PointSize = 4 "oPts",
        /// A vertex shader's colour, before model 3.
        AttributeOut = 5 "oD",
        /// A vertex shader's texture coordinate, before model 3.
        TexCoordOut = 6 "oT",
        /// A vertex shader's output in model 3.
        Output = 6 "o",
        ConstInt = 7 "i",
        ColorOut = 8 "oC",
        DepthOut = 9 "oDepth",
        Sampler = 10 "s",
        ConstBool = 14 "b",
        Loop = 15 "aL",
        PixelPosition = 17 "vPos",
        Face = 17 "vFace",
        Label = 18 "l",
        Predicate = 19 "p",
    }
}

impl File {
    /// Whether a number follows the name. The only register of any other file has the number 0.
    pub fn is_numbered(self) -> bool {
        use File::*;
        !matches!(self, Position | Fog | PointSize | DepthOut | Loop | PixelPosition | Face)
    }

    /// How many registers of this file a profile has. Where devices differ, this is the most that any offers.
    pub fn count(self, Profile { stage, model }: Profile) -> u32 {
        use Model::*;
        let (is_vertex, major) = (stage == Stage::Vertex, model.major());
        match (self, major) {
            (Self::Const, _) if is_vertex || model.is_software() => limits::D3D9_FLOAT_CONSTANTS,
            (Self::Const, 1) => 8,
            (Self::Const, 2) => 32,
            (Self::Const, _) => 224,
            (Self::Temp, _) if is_vertex && model <= V2_0 => 12,
            (Self::Temp | Self::Texture, _) if model == V1_4 => 6,
            (Self::Temp, 1) => 2,
            (Self::Temp, _) => limits::D3D9_TEMPS,
            (Self::Input, _) if is_vertex || model == V3Sw => limits::D3D9_VARYINGS,
            (Self::Input, 3) => 10,
            (Self::Input, _) => 2,
            (Self::ConstInt | Self::ConstBool, _) if model.is_software() => limits::D3D9_FLOW_CONSTANTS,
            (Self::ConstInt | Self::ConstBool, 2..) => 16,
            (Self::Label, 2..) => 2048,
            (Self::Predicate, _) if model >= V2X => 1,
            (Self::Loop, 2..) if is_vertex || major == 3 => 1,
            _ if is_vertex => match (self, major) {
                (Self::Address, _) | (Self::Position | Self::Fog | Self::PointSize, ..3) => 1,
                (Self::AttributeOut, ..3) => 2,
                (Self::TexCoordOut, ..3) => 8,
                (Self::Output, _) if model == V3Sw => limits::D3D9_VARYINGS,
                (Self::Output, 3) => 12,
                (Self::Sampler, 3) => 4,
                _ => 0,
            },
            (Self::Texture, 1) => 4,
            (Self::Texture, 2) => 8,
            (Self::Sampler, 2..) => limits::SAMPLERS,
            (Self::ColorOut, 2..) => 4,
            (Self::DepthOut, 2..) | (Self::PixelPosition | Self::Face, 3) => 1,
            _ => 0,
        }
    }

    /// Whether a declaration of such a register names a usage.
    pub(super) fn takes_semantic(self, profile: Profile) -> bool {
        matches!(self, Self::Input | Self::Output) && (profile.stage == Stage::Vertex || profile.model >= Model::V3_0)
    }
}

/// A register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Register {
    /// Its file.
    pub file: File,
    /// Its number in the file.
    pub index: u32,
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.file.is_numbered() { write!(f, "{}{}", self.file, self.index) } else { self.file.fmt(f) }
    }
}
