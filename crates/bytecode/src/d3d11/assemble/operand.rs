//! Operands: registers with their indices, and literals.

use crate::assembly::number::{self, Number};
use crate::assembly::{Kind, Parser, Token};
use crate::d3d11::{File, Index, Operand, Precision, Selection};
use crate::error::{Error, Result};
use crate::{Mask, Swizzle, limits};

/// `kind` is a letter of [`Row::operands`](crate::d3d11::Row::operands).
pub(super) fn read(parser: &mut Parser, kind: char) -> Result<Operand> {
    nested(parser, kind, 0)
}

/// The fixed indices of a register of `file`.
pub(super) fn declared<const N: usize>(parser: &mut Parser, file: File) -> Result<[u32; N]> {
    let start = parser.peek();
    read(parser, 'x')?.fixed_indices(file).map_err(|error| parser.locate(start, error))
}

/// `depth` counts the indices that this operand lies inside.
fn nested(parser: &mut Parser, kind: char, depth: usize) -> Result<Operand> {
    if depth > limits::INDEX_NESTING {
        return Err(parser.locate(parser.peek(), Error::limit("levels of relative indices", limits::INDEX_NESTING)));
    }
    let negate = parser.eat("-")?;
    let has_bars = parser.eat("|")?;
    let name = parser.word("a register or a literal such as l(1.0)")?;
    super::refuse_excluded(parser, name)?;
    let mut operand = match (name.is("l") || name.is("d")) && parser.eat("(")? {
        true => literal(parser, name, kind)?,
        false => register(parser, name, kind, depth)?,
    };
    if has_bars {
        parser.expect("|")?;
    }
    (operand.negate, operand.abs) = (negate, has_bars || operand.abs);
    if parser.eat("{")? {
        operand.precision = parser.keyword(Precision::from_word, "a precision such as min16f")?;
        // What follows `as` is the precision of the instruction's result.
        if parser.eat("as")? {
            parser.keyword(Precision::from_word, "a precision such as def32")?;
        }
        parser.expect("}")?;
    }
    Ok(operand)
}

fn literal(parser: &mut Parser, name: Token, kind: char) -> Result<Operand> {
    let is_double = name.is("d");
    let numbers = parser.numbers(if is_double { &[1, 2, 4] } else { &[1, 4] })?;
    let mut words = Vec::new();
    // Newer compilers write two doubles as their four words.
    if is_double && numbers.len() == 4 && !numbers.iter().all(Number::is_hex_word) {
        return Err(parser.error(name, "expected 1 or 2 doubles, found 4"));
    }
    for number in &numbers {
        if is_double && numbers.len() < 4 {
            let bits = parser.value(number, Number::double)?;
            words.extend([bits as u32, (bits >> 32) as u32]);
        } else {
            words.push(parser.value(number, if kind == 'f' { Number::float } else { Number::untyped })?);
        }
    }
    parser.expect(")")?;
    let mut operand = Operand::new(if is_double { File::Immediate64 } else { File::Immediate32 }, &[], Selection::None);
    operand.set_literal(&words);
    Ok(operand)
}

fn register(parser: &mut Parser, name: Token, kind: char, depth: usize) -> Result<Operand> {
    let (word, mut abs) = without_abs(name.text);
    let (letters, digits) =
        word.split_at(word.find(|character: char| character.is_ascii_digit()).unwrap_or(word.len()));
    let file = if letters.eq_ignore_ascii_case("l") { Some(File::Label) } else { File::from_word(letters) };
    let file = file.filter(|&file| file != File::Immediate64);
    let mut operand = Operand::new(file.ok_or_else(|| parser.expected_at(name, "a register"))?, &[], Selection::None);
    if !digits.is_empty() {
        operand.indices.push(number::unsigned(digits).ok_or_else(|| parser.expected_at(name, "a register"))?.into());
    }
    while operand.indices.len() < 2 && parser.eat("[")? {
        operand.indices.push(index(parser, depth)?);
    }
    let is_destination = kind.is_ascii_uppercase();
    operand.selection = if parser.eat(".")? {
        let token = parser.word("components")?;
        let (letters, has_abs) = without_abs(token.text);
        abs |= has_abs;
        match letters.len() {
            _ if matches!(operand.file, File::Label | File::Stream | File::Null) => {
                return Err(parser.error(token, format!("{} has no components", operand.file)));
            }
            _ if is_destination => Selection::Mask(parser.mask(token, letters)?),
            1 => Selection::Select(parser.swizzle(token, letters)?.get(0)),
            _ => Selection::Swizzle(parser.swizzle(token, letters)?),
        }
    } else {
        match operand.file {
            File::Sampler | File::Label | File::Stream | File::Null => Selection::None,
            file if file.is_scalar() => Selection::Scalar,
            _ if is_destination => Selection::Mask(Mask::ALL),
            _ if kind == 'c' || depth > 0 => Selection::Select(0),
            _ => Selection::Swizzle(Swizzle::IDENTITY),
        }
    };
    Ok(Operand { abs, ..operand })
}

/// The reference writes `|r0.x|` as `r0_abs.x` or `r0.x_abs`.
fn without_abs(word: &str) -> (&str, bool) {
    match word.split_once('_') {
        Some((rest, suffix)) if suffix.eq_ignore_ascii_case("abs") => (rest, true),
        _ => (word, false),
    }
}

/// A sum of numbers and at most one register, up to the closing bracket.
fn index(parser: &mut Parser, depth: usize) -> Result<Index> {
    let mut index = Index::from(0);
    loop {
        if parser.peek().kind == Kind::Word && index.relative.is_none() {
            index.relative = Some(Box::new(nested(parser, 'i', depth + 1)?));
        } else {
            let number = parser.number()?;
            index.offset = index.offset.wrapping_add(parser.value(&number, Number::integer)?);
        }
        // A minus stays for the number after it.
        if !parser.eat("+")? && !parser.peek().is("-") {
            return parser.expect("]").map(|()| index);
        }
    }
}
