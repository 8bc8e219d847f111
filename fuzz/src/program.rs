//! Whatever validates also compiles, and runs as in the scalar interpreter.

#[path = "../../crates/vm/tests/shaders/random/values.rs"]
#[allow(unused, reason = "the VM's tests also make literals")]
mod values;

use std::sync::LazyLock;

use fastrand::Rng;
use weft3d_vm::{Batch, Bindings, Options, Port, Program};

use crate::harness::Trial;

/// Low, so that an endless loop costs little.
const INVOCATION_LIMIT: u64 = 1 << 11;
/// Two vectors of the widest kind, with whole, partial and empty quads.
const LANES: (usize, u128) = (32, 0x0f00_10bf);

static SURROUNDINGS: LazyLock<[(Bindings, values::Inputs); 4]> = LazyLock::new(|| {
    let mut random = Rng::with_seed(0);
    [(); 4].map(|()| (values::bindings(&mut random), values::Inputs::new(&mut random)))
});

/// Any shader, on every SIMD level of this CPU.
pub fn program(input: &[u8]) {
    let Ok(shader) = weft3d_bytecode::load(input) else { return };
    // The compiler's only refusal is for size.
    if Program::compile(&shader, &Options::default()).is_err() {
        return;
    }
    let (bindings, inputs) = &SURROUNDINGS[shader.instruction_count() % SURROUNDINGS.len()];
    let input = |lane, port: &Port| inputs.get(lane, port);
    let batch = Batch { invocation_limit: INVOCATION_LIMIT, ..Batch::new(LANES.0, LANES.1) };
    // The executors count work differently, so one may reach the limit where the other does not.
    if let Err(difference) = (Trial { batch, ..Trial::new(&shader, bindings, &input) }).compare() {
        assert!(difference.contains(" stopped: "), "{difference}\nin:\n{}", shader.listing());
    }
}
