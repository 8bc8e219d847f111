//! What a shader expects in its slots.

use std::fmt;

use weft3d_bytecode::d3d9::TextureKind;
use weft3d_bytecode::{d3d11, reflection};

use crate::Dimension;

/// A constant buffer, texture, buffer or sampler that a shader uses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resource {
    /// The name in the source, or without reflection data the register, such as `t3`.
    pub name: String,
    /// What it is.
    pub kind: ResourceKind,
    /// Its first slot.
    pub slot: u32,
    /// How many slots it takes: more than one for an array.
    pub count: u32,
}

/// What a [`Resource`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResourceKind {
    /// A `cbuffer`, in a `cb#`.
    #[non_exhaustive]
    ConstantBuffer {
        /// Its size.
        bytes: u32,
    },
    /// A `tbuffer`, in a `t#`.
    #[non_exhaustive]
    TextureBuffer {
        /// Its size.
        bytes: u32,
    },
    /// A typed, raw or structured buffer, in a `t#`.
    Buffer,
    /// A texture of models 4 and 5, in a `t#`.
    #[non_exhaustive]
    Texture {
        /// 1D, 2D, 3D or cube.
        dimension: Dimension,
        /// Whether it has layers.
        array: bool,
        /// Whether it is multisampled.
        multisampled: bool,
    },
    /// A sampler of models 4 and 5, in an `s#`.
    #[non_exhaustive]
    Sampler {
        /// Whether it is a `SamplerComparisonState`.
        comparison: bool,
    },
    /// An `s#` of models 1 to 3, which takes both a texture and a sampler. `ps_1_x` declares no dimension.
    CombinedSampler(Option<Dimension>),
}

impl Resource {
    pub(super) fn new(source: &reflection::Resource) -> Self {
        Self { name: source.name.clone(), kind: ResourceKind::new(source.kind), slot: source.slot, count: source.count }
    }
}

impl ResourceKind {
    pub(crate) fn new(kind: reflection::ResourceKind) -> Self {
        use d3d11::Dimension as View;
        let texture = |dimension, array, multisampled| Self::Texture { dimension, array, multisampled };
        match kind {
            reflection::ResourceKind::ConstantBuffer { bytes } => Self::ConstantBuffer { bytes },
            reflection::ResourceKind::TextureBuffer { bytes } => Self::TextureBuffer { bytes },
            reflection::ResourceKind::Sampler { comparison } => Self::Sampler { comparison },
            reflection::ResourceKind::CombinedSampler(kind) => Self::CombinedSampler(match kind {
                TextureKind::Unknown => None,
                TextureKind::Flat => Some(Dimension::D2),
                TextureKind::Cube => Some(Dimension::Cube),
                TextureKind::Volume => Some(Dimension::D3),
            }),
            reflection::ResourceKind::View(view) => match view {
                View::Buffer | View::RawBuffer | View::StructuredBuffer => Self::Buffer,
                View::Texture1D => texture(Dimension::D1, false, false),
                View::Texture1DArray => texture(Dimension::D1, true, false),
                View::Texture2D => texture(Dimension::D2, false, false),
                View::Texture2DArray => texture(Dimension::D2, true, false),
                View::Texture2DMs => texture(Dimension::D2, false, true),
                View::Texture2DMsArray => texture(Dimension::D2, true, true),
                View::Texture3D => texture(Dimension::D3, false, false),
                View::TextureCube => texture(Dimension::Cube, false, false),
                View::TextureCubeArray => texture(Dimension::Cube, true, false),
            },
        }
    }

    /// Whether [`Bindings::set_texture`](crate::Bindings::set_texture) fills it.
    pub fn takes_texture(self) -> bool {
        matches!(self, Self::Texture { .. } | Self::CombinedSampler(_))
    }

    /// Whether [`Bindings::set_sampler`](crate::Bindings::set_sampler) fills it.
    pub fn takes_sampler(self) -> bool {
        matches!(self, Self::Sampler { .. } | Self::CombinedSampler(_))
    }
}

/// The type in HLSL, such as `cbuffer`, `Texture2DArray` or `samplerCUBE`.
impl fmt::Display for ResourceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = |dimension, cube| match dimension {
            Dimension::D1 => "1D",
            Dimension::D3 => "3D",
            Dimension::Cube => cube,
            _ => "2D",
        };
        match *self {
            Self::ConstantBuffer { .. } => f.pad("cbuffer"),
            Self::TextureBuffer { .. } => f.pad("tbuffer"),
            Self::Buffer => f.pad("Buffer"),
            Self::Sampler { comparison } => f.pad(if comparison { "SamplerComparisonState" } else { "SamplerState" }),
            Self::CombinedSampler(dimension) => {
                f.pad(&format!("sampler{}", dimension.map_or("", |dimension| suffix(dimension, "CUBE"))))
            }
            Self::Texture { dimension, array, multisampled } => {
                let (samples, layers) = (if multisampled { "MS" } else { "" }, if array { "Array" } else { "" });
                f.pad(&format!("Texture{}{samples}{layers}", suffix(dimension, "Cube")))
            }
        }
    }
}
