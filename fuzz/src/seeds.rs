//! First inputs, made from the project's own files.

use std::fs;
use std::path::{Path, PathBuf};

use weft3d_bytecode::{Shader, Validated, load};

const OBJ: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\nvt 0 1\nvn 0 0 1\ng part\nf 1/1/1 2/1/1 3/1/1 -1/1/1\nl 1 2\n";
const GLTF: &str = include_str!("triangle.gltf");

/// The files of the project that have one of the extensions, in a fixed order.
pub(crate) fn files(extensions: &[&str]) -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (mut folders, mut found) = (vec![root.join("assets"), root.join("crates")], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).expect("a folder of the project").flatten().map(|entry| entry.path()) {
            if path.is_dir() {
                folders.push(path);
            } else if extensions.iter().any(|wanted| path.extension().is_some_and(|extension| extension == *wanted)) {
                found.push(path);
            }
        }
    }
    found.sort();
    found
}

fn contents(extensions: &[&str]) -> Vec<Vec<u8>> {
    files(extensions).iter().map(|path| fs::read(path).expect("a file of the project")).collect()
}

/// Smaller, so that more mutations hit the instructions.
fn without_names(shader: Validated) -> Option<Vec<u8>> {
    Some(Shader::new(shader.code().clone()).validate().ok()?.to_bytecode())
}

fn random_bytes(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// The first inputs of the target with this name, if there is one.
pub fn seeds(target: &str) -> Option<Vec<Vec<u8>>> {
    let shaders = || contents(&["cso", "asm"]).into_iter().filter_map(|bytes| load(&bytes).ok());
    let bytecode = |is_d3d9| {
        shaders()
            .filter(|shader| shader.profile().model.is_d3d9() == is_d3d9)
            .map(|shader| shader.to_bytecode())
            .collect()
    };
    Some(match target {
        "tokens" => bytecode(true),
        "container" => bytecode(false),
        "assembly" => {
            contents(&["asm", "h"]).into_iter().chain(shaders().map(|shader| shader.listing().into())).collect()
        }
        "program" => shaders().filter_map(without_names).collect(),
        "scene" => {
            let is_small = |bytes: &Vec<u8>| bytes.len() <= 8192;
            let textures = contents(&["dds"]).into_iter().filter(is_small).step_by(16);
            let scenes = contents(&["toml", "glb", "gltf"])
                .into_iter()
                .filter(|bytes| is_small(bytes) && !bytes.starts_with(b"[package]"));
            scenes.chain(textures).chain([OBJ.into(), GLTF.into()]).collect()
        }
        "calls" => (0..64).map(|seed| random_bytes(seed, 400)).collect(),
        _ => return None,
    })
}
