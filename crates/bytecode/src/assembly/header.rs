//! The C header that fxc writes for `/Fh`: a listing inside `#if 0`, then an array of bytes or of tokens.

use super::{Kind, Parser, comment, number, place};
use crate::error::{Error, Result};
use crate::scope;
use crate::shader::is_bytecode;

/// The bytecode in a text that does not start like assembly. If it has none, the error says what the text seems to be.
pub(super) fn read(mut parser: Parser) -> Result<Vec<u8>> {
    let first = parser.peek();
    let mut found = None;
    let mut is_hlsl = false;
    let mut is_effect = comment::lines(parser.text()).any(|(_, line)| line.starts_with("FX Version:"));
    while parser.peek().kind != Kind::End {
        let token = parser.next()?;
        is_hlsl |= matches!(token.text, "float4" | "half4" | "cbuffer");
        is_effect |= matches!(token.text, "technique" | "technique10" | "technique11" | "preshader");
        if !(token.is("{") && parser.peek().kind == Kind::Number) {
            continue;
        }
        let bytes = array(&mut parser)?;
        if !is_bytecode(&bytes) {
            continue;
        }
        if !parser.peek().is("}") {
            return Err(parser.expected("a byte, `,` or `}`"));
        }
        if found.replace(bytes).is_some() {
            let error = Error::malformed("a second shader: a header must hold exactly one");
            return Err(error.at(place(parser.text(), token.offset)));
        }
    }
    found.ok_or_else(|| match first.kind {
        Kind::End if parser.text().trim().is_empty() => Error::malformed("the file is empty"),
        Kind::End => Error::malformed("the file holds only comments, and no shader"),
        _ if is_effect => Error::out_of_scope(scope::EFFECTS),
        _ if is_hlsl => Error::malformed("this looks like HLSL source: compile it to bytecode first"),
        _ => {
            parser.expected_at(first, "bytecode, an fxc header, or assembly that starts with a profile such as ps_3_0")
        }
    })
}

/// The numbers up to the first token that is none. They are bytes if the first one is, else 32-bit tokens.
fn array(parser: &mut Parser) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let is_wide = number::unsigned(parser.peek().text).is_some_and(|first| first > 0xff);
    while let Some(value) = number::unsigned(parser.peek().text).filter(|&value| is_wide || value <= 0xff) {
        bytes.extend(&value.to_le_bytes()[..if is_wide { 4 } else { 1 }]);
        parser.next()?;
        if !parser.eat(",")? {
            break;
        }
    }
    Ok(bytes)
}
