//! The usual inputs, and all that most shaders have: see [`InputPlan::leading`](crate::pipeline::inputs::InputPlan).
//!
//! Each group goes from its places to its rows in one step, with the weights kept in registers.

use weft3d_simd::{F32, Row, Simd};

use super::planes::{Planes, is_flat, mixed, spread, subpixels};
use crate::tile::group::{Group, Sharing};
use crate::tile::planes::BLOCK;
use crate::tile::primitives::{ANCHOR, DEPTH, Primitives, Records, VARYINGS, WEIGHTS};

/// Twice what Direct3D 11 allows. With this known, records need no bounds checks.
const MOST_RECORDS: usize = 64;

#[inline(always)]
pub fn interpolate<S: Simd>(s: S, primitives: &Primitives, groups: &[Group], rows: &mut [Row]) {
    let (whole, rest) = rows.as_chunks_mut::<4>();
    assert!(whole.len() <= MOST_RECORDS);
    let mut out = Inputs { s, whole, rest };
    for (index, group) in groups.iter().enumerate() {
        let (first, parts) = (index * BLOCK, BLOCK / S::LANES);
        if group.sharing == Sharing::All {
            out.fill::<BLOCK>(&[primitives.records(group.primitives[0]); BLOCK], group, first, parts);
            continue;
        }
        for lane in (0..parts).map(|part| part * S::LANES) {
            let (places, mut records) = (&group.primitives[lane..][..S::LANES], [primitives.records(0); BLOCK]);
            if group.sharing == Sharing::Quad {
                (0..S::LANES / 4).for_each(|quad| records[4 * quad] = primitives.records(places[4 * quad]));
                out.fill::<4>(&records, group, first + lane, 1);
            } else {
                (0..S::LANES).for_each(|lane| records[lane] = primitives.records(places[lane]));
                out.fill::<1>(&records, group, first + lane, 1);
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

impl<S: Simd> Inputs<'_, S> {
    /// Fills so many `vectors` from lane `first` on. `records` has those of each lane that starts a run of `SHARED`.
    #[inline(always)]
    fn fill<const SHARED: usize>(&mut self, records: &[&Records; BLOCK], group: &Group, first: usize, vectors: usize) {
        let s = self.s;
        let [anchor, weights, depth] = [ANCHOR, WEIGHTS, DEPTH].map(usize::from);
        let planes = Planes::new(three::<S, SHARED>(s, records, [anchor, weights, depth]));
        let mut weights = [[s.f32(0.0); 2]; 4];
        for (vector, weights) in weights[..vectors].iter_mut().enumerate() {
            *weights = planes.linear(planes.offset(subpixels(group.places(s, first + vector * S::LANES))));
        }
        if !(SHARED == BLOCK && is_flat(records[0])) {
            for weights in &mut weights[..vectors] {
                *weights = planes.perspective(*weights).1;
            }
        }
        for (index, rows) in self.whole.iter_mut().enumerate() {
            mix::<S, SHARED>(records, index, &weights[..vectors], first, rows);
        }
        if !self.rest.is_empty() {
            mix::<S, SHARED>(records, self.whole.len(), &weights[..vectors], first, self.rest);
        }
    }
}

/// Fills a row for each of the first words of a record of varyings.
#[inline(always)]
fn mix<S: Simd, const SHARED: usize>(
    records: &[&Records; BLOCK],
    index: usize,
    weights: &[[F32<S>; 2]],
    first: usize,
    rows: &mut [Row],
) {
    let at = VARYINGS + 3 * index;
    let [start, second, third] = three::<S, SHARED>(weights[0][0].simd(), records, [at, at + 1, at + 2]);
    for word in 0..4 {
        let Some(row) = rows.get_mut(word) else { break };
        for (vector, &weights) in weights.iter().enumerate() {
            row.set(first + vector * S::LANES, mixed([start[word], second[word], third[word]], weights));
        }
    }
}

#[inline(always)]
fn three<S: Simd, const SHARED: usize>(s: S, records: &[&Records; BLOCK], at: [usize; 3]) -> [[F32<S>; 4]; 3] {
    [words::<S, SHARED>(s, records, at[0]), words::<S, SHARED>(s, records, at[1]), words::<S, SHARED>(s, records, at[2])]
}

#[inline(always)]
fn words<S: Simd, const SHARED: usize>(s: S, records: &[&Records; BLOCK], at: usize) -> [F32<S>; 4] {
    spread::<S, SHARED>(
        s,
        #[inline(always)]
        |lane| records[lane][at],
    )
}
