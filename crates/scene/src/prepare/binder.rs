//! Each stage's bindings for each draw, and the names that no shader turned out to have.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use weft3d::{Bindings, Constant, ResourceKind, Shader, Stage};

use super::constants::{Constants, Fault};
use super::resources::Resources;
use super::schedule::Read;
use super::slots;
use crate::error::Origin;
use crate::expression::Surroundings;
use crate::limits::{BOOKKEEPING, Budget};
use crate::memory::check_available;
use crate::plan::{Draw, Need, Plan, Setting, Slot};
use crate::suggest::unknown;

/// What one stage of one draw is given.
#[derive(Debug)]
pub(crate) struct StageBindings {
    pub stage: Stage,
    pub bindings: Bindings,
    /// Kept only if they change with time.
    pub moving: Option<Box<Constants>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Constant,
    Texture,
}

/// A name that several draws share, by where it stands.
type SharedName<'a> = (Origin, Kind, &'a str);

pub(super) struct Binder<'a> {
    plan: &'a Plan,
    resources: &'a Resources,
    budget: Budget,
    /// By the shader's position in the plan and the path.
    constants: HashMap<(usize, &'a str), Option<Arc<Constant>>>,
    /// Whether any draw has taken the name, and its position in the order of first use.
    shared: HashMap<SharedName<'a>, (bool, usize)>,
    /// One for each of the plan's shaders that has been met, for suggestions.
    shaders: Vec<Option<Shader>>,
    /// What the draws since it was last taken sample.
    pub reads: BTreeSet<Read>,
}

impl<'a> Binder<'a> {
    pub fn new(plan: &'a Plan, resources: &'a Resources) -> Self {
        let (budget, shaders) = (Budget::default(), vec![None; plan.shaders.len().max(1)]);
        Self {
            plan,
            resources,
            budget,
            constants: HashMap::new(),
            shared: HashMap::new(),
            shaders,
            reads: BTreeSet::new(),
        }
    }

    /// `shaders` are in pipeline order, each with its position in the plan; a generated one has none, and gets
    /// only the `generated` settings.
    pub fn bind(
        &mut self,
        draw: &'a Draw,
        shaders: &[(Option<usize>, &Shader)],
        generated: &[Arc<Setting>],
        around: &Surroundings,
    ) -> Result<Vec<StageBindings>, Fault> {
        // Presets can give one draw millions of these, and each stage lists those that it takes.
        let lists = 128 * (draw.settings.len() + draw.bindings.len()) as u64;
        check_available(lists).map_err(|cause| (draw.origin, cause.into()))?;
        let (mut settings_taken, mut bindings_taken) =
            (vec![false; draw.settings.len()], vec![false; draw.bindings.len()]);
        let mut stages = Vec::with_capacity(shaders.len());
        for (position, &(index, shader)) in shaders.iter().enumerate() {
            let (stage, mut constants, mut bindings) = (shader.stage(), Constants::default(), Bindings::new());
            if let Some(index) = index {
                self.shaders[index].get_or_insert_with(|| shader.clone());
                for (setting, taken) in draw.settings.iter().zip(&mut settings_taken) {
                    if setting.stage.is_none_or(|own| own == stage) {
                        let look_up = || shader.constant(&setting.path).ok().map(Arc::new);
                        let by_name = (!setting.is_register())
                            .then(|| self.constants.entry((index, &setting.path)).or_insert_with(look_up));
                        *taken |= constants.offer(
                            setting,
                            shader,
                            by_name.and_then(|found| found.clone()),
                            position + 1 == shaders.len(),
                        );
                    }
                }
                if draw.initial_values {
                    constants.start_at_initial_values(shader);
                }
                self.bind_resources(draw, shader, &mut bindings_taken, &mut bindings)?;
            } else {
                generated.iter().for_each(|setting| _ = constants.offer(setting, shader, None, false));
            }
            let kept = constants.pack(around, &mut bindings)? as u64
                + if draw.initial_values { buffer_bytes(shader) } else { 0 };
            self.budget.spend(BOOKKEEPING + kept).map_err(|cause| (draw.origin, cause))?;
            stages.push(StageBindings {
                stage,
                bindings,
                moving: constants.move_with_time(around).then(|| Box::new(constants)),
            });
        }

        // Registers and slots that no shader uses are allowed.
        let settings = draw.settings.iter().zip(settings_taken).filter(|(setting, _)| !setting.is_register());
        let settings = settings.map(|(setting, taken)| {
            ((setting.origin, Kind::Constant, &*setting.path), setting.stage, setting.need, taken)
        });
        let bindings = draw.bindings.iter().zip(bindings_taken).filter_map(|(binding, taken)| match &binding.slot {
            Slot::Name(name) => Some(((binding.origin, Kind::Texture, &**name), binding.stage, binding.need, taken)),
            Slot::Number(_) => None,
        });
        for (name, stage, need, taken) in settings.chain(bindings) {
            if need == Need::Here && !taken {
                let searched = shaders
                    .iter()
                    .filter(|(index, shader)| index.is_some() && stage.is_none_or(|own| own == shader.stage()));
                return Err(not_found(name, searched.map(|&(_, shader)| shader)));
            } else if need == Need::Somewhere {
                let order = self.shared.len();
                self.shared.entry(name).or_insert((false, order)).0 |= taken;
            }
        }
        Ok(stages)
    }

    fn bind_resources(
        &mut self,
        draw: &Draw,
        shader: &Shader,
        taken: &mut [bool],
        bindings: &mut Bindings,
    ) -> Result<(), Fault> {
        // A stage without resources is left empty, so that its draws need no snapshots of them.
        if shader.stage() != Stage::Pixel && slots::names(shader).next().is_none() {
            return Ok(());
        }
        let mut placed = Vec::new();
        for (binding, taken) in
            draw.bindings.iter().zip(taken).filter(|(binding, _)| binding.stage.is_none_or(|own| own == shader.stage()))
        {
            let place = slots::place(binding, shader, self.plan).map_err(|cause| (binding.origin, cause))?;
            *taken |= place.is_some();
            placed.extend(place);
        }
        slots::bind_implied_samplers(&placed, shader, bindings).map_err(|error| (draw.origin, error.to_string()))?;
        for placed in &placed {
            self.reads.extend(
                placed
                    .bind(shader, self.plan, self.resources, bindings)
                    .map_err(|cause| (placed.binding.origin, cause))?,
            );
        }
        Ok(())
    }

    /// Refuses the first shared name that no draw took.
    pub fn finish(self) -> Result<(), Fault> {
        let untaken = self.shared.iter().filter(|(_, (taken, _))| !taken).min_by_key(|(_, (_, order))| *order);
        untaken.map_or(Ok(()), |(&name, _)| Err(not_found(name, self.shaders.iter().flatten())))
    }
}

fn buffer_bytes(shader: &Shader) -> u64 {
    let bytes = |kind| if let ResourceKind::ConstantBuffer { bytes, .. } = kind { u64::from(bytes) } else { 0 };
    shader.resources().iter().map(|resource| bytes(resource.kind)).sum()
}

fn not_found<'s>((origin, kind, name): SharedName, shaders: impl Iterator<Item = &'s Shader>) -> Fault {
    let mut valid = BTreeSet::new();
    for shader in shaders {
        if kind == Kind::Texture {
            valid.extend(slots::names(shader).map(str::to_owned));
        } else if let Some((parent, found)) =
            name.rsplit_once('.').and_then(|(parent, _)| Some((parent, shader.constant(parent).ok()?)))
        {
            valid.extend(found.ty.members.iter().map(|member| format!("{parent}.{}", member.name)));
        } else {
            valid.extend(shader.constants().iter().map(|constant| constant.name.clone()));
        }
    }
    let message = match kind {
        Kind::Constant if valid.is_empty() => {
            format!("unknown constant `{name}`: the shaders name none; use a register, such as c0 or from model 4 cb0")
        }
        Kind::Constant => unknown("constant", name, valid.iter().map(String::as_str)),
        Kind::Texture => unknown("shader texture or sampler", name, valid.iter().map(String::as_str)),
    };
    (origin, message)
}
