//! Reads footprints that lie anywhere: a pair of texels for each row, or at an edge of the level, texel by texel.

use weft3d_simd::texel::{Places, REACH};
use weft3d_simd::{I32, Row, Simd, outline};

use super::sink::Purpose;
use super::{Plain, PlainSample};
use crate::Address;
use crate::sample::address::{Inside, fixed_inside, for_the_period, lies_inside, sides, to_fixed};
use crate::sample::lanes::{Stage, Staged, VectorSet};
use crate::sample::sheet::Mips;
use crate::sample::source::Mip;

/// Footprints that may cross the edge of their level.
pub(super) struct Edge<S: Simd> {
    /// Negative in the border.
    columns: [I32<S>; 2],
    rows: [I32<S>; 2],
    mip: Mip<S>,
    texel_bytes: i32,
    /// As in [`Inside`].
    pub weights: [I32<S>; 2],
}

impl<S: Simd> Edge<S> {
    #[inline(always)]
    pub fn new(plan: &PlainSample, [u, v]: [&Row; 2], lane: usize, mip: Mip<S>, modes: [Address; 2]) -> Self {
        let [x, y] = anywhere([u, v], lane, &mip, modes);
        let [columns, rows] = sides([(x >> 8) + plan.offset[0], (y >> 8) + plan.offset[1]], &mip, modes);
        Self { columns, rows, mip, texel_bytes: plan.texel_bytes, weights: [x, y] }
    }

    /// The byte offset of the top left, top right, bottom left or bottom right texel.
    #[inline(always)]
    pub fn offset(&self, tap: usize) -> I32<S> {
        self.mip.offset + self.rows[tap / 2] * self.mip.row_pitch + self.columns[tap % 2] * self.texel_bytes
    }
}

/// [`to_fixed`] along both axes.
#[inline(always)]
fn anywhere<S: Simd>([u, v]: [&Row; 2], lane: usize, mip: &Mip<S>, modes: [Address; 2]) -> [I32<S>; 2] {
    let s = mip.width.simd();
    [
        to_fixed(u.f32(s, lane), mip.width, modes[0], s.mask(u32::MAX)),
        to_fixed(v.f32(s, lane), mip.height, modes[1], s.mask(u32::MAX)),
    ]
}

impl<'a> Plain<'a, '_> {
    /// All vectors are addressed before the first is loaded, so that their latencies overlap.
    #[inline(always)]
    pub(super) fn read_pairs<S: Staged>(&mut self, s: S, mips: Mips<'_>, purpose: Purpose<'_>, vectors: VectorSet<S>) {
        outline!(s => {
            let mut staged = S::Stage::default();
            let (edges, modes) = (self.stage(s, mips, vectors, &mut staged), self.plan.modes);
            match purpose {
                Purpose::Replace => self.load(Purpose::Replace, &staged),
                Purpose::Blend(row) => self.load(Purpose::Blend(row), &staged),
                Purpose::Compare(row) => self.load(Purpose::Compare(row), &staged),
                Purpose::Srgb(shares) => outline!(s => self.load(Purpose::Srgb(shares), &staged)),
                Purpose::Nearest => unreachable!("it reads no pairs"),
            }
            if !edges.is_empty() {
                const WRAP: [Address; 2] = [Address::Wrap; 2];
                match modes {
                    WRAP => outline!(s => self.read_edges(s, mips, WRAP, purpose, edges)),
                    _ => outline!(s => self.read_edges(s, mips, modes, purpose, edges)),
                }
            }
        });
    }

    /// Stages the vectors that lie inside, and returns the others.
    #[inline(always)]
    pub(super) fn stage<S: Staged>(
        &self,
        s: S,
        mips: Mips<'_>,
        vectors: VectorSet<S>,
        out: &mut S::Stage<Inside<'a, S>>,
    ) -> VectorSet<S> {
        let modes = self.plan.modes;
        match mips {
            Mips::One(mip) => for_the_period!(s, modes, modes => self.address(s, Mips::One(mip), modes, vectors, out)),
            Mips::Each(row, next) => {
                for_the_period!(s, modes, modes => self.address(s, Mips::Each(row, next), modes, vectors, out))
            }
        }
    }

    #[inline(always)]
    fn address<S: Staged>(
        &self,
        s: S,
        mips: Mips<'_>,
        modes: [Address; 2],
        vectors: VectorSet<S>,
        staged: &mut S::Stage<Inside<'a, S>>,
    ) -> VectorSet<S> {
        let (memory, table, first_mip, position) = (self.memory, self.table, self.plan.first_mip, self.position);
        assert!(memory.len() >= REACH);
        let (texel_bytes, clamps) = (self.plan.texel_bytes, self.plan.clamps && modes == [Address::Clamp; 2]);
        let (offset, uniform, mut edges) = (self.plan.offset, mips.layout(s, table, first_mip, 0), VectorSet::EMPTY);
        for lane in vectors {
            let mip = if matches!(mips, Mips::One(_)) { uniform } else { mips.layout(s, table, first_mip, lane) };
            let mut fixed = fixed_inside(position, offset, lane, [mip.width, mip.height], modes);
            if !lies_inside(fixed, &mip).all() {
                if !clamps {
                    edges.insert(lane, true);
                    continue;
                }
                fixed = anywhere(position, lane, &mip, [Address::Clamp; 2]);
                for ((fixed, offset), size) in fixed.iter_mut().zip(offset).zip([mip.width, mip.height]) {
                    *fixed = (*fixed + (offset << 8)).max(s.i32(0)).min((size - 1) << 8);
                }
            }
            staged.push(Inside::new(memory, lane, fixed, &mip, texel_bytes));
        }
        edges
    }

    #[inline(always)]
    fn load<S: Simd>(&mut self, purpose: Purpose<'_>, staged: &[Inside<'_, S>]) {
        for reading in &mut *self.readings {
            let (memory, mut sink) = (reading.memory, reading.sink(self.plan.method, purpose));
            for vector in staged {
                sink.pairs(vector.lane, vector.pairs(memory), vector.weights);
            }
        }
    }

    #[inline(always)]
    fn read_edges<S: Simd>(
        &mut self,
        s: S,
        mips: Mips<'_>,
        modes: [Address; 2],
        purpose: Purpose<'_>,
        vectors: VectorSet<S>,
    ) {
        let (table, position, plan) = (self.table, self.position, self.plan);
        let border = plan.border.filter(|_| modes.contains(&Address::Border));
        for lane in vectors {
            let edge = Edge::new(plan, position, lane, mips.layout(s, table, plan.first_mip, lane), modes);
            let Edge { columns, rows, weights, .. } = edge;
            // Much of a scene can lie wholly outside its shadow map.
            let is_all_border =
                border.is_some() && ((columns[0] & columns[1]) | (rows[0] & rows[1])).is_negative().all();
            for reading in &mut *self.readings {
                let (memory, mut taps) = (reading.memory, [s.u32(border.unwrap_or(0)); 4]);
                if !is_all_border {
                    let texels = [
                        Places::new(memory, edge.offset(0)).words(),
                        Places::new(memory, edge.offset(1)).words(),
                        Places::new(memory, edge.offset(2)).words(),
                        Places::new(memory, edge.offset(3)).words(),
                    ];
                    for (index, (tap, texel)) in taps.iter_mut().zip(texels).enumerate() {
                        let is_outside = (columns[index % 2] | rows[index / 2]).is_negative();
                        *tap = if border.is_some() { is_outside.select(*tap, texel) } else { texel };
                    }
                }
                reading.sink(plan.method, purpose).taps(lane, taps, weights);
            }
        }
    }
}
