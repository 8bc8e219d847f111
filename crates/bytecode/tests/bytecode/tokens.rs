//! Direct3D 9 token streams. The tokens here are put together from the layouts in `d3d9types.h`.

use weft3d_bytecode::{ErrorKind, Place, Shader, load};

use crate::{NAMES_9, accept, bytes_of, refuse};

const END: u32 = 0xffff;

/// The tokens decode to the source, and the source assembles to the tokens.
#[track_caller]
fn assert_same(tokens: &[u32], source: &str) {
    assert_eq!(load(&bytes_of(tokens)).unwrap().code(), accept(source).code());
    assert_eq!(accept(source).to_bytecode(), bytes_of(tokens));
}

#[test]
fn model_1_has_no_lengths_and_no_address_token() {
    assert_same(&[0xfffe_0101, 1, 0xd00f_0000, 0xa0e4_2005, END], "vs_1_1 | mov oD0, c[a0.x + 5]");
}

#[test]
fn model_2_names_the_address_in_a_token() {
    assert_same(&[0xfffe_0200, 0x0300_0001, 0x800f_0000, 0xa0e4_2005, 0xb055_0000, END], "vs_2_0 | mov r0, c5[a0.y]");
}

#[test]
fn the_predicate_stands_between_destination_and_sources() {
    assert_same(&[0xffff_0201, 0x1300_0001, 0x800f_0000, 0xbd00_1000, 0xa0e4_0001, END], "ps_2_x | (!p0.x) mov r0, c1");
}

#[test]
fn a_boolean_may_be_negated() {
    assert_same(&[0xffff_0300, 0x0100_0028, 0xede4_0800, 43, END], "ps_3_0 | if !b0 | endif");
}

#[test]
fn coissue_shift_and_modifiers_have_their_bits() {
    assert_same(
        &[0xffff_0101, 1, 0x8117_0000, 0x94e4_0000, 0x4000_0001, 0x8f08_0000, 0xa6ff_0001, END],
        "ps_1_1 | mov_x2_sat r0.rgb, v0_bx2 | +mov_d2 r0.a, 1-c1.a",
    );
}

#[test]
fn constants_past_2047_continue_in_other_register_types() {
    assert_same(&[0xfffe_03ff, 0x0200_0001, 0x800f_0000, 0xc0e4_0b88, END], "vs_3_sw | mov r0, c5000");
}

#[test]
fn version_tokens_name_their_profiles() {
    let versions =
        [(0xffff_0201, "ps_2_x"), (0xfffe_0201, "vs_2_x"), (0xfffe_02ff, "vs_2_sw"), (0xffff_0100, "ps_1_1")];
    for (version, name) in versions {
        assert_eq!(load(&bytes_of(&[version, END])).unwrap().profile().to_string(), name);
    }
    assert_eq!(refuse(&bytes_of(&[0xfffe_0104, END])).to_string(), "vs_1_4 is not a Direct3D 9 profile");
}

#[test]
fn comments_and_bytes_after_the_end_are_passed_over() {
    let shader = load(&bytes_of(&[0xffff_0101, 0x0002_fffe, END, END, 1, 0x800f_0000, 0x90e4_0000, END, 7])).unwrap();
    assert_eq!(shader.listing(), "    ps_1_1\n    mov r0, v0\n");
}

#[test]
fn a_preshader_gives_a_warning() {
    let shader = load(&bytes_of(&[0xffff_0200, 0x0001_fffe, u32::from_le_bytes(*b"PRES"), END])).unwrap();
    assert!(shader.warnings()[0].contains("preshader is not run"));
}

#[test]
fn an_unknown_opcode_is_refused_at_its_offset() {
    assert_eq!(refuse(&bytes_of(&[0xffff_0200, 0, 75, END])).to_string(), "byte 8: 75 is not a known opcode");
}

#[test]
fn a_wrong_length_is_refused() {
    let error = refuse(&bytes_of(&[0xffff_0200, 0x0300_0001, 0x800f_0000, 0xa0e4_0000, 0xa0e4_0000, END]));
    assert_eq!((error.place(), error.message()), (&Place::Byte(4), "the instruction has too many operands"));
}

#[test]
fn a_stream_that_is_cut_anywhere_is_refused() {
    for length in 0..NAMES_9.len() {
        assert_eq!(Shader::read(&NAMES_9[..length]).unwrap_err().kind(), ErrorKind::Malformed, "{length} bytes");
    }
}

#[test]
fn a_vertex_shader_without_declarations_has_the_inputs_of_direct3d_8() {
    let shader = accept("vs.1.1 | m4x4 oPos, v0, c0 | mov oD0, v5 | mov oT1.xy, v8 | mov oFog, v3.x");
    let names = |list: Vec<weft3d_bytecode::reflection::Parameter>| {
        list.iter()
            .map(|each| format!("{}{} {}.{}", each.semantic, each.index, each.register, each.mask))
            .collect::<Vec<_>>()
    };
    assert_eq!(names(shader.inputs()), ["POSITION0 v0.xyzw", "NORMAL0 v3.xyzw", "COLOR0 v5.xyzw", "TEXCOORD1 v8.xyzw"]);
    assert_eq!(names(shader.outputs()), ["POSITION0 oPos.xyzw", "FOG0 oFog.x", "COLOR0 oD0.xyzw", "TEXCOORD1 oT1.xy"]);
}
