//! The behaviour of the bytecode crate. The `.cso` files in `shaders/` and the listings beside them are the output of
//! Microsoft's compiler for the `.hlsl` of the same name.

mod assembly;
mod container;
mod limits;
mod listing;
mod manual;
mod reflection;
mod sincos;
mod text;
mod tokens;
mod validation;

use weft3d_bytecode::{Error, Validated, load};

const NAMES_9: &[u8] = include_bytes!("shaders/names_9.cso");
const NAMES_11: &[u8] = include_bytes!("shaders/names_11.cso");

/// In the sources of these tests, `|` between spaces ends a line.
fn lines(source: &str) -> String {
    source.replace(" | ", "\n")
}

#[track_caller]
fn accept(source: &str) -> Validated {
    load(lines(source).as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn refuse(bytes: &[u8]) -> Error {
    match load(bytes) {
        Ok(shader) => panic!("this was accepted:\n{}", shader.listing()),
        Err(error) => error,
    }
}

/// Each source is refused with a message that has the words beside it.
#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    for (source, words) in cases {
        let error = refuse(lines(source).as_bytes());
        assert!(error.message().contains(words), "for `{source}`, expected `{words}` in: {error}");
    }
}

/// The listing of a source's last instruction.
#[track_caller]
fn last_instruction(source: &str) -> String {
    let shader = accept(source);
    shader.instruction_text(shader.instruction_count() - 1)
}

fn bytes_of(tokens: &[u32]) -> Vec<u8> {
    tokens.iter().flat_map(|token| token.to_le_bytes()).collect()
}
