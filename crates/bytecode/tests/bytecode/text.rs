//! Files as people save them, and fxc's headers.

use weft3d_bytecode::{load, text};

use crate::{NAMES_11, accept, assert_refused, refuse};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let clean = "; café – 5 €\nps_2_0\n";
    let marked = format!("\u{feff}{clean}");
    let variants = [
        marked.clone().into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        format!("{clean}\0").into_bytes(),
        format!("{clean}\u{1a}").into_bytes(),
        b"; caf\xe9 \x96 5 \x80\nps_2_0\n".to_vec(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&format!("{}\0", clean.replace('\n', "\r\n")), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ];
    for bytes in variants {
        assert_eq!(text::decode(&bytes).as_deref(), Ok(clean), "{}", bytes.escape_ascii());
    }
}

#[test]
fn a_listing_in_utf_16_with_crlf_keeps_its_signatures_and_names() {
    let clean = include_str!("shaders/names_11.asm");
    let saved = load(&utf16(&format!("\u{feff}{}", clean.replace('\n', "\r\n")), u16::to_le_bytes)).unwrap();
    assert_eq!(saved.to_bytecode(), load(clean.as_bytes()).unwrap().to_bytecode());
}

#[test]
fn a_listing_with_no_break_spaces_keeps_its_signatures_and_names() {
    let clean = include_str!("shaders/names_11.asm");
    let pasted = load(clean.replace(' ', "\u{a0}").as_bytes()).unwrap();
    assert_eq!(pasted.to_bytecode(), load(clean.as_bytes()).unwrap().to_bytecode());
}

#[test]
fn a_file_that_is_neither_bytecode_nor_text_is_called_so() {
    assert!(
        refuse(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").message().contains("not Direct3D bytecode, and the file is not text")
    );
}

#[test]
fn a_header_gives_the_shader_in_its_array() {
    assert_eq!(load(include_bytes!("shaders/header.h")).unwrap().code(), accept("vs_1_1 | mov oPos, v0").code());

    let bytes: Vec<_> = NAMES_11.iter().map(|byte| format!("{byte:#x}")).collect();
    let listing = include_str!("shaders/names_11.asm");
    let header =
        format!("#include <windows.h>\n#if 0\n{listing}#endif\nconst BYTE g_main[] = {{ {}, }};", bytes.join(", "));
    assert_eq!(load(header.as_bytes()).unwrap().to_bytecode(), NAMES_11);
}

#[test]
fn an_older_header_holds_tokens_and_not_bytes() {
    let header = "const DWORD g_vs11_main[] = | { | 0xfffe0101, 0x00000001, 0xc00f0000, 0x90e40000, 0x0000ffff | };";
    assert_eq!(accept(header).code(), accept("vs_1_1 | mov oPos, v0").code());
}

#[test]
fn a_header_holds_one_whole_shader() {
    assert_refused(&[
        ("DWORD a[] = { 0xfffe0101, 0xffff }; | DWORD b[] = { 0xffff0101, 0xffff };", "a second shader"),
        ("BYTE a[] = { 1, 1, 254, 255, 256, 255, 0, 0 };", "expected a byte"),
        ("BYTE a[] = { 1, 1, 254, 255, 255,", "found the end of the text"),
    ]);
}
