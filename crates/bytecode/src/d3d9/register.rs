//! The register files of models 1 to 3.

use std::fmt;

use crate::keyword::keywords;
use crate::{Model, Profile, Stage};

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
