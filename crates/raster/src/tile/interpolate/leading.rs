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

/// So many vectors of one primitive are filled together, which loads each of its words once for all of them.
const RUN: usize = 8;

#[inline(always)]
pub fn interpolate<S: Simd>(s: S, primitives: &Primitives, groups: &[Group], rows: &mut [Row]) {
    let (mut out, mut others, length) = (Inputs::new(s, rows), 0u32, RUN * S::LANES / BLOCK);
    for (start, run) in (0..).step_by(length).zip(groups.chunks(length)) {
        let is_alike = |group: &Group| group.sharing == Sharing::All && group.primitives[0] == run[0].primitives[0];
        if run.len() == length && run.iter().all(is_alike) {
            out.fill_blocks(primitives, &run[..length], start);
        } else {
            others |= ((1 << run.len()) - 1) << start;
        }
    }
    if others != 0 {
        outline!(s => interpolate_each(Inputs::new(s, rows), primitives, groups, others));
    }
}

/// The groups that have a bit in `chosen`.
#[inline(always)]
fn interpolate_each<S: Simd>(mut out: Inputs<'_, S>, primitives: &Primitives, groups: &[Group], mut chosen: u32) {
    let s = out.s;
    while let Some(group) = groups.get(chosen.trailing_zeros() as usize) {
        let first = chosen.trailing_zeros() as usize * BLOCK;
        chosen &= chosen - 1;
        if group.sharing == Sharing::All {
            out.fill_blocks(primitives, std::slice::from_ref(group), first / BLOCK);
            continue;
        }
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

    /// Fills the batch's groups from `start` on, which have one primitive between them. Only whole blocks do.
    #[inline(always)]
    fn fill_blocks(&mut self, primitives: &Primitives, groups: &[Group], start: usize) {
        let (s, records, parts) = (self.s, primitives.records(groups[0].primitives[0]), BLOCK / S::LANES);
        let mut pixels = [[s.f32(0.0); 2]; RUN];
        let pixels = &mut pixels[..groups.len() * parts];
        for (vector, pixel) in pixels.iter_mut().enumerate() {
            let (block, lane) = (groups[vector / parts].block() / BLOCK, vector % parts * S::LANES);
            *pixel = [s.load_f32(&COLUMNS.0[block % SIDE][lane..]), s.load_f32(&ROWS.0[block / SIDE % SIDE][lane..])];
        }
        self.fill::<BLOCK>(
            #[inline(always)]
            |_, at| records[at],
            is_flat(records),
            pixels,
            start * BLOCK,
        );
    }

    /// Fills a vector for each of `pixels`, from lane `first` on. `record` gives one of the records of a lane that
    /// starts a run of `SHARED` with the same primitive.
    #[inline(always)]
    fn fill<const SHARED: usize>(
        &mut self,
        record: impl Fn(usize, usize) -> Record,
        is_flat: bool,
        pixels: &[[F32<S>; 2]],
        first: usize,
    ) {
        let planes = Planes::new(three::<S, SHARED>(self.s, &record, [ANCHOR.into(), WEIGHTS.into(), DEPTH.into()]));
        let mut weights = [pixels[0]; RUN];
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
            mix::<S, SHARED>(&record, index, weights, is_flat, first, rows);
        }
        match self.rest.len() {
            0 => {}
            2 => mix::<S, SHARED>(&record, self.whole.len(), weights, is_flat, first, &mut self.rest[..2]),
            _ => mix::<S, SHARED>(&record, self.whole.len(), weights, is_flat, first, self.rest),
        }
    }
}

/// Fills a row for each of the first words of a record of varyings.
#[inline(always)]
fn mix<S: Simd, const SHARED: usize>(
    record: &impl Fn(usize, usize) -> Record,
    index: usize,
    weights: &[[F32<S>; 2]],
    is_flat: bool,
    first: usize,
    rows: &mut [Row],
) {
    let at = VARYINGS + 3 * index;
    let [start, second, third] = three::<S, SHARED>(weights[0][0].simd(), record, [at, at + 1, at + 2]);
    for word in 0..4 {
        let Some(row) = rows.get_mut(word) else { break };
        // Without perspective the weights are finite, so a value that does not change needs no mixing.
        if weights.len() == RUN && is_flat && record(0, at + 1)[word] | record(0, at + 2)[word] == 0 {
            for vector in 0..RUN {
                row.set(first + vector * S::LANES, start[word]);
            }
            continue;
        }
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
