//! The tokens of a `SHDR` or `SHEX` chunk to a program.

use super::{
    Declaration, Dimension, File, GlobalFlags, Index, InfoType, InputPrimitive, Instruction, Interpolation, Message,
    Opcode, Operand, OutputTopology, Precision, Program, ReturnType, SamplerMode, Selection, SystemUse, SystemValue,
    excluded, token,
};
use crate::error::{Error, Result};
use crate::reader::{Bytes, Tokens, bits, known, push_statement, signed_nibble};
use crate::{Mask, Model, Profile, Stage, Swizzle, limits, scope};

/// The program, with empty signatures.
pub(super) fn decode(chunk: Bytes) -> Result<Program> {
    let profile = profile(chunk.u32(0)?)?;
    let mut tokens = Tokens(Tokens(chunk).take(chunk.u32(4)?)?);
    tokens.take(2)?;
    let mut program = Program::new(profile);
    while !tokens.is_empty() {
        let place = tokens.0.place();
        statement(&mut program, &mut tokens).map_err(|error| error.at(place))?;
    }
    Ok(program)
}

fn profile(version: u32) -> Result<Profile> {
    let (kind, major, minor) = (version >> 16, bits(version, 4, 4), bits(version, 0, 4));
    let stage = match kind {
        3 => return Err(Error::out_of_scope(scope::HULL)),
        4 => return Err(Error::out_of_scope(scope::DOMAIN)),
        5 => return Err(Error::out_of_scope(scope::COMPUTE)),
        0xfff0 => return Err(Error::out_of_scope(scope::LIBRARIES)),
        _ => known(Stage::from_code, kind, "kind of program")?,
    };
    match Model::from_code(major << 8 | minor) {
        Some(model) if !model.is_d3d9() => Ok(Profile { stage, model }),
        _ if (major, minor) == (5, 1) => Err(Error::out_of_scope(scope::MODEL_5_1)),
        _ => Err(Error::malformed(format!("a DXBC container cannot hold shader model {major}.{minor}"))),
    }
}

fn statement(program: &mut Program, tokens: &mut Tokens) -> Result<()> {
    let first = tokens.next()?;
    let code = bits(first, 0, 11);
    if let Some(feature) = excluded::opcode(code) {
        return Err(Error::out_of_scope(feature));
    }
    let too_short = || Error::malformed("the instruction's length does not cover the instruction itself");
    if code == token::CUSTOM_DATA {
        let length = tokens.next()?.checked_sub(2).ok_or_else(too_short)?;
        let data = tokens.take(length)?;
        return match first >> 11 {
            token::IMMEDIATE_CONSTANTS => push_statement(&mut program.declarations, immediate_constants(data, length)?),
            token::MESSAGE => push_statement(&mut program.messages, message(data, program.instructions.len())?),
            _ => Ok(()),
        };
    }
    let length = bits(first, 24, 7).checked_sub(1).ok_or_else(too_short)?;
    let mut operands = Tokens(tokens.take(length)?.named("instruction"));
    // What is left after the operands means nothing: the compiler pads `samplepos` and `sample_d_cl_s`.
    match Opcode::from_code(code) {
        Some(form) => push_statement(&mut program.instructions, instruction(form, first, &mut operands)?),
        None => push_statement(&mut program.declarations, declaration(first, &mut operands)?),
    }
}

fn message(data: Bytes, position: usize) -> Result<Message> {
    let mut tokens = Tokens(data.named("message"));
    let [id, _style, characters, count] = tokens.next_four()?;
    if count as usize > limits::MESSAGE_OPERANDS {
        return Err(Error::limit("values in a message", limits::MESSAGE_OPERANDS));
    }
    let length = tokens.next()?;
    let mut values = Tokens(tokens.take(length)?);
    let operands = (0..count).map(|_| operand(&mut values, 'x', 0)).collect::<Result<_>>()?;
    let format = tokens.0.part(0, characters as usize)?.data().to_vec();
    Ok(Message { position, is_error: id == token::ERRORF, format, operands })
}

fn immediate_constants(data: Bytes, words: u32) -> Result<Declaration> {
    if words / 4 > limits::CONSTANT_BUFFER_ELEMENTS {
        return Err(Error::limit("elements in the immediate constant buffer", limits::CONSTANT_BUFFER_ELEMENTS));
    }
    let mut data = Tokens(data.named("immediate constant buffer"));
    Ok(Declaration::ImmediateConstantBuffer((0..words.div_ceil(4)).map(|_| data.next_four()).collect::<Result<_>>()?))
}

fn declaration(first: u32, tokens: &mut Tokens) -> Result<Declaration> {
    let code = bits(first, 0, 11);
    let control = |count| bits(first, 11, count);
    Ok(match code {
        token::GLOBAL_FLAGS => Declaration::GlobalFlags(GlobalFlags(control(13))),
        token::CONSTANT_BUFFER => {
            let [slot, elements] = declared(tokens, File::ConstantBuffer)?;
            Declaration::ConstantBuffer { slot, elements, dynamic: control(1) != 0 }
        }
        token::SAMPLER => {
            let [slot] = declared(tokens, File::Sampler)?;
            Declaration::Sampler { slot, mode: known(SamplerMode::from_code, control(4), "sampler mode")? }
        }
        token::RESOURCE => {
            let [slot] = declared(tokens, File::Resource)?;
            let typed = |code| Dimension::from_code(code).filter(|&dimension| dimension < Dimension::RawBuffer);
            let dimension = known(typed, control(5), "resource dimension")?;
            let samples = if dimension.is_multisampled() { bits(first, 16, 7) } else { 0 };
            Declaration::Resource { slot, dimension, return_types: return_types(tokens.next()?)?, samples, stride: 0 }
        }
        token::RESOURCE_RAW | token::RESOURCE_STRUCTURED => {
            let [slot] = declared(tokens, File::Resource)?;
            Declaration::untyped_buffer(slot, (code == token::RESOURCE_STRUCTURED).then(|| tokens.next()).transpose()?)
        }
        token::INPUT..token::INPUT_PS => {
            let operand = operand(tokens, 'X', 0)?;
            Declaration::Input { operand, interpolation: None, system: system(code - token::INPUT, tokens)? }
        }
        token::INPUT_PS..token::OUTPUT => {
            // Older compilers leave the mode of a generated value at 0.
            let interpolation = Some(known(Interpolation::from_code, control(4).max(1), "interpolation mode")?);
            let operand = operand(tokens, 'X', 0)?;
            Declaration::Input { operand, interpolation, system: system(code - token::INPUT_PS, tokens)? }
        }
        token::OUTPUT..token::TEMPS => {
            Declaration::Output { operand: operand(tokens, 'X', 0)?, system: system(code - token::OUTPUT, tokens)? }
        }
        token::INDEX_RANGE => Declaration::IndexRange { operand: operand(tokens, 'X', 0)?, count: tokens.next()? },
        token::TEMPS => Declaration::Temps(tokens.next()?),
        token::INDEXABLE_TEMP => {
            Declaration::IndexableTemp { index: tokens.next()?, elements: tokens.next()?, components: tokens.next()? }
        }
        token::INPUT_PRIMITIVE if (8..40).contains(&control(6)) => {
            return Err(Error::out_of_scope(scope::PATCHES));
        }
        token::INPUT_PRIMITIVE => {
            Declaration::InputPrimitive(known(InputPrimitive::from_code, control(6), "primitive")?)
        }
        token::OUTPUT_TOPOLOGY => {
            Declaration::OutputTopology(known(OutputTopology::from_code, control(7), "topology")?)
        }
        token::MAX_OUTPUT_VERTICES => Declaration::MaxOutputVertices(tokens.next()?),
        token::GS_INSTANCES => Declaration::GsInstances(tokens.next()?),
        token::STREAM => Declaration::Stream(declared::<1>(tokens, File::Stream)?[0]),
        _ => return Err(Error::malformed(format!("{code} is not a known opcode"))),
    })
}

/// The fixed indices of a declaration's operand.
fn declared<const N: usize>(tokens: &mut Tokens, file: File) -> Result<[u32; N]> {
    operand(tokens, 'X', 0)?.fixed_indices(file)
}

fn system(form: u32, tokens: &mut Tokens) -> Result<Option<(SystemUse, SystemValue)>> {
    let Some(usage) = SystemUse::from_code(form) else { return Ok(None) };
    Ok(Some((usage, system_value(bits(tokens.next()?, 0, 16))?)))
}

pub(super) fn system_value(code: u32) -> Result<SystemValue> {
    match excluded::system_value(code) {
        Some(feature) => Err(Error::out_of_scope(feature)),
        None => known(SystemValue::from_code, code, "system value"),
    }
}

fn return_types(fields: u32) -> Result<[ReturnType; 4]> {
    let [x, y, z, w] = [0, 4, 8, 12].map(|low| known(ReturnType::from_code, bits(fields, low, 4), "return type"));
    Ok([x?, y?, z?, w?])
}

fn instruction((opcode, has_feedback): (Opcode, bool), first: u32, tokens: &mut Tokens) -> Result<Instruction> {
    let mut instruction = Instruction::new(opcode, Vec::new(), Vec::new());
    instruction.saturate = first & token::SATURATE != 0;
    instruction.nonzero = opcode.tests() && first & token::NONZERO != 0;
    instruction.precise = Mask::from_bits(first >> 19);
    instruction.info_type = match opcode {
        Opcode::ResInfo => known(InfoType::from_code, bits(first, 11, 2), "result type")?,
        Opcode::SampleInfo if bits(first, 11, 1) != 0 => InfoType::Uint,
        _ => InfoType::Float,
    };
    let mut latest = first;
    while latest & token::EXTENDED != 0 {
        latest = tokens.next()?;
        match bits(latest, 0, 6) {
            0 => {}
            token::SAMPLE_CONTROLS => instruction.offset = Some([9, 13, 17].map(|low| signed_nibble(latest, low))),
            token::RESOURCE_DIMENSION => {
                let dimension = known(Dimension::from_code, bits(latest, 6, 5), "resource dimension")?;
                let stride = if dimension == Dimension::StructuredBuffer { bits(latest, 11, 12) } else { 0 };
                instruction.dimension = Some((dimension, stride));
            }
            token::RESOURCE_RETURN_TYPES => instruction.return_types = Some(return_types(latest >> 6)?),
            kind => return Err(Error::malformed(format!("{kind} is not a known kind of opcode extension"))),
        }
    }
    let operands = opcode.operand_kinds(has_feedback).map(|kind| operand(tokens, kind, 0)).collect::<Result<_>>()?;
    instruction.set_operands(operands, has_feedback);
    Ok(instruction)
}

/// `kind` is a letter of [`Row::operands`](super::Row::operands). `depth` counts the indices that this operand lies
/// inside.
fn operand(tokens: &mut Tokens, kind: char, depth: usize) -> Result<Operand> {
    if depth > limits::INDEX_NESTING {
        return Err(Error::limit("levels of relative indices", limits::INDEX_NESTING));
    }
    let first = tokens.next()?;
    let file = match excluded::register_file(bits(first, 12, 8)) {
        Some(feature) => return Err(Error::out_of_scope(feature)),
        None => known(File::from_code, bits(first, 12, 8), "register file")?,
    };
    let mut operand = Operand::new(file, &[], selection(first)?);
    let mut latest = first;
    while latest & token::EXTENDED != 0 {
        latest = tokens.next()?;
        if bits(latest, 0, 6) == token::MODIFIERS {
            (operand.negate, operand.abs) = (bits(latest, 6, 1) != 0, bits(latest, 7, 1) != 0);
            operand.precision = known(Precision::from_code, bits(latest, 14, 3), "precision")?;
        }
    }
    if operand.is_literal() {
        let words = match (operand.selection, file) {
            (Selection::None, _) => return Err(Error::malformed("the literal has no value")),
            (Selection::Scalar, File::Immediate32) => 1,
            (Selection::Scalar, _) => 2,
            _ => 4,
        };
        operand.set_literal(&tokens.take(words)?.words(0, words)?);
    }
    for position in 0..bits(first, 20, 2) {
        let mut index = Index::from(0);
        let form = bits(first, 22 + 3 * position, 3);
        if !matches!(form, token::FIXED_INDEX | token::RELATIVE_INDEX | token::FIXED_PLUS_RELATIVE_INDEX) {
            return Err(Error::malformed("a register index must have 32 bits"));
        }
        if form != token::RELATIVE_INDEX {
            index.offset = tokens.next()?;
        }
        if form != token::FIXED_INDEX {
            index.relative = Some(Box::new(self::operand(tokens, 'i', depth + 1)?));
        }
        operand.indices.push(index);
    }
    operand.selection = usual_selection(&operand, kind.is_ascii_uppercase());
    Ok(operand)
}

/// Tokens have several ways to name the same components, and assembly has one.
fn usual_selection(operand: &Operand, is_destination: bool) -> Selection {
    match (operand.file, operand.selection) {
        (_, selection) if operand.is_literal() => selection,
        (File::Label | File::Stream | File::Null, _) | (File::Sampler, Selection::None) => Selection::None,
        (file, Selection::None | Selection::Scalar) if file.is_scalar() => Selection::Scalar,
        _ if is_destination => Selection::Mask(operand.mask()),
        (_, Selection::None | Selection::Scalar) => Selection::Select(0),
        (_, Selection::Mask(_)) => Selection::Swizzle(Swizzle::IDENTITY),
        (_, selection) => selection,
    }
}

fn selection(token: u32) -> Result<Selection> {
    Ok(match (bits(token, 0, 2), bits(token, 2, 2)) {
        (0, _) => Selection::None,
        (1, _) => Selection::Scalar,
        (2, 0) => Selection::Mask(Mask::from_bits(token >> 4)),
        (2, 1) => Selection::Swizzle(Swizzle::from_bits(token >> 4)),
        (2, 2) => Selection::Select(bits(token, 4, 2) as usize),
        _ => return Err(Error::malformed(format!("{token:#010x} stands where an operand should"))),
    })
}
