//! Turns the output rows of the last shader stage into vertex records.

use weft3d_simd::{F32, I32, Mask, Row, Simd, Vector};

use super::bins::{Arena, Record};
use super::window::{LEAST_W, Window};
use crate::Draw;

/// In place of x, this marks a vertex that is outside some plane. Then y holds one bit for each such plane.
pub const OUTSIDE: i32 = i32::MIN;

/// A shader's outputs for all vertices of a piece, one list for each output.
#[derive(Debug, Default)]
pub struct Columns(Vec<Vec<u32>>);

impl Columns {
    pub fn reset(&mut self, outputs: usize) {
        self.0.resize_with(outputs.max(self.0.len()), Vec::new);
        self.0.iter_mut().for_each(Vec::clear);
    }

    pub fn append(&mut self, output: usize, row: &Row, count: usize) {
        self.0[output].extend_from_slice(&row.0[..count]);
    }

    #[inline(always)]
    pub fn column(&self, output: usize) -> &[u32] {
        &self.0[output]
    }

    /// An output that the shader does not write is 0.
    pub fn float(&self, output: Option<usize>, vertex: u32) -> f32 {
        output.map_or(0.0, |output| f32::from_bits(self.0[output][vertex as usize]))
    }
}

/// The shaded vertices of one piece.
#[derive(Debug, Default)]
pub struct Vertices {
    /// Where the first one is in the job's arena.
    pub base: u32,
    pub count: u32,
    /// Only the outputs that the clipper may need.
    pub kept: Columns,
}

/// The distance to a user clip plane, with the same roundings for the vectorized test and for the clipper.
#[inline(always)]
pub fn plane_distance<S: Simd>(plane: &[f32; 4], [x, y, z, w]: [F32<S>; 4]) -> F32<S> {
    x * plane[0] + y * plane[1] + z * plane[2] + w * plane[3]
}

impl Vertices {
    pub fn reset(&mut self, arena: &Arena, outputs: usize) {
        (self.base, self.count) = (arena.len(), 0);
        self.kept.reset(outputs);
    }

    /// Appends the first `count` lanes of `outputs`.
    #[inline(always)]
    pub fn append<S: Simd>(
        &mut self,
        s: S,
        draw: &Draw,
        window: &Window,
        outputs: &[Row],
        count: usize,
        arena: &mut Arena,
    ) {
        let layout = &draw.pipeline.layout;
        let scalars = [layout.point_size, layout.viewport, layout.layer];
        let distances = layout.clip_distances.iter().chain(&layout.cull_distances);
        for &output in layout.position.iter().chain(&scalars).flatten().chain(distances) {
            self.kept.append(output, &outputs[output], count);
        }
        self.count += count as u32;

        let stride = layout.stride();
        let records = arena.grow(count * stride, S::LANES * stride);
        let row = |output: Option<usize>| output.map_or(&Row::ZERO, |output| &outputs[output]);
        let [x, y, z, w] = layout.position.map(row);
        for lane in (0..count).step_by(S::LANES) {
            let position = [x.f32(s, lane), y.f32(s, lane), z.f32(s, lane), w.f32(s, lane)];
            let mut record = window.project(s, position);
            let mut codes = Outcodes { inside: s.mask(u32::MAX), bits: s.i32(0), next: 1 };
            codes.classify(s, draw, window, position, outputs, lane);
            record[0] = codes.inside.select(record[0], s.i32(OUTSIDE));
            record[1] = codes.inside.select(record[1], codes.bits);
            scatter(record, &mut records[lane * stride..], stride);
        }
        for (index, record) in layout.records.iter().enumerate() {
            let [a, b, c, d] = [0, 1, 2, 3].map(|slot| row(record.varyings.get(slot).and_then(|varying| varying.row)));
            for lane in (0..count).step_by(S::LANES) {
                let words = [a.i32(s, lane), b.i32(s, lane), c.i32(s, lane), d.i32(s, lane)];
                scatter(words, &mut records[lane * stride + 1 + index..], stride);
            }
        }
    }
}

/// Writes one record for each lane, `stride` apart.
#[inline(always)]
pub fn scatter<S: Simd>(words: [I32<S>; 4], out: &mut [Record], stride: usize) {
    // A stride that is known to be small lets the compiler check bounds once.
    let stride = usize::from(stride as u8);
    let out = &mut out[..(S::LANES - 1) * stride + 1];
    for (first, vector) in I32::quad_transpose(words).into_iter().enumerate() {
        let records: [Record; 4] = bytemuck::cast(vector.to_array::<u32>());
        for (quad, record) in records.into_iter().take(S::LANES / 4).enumerate() {
            out[(4 * quad + first) * stride] = record;
        }
    }
}

struct Outcodes<S: Simd> {
    inside: Mask<S>,
    bits: I32<S>,
    next: i32,
}

impl<S: Simd> Outcodes<S> {
    #[inline(always)]
    fn plane(&mut self, s: S, inside: Mask<S>) {
        self.inside &= inside;
        self.bits = inside.select(self.bits, self.bits | s.i32(self.next));
        self.next <<= 1;
    }

    /// A NaN is outside every plane.
    #[inline(always)]
    fn classify(&mut self, s: S, draw: &Draw, window: &Window, position: [F32<S>; 4], outputs: &[Row], lane: usize) {
        let (zero, infinity, [x, y, z, w]) = (s.f32(0.0), s.f32(f32::INFINITY), position);
        self.plane(s, w.gt(s.f32(LEAST_W)));
        for (value, [low, high]) in [x, y].into_iter().zip(window.guard) {
            self.plane(s, value.ge(w * low));
            self.plane(s, value.le(w * high));
        }
        self.inside &= (x.abs() + y.abs() + z.abs() + w).lt(infinity);
        if draw.pipeline.rasterizer.depth_clip {
            self.plane(s, z.ge(zero));
            self.plane(s, z.le(w));
        }
        let layout = &draw.pipeline.layout;
        for &output in layout.clip_distances.iter().chain(&layout.cull_distances) {
            self.plane(s, outputs[output].f32(s, lane).ge(zero));
        }
        for plane in &draw.dynamic.clip_planes {
            self.plane(s, plane_distance(plane, position).ge(zero));
        }
    }
}
