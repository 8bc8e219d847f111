//! The usual inputs, and all that most shaders have: see [`InputPlan::leading`](crate::pipeline::inputs::InputPlan).
//!
//! Each group goes from its places to its rows in one step, with the weights kept in registers.

use weft3d_simd::{F32, Row, Simd, outline};

use super::planes::{Planes, is_flat, mixed, spread, subpixels};
use crate::geometry::bins::Record;
use crate::tile::blocks::SIDE;
use crate::tile::group::{Group, Sharing};
use crate::tile::planes::{BLOCK, COLUMNS, ROWS};
use crate::tile::primitives::{ANCHOR, DEPTH, Primitives, VARYINGS, WEIGHTS};

/// Twice what Direct3D 11 allows. With this known, records need no bounds checks.
const MOST_RECORDS: usize = 64;

#[inline(always)]
pub fn interpolate<S: Simd>(s: S, primitives: &Primitives, groups: &[Group], rows: &mut [Row]) {
    let mut out = Inputs::new(s, rows);
    let mut mixed_groups = 0u32;
    for (index, group) in groups.iter().enumerate() {
        if group.sharing != Sharing::All {
            mixed_groups |= 1 << (index % 32);
            continue;
        }
        // Only a whole block has one primitive.
        let (records, block) = (primitives.records(group.primitives[0]), group.block() / BLOCK);
        let mut pixels = [[s.f32(0.0); 2]; 4];
        for (part, pixel) in pixels[..BLOCK / S::LANES].iter_mut().enumerate() {
            let lane = part * S::LANES;
            *pixel = [s.load_f32(&COLUMNS.0[block % SIDE][lane..]), s.load_f32(&ROWS.0[block / SIDE % SIDE][lane..])];
        }
        out.fill::<BLOCK>(
            #[inline(always)]
            |_, at| records[at],
            is_flat(records),
            &pixels[..BLOCK / S::LANES],
            index * BLOCK,
        );
    }
    if mixed_groups != 0 {
        outline!(s => interpolate_mixed(Inputs::new(s, rows), primitives, groups, mixed_groups));
    }
}

/// The groups that have a bit in `chosen`, whose quads or pixels differ in their primitives.
#[inline(always)]
fn interpolate_mixed<S: Simd>(mut out: Inputs<'_, S>, primitives: &Primitives, groups: &[Group], mut chosen: u32) {
    let s = out.s;
    while let Some(group) = groups.get(chosen.trailing_zeros() as usize) {
        let first = chosen.trailing_zeros() as usize * BLOCK;
        chosen &= chosen - 1;
        for lane in (0..BLOCK / S::LANES).map(|part| part * S::LANES) {
            let [x, y] = subpixels(group.places(s, lane));
            let pixels = [[x.to_f32(), y.to_f32()]];
            if group.sharing == Sharing::Quad {
                let quad = |quad: usize| primitives.records(group.primitives[(lane + 4 * quad) % BLOCK]);
                let quads = [quad(0), quad(1), quad(2), quad(3)];
                out.fill::<4>(
                    #[inline(always)]
                    |lane, at| quads[lane / 4][at],
                    false,
                    &pixels,
                    first + lane,
                );
            } else {
                let places = primitives.places(s.load_i32(&group.primitives[lane..]));
                out.fill::<1>(
                    #[inline(always)]
                    |lane, at| places.record(lane, at * size_of::<Record>()),
                    false,
                    &pixels,
                    first + lane,
                );
            }
        }
    }
}

/// The rows, by the record that fills them.
struct Inputs<'a, S> {
    s: S,
    whole: &'a mut [[Row; 4]],
    rest: &'a mut [Row],
}

impl<'a, S: Simd> Inputs<'a, S> {
    #[inline(always)]
    fn new(s: S, rows: &'a mut [Row]) -> Self {
        let (whole, rest) = rows.as_chunks_mut::<4>();
        assert!(whole.len() <= MOST_RECORDS);
        Self { s, whole, rest }
    }

    /// Fills a vector for each of `pixels`, from lane `first` on. `record` gives one of the records of a lane that starts
    /// a run of `SHARED` with the same primitive.
    #[inline(always)]
    fn fill<const SHARED: usize>(
        &mut self,
        record: impl Fn(usize, usize) -> Record,
        is_flat: bool,
        pixels: &[[F32<S>; 2]],
        first: usize,
    ) {
        let planes = Planes::new(three::<S, SHARED>(self.s, &record, [ANCHOR.into(), WEIGHTS.into(), DEPTH.into()]));
        let mut weights = [pixels[0]; 4];
        let weights = &mut weights[..pixels.len()];
        for (weights, &pixel) in weights.iter_mut().zip(pixels) {
            *weights = planes.linear(planes.offset(pixel));
        }
        if !is_flat {
            for weights in &mut *weights {
                *weights = planes.perspective(*weights).1;
            }
        }
        for (index, rows) in self.whole.iter_mut().enumerate() {
            mix::<S, SHARED>(&record, index, weights, first, rows);
        }
        match self.rest.len() {
            0 => {}
            2 => mix::<S, SHARED>(&record, self.whole.len(), weights, first, &mut self.rest[..2]),
            _ => mix::<S, SHARED>(&record, self.whole.len(), weights, first, self.rest),
        }
    }
}

/// Fills a row for each of the first words of a record of varyings.
#[inline(always)]
fn mix<S: Simd, const SHARED: usize>(
    record: &impl Fn(usize, usize) -> Record,
    index: usize,
    weights: &[[F32<S>; 2]],
    first: usize,
    rows: &mut [Row],
) {
    let at = VARYINGS + 3 * index;
    let [start, second, third] = three::<S, SHARED>(weights[0][0].simd(), record, [at, at + 1, at + 2]);
    for word in 0..4 {
        let Some(row) = rows.get_mut(word) else { break };
        for (vector, &weights) in weights.iter().enumerate() {
            row.set(first + vector * S::LANES, mixed([start[word], second[word], third[word]], weights));
        }
    }
}

#[inline(always)]
fn three<S: Simd, const SHARED: usize>(
    s: S,
    record: &impl Fn(usize, usize) -> Record,
    at: [usize; 3],
) -> [[F32<S>; 4]; 3] {
    [words::<S, SHARED>(s, record, at[0]), words::<S, SHARED>(s, record, at[1]), words::<S, SHARED>(s, record, at[2])]
}

#[inline(always)]
fn words<S: Simd, const SHARED: usize>(s: S, record: &impl Fn(usize, usize) -> Record, at: usize) -> [F32<S>; 4] {
    spread::<S, SHARED>(
        s,
        #[inline(always)]
        |lane| record(lane, at),
    )
}
