//! A draw's fixed-function keys.

use weft3d::{
    AlphaTest, BlendEquation, BlendState, Compare, CullMode, Fog, FogMode, RasterizerState, Rect, StencilFace,
    StencilState, TargetBlend, Viewport, WriteMask,
};

use super::names::{self, FogKind, Winding};
use super::node::Node;
use crate::error::Result;
use crate::plan::{Dynamic, State};

/// State as presets and then the draw change it.
#[derive(Default)]
pub(super) struct Builder {
    state: State,
    /// Whether that is the front or the back depends on `front_face`, which may come later.
    culled: Option<Winding>,
}

impl Builder {
    pub fn apply(&mut self, node: Node, dynamic: &mut Dynamic) -> Result<()> {
        let State { rasterizer, depth_stencil, blend, alpha_test, fog } = &mut self.state;
        node.set("cull", &mut self.culled, |cull| cull.choice(&names::CULLS))?;
        apply_rasterizer(node, rasterizer)?;
        apply_blend(node, blend)?;
        node.set("depth", &mut depth_stencil.depth_test, |test| {
            (test.text()? != "off").then(|| test.choice(&names::COMPARES)).transpose()
        })?;
        node.set("depth_write", &mut depth_stencil.depth_write, Node::flag)?;
        if let Some(stencil) = node.get("stencil") {
            depth_stencil.stencil = Some(read_stencil(stencil)?);
            dynamic.stencil_reference = stencil.read("reference", Node::integer)?.unwrap_or(0);
        }
        node.set("alpha_test", alpha_test, |test| {
            let compare = test.read("compare", compare)?.unwrap_or(Compare::Greater);
            Ok(Some(AlphaTest::new(compare, test.read("reference", Node::float)?.unwrap_or(0.0))))
        })?;
        node.set("fog", fog, |fog| read_fog(fog).map(Some))?;

        node.set("viewport", &mut dynamic.viewports, |list| one_or_more(list, viewport))?;
        node.set("scissor", &mut dynamic.scissors, |list| one_or_more(list, rect))?;
        node.set("clip_planes", &mut dynamic.clip_planes, |planes| planes.list(Node::floats))?;
        node.set("blend_constant", &mut dynamic.blend_constant, Node::floats)
    }

    pub fn finish(mut self) -> State {
        let rasterizer = &mut self.state.rasterizer;
        rasterizer.cull = match self.culled {
            None => CullMode::None,
            Some(winding) if (winding == Winding::CounterClockwise) == rasterizer.front_counter_clockwise => {
                CullMode::Front
            }
            Some(_) => CullMode::Back,
        };
        self.state
    }
}

fn compare(node: Node) -> Result<Compare> {
    node.choice(&names::COMPARES)
}

/// A list of numbers, or a list of such lists.
fn one_or_more<T>(node: Node, read: impl Fn(Node) -> Result<T>) -> Result<Vec<T>> {
    if node.is_nested() || node.items().next().is_none() { node.list(read) } else { Ok(vec![read(node)?]) }
}

fn viewport(node: Node) -> Result<Viewport> {
    match node.list(Node::float)?[..] {
        [x, y, width, height] => Ok(Viewport::new(x, y, width, height)),
        [x, y, width, height, near, far] => Ok(Viewport::new(x, y, width, height).with_depth_range(near, far)),
        _ => Err(node.expected("a list of 4 or 6")),
    }
}

fn rect(node: Node) -> Result<Rect> {
    let [x, y, width, height] = node.array(Ok)?;
    Ok(Rect::new(x.integer()?, y.integer()?, width.integer()?, height.integer()?))
}

fn apply_rasterizer(node: Node, state: &mut RasterizerState) -> Result<()> {
    node.set("front_face", &mut state.front_counter_clockwise, |face| {
        Ok(face.choice(&names::WINDINGS)? == Winding::CounterClockwise)
    })?;
    node.set("fill", &mut state.fill, |fill| fill.choice(&names::FILLS))?;
    node.set("lines", &mut state.quadrilateral_lines, |lines| lines.choice(&names::LINES))?;
    node.set("flat_shading", &mut state.flat_shading, Node::flag)?;
    node.set("depth_clip", &mut state.depth_clip, Node::flag)?;
    if let Some(bias) = node.get("depth_bias") {
        let term = |key| bias.read(key, Node::float).map(Option::unwrap_or_default);
        (state.depth_bias, state.slope_scaled_depth_bias, state.depth_bias_clamp) =
            (term("constant")?, term("slope")?, term("clamp")?);
    }
    if let Some(points) = node.get("points") {
        state.points = Default::default();
        points.set("size", &mut state.points.size, Node::float)?;
        points.set("min_size", &mut state.points.min_size, Node::float)?;
        points.set("max_size", &mut state.points.max_size, Node::float)?;
        points.set("sprite", &mut state.points.sprite, Node::flag)?;
    }
    Ok(())
}

fn read_stencil(node: Node) -> Result<StencilState> {
    let face = |node: Node, mut face: StencilFace| {
        let operation = |node: Node| node.choice(&names::STENCIL_OPS);
        node.set("compare", &mut face.compare, compare)?;
        node.set("fail", &mut face.fail, operation)?;
        node.set("depth_fail", &mut face.depth_fail, operation)?;
        node.set("pass", &mut face.pass, operation).map(|()| face)
    };
    let front = face(node, StencilFace::default())?;
    let mut stencil = StencilState::new(front);
    node.set("back", &mut stencil.back, |back| face(back, front))?;
    node.set("read_mask", &mut stencil.read_mask, Node::integer)?;
    node.set("write_mask", &mut stencil.write_mask, Node::integer)?;
    Ok(stencil)
}

fn apply_blend(node: Node, state: &mut BlendState) -> Result<()> {
    if let Some(blends) = node.get("blend") {
        for (target, blend) in
            state.targets.iter_mut().zip(for_each_target(blends, TargetBlend::REPLACE, target_blend)?)
        {
            *target = blend.with_write_mask(target.write_mask);
        }
    }
    if let Some(masks) = node.get("write_mask") {
        for (target, mask) in state.targets.iter_mut().zip(for_each_target(masks, WriteMask::ALL, write_mask)?) {
            target.write_mask = mask;
        }
    }
    node.set("alpha_to_coverage", &mut state.alpha_to_coverage, Node::flag)?;
    node.set("sample_mask", &mut state.sample_mask, Node::integer)
}

/// One value stands for every target; after a list, the remaining targets get `rest`.
fn for_each_target<T: Copy>(node: Node, rest: T, read: impl Fn(Node) -> Result<T>) -> Result<[T; 8]> {
    match node.list(read)?[..] {
        [all] if !node.value.is_array() => Ok([all; 8]),
        ref listed if listed.len() <= 8 => {
            Ok(std::array::from_fn(|target| listed.get(target).copied().unwrap_or(rest)))
        }
        _ => Err(node.expected("one entry for each of at most 8 targets")),
    }
}

fn target_blend(node: Node) -> Result<TargetBlend> {
    if !node.value.is_table() {
        return node.choice(&names::BLENDS);
    }
    let equation = |node: Node, mut equation: BlendEquation| {
        let factor = |node: Node| node.choice(&names::BLEND_FACTORS);
        node.set("source", &mut equation.source, factor)?;
        node.set("destination", &mut equation.destination, factor)?;
        node.set("op", &mut equation.op, |op| op.choice(&names::BLEND_OPS)).map(|()| equation)
    };
    let color = equation(node, BlendEquation::REPLACE)?;
    Ok(TargetBlend::new(color, node.read("alpha", |alpha| equation(alpha, color))?.unwrap_or(color)))
}

fn write_mask(node: Node) -> Result<WriteMask> {
    let bits =
        node.text()?.chars().try_fold(0, |bits, letter| Some(bits | 1 << "rgba".find(letter.to_ascii_lowercase())?));
    bits.map(WriteMask::from_bits).ok_or_else(|| node.expected("letters of `rgba`, or \"\" for none"))
}

fn read_fog(node: Node) -> Result<Fog> {
    let number = |key, default| node.read(key, Node::float).map(|number| number.unwrap_or(default));
    let mode = match node.read("mode", |mode| mode.choice(&names::FOGS))?.unwrap_or(FogKind::Vertex) {
        FogKind::Vertex => FogMode::Vertex,
        FogKind::Linear => FogMode::Linear { start: number("start", 0.0)?, end: number("end", 1.0)? },
        FogKind::Exp => FogMode::Exp { density: number("density", 1.0)? },
        FogKind::Exp2 => FogMode::Exp2 { density: number("density", 1.0)? },
    };
    node.needs_beside("mode", &["start", "end", "density", "eye_relative"])?;
    let fog = Fog::new(mode, node.read("color", Node::floats)?.unwrap_or_default());
    Ok(fog.with_eye_relative(node.read("eye_relative", Node::flag)?.unwrap_or(false)))
}
