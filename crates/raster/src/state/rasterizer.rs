//! How primitives become covered samples.

/// Which faces are dropped. Points and lines never are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CullMode {
    /// None.
    #[default]
    None,
    /// Front faces.
    Front,
    /// Back faces.
    Back,
}

/// How much of a triangle is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FillMode {
    /// Its inside.
    #[default]
    Solid,
    /// Its edges, as lines.
    Wireframe,
}

/// The size of points, in pixels, and their texture coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointState {
    /// The size, unless a model 1 to 3 vertex shader writes one; 1 by default.
    pub size: f32,
    /// The least size; 1 by default.
    pub min_size: f32,
    /// The greatest size; 8192 by default, and at most.
    pub max_size: f32,
    /// Makes every `TEXCOORD` run from (0, 0) at the point's top left to (1, 1).
    pub sprite: bool,
}

impl Default for PointState {
    fn default() -> Self {
        Self { size: 1.0, min_size: 1.0, max_size: crate::limits::MAX_POINT_SIZE, sprite: false }
    }
}

setters!(PointState {
    with_size(size: f32);
    with_min_size(min_size: f32);
    with_max_size(max_size: f32);
    with_sprite(sprite: bool);
});

/// Culling, filling, depth bias and clipping. By default, both faces are filled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RasterizerState {
    /// Solid or wireframe.
    pub fill: FillMode,
    /// The faces to drop.
    pub cull: CullMode,
    /// Makes triangles that are counter-clockwise on the screen the front faces, not the clockwise ones.
    pub front_counter_clockwise: bool,
    /// Added to a triangle's depth: as it is under Direct3D 9 rules, in steps of the depth format under Direct3D 11's.
    pub depth_bias: f32,
    /// Added to a triangle's depth, times its steepest change of depth over one pixel.
    pub slope_scaled_depth_bias: f32,
    /// The greatest bias if positive, the least if negative, no limit if 0.
    pub depth_bias_clamp: f32,
    /// Clips to `0 <= z <= w`, as by default. Otherwise depth is clamped to the viewport's range.
    pub depth_clip: bool,
    /// Draws lines as rectangles 1.4 pixels wide, as Direct3D's `MultisampleEnable` does, not by the diamond rule.
    pub quadrilateral_lines: bool,
    /// Direct3D 9's `D3DSHADE_FLAT`: each `COLOR` takes the value at the primitive's leading vertex.
    pub flat_shading: bool,
    /// Point size and sprites.
    pub points: PointState,
}

impl Default for RasterizerState {
    fn default() -> Self {
        Self {
            fill: FillMode::Solid,
            cull: CullMode::None,
            front_counter_clockwise: false,
            depth_bias: 0.0,
            slope_scaled_depth_bias: 0.0,
            depth_bias_clamp: 0.0,
            depth_clip: true,
            quadrilateral_lines: false,
            flat_shading: false,
            points: PointState::default(),
        }
    }
}

setters!(RasterizerState {
    with_fill(fill: FillMode);
    with_cull(cull: CullMode);
    with_front_counter_clockwise(front_counter_clockwise: bool);
    with_depth_bias(depth_bias: f32);
    with_slope_scaled_depth_bias(slope_scaled_depth_bias: f32);
    with_depth_bias_clamp(depth_bias_clamp: f32);
    with_depth_clip(depth_clip: bool);
    with_quadrilateral_lines(quadrilateral_lines: bool);
    with_flat_shading(flat_shading: bool);
    with_points(points: PointState);
});

/// The part of the targets, and the range of depth, that clip space maps to. Nothing is drawn outside it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewport {
    /// The left edge, in pixels.
    pub x: f32,
    /// The top edge, in pixels.
    pub y: f32,
    /// The width, in pixels.
    pub width: f32,
    /// The height, in pixels.
    pub height: f32,
    /// The depth at the near plane; 0 by default.
    pub min_depth: f32,
    /// The depth at the far plane; 1 by default.
    pub max_depth: f32,
}

impl Viewport {
    /// A viewport with depths from 0 to 1.
    pub fn new(x: f32, y: f32, width: f32, height: f32) -> Self {
        Self { x, y, width, height, min_depth: 0.0, max_depth: 1.0 }
    }

    /// Sets the range of depth, within 0 to 1.
    #[must_use]
    pub fn with_depth_range(self, min_depth: f32, max_depth: f32) -> Self {
        Self { min_depth, max_depth, ..self }
    }
}

/// A rectangle of pixels. It may reach outside the targets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The leftmost column.
    pub x: i32,
    /// The top row.
    pub y: i32,
    /// How many columns.
    pub width: u32,
    /// How many rows.
    pub height: u32,
}

impl Rect {
    /// The rectangle whose top left pixel is (`x`, `y`).
    pub fn new(x: i32, y: i32, width: u32, height: u32) -> Self {
        Self { x, y, width, height }
    }
}
