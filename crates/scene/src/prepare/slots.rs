//! A draw's textures, buffers and samplers, matched with one shader's slots.

use weft3d::{Bindings, BufferView, Bump, Dimension, ResourceKind, Shader};

use super::resources::Resources;
use super::schedule::Read;
use crate::plan::{Binding, Plan, Resource, Slot};
use crate::suggest::unknown;

const SAMPLER_SLOTS: u32 = 16;

/// Where a binding goes in one shader.
pub(super) struct Placed<'a> {
    pub binding: &'a Binding,
    slot: u32,
    /// The sampler's slot, unless it is left to follow a texture that was given by name.
    sampler: Option<u32>,
}

/// The first slot and the kind of what `name` stands for: a name in the source, an element of one, or a register.
fn find(shader: &Shader, name: &str, wanted: fn(ResourceKind) -> bool) -> Option<(u32, Option<ResourceKind>)> {
    let element = name.strip_suffix(']').and_then(|name| name.split_once('['));
    let (array, index) = element.and_then(|(array, index)| Some((array, index.parse().ok()?))).unwrap_or((name, 0));
    let mut resources = shader.resources().iter().filter(|resource| wanted(resource.kind));
    let named = resources.clone().find_map(|resource| match &resource.name {
        own if own == name => Some((resource.slot, resource)),
        // For models 1 to 3, the compiler names a separate texture and sampler `sampler+texture`.
        own if own.split('+').any(|part| part == array) && index < resource.count => {
            Some((resource.slot.saturating_add(index), resource))
        }
        _ => None,
    });
    let register = || {
        let slot: u32 = name.strip_prefix(['t', 's'])?.parse().ok()?;
        resources.find(|resource| slot.wrapping_sub(resource.slot) < resource.count).map(|resource| (slot, resource))
    };
    named.or_else(register).map(|(slot, resource)| (slot, Some(resource.kind)))
}

fn takes_resource(kind: ResourceKind) -> bool {
    kind.takes_texture() || matches!(kind, ResourceKind::Buffer | ResourceKind::TextureBuffer { .. })
}

/// The names that a binding could have used in place of its own.
pub(super) fn names(shader: &Shader) -> impl Iterator<Item = &str> {
    let bindable =
        shader.resources().iter().filter(|resource| takes_resource(resource.kind) || resource.kind.takes_sampler());
    bindable.map(|resource| &*resource.name)
}

/// `None` if the shader lacks the binding's name.
pub(super) fn place<'a>(binding: &'a Binding, shader: &Shader, plan: &Plan) -> Result<Option<Placed<'a>>, String> {
    let look_up = |slot: &Slot, wanted| match slot {
        Slot::Number(number) => Some((*number, None)),
        Slot::Name(name) => find(shader, name, wanted),
    };
    let wanted = if binding.resource.is_some() { takes_resource } else { ResourceKind::takes_sampler };
    let Some((slot, kind)) = look_up(&binding.slot, wanted) else { return Ok(None) };
    if let (Some(kind), Some(resource), Slot::Name(name)) = (kind, &binding.resource, &binding.slot) {
        check_kind(kind, resource, plan)
            .map_err(|given| format!("`{name}` is a {kind} in {}, and {given}", shader.name()))?;
    }
    let sampler = match (&binding.sampler_slot, &binding.slot) {
        (Some(Slot::Name(name)), _) if kind.is_some() && find(shader, name, ResourceKind::takes_sampler).is_none() => {
            let samplers = shader.resources().iter().filter(|resource| resource.kind.takes_sampler());
            return Err(unknown("sampler", name, samplers.map(|resource| &*resource.name)));
        }
        (Some(stated), _) => look_up(stated, ResourceKind::takes_sampler),
        (None, Slot::Number(number)) if binding.resource.is_some() && *number >= SAMPLER_SLOTS => None,
        (None, own) => look_up(own, ResourceKind::takes_sampler),
    };
    Ok(Some(Placed { binding, slot, sampler: sampler.map(|(slot, _)| slot) }))
}

fn check_kind(kind: ResourceKind, resource: &Resource, plan: &Plan) -> Result<(), String> {
    let dimension = match kind {
        ResourceKind::Texture { dimension, .. } => Some(dimension),
        ResourceKind::CombinedSampler(dimension) => dimension,
        _ => None,
    };
    match *resource {
        Resource::Buffer(buffer) if kind.takes_texture() => Err(format!("`{}` is a buffer", plan.buffers[buffer].name)),
        Resource::Image { image, .. } => {
            let image = &plan.images[image];
            match dimension.filter(|&wanted| wanted != image.desc.dimension) {
                _ if !kind.takes_texture() => Err(format!("`{}` is a texture", image.name)),
                Some(Dimension::Cube) => Err(format!("`{}` is not of `kind = \"cube\"`", image.name)),
                Some(Dimension::D3) => Err(format!("`{}` is not of `kind = \"3d\"`", image.name)),
                _ => Ok(()),
            }
        }
        Resource::Buffer(_) => Ok(()),
    }
}

/// Gives the samplers that no binding names the state of the named texture in their slot, or else of the first.
pub(super) fn bind_implied_samplers(placed: &[Placed], shader: &Shader, bindings: &mut Bindings) -> weft3d::Result<()> {
    let is_texture = |placed: &&Placed| matches!(placed.binding.resource, Some(Resource::Image { .. }));
    let open = || placed.iter().filter(|placed| placed.sampler.is_none()).filter(is_texture);
    let samplers = shader.resources().iter().filter(|resource| resource.kind.takes_sampler());
    for slot in samplers.flat_map(|sampler| sampler.slot..sampler.slot.saturating_add(sampler.count).min(SAMPLER_SLOTS))
    {
        if let Some(lender) = open().rfind(|placed| placed.slot == slot).or(open().next()) {
            bindings.set_sampler(slot, lender.binding.sampler)?;
        }
    }
    Ok(())
}

impl Placed<'_> {
    /// Gives what the draw will read of an image.
    pub fn bind(
        &self,
        shader: &Shader,
        plan: &Plan,
        resources: &Resources,
        bindings: &mut Bindings,
    ) -> Result<Option<Read>, String> {
        let (Self { binding, slot, .. }, said) = (self, |error: weft3d::Error| error.to_string());
        self.sampler.map_or(Ok(()), |slot| bindings.set_sampler(slot, binding.sampler)).map_err(said)?;
        if let Some((matrix, [scale, offset])) = binding.bump {
            bindings.set_bump(*slot, Bump::new(matrix).with_luminance(scale, offset)).map_err(said)?;
        }
        let (image, mips, layers, format) = match &binding.resource {
            Some(Resource::Image { image, mips, layers, format }) => (*image, mips, layers, format),
            Some(Resource::Buffer(index)) => {
                let view = BufferView::typed(&resources.buffers[*index], plan.buffers[*index].format);
                return bindings.set_buffer(*slot, view).map(|()| None).map_err(said);
            }
            None => return Ok(None),
        };
        let declared =
            shader.resources().iter().find(|own| own.kind.takes_texture() && slot.wrapping_sub(own.slot) < own.count);
        let wants_samples =
            declared.is_some_and(|own| matches!(own.kind, ResourceKind::Texture { multisampled: true, .. }));
        let textures = &resources.images[image];
        let multisampled =
            textures.multisampled.as_ref().filter(|_| wants_samples || declared.is_none() && textures.plain.is_none());
        let Some(texture) = multisampled.or(textures.plain.as_ref()) else {
            return Err(format!(
                "`{}` is multisampled depth, which only a Texture2DMS can read",
                plan.images[image].name
            ));
        };
        let mut view = texture.view();
        view = mips.iter().fold(view, |view, mips| view.mips(mips.clone()));
        view = layers.iter().fold(view, |view, layers| view.layers(layers.clone()));
        view = format.iter().fold(view, |view, &format| view.format(format));
        bindings.set_texture(*slot, view).map_err(said)?;
        Ok(Some(Read { image, samples: multisampled.is_some() }))
    }
}
