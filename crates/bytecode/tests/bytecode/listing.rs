//! The disassembler.

use weft3d_bytecode::{Code, d3d9, d3d11, load};

use crate::{NAMES_9, NAMES_11, accept, last_instruction};

fn statements(listing: &str) -> Vec<&str> {
    listing.lines().map(str::trim_end).filter(|line| !line.is_empty() && !line.starts_with("//")).collect()
}

#[test]
fn listings_read_as_those_of_microsofts_disassembler() {
    for (bytecode, expected) in
        [(NAMES_9, include_str!("shaders/names_9.asm")), (NAMES_11, include_str!("shaders/names_11.asm"))]
    {
        assert_eq!(statements(&load(bytecode).unwrap().listing()), statements(expected));
    }
}

#[test]
fn signature_tables_read_as_those_of_microsofts_disassembler() {
    fn rows(listing: &str) -> Vec<&str> {
        let tables = listing.lines().skip_while(|line| !line.contains("Input signature"));
        tables.take_while(|line| line.starts_with("//")).map(str::trim_end).collect()
    }
    assert_eq!(rows(&load(NAMES_11).unwrap().listing()), rows(include_str!("shaders/names_11.asm")));
}

#[test]
fn every_kind_of_statement_survives_bytecode_and_prints_as_it_was_written() {
    let sources = [
        include_str!("shaders/every_statement_9.asm"),
        include_str!("shaders/every_statement_11.asm"),
        include_str!("shaders/every_statement_gs.asm"),
    ];
    for source in sources {
        let assembled = load(source.as_bytes()).unwrap();
        let decoded = load(&assembled.to_bytecode()).unwrap();
        assert_eq!(decoded.code(), assembled.code());
        assert_eq!(statements(&decoded.listing()), statements(source));
    }
}

#[test]
fn literals_are_typed_by_their_instruction() {
    for instruction in [
        "add r0.xy, r0.xyxx, l(1.000000, -0.000000, 1.#INF00, 0x7fc00001)",
        "mul r0.x, l(0.33333334), l(1.1754944e-38)",
        "iadd r0.xy, r0.xyxx, l(-10000, 10000, 0x00002711, 0x3f800000)",
        "mov r0.xyzw, l(0,-1,1.500000,0x7f800000)",
        "dadd r0.xy, d(0.100000l, 0.3333333333333333l), d(0x7ff8000000000001)",
    ] {
        assert_eq!(last_instruction(&format!("ps_5_0 | dcl_temps 1 | {instruction}")), instruction);
    }
}

#[test]
fn no_literal_loses_a_bit() {
    let mut random = fastrand::Rng::with_seed(1);
    let edges = [0, 1, 0x7f_ffff, 0x80_0000, 0x7f7f_ffff, 0x7f80_0000, 0x7f80_0001, 0x7fc0_0000];
    let edges = edges.map(|bits: u32| [bits, bits | 1 << 31, 0, bits]);
    for words in edges.into_iter().chain((0..2000).map(|_| [(); 4].map(|()| random.u32(..)))) {
        let hex = words.map(|word| format!("{word:#010x}")).join(", ");
        let old = accept(&accept(&format!("vs_2_0 | def c0, {hex}")).listing());
        let Code::D3d9(old) = old.code() else { panic!() };
        assert_eq!(old.declarations, [d3d9::Declaration::Float { index: 0, bits: words }]);

        let body =
            format!("sqrt r0, l({hex}) | not r0, l({hex}) | mov r0, l({hex}) | rcp r0, l({hex}) | dmov r0, d({hex})");
        let new = accept(&accept(&format!("ps_5_0 | dcl_temps 1 | {body}")).listing());
        let Code::D3d11(new) = new.code() else { panic!() };
        assert!(new.instructions.iter().all(|instruction| instruction.sources[0].literal == words), "{hex}");
    }
}

#[test]
fn the_opcodes_of_models_4_and_5_stand_in_the_order_of_their_codes() {
    assert!(d3d11::Opcode::ALL.is_sorted_by(|left, right| left.row().code < right.row().code));
}

#[test]
fn a_name_cannot_reach_the_terminal_or_leave_its_comment() {
    let mut bytes = NAMES_11.to_vec();
    for (name, hostile) in [(&b"steps\0"[..], &b"\x1b[2J\n\0"[..]), (b"ID\0", b"\n\x07\0")] {
        let start = bytes.windows(name.len()).position(|window| window == name).unwrap();
        bytes[start..][..name.len()].copy_from_slice(hostile);
    }
    let shader = load(&bytes).unwrap();
    let listing = shader.listing();
    assert!(listing.contains("int \\u{1b}[2J\\u{a};") && listing.contains("// \\u{a}\\u{7} "), "{listing}");
    assert_eq!(load(listing.as_bytes()).unwrap().code(), shader.code());
}
