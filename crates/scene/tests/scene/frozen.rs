//! What must not change: the pictures of version 1 scenes, the schema, and that the assets render.

use std::path::{Path, PathBuf};

use weft3d_scene::{Files, Options, Scene, Time, json_schema, load_image};

use crate::harness::{frozen_folder, renderer};

const TIME: Time = Time { seconds: 1.5, frame: 45 };

fn blessing() -> bool {
    std::env::var_os("WEFT_BLESS").is_some()
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn scenes_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut scenes: Vec<PathBuf> = paths.filter(|path| path.extension().is_some_and(|found| found == "toml")).collect();
    scenes.sort();
    assert!(!scenes.is_empty());
    scenes
}

fn render(path: &Path, options: &Options) -> ([u32; 2], Vec<u8>) {
    let renderer = renderer();
    let rendered = Scene::load(path, options, &mut Files::default()).and_then(|scene| {
        Ok((scene.size(), scene.prepare(&renderer)?.render(&renderer, TIME)?.picture.bytes.to_vec()))
    });
    rendered.unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn version_1_scenes_keep_their_pictures() {
    for path in scenes_in(&frozen_folder()) {
        let (([width, height], pixels), picture) = (render(&path, &Options::default()), path.with_extension("png"));
        if blessing() && !picture.exists() {
            image::save_buffer(&picture, &pixels, width, height, image::ColorType::Rgba8).unwrap();
        }
        let expected = load_image(&picture, &mut Files::default()).unwrap();
        assert_eq!([expected.width, expected.height], [width, height]);
        // A later release may round a filter or a blend the other way.
        let changed = pixels.iter().zip(&expected.bytes).position(|(got, expected)| got.abs_diff(*expected) > 1);
        let pixel = changed.map(|byte| [byte as u32 / 4 % width, byte as u32 / 4 / width]);
        assert_eq!(pixel, None, "{} has changed", path.display());
    }
}

#[test]
fn the_committed_schema_is_that_of_the_reader() {
    let path = repository().join("docs/scene.schema.json");
    if blessing() {
        std::fs::write(&path, json_schema()).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == json_schema(), "run the tests with WEFT_BLESS=1");
}

#[test]
fn every_asset_draws_a_picture() {
    for path in scenes_in(&repository().join("assets")) {
        let (_, pixels) = render(&path, &Options { size: Some([64, 36]), ..Options::default() });
        let colors: std::collections::HashSet<&[u8]> = pixels.chunks(4).collect();
        assert!(colors.len() > 200, "{} has only {} colours", path.display(), colors.len());
        assert!(colors.iter().all(|color| color[3] == 255), "{} is not opaque", path.display());
    }
}
