//! Passes and copies, and the two short forms that stand for one pass.

use std::sync::Arc;

use super::Reader;
use super::draw::{Inherited, Level};
use super::keys::{DRAW, PASS, SCENE};
use super::names::DEPTH_FORMATS;
use super::node::Node;
use super::sampling::span;
use crate::error::{Error, Origin, Result};
use crate::limits;
use crate::plan::{Copy, Need, Pass, Resource, Setting, Step, Surface};

impl<'a> Reader<'a> {
    pub(super) fn read_steps(&mut self) -> Result<()> {
        let root = self.root;
        let settings = self.settings(root, "constants", None, Need::Somewhere)?;
        // The keys that the top level has only for the short forms.
        let borrowed: Vec<&str> = SCENE.groups[1..].iter().copied().flatten().map(|key| key.0).collect();
        let borrowed =
            borrowed.into_iter().filter(|key| SCENE.groups[0].iter().all(|own| own.0 != *key)).chain(["preset"]);
        let (draw_keys, pass_keys): (Vec<&str>, Vec<&str>) =
            borrowed.partition(|key| DRAW.keys().any(|own| own.0 == *key));
        let stray = |keys: &[&str], place: &str| match keys.iter().find_map(|key| root.get(key)) {
            Some(key) => Err(key.error(format!("in this scene, `{}` belongs under {place}", key.key))),
            None => Ok(()),
        };

        if let Some(passes) = root.get("pass") {
            stray(&pass_keys, "a [[pass]]")?;
            stray(&draw_keys, "a [[pass.draw]]")?;
            if let Some(excess) = passes.items().nth(limits::PASSES) {
                return Err(excess.error(format!("the scene has more than the limit of {} passes", limits::PASSES)));
            }
            for node in passes.items() {
                let step = if node.get("copy").is_some() {
                    Step::Copy(self.copy(node)?)
                } else {
                    Step::Pass(self.pass(node, &settings)?)
                };
                self.plan.steps.push(step);
            }
            return Ok(());
        }
        let inherited = Inherited { camera: self.camera.clone(), settings };
        let mut pass = Pass::on_image(Origin::File, None, Vec::new());
        if let Some(draws) = root.get("draw") {
            stray(&draw_keys, "a [[draw]]")?;
            pass.draws = draws.list(|draw| self.draw(draw, Level::Draw, &inherited))?;
        } else if draw_keys.iter().any(|key| root.get(key).is_some()) {
            pass.draws.push(self.draw(root, Level::Scene, &inherited)?);
        } else if root.get("clear").is_none() {
            return Err(Error::in_file(&self.plan.path, "draws nothing: a scene needs `ps`, a [[draw]] or a [[pass]]"));
        }
        read_clears(root, &mut pass)?;
        self.plan.steps.push(Step::Pass(pass));
        Ok(())
    }

    fn pass(&mut self, node: Node<'a>, scene_settings: &[Arc<Setting>]) -> Result<Pass> {
        node.exclude("depth_target", &["depth_format"])?;
        let mut pass = Pass::on_image(node.origin(), None, Vec::new());
        node.set("target", &mut pass.colors, |list| {
            list.list(|target| Ok((self.target_surface(target, Some(false))?, None)))
        })?;
        pass.depth_target = node.read("depth_target", |target| self.target_surface(target, Some(true)))?;
        if pass.surfaces().next().is_none() {
            return Err(node.error("a pass with `target = []` needs `depth_target`"));
        }
        read_clears(node, &mut pass)?;
        node.blame(self.budget.spend(limits::BOOKKEEPING + size_of_val(scene_settings) as u64))?;
        let inherited = Inherited {
            camera: node.read("camera", |name| self.named_camera(name))?.unwrap_or_else(|| self.camera.clone()),
            settings: [scene_settings, &self.settings(node, "constants", None, Need::Somewhere)?].concat(),
        };
        node.set("draw", &mut pass.draws, |draws| draws.list(|draw| self.draw(draw, Level::Draw, &inherited)))?;
        Ok(pass)
    }

    fn copy(&self, pass: Node) -> Result<Copy> {
        pass.exclude("copy", &PASS.keys().map(|key| key.0).filter(|&key| key != "copy").collect::<Vec<_>>())?;
        let node = pass.need("copy")?;
        let (from, to) = (self.surface(node.need("from")?)?, self.target_surface(node.need("to")?, None)?);
        if from.layers.len() != to.layers.len() {
            return Err(node.error(format!(
                "`from` has {} layers and `to` has {}",
                from.layers.len(),
                to.layers.len()
            )));
        }
        if self.plan.images[to.image].desc.samples > 1 {
            return Err(node.error("a copy cannot fill a multisampled target"));
        }
        let [width, height, _] = self.plan.images[from.image].desc.mip_size(from.mip);
        let rect = node.read("rect", |rect| rect.array(Node::integer))?.unwrap_or([0, 0, width, height]);
        let at = node.read("at", |at| at.array(Node::integer))?.unwrap_or_default();
        Ok(Copy { origin: node.origin(), from, to, rect, at })
    }

    fn surface(&self, node: Node) -> Result<Surface> {
        let name = node.get_or_self("use")?;
        let Resource::Image { image: index, .. } = self.resource(name)? else {
            return Err(name.error(format!("`{}` is a buffer, and has no texels", name.text()?)));
        };
        let image = &self.plan.images[index];
        let mip = node.read("mip", |mip| span(mip, image.desc.mips))?.map_or(0, |mips| mips.start);
        let layers = node.read("layer", |layer| span(layer, image.slices(mip)))?.unwrap_or(0..image.slices(mip));
        Ok(Surface { image: index, mip, layers })
    }

    /// A surface that may be written, and that holds `depth` or does not.
    fn target_surface(&self, node: Node, depth: Option<bool>) -> Result<Surface> {
        let surface = self.surface(node)?;
        let image = &self.plan.images[surface.image];
        let fault = match (depth, image.desc.format.is_depth()) {
            _ if image.texels.is_some() => "is a texture; only what stands under `targets` can be written",
            _ if image.generated_mips && surface.mip > 0 => {
                "makes its own mip levels; give `mips` a number to draw them"
            }
            (Some(true), false) => "needs a depth format, such as `format = \"d32f\"`",
            (Some(false), true) => "has a depth format, so it belongs under `depth_target`",
            _ => return Ok(surface),
        };
        Err(node.error(format!("`{}` {fault}", image.name)))
    }
}

/// `None` for "keep".
fn unless_kept<'a, T>(node: Node<'a>, read: impl FnOnce(Node<'a>) -> Result<T>) -> Result<Option<T>> {
    (!node.value.is_str()).then(|| read(node)).transpose()
}

fn read_clears(node: Node, pass: &mut Pass) -> Result<()> {
    if let Some(clear) = node.get("clear") {
        let color = |node| unless_kept(node, |color| color.array(Node::number));
        let is_list = clear.items().all(|item| item.value.is_array() || item.value.is_str());
        let colors = if is_list { clear.list(color)? } else { vec![color(clear)?; pass.colors.len()] };
        if colors.len() != pass.colors.len() {
            return Err(clear.expected(format!("one colour, or one for each of the {} targets", pass.colors.len())));
        }
        pass.colors.iter_mut().zip(colors).for_each(|((_, clear), color)| *clear = color);
    }
    node.set("clear_depth", &mut pass.clear_depth, |depth| unless_kept(depth, Node::float))?;
    node.set("clear_stencil", &mut pass.clear_stencil, |stencil| unless_kept(stencil, Node::integer))?;
    if pass.depth_target.is_none() && (pass.clear_depth.is_none() || pass.clear_stencil.is_none()) {
        return Err(node.error("only a `depth_target` has depth or stencil to keep"));
    }
    node.set("depth_format", &mut pass.depth_format, |format| format.choice(&DEPTH_FORMATS).map(Some))
}
