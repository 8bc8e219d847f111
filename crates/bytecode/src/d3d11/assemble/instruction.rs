//! Instructions, with the suffixes and brackets after their mnemonics.

use super::operand;
use crate::Mask;
use crate::assembly::number::Number;
use crate::assembly::{Kind, Parser, Token};
use crate::d3d11::{Dimension, InfoType, Instruction, Message, Opcode, ReturnType};
use crate::error::{Error, Result};
use crate::limits;

/// Names that the reference or other compilers use.
const ALIASES: [(&str, Opcode); 6] = [
    ("ld2dms", Opcode::LdMs),
    ("ld_ms", Opcode::LdMs),
    ("sample_pos", Opcode::SamplePos),
    ("sample_info", Opcode::SampleInfo),
    ("emitthencut", Opcode::EmitThenCut),
    ("emitthencut_stream", Opcode::EmitThenCutStream),
];

/// `name` is the mnemonic in lower case.
pub(super) fn read(parser: &mut Parser, mnemonic: Token, name: &str) -> Result<Instruction> {
    let names = Opcode::ALL.iter().map(|&opcode| (opcode.row().mnemonic, opcode)).chain(ALIASES);
    let candidates = names.filter_map(|(base, opcode)| Some((name.strip_prefix(base)?, opcode)));
    let longest =
        candidates.filter(|(rest, _)| rest.is_empty() || rest.starts_with('_')).min_by_key(|(rest, _)| rest.len());
    let (suffixes, opcode) = longest.ok_or_else(|| parser.unknown_instruction(mnemonic))?;

    let mut instruction = Instruction::new(opcode, Vec::new(), Vec::new());
    let mut suffixes = suffixes.to_owned();
    loop {
        if parser.eat("[")? {
            instruction.precise = precise(parser)?;
        } else if parser.eat("(")? {
            parenthesis(parser, &mut instruction)?;
        } else if parser.peek().text.starts_with('_') {
            suffixes += &parser.next()?.text.to_ascii_lowercase();
        } else {
            break;
        }
    }
    let has_feedback = apply_suffixes(&mut instruction, &suffixes).map_err(|error| parser.locate(mnemonic, error))?;

    let count = opcode.operand_kinds(has_feedback).count();
    let mut operands = Vec::new();
    for (position, kind) in opcode.operand_kinds(has_feedback).enumerate() {
        parser.separator(mnemonic, position, count)?;
        operands.push(operand::read(parser, kind)?);
    }
    parser.separator(mnemonic, count, count)?;
    instruction.set_operands(operands, has_feedback);
    Ok(instruction)
}

/// Tells whether the suffixes ask for the feedback form.
fn apply_suffixes(instruction: &mut Instruction, suffixes: &str) -> Result<bool> {
    let (opcode, name) = (instruction.opcode, instruction.opcode.row().mnemonic);
    let (mut has_test, mut has_feedback) = (false, false);
    for suffix in suffixes.split('_').skip(1) {
        match (suffix, InfoType::from_word(suffix)) {
            ("sat", _) => instruction.saturate = true,
            ("z" | "nz", _) if opcode.tests() && !has_test => (has_test, instruction.nonzero) = (true, suffix == "nz"),
            ("s" | "cl", _) if opcode.feedback_form().is_some() => has_feedback = true,
            ("aoffimmi", _) if instruction.offset.is_some() => {}
            ("indexable", _) => {}
            (_, Some(info_type)) if matches!(opcode, Opcode::ResInfo | Opcode::SampleInfo) => {
                instruction.info_type = info_type
            }
            _ => return Err(Error::malformed(format!("`_{suffix}` is not a suffix that fits {name} here"))),
        }
    }
    if opcode.tests() && !has_test {
        return Err(Error::malformed(format!("{name} needs a test: write {name}_z or {name}_nz")));
    }
    Ok(has_feedback)
}

/// `precise]` or `precise(xy)]`.
fn precise(parser: &mut Parser) -> Result<Mask> {
    parser.expect("precise")?;
    let mut mask = Mask::ALL;
    if parser.eat("(")? {
        let token = parser.word("components")?;
        mask = parser.mask(token, token.text)?;
        parser.expect(")")?;
    }
    parser.expect("]").map(|()| mask)
}

/// Texel offsets, a dimension or return types, after their opening parenthesis.
fn parenthesis(parser: &mut Parser, instruction: &mut Instruction) -> Result<()> {
    if let Some(dimension) = Dimension::from_word(parser.peek().text) {
        parser.next()?;
        let mut stride = 0;
        if dimension == Dimension::StructuredBuffer && parser.eat(",")? {
            parser.expect("stride")?;
            parser.expect("=")?;
            stride = parser.unsigned()?;
        }
        instruction.dimension = Some((dimension, stride));
    } else if parser.peek().kind == Kind::Word || parser.peek().is("<") {
        instruction.return_types = Some(return_types(parser)?);
    } else {
        let mut offset = [0; 3];
        for (axis, number) in offset.iter_mut().zip(parser.numbers(&[3])?) {
            let texels = parser.value(&number, Number::integer)?.cast_signed();
            *axis = texels.clamp(i8::MIN.into(), i8::MAX.into()) as i8;
        }
        instruction.offset = Some(offset);
    }
    parser.expect(")")
}

/// One type for all components, or four.
pub(super) fn return_types(parser: &mut Parser) -> Result<[ReturnType; 4]> {
    let one = |parser: &mut Parser| {
        let is_bracketed = parser.eat("<")?;
        let word = |word: &str| match word {
            _ if is_bracketed => ReturnType::from_word(&format!("<{word}>")),
            "int" => Some(ReturnType::Sint),
            _ => ReturnType::from_word(word),
        };
        let return_type = parser.keyword(word, "a resource dimension or a type such as float")?;
        if is_bracketed { parser.expect(">").map(|()| return_type) } else { Ok(return_type) }
    };
    let mut types = [one(parser)?; 4];
    if parser.peek().is(",") {
        for later in &mut types[1..] {
            parser.expect(",")?;
            *later = one(parser)?;
        }
    }
    Ok(types)
}

/// What follows `printf` or `errorf`.
pub(super) fn message(parser: &mut Parser, mnemonic: Token, position: usize) -> Result<Message> {
    let unquoted = |text: &str| Some(unescape(text.strip_prefix('"')?.strip_suffix('"')?));
    let format = parser.keyword(unquoted, "a text in quotes")?;
    let mut operands = Vec::new();
    while parser.eat(",")? {
        if operands.len() == limits::MESSAGE_OPERANDS {
            return Err(parser.locate(mnemonic, Error::limit("values in a message", limits::MESSAGE_OPERANDS)));
        }
        operands.push(operand::read(parser, 'x')?);
    }
    Ok(Message { position, is_error: mnemonic.is("errorf"), format, operands })
}

fn unescape(text: &str) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let [first, after @ ..] = rest {
        let escaped = match (first, after) {
            (b'\\', [b'x', high, low, ..]) => str::from_utf8(&[*high, *low])
                .ok()
                .and_then(|hex| u8::from_str_radix(hex, 16).ok())
                .map(|byte| (byte, 4)),
            (b'\\', [letter, ..]) => {
                Message::ESCAPES.iter().find(|escape| escape.1 == char::from(*letter)).map(|escape| (escape.0, 2))
            }
            _ => None,
        };
        let (byte, length) = escaped.unwrap_or((*first, 1));
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}
