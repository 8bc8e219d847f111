//! Seeded damage to each kind of file. Whatever comes of it is a picture or a message that names a file.

use std::path::Path;

use weft3d_scene::{Error, Files, Options, Scene, Time};

use crate::frozen::scenes_in;
use crate::harness::{frozen_folder, png, renderer};
use crate::{images, models};

const NUMBERS: [&str; 10] = ["0", "-1", "1", "7", "0.5", "nan", "inf", "65536", "4294967295", "1e30"];

/// `WEFT_MUTATIONS` sets a longer run.
fn rounds() -> u64 {
    std::env::var("WEFT_MUTATIONS").map_or(60, |count| count.parse().unwrap())
}

/// Replaces one number of a text with a wild one, or cuts or overwrites some bytes.
fn damage(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    let at = random.usize(..bytes.len());
    let digits = bytes[at..].iter().position(u8::is_ascii_digit).filter(|_| bytes.is_ascii() && random.u8(..8) > 0);
    match digits.map(|skipped| at + skipped) {
        Some(start) => drop(bytes.splice(start..=start, NUMBERS[random.usize(..NUMBERS.len())].bytes())),
        None if random.u8(..4) == 0 => bytes.truncate(at.max(1)),
        None => bytes[at] = [0, 0xff, random.u8(..)][random.usize(..3)],
    }
}

/// Damages the last of `files`, and renders `input`.
fn survives(input: &Path, files: Vec<(String, Vec<u8>)>) {
    let mut limits = weft3d::Limits::default();
    (limits.memory, limits.frame_work) = (64 << 20, 20_000_000);
    let small = weft3d::Renderer::builder().threads(1).limits(limits).build().unwrap();
    let options = Options { size: Some([16, 16]), ..Options::default() };
    let render = |files: Vec<(String, Vec<u8>)>, renderer| -> Result<(), Error> {
        let scene = Scene::load(input, &options, &mut Files::in_memory(files))?;
        scene.prepare(renderer)?.render(renderer, Time::default()).map(drop)
    };
    let usual = renderer();
    render(files.clone(), &usual).unwrap();
    for seed in 0..rounds() {
        let (mut files, mut random) = (files.clone(), fastrand::Rng::with_seed(seed));
        (0..random.u8(1..3)).for_each(|_| damage(&mut files.last_mut().unwrap().1, &mut random));
        if let Err(error) = render(files, &small) {
            assert!(error.file().is_some(), "seed {seed}: {error}");
        }
    }
}

#[test]
fn damaged_scenes_are_survived() {
    let folder = frozen_folder();
    let read =
        |path: &Path| (path.strip_prefix(&folder).unwrap().to_str().unwrap().to_owned(), std::fs::read(path).unwrap());
    let beside = ["data", "shaders"].into_iter().flat_map(|name| folder.join(name).read_dir().unwrap());
    let beside: Vec<_> = beside.map(|entry| read(&entry.unwrap().path())).collect();
    for (name, mut text) in scenes_in(&folder).iter().map(|path| read(path)) {
        // At this size, a target that is a share of the image would be too small for its copy.
        text = String::from_utf8(text).unwrap().replace("scale = 0.125", "size = [16, 8]").into_bytes();
        survives(name.as_ref(), [beside.clone(), vec![(name.clone(), text)]].concat());
    }
}

#[test]
fn damaged_models_are_survived() {
    let file = |name: &str, text: &str| (name.to_owned(), text.as_bytes().to_vec());
    let (obj, mtl, json) =
        (file("a.obj", models::OBJ), file("my paint.mtl", models::MTL), models::square().to_string());
    survives("a.obj".as_ref(), vec![mtl.clone(), obj.clone()]);
    survives("a.obj".as_ref(), vec![obj, mtl]);
    survives("a.gltf".as_ref(), vec![file("a.gltf", &json)]);
    let length = json.len() as u32;
    let glb = [b"glTF", bytemuck::cast_slice(&[2, 20 + length, length]), b"JSON", json.as_bytes()].concat();
    survives("a.glb".as_ref(), vec![("a.glb".into(), glb)]);
}

#[test]
fn damaged_images_are_survived() {
    let cube = images::dds([2, 2, 0, 2], [0x40, 0, 24, 0xff_0000, 0xff00, 0xff, 0], 0xfe00, &[7; 90]);
    for image in [cube, png(&[[1, 2, 3, 4]; 3])] {
        let scene = ("a.toml".to_owned(), b"textures.t = 'image'\nclear = [0, 0, 0, 0]".to_vec());
        survives("a.toml".as_ref(), vec![scene, ("image".into(), image)]);
    }
}
