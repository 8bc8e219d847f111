//! The VM by itself: compiling the shaders of `assets/race`, and running a full batch of those that read no texture.

use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use criterion::{Criterion, Throughput};
use weft3d_simd::{BATCH, Level, float_mode};
use weft3d_vm::{Batch, Bindings, Machine, Options, Program, Uniforms};

/// Each shader, and the scene whose first draw gives its constants.
const SHADERS: [(&str, &str); 4] =
    [("plasma.ps", "plasma"), ("raymarch.ps", "raymarch"), ("water.vs", "water"), ("gouraud.vs", "dense")];

fn bindings(scene: &Path, stage: &str) -> Result<Bindings> {
    let scene: toml::Table = std::fs::read_to_string(scene)?.parse()?;
    let constants = scene["pass"][0]["draw"][0][format!("{stage}_constants")].as_table().context("no constants")?;
    let floats: Vec<f32> = constants.values().next().context("no constants")?.clone().try_into()?;
    let mut bindings =
        Bindings { floats: Some(Arc::new(bytemuck::cast_slice(&floats).to_vec())), ..Bindings::default() };
    bindings.constant_buffers[0] = bindings.floats.clone();
    Ok(bindings)
}

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/race");
    for (name, scene) in SHADERS {
        let bytes = std::fs::read(folder.join(format!("shaders/{name}.cso")))?;
        let compile = || anyhow::Ok(Program::compile(&weft3d_bytecode::load(&bytes)?, &Options::default())?);
        let program = compile()?;
        let bindings = bindings(&folder.join(format!("{scene}.toml")), program.facts().stage.word())?;
        let (mut machine, mut uniforms) = (Machine::default(), Uniforms::default());
        // Close together, as neighbouring pixels are.
        for row in machine.inputs_mut(&program) {
            *row.floats_mut() = std::array::from_fn(|lane| 0.6 + lane as f32 / 8192.0);
        }

        let mut group = criterion.benchmark_group(name);
        group.bench_function("decode and compile", |bencher| bencher.iter(compile));
        float_mode::flushing(|| program.prepare(&bindings, &mut uniforms));
        group.bench_function("prepare", |bencher| {
            bencher.iter(|| float_mode::flushing(|| program.prepare(black_box(&bindings), &mut uniforms)));
        });
        group.throughput(Throughput::Elements(BATCH as u64));
        for level in Level::available() {
            let mut run = || machine.run(level, &program, &uniforms, &bindings, Batch::first(BATCH), None);
            group.bench_function(format!("run {level}"), |bencher| {
                bencher.iter(|| float_mode::flushing(&mut run).expect("the shader ends"));
            });
        }
    }
    criterion.final_summary();
    Ok(())
}
