//! One whole frame of every scene in `assets/`, on all cores at the best SIMD level.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use criterion::{Criterion, SamplingMode};
use weft3d::Renderer;
use weft3d_scene::{Files, Options, Scene, Time};

fn find_scenes(folder: &Path, scenes: &mut Vec<PathBuf>) -> Result<()> {
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_dir() {
            find_scenes(&path, scenes)?;
        } else if path.extension().is_some_and(|extension| extension == "toml") {
            scenes.push(path);
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets");
    let mut scenes = Vec::new();
    find_scenes(&assets, &mut scenes)?;
    scenes.sort();

    let renderer = Renderer::new();
    let mut criterion = Criterion::default().sample_size(20).warm_up_time(Duration::from_secs(1)).configure_from_args();
    let mut group = criterion.benchmark_group("frame");
    group.sampling_mode(SamplingMode::Flat);
    for path in scenes {
        let mut prepared = Scene::load(&path, &Options::default(), &mut Files::default())?.prepare(&renderer)?;
        let name = path.strip_prefix(&assets)?.with_extension("");
        group.bench_function(name.to_string_lossy(), |bencher| {
            bencher.iter(|| prepared.render(&renderer, Time::default()).expect("the scene renders").statistics);
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
