//! The arithmetic of interpolation, which every way through it shares, so that all give the same bits.

use weft3d_simd::{F32, I32, Simd, Vector};

use crate::geometry::bins::Record;
use crate::screen::{PIXEL, SUBPIXEL_BITS, TILE, TILE_BITS};
use crate::tile::planes::BLOCK;
use crate::tile::primitives::{DEPTH, Records, WEIGHTS};

/// One vector for each word of the lanes' records, where `SHARED` lanes in a row have the same one.
#[inline(always)]
pub fn spread<S: Simd, const SHARED: usize>(s: S, record: impl Fn(usize) -> Record) -> [F32<S>; 4] {
    let [a, b, c, d] = match SHARED {
        BLOCK => {
            let [a, b, c, d] = record(0);
            [s.u32(a), s.u32(b), s.u32(c), s.u32(d)]
        }
        4 => s
            .load_quads(
                #[inline(always)]
                |quad| record(4 * quad),
            )
            .quad_splats(),
        _ => s.load_records(record),
    };
    [a.as_f32(), b.as_f32(), c.as_f32(), d.as_f32()]
}

/// The pixels of some places, in subpixels from the centre of the tile's first pixel.
#[inline(always)]
pub fn subpixels<S: Simd>(places: I32<S>) -> [I32<S>; 2] {
    let field = (TILE - 1) * PIXEL;
    [(places << SUBPIXEL_BITS) & field, (places << (SUBPIXEL_BITS - TILE_BITS)) & field]
}

/// Whether every w of a primitive is 1, as in 2D drawing. Then [`Planes::perspective`] changes nothing.
#[inline(always)]
pub fn is_flat(records: &Records) -> bool {
    let ([.., w1, w2], [w0, ..]) = (records[usize::from(WEIGHTS)], records[usize::from(DEPTH)]);
    w0 == 1f32.to_bits() && [w1, w2] == [w0; 2]
}

/// A varying from its value at the first vertex, and its changes to the other two.
#[inline(always)]
pub fn mixed<S: Simd>([first, second, third]: [F32<S>; 3], weights: [F32<S>; 2]) -> F32<S> {
    first + (second * weights[0] + third * weights[1])
}

/// What places each lane in its primitive.
#[derive(Clone, Copy)]
pub struct Planes<S: Simd> {
    anchor: [F32<S>; 2],
    /// The slopes of the second and third vertex's weight.
    pub second: [F32<S>; 2],
    pub third: [F32<S>; 2],
    pub inverse_w: [F32<S>; 3],
    pub depth: [F32<S>; 3],
}

impl<S: Simd> Planes<S> {
    /// From a primitive's first three records.
    #[inline(always)]
    pub fn new([anchor, weights, depth]: [[F32<S>; 4]; 3]) -> Self {
        let ([x, y, second @ ..], [third @ .., w1, w2], [w0, depth @ ..]) = (anchor, weights, depth);
        Self { anchor: [x, y], second, third, inverse_w: [w0, w1, w2], depth }
    }

    /// From the first vertex to these subpixels.
    #[inline(always)]
    pub fn offset(&self, [x, y]: [F32<S>; 2]) -> [F32<S>; 2] {
        [x - self.anchor[0], y - self.anchor[1]]
    }

    /// The weights of the second and third vertex on the screen.
    #[inline(always)]
    pub fn linear(&self, [dx, dy]: [F32<S>; 2]) -> [F32<S>; 2] {
        [self.second[0] * dx + self.second[1] * dy, self.third[0] * dx + self.third[1] * dy]
    }

    /// w, and the weights with perspective.
    #[inline(always)]
    pub fn perspective(&self, linear: [F32<S>; 2]) -> (F32<S>, [F32<S>; 2]) {
        let [w0, w1, w2] = self.inverse_w;
        let w = w0.simd().f32(1.0) / (w0 + ((w1 - w0) * linear[0] + (w2 - w0) * linear[1]));
        (w, [linear[0] * w1 * w, linear[1] * w2 * w])
    }
}
