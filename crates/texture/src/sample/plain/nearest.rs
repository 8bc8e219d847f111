//! Point sampling of four unsigned bytes.

use weft3d_simd::texel::{Places, REACH};
use weft3d_simd::{I32, Simd, outline};

use super::Plain;
use crate::Address;
use crate::sample::Outputs;
use crate::sample::address::{for_the_period, nearest_texel, reduce, resolve, texels_ahead};
use crate::sample::lanes::{Stage, Staged, VectorSet};
use crate::sample::sheet::Mips;

/// A vector's texels, and where they lie in the border instead: there the lane is negative.
type Found<'a, S> = (Places<'a, S>, I32<S>);

impl<'a> Plain<'a, '_> {
    #[inline(always)]
    pub(super) fn read_nearest<S: Staged>(&mut self, s: S, mips: Mips<'_>, vectors: VectorSet<S>) {
        outline!(s => {
            let mut staged = S::Stage::default();
            for_the_period!(s, self.plan.modes, periods => self.find_nearest(s, mips, periods, vectors, &mut staged));
            let (border, mut rows) = (self.plan.border, self.readings[0].results());
            for ((places, outside), lane) in staged.iter().zip(vectors) {
                let mut texels = places.words();
                if let Some(border) = border {
                    texels = outside.is_negative().select(s.u32(border), texels);
                }
                decode(&mut rows, lane, texels);
            }
        });
    }

    #[inline(always)]
    fn find_nearest<S: Staged>(
        &self,
        s: S,
        mips: Mips<'_>,
        periods: [Address; 2],
        vectors: VectorSet<S>,
        staged: &mut S::Stage<Found<'a, S>>,
    ) {
        let (memory, table, plan, [u, v]) = (self.memory, self.table, self.plan, self.position);
        assert!(memory.len() >= REACH);
        for lane in vectors {
            let mip = mips.layout(s, table, plan.first_mip, lane);
            let mut x = nearest_texel(reduce(u.f32(s, lane), periods[0]), mip.width) + plan.offset[0];
            let mut y = nearest_texel(reduce(v.f32(s, lane), periods[1]), mip.height) + plan.offset[1];
            if !(x.lt_unsigned(mip.width) & y.lt_unsigned(mip.height)).all() {
                (x, y) = (resolve(x, mip.width, plan.modes[0]), resolve(y, mip.height, plan.modes[1]));
            }
            let offsets = mip.offset + y * mip.row_pitch + (x << 2);
            staged.push((Places::new(memory, offsets), x | y));
            if S::LANES > 4 {
                Places::new(memory, offsets + texels_ahead(y << 8) * mip.row_pitch).prefetch(memory);
            }
        }
    }
}

#[inline(always)]
pub(super) fn decode<S: Simd>(rows: &mut Outputs<'_>, lane: usize, texels: I32<S>) {
    let (even, odd) = (texels & 0x00ff_00ff, texels.shr_unsigned(8) & 0x00ff_00ff);
    for (row, (pair, factor)) in rows.iter_mut().zip([(even, 3), (odd, 3), (even, 3 << 16), (odd, 3 << 16)]) {
        if let Some(row) = row {
            // As `Channel::scale` has it.
            row.set(lane, pair.dot_halves(texels.simd().i32(factor)).to_f32() * (1.0 / 765.0));
        }
    }
}
