//! The tile-based rasterizer. **Internal to `weft3d`**: it may change in any release.
//!
//! A pass runs in two parallel phases. The *geometry* phase cuts the draws into jobs; each job assembles primitives,
//! shades their vertices, clips, culls, and sorts what is left by tile. In the *tile* phase one worker owns a tile's
//! samples: it finds coverage, tests depth, packs pixels into batches, shades and blends. The crate leaves running
//! shaders to `weft3d-vm`, texel formats to `weft3d-texture`, and owning resources to `weft3d`.

mod check;
mod control;
mod draw;
mod edge;
mod error;
mod framebuffer;
mod geometry;
pub mod limits;
mod pass;
mod pipeline;
mod probe;
mod screen;
mod state;
mod statistics;
mod tile;
mod workers;

pub use control::Control;
pub use draw::{Draw, DynamicState, IndexStream, VertexStream};
pub use error::{Fault, LinkError};
pub use framebuffer::{ColorAttachment, DepthAttachment, Framebuffer, Surface, TargetFormats};
pub use pass::Rasterizer;
pub use pipeline::{Pipeline, Shaders, States};
pub use probe::{Fragment, Probe, SampleValues, Verdict};
pub use state::*;
pub use statistics::{Counts, StageTimes, Statistics};
