//! A program's inputs and outputs: one scalar, and so one row, for each port.

use std::fmt;
use std::sync::Arc;

/// A value that the pipeline itself supplies or consumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SystemValue {
    /// The clip-space position. A pixel shader gets the pixel's centre (fraction 0.5), its depth and the clip-space w.
    Position,
    /// Direct3D 9's `oPts` or `PSIZE`.
    PointSize,
    /// Direct3D 9's `oFog` or `FOG`.
    Fog,
    /// One of eight scalar clip distances.
    ClipDistance(u8),
    /// One of eight scalar cull distances.
    CullDistance(u8),
    /// `SV_VertexID`.
    VertexId,
    /// `SV_InstanceID`.
    InstanceId,
    /// `SV_PrimitiveID`.
    PrimitiveId,
    /// `SV_GSInstanceID`.
    GsInstanceId,
    /// All ones for a front face, else 0.
    IsFrontFace,
    /// `SV_SampleIndex`.
    SampleIndex,
    /// `SV_Coverage`, in or out.
    Coverage,
    /// `SV_RenderTargetArrayIndex`.
    RenderTargetIndex,
    /// `SV_ViewportArrayIndex`.
    ViewportIndex,
    /// The colour for one render target.
    Target(u8),
    /// The depth that a pixel shader writes, in any of its forms.
    Depth,
    /// The change of 1/w over one pixel in x and in y, divided by 1/w at the centre. `eval_*` needs it.
    PerspectiveSlope,
}

/// What links a port to a vertex element or to a port of the next stage.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    /// A semantic in upper case, and its index.
    Semantic(Arc<str>, u32),
    /// A system value.
    System(SystemValue),
}

impl Name {
    /// The semantic `text`, in any letter case.
    pub fn semantic(text: &str, index: u32) -> Self {
        Self::Semantic(text.to_ascii_uppercase().into(), index)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Semantic(text, index) => write!(f, "{}{index}", text.escape_debug()),
            Self::System(value) => write!(f, "{value:?}"),
        }
    }
}

/// How a port's 32 bits are meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ScalarType {
    /// A float. Every port of models 1 to 3 is one.
    #[default]
    Float,
    /// A signed integer.
    Int,
    /// An unsigned integer, or a mask.
    Uint,
}

/// How a pixel shader's input varies over a primitive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Interpolation {
    /// The provoking vertex's bits.
    Constant,
    /// Linear in clip space.
    #[default]
    Perspective,
    /// Linear on the screen.
    Linear,
}

/// Where in the pixel an input is evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Location {
    /// At the centre.
    #[default]
    Center,
    /// At the centre of a fully covered pixel, else at its lowest covered sample.
    Centroid,
    /// At the sample being shaded.
    Sample,
    /// Not a value but its derivative in x at the centre, for each pixel.
    SlopeX,
    /// Not a value but its derivative in y at the centre, for each pixel.
    SlopeY,
}

impl Location {
    /// Whether a port with this location holds a derivative.
    pub fn is_slope(self) -> bool {
        matches!(self, Self::SlopeX | Self::SlopeY)
    }
}

/// One scalar input or output.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Port {
    /// The element that the scalar belongs to.
    pub name: Name,
    /// Which of the element's components, from 0 for its first, wherever the element sits in its register. A
    /// position, a target and everything in models 1 to 3 keep the register's numbering.
    pub component: u8,
    /// How the bits are meant.
    pub scalar_type: ScalarType,
    /// For a geometry shader's input, the vertex of the primitive. Else 0.
    pub vertex: u8,
    /// For a pixel shader's input, how it is interpolated. Else the default.
    pub interpolation: Interpolation,
    /// For a pixel shader's input, where it is evaluated. Else the default.
    pub location: Location,
}

impl Port {
    /// A float port with the default interpolation.
    pub fn new(name: Name, component: u8) -> Self {
        Self {
            name,
            component,
            scalar_type: ScalarType::Float,
            vertex: 0,
            interpolation: Interpolation::Perspective,
            location: Location::Center,
        }
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.name, ['x', 'y', 'z', 'w'][usize::from(self.component & 3)])
    }
}
