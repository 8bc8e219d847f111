//! Every opcode, with values worked out from its reference page.

mod d3d11_arithmetic;
mod d3d11_flow;
mod d3d11_resources;
mod d3d9_arithmetic;
mod d3d9_flow;
mod d3d9_textures;

use weft3d_bytecode::{Code, d3d9, d3d11};

#[test]
fn every_opcode_of_both_tables_has_a_case() {
    let (mut old, mut new) = (d3d9::Opcode::ALL.to_vec(), d3d11::Opcode::ALL.to_vec());
    let modules = [
        d3d9_arithmetic::cases,
        d3d9_flow::cases,
        d3d9_textures::cases,
        d3d11_arithmetic::cases,
        d3d11_flow::cases,
        d3d11_resources::cases,
        crate::sincos::cases,
    ];
    for case in modules.into_iter().flat_map(|cases| cases()) {
        for shader in case.shaders() {
            match shader.code() {
                Code::D3d9(program) => old.retain(|&opcode| program.instructions.iter().all(|i| i.opcode != opcode)),
                Code::D3d11(program) => new.retain(|&opcode| program.instructions.iter().all(|i| i.opcode != opcode)),
            }
        }
    }
    assert!(old.is_empty() && new.is_empty(), "no case runs {old:?} of models 1 to 3, or {new:?} of models 4 and 5");
}
