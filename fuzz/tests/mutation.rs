//! Each fuzz target on its seeds and on a fixed sequence of mutations of them. Needs neither nightly Rust nor
//! libFuzzer.

use std::panic::catch_unwind;

use fastrand::Rng;

fn mutate(random: &mut Rng, bytes: &mut Vec<u8>, other: &[u8]) {
    const WORDS: [u32; 6] = [0, 1, 0xffff, 0x7fff_ffff, 0x8000_0000, u32::MAX];
    let at = random.usize(..bytes.len());
    match random.u8(..8) {
        0 => drop(bytes.drain(at..bytes.len().min(at + random.usize(1..16)))),
        1 => drop(
            bytes.splice(at..at, other.iter().copied().skip(random.usize(..other.len())).take(random.usize(1..24))),
        ),
        2 => bytes[at & !3..]
            .iter_mut()
            .zip(WORDS[random.usize(..WORDS.len())].to_le_bytes())
            .for_each(|(old, new)| *old = new),
        3 => bytes[at] = other[random.usize(..other.len())],
        _ => bytes[at] ^= 1 << random.u8(..8),
    }
}

fn check(name: &str, target: fn(&[u8]), mutants: u64) {
    let seeds = weft3d_fuzz::seeds(name).unwrap();
    assert!(seeds.len() > 10, "the project's files were not found");
    seeds.iter().for_each(|seed| target(seed));
    for number in 0..mutants {
        let mut random = Rng::with_seed(number);
        let [seed, other] = [(); 2].map(|()| &seeds[random.usize(..seeds.len())]);
        let mut bytes = seed.clone();
        for _ in 0..random.usize(1..4) {
            mutate(&mut random, &mut bytes, other);
            if bytes.is_empty() {
                break;
            }
        }
        assert!(catch_unwind(|| target(&bytes)).is_ok(), "mutant {number}: b\"{}\"", bytes.escape_ascii());
    }
}

#[test]
fn damaged_token_streams_are_refused_or_survive_a_round_trip() {
    check("tokens", weft3d_fuzz::tokens, 3000);
}

#[test]
fn damaged_containers_are_refused_or_survive_a_round_trip() {
    check("container", weft3d_fuzz::container, 3000);
}

#[test]
fn damaged_assembly_is_refused_or_survives_a_round_trip() {
    check("assembly", weft3d_fuzz::assembly, 3000);
}

#[test]
#[cfg(feature = "renderer")]
fn damaged_shaders_that_validate_run_as_in_the_interpreter() {
    check("program", weft3d_fuzz::program, 1000);
}

#[test]
#[cfg(feature = "renderer")]
fn damaged_scenes_are_refused_or_drawn() {
    check("scene", weft3d_fuzz::scene, 1000);
}

#[test]
#[cfg(feature = "renderer")]
fn any_calls_give_the_same_on_every_level() {
    check("calls", weft3d_fuzz::calls, 200);
}
