//! Which mip levels a batch reads.

use weft3d_simd::{BATCH, F32, I32, Row, Simd, Vector, outline};

use super::Plain;
use super::sink::Purpose;
use crate::Lod;
use crate::sample::filter::fraction;
use crate::sample::lanes::{Staged, VectorSet};
use crate::sample::lod::{from_squared_length, squared_lengths};
use crate::sample::sheet::Mips;

/// What the levels of a batch have in common.
pub(super) struct Summary<S> {
    /// The level of its first lane.
    first: u32,
    is_uniform: bool,
    /// The vectors that give the next level some weight.
    pub blended: VectorSet<S>,
}

impl<S> Summary<S> {
    /// The levels in `mips`, plus `next`.
    #[inline(always)]
    pub fn level<'a>(&self, mips: &'a Row, next: u32) -> Mips<'a> {
        if self.is_uniform { Mips::One(self.first + next) } else { Mips::Each(mips, next) }
    }
}

/// A value for each quad of a batch, as [`squared_lengths`] orders them; for narrow vectors there are up to eight.
type Quads<S> = [F32<S>; 8];

impl Plain<'_, '_> {
    #[inline(always)]
    pub(super) fn sample_levels<S: Staged>(&mut self, s: S, vectors: VectorSet<S>) {
        if self.plan.anisotropy > 1 && matches!(self.lod, Lod::Implicit | Lod::Bias(_)) {
            return outline!(s => self.sample_lines(s, vectors));
        }
        if self.plan.mips > 1 {
            let Lod::Implicit = self.lod else {
                return outline!(s => {
                    let mut mips = Row::ZERO;
                    if let Lod::Bias(_) = self.lod {
                        for (_, lane) in groups::<S>() {
                            let squared = squared_lengths(s, self.position, self.plan.size, lane);
                            set_quads(&mut mips, lane, from_squared_length(squared));
                        }
                    }
                    let summary = self.levels_of_lanes(s, vectors, &mut mips);
                    self.read_levels(s, summary, &mips, vectors);
                });
            };
            let (mut squared, mut minified) = ([s.f32(0.0); 8], 0);
            for (group, lane) in groups::<S>() {
                if vectors.four_from(lane) != 0 {
                    squared[group] = squared_lengths(s, self.position, self.plan.size, lane);
                    minified |=
                        by_vector((!squared[group].le(s.f32(self.plan.magnified))).to_bits()) & vectors.four_from(lane);
                }
            }
            if minified != 0 {
                let mut mips = Row::ZERO;
                let summary = self.levels_of_quads(s, vectors, &squared, &mut mips);
                return self.read_levels(s, summary, &mips, vectors);
            }
        }
        self.read(s, Mips::One(0), Purpose::Replace, vectors);
    }

    #[inline(always)]
    fn read_levels<S: Staged>(&mut self, s: S, summary: Summary<S>, mips: &Row, vectors: VectorSet<S>) {
        self.read(s, summary.level(mips, 0), Purpose::Replace, vectors);
        if !summary.blended.is_empty() {
            let mut shares = Row::ZERO;
            for lane in (0..BATCH).step_by(S::LANES) {
                shares.set(lane, fraction(mips.i32(s, lane)));
            }
            self.read(s, summary.level(mips, 1), Purpose::Blend(&shares), summary.blended);
        }
    }

    /// Works on four vectors at a time, with a lane for each of their quads.
    #[inline(always)]
    fn levels_of_quads<S: Simd>(&self, s: S, vectors: VectorSet<S>, squared: &Quads<S>, mips: &mut Row) -> Summary<S> {
        let (limits, mut quads) = (self.plan.limits, [s.i32(0); 8]);
        for (group, lane) in groups::<S>() {
            quads[group] = limits.mip(limits.fixed(from_squared_length(squared[group])));
            set_quads(mips, lane, quads[group].as_f32());
        }
        let (first, mut others, mut blended) = (mips.0[vectors.first() % BATCH] >> 8, 0, VectorSet::EMPTY);
        for (group, lane) in groups::<S>() {
            others |= by_vector((quads[group] >> 8).ne(s.u32(first)).to_bits()) & vectors.four_from(lane);
            blended.insert_four(lane, by_vector(has_fraction(quads[group])) & vectors.four_from(lane));
        }
        Summary { first, is_uniform: others == 0, blended }
    }

    /// Where derivatives give the level of detail, `mips` comes with that, and is overwritten.
    #[inline(always)]
    pub(super) fn levels_of_lanes<S: Simd>(&self, s: S, vectors: VectorSet<S>, mips: &mut Row) -> Summary<S> {
        let (limits, mut others, mut blended) = (self.plan.limits, 0, VectorSet::EMPTY);
        for lane in vectors {
            let lod = match self.lod {
                Lod::Implicit => mips.f32(s, lane),
                Lod::Bias(bias) => mips.f32(s, lane) + bias.f32(s, lane),
                Lod::Explicit(row) => row.f32(s, lane),
                Lod::Zero => s.f32(0.0),
                Lod::Gradients(..) => unreachable!("such a sample is not plain"),
            };
            let mip = limits.mip(limits.fixed(lod));
            mips.set(lane, mip);
            others |= (mip >> 8).ne(s.u32(mips.0[vectors.first() % BATCH] >> 8)).to_bits();
            blended.insert(lane, has_fraction(mip) != 0);
        }
        Summary { first: mips.0[vectors.first() % BATCH] >> 8, is_uniform: others == 0, blended }
    }
}

/// The number and the first lane of each four vectors.
#[inline(always)]
pub(super) fn groups<S: Simd>() -> impl Iterator<Item = (usize, usize)> {
    (0..BATCH / (4 * S::LANES)).map(|group| (group, group * 4 * S::LANES))
}

/// Gives each quad of the four vectors from `lane` on its value, from the order of [`squared_lengths`].
#[inline(always)]
pub(super) fn set_quads<S: Simd>(row: &mut Row, lane: usize, quads: F32<S>) {
    for (index, values) in quads.quad_splats().into_iter().enumerate() {
        row.set(lane + index * S::LANES, values);
    }
}

#[inline(always)]
fn has_fraction<S: Simd>(mips: I32<S>) -> u32 {
    (mips & 255).gt(mips.simd().i32(0)).to_bits()
}

/// From a bit for each quad, as [`squared_lengths`] orders them, to a bit for each of the four vectors.
#[inline(always)]
fn by_vector(quads: u32) -> u32 {
    let halves = quads | quads >> 8;
    (halves | halves >> 4) & 15
}
