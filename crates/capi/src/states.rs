//! Fixed-function states

use weft3d::{
    BlendEquation, BlendFactor, BlendOp, Compare, CullMode, DepthStencilState, FillMode, Fog, FogMode, RasterizerState,
    StencilFace, StencilOp, StencilState, TargetBlend, WriteMask,
};

use crate::bindings::WeftCompare;
use crate::boundary::check_reserved;
use crate::status::{Failure, Result};

enumeration! {
    /// The faces that are dropped. 0 drops none.
    #[of(CullMode)]
    enum WeftCull {
        None = 1,
        Front = 2,
        Back = 3,
    }
}

enumeration! {
    /// How much of a triangle is drawn. 0 is solid.
    #[of(FillMode)]
    enum WeftFill {
        Wireframe = 2,
        Solid = 3,
    }
}

enumeration! {
    /// What becomes of a stencil value. 0 keeps it.
    #[of(StencilOp)]
    enum WeftStencilOp {
        Keep = 1,
        Zero = 2,
        Replace = 3,
        IncrementClamp = 4,
        DecrementClamp = 5,
        Invert = 6,
        IncrementWrap = 7,
        DecrementWrap = 8,
    }
}

enumeration! {
    /// A blend factor. 0 is one for the source, and zero for the destination.
    #[of(BlendFactor)]
    enum WeftBlend {
        Zero = 1,
        One = 2,
        SrcColor = 3,
        InvSrcColor = 4,
        SrcAlpha = 5,
        InvSrcAlpha = 6,
        DestAlpha = 7,
        InvDestAlpha = 8,
        DestColor = 9,
        InvDestColor = 10,
        SrcAlphaSaturate = 11,
        Constant = 14,
        InvConstant = 15,
        Src1Color = 16,
        InvSrc1Color = 17,
        Src1Alpha = 18,
        InvSrc1Alpha = 19,
    }
}

enumeration! {
    /// How the shader's term and the target's combine. 0 adds.
    #[of(BlendOp)]
    enum WeftBlendOp {
        Add = 1,
        Subtract = 2,
        ReverseSubtract = 3,
        Min = 4,
        Max = 5,
    }
}

/// Culling, filling, depth bias, clipping and points.
#[repr(C)]
pub struct WeftRasterizerDesc {
    struct_size: usize,
    fill: WeftFill,
    cull: WeftCull,
    /// Nonzero makes counter-clockwise triangles the front faces.
    front_counter_clockwise: u32,
    /// Added as it is under Direct3D 9 rules, and in steps of the depth format under Direct3D 11's.
    depth_bias: f32,
    slope_scaled_depth_bias: f32,
    depth_bias_clamp: f32,
    /// Nonzero clamps depth to the viewport's range and does not clip it.
    disable_depth_clip: u32,
    /// Nonzero draws lines as rectangles, as Direct3D's MultisampleEnable does.
    quadrilateral_lines: u32,
    /// Nonzero is D3DSHADE_FLAT.
    flat_shading: u32,
    /// Nonzero makes every TEXCOORD run across a point.
    point_sprites: u32,
    /// In pixels, unless the vertex shader writes a size; 0 for 1.
    point_size: f32,
    /// 0 for 1.
    min_point_size: f32,
    /// 0 for the largest.
    max_point_size: f32,
    /// Must be 0.
    reserved: u32,
}

/// The depth and stencil tests.
#[repr(C)]
pub struct WeftDepthStencilDesc {
    struct_size: usize,
    /// With 0, depth is neither tested nor written.
    depth_test: WeftCompare,
    /// Nonzero tests depth but does not write it.
    disable_depth_write: u32,
    /// For front and back faces, as are the next three. If both are 0, there is no stencil test; one 0 always passes.
    stencil_test: [WeftCompare; 2],
    stencil_fail: [WeftStencilOp; 2],
    stencil_depth_fail: [WeftStencilOp; 2],
    stencil_pass: [WeftStencilOp; 2],
    /// The complement of Direct3D's StencilReadMask.
    stencil_ignored_bits: u32,
    /// The complement of Direct3D's StencilWriteMask.
    stencil_kept_bits: u32,
}

/// Blending for one target: op(shader * source, target * destination).
#[repr(C)]
pub struct WeftBlendDesc {
    struct_size: usize,
    source: WeftBlend,
    destination: WeftBlend,
    op: WeftBlendOp,
    alpha_source: WeftBlend,
    alpha_destination: WeftBlend,
    alpha_op: WeftBlendOp,
    /// The complement of Direct3D's write mask: 1 keeps red as it is, 2 green, 4 blue, 8 alpha.
    kept_channels: u32,
    /// Must be 0.
    reserved: u32,
}

/// Direct3D 9's fog, which applies to pixel shaders below model 3.
#[repr(C)]
pub struct WeftFogDesc {
    struct_size: usize,
    /// As D3DRS_FOGTABLEMODE: 0 takes the vertex shader's oFog, 1 is exp, 2 is exp2, 3 is linear.
    mode: u32,
    /// Nonzero takes the distance from w, not from the depth.
    eye_relative: u32,
    color: [f32; 3],
    start: f32,
    end: f32,
    density: f32,
}

growable!(WeftRasterizerDesc, WeftDepthStencilDesc, WeftBlendDesc, WeftFogDesc);

impl WeftRasterizerDesc {
    pub(crate) fn state(&self) -> Result<RasterizerState> {
        check_reserved(self.reserved)?;
        let mut state = RasterizerState::default()
            .with_fill(self.fill.get()?.unwrap_or_default())
            .with_cull(self.cull.get()?.unwrap_or_default())
            .with_front_counter_clockwise(self.front_counter_clockwise != 0)
            .with_depth_bias(self.depth_bias)
            .with_slope_scaled_depth_bias(self.slope_scaled_depth_bias)
            .with_depth_bias_clamp(self.depth_bias_clamp)
            .with_depth_clip(self.disable_depth_clip == 0)
            .with_quadrilateral_lines(self.quadrilateral_lines != 0)
            .with_flat_shading(self.flat_shading != 0);
        let points = &mut state.points;
        points.sprite = self.point_sprites != 0;
        for (size, given) in [
            (&mut points.size, self.point_size),
            (&mut points.min_size, self.min_point_size),
            (&mut points.max_size, self.max_point_size),
        ] {
            *size = if given == 0.0 { *size } else { given };
        }
        Ok(state)
    }
}

impl WeftDepthStencilDesc {
    pub(crate) fn state(&self) -> Result<DepthStencilState> {
        let face = |side: usize| -> Result<StencilFace> {
            Ok(StencilFace::default()
                .with_compare(self.stencil_test[side].get()?.unwrap_or(Compare::Always))
                .with_fail(self.stencil_fail[side].get()?.unwrap_or_default())
                .with_depth_fail(self.stencil_depth_fail[side].get()?.unwrap_or_default())
                .with_pass(self.stencil_pass[side].get()?.unwrap_or_default()))
        };
        let stencil = StencilState::new(face(0)?)
            .with_back(face(1)?)
            .with_read_mask(!self.stencil_ignored_bits as u8)
            .with_write_mask(!self.stencil_kept_bits as u8);
        let mut state = DepthStencilState::default().with_depth_write(self.disable_depth_write == 0);
        state.depth_test = self.depth_test.get()?;
        state.stencil = self.stencil_test[0].get()?.or(self.stencil_test[1].get()?).and(Some(stencil));
        Ok(state)
    }
}

impl WeftBlendDesc {
    pub(crate) fn state(&self) -> Result<TargetBlend> {
        check_reserved(self.reserved)?;
        let equation = |source: WeftBlend, destination: WeftBlend, op: WeftBlendOp| -> Result<BlendEquation> {
            let (source, destination) = (source.get()?, destination.get()?);
            let sum = BlendEquation::new(source.unwrap_or(BlendFactor::One), destination.unwrap_or(BlendFactor::Zero));
            Ok(sum.with_op(op.get()?.unwrap_or_default()))
        };
        let color = equation(self.source, self.destination, self.op)?;
        let alpha = equation(self.alpha_source, self.alpha_destination, self.alpha_op)?;
        Ok(TargetBlend::new(color, alpha).with_write_mask(WriteMask::from_bits(!self.kept_channels as u8)))
    }
}

impl WeftFogDesc {
    pub(crate) fn state(&self) -> Result<Fog> {
        let Self { start, end, density, .. } = *self;
        let mode = match self.mode {
            0 => FogMode::Vertex,
            1 => FogMode::Exp { density },
            2 => FogMode::Exp2 { density },
            3 => FogMode::Linear { start, end },
            other => return Err(Failure::argument(format!("{other} is no fog mode"))),
        };
        Ok(Fog::new(mode, self.color).with_eye_relative(self.eye_relative != 0))
    }
}
