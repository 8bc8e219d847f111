//! A software rasterizer that runs Direct3D shader bytecode on the CPU.
//!
//! Weft takes vertex, geometry and pixel shaders of models 1.1 to 5.0 and draws by Direct3D's rules. It gives the same
//! bits on every CPU and with any number of threads, generates no machine code, and keeps no global state.
//!
//! ```
//! use weft3d::{ColorAttachment, Format, Pipeline, Renderer, Shader, Surface, VertexAttribute};
//!
//! // Compiled shaders work as well: `Shader::new("x.cso", include_bytes!("x.cso"))`.
//! let vs = Shader::new("vs", "vs_2_0 \n dcl_position v0 \n dcl_color v1 \n mov oPos, v0 \n mov oD0, v1")?;
//! let ps = Shader::new("ps", "ps_2_0 \n dcl v0 \n mov oC0, v0")?;
//! let pipeline = Pipeline::builder(&vs)
//!     .pixel_shader(&ps)
//!     .vertex_layout([
//!         VertexAttribute::new("POSITION", Format::Rg32Float, 0),
//!         VertexAttribute::new("COLOR", Format::Rgb32Float, 8),
//!     ])
//!     .build()?;
//!
//! let mut pixels = vec![[0u8; 4]; 64 * 64];
//! let surface = Surface::new(&mut pixels, 64, 64, Format::Rgba8Unorm);
//! let mut pass = Renderer::new().pass().color(ColorAttachment::new(surface).clear([0.0; 4])).begin()?;
//! pass.set_pipeline(&pipeline);
//! pass.set_vertices(0, &[[0.0f32, 1.0, 1.0, 0.0, 0.0], [1.0, -1.0, 0.0, 1.0, 0.0], [-1.0, -1.0, 0.0, 0.0, 1.0]])?;
//! pass.draw(0..3, 0..1)?;
//! pass.finish()?;
//! assert_eq!(pixels[32 * 64 + 32], [128, 64, 64, 255]);
//! # Ok::<(), weft3d::Error>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | Choose threads, SIMD level and limits; cancel | [`Renderer`] |
//! | Load a shader and ask what it needs | [`Shader`] |
//! | Set fixed-function state | [`Pipeline`] |
//! | Hold vertices and texels | [`Buffer`], [`Texture`] |
//! | Set constants, textures and samplers | [`Bindings`] |
//! | Draw | [`Pass`] |
//! | Run a shader over arrays, with no rasterizer | [`Renderer::run_shader`] |
//! | Debug | [`Renderer::debug_shader`], [`Pass::debug_pixels`], [`Pass::check`] |
//!
//! The feature `image` adds conversions to and from that crate's images.

mod arrays;
mod bindings;
mod cancel;
mod debug;
mod error;
mod limits;
mod memory;
mod pass;
mod pipeline;
mod renderer;
mod resource;
mod shader;
mod simd;
mod workers;

pub use arrays::{Input, Output};
pub use bindings::{Bindings, Bump, Number};
pub use cancel::CancelHandle;
pub use debug::{Finding, FindingKind, Fragment, Invocation, PixelHistory, Step, Value};
pub use error::{Error, Result};
pub use limits::Limits;
pub use pass::{ColorAttachment, DepthAttachment, Pass, PassBuilder, Query, Surface, Target};
pub use pipeline::{Pipeline, PipelineBuilder};
pub use renderer::{Frame, Renderer, RendererBuilder};
pub use resource::{Buffer, BufferView, Region, Texture, TextureDesc, TextureView};
pub use shader::{Constant, Member, Parameter, Place, Resource, ResourceKind, Scalar, Shader, Stage, Type};
pub use simd::{Simd, sincos};
#[doc(inline)]
pub use weft3d_raster::{
    AlphaTest, BlendEquation, BlendFactor, BlendOp, BlendState, Counts, CullMode, DepthStencilState, FillMode, Fog,
    FogMode, IndexFormat, PointState, RasterizerState, Rect, SampleValues, StageTimes, Statistics, StencilFace,
    StencilOp, StencilState, TargetBlend, Topology, Verdict, VertexAttribute, VertexStep, Viewport, WriteMask,
};
#[doc(inline)]
pub use weft3d_texture::{Address, ChannelKind, Compare, Dimension, Filter, Format, Sampler};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/embedding-rust.md")]
struct Guide;
