//! Anisotropic filtering: a line of taps for each quad, kept as a running mean like that of the general path.

use weft3d_simd::Row;

use super::Plain;
use super::levels::{groups, set_quads};
use super::sink::Purpose;
use crate::sample::lanes::{Staged, VectorSet};
use crate::sample::lod::{anisotropic, derivatives, tap_place, tap_weight};

impl Plain<'_, '_> {
    #[inline(always)]
    pub(super) fn sample_lines<S: Staged>(&mut self, s: S, mut vectors: VectorSet<S>) {
        let [mut mips, mut taps, mut span_u, mut span_v] = [Row::ZERO; 4];
        for (_, lane) in groups::<S>() {
            let [along_x, along_y] = derivatives(s, self.position, self.plan.size, lane);
            let line = anisotropic(along_x, along_y, self.plan.anisotropy);
            set_quads(&mut mips, lane, line.lod);
            set_quads(&mut taps, lane, line.taps);
            set_quads(&mut span_u, lane, line.span[0] * (1.0 / self.plan.size[0]));
            set_quads(&mut span_v, lane, line.span[1] * (1.0 / self.plan.size[1]));
        }
        let summary = self.levels_of_lanes(s, vectors, &mut mips);

        let [mut u, mut v, mut total, mut shares] = [Row::ZERO; 4];
        for number in 0.. {
            let (tap, mut longer) = (s.f32(number as f32), VectorSet::EMPTY);
            for lane in vectors {
                let along = tap_place(tap, taps.f32(s, lane));
                u.set(lane, self.position[0].f32(s, lane) + span_u.f32(s, lane) * along);
                v.set(lane, self.position[1].f32(s, lane) + span_v.f32(s, lane) * along);
                longer.insert(lane, taps.f32(s, lane).gt(tap + 1.0).any());
            }
            let mut at_tap = Plain { position: [&u, &v], readings: &mut *self.readings, ..*self };
            for (next_mip, weighed) in (0..).zip([vectors, vectors.shared_with(summary.blended)]) {
                for lane in weighed {
                    let weight = tap_weight(tap, taps.f32(s, lane), mips.i32(s, lane), next_mip);
                    let sum = total.f32(s, lane) + weight;
                    total.set(lane, sum);
                    shares.set(lane, weight / sum);
                }
                let purpose = if number + next_mip == 0 { Purpose::Replace } else { Purpose::Blend(&shares) };
                if !weighed.is_empty() {
                    at_tap.read(s, summary.level(&mips, next_mip), purpose, weighed);
                }
            }
            if longer.is_empty() {
                return;
            }
            vectors = longer;
        }
    }
}
