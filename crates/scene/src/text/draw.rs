//! One draw: its presets, then its own keys.

use std::sync::Arc;

use weft3d::Stage;

use super::node::Node;
use super::{Reader, state, viewpoint};
use crate::camera::Camera;
use crate::error::Result;
use crate::options::Hlsl;
use crate::plan::{Binding, Draw, Need, Resource, STAGES, Setting, ShaderFile, Slot, add};
use crate::suggest::unknown;
use crate::{limits, shader};

/// A shader as the file names it, with the stage that picks an HLSL file's function.
pub(super) type ShaderKey<'a> = (&'a str, Stage, Hlsl);

const SHADER_KEYS: [&str; 3] = ["vs", "gs", "ps"];
const CONSTANT_KEYS: [&str; 3] = ["vs_constants", "gs_constants", "ps_constants"];

/// What a draw takes from the scene and the pass around it.
pub(super) struct Inherited {
    pub camera: Arc<Camera>,
    pub settings: Vec<Arc<Setting>>,
}

/// Where a draw's keys stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Preset,
    Draw,
    /// At the top of the file, where `camera`, `constants` and `textures` are the scene's.
    Scene,
}

impl<'a> Reader<'a> {
    pub(super) fn draw(&mut self, node: Node<'a>, level: Level, inherited: &Inherited) -> Result<Draw> {
        self.draws += 1;
        if self.draws > limits::DRAWS {
            return Err(node.error(format!("the scene has more than the limit of {} draws", limits::DRAWS)));
        }
        let place =
            SHADER_KEYS.iter().rev().find_map(|key| node.get(key)).filter(|_| level == Level::Scene).unwrap_or(node);
        let mut draw = Draw::new(place.origin(), inherited.camera.clone());
        node.blame(self.budget.spend(limits::BOOKKEEPING + size_of_val(&inherited.settings[..]) as u64))?;
        draw.settings.clone_from(&inherited.settings);
        let presets = node.read("preset", |names| names.list(|name| self.preset(name)))?.unwrap_or_default();
        let (mut state, mut mesh) = (state::Builder::default(), None);
        for (layer, level) in presets.into_iter().map(|preset| (preset, Level::Preset)).chain([(node, level)]) {
            mesh = layer.get("mesh").or(mesh);
            let (settings, bindings) = (draw.settings.len(), draw.bindings.len());
            self.apply(layer, level, &mut draw)?;
            state.apply(layer, &mut draw.dynamic)?;
            // What a scene keeps for each draw is not bounded by its text: presets and shared constants multiply.
            node.blame(self.budget.spend(draw.bytes_after(settings, bindings)))?;
        }
        match draw.shaders {
            [None, None, None] if mesh.is_none() => return Err(place.error("a draw needs `ps`, `vs` or `mesh`")),
            [None, Some(_), _] => return Err(place.error("a draw with `gs` needs `vs`")),
            _ => {}
        }
        draw.mesh = self.find_mesh(mesh.map_or(Ok("fullscreen"), Node::text)?, mesh.unwrap_or(node))?;
        draw.state = self.plan.add_state(state.finish());
        // The core of the format has only registers, and in it what is not set is zero.
        draw.initial_values = level == Level::Scene || draw.settings.iter().any(|setting| !setting.is_register());
        Ok(draw)
    }

    fn preset(&self, node: Node) -> Result<Node<'a>> {
        let name = node.text()?;
        let found = self.root.get("presets").and_then(|presets| presets.get(name));
        found.ok_or_else(|| {
            node.error(unknown("preset", name, self.root.entries_of("presets").iter().map(|preset| preset.key)))
        })
    }

    fn apply(&mut self, node: Node<'a>, level: Level, draw: &mut Draw) -> Result<()> {
        for (index, key) in SHADER_KEYS.into_iter().enumerate() {
            node.set(key, &mut draw.shaders[index], |file| self.shader(file, STAGES[index]).map(Some))?;
        }
        node.set("first", &mut draw.first, Node::integer)?;
        node.set("count", &mut draw.count, |count| count.integer().map(Some))?;
        node.set("base_vertex", &mut draw.base_vertex, Node::integer)?;
        node.set("instances", &mut draw.instances, Node::integer)?;
        node.set("first_instance", &mut draw.first_instance, Node::integer)?;
        node.set("transform", &mut draw.transform, |steps| steps.list(viewpoint::transform))?;
        node.set("query", &mut draw.query, |name| {
            let name = name.text()?;
            Ok(Some(*self.queries.entry(name).or_insert_with(|| add(&mut self.plan.queries, name.to_owned()))))
        })?;

        let need = if level == Level::Preset { Need::Somewhere } else { Need::Here };
        if level == Level::Preset {
            if !self.presets.contains_key(node.key) {
                let settings = self.draw_settings(node, level, need)?;
                self.presets.insert(node.key, settings);
            }
            draw.settings.extend_from_slice(&self.presets[node.key]);
        } else {
            draw.settings.extend(self.draw_settings(node, level, need)?);
        }
        if level == Level::Scene {
            draw.bindings.extend(self.bindings_by_name());
        } else {
            node.set("camera", &mut draw.camera, |name| self.named_camera(name))?;
            draw.bindings.extend(node.read("textures", |textures| self.bindings(textures, need))?.unwrap_or_default());
        }
        Ok(())
    }

    fn draw_settings(&mut self, node: Node, level: Level, need: Need) -> Result<Vec<Arc<Setting>>> {
        let mut settings =
            if level == Level::Scene { Vec::new() } else { self.settings(node, "constants", None, need)? };
        for (key, stage) in CONSTANT_KEYS.into_iter().zip(STAGES) {
            settings.extend(self.settings(node, key, Some(stage), need)?);
        }
        Ok(settings)
    }

    /// In the one-draw form, each texture and buffer goes to the shader's resource of the same name.
    fn bindings_by_name(&self) -> Vec<Binding> {
        let images = self.plan.images.iter().enumerate().filter(|(_, image)| image.texels.is_some());
        let images = images.map(|(index, image)| {
            Binding::of_image(image.origin, Slot::Name(image.name.clone()), index, image.sampler, Need::Here)
        });
        // A buffer may be there only for a mesh.
        let buffers = self.plan.buffers.iter().enumerate().map(|(index, buffer)| Binding {
            resource: Some(Resource::Buffer(index)),
            ..Binding::of_image(buffer.origin, Slot::Name(buffer.name.clone()), 0, Default::default(), Need::Offered)
        });
        images.chain(buffers).collect()
    }

    fn shader(&mut self, node: Node<'a>, stage: Stage) -> Result<usize> {
        let file = node.get_or_self("file")?;
        let word = |node: Node| node.text().map(str::to_owned);
        let own_defines = node.read("defines", |defines| defines.list(word))?.unwrap_or_default();
        let hlsl = Hlsl {
            compiler: self.options.hlsl.compiler.clone(),
            profile: node.read("profile", word)?,
            entry: node.read("entry", word)?,
            defines: [own_defines, self.options.hlsl.defines.clone()].concat(),
        };
        let key = (file.text()?, stage, hlsl);
        if let Some(&known) = self.shaders.get(&key) {
            return Ok(known);
        }
        let path = self.path(file)?;
        if let Some(extra) = ["entry", "profile", "defines"]
            .into_iter()
            .find_map(|key| node.get(key))
            .filter(|_| !shader::is_hlsl(&path))
        {
            return Err(extra.error(format!("`{}` is only for .hlsl files", extra.key)));
        }
        let bytes = file.blame(shader::read(&path, Some(stage), &key.2, self.files))?;
        file.blame(self.budget.spend(bytes.len() as u64))?;
        Ok(*self.shaders.entry(key).or_insert(add(&mut self.plan.shaders, ShaderFile { path, bytes })))
    }
}
