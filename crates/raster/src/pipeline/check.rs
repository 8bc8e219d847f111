//! What makes shaders and states unfit for a pipeline.

use std::collections::BTreeSet;

use weft3d_bytecode::{Stage, Validated};
use weft3d_vm::linkage::Linkage;
use weft3d_vm::{Geometry, Name, Port};

use crate::limits::{MAX_ATTRIBUTES, MAX_STREAMS};
use crate::{LinkError, Shaders, States, TargetFormats, Topology};

pub fn stages(shaders: Shaders<'_>) -> Result<(), LinkError> {
    let rules = shaders.vertex.profile();
    let given =
        [(Stage::Vertex, Some(shaders.vertex)), (Stage::Geometry, shaders.geometry), (Stage::Pixel, shaders.pixel)];
    for (stage, shader) in given {
        let Some(profile) = shader.map(|shader| shader.profile()) else { continue };
        let reason = if profile.stage != stage {
            format!("it is a {profile} shader, but stands where the {} shader belongs", stage_name(stage))
        } else if stage == Stage::Geometry && rules.model.is_d3d9() {
            format!("a geometry shader needs a vertex shader of model 4 or later, not {rules}")
        } else {
            continue;
        };
        return Err(LinkError::Shader { stage, reason });
    }
    Ok(())
}

fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Vertex => "vertex",
        Stage::Geometry => "geometry",
        Stage::Pixel => "pixel",
    }
}

/// Under Direct3D 11 rules, a stage must declare each semantic that the next one reads.
pub fn semantics(read: &[Port], stage: Stage, previous: &Validated) -> Result<(), LinkError> {
    let declared: BTreeSet<_> = Linkage::new(previous.code()).outputs.into_values().map(|port| port.name).collect();
    let is_semantic = |name: &&Name| matches!(name, Name::Semantic(..));
    let Some(missing) = read.iter().map(|port| &port.name).filter(is_semantic).find(|name| !declared.contains(name))
    else {
        return Ok(());
    };
    let offered: Vec<_> = declared.iter().filter(is_semantic).map(Name::to_string).collect();
    let reason = format!(
        "it reads {missing}, which the {} shader does not output (it outputs {})",
        stage_name(previous.profile().stage),
        if offered.is_empty() { "only system values".to_owned() } else { offered.join(", ") }
    );
    Err(LinkError::Shader { stage, reason })
}

pub fn geometry_input(declared: Geometry, topology: Topology) -> Result<(), LinkError> {
    let (taken, given) = (declared.input.vertices() as usize, topology.corners());
    if taken == given {
        return Ok(());
    }
    let reason = format!("it takes primitives of {taken} vertices, but the topology {topology:?} gives {given}");
    Err(LinkError::Shader { stage: Stage::Geometry, reason })
}

pub fn states(states: &States, formats: TargetFormats) -> Result<(), LinkError> {
    let refuse = |reason| Err(LinkError::State(reason));
    formats.check().map_err(LinkError::State)?;
    let count = states.attributes.len();
    if count > MAX_ATTRIBUTES {
        return refuse(format!("{count} vertex attributes pass the limit of {MAX_ATTRIBUTES}"));
    }
    let mut names = BTreeSet::new();
    for attribute in &states.attributes {
        let (name, format) = (Name::semantic(&attribute.semantic, attribute.semantic_index), attribute.format);
        if attribute.slot as usize >= MAX_STREAMS {
            return refuse(format!("attribute {name} uses slot {}; the limit is {MAX_STREAMS} slots", attribute.slot));
        }
        if format.is_compressed() || format.is_depth() {
            return refuse(format!("attribute {name} has the format {}, which is not for vertices", format.name()));
        }
        if !names.insert(name.clone()) {
            return refuse(format!("the vertex layout has {name} twice"));
        }
    }
    let (raster, points) = (&states.rasterizer, states.rasterizer.points);
    let numbers = [
        ("depth bias", raster.depth_bias),
        ("slope-scaled depth bias", raster.slope_scaled_depth_bias),
        ("depth bias clamp", raster.depth_bias_clamp),
        ("point size", points.size),
        ("least point size", points.min_size),
        ("greatest point size", points.max_size),
    ];
    match numbers.into_iter().find(|(_, value)| value.is_nan()) {
        Some((what, _)) => refuse(format!("the {what} is not a number")),
        None => Ok(()),
    }
}
