//! The depth and stencil tests.

use weft3d_texture::Compare;

/// What becomes of a sample's stencil value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StencilOp {
    /// It stays.
    #[default]
    Keep,
    /// It becomes 0.
    Zero,
    /// It becomes the reference value.
    Replace,
    /// It goes up by one, to 255 at most.
    IncrementClamp,
    /// It goes down by one, to 0 at least.
    DecrementClamp,
    /// Its bits flip.
    Invert,
    /// It goes up by one, from 255 to 0.
    IncrementWrap,
    /// It goes down by one, from 0 to 255.
    DecrementWrap,
}

/// The stencil test for one side of primitives. By default it always passes and changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StencilFace {
    /// Compares the reference value with the stored one.
    pub compare: Compare,
    /// When the stencil test fails.
    pub fail: StencilOp,
    /// When it passes and the depth test fails.
    pub depth_fail: StencilOp,
    /// When both pass.
    pub pass: StencilOp,
}

impl Default for StencilFace {
    fn default() -> Self {
        Self { compare: Compare::Always, fail: StencilOp::Keep, depth_fail: StencilOp::Keep, pass: StencilOp::Keep }
    }
}

setters!(StencilFace {
    with_compare(compare: Compare);
    with_fail(fail: StencilOp);
    with_depth_fail(depth_fail: StencilOp);
    with_pass(pass: StencilOp);
});

/// The stencil test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StencilState {
    /// For front faces, points and lines.
    pub front: StencilFace,
    /// For back faces.
    pub back: StencilFace,
    /// The bits that are compared; all by default.
    pub read_mask: u8,
    /// The bits that may change; all by default.
    pub write_mask: u8,
}

impl StencilState {
    /// The same test for both sides.
    pub fn new(face: StencilFace) -> Self {
        Self { front: face, back: face, read_mask: 0xff, write_mask: 0xff }
    }
}

setters!(StencilState {
    with_front(front: StencilFace);
    with_back(back: StencilFace);
    with_read_mask(read_mask: u8);
    with_write_mask(write_mask: u8);
});

/// The depth and stencil tests; both are off by default. A test whose buffer the pass lacks always passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DepthStencilState {
    /// Compares a sample's depth with the stored one. With `None`, depth is neither tested nor written.
    pub depth_test: Option<Compare>,
    /// Stores the depth of samples that pass, as by default.
    pub depth_write: bool,
    /// The stencil test.
    pub stencil: Option<StencilState>,
}

impl Default for DepthStencilState {
    fn default() -> Self {
        Self { depth_test: None, depth_write: true, stencil: None }
    }
}

setters!(DepthStencilState {
    with_depth_test(depth_test: Compare);
    with_depth_write(depth_write: bool);
    with_stencil(stencil: StencilState);
});
