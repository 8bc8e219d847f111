//! Fixed-function state. These types are public through `weft3d`.

/// Writes a `with_` method for each field, since `#[non_exhaustive]` rules out struct literals.
macro_rules! setters {
    ($type:ty { $($setter:ident($field:ident: $field_type:ty);)* }) => {
        impl $type {$(
            #[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
            #[must_use]
            pub fn $setter(mut self, $field: $field_type) -> Self {
                self.$field = $field.into();
                self
            }
        )*}
    };
}

mod blend;
mod depth_stencil;
mod input;
mod legacy;
mod rasterizer;

pub use blend::{BlendEquation, BlendFactor, BlendOp, BlendState, TargetBlend, WriteMask};
pub use depth_stencil::{DepthStencilState, StencilFace, StencilOp, StencilState};
pub use input::{IndexFormat, Topology, VertexAttribute, VertexStep};
pub use legacy::{AlphaTest, Fog, FogMode};
pub use rasterizer::{CullMode, FillMode, PointState, RasterizerState, Rect, Viewport};
