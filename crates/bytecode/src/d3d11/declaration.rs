//! The declarations of models 4 and 5.

use super::Operand;
use crate::keyword::keywords;

/// A statement that does not execute.
#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    /// `dcl_globalFlags`
    GlobalFlags(GlobalFlags),
    /// `dcl_immediateConstantBuffer`
    ImmediateConstantBuffer(Vec<[u32; 4]>),
    /// `dcl_constantbuffer`
    ConstantBuffer {
        /// The `cb#`.
        slot: u32,
        /// Its four-component elements; 0 means that the size is not known.
        elements: u32,
        /// Whether relative indices are used on it.
        dynamic: bool,
    },
    /// `dcl_sampler`
    Sampler {
        /// The `s#`.
        slot: u32,
        /// How it is used.
        mode: SamplerMode,
    },
    /// `dcl_resource_*`, raw and structured buffers too.
    Resource {
        /// The `t#`.
        slot: u32,
        /// What is bound there.
        dimension: Dimension,
        /// The type of each component; `Mixed` for raw and structured buffers.
        return_types: [ReturnType; 4],
        /// The samples of a multisampled texture, or 0 for any number.
        samples: u32,
        /// The bytes in an element of a structured buffer, or 0.
        stride: u32,
    },
    /// `dcl_input` and its `_ps`, `_sgv` and `_siv` forms.
    Input {
        /// The register and its components. In a geometry shader, the first index of a `v` is the vertex count.
        operand: Operand,
        /// Present in the `_ps` forms.
        interpolation: Option<Interpolation>,
        /// Present in the `_sgv` and `_siv` forms.
        system: Option<(SystemUse, SystemValue)>,
    },
    /// `dcl_output` and its `_sgv` and `_siv` forms.
    Output {
        /// The register and its components.
        operand: Operand,
        /// Present in the `_sgv` and `_siv` forms.
        system: Option<(SystemUse, SystemValue)>,
    },
    /// `dcl_indexrange`
    IndexRange {
        /// The first `v` or `o` that relative indices may reach.
        operand: Operand,
        /// How many registers they may reach.
        count: u32,
    },
    /// `dcl_temps`
    Temps(u32),
    /// `dcl_indexableTemp`
    IndexableTemp {
        /// The `x#`.
        index: u32,
        /// Its length, at least 1.
        elements: u32,
        /// The components in each element, 1 to 4. A hint: operands may name any of the four.
        components: u32,
    },
    /// `dcl_inputprimitive`
    InputPrimitive(InputPrimitive),
    /// `dcl_outputtopology`, of the latest stream.
    OutputTopology(OutputTopology),
    /// `dcl_maxout`
    MaxOutputVertices(u32),
    /// `dcl_gsinstances`
    GsInstances(u32),
    /// `dcl_stream`: the output declarations that follow belong to this `m#`.
    Stream(u32),
}

impl Declaration {
    /// A structured buffer if there is a stride, else a raw one.
    pub(super) fn untyped_buffer(slot: u32, stride: Option<u32>) -> Self {
        let dimension = if stride.is_some() { Dimension::StructuredBuffer } else { Dimension::RawBuffer };
        Self::Resource {
            slot,
            dimension,
            return_types: [ReturnType::Mixed; 4],
            samples: 0,
            stride: stride.unwrap_or(0),
        }
    }
}

/// The flags of `dcl_globalFlags`, with `refactoringAllowed` as bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GlobalFlags(pub u32);

impl GlobalFlags {
    /// The name of each bit in assembly.
    pub(super) const NAMES: [&str; 8] = [
        "refactoringAllowed",
        "enableDoublePrecisionFloatOps",
        "forceEarlyDepthStencil",
        "enableRawAndStructuredBuffers",
        "skipOptimization",
        "enableMinimumPrecision",
        "enable11_1DoubleExtensions",
        "enable11_1ShaderExtensions",
    ];

    /// `forceEarlyDepthStencil`
    pub fn early_depth_stencil(self) -> bool {
        self.0 & 4 != 0
    }
}

keywords! {
    /// Who gives meaning to a system value.
    SystemUse {
        /// The pipeline makes the value.
        Generated = 1 "sgv",
        /// The pipeline reads the value.
        Interpreted = 2 "siv",
    }
}

keywords! {
    /// A value that the pipeline makes or reads (`D3D_NAME`). Those from `Target` on occur only in signatures.
    SystemValue {
        Position = 1 "position",
        ClipDistance = 2 "clip_distance",
        CullDistance = 3 "cull_distance",
        RenderTargetIndex = 4 "rendertarget_array_index",
        ViewportIndex = 5 "viewport_array_index",
        VertexId = 6 "vertex_id",
        PrimitiveId = 7 "primitive_id",
        InstanceId = 8 "instance_id",
        IsFrontFace = 9 "is_front_face",
        SampleIndex = 10 "sampleIndex",
        Target = 64 "target",
        Depth = 65 "depth",
        Coverage = 66 "coverage",
        DepthGreaterEqual = 67 "depth_greater_equal",
        DepthLessEqual = 68 "depth_less_equal",
    }
}

keywords! {
    /// How a pixel shader's input is interpolated.
    Interpolation {
        Constant = 1 "constant",
        Linear = 2 "linear",
        LinearCentroid = 3 "linear centroid",
        LinearNoPerspective = 4 "linear noperspective",
        LinearNoPerspectiveCentroid = 5 "linear noperspective centroid",
        LinearSample = 6 "linear sample",
        LinearNoPerspectiveSample = 7 "linear noperspective sample",
    }
}

keywords! {
    /// The shape of a resource.
    Dimension {
        Buffer = 1 "buffer",
        Texture1D = 2 "texture1d",
        Texture2D = 3 "texture2d",
        Texture2DMs = 4 "texture2dms",
        Texture3D = 5 "texture3d",
        TextureCube = 6 "texturecube",
        Texture1DArray = 7 "texture1darray",
        Texture2DArray = 8 "texture2darray",
        Texture2DMsArray = 9 "texture2dmsarray",
        TextureCubeArray = 10 "texturecubearray",
        RawBuffer = 11 "raw_buffer",
        StructuredBuffer = 12 "structured_buffer",
    }
}

impl Dimension {
    /// Whether the resource is a typed, raw or structured buffer.
    pub fn is_buffer(self) -> bool {
        matches!(self, Self::Buffer | Self::RawBuffer | Self::StructuredBuffer)
    }

    /// Whether the resource has several samples in each texel.
    pub fn is_multisampled(self) -> bool {
        matches!(self, Self::Texture2DMs | Self::Texture2DMsArray)
    }
}

keywords! {
    /// The type of a component that is read from a resource.
    ReturnType {
        Unorm = 1 "unorm",
        Snorm = 2 "snorm",
        Sint = 3 "sint",
        Uint = 4 "uint",
        Float = 5 "float",
        Mixed = 6 "mixed",
        Double = 7 "double",
        Continued = 8 "<continued>",
        Unused = 9 "<unused>",
    }
}

keywords! {
    /// How a sampler is used.
    SamplerMode {
        Default = 0 "mode_default",
        Comparison = 1 "mode_comparison",
        Mono = 2 "mode_mono",
    }
}

keywords! {
    /// What a geometry shader receives.
    InputPrimitive {
        Point = 1 "point",
        Line = 2 "line",
        Triangle = 3 "triangle",
        LineAdjacency = 6 "lineadj",
        TriangleAdjacency = 7 "triangleadj",
    }
}

impl InputPrimitive {
    /// How many vertices it has.
    pub fn vertices(self) -> u32 {
        match self {
            Self::Point => 1,
            Self::Line => 2,
            Self::Triangle => 3,
            Self::LineAdjacency => 4,
            Self::TriangleAdjacency => 6,
        }
    }
}

keywords! {
    /// What a geometry shader emits.
    OutputTopology {
        PointList = 1 "pointlist",
        LineStrip = 3 "linestrip",
        TriangleStrip = 5 "trianglestrip",
    }
}
