//! Writes a batch's colours to one target of the tile.

use std::ops::Range;

use weft3d_simd::{Level, Row, Simd, dispatch};
use weft3d_texture::{decode_rows, encode_rows};

use super::blend::Blender;
use super::group::{Group, Placement};
use super::planes::{BLOCK, Plane, TILE_PIXELS};
use super::state::State;
use crate::pipeline::output::TargetPlan;

#[derive(Debug, Default)]
pub struct Merger {
    words: [Row; 4],
    channels: [Row; 4],
}

impl Merger {
    /// `colors` are the shader's first and second colour, and `planes` start with the target's.
    pub fn merge(
        &mut self,
        level: Level,
        state: &State<'_>,
        target: &TargetPlan,
        colors: [[&Row; 4]; 2],
        groups: &[Group],
        planes: &mut [Plane],
    ) {
        let (format, samples) = (target.format, state.rules.samples as usize);
        let planes = &mut planes[..samples * format.words()];
        let Some(blend) = target.blend else {
            encode_rows(level, format, colors[0], &mut self.words, 0..groups.len() * BLOCK);
            return self.store(level, target, groups, 0..groups.len(), 0, planes);
        };
        let blender = Blender::new(blend, format, colors, state.draw.dynamic.blend_constant);
        let mut start = 0;
        while start < groups.len() {
            let run = start..start + disjoint_prefix(&groups[start..]);
            let lanes = run.start * BLOCK..run.end * BLOCK;
            for (sample, planes) in planes.chunks_exact_mut(format.words()).enumerate() {
                dispatch!(level, s => self.load(s, groups, run.clone(), planes));
                decode_rows(level, format, &self.words, &mut self.channels, lanes.clone());
                dispatch!(level, s => blender.run(s, &mut self.channels, lanes.clone()));
                encode_rows(level, format, self.channels.each_ref(), &mut self.words, lanes.clone());
                self.store(level, target, groups, run.clone(), sample, planes);
            }
            start = run.end;
        }
    }

    #[inline(always)]
    fn load<S: Simd>(&mut self, s: S, groups: &[Group], run: Range<usize>, planes: &[Plane]) {
        for (row, plane) in self.words.iter_mut().zip(planes) {
            for index in run.clone() {
                for lane in (0..BLOCK).step_by(S::LANES) {
                    row.set(index * BLOCK + lane, groups[index].load(s, lane, plane));
                }
            }
        }
    }

    /// Writes the words to each sample that `planes` has, of which the first is `first_sample`.
    fn store(
        &self,
        level: Level,
        target: &TargetPlan,
        groups: &[Group],
        run: Range<usize>,
        first_sample: usize,
        planes: &mut [Plane],
    ) {
        for (sample, planes) in (first_sample..).zip(planes.chunks_exact_mut(target.format.words())) {
            for (word, (row, plane)) in self.words.iter().zip(planes).enumerate() {
                let kept_bits = target.kept_bits.map_or(0, |bits| bits[word]);
                dispatch!(level, s => store_row(s, row, kept_bits, groups, run.clone(), sample, plane));
            }
        }
    }
}

#[inline(always)]
fn store_row<S: Simd>(
    s: S,
    row: &Row,
    kept_bits: u32,
    groups: &[Group],
    run: Range<usize>,
    sample: usize,
    plane: &mut Plane,
) {
    for (index, group) in run.clone().zip(&groups[run]) {
        for lane in (0..BLOCK).step_by(S::LANES) {
            group.write(s, lane, sample, row.i32(s, index * BLOCK + lane), kept_bits, plane);
        }
    }
}

/// How many of the first groups touch no block twice, and so can be blended at once.
fn disjoint_prefix(groups: &[Group]) -> usize {
    let mut seen = [0u64; TILE_PIXELS / BLOCK / 64];
    let repeats = |group: &Group| {
        let before = seen;
        let quads = if group.placement == Placement::Block { 1 } else { 4 };
        (0..quads).fold(false, |repeats, quad| {
            let block = usize::from(group.offsets[quad]) / BLOCK;
            seen[block / 64] |= 1 << (block % 64);
            repeats | (before[block / 64] >> (block % 64) & 1 != 0)
        })
    };
    groups.iter().position(repeats).unwrap_or(groups.len())
}
