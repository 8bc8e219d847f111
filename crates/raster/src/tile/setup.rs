//! Sets up a vector of binned primitives for one tile: edges for coverage, and planes for interpolation.

use weft3d_simd::{F32, Simd, Vector};
use weft3d_texture::sample_pattern;
use weft3d_vm::Interpolation;

use super::depth_bias;
use super::primitives::{self, ANCHOR, DEPTH, IDENTITY, Primitives, WEIGHTS};
use crate::Pipeline;
use crate::edge::{line_coverage, signed_area, triangle_edges};
use crate::geometry::bins::{Arena, Entry, Record, Shape};
use crate::geometry::cull::Triangles;
use crate::geometry::vertices::scatter;
use crate::limits::MAX_SAMPLES;
use crate::screen::{Bounds, PIXEL, SUBPIXEL_BITS, sample_reach};

/// The most primitives of one setup.
pub const CHUNK: usize = 16;

/// Depth at an offset from the first vertex. Every stage uses this, so that all of them get the same bits.
#[inline(always)]
pub fn depth_at<S: Simd>([depth, along_x, along_y]: [F32<S>; 3], dx: F32<S>, dy: F32<S>) -> F32<S> {
    depth + along_y * dy + along_x * dx
}

/// What a sample's position adds to the depth at its pixel's centre.
#[inline(always)]
pub fn depth_shift<S: Simd>([along_x, along_y]: [F32<S>; 2], [x, y]: [i8; 2]) -> F32<S> {
    along_x * (f32::from(x) * (PIXEL / 16) as f32) + along_y * (f32::from(y) * (PIXEL / 16) as f32)
}

/// One edge of each primitive: `a * column + b * row + value` is not negative at the covered pixels of the tile.
#[derive(Debug, Default)]
pub struct Edges {
    pub a: [i32; CHUNK],
    pub b: [i32; CHUNK],
    pub value: [i32; CHUNK],
    /// For a small triangle: `a`, and in the upper half `b`.
    pub halves: [i32; CHUNK],
    /// The sixteenths that `value` leaves out.
    fraction: [i32; CHUNK],
    /// What each sample's position adds to `value`.
    pub shifts: [[i32; CHUNK]; MAX_SAMPLES],
}

#[derive(Debug, Default)]
#[repr(C, align(64))]
pub struct Setup {
    pub edges: [Edges; 3],
    /// By axis, the pixels of the tile that each primitive may cover.
    pub min: [[i32; CHUNK]; 2],
    pub max: [[i32; CHUNK]; 2],
    /// As in [`ANCHOR`].
    pub anchor: [[f32; CHUNK]; 2],
    /// For [`depth_at`].
    pub depth: [[f32; CHUNK]; 3],
    /// Each sample's [`depth_shift`].
    pub depth_shifts: [[f32; CHUNK]; MAX_SAMPLES],
    inverse_area: [f32; CHUNK],
    pub count: usize,
    /// The place of the first among the tile's [`Primitives`], and the records of each; none if they are not shaded.
    pub first: usize,
    pub stride: usize,
    /// The primitives that may cover a pixel of the tile.
    pub live: u32,
    pub fronts: u32,
    /// Within a block, the edges alone do not keep to `min` and `max`.
    pub is_bounded: bool,
    /// Every primitive is a small triangle.
    pub is_small: bool,
}

/// What the primitives of one setup share.
pub struct Source<'a> {
    pub pipeline: &'a Pipeline,
    pub arena: &'a Arena,
    pub shape: Shape,
    pub is_shaded: bool,
    pub needs_identity: bool,
    /// Coverage takes the kernel for one plain sample, which needs no shifts.
    pub is_plain: bool,
    pub origin: [i32; 2],
    /// Within the tile, but counted from the target's origin.
    pub bounds: Bounds,
}

impl Setup {
    /// Sets up at most [`CHUNK`] entries, and appends them to `primitives`.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, s: S, source: &Source<'_>, entries: &[Entry], primitives: &mut Primitives) {
        (self.live, self.fronts, self.first, self.count) = (0, 0, primitives.len, entries.len());
        let Bounds { min: [left, top], max: [right, bottom] } = source.bounds;
        self.is_bounded = matches!(source.shape, Shape::Line { .. }) || (left | top | !right | !bottom) & 3 != 0;
        self.is_small = true;
        self.stride = if source.is_shaded { primitives::stride(&source.pipeline.layout) } else { 0 };
        primitives.len += entries.len() * self.stride;
        for (index, entries) in entries.chunks(S::LANES).enumerate() {
            let lane = index * S::LANES % CHUNK;
            self.vector(s, source, entries, lane, primitives.from(self.first + lane * self.stride));
        }
        if source.is_shaded && source.needs_identity {
            let (first, stride, out) = (self.first, self.stride, primitives);
            for (lane, entry) in entries.iter().enumerate() {
                out.set(
                    first + lane * stride,
                    IDENTITY,
                    [[entry.primitive, (self.fronts >> lane & 1).wrapping_neg(), 0, 0]],
                );
            }
        }
    }

    #[inline(always)]
    fn vector<S: Simd>(&mut self, s: S, source: &Source<'_>, entries: &[Entry], lane: usize, out: &mut [Record]) {
        let pipeline = source.pipeline;
        let present = (1u32 << entries.len()) - 1;
        let mut padded;
        let full = match entries.get(..S::LANES) {
            Some(full) => full,
            None => {
                padded = [entries[0]; CHUNK];
                padded[..entries.len()].copy_from_slice(entries);
                &padded[..S::LANES]
            }
        };
        let [a, b, c, _] = s.load_records(
            #[inline(always)]
            |lane| {
                let Entry { corners: [a, b, c], primitive, .. } = full[lane];
                [a, b, c, primitive]
            },
        );
        let corners = [source.arena.places(a), source.arena.places(b), source.arena.places(c)];
        let ([x0, y0, z0, w0], [x1, y1, z1, w1]) = (corners[0].records(0), corners[1].records(0));
        let [x2, y2, z2, w2] = corners[2].records(0);
        let triangles = Triangles { x: [x0, x1, x2], y: [y0, y1, y2] };
        let (area, extents) =
            (triangles.signed_area(), triangles.extents(s, sample_reach(pipeline.formats.samples), source.bounds));

        let corner = [extents.min[0] - source.origin[0], extents.min[1] - source.origin[1]];
        for (edge, [a, b, value]) in self.edges.iter_mut().zip(triangles.edges(s, area, extents.min)) {
            a.store(&mut edge.a[lane..]);
            b.store(&mut edge.b[lane..]);
            (a & 0xffff | b << 16).store(&mut edge.halves[lane..]);
            ((value >> SUBPIXEL_BITS) - a * corner[0] - b * corner[1]).store(&mut edge.value[lane..]);
            (value >> 4 & 15).store(&mut edge.fraction[lane..]);
        }
        for (axis, first) in corner.into_iter().enumerate() {
            first.store(&mut self.min[axis][lane..]);
            (extents.max[axis] - source.origin[axis]).store(&mut self.max[axis][lane..]);
        }
        (s.f32(1.0) / area.to_f32()).store(&mut self.inverse_area[lane..]);
        let small = if matches!(source.shape, Shape::Line { .. }) { 0 } else { extents.small.to_bits() };
        self.live |= (present & small & !extents.is_empty().to_bits()) << lane;
        let mut exact = present & !small;
        self.is_small &= exact == 0;
        while exact != 0 {
            let index = exact.trailing_zeros() as usize;
            exact &= exact - 1;
            self.set_up_exactly(source, &entries[index], lane + index);
        }

        let inverse_area = s.load_f32(&self.inverse_area[lane..]);
        let second = [(y2 - y0).to_f32() * inverse_area, (x0 - x2).to_f32() * inverse_area];
        let third = [(y0 - y1).to_f32() * inverse_area, (x1 - x0).to_f32() * inverse_area];
        let [z0, z1, z2] = [z0.as_f32(), z1.as_f32(), z2.as_f32()];
        let slopes = [second[0] * (z1 - z0) + third[0] * (z2 - z0), second[1] * (z1 - z0) + third[1] * (z2 - z0)];
        let (front, biased) = match source.shape {
            Shape::Patch { front } | Shape::Line { front } => (if front { u32::MAX } else { 0 }, false),
            Shape::Triangle | Shape::Culled => {
                let flip = if pipeline.rasterizer.front_counter_clockwise { u32::MAX } else { 0 };
                (inverse_area.gt(s.f32(0.0)).to_bits() ^ flip, depth_bias::is_on(pipeline))
            }
        };
        let depth = if biased { z0 + depth_bias::of_plane(s, pipeline, [z0, z1, z2], slopes) } else { z0 };

        let anchor = [(x0 - source.origin[0] * PIXEL).to_f32(), (y0 - source.origin[1] * PIXEL).to_f32()];
        self.fronts |= (front & present) << lane;
        for (value, out) in anchor.into_iter().zip(&mut self.anchor) {
            value.store(&mut out[lane..]);
        }
        for (value, out) in [depth, slopes[0], slopes[1]].into_iter().zip(&mut self.depth) {
            value.store(&mut out[lane..]);
        }
        if !source.is_plain {
            self.shift_to_samples(s, source, lane, slopes);
        }
        if !source.is_shaded {
            return;
        }
        let [anchors, weights, depths] = [ANCHOR, WEIGHTS, DEPTH].map(usize::from);
        scatter(
            [anchor[0].bits(), anchor[1].bits(), second[0].bits(), second[1].bits()],
            &mut out[anchors..],
            self.stride,
        );
        scatter([third[0].bits(), third[1].bits(), w1, w2], &mut out[weights..], self.stride);
        scatter([w0, depth.bits(), slopes[0].bits(), slopes[1].bits()], &mut out[depths..], self.stride);
        for (record, varyings) in (1..).zip(&pipeline.layout.records) {
            let (skip, target) = (record * size_of::<Record>(), usize::from(primitives::varyings(record)));
            let is_constant = varyings.interpolation == Interpolation::Constant;
            for (lane, out) in (0..entries.len().min(S::LANES)).zip(out[target..].chunks_mut(self.stride)) {
                let records =
                    [corners[0].record(lane, skip), corners[1].record(lane, skip), corners[2].record(lane, skip)];
                out[..3].copy_from_slice(&primitives::changes(records.each_ref(), is_constant));
            }
        }
    }

    #[inline(always)]
    fn shift_to_samples<S: Simd>(&mut self, s: S, source: &Source<'_>, lane: usize, slopes: [F32<S>; 2]) {
        let pattern = sample_pattern(source.pipeline.formats.samples);
        for (shifts, &position) in self.depth_shifts.iter_mut().zip(pattern) {
            depth_shift(slopes, position).store(&mut shifts[lane..]);
        }
        // An aliased line covers all of a pixel's samples or none.
        let scale = i32::from(!matches!(source.shape, Shape::Line { .. }));
        for edge in &mut self.edges {
            let (a, b, fraction) =
                (s.load_i32(&edge.a[lane..]), s.load_i32(&edge.b[lane..]), s.load_i32(&edge.fraction[lane..]));
            for (shifts, &[x, y]) in edge.shifts.iter_mut().zip(pattern) {
                ((fraction + a * (i32::from(x) * scale) + b * (i32::from(y) * scale)) >> 4).store(&mut shifts[lane..]);
            }
        }
    }

    /// For lines, and for triangles that need 64 bits.
    #[inline(never)]
    fn set_up_exactly(&mut self, source: &Source<'_>, entry: &Entry, lane: usize) {
        let points = entry.corners.map(|vertex| source.arena.point(vertex));
        self.inverse_area[lane] = 1.0 / signed_area(points) as f32;
        let reach = sample_reach(source.pipeline.formats.samples);
        let (edges, pixels) = match source.shape {
            Shape::Line { .. } => line_coverage(points[0], points[1]),
            _ => (triangle_edges(points), Bounds::around(&points, reach)),
        };
        let pixels = pixels.intersection(source.bounds);
        if pixels.is_empty() || edges.iter().any(|edge| edge.excludes(pixels, reach)) {
            return;
        }
        self.live |= 1 << lane;
        for axis in 0..2 {
            self.min[axis][lane] = pixels.min[axis] - source.origin[axis];
            self.max[axis][lane] = pixels.max[axis] - source.origin[axis];
        }
        for (out, edge) in self.edges.iter_mut().zip(edges) {
            let value = edge.at(source.origin.map(|pixel| pixel * PIXEL));
            (out.a[lane], out.b[lane]) = (edge.a as i32, edge.b as i32);
            // Beyond this an edge keeps its sign across the tile.
            out.value[lane] = (value >> SUBPIXEL_BITS).clamp(-1 << 30, 1 << 30) as i32;
            out.fraction[lane] = (value >> 4 & 15) as i32;
        }
    }
}
