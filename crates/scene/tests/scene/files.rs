//! Files as people save them, and files that are none.

use std::fs;
use std::path::Path;

use weft3d_scene::{Files, Options, Scene};

use crate::harness::{Input, scene};

const TEXT: &str = "# Caf\u{e9}\nps = 'flat.asm'\n\n\tconstants.c0 = [1, 2, 3, 4]\n";

fn load(folder: &Path, text: &str) -> (Result<Scene, String>, Files) {
    let (path, mut files) = (folder.join("scene.toml"), Files::default());
    fs::write(&path, text).unwrap();
    (Scene::load(&path, &Options::default(), &mut files).map_err(|error| error.to_string()), files)
}

#[test]
fn every_encoding_and_line_end_gives_the_same_picture() {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{TEXT}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let windows_1252 = TEXT.chars().map(|c| c as u8).collect();
    let texts = [format!("\u{feff}{TEXT}"), TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r"), format!("{TEXT}\0")];
    for bytes in texts.map(String::into_bytes).into_iter().chain([
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        windows_1252,
    ]) {
        assert_eq!(Input::new("SCENE.TOML", bytes).floats([1, 1]).pixel(), [1.0, 2.0, 3.0, 4.0]);
    }
}

#[test]
fn paths_may_have_backslashes_spaces_and_accents() {
    for path in [
        r"'mes shaders\néon.asm'",
        r#""mes shaders\\néon.asm""#,
        r#""mes shaders\néon.asm""#,
        r#"".\mes shaders\néon.asm""#,
    ] {
        let input =
            scene(&format!("ps = {path}\nconstants.c0 = 1")).with("mes shaders/néon.asm", "ps_2_0\nmov oC0, c0");
        assert_eq!(input.pixel()[0], 1.0, "{path}");
    }
}

#[test]
fn a_name_in_the_wrong_letter_case_is_found() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("Shaders")).unwrap();
    fs::write(folder.path().join("Shaders/Flat.ASM"), "ps_2_0\nmov oC0, c0").unwrap();
    load(folder.path(), "ps = 'shaders/flat.asm'").0.unwrap();
}

#[test]
fn the_files_that_were_asked_for_are_listed_even_after_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let (scene, files) = load(folder.path(), "ps = 'later.asm'");
    assert!(scene.is_err());
    assert_eq!(files.paths(), ["scene.toml", "later.asm"].map(|name| folder.path().join(name)));
}

#[test]
fn urls_and_network_paths_are_refused() {
    for name in ["https://example.invalid/a.png", r"\\host\share\a.png"] {
        assert!(scene(&format!("textures.t = '{name}'")).error().ends_with("only local files are read"));
    }
}

#[test]
#[cfg(unix)]
fn folders_devices_and_fifos_are_refused_without_being_opened() {
    let folder = tempfile::tempdir().unwrap();
    assert!(std::process::Command::new("mkfifo").arg(folder.path().join("pipe")).status().unwrap().success());
    for (name, expected) in
        [(".", "is a folder"), ("/dev/zero", "is not a regular file"), ("pipe", "is not a regular file")]
    {
        assert!(load(folder.path(), &format!("ps = '{name}'")).0.unwrap_err().contains(expected), "{name}");
    }
}

#[test]
fn a_file_past_its_limit_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    fs::File::create(folder.path().join("huge.cso")).unwrap().set_len(65 << 20).unwrap();
    assert!(load(folder.path(), "ps = 'huge.cso'").0.unwrap_err().contains("larger than the limit of 64 MiB"));
}
