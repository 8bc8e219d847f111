//! Reads footprints that lie anywhere: a pair of texels for each row, or at an edge of the level, texel by texel.

use weft3d_simd::texel::{Places, REACH};
use weft3d_simd::{I32, Row, Simd, outline};

use super::sink::Purpose;
use super::{Plain, PlainSample};
use crate::Address;
use crate::sample::address::{fixed_inside, for_the_period, resolve, texels_ahead, to_fixed};
use crate::sample::lanes::{Stage, Staged, VectorSet};
use crate::sample::sheet::Mips;
use crate::sample::source::Mip;

/// A vector whose footprints are all inside their level.
pub(super) struct Inside<'a, S: Simd> {
    /// The left texel of each row.
    pub rows: [Places<'a, S>; 2],
    /// In the low bytes, the 256ths that go to the right column and to the bottom row.
    pub weights: [I32<S>; 2],
}

/// Footprints that may cross the edge of their level.
pub(super) struct Edge<S: Simd> {
    /// Negative in the border.
    columns: [I32<S>; 2],
    rows: [I32<S>; 2],
    mip: Mip<S>,
    texel_shift: u32,
    /// As in [`Inside`].
    pub weights: [I32<S>; 2],
}

impl<S: Simd> Edge<S> {
    #[inline(always)]
    pub fn new(plan: &PlainSample, [u, v]: [&Row; 2], lane: usize, mip: Mip<S>, modes: [Address; 2]) -> Self {
        let s = mip.width.simd();
        let x = to_fixed(u.f32(s, lane), mip.width, modes[0], s.mask(u32::MAX));
        let y = to_fixed(v.f32(s, lane), mip.height, modes[1], s.mask(u32::MAX));
        let (column, row) = ((x >> 8) + plan.offset[0], (y >> 8) + plan.offset[1]);
        Self {
            columns: [resolve(column, mip.width, modes[0]), resolve(column + 1, mip.width, modes[0])],
            rows: [resolve(row, mip.height, modes[1]), resolve(row + 1, mip.height, modes[1])],
            mip,
            texel_shift: plan.texel_shift,
            weights: [x, y],
        }
    }

    /// The byte offset of the top left, top right, bottom left or bottom right texel.
    #[inline(always)]
    pub fn offset(&self, tap: usize) -> I32<S> {
        self.mip.offset + self.rows[tap / 2] * self.mip.row_pitch + (self.columns[tap % 2] << self.texel_shift)
    }
}

impl<'a> Plain<'a> {
    /// All vectors are addressed before the first is loaded, so that their latencies overlap.
    #[inline(always)]
    pub(super) fn read_pairs<S: Staged>(&mut self, s: S, mips: Mips<'_>, purpose: Purpose<'_>, vectors: VectorSet<S>) {
        outline!(s => {
            let mut staged = S::Stage::default();
            let (edges, modes) = (self.stage(s, mips, vectors, &mut staged), self.plan.modes);
            let inside = vectors.without(edges);
            match purpose {
                Purpose::Replace => self.load(Purpose::Replace, inside, &staged),
                Purpose::Blend(row) => self.load(Purpose::Blend(row), inside, &staged),
                Purpose::Compare(row) => self.load(Purpose::Compare(row), inside, &staged),
                Purpose::Srgb(shares) => outline!(s => self.load(Purpose::Srgb(shares), inside, &staged)),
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
        let shift = self.plan.texel_shift;
        let (offset, uniform, mut edges) = (self.plan.offset, mips.layout(s, table, first_mip, 0), VectorSet::EMPTY);
        for lane in vectors {
            let mip = if matches!(mips, Mips::One(_)) { uniform } else { mips.layout(s, table, first_mip, lane) };
            let [x, y] = fixed_inside(position, offset, lane, [mip.width, mip.height], modes);
            let (column, row) = (x.shr_unsigned(8), y.shr_unsigned(8));
            if !(column.lt(mip.width - 1) & row.lt(mip.height - 1)).all() {
                edges.insert(lane, true);
                continue;
            }
            let top = mip.offset + row * mip.row_pitch + (column << shift);
            let rows = [Places::new(memory, top), Places::new(memory, top + mip.row_pitch)];
            staged.push(Inside { rows, weights: [x, y] });
            // On four lanes, the guess would cost more than it saves.
            if S::LANES > 4 {
                Places::new(memory, top + texels_ahead(y) * mip.row_pitch + (texels_ahead(x) << shift)).prefetch();
            }
        }
        edges
    }

    #[inline(always)]
    fn load<S: Simd>(&mut self, purpose: Purpose<'_>, vectors: VectorSet<S>, staged: &[Inside<'_, S>]) {
        let mut sink = self.sink(purpose);
        for (vector, lane) in staged.iter().zip(vectors) {
            sink.pairs(lane, vector.rows[0].pairs_with(&vector.rows[1]), vector.weights);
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
        let (memory, table, position, plan) = (self.memory, self.table, self.position, self.plan);
        let (mut sink, border) = (self.sink(purpose), plan.border.filter(|_| modes.contains(&Address::Border)));
        for lane in vectors {
            let edge = Edge::new(plan, position, lane, mips.layout(s, table, plan.first_mip, lane), modes);
            let Edge { columns, rows, weights, .. } = edge;
            let mut taps = [s.u32(border.unwrap_or(0)); 4];
            // Much of a scene can lie wholly outside its shadow map.
            if border.is_none() || !((columns[0] & columns[1]) | (rows[0] & rows[1])).is_negative().all() {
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
            sink.taps(lane, taps, weights);
        }
    }
}
