//! The general way from a primitive to the bins, one at a time: clipping, large triangles, wireframe, lines, points.

use weft3d_simd::{Portable, Simd, Vector};
use weft3d_vm::Interpolation;

use super::bins::{Arena, Binner, Entry, Job, Segment, Shape};
use super::clip::{Clipper, Corner};
use super::vertices::{OUTSIDE, Vertices};
use super::window::Window;
use crate::edge::{Edge, line_coverage, major_axis, signed_area, triangle_edges};
use crate::limits::MAX_POINT_SIZE;
use crate::pass::Context;
use crate::screen::{Bounds, GUARD_BAND, PIXEL, Point, sample_reach};
use crate::tile::depth_bias;
use crate::{CullMode, Draw, FillMode, Statistics};

/// What clipping a primitive counts as toward the cap on work.
const CLIP_WORK: u64 = 1024;
/// D3D11.3 §3.4.5.
const WIDE_LINE_WIDTH: f64 = 1.4;

/// Bins the primitives of one piece.
pub struct Shaper<'a> {
    pub context: &'a Context<'a>,
    pub draw: &'a Draw,
    pub window: Window,
    /// The fields that do not come from the window or the shape.
    pub template: Segment,
    pub vertices: &'a Vertices,
    pub arena: &'a mut Arena,
    pub job: &'a mut Job,
    pub binner: &'a mut Binner,
    pub clipper: &'a mut Clipper,
    pub tally: &'a mut Statistics,
}

impl Shaper<'_> {
    pub fn segment(&mut self, shape: Shape) -> u32 {
        let Window { bounds, unscissored, .. } = self.window;
        self.job.segment(Segment {
            shape,
            bounds,
            unscissored,
            depth_range: self.window.depth_range(),
            ..self.template
        })
    }

    /// Bins a point, a line or a triangle of the piece's vertices.
    #[inline(never)]
    pub fn primitive(&mut self, vertices: &[u32], id: u32) {
        let (layout, kept) = (&self.draw.pipeline.layout, &self.vertices.kept);
        let leading = |output| kept.float(output, vertices[0]).to_bits();
        if layout.viewport.is_some() {
            self.window = Window::new(self.draw, leading(layout.viewport) as usize, self.context.target);
        }
        // D3D11.3 §15.15: a layer out of range stands for 0.
        self.template.layer = Some(leading(layout.layer)).filter(|&layer| layer < self.context.layers).unwrap_or(0);
        if self.binned_pixels().is_empty() {
            return;
        }

        let mut own = [0; 3];
        own.iter_mut()
            .zip(vertices)
            .for_each(|(place, vertex)| *place = self.vertices.base + vertex * layout.stride() as u32);
        let inside = own[..vertices.len()].iter().all(|&vertex| self.arena.point(vertex)[0] != OUTSIDE);
        if inside && layout.viewport.is_none() {
            return match *vertices {
                [vertex] => self.point(own[0], vertex, id),
                [_, _] => self.line([own[0], own[1]], true, id),
                _ if self.draw.pipeline.rasterizer.fill == FillMode::Solid => self.triangle(own, id),
                _ => self.clipped(vertices, own, id),
            };
        }
        self.clipped(vertices, own, id);
    }

    fn clipped(&mut self, vertices: &[u32], own: [u32; 3], id: u32) {
        self.tally.work += CLIP_WORK;
        if !self.clipper.clip(self.draw, &self.window, &self.vertices.kept, vertices) {
            return;
        }
        let (first, stride) = (self.arena.len(), self.draw.pipeline.layout.stride() as u32);
        let count = self.clipper.corners.len() as u32;
        for index in 0..count {
            self.make_vertex(self.clipper.corners[index as usize], vertices, own);
        }
        let made = |index: u32| first + index % count * stride;
        match *vertices {
            [vertex] => self.point(first, vertex, id),
            [_, _] => self.line([made(0), made(1)], true, id),
            _ if self.draw.pipeline.rasterizer.fill == FillMode::Solid => {
                (2..count).for_each(|index| self.triangle([first, made(index - 1), made(index)], id));
            }
            _ => self.outline(made, count, id),
        }
    }

    /// Appends the vertex at a corner of a clipped primitive.
    fn make_vertex(&mut self, corner: Corner, vertices: &[u32], own: [u32; 3]) {
        let layout = &self.draw.pipeline.layout;
        let position = corner.position.map(|value| Portable.f32(value as f32));
        let [x, y, depth, inverse_w] = self.window.project(Portable, position).map(|word| word.to_array::<i32>()[0]);
        let [low, high] = GUARD_BAND.map(|edge| edge as i32 * PIXEL);
        let [x, y] = [x, y].map(|value| value.clamp(low - 16 * PIXEL, high + 16 * PIXEL));
        let made = self.arena.len() as usize;
        self.arena.grow(layout.stride(), 0)[0] = [x, y, depth, inverse_w].map(i32::cast_unsigned);

        let mut on_screen = [0.0; 3];
        for ((share, weight), &vertex) in on_screen.iter_mut().zip(corner.weights).zip(vertices) {
            *share = weight * f64::from(self.vertices.kept.float(layout.position[3], vertex)) / corner.position[3];
        }
        let unmoved = corner.weights.iter().position(|&weight| weight == 1.0);
        let records = self.arena.items_mut();
        for (index, record) in (1..).zip(&layout.records) {
            let source = |vertex: usize| records[own[vertex] as usize + index];
            let mix = |weights: [f64; 3]| {
                let term =
                    |vertex: usize, word: usize| weights[vertex] * f64::from(f32::from_bits(source(vertex)[word]));
                std::array::from_fn(|word| ((0..vertices.len()).map(|v| term(v, word)).sum::<f64>() as f32).to_bits())
            };
            records[made + index] = match (record.interpolation, unmoved) {
                (Interpolation::Constant, _) => source(0),
                (_, Some(vertex)) => source(vertex),
                (Interpolation::Perspective, None) => mix(corner.weights),
                (Interpolation::Linear, None) => mix(on_screen),
            };
        }
    }

    /// Appends a copy of a vertex, moved by `offset`.
    fn moved(&mut self, vertex: u32, offset: Point) -> u32 {
        let (made, stride) = (self.arena.len(), self.draw.pipeline.layout.stride());
        self.arena.grow(stride, 0);
        let records = self.arena.items_mut();
        records.copy_within(vertex as usize..vertex as usize + stride, made as usize);
        for (word, step) in records[made as usize].iter_mut().zip(offset) {
            *word = word.wrapping_add_signed(step);
        }
        made
    }

    /// Whether a triangle is a front face, and whether it is culled. One without area is a back face.
    fn facing(&self, area: i64) -> (bool, bool) {
        let raster = &self.draw.pipeline.rasterizer;
        let front = if raster.front_counter_clockwise { area < 0 } else { area > 0 };
        (front, raster.cull == if front { CullMode::Front } else { CullMode::Back })
    }

    fn triangle(&mut self, corners: [u32; 3], id: u32) {
        let (_, culled) = self.facing(signed_area(corners.map(|vertex| self.arena.point(vertex))));
        if !culled || self.context.control.probe.is_some() {
            let binned = self.fill(corners, if culled { Shape::Culled } else { Shape::Triangle }, id);
            self.tally.counts.clipper_primitives += u64::from(binned && !culled);
        }
    }

    /// Draws what clipping left of a triangle's own edges (D3D11.3 §15.13).
    fn outline(&mut self, made: impl Fn(u32) -> u32, count: u32, id: u32) {
        let fan = (2..count).map(|index| [made(0), made(index - 1), made(index)]);
        let area = |corners: &[u32; 3]| signed_area(corners.map(|vertex| self.arena.point(vertex)));
        let Some(largest) = fan.max_by_key(|corners| area(corners).abs()) else { return };
        let (front, culled) = self.facing(area(&largest));
        if culled {
            return;
        }
        let records = largest.map(|vertex| self.arena.items()[vertex as usize]);
        if let Some(bias) = depth_bias::of_triangle(&self.draw.pipeline, records) {
            for index in 0..count {
                let depth = &mut self.arena.items_mut()[made(index) as usize][2];
                *depth = (f32::from_bits(*depth) + bias).to_bits();
            }
        }
        for index in 0..count {
            if self.clipper.corners[index as usize].starts_original_edge {
                self.line([made(index), made(index + 1)], front, id);
            }
        }
    }

    fn line(&mut self, ends: [u32; 2], front: bool, id: u32) {
        let [from, to] = ends.map(|vertex| self.arena.point(vertex));
        if from == to {
            return;
        }
        let binned = if self.draw.pipeline.rasterizer.quadrilateral_lines {
            let along = [f64::from(to[0] - from[0]), f64::from(to[1] - from[1])];
            let scale = WIDE_LINE_WIDTH / 2.0 * f64::from(PIXEL) / (along[0] * along[0] + along[1] * along[1]).sqrt();
            let side = [-along[1], along[0]].map(|value| (value * scale).round() as i32);
            let sides = [side, side.map(|value| -value)];
            let [a, b] = sides.map(|side| self.moved(ends[0], side));
            let [c, d] = sides.map(|side| self.moved(ends[1], side));
            self.quadrilateral([a, b, c, d], front, id)
        } else {
            let (edges, pixels) = line_coverage(from, to);
            let beside = self.moved(ends[0], if major_axis(from, to) == 0 { [0, PIXEL] } else { [PIXEL, 0] });
            self.bin([ends[0], ends[1], beside], Shape::Line { front }, id, pixels, &edges)
        };
        self.tally.counts.clipper_primitives += u64::from(binned);
    }

    /// A square around `centre`, which is the piece's vertex number `vertex` (D3D11.3 §3.4.6).
    fn point(&mut self, centre: u32, vertex: u32, id: u32) {
        let pipeline = &*self.draw.pipeline;
        let (layout, points) = (&pipeline.layout, pipeline.rasterizer.points);
        let size = layout.point_size.map_or(points.size, |output| self.vertices.kept.float(Some(output), vertex));
        let size = size.max(points.min_size).min(points.max_size).clamp(0.0, MAX_POINT_SIZE);
        let half = (size * (PIXEL / 2) as f32 + 0.5) as i32;
        let corners = [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[u, v]| {
            let made = self.moved(centre, [(2 * u - 1) * half, (2 * v - 1) * half]);
            let records = &mut self.arena.items_mut()[made as usize + 1..];
            for (words, record) in records.iter_mut().zip(&layout.records).filter(|_| points.sprite) {
                for (word, varying) in words.iter_mut().zip(&record.varyings) {
                    *word = varying.sprite.map_or(*word, |component| ([u, v, 0, 1][component] as f32).to_bits());
                }
            }
            made
        });
        let binned = self.quadrilateral(corners, true, id);
        self.tally.counts.clipper_primitives += u64::from(binned);
    }

    /// Two triangles in a Z pattern. Each leads with one of the first two vertices.
    fn quadrilateral(&mut self, [a, b, c, d]: [u32; 4], front: bool, id: u32) -> bool {
        self.fill([a, b, c], Shape::Patch { front }, id) | self.fill([b, d, c], Shape::Patch { front }, id)
    }

    fn fill(&mut self, corners: [u32; 3], shape: Shape, id: u32) -> bool {
        let points = corners.map(|vertex| self.arena.point(vertex));
        let pixels = Bounds::around(&points, sample_reach(self.draw.pipeline.formats.samples));
        signed_area(points) != 0 && self.bin(corners, shape, id, pixels, &triangle_edges(points))
    }

    /// A probe also wants to see what the scissor test takes away.
    fn binned_pixels(&self) -> Bounds {
        if self.context.control.probe.is_some() { self.window.unscissored } else { self.window.bounds }
    }

    fn bin(&mut self, corners: [u32; 3], shape: Shape, primitive: u32, pixels: Bounds, edges: &[Edge]) -> bool {
        let pixels = pixels.intersection(self.binned_pixels());
        if pixels.is_empty() {
            return false;
        }
        let entry = Entry { corners, primitive, segment: self.segment(shape) };
        let reach = sample_reach(self.draw.pipeline.formats.samples);
        self.tally.work += 16 * self.binner.add(self.job, entry, pixels.tiles(), edges, reach) as u64;
        true
    }
}
