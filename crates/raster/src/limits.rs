//! What one pass can hold.

/// Colour targets of a pass.
pub const MAX_TARGETS: usize = 8;
/// The width and height of a pass.
pub const MAX_TARGET_SIZE: u32 = 16_384;
/// The layers of a pass.
pub const MAX_TARGET_LAYERS: u32 = 2048;
/// Samples in a pixel.
pub const MAX_SAMPLES: usize = 8;
/// Vertex-buffer slots.
pub const MAX_STREAMS: usize = 32;
/// Attributes in a vertex layout.
pub const MAX_ATTRIBUTES: usize = 32;
/// Viewports, and scissor rectangles, of a draw.
pub const MAX_VIEWPORTS: usize = 16;
/// How far from the origin a viewport may reach, in pixels.
pub const VIEWPORT_BOUND: f32 = 32_768.0;
/// User clip planes of a draw.
pub const MAX_CLIP_PLANES: usize = 8;
/// The size of a point, in pixels.
pub const MAX_POINT_SIZE: f32 = 8192.0;
/// The default for [`Control::geometry_budget`](crate::Control::geometry_budget).
pub const GEOMETRY_BUDGET: usize = 96 << 20;
