//! Reads footprints that lie anywhere: a pair of texels for each row, or at an edge of the level, texel by texel.

use weft3d_simd::texel::{Places, REACH};
use weft3d_simd::{I32, Simd, outline};

use super::Plain;
use super::sink::Purpose;
use crate::Address;
use crate::sample::address::{fixed_inside, for_the_period, resolve, texels_ahead, to_fixed};
use crate::sample::lanes::{Stage, Staged, VectorSet};
use crate::sample::sheet::Mips;

/// A vector whose footprints are all inside their level.
struct Inside<'a, S: Simd> {
    /// The left texel of each row.
    rows: [Places<'a, S>; 2],
    /// In the low bytes, the 256ths that go to the right column and to the bottom row.
    weights: [I32<S>; 2],
}

impl<'a> Plain<'a> {
    /// All vectors are addressed before the first is loaded, so that their latencies overlap.
    #[inline(always)]
    pub(super) fn read_pairs<S: Staged>(&mut self, s: S, mips: Mips<'_>, purpose: Purpose<'_>, vectors: VectorSet<S>) {
        outline!(s => {
            let mut staged = S::Stage::default();
            let (modes, out) = (self.plan.modes, &mut staged);
            let edges = match mips {
                Mips::One(mip) => for_the_period!(s, modes, modes => self.address(s, Mips::One(mip), modes, vectors, out)),
                Mips::Each(row, next) => {
                    for_the_period!(s, modes, modes => self.address(s, Mips::Each(row, next), modes, vectors, out))
                }
            };
            let inside = vectors.without(edges);
            match purpose {
                Purpose::Replace => self.load(Purpose::Replace, inside, &staged),
                Purpose::Blend(row) => self.load(Purpose::Blend(row), inside, &staged),
                Purpose::Compare(row) => self.load(Purpose::Compare(row), inside, &staged),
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
        let (offset, uniform, mut edges) = (self.plan.offset, mips.layout(s, table, first_mip, 0), VectorSet::EMPTY);
        for lane in vectors {
            let mip = if matches!(mips, Mips::One(_)) { uniform } else { mips.layout(s, table, first_mip, lane) };
            let [x, y] = fixed_inside(position, offset, lane, [mip.width, mip.height], modes);
            let (column, row) = (x.shr_unsigned(8), y.shr_unsigned(8));
            if !(column.lt(mip.width - 1) & row.lt(mip.height - 1)).all() {
                edges.insert(lane, true);
                continue;
            }
            let top = mip.offset + row * mip.row_pitch + (column << 2);
            let rows = [Places::new(memory, top), Places::new(memory, top + mip.row_pitch)];
            staged.push(Inside { rows, weights: [x, y] });
            // On four lanes, the guess would cost more than it saves.
            if S::LANES > 4 {
                Places::new(memory, top + texels_ahead(y) * mip.row_pitch + (texels_ahead(x) << 2)).prefetch();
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
        let (memory, table, [u, v], plan) = (self.memory, self.table, self.position, self.plan);
        let (mut sink, border) = (self.sink(purpose), plan.border.filter(|_| modes.contains(&Address::Border)));
        for lane in vectors {
            let (mip, linear) = (mips.layout(s, table, plan.first_mip, lane), s.mask(u32::MAX));
            let x = to_fixed(u.f32(s, lane), mip.width, modes[0], linear);
            let y = to_fixed(v.f32(s, lane), mip.height, modes[1], linear);
            let (column, row) = ((x >> 8) + plan.offset[0], (y >> 8) + plan.offset[1]);
            let columns = [resolve(column, mip.width, modes[0]), resolve(column + 1, mip.width, modes[0])];
            let rows = [resolve(row, mip.height, modes[1]), resolve(row + 1, mip.height, modes[1])];
            let mut taps = [s.u32(border.unwrap_or(0)); 4];
            // Much of a scene can lie wholly outside its shadow map.
            if border.is_none() || !((columns[0] & columns[1]) | (rows[0] & rows[1])).is_negative().all() {
                let starts = [mip.offset + rows[0] * mip.row_pitch, mip.offset + rows[1] * mip.row_pitch];
                let texels = [
                    Places::new(memory, starts[0] + (columns[0] << 2)).words(),
                    Places::new(memory, starts[0] + (columns[1] << 2)).words(),
                    Places::new(memory, starts[1] + (columns[0] << 2)).words(),
                    Places::new(memory, starts[1] + (columns[1] << 2)).words(),
                ];
                for (index, (tap, texel)) in taps.iter_mut().zip(texels).enumerate() {
                    let is_outside = (columns[index % 2] | rows[index / 2]).is_negative();
                    *tap = if border.is_some() { is_outside.select(*tap, texel) } else { texel };
                }
            }
            sink.taps(lane, taps, [x, y]);
        }
    }
}
