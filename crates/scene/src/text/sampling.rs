//! Sampler keys, and a draw's `textures`.

use std::ops::Range;

use weft3d::Sampler;

use super::names::{ADDRESSES, AXIS_FILTERS, COMPARES, FILTERS, STAGES};
use super::node::Node;
use super::{Reader, format};
use crate::error::Result;
use crate::plan::{Binding, IMAGE, Need, Resource, Slot};

/// `sampler` with the changes that `node` asks for.
pub(super) fn sampler(node: Node, mut sampler: Sampler) -> Result<Sampler> {
    if let Some(named) = node.read("filter", |filter| filter.choice(&FILTERS))? {
        (sampler.min_filter, sampler.mag_filter, sampler.mip_filter) =
            (named.min_filter, named.mag_filter, named.mip_filter);
        sampler.max_anisotropy = named.max_anisotropy;
    }
    let filter = |node: Node| node.choice(&AXIS_FILTERS);
    node.set("min_filter", &mut sampler.min_filter, filter)?;
    node.set("mag_filter", &mut sampler.mag_filter, filter)?;
    node.set("mip_filter", &mut sampler.mip_filter, filter)?;
    node.set("anisotropy", &mut sampler.max_anisotropy, |taps| {
        Some(taps.integer()?).filter(|count| (1..=16).contains(count)).ok_or_else(|| taps.expected("1 to 16"))
    })?;
    node.set("address", &mut sampler.address, |modes| match modes.list(|mode| mode.choice(&ADDRESSES))?[..] {
        [all] => Ok([all; 3]),
        [u, v] => Ok([u, v, v]),
        [u, v, w] => Ok([u, v, w]),
        _ => Err(modes.expected("one mode, or a list of two or three")),
    })?;
    node.set("border", &mut sampler.border_color, Node::floats)?;
    node.set("lod_bias", &mut sampler.lod_bias, Node::float)?;
    node.set("min_lod", &mut sampler.min_lod, Node::float)?;
    node.set("max_lod", &mut sampler.max_lod, Node::float)?;
    node.set("compare", &mut sampler.compare, |compare| compare.choice(&COMPARES))?;
    Ok(sampler)
}

/// One number, or `[first, count]`, out of `available`.
pub(super) fn span(node: Node, available: u32) -> Result<Range<u32>> {
    let [first, count]: [u32; 2] =
        if node.value.is_array() { node.array(Node::integer)? } else { [node.integer()?, 1] };
    let end = first.checked_add(count).filter(|&end| count > 0 && end <= available);
    end.map(|end| first..end)
        .ok_or_else(|| node.error(format!("`{}` is out of range: there are {available}, counted from 0", node.key)))
}

impl Reader<'_> {
    /// A list of bindings, or a table of them by the shader's names.
    pub(super) fn bindings(&self, node: Node, need: Need) -> Result<Vec<Binding>> {
        if node.value.is_array() {
            return node.list(|entry| {
                entry.exclude("slot", &["name"])?;
                let place = entry.get("slot").or(entry.get("name"));
                self.binding(entry, slot(place.ok_or_else(|| entry.error("a binding needs `slot` or `name`"))?)?, need)
            });
        }
        let named = |entry: Node| match entry.get("slot").or(entry.get("name")) {
            Some(extra) => {
                Err(extra.error(format!("`{}` already names the slot, so `{}` cannot", entry.key, extra.key)))
            }
            None => self.binding(entry, Slot::Name(entry.key.to_owned()), need),
        };
        node.entries().into_iter().map(named).collect()
    }

    fn binding(&self, node: Node, place: Slot, need: Need) -> Result<Binding> {
        let used = if node.value.is_table() { node.get("use") } else { Some(node) };
        let mut resource = used.map(|name| self.resource(name)).transpose()?;
        let mut usual = self.plan.images[IMAGE].sampler;
        if let Some(Resource::Image { image, mips, layers, format: read_as }) = &mut resource {
            let image = &self.plan.images[*image];
            usual = image.sampler;
            *mips = node.read("mip", |mip| span(mip, image.desc.mips))?;
            *layers = node.read("layer", |layer| span(layer, image.desc.layers))?;
            *read_as = node.read("format", format)?;
        } else if let Some(key) = ["mip", "layer", "format"].into_iter().find_map(|key| node.get(key)) {
            return Err(key.error(format!("`{}` needs `use` to name a texture or a target", key.key)));
        }
        let (matrix, luminance) = (node.read("bump_matrix", Node::floats)?, node.read("bump_luminance", Node::floats)?);
        Ok(Binding {
            origin: node.origin(),
            slot: place,
            sampler_slot: node.read("sampler", slot)?,
            stage: node.read("stage", |stage| stage.choice(&STAGES))?,
            resource,
            sampler: sampler(node, usual)?,
            bump: (matrix.is_some() || luminance.is_some())
                .then(|| (matrix.unwrap_or_default(), luminance.unwrap_or_default())),
            need,
        })
    }
}

fn slot(node: Node) -> Result<Slot> {
    node.value.as_str().map_or_else(|| node.integer().map(Slot::Number), |name| Ok(Slot::Name(name.to_owned())))
}
