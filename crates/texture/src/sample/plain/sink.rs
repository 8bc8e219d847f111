//! What becomes of the texels that a plain sample has read.

use weft3d_simd::texel::Shape;
use weft3d_simd::{I32, Row, Simd, Vector};

use super::{Method, Reading, nearest, srgb};
use crate::Compare;
use crate::format::{Channel, Coding};
use crate::sample::Outputs;
use crate::sample::filter::{bilinear_finite, compared};
use crate::sample::rgba8::{Target, by_channel};
use crate::sample::sheet::Blend;

/// What one level is read for. Each loop is given a constant variant, so that it decides nothing.
#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    Replace,
    /// Moves the results the fraction of the way to this level that the row gives.
    Blend(&'a Row),
    /// Compares the row with each texel, and filters the verdicts into the first result.
    Compare(&'a Row),
    /// Takes the one texel that each lane lies in.
    Nearest,
    /// Converts to linear light, and then replaces, or blends by the row.
    Srgb(Option<&'a Row>),
}

pub(super) enum Sink<'a> {
    Bytes(Target<'a>),
    Nearest(Outputs<'a>),
    Srgb(Outputs<'a>, Blend<'a>),
    Verdicts { test: Compare, channel: Channel, reference: &'a Row, row: Option<&'a mut Row> },
}

impl Reading<'_> {
    #[inline(always)]
    pub(super) fn sink<'s>(&'s mut self, method: Method, purpose: Purpose<'s>) -> Sink<'s> {
        let rows = self.results();
        let blend = match purpose {
            Purpose::Replace => Blend::Replace,
            Purpose::Blend(shares) => Blend::Share(shares),
            Purpose::Nearest => return Sink::Nearest(rows),
            Purpose::Srgb(shares) => return Sink::Srgb(rows, shares.map_or(Blend::Replace, Blend::Share)),
            Purpose::Compare(reference) => {
                let Method::Verdicts(test, channel) = method else { unreachable!("a comparison has its test") };
                let row = rows.into_iter().flatten().next();
                return Sink::Verdicts { test, channel, reference, row };
            }
        };
        Sink::Bytes(Target { rows, blend })
    }
}

impl Sink<'_> {
    /// Takes what a window of this shape gave. As below, the low bytes of `x` and `y` are the weights.
    #[inline(always)]
    pub fn window<S: Simd>(&mut self, shape: Shape, (lane, texels, [x, y]): (usize, [I32<S>; 4], [I32<S>; 2])) {
        match (shape, &mut *self) {
            (Shape::Across | Shape::Down, Self::Bytes(target)) => target.store_line(lane, texels),
            (Shape::Short | Shape::Tall, Self::Bytes(target)) => target.store(lane, texels, [y, x]),
            _ => self.taps(lane, texels, [x, y]),
        }
    }

    /// Takes what [`Places::pairs_with`](weft3d_simd::texel::Places::pairs_with) gave.
    #[inline(always)]
    pub fn pairs<S: Simd>(&mut self, lane: usize, pairs: [I32<S>; 4], weights: [I32<S>; 2]) {
        match self {
            Self::Bytes(target) => target.store(lane, by_channel(pairs), weights),
            _ => self.taps(lane, I32::quad_transpose(pairs), weights),
        }
    }

    /// Takes the top left, top right, bottom left and bottom right texels.
    #[inline(always)]
    pub fn taps<S: Simd>(&mut self, lane: usize, taps: [I32<S>; 4], weights: [I32<S>; 2]) {
        match self {
            Self::Bytes(target) => target.store(lane, by_channel(I32::quad_transpose(taps)), weights),
            Self::Nearest(rows) => nearest::decode(rows, lane, taps[0]),
            Self::Srgb(rows, blend) => srgb::filter(rows, *blend, lane, taps, weights),
            Self::Verdicts { row: None, .. } => {}
            Self::Verdicts { test, channel, reference, row: Some(row) } => {
                let reference = reference.f32(taps[0].simd(), lane);
                let verdicts = match channel.coding {
                    coding @ Coding::Float32 => compared(*test, Channel { coding, ..*channel }, reference, taps),
                    _ => compared(*test, Channel { coding: Coding::Unorm, ..*channel }, reference, taps),
                };
                row.set(lane, bilinear_finite(verdicts, weights));
            }
        }
    }
}
