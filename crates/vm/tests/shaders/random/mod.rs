//! The optimised VM against the scalar interpreter, bit for bit, on seeded random programs.
//!
//! `WEFT_SEEDS=1000..9000` runs other seeds. A failing program is shrunk before it is shown.

mod d3d11;
mod d3d9;
mod ps_1;
mod values;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use weft3d_simd::first_lanes;
use weft3d_vm::linkage::Linkage;
use weft3d_vm::{Batch, Options, Port};

use crate::harness::Trial;

const SEEDS: Range<u64> = 0..40;

/// A program in two parts, of which shrinking leaves the first alone.
struct Source {
    declarations: String,
    lines: Vec<String>,
}

impl Source {
    fn text(&self) -> String {
        format!("{}\n{}\n", self.declarations, self.lines.join("\n"))
    }
}

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("WEFT_SEEDS") else { return SEEDS };
    let (start, end) = range.split_once("..").expect("WEFT_SEEDS has the form 0..100");
    start.parse().unwrap()..end.parse().unwrap()
}

/// How the executors differ on a program, with the batch, bindings and wanted outputs that `seed` gives.
fn difference(text: &str, seed: u64) -> Result<Option<String>, weft3d_bytecode::Error> {
    let shader = weft3d_bytecode::load(text.as_bytes())?;
    let mut rng = Rng::with_seed(!seed);
    let (bindings, inputs) = (values::bindings(&mut rng), values::Inputs::new(&mut rng));
    let lanes = if rng.bool() { 128 } else { 16 * rng.usize(1..=8) };
    let live = [u128::MAX, u128::MAX, rng.u128(..), rng.u128(..) & rng.u128(..) & rng.u128(..)][rng.usize(..4)];
    let wanted = Linkage::new(shader.code()).outputs.into_values().filter(|_| rng.bool());
    let outputs = Some(wanted.map(|port| (port.name, port.component)).collect()).filter(|_| seed.is_multiple_of(4));

    let input = |lane, port: &Port| inputs.get(lane, port);
    let mut trial = Trial::new(&shader, &bindings, &input);
    trial.batch = Batch { invocation_limit: 1 << 20, ..Batch::new(lanes, live & first_lanes(lanes)) };
    trial.options = Options { outputs, ..trial.options };
    Ok(catch_unwind(AssertUnwindSafe(|| trial.compare().err())).unwrap_or(Some("an executor panicked".into())))
}

/// Removes runs of lines, and pairs such as `if` and `endif`, for as long as the program still fails.
fn shrink(source: &mut Source, seed: u64) {
    let remove = |source: &mut Source, doomed: &dyn Fn(usize) -> bool| {
        let lines =
            source.lines.iter().enumerate().filter(|(i, _)| !doomed(*i)).map(|(_, line)| line.clone()).collect();
        let smaller = Source { declarations: source.declarations.clone(), lines };
        if difference(&smaller.text(), seed).is_ok_and(|found| found.is_some_and(|text| !text.contains("stopped"))) {
            *source = smaller;
        }
    };
    loop {
        let before = source.lines.len();
        for length in [16, 8, 5, 4, 3, 2, 1] {
            for start in (0..source.lines.len()).rev() {
                remove(source, &|i| (start..start + length).contains(&i));
            }
        }
        for end in (0..source.lines.len()).rev() {
            for start in (0..end).rev() {
                if source.lines.get(end).is_some_and(|line| line.starts_with("end")) {
                    remove(source, &|i| i == start || i == end);
                }
            }
        }
        if source.lines.len() == before {
            return;
        }
    }
}

fn check(generate: impl Fn(&mut Rng) -> Source) {
    for seed in seeds() {
        let mut source = generate(&mut Rng::with_seed(seed));
        let text = source.text();
        if difference(&text, seed).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}")).is_some() {
            shrink(&mut source, seed);
            let found = difference(&source.text(), seed).unwrap().unwrap_or_default();
            panic!("seed {seed}: {found}\n{}", source.text());
        }
    }
}

/// One of the words of `choices`.
fn pick<'a>(rng: &mut Rng, choices: &'a str) -> &'a str {
    rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

fn component(rng: &mut Rng) -> &'static str {
    pick(rng, "x y z w")
}

fn swizzle(rng: &mut Rng) -> String {
    match rng.u8(..3) {
        0 => "xyzw".into(),
        1 => component(rng).repeat(4),
        _ => (0..4).map(|_| component(rng)).collect(),
    }
}

fn mask(rng: &mut Rng) -> &'static str {
    pick(rng, "x y z w x y xy xz yw zw xyz yzw xyzw xyzw")
}

/// Whether derivatives and implicit levels of detail may stand inside flow control.
#[derive(Clone, Copy, PartialEq)]
enum Derivatives {
    OutsideFlow,
    Anywhere,
}

#[test]
fn ps_1_programs_agree() {
    check(ps_1::generate);
}

#[test]
fn vertex_programs_of_models_1_to_3_agree() {
    check(|rng| {
        let profile = pick(rng, "vs_1_1 vs_2_0 vs_2_x vs_3_0 vs_3_0 vs_3_sw");
        d3d9::generate(rng, profile, Derivatives::OutsideFlow)
    });
}

#[test]
fn pixel_programs_of_models_2_and_3_agree() {
    check(|rng| {
        let profile = pick(rng, "ps_2_0 ps_2_x ps_3_0 ps_3_0");
        d3d9::generate(rng, profile, Derivatives::OutsideFlow)
    });
}

#[test]
fn vertex_programs_of_models_4_and_5_agree() {
    check(|rng| {
        let profile = pick(rng, "vs_4_0 vs_5_0");
        d3d11::generate(rng, profile, Derivatives::OutsideFlow)
    });
}

#[test]
fn geometry_programs_agree() {
    check(|rng| {
        let profile = pick(rng, "gs_4_0 gs_5_0");
        d3d11::generate(rng, profile, Derivatives::OutsideFlow)
    });
}

#[test]
fn pixel_programs_of_models_4_and_5_agree() {
    check(|rng| {
        let profile = pick(rng, "ps_4_0 ps_4_1 ps_5_0 ps_5_0");
        d3d11::generate(rng, profile, Derivatives::OutsideFlow)
    });
}

#[test]
fn derivatives_in_divergent_flow_agree() {
    check(|rng| match rng.bool() {
        true => d3d9::generate(rng, "ps_3_0", Derivatives::Anywhere),
        false => d3d11::generate(rng, "ps_5_0", Derivatives::Anywhere),
    });
}
