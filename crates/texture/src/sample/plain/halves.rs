//! Linear filtering of four half floats, as HDR post-processing does it.

use weft3d_simd::texel::{Places, from_halves};
use weft3d_simd::{F32, I32, Row, Simd, outline};

use super::Plain;
use super::pairs::Edge;
use crate::sample::Outputs;
use crate::sample::filter::{bilinear, bilinear_finite, is_finite, store};
use crate::sample::lanes::{Staged, VectorSet};
use crate::sample::sheet::{Blend, Mips};

impl Plain<'_, '_> {
    #[inline(always)]
    pub(super) fn read_halves<S: Staged>(&mut self, s: S, mips: Mips<'_>, shares: Option<&Row>, vectors: VectorSet<S>) {
        outline!(s => {
            let mut staged = S::Stage::default();
            let edges = self.stage(s, mips, vectors, &mut staged);
            let (memory, table, plan, position) = (self.memory, self.table, self.plan, self.position);
            let (mut rows, blend) = (self.readings[0].results(), shares.map_or(Blend::Replace, Blend::Share));
            for vector in staged.iter() {
                vector.prefetch(memory);
                let ([a, b, c, d], [e, f, g, h]) = (vector.rows[0].records(0), vector.rows[1].records(0));
                filter(&mut rows, blend, vector.lane, [[a, c, e, g], [b, d, f, h]], vector.weights);
            }
            if !edges.is_empty() {
                outline!(s => for lane in edges {
                    let edge = Edge::new(plan, position, lane, mips.layout(s, table, plan.first_mip, lane), plan.modes);
                    let (mut low, mut high) = ([s.i32(0); 4], [s.i32(0); 4]);
                    for tap in 0..4 {
                        [low[tap], high[tap], _, _] = Places::new(memory, edge.offset(tap)).records(0);
                    }
                    filter(&mut rows, blend, lane, [low, high], edge.weights);
                });
            }
        });
    }
}

/// `words` has red and green of the four taps, and then blue and alpha.
#[inline(always)]
fn filter<S: Simd>(
    rows: &mut Outputs<'_>,
    blend: Blend<'_>,
    lane: usize,
    words: [[I32<S>; 4]; 2],
    weights: [I32<S>; 2],
) {
    let ([red, green], [blue, alpha]) = (channels(words[0]), channels(words[1]));
    let mut values = [
        bilinear_finite(red, weights),
        bilinear_finite(green, weights),
        bilinear_finite(blue, weights),
        bilinear_finite(alpha, weights),
    ];
    // Finite halves are too small for their sum to overflow.
    if !is_finite((values[0] + values[1]) + (values[2] + values[3])).all() {
        let ([red, green], [blue, alpha]) = (channels(words[0]), channels(words[1]));
        values = [bilinear(red, weights), bilinear(green, weights), bilinear(blue, weights), bilinear(alpha, weights)];
    }
    macro_rules! write {
        ($($channel:literal)*) => {$(
            if let Some(row) = &mut rows[$channel] {
                store(row, lane, values[$channel], blend);
            }
        )*};
    }
    write!(0 1 2 3);
}

#[inline(always)]
fn channels<S: Simd>([a, b, c, d]: [I32<S>; 4]) -> [[F32<S>; 4]; 2] {
    let (a, b, c, d) = (from_halves(a), from_halves(b), from_halves(c), from_halves(d));
    [[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]]]
}
