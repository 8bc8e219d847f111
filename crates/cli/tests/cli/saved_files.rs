//! Files as people save them give the same picture as clean ones.

use crate::folder::{FLAT_SHADER, Folder, Png, assert_mentions};
use crate::pictures::{RED_MTL, SQUARE_OBJ};

const TEXTURED: &str = "ps_3_0\ndcl_texcoord v0.xy\ndcl_2d s0\ntexld r0, v0, s0\nmov oC0, r0\n";

/// `text`, which starts with a comment of the kind `comment`, as editors save it.
fn saved_forms(comment: &str, text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let text = format!("{comment} café\n{text}");
    let utf_16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16", utf_16(u16::to_le_bytes)),
        ("big-endian UTF-16", utf_16(u16::to_be_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("Windows-1252", text.chars().map(|character| character as u8).collect()),
        ("tabs", text.replace(' ', "\t").into()),
        ("blank lines", format!("\n\n{}", text.replace('\n', "\n \n")).into()),
        ("a trailing NUL", format!("{text}\0").into()),
    ]
}

#[track_caller]
fn assert_every_form_renders_alike(folder: &Folder, name: &str, comment: &str, text: &str) {
    let line = format!("{name} --size 16x16");
    folder.write(name, text);
    let clean = folder.render(&line);
    assert!(clean.at(8, 8)[0] > 0);
    for (form, bytes) in saved_forms(comment, text) {
        folder.write(name, bytes);
        assert!(folder.render(&line) == clean, "{name} with {form}");
    }
}

#[test]
fn scenes_read_alike_in_every_form() {
    let folder = Folder::with(&[("flat.asm", FLAT_SHADER)]);
    assert_every_form_renders_alike(&folder, "SCENE.TOML", "#", "ps = 'flat.asm'\nps_constants.c0 = [1, 0.2, 0, 1]\n");
}

#[test]
fn assembly_and_headers_read_alike_in_every_form() {
    let folder = Folder::new();
    let assembly = "ps_3_0\ndef c0, 1, 0.2, 0, 1\nmov oC0, c0\n";
    assert_every_form_renders_alike(&folder, "SHADER.ASM", "//", assembly);
    folder.succeeds("asm SHADER.ASM -o shader.cso");
    let bytes: Vec<String> = folder.read("shader.cso").iter().map(u8::to_string).collect();
    let header = format!("#if 0\n// A listing.\n#endif\n\nconst BYTE g_main[] =\n{{\n    {}\n}};\n", bytes.join(", "));
    assert_every_form_renders_alike(&folder, "SHADER.H", "//", &header);
}

#[test]
fn obj_models_read_alike_in_every_form() {
    assert_every_form_renders_alike(&Folder::with(&[("paint.mtl", RED_MTL)]), "MODEL.OBJ", "#", SQUARE_OBJ);
}

#[test]
fn paths_may_have_backslashes_spaces_and_accents() {
    let scene = "size = [1, 1]\nps = 'mes shaders\\dégradé 1.asm'\nps_constants.c0 = [1, 0, 0, 1]\n";
    let folder = Folder::with(&[("à moi/scène 1.toml", scene), ("à moi/mes shaders/dégradé 1.asm", FLAT_SHADER)]);
    assert!(folder.command("render").args(["à moi/scène 1.toml", "-o", "résultat 1.PNG"]).status().unwrap().success());
    assert_eq!(folder.png("résultat 1.PNG").color(), [255, 0, 0, 255]);
}

#[test]
fn grey_palette_and_16_bit_pngs_load() {
    use png::{BitDepth, ColorType};
    let folder = Folder::with(&[("show.asm", TEXTURED)]);
    for (color, depth, data, expected) in [
        (ColorType::Grayscale, BitDepth::Eight, &[51][..], [51, 51, 51, 255]),
        (ColorType::Grayscale, BitDepth::One, &[0x80], [255; 4]),
        (ColorType::GrayscaleAlpha, BitDepth::Eight, &[51, 102], [51, 51, 51, 102]),
        (ColorType::Indexed, BitDepth::Eight, &[1], [4, 5, 6, 255]),
        (ColorType::Rgb, BitDepth::Sixteen, &[0x33, 0x30, 0xff, 0xff, 0, 0], [51, 255, 0, 255]),
    ] {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, 1, 1);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == ColorType::Indexed {
            encoder.set_palette(&[1, 2, 3, 4, 5, 6]);
        }
        encoder.write_header().unwrap().write_image_data(data).unwrap();
        folder.write("IN.PNG", file);
        assert_eq!(
            Png::color(&folder.render("show.asm --size 2x2 --texture s0=IN.PNG")),
            expected,
            "{color:?} {depth:?}"
        );
    }
}

#[test]
fn a_decimal_comma_is_named() {
    let folder = Folder::with(&[
        ("flat.asm", FLAT_SHADER),
        ("s.toml", "ps = 'flat.asm'\ncamera.fov = 45,5\n"),
        ("def.asm", "ps_3_0\ndef c0, 0,5, 0,25, 0, 1\nmov oC0, c0\n"),
        ("m.obj", "v 0,5 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
    ]);
    for name in ["s.toml", "def.asm", "m.obj"] {
        assert_mentions(&folder.fails(&format!("check {name}")), &[name, "decimal comma"]);
    }
}
