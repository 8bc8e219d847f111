//! DXBC containers.

use weft3d_bytecode::{ErrorKind, Shader, load};

use crate::{NAMES_11, accept, assert_refused, bytes_of, refuse};

/// A container with these chunks and no checksum.
fn container(chunks: &[(&[u8; 4], &[u32])]) -> Vec<u8> {
    let (mut offsets, mut body) = (Vec::new(), Vec::new());
    for (tag, words) in chunks {
        offsets.push((32 + 4 * chunks.len() + body.len()) as u32);
        body.extend([&tag[..], &bytes_of(&[4 * words.len() as u32]), &bytes_of(words)].concat());
    }
    let header = [0, 0, 0, 0, 1, (32 + 4 * chunks.len() + body.len()) as u32, chunks.len() as u32];
    [b"DXBC", &bytes_of(&header)[..], &bytes_of(&offsets), &body].concat()
}

pub(crate) fn program(version: u32, tokens: &[u32]) -> Vec<u8> {
    container(&[(b"SHDR", &[&[version, tokens.len() as u32 + 2], tokens].concat())])
}

fn chunk<'a>(container: &'a [u8], tag: &[u8]) -> &'a [u8] {
    let start = container.windows(4).position(|window| window == tag).unwrap() + 8;
    &container[start..][..u32::from_le_bytes(container[start - 4..start].try_into().unwrap()) as usize]
}

#[test]
fn the_checksum_is_the_one_that_microsofts_compiler_writes() {
    let mut unsigned = NAMES_11.to_vec();
    unsigned[4..20].fill(0);
    let shader = load(&unsigned).unwrap();
    assert_eq!(shader.warnings(), ["the checksum is wrong, so Direct3D would refuse this shader"]);
    assert_eq!(shader.to_bytecode(), NAMES_11);
    assert!(load(NAMES_11).unwrap().warnings().is_empty());
}

#[test]
fn assembling_microsofts_listing_gives_its_tokens_and_signatures() {
    let assembled = load(include_bytes!("shaders/names_11.asm")).unwrap().to_bytecode();
    for tag in [b"SHEX", b"ISGN", b"OSGN"] {
        assert_eq!(chunk(&assembled, tag), chunk(NAMES_11, tag), "{}", tag.escape_ascii());
    }
}

#[test]
fn a_container_that_is_cut_anywhere_is_refused() {
    for length in 0..NAMES_11.len() {
        assert_eq!(Shader::read(&NAMES_11[..length]).unwrap_err().kind(), ErrorKind::Malformed, "{length} bytes");
    }
}

#[test]
fn a_level_9_container_runs_its_model_4_program() {
    let bytes = container(&[(b"Aon9", &[0xffff_0200, 0xffff]), (b"SHDR", &[0x40, 3, 0x0100_003e])]);
    assert_eq!(load(&bytes).unwrap().profile().to_string(), "ps_4_0");
    let listing = "// Level9 shader bytecode: | ps_2_0 | mov oC0, c0 | ps_4_0 | ret";
    assert_eq!(accept(listing).code(), load(&bytes).unwrap().code());
}

#[test]
fn padding_after_the_operands_is_passed_over() {
    assert_eq!(load(&program(0x40, &[0x0200_003e, 0x2000])).unwrap().instruction_text(0), "ret");
}

#[test]
fn an_instruction_of_length_zero_is_refused() {
    assert!(refuse(&program(0x40, &[0x3e])).message().contains("length"));
}

#[test]
fn every_way_to_name_components_comes_back_from_the_listing() {
    // A destination with a swizzle and with one selected component; a source with a mask and with no components.
    let moves = [0x0500_0036, 0x0010_0c66, 0, 0x0010_0032, 0, 0x0500_0036, 0x0010_001a, 0, 0x0010_0000, 0];
    let shader = load(&program(0x40, &[&[0x0200_0068, 1], &moves[..]].concat())).unwrap();
    assert_eq!([0, 1].map(|index| shader.instruction_text(index)), ["mov r0.xyzw, r0.xyzw", "mov r0.y, r0.x"]);
    assert_eq!(accept(&shader.listing()).code(), shader.code());
}

#[test]
fn an_output_without_a_register_has_one_component_whatever_its_masks_say() {
    let name = [*b"SV_D", *b"epth", [0; 4]].map(u32::from_le_bytes);
    let signature = [&[1, 8, 32, 0, 0, 3, u32::MAX, 0x000f], &name[..]].concat();
    let shader = load(&container(&[(b"OSGN", &signature), (b"SHDR", &[0x40, 4, 0x0200_0065, 0xc001])])).unwrap();
    assert_eq!(accept(&shader.listing()).code(), shader.code());
}

#[test]
fn a_pixel_output_with_an_unusual_name_keeps_its_system_value() {
    let shader =
        accept("// Output signature: | // --- | // Holes 0 N/A oMask COVERAGE uint YES | ps_4_1 | dcl_output oMask");
    assert_eq!(load(&shader.to_bytecode()).unwrap().code(), shader.code());
}

#[test]
fn bytecode_that_is_out_of_scope_is_refused_by_name() {
    let cases = [
        (program(0x5_0050, &[]), "compute shaders"),
        (program(0x3_0050, &[]), "hull shaders"),
        (program(0x4_0050, &[]), "domain shaders"),
        (program(0x51, &[]), "model 5.1"),
        (program(0x50, &[0x0300_009d, 0x0011_e000, 0]), "UAVs"),
        (program(0x50, &[0x0200_0090, 0]), "class linkage"),
        (container(&[(b"DXIL", &[])]), "DXIL"),
        (container(&[(b"FX10", &[])]), "effects"),
        (container(&[(b"LIBF", &[])]), "libraries"),
        (bytes_of(&[0xfeff_0901, 0]), "effects"),
        (bytes_of(&[0xfeff_2001, 0]), "effects"),
    ];
    for (bytes, name) in cases {
        let error = refuse(&bytes);
        assert!(error.kind() == ErrorKind::OutOfScope && error.message().contains(name), "{name}: {error}");
    }
}

#[test]
fn text_that_is_out_of_scope_is_refused_by_name() {
    assert_refused(&[
        ("cs_5_0 | dcl_thread_group 1, 1, 1", "compute shaders are out of scope"),
        ("hs_5_0", "hull shaders are out of scope"),
        ("ps_5_1", "model 5.1 are out of scope"),
        ("ps_6_0", "DXIL"),
        ("ps_5_0 | dcl_uav_raw u0", "UAVs"),
        ("ps_5_0 | dcl_function_body fb0", "class linkage"),
        ("gs_5_0 | dcl_inputprimitive patch3", "patches"),
        ("float4 f(); | technique T { }", "effects"),
    ]);
}
