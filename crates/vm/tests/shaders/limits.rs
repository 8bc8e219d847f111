//! Endless work ends.

use std::sync::atomic::AtomicBool;

use weft3d_simd::Level;
use weft3d_vm::{Batch, Bindings, Fault, Port};

use crate::harness::{Trial, load};

const LIMIT: u64 = 2000;
/// Loops `v0.x` times.
const COUNTDOWN: &str = "dcl_input_ps constant v0.xy / dcl_output o0.x / dcl_temps 1 / discard_nz v0.y / mov r0.x, v0.x
    loop / breakc_z r0.x / iadd r0.x, r0.x, l(-1) / iadd r0.y, r0.y, r0.x / endloop / mov o0.x, r0.y / ret";

/// How the VM's run ends, which must be the same at every level.
fn verdict(source: &str, batch: Batch<'_>, input: &dyn Fn(usize, &Port) -> u32) -> Option<Fault> {
    let (shader, bindings) = (load(source), Bindings::default());
    let trial = Trial { batch, ..Trial::new(&shader, &bindings, input) };
    let program = trial.compile(&trial.options);
    let verdicts: Vec<_> = Level::available().map(|level| trial.run(&program, level, &[]).err()).collect();
    assert!(verdicts.iter().all(|verdict| *verdict == verdicts[0]), "{verdicts:?}");
    verdicts[0]
}

fn countdown(live: u128, trips_and_discard: impl Fn(usize) -> [u32; 2]) -> Option<Fault> {
    let batch = Batch { invocation_limit: LIMIT, ..Batch::new(128, live) };
    verdict(&format!("ps_4_0 / {COUNTDOWN}"), batch, &|lane, port| trips_and_discard(lane)[usize::from(port.component)])
}

#[test]
fn an_endless_loop_stops_every_executor() {
    for source in [
        "vs_4_0 / dcl_output o0.x / loop / endloop / ret",
        "vs_4_0 / dcl_input v0.x / dcl_output o0.x / loop / continuec_z v0.x / break / endloop / mov o0.x, v0.x / ret",
        "vs_3_0 / defi i0, 255, 0, 0, 0 / dcl_position v0 / dcl_position o0
         rep i0 / rep i0 / rep i0 / rep i0 / add r0, r0, v0 / endrep / endrep / endrep / endrep / mov o0, r0",
    ] {
        let (batch, fault) =
            (Batch { invocation_limit: LIMIT, ..Batch::first(16) }, Fault::InvocationLimit { limit: LIMIT });
        assert_eq!(verdict(source, batch, &|_, _| 0), Some(fault), "{source}");
        let (shader, bindings) = (load(source), Bindings::default());
        assert_eq!(Trial { batch, ..Trial::new(&shader, &bindings, &|_, _| 0) }.interpret().err(), Some(fault));
    }
}

#[test]
fn one_endless_lane_stops_the_batch() {
    let fault = countdown(u128::MAX, |lane| [if lane == 77 { u32::MAX } else { 3 }, 0]);
    assert_eq!(fault, Some(Fault::InvocationLimit { limit: LIMIT }));
}

#[test]
fn dead_and_discarded_lanes_cannot_reach_the_limit() {
    assert_eq!(countdown(!(1 << 77), |lane| [if lane == 77 { u32::MAX } else { 3 }, 0]), None);
    assert_eq!(countdown(u128::MAX, |lane| if lane == 77 { [u32::MAX, 1] } else { [3, 0] }), None);
}

#[test]
fn the_limit_is_for_each_invocation_whatever_its_neighbours_do() {
    // Each lane spends all its iterations in one branch, so a batch that takes both does twice the work.
    let inner = "loop / breakc_z r0.x / iadd r0.x, r0.x, l(-1) / iadd r0.y, r0.y, r0.x / endloop";
    let source = format!(
        "vs_4_0 / dcl_input v0.xy / dcl_output o0.x / dcl_temps 1 / mov r0.x, v0.x
         if_z v0.y / {inner} / else / {inner} / endif / mov o0.x, r0.y / ret"
    );
    let passes = |trips: u32, branches: usize| {
        let batch = Batch { invocation_limit: LIMIT, ..Batch::first(128) };
        verdict(&source, batch, &|lane, port| [trips, (lane % branches) as u32][usize::from(port.component)]).is_none()
    };
    let trips: Vec<u32> = (0..=LIMIT as u32).collect();
    let most = trips[trips.partition_point(|&trips| passes(trips, 1)) - 1];
    assert!(most > 0 && passes(most, 2) && !passes(most + 1, 2));
}

#[test]
fn a_cancelled_loop_ends() {
    let cancel = AtomicBool::new(true);
    let batch = Batch { invocation_limit: u64::MAX, cancel: Some(&cancel), ..Batch::first(16) };
    assert_eq!(verdict("vs_4_0 / dcl_output o0.x / loop / endloop / ret", batch, &|_, _| 0), Some(Fault::Cancelled));
}
