//! The scene reader, and the readers of models and textures behind it.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::Path;
use std::sync::LazyLock;

use weft3d::{Limits, Renderer};
use weft3d_scene::{Files, Options, Scene, Time, load_image};

use crate::seeds;

/// The files that a scene may name, by the last part of their paths. Large ones would only slow the fuzzer down.
static LIBRARY: LazyLock<HashMap<OsString, Vec<u8>>> = LazyLock::new(|| {
    let paths = seeds::files(&["asm", "bin", "cso", "dds", "glb", "gltf", "mtl", "obj", "png"]);
    let named = paths.iter().filter_map(|path| Some((path.file_name()?.to_owned(), std::fs::read(path).ok()?)));
    named.filter(|(_, bytes)| bytes.len() <= 1 << 16).collect()
});

/// A scene, a model or a DDS texture. What loads is also drawn, small and under low limits. No disk is involved.
pub fn scene(input: &[u8]) {
    let name = match input {
        [b'g', b'l', b'T', b'F', ..] => "input.glb",
        [b'{', ..] => "input.gltf",
        [b'v', b' ', ..] => "input.obj",
        [b'D', b'D', b'S', b' ', ..] => "input.dds",
        _ => "input.toml",
    };
    let text = String::from_utf8_lossy(input);
    let named = text.split('"').filter_map(|path| Some((path, &LIBRARY.get(Path::new(path).file_name()?)?[..])));
    let mut files = Files::in_memory(named.take(32).chain([(name, input)]));

    let outcome =
        if name == "input.dds" { load_image(Path::new(name), &mut files).map(drop) } else { draw(name, &mut files) };
    if let Err(error) = outcome {
        crate::readers::check_printable(&error.to_string());
    }
}

fn draw(name: &str, files: &mut Files) -> Result<(), weft3d_scene::Error> {
    let limits = Limits::default().with_invocation_work(1 << 12).with_frame_work(1 << 20).with_memory(4 << 20);
    let renderer = Renderer::builder().threads(1).limits(limits).build().expect("one thread is always possible");
    let scene = Scene::load(Path::new(name), &Options { size: Some([12, 8]), ..Options::default() }, files)?;
    scene.prepare(&renderer)?.render(&renderer, Time { seconds: 1.5, frame: 3 }).map(drop)
}
