//! Reads footprints that lie anywhere: a pair of texels for each row, or at an edge of the level, texel by texel.

use weft3d_simd::texel::{Places, REACH};
use weft3d_simd::{I32, Row, Simd, Vector, outline};

use super::Plain;
use crate::Address;
use crate::sample::address::{fixed_inside, for_the_period, resolve, texels_ahead, to_fixed};
use crate::sample::lanes::{Stage, Staged, VectorSet};
use crate::sample::rgba8::by_channel;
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
    pub(super) fn read_pairs<S: Staged>(&mut self, s: S, mips: Mips<'_>, shares: Option<&Row>, vectors: VectorSet<S>) {
        outline!(s => {
            let mut staged = S::Stage::default();
            let edges = match mips {
                Mips::One(mip) => {
                    for_the_period!(s, self.plan.modes, modes => self.address(s, Mips::One(mip), modes, vectors, &mut staged))
                }
                Mips::Each(row, next) => for_the_period!(s, self.plan.modes, modes => {
                    self.address(s, Mips::Each(row, next), modes, vectors, &mut staged)
                }),
            };
            match shares {
                None => self.filter(None, vectors.without(edges), &staged),
                Some(shares) => self.filter(Some(shares), vectors.without(edges), &staged),
            }
            if !edges.is_empty() {
                match self.plan.modes {
                    [Address::Wrap, Address::Wrap] => outline!(s => self.read_edges(s, mips, [Address::Wrap; 2], shares, edges)),
                    modes => outline!(s => self.read_edges(s, mips, modes, shares, edges)),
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
    fn filter<S: Simd>(&mut self, shares: Option<&Row>, vectors: VectorSet<S>, staged: &[Inside<'_, S>]) {
        let mut target = self.target(shares);
        for (vector, lane) in staged.iter().zip(vectors) {
            target.store(lane, by_channel(vector.rows[0].pairs_with(&vector.rows[1])), vector.weights);
        }
    }

    #[inline(always)]
    fn read_edges<S: Simd>(
        &mut self,
        s: S,
        mips: Mips<'_>,
        modes: [Address; 2],
        shares: Option<&Row>,
        vectors: VectorSet<S>,
    ) {
        let (memory, table, first_mip, [u, v], offset) =
            (self.memory, self.table, self.plan.first_mip, self.position, self.plan.offset);
        let mut target = self.target(shares);
        for lane in vectors {
            let (mip, linear) = (mips.layout(s, table, first_mip, lane), s.mask(u32::MAX));
            let x = to_fixed(u.f32(s, lane), mip.width, modes[0], linear);
            let y = to_fixed(v.f32(s, lane), mip.height, modes[1], linear);
            let (column, row) = ((x >> 8) + offset[0], (y >> 8) + offset[1]);
            let left = mip.offset + (resolve(column, mip.width, modes[0]) << 2);
            let right = mip.offset + (resolve(column + 1, mip.width, modes[0]) << 2);
            let top = resolve(row, mip.height, modes[1]) * mip.row_pitch;
            let bottom = resolve(row + 1, mip.height, modes[1]) * mip.row_pitch;
            let taps = [
                Places::new(memory, top + left).words(),
                Places::new(memory, top + right).words(),
                Places::new(memory, bottom + left).words(),
                Places::new(memory, bottom + right).words(),
            ];
            target.store(lane, by_channel(I32::quad_transpose(taps)), [x, y]);
        }
    }
}
