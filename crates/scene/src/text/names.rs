//! The words for states. They are stored in users' files, so a word never changes its meaning.

use weft3d::Stage;
use weft3d::{
    Address, BlendFactor, BlendOp, Compare, Dimension, FillMode, Filter, Format, Sampler, StencilOp, TargetBlend,
    Topology,
};

use super::grammar::{Choices, Names};

/// Every format, by the name that `weft3d` gives it.
pub(super) struct Formats;

impl Names for Formats {
    fn names(&self) -> Vec<&'static str> {
        Format::ALL.iter().map(|format| format.name()).collect()
    }
}

pub(super) static DEPTH_FORMATS: Choices<Format> = Choices(&[
    ("d16", Format::D16Unorm),
    ("d24s8", Format::D24UnormS8Uint),
    ("d32f", Format::D32Float),
    ("d32f_s8", Format::D32FloatS8Uint),
]);

pub(super) static INDEX_FORMATS: Choices<Format> = Choices(&[("r16ui", Format::R16Uint), ("r32ui", Format::R32Uint)]);

pub(super) static KINDS: Choices<Dimension> =
    Choices(&[("1d", Dimension::D1), ("2d", Dimension::D2), ("3d", Dimension::D3), ("cube", Dimension::Cube)]);

pub(super) static STAGES: Choices<Stage> =
    Choices(&[("vs", Stage::Vertex), ("gs", Stage::Geometry), ("ps", Stage::Pixel)]);

/// Whether the camera is right-handed.
pub(super) static HANDS: Choices<bool> = Choices(&[("left", false), ("right", true)]);

pub(super) static KEEP: Choices<()> = Choices(&[("keep", ())]);

pub(super) static TOPOLOGIES: Choices<Topology> = Choices(&[
    ("triangles", Topology::TriangleList),
    ("triangle_strip", Topology::TriangleStrip),
    ("triangle_fan", Topology::TriangleFan),
    ("lines", Topology::LineList),
    ("line_strip", Topology::LineStrip),
    ("points", Topology::PointList),
    ("triangles_adjacency", Topology::TriangleListAdjacency),
    ("triangle_strip_adjacency", Topology::TriangleStripAdjacency),
    ("lines_adjacency", Topology::LineListAdjacency),
    ("line_strip_adjacency", Topology::LineStripAdjacency),
]);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Winding {
    Clockwise,
    CounterClockwise,
}

pub(super) static WINDINGS: Choices<Winding> =
    Choices(&[("cw", Winding::Clockwise), ("ccw", Winding::CounterClockwise)]);

pub(super) static CULLS: Choices<Option<Winding>> =
    Choices(&[("none", None), ("cw", Some(Winding::Clockwise)), ("ccw", Some(Winding::CounterClockwise))]);

pub(super) static FILLS: Choices<FillMode> = Choices(&[("solid", FillMode::Solid), ("wireframe", FillMode::Wireframe)]);

/// Whether lines are rectangles.
pub(super) static LINES: Choices<bool> = Choices(&[("diamond", false), ("quadrilateral", true)]);

pub(super) static COMPARES: Choices<Compare> = Choices(&[
    ("never", Compare::Never),
    ("less", Compare::Less),
    ("equal", Compare::Equal),
    ("less_equal", Compare::LessEqual),
    ("greater", Compare::Greater),
    ("not_equal", Compare::NotEqual),
    ("greater_equal", Compare::GreaterEqual),
    ("always", Compare::Always),
]);

/// `off`, or a comparison.
pub(super) struct DepthTests;

impl Names for DepthTests {
    fn names(&self) -> Vec<&'static str> {
        [vec!["off"], COMPARES.names()].concat()
    }
}

pub(super) static STENCIL_OPS: Choices<StencilOp> = Choices(&[
    ("keep", StencilOp::Keep),
    ("zero", StencilOp::Zero),
    ("replace", StencilOp::Replace),
    ("increment_clamp", StencilOp::IncrementClamp),
    ("decrement_clamp", StencilOp::DecrementClamp),
    ("invert", StencilOp::Invert),
    ("increment_wrap", StencilOp::IncrementWrap),
    ("decrement_wrap", StencilOp::DecrementWrap),
]);

pub(super) static BLENDS: Choices<TargetBlend> = Choices(&[
    ("off", TargetBlend::REPLACE),
    ("alpha", TargetBlend::ALPHA),
    ("add", TargetBlend::ADD),
    ("premultiplied", TargetBlend::PREMULTIPLIED),
]);

pub(super) static BLEND_FACTORS: Choices<BlendFactor> = Choices(&[
    ("zero", BlendFactor::Zero),
    ("one", BlendFactor::One),
    ("src_color", BlendFactor::SrcColor),
    ("inv_src_color", BlendFactor::InvSrcColor),
    ("src_alpha", BlendFactor::SrcAlpha),
    ("inv_src_alpha", BlendFactor::InvSrcAlpha),
    ("dest_color", BlendFactor::DestColor),
    ("inv_dest_color", BlendFactor::InvDestColor),
    ("dest_alpha", BlendFactor::DestAlpha),
    ("inv_dest_alpha", BlendFactor::InvDestAlpha),
    ("src_alpha_saturate", BlendFactor::SrcAlphaSaturate),
    ("constant", BlendFactor::Constant),
    ("inv_constant", BlendFactor::InvConstant),
    ("src1_color", BlendFactor::Src1Color),
    ("inv_src1_color", BlendFactor::InvSrc1Color),
    ("src1_alpha", BlendFactor::Src1Alpha),
    ("inv_src1_alpha", BlendFactor::InvSrc1Alpha),
]);

pub(super) static BLEND_OPS: Choices<BlendOp> = Choices(&[
    ("add", BlendOp::Add),
    ("subtract", BlendOp::Subtract),
    ("reverse_subtract", BlendOp::ReverseSubtract),
    ("min", BlendOp::Min),
    ("max", BlendOp::Max),
]);

#[derive(Clone, Copy)]
pub(super) enum FogKind {
    Vertex,
    Linear,
    Exp,
    Exp2,
}

pub(super) static FOGS: Choices<FogKind> = Choices(&[
    ("vertex", FogKind::Vertex),
    ("linear", FogKind::Linear),
    ("exp", FogKind::Exp),
    ("exp2", FogKind::Exp2),
]);

pub(super) static FILTERS: Choices<Sampler> = Choices(&[
    ("point", Sampler::point()),
    ("bilinear", Sampler::bilinear()),
    ("trilinear", Sampler::trilinear()),
    ("anisotropic", Sampler::anisotropic(16)),
]);

pub(super) static AXIS_FILTERS: Choices<Filter> = Choices(&[("point", Filter::Point), ("linear", Filter::Linear)]);

pub(super) static ADDRESSES: Choices<Address> = Choices(&[
    ("wrap", Address::Wrap),
    ("mirror", Address::Mirror),
    ("clamp", Address::Clamp),
    ("border", Address::Border),
    ("mirror_once", Address::MirrorOnce),
]);
