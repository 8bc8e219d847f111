//! Random operands and bindings.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use fastrand::Rng;
use weft3d_texture::{Address, Dimension, Sampler};
use weft3d_vm::{Bindings, BumpEnvironment, Name, Port, SystemValue};

use crate::harness::fixtures::{counting_buffer, labelled};

/// Mostly tame floats, so that results do not all decay into NaN.
pub fn word(rng: &mut Rng) -> u32 {
    const SPECIAL: [f32; 12] =
        [0.0, -0.0, 1e-40, -1e-40, 2e-38, f32::MAX, 1e20, -3e9, 9000.0, f32::INFINITY, f32::NEG_INFINITY, f32::NAN];
    match rng.u8(..20) {
        0 | 1 => SPECIAL[rng.usize(..SPECIAL.len())].to_bits(),
        2 => rng.u32(..),
        3 | 4 => rng.i32(-2..9).cast_unsigned(),
        5..10 => [0.0, 1.0, -1.0, 0.5, 2.0, 3.0f32][rng.usize(..6)].to_bits(),
        10..15 => rng.f32().to_bits(),
        _ => (rng.f32() * 16.0 - 8.0).to_bits(),
    }
}

/// Four words as the inside of a literal.
pub fn literal(rng: &mut Rng) -> String {
    [(); 4].map(|()| format!("{:#010x}", word(rng))).join(", ")
}

/// Slots 0 to 3 hold a 2D texture, a cube, a volume and an array; 4 to 6 hold buffers; 7 is unbound.
pub fn bindings(rng: &mut Rng) -> Bindings {
    let mut bindings = Bindings::default();
    let mut constants = || Some(Arc::new((0..48).flat_map(|_| word(rng).to_le_bytes()).collect()));
    (bindings.floats, bindings.constant_buffers[0]) = (constants(), constants());
    let resources = [
        labelled(Dimension::D2, [8, 5, 1], 1),
        labelled(Dimension::Cube, [4, 4, 1], 6),
        labelled(Dimension::D3, [4, 4, 4], 1),
        labelled(Dimension::D2, [4, 4, 1], 3),
    ];
    let slots = bindings.slots_mut();
    slots.resources = resources.into_iter().chain([(); 3].map(|()| counting_buffer())).map(Some).collect();
    for sampler in &mut slots.samplers {
        let filter =
            [Sampler::point(), Sampler::bilinear(), Sampler::trilinear(), Sampler::anisotropic(4)][rng.usize(..4)];
        *sampler = Some(filter.with_address([Address::Wrap, Address::Clamp, Address::Border][rng.usize(..3)]));
    }
    slots.integers = (0..2).map(|_| [rng.i32(0..5), rng.i32(0..4), rng.i32(-1..3), 0]).collect();
    slots.booleans = vec![rng.bool(), rng.bool()];
    for bump in &mut slots.bump {
        let [a, b, c, d, luminance_scale, luminance_offset] = [(); 6].map(|()| f32::from_bits(word(rng)));
        *bump = BumpEnvironment { matrix: [a, b, c, d], luminance_scale, luminance_offset };
    }
    bindings
}

/// The inputs of a batch.
pub struct Inputs {
    seed: u64,
    /// How many neighbouring lanes share their inputs, so that the VM also meets vectors that do not diverge.
    run: usize,
}

impl Inputs {
    pub fn new(rng: &mut Rng) -> Self {
        Self { seed: rng.u64(..), run: [1, 1, 1, 1, 3, 16, 40, 128][rng.usize(..8)] }
    }

    pub fn get(&self, lane: usize, port: &Port) -> u32 {
        let mut hasher = DefaultHasher::new();
        (self.seed, lane / self.run, &port.name, port.component, port.vertex, port.location).hash(&mut hasher);
        let mut rng = Rng::with_seed(hasher.finish());
        match port.name {
            Name::System(SystemValue::IsFrontFace) => [0, u32::MAX][rng.usize(..2)],
            Name::System(SystemValue::Position) => (f32::from(rng.u8(..)) + 0.5).to_bits(),
            _ => word(&mut rng),
        }
    }
}
