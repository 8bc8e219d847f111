//! The types that a sampler of models 1 to 3 can have.

use super::ResourceKind;
use crate::d3d9::TextureKind;

pub(super) struct SamplerType {
    pub kind: TextureKind,
    /// Its `D3DXPARAMETER_TYPE`.
    pub number: u32,
    /// Its name in HLSL and in a listing.
    pub word: &'static str,
}

/// A texture object that the compiler joined with a sampler keeps its own type.
pub(super) static SAMPLER_TYPES: [SamplerType; 9] = [
    SamplerType { kind: TextureKind::Unknown, number: 10, word: "sampler" },
    SamplerType { kind: TextureKind::Flat, number: 12, word: "sampler2D" },
    SamplerType { kind: TextureKind::Volume, number: 13, word: "sampler3D" },
    SamplerType { kind: TextureKind::Cube, number: 14, word: "samplerCUBE" },
    SamplerType { kind: TextureKind::Flat, number: 11, word: "sampler1D" },
    SamplerType { kind: TextureKind::Flat, number: 6, word: "Texture1D" },
    SamplerType { kind: TextureKind::Flat, number: 7, word: "Texture2D" },
    SamplerType { kind: TextureKind::Volume, number: 8, word: "Texture3D" },
    SamplerType { kind: TextureKind::Cube, number: 9, word: "TextureCube" },
];

impl SamplerType {
    /// The type that we write: the first of its kind.
    pub fn of(kind: ResourceKind) -> &'static Self {
        SAMPLER_TYPES.iter().find(|each| ResourceKind::CombinedSampler(each.kind) == kind).unwrap_or(&SAMPLER_TYPES[0])
    }
}
