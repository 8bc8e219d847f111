//! Where each input of the vertex shader comes from.

use weft3d_bytecode::Stage;
use weft3d_texture::{ChannelKind, Format};
use weft3d_vm::{Name, Program, ScalarType, SystemValue};

use crate::{LinkError, VertexAttribute, VertexStep};

/// One attribute that the shader reads.
#[derive(Debug)]
pub struct Element {
    pub slot: usize,
    pub offset: u32,
    pub step: VertexStep,
    pub format: Format,
    /// The format is whole 32-bit channels, which need no decoding.
    pub verbatim: bool,
    /// The input row that gets each channel.
    pub rows: [Option<usize>; 4],
    /// Pairs of input rows, where a shader declares one semantic for two registers.
    pub copies: Vec<(usize, usize)>,
}

#[derive(Debug, Default)]
pub struct FetchPlan {
    pub elements: Vec<Element>,
    /// Pairs of an input row and its bits, for components that the layout lacks.
    pub constants: Vec<(usize, u32)>,
    pub vertex_id: Option<usize>,
    pub instance_id: Option<usize>,
}

impl FetchPlan {
    pub fn new(program: &Program, attributes: &[VertexAttribute]) -> Result<Self, LinkError> {
        let names: Vec<_> =
            attributes.iter().map(|given| Name::semantic(&given.semantic, given.semantic_index)).collect();
        let mut plan = Self { elements: attributes.iter().map(Element::new).collect(), ..Self::default() };
        for (row, port) in program.inputs().iter().enumerate() {
            let channel = usize::from(port.component);
            let element = names.iter().position(|name| *name == port.name).map(|index| &mut plan.elements[index]);
            match (&port.name, element) {
                (Name::System(SystemValue::VertexId), _) => plan.vertex_id = Some(row),
                (Name::System(SystemValue::InstanceId), _) => plan.instance_id = Some(row),
                (name, Some(element)) if element.format.is_integer() && program.facts().model.is_d3d9() => {
                    let format = element.format.name();
                    let reason =
                        format!("it reads floats, but {name} has the integer format {format}; use a scaled one");
                    return Err(LinkError::Shader { stage: Stage::Vertex, reason });
                }
                (_, Some(element)) if !element.verbatim || element.format.has_channel(channel) => {
                    match element.rows[channel % 4] {
                        Some(first) => element.copies.push((first, row)),
                        None => element.rows[channel % 4] = Some(row),
                    }
                }
                (_, element) => {
                    let integer = element.map_or(port.scalar_type != ScalarType::Float, |it| it.format.is_integer());
                    let one = if integer { 1 } else { 1f32.to_bits() };
                    plan.constants.push((row, if channel == 3 { one } else { 0 }));
                }
            }
        }
        plan.elements.retain(|element| element.rows != [None; 4]);
        Ok(plan)
    }
}

impl Element {
    fn new(attribute: &VertexAttribute) -> Self {
        let format = attribute.format;
        let whole_word =
            |channel: usize| !format.has_channel(channel) || format.channel_bits(channel)[channel] == u32::MAX;
        let plain = matches!(format.kind(), ChannelKind::Float | ChannelKind::Uint | ChannelKind::Sint);
        Self {
            slot: attribute.slot as usize,
            offset: attribute.offset,
            step: attribute.step,
            format,
            verbatim: plain && (0..4).all(whole_word),
            rows: [None; 4],
            copies: Vec::new(),
        }
    }
}
