//! The three readers of shaders.

use weft3d_bytecode::d3d9::Opcode::Sub;
use weft3d_bytecode::{Code, Error, Shader, Validated, load};

/// Direct3D 9 token streams, with their constant tables.
pub fn tokens(input: &[u8]) {
    if matches!(input, [_, _, 0xfe | 0xff, 0xff, ..]) {
        read(input);
    }
}

/// DXBC containers, with their signatures and resource definitions.
pub fn container(input: &[u8]) {
    if input.starts_with(b"DXBC") {
        read(input);
    }
}

/// Assembly text and fxc headers, in any encoding.
pub fn assembly(input: &[u8]) {
    if !matches!(input, [b'D', b'X', b'B', b'C', ..] | [_, _, 0xfe | 0xff, 0xff, ..]) {
        read(input);
    }
}

fn read(input: &[u8]) {
    let shader = match Shader::read(input) {
        Ok(shader) => shader,
        Err(error) => return check_error(&error),
    };
    check_printable(&shader.listing());
    shader.warnings().iter().for_each(|warning| check_printable(warning));
    check_names(&shader);
    match shader.validate() {
        Ok(shader) => check_round_trips(&shader),
        Err(error) => check_error(&error),
    }
}

fn check_error(error: &Error) {
    assert!(!error.message().is_empty());
    check_printable(&error.to_string());
}

pub(crate) fn check_printable(text: &str) {
    assert!(!text.contains(|character: char| character.is_control() && character != '\n'), "{text:?}");
}

/// No number of a constant lies outside it.
fn check_names(shader: &Shader) {
    let reflection = shader.reflection();
    for constant in reflection.constants.iter().take(8) {
        let words = constant.offset..constant.offset + constant.words;
        assert!(constant.field().slots().iter().flatten().all(|slot| words.contains(&slot.word)));
        assert!(constant.default.as_ref().is_none_or(|default| default.len() == words.len()));
        assert!(!reflection.find(&constant.name).is_empty());
    }
}

/// A valid program comes back the same from bytecode and from text.
fn check_round_trips(shader: &Validated) {
    let reload = |bytes: &[u8]| load(bytes).unwrap_or_else(|error| panic!("{error}\nin:\n{}", shader.listing()));
    let without_names = Shader::new(shader.code().clone()).validate().expect("validation depends only on the code");
    assert_eq!(reload(&without_names.to_bytecode()).code(), shader.code());

    let assembled = reload(shader.listing().as_bytes());
    assert_eq!(reload(&assembled.to_bytecode()).code(), assembled.code());
    // The assembler writes `sub` as `add`, as Microsoft's does.
    let has_sub =
        matches!(shader.code(), Code::D3d9(program) if program.instructions.iter().any(|each| each.opcode == Sub));
    if !has_sub {
        assert_eq!(assembled.code(), shader.code());
    }
}
