//! Which mip levels a batch reads.

use weft3d_simd::{BATCH, I32, Row, Simd, Vector, outline};

use super::Plain;
use crate::sample::Lod;
use crate::sample::lanes::{Staged, VectorSet};
use crate::sample::lod::{Limits, detail_of_quads};
use crate::sample::sheet::Mips;

/// What the levels of a batch have in common.
struct Summary<S> {
    /// The level of its first lane.
    first: u32,
    is_uniform: bool,
    /// The vectors that give the next level some weight.
    blended: VectorSet<S>,
}

impl Plain<'_> {
    #[inline(always)]
    pub(super) fn sample_levels<S: Staged>(&mut self, s: S, vectors: VectorSet<S>) {
        if self.mips == 1 {
            return self.read(s, Mips::One(0), None, vectors);
        }
        let mut mips = Row::ZERO;
        let Summary { first, is_uniform, blended } = if matches!(self.lod, Lod::Implicit) {
            self.levels_of_quads(s, vectors, &mut mips)
        } else {
            outline!(s => self.levels_of_lanes(s, vectors, &mut mips))
        };
        // As a branch, the first level is predicted, and sampling need not wait for the level of detail.
        let first = if first == 0 { 0 } else { std::hint::black_box(first) };
        let level = |next| if is_uniform { Mips::One(first + next) } else { Mips::Each(&mips, next) };
        self.read(s, level(0), None, vectors);
        if !blended.is_empty() {
            self.read(s, level(1), Some(&mips), blended);
        }
    }

    #[inline(always)]
    fn limits_and_size(&self) -> (Limits, [f32; 2]) {
        let (size, first) = (&self.table.size, self.first_mip as usize % 16);
        (Limits::new(self.sampler, self.mips, true), [size[0][first] as i32 as f32, size[1][first] as i32 as f32])
    }

    /// Works on four vectors at a time, with a lane for each of their quads.
    #[inline(always)]
    fn levels_of_quads<S: Simd>(&self, s: S, vectors: VectorSet<S>, mips: &mut Row) -> Summary<S> {
        let (limits, size) = self.limits_and_size();
        let (mut first, mut others, mut blended) = (None, 0, VectorSet::EMPTY);
        for lane in (0..BATCH / (4 * S::LANES)).map(|group| group * 4 * S::LANES) {
            let present = vectors.four_from(lane);
            if present == 0 {
                continue;
            }
            let quads = limits.mip(limits.fixed(detail_of_quads(s, self.position, size, lane)));
            for (index, mip) in quads.quad_splats().into_iter().enumerate() {
                mips.set(lane + index * S::LANES, mip);
            }
            let first = *first.get_or_insert(mips.0[vectors.first() % BATCH] >> 8);
            others |= by_vector((quads >> 8).ne(s.u32(first)).to_bits()) & present;
            blended.insert_four(lane, by_vector(has_fraction(quads)) & present);
        }
        Summary { first: first.unwrap_or(0), is_uniform: others == 0, blended }
    }

    #[inline(always)]
    fn levels_of_lanes<S: Simd>(&self, s: S, vectors: VectorSet<S>, mips: &mut Row) -> Summary<S> {
        let (limits, size) = self.limits_and_size();
        if matches!(self.lod, Lod::Bias(_)) {
            for lane in (0..BATCH).step_by(4 * S::LANES).filter(|&lane| vectors.four_from(lane) != 0) {
                for (index, lod) in detail_of_quads(s, self.position, size, lane).quad_splats().into_iter().enumerate() {
                    mips.set(lane + index * S::LANES, lod);
                }
            }
        }
        let (mut others, mut blended) = (0, VectorSet::EMPTY);
        for lane in vectors {
            let lod = match self.lod {
                Lod::Bias(bias) => mips.f32(s, lane) + bias.f32(s, lane),
                Lod::Explicit(row) => row.f32(s, lane),
                _ => s.f32(0.0),
            };
            let mip = limits.mip(limits.fixed(lod));
            mips.set(lane, mip);
            others |= (mip >> 8).ne(s.u32(mips.0[vectors.first() % BATCH] >> 8)).to_bits();
            blended.insert(lane, has_fraction(mip) != 0);
        }
        Summary { first: mips.0[vectors.first() % BATCH] >> 8, is_uniform: others == 0, blended }
    }
}

#[inline(always)]
fn has_fraction<S: Simd>(mips: I32<S>) -> u32 {
    (mips & 255).gt(mips.simd().i32(0)).to_bits()
}

/// From a bit for each quad, as [`detail_of_quads`] orders them, to a bit for each of the four vectors.
#[inline(always)]
fn by_vector(quads: u32) -> u32 {
    let halves = quads | quads >> 8;
    (halves | halves >> 4) & 15
}
