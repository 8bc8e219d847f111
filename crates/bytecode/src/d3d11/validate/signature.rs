//! The rules for signatures.

use std::collections::HashSet;

use crate::assembly::comment::escape;
use crate::d3d11::{Element, Program, SystemValue};
use crate::error::{Error, Result, require};
use crate::{Mask, Model, Profile, Stage, limits};

pub(super) fn check(program: &Program) -> Result<()> {
    for (elements, is_output) in [(&program.inputs, false), (&program.outputs, true)] {
        let mut taken = [[Mask::NONE; limits::VARYINGS as usize]; limits::GS_STREAMS as usize];
        let mut distances = [0; limits::GS_STREAMS as usize];
        for element in elements {
            let name = format!("{}{}", escape(&element.semantic), element.index);
            check_element(program.profile, element, is_output, &name)?;
            let Some(register) = element.register else { continue };
            let so_far = &mut taken[element.stream as usize][register as usize];
            require!((*so_far & element.mask).is_empty(), "{name} overlaps another element of its signature");
            *so_far = *so_far | element.mask;
            if matches!(element.system, Some(SystemValue::ClipDistance | SystemValue::CullDistance)) {
                distances[element.stream as usize] += element.mask.count();
            }
        }
        if distances.iter().any(|&count| count > limits::DISTANCES) {
            return Err(Error::limit("clip and cull distances", limits::DISTANCES));
        }
    }
    check_outputs_differ(&program.outputs)
}

/// The next stage could not tell which of two to read.
fn check_outputs_differ(outputs: &[Element]) -> Result<()> {
    use SystemValue::{ClipDistance, CullDistance, Target};
    let mut seen = HashSet::new();
    for element in outputs {
        let (name, index) = match element.system {
            None | Some(ClipDistance | CullDistance | Target) => (element.semantic.as_str(), element.index),
            Some(value) => (value.semantic(), 0),
        };
        let is_new = seen.insert((element.stream, name.to_ascii_uppercase(), index));
        require!(is_new, "the output signature has {}{index} twice", escape(name));
    }
    Ok(())
}

fn check_element(profile: Profile, element: &Element, is_output: bool, name: &str) -> Result<()> {
    use SystemValue::*;
    require!(!element.semantic.is_empty(), "an element of a signature has no name");
    if element.semantic.len() > limits::NAME_BYTES {
        return Err(Error::limit("bytes in a name", limits::NAME_BYTES));
    }
    let has_streams = is_output && profile.stage == Stage::Geometry && profile.model == Model::V5_0;
    let streams = if has_streams { limits::GS_STREAMS } else { 1 };
    require!(element.stream < streams, "{name} is in stream {}, which does not exist here", element.stream);
    require!(!element.mask.is_empty(), "{name} has no components");

    let direction = if is_output { "an output" } else { "an input" };
    if let Some(value) = element.system {
        require!(value.belongs_to(profile.stage, is_output), "{} cannot be {direction} of {profile}", value.semantic());
        let is_vector = matches!(value, Position | ClipDistance | CullDistance | Target);
        require!(is_vector || element.mask.count() == 1, "{} has one component", value.semantic());
    }
    let has_own_file = match element.system {
        Some(PrimitiveId) => profile.stage == Stage::Geometry && !is_output,
        other => other.is_some_and(|value| value.own_file().is_some()),
    };
    require!(has_own_file == element.register.is_none(), "{name} is in the wrong kind of register");
    let (what, limit) = match element.system {
        Some(Target) => ("render targets", limits::TARGETS),
        _ => ("input or output registers", limits::VARYINGS),
    };
    if element.register.is_some_and(|register| register >= limit) { Err(Error::limit(what, limit)) } else { Ok(()) }
}

impl SystemValue {
    fn belongs_to(self, stage: Stage, is_output: bool) -> bool {
        use SystemValue::*;
        match (stage, is_output, self) {
            (Stage::Pixel, true, _) => self >= Target,
            (Stage::Pixel, false, Coverage | SampleIndex) => true,
            (_, _, Target | Depth | Coverage | DepthGreaterEqual | DepthLessEqual | SampleIndex) => false,
            (Stage::Vertex, false, _) => matches!(self, VertexId | InstanceId),
            _ => true,
        }
    }
}
