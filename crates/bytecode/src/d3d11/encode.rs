//! A validated program to the tokens of a `SHDR` or `SHEX` chunk.

use super::{
    Declaration, Dimension, File, InfoType, Instruction, Message, Opcode, Operand, Precision, Program, ReturnType,
    Selection, SystemUse, SystemValue, token,
};
use crate::Swizzle;

pub(super) fn encode(program: &Program) -> Vec<u32> {
    let model = program.profile.model.code();
    let mut tokens = vec![program.profile.stage.code() << 16 | model >> 8 << 4 | model & 15, 0];
    for statement in &program.declarations {
        let start = tokens.len();
        declaration(&mut tokens, statement);
        if !matches!(statement, Declaration::ImmediateConstantBuffer(_)) {
            set_length(&mut tokens[start..]);
        }
    }
    let mut messages = program.messages.iter().peekable();
    for (index, statement) in program.instructions.iter().enumerate() {
        while let Some(due) = messages.next_if(|message| message.position <= index) {
            message(&mut tokens, due);
        }
        let start = tokens.len();
        instruction(&mut tokens, statement);
        set_length(&mut tokens[start..]);
    }
    messages.for_each(|last| message(&mut tokens, last));
    tokens[1] = tokens.len() as u32;
    tokens
}

/// How many tokens an instruction takes.
pub(super) fn length(statement: &Instruction) -> usize {
    let mut tokens = Vec::new();
    instruction(&mut tokens, statement);
    tokens.len()
}

fn message(tokens: &mut Vec<u32>, message: &Message) {
    const PRINTF_STYLE: u32 = 1;
    let mut values = Vec::new();
    message.operands.iter().for_each(|each| operand(&mut values, each));
    let mut text = message.format.clone();
    text.resize((text.len() + 1).next_multiple_of(4), 0);
    let id = if message.is_error { token::ERRORF } else { token::PRINTF };
    let length = 7 + values.len() + text.len() / 4;
    tokens.extend([token::CUSTOM_DATA | token::MESSAGE << 11, length as u32, id, PRINTF_STYLE]);
    tokens.extend([message.format.len(), message.operands.len(), values.len()].map(|count| count as u32));
    tokens.extend(values);
    tokens.extend(text.as_chunks().0.iter().copied().map(u32::from_le_bytes));
}

fn set_length(statement: &mut [u32]) {
    statement[0] |= (statement.len() as u32) << 24;
}

fn declaration(tokens: &mut Vec<u32>, declaration: &Declaration) {
    let mut write = |code: u32, control: u32, register: Option<&Operand>, words: &[u32]| {
        tokens.push(code | control << 11);
        register.into_iter().for_each(|register| operand(tokens, register));
        tokens.extend(words);
    };
    let mut write_varying = |code, control, register: &Operand, system: Option<(SystemUse, SystemValue)>| {
        // Direct3D wants these declared without components, though they are used with one.
        let is_bare = matches!(register.file, File::PrimitiveId | File::GsInstanceId | File::CoverageOut);
        let selection =
            if is_bare && register.selection == Selection::Scalar { Selection::None } else { register.selection };
        let register = Some(&Operand { selection, ..register.clone() });
        match system {
            Some((usage, value)) => write(code + usage.code(), control, register, &[value.code()]),
            None => write(code, control, register, &[]),
        }
    };
    let bare = |file, slot| Operand::new(file, &[slot], Selection::None);
    match *declaration {
        Declaration::Input { ref operand, interpolation: None, system } => {
            write_varying(token::INPUT, 0, operand, system)
        }
        Declaration::Input { ref operand, interpolation: Some(mode), system } => {
            write_varying(token::INPUT_PS, mode.code(), operand, system);
        }
        Declaration::Output { ref operand, system } => write_varying(token::OUTPUT, 0, operand, system),
        Declaration::GlobalFlags(flags) => write(token::GLOBAL_FLAGS, flags.0, None, &[]),
        Declaration::ImmediateConstantBuffer(ref elements) => {
            let words = [&[elements.len() as u32 * 4 + 2], elements.as_flattened()].concat();
            write(token::CUSTOM_DATA, token::IMMEDIATE_CONSTANTS, None, &words);
        }
        Declaration::ConstantBuffer { slot, elements, dynamic } => {
            let buffer = Operand::new(File::ConstantBuffer, &[slot, elements], Selection::Swizzle(Swizzle::IDENTITY));
            write(token::CONSTANT_BUFFER, dynamic.into(), Some(&buffer), &[]);
        }
        Declaration::Sampler { slot, mode } => {
            write(token::SAMPLER, mode.code(), Some(&bare(File::Sampler, slot)), &[])
        }
        Declaration::Resource { slot, dimension, return_types: types, samples, stride } => {
            let resource = Some(&bare(File::Resource, slot));
            match dimension {
                Dimension::RawBuffer => write(token::RESOURCE_RAW, 0, resource, &[]),
                Dimension::StructuredBuffer => write(token::RESOURCE_STRUCTURED, 0, resource, &[stride]),
                _ => write(token::RESOURCE, dimension.code() | samples << 5, resource, &[return_types(types)]),
            }
        }
        Declaration::IndexRange { ref operand, count } => write(token::INDEX_RANGE, 0, Some(operand), &[count]),
        Declaration::Temps(count) => write(token::TEMPS, 0, None, &[count]),
        Declaration::IndexableTemp { index, elements, components } => {
            write(token::INDEXABLE_TEMP, 0, None, &[index, elements, components]);
        }
        Declaration::InputPrimitive(primitive) => write(token::INPUT_PRIMITIVE, primitive.code(), None, &[]),
        Declaration::OutputTopology(topology) => write(token::OUTPUT_TOPOLOGY, topology.code(), None, &[]),
        Declaration::MaxOutputVertices(count) => write(token::MAX_OUTPUT_VERTICES, 0, None, &[count]),
        Declaration::GsInstances(count) => write(token::GS_INSTANCES, 0, None, &[count]),
        Declaration::Stream(stream) => write(token::STREAM, 0, Some(&bare(File::Stream, stream)), &[]),
    }
}

fn return_types(types: [ReturnType; 4]) -> u32 {
    types.iter().rev().fold(0, |fields, component| fields << 4 | component.code())
}

fn instruction(tokens: &mut Vec<u32>, instruction: &Instruction) {
    let opcode = instruction.opcode;
    let feedback_form = opcode.feedback_form().filter(|_| instruction.feedback.is_some());
    let info_type = match (opcode, instruction.info_type) {
        (Opcode::SampleInfo, InfoType::Uint) => 1,
        (_, info_type) => info_type.code(),
    };
    tokens.push(
        feedback_form.map_or(opcode.row().code, |(code, _)| code)
            | info_type << 11
            | if instruction.saturate { token::SATURATE } else { 0 }
            | if instruction.nonzero { token::NONZERO } else { 0 }
            | instruction.precise.bits() << 19,
    );
    let nibbles = |offset: [i8; 3]| offset.iter().rev().fold(0, |all, &axis| all << 4 | u32::from(axis as u8 & 15));
    let extensions = [
        instruction.offset.map(|offset| token::SAMPLE_CONTROLS | nibbles(offset) << 9),
        instruction.dimension.map(|(shape, stride)| token::RESOURCE_DIMENSION | shape.code() << 6 | stride << 11),
        instruction.return_types.map(|types| token::RESOURCE_RETURN_TYPES | return_types(types) << 6),
    ];
    extensions.into_iter().flatten().for_each(|extension| extend(tokens, extension));
    instruction.operands().for_each(|each| operand(tokens, each));
}

/// Chains an extended token to the latest one.
fn extend(tokens: &mut Vec<u32>, extension: u32) {
    if let Some(latest) = tokens.last_mut() {
        *latest |= token::EXTENDED;
    }
    tokens.push(extension);
}

fn operand(tokens: &mut Vec<u32>, operand: &Operand) {
    let selection = match operand.selection {
        Selection::None => 0,
        Selection::Scalar => 1,
        _ if operand.is_literal() => 2,
        Selection::Mask(mask) => 2 | mask.bits() << 4,
        Selection::Swizzle(swizzle) => 2 | 1 << 2 | swizzle.bits() << 4,
        Selection::Select(component) => 2 | 2 << 2 | (component as u32) << 4,
    };
    let start = tokens.len();
    tokens.push(selection | operand.file.code() << 12 | (operand.indices.len() as u32) << 20);
    if operand.negate || operand.abs || operand.precision != Precision::Default {
        let modifiers = u32::from(operand.negate) << 6 | u32::from(operand.abs) << 7;
        extend(tokens, token::MODIFIERS | modifiers | operand.precision.code() << 14);
    }
    tokens.extend(operand.literal_words());
    for (position, index) in operand.indices.iter().enumerate() {
        let form = match (index.offset, &index.relative) {
            (_, None) => token::FIXED_INDEX,
            (0, Some(_)) => token::RELATIVE_INDEX,
            (_, Some(_)) => token::FIXED_PLUS_RELATIVE_INDEX,
        };
        tokens[start] |= form << (22 + 3 * position);
        tokens.extend((form != token::RELATIVE_INDEX).then_some(index.offset));
        index.relative.iter().for_each(|relative| self::operand(tokens, relative));
    }
}
