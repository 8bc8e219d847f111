//! Culls and bins a vector of triangles at a time. What is large or needs clipping goes on to `shapes`.

use weft3d_simd::texel::Places;
use weft3d_simd::{I32, Mask, Simd, Vector};

use super::bins::{Entry, Shape, VERTEX_ROOM};
use super::shapes::Shaper;
use super::vertices::OUTSIDE;
use crate::CullMode;
use crate::screen::{Bounds, PIXEL, SMALL_EXTENT, SUBPIXEL_BITS, TILE_BITS, sample_reach};

/// The screen positions of a vector of triangles.
#[derive(Clone, Copy)]
pub struct Triangles<S: Simd> {
    pub x: [I32<S>; 3],
    pub y: [I32<S>; 3],
}

/// The pixels that a vector of triangles may cover, by axis.
pub struct Extents<S: Simd> {
    pub min: [I32<S>; 2],
    pub max: [I32<S>; 2],
    /// Where 32 bits are enough for the area and the edges.
    pub small: Mask<S>,
}

impl<S: Simd> Extents<S> {
    #[inline(always)]
    pub fn is_empty(&self) -> Mask<S> {
        self.min[0].gt(self.max[0]) | self.min[1].gt(self.max[1])
    }
}

impl<S: Simd> Triangles<S> {
    /// As [`signed_area`](crate::edge::signed_area), for small triangles.
    #[inline(always)]
    pub fn signed_area(&self) -> I32<S> {
        let (x, y) = (self.x, self.y);
        (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    }

    /// As [`Bounds::around`], cut to `bounds`.
    #[inline(always)]
    pub fn extents(&self, s: S, reach: i32, bounds: Bounds) -> Extents<S> {
        let mut extents = Extents { min: [s.i32(0); 2], max: [s.i32(0); 2], small: s.mask(u32::MAX) };
        for (axis, [a, b, c]) in [self.x, self.y].into_iter().enumerate() {
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            extents.small &= (high - low).lt(s.i32(SMALL_EXTENT));
            extents.min[axis] = ((low + (PIXEL - 1 - reach)) >> SUBPIXEL_BITS).max(s.i32(bounds.min[axis]));
            extents.max[axis] = ((high + (reach - 1)) >> SUBPIXEL_BITS).min(s.i32(bounds.max[axis]));
        }
        extents
    }

    /// As [`triangle_edges`](crate::edge::triangle_edges), for small triangles: each edge's two coefficients, and its
    /// value at the centre of `pixel`, which must be near.
    #[inline(always)]
    pub fn edges(&self, s: S, area: I32<S>, pixel: [I32<S>; 2]) -> [[I32<S>; 3]; 3] {
        let (zero, flip) = (s.i32(0), area.is_negative());
        let mut edges = [[zero; 3]; 3];
        for (from, edge) in edges.iter_mut().enumerate() {
            let to = (from + 1) % 3;
            let (a, b) = (self.y[from] - self.y[to], self.x[to] - self.x[from]);
            let (a, b) = (flip.select(-a, a), flip.select(-b, b));
            let top_left = a.gt(zero) | (a.eq(zero) & b.gt(zero));
            let value =
                a * ((pixel[0] << SUBPIXEL_BITS) - self.x[from]) + b * ((pixel[1] << SUBPIXEL_BITS) - self.y[from]);
            *edge = [a, b, top_left.select(value, value - 1)];
        }
        edges
    }

    /// Where a triangle within 2x2 pixels covers none of their centres.
    #[inline(always)]
    fn misses_every_centre(&self, s: S, area: I32<S>, extents: &Extents<S>) -> Mask<S> {
        let tiny = (extents.max[0] - extents.min[0]).max(extents.max[1] - extents.min[1]).lt(s.i32(2));
        if !tiny.any() {
            return tiny;
        }
        let mut signs = [s.i32(0); 4];
        for [a, b, value] in self.edges(s, area, extents.min) {
            let (right, down) = (a << SUBPIXEL_BITS, b << SUBPIXEL_BITS);
            signs[0] |= value;
            signs[1] |= value + right;
            signs[2] |= value + down;
            signs[3] |= value + right + down;
        }
        tiny & (signs[0] & signs[1] & signs[2] & signs[3]).is_negative()
    }
}

/// One corner of each triangle, whose vertices are the lanes of `places` in order.
#[inline(always)]
fn point<S: Simd>(s: S, places: &[Places<'_, S, VERTEX_ROOM>; 3], corner: usize) -> [I32<S>; 2] {
    let [x, y, _, _] = s.load_records(
        #[inline(always)]
        |lane| places[(3 * lane + corner) / S::LANES].record((3 * lane + corner) % S::LANES, 0),
    );
    [x, y]
}

/// Bins the solid triangles of `corners`, which count from the piece's vertex `first_vertex`.
#[inline(always)]
pub fn bin_triangles<S: Simd>(
    s: S,
    shaper: &mut Shaper<'_>,
    corners: &[[u32; 3]],
    first_vertex: u32,
    primitive_id: &dyn Fn(usize) -> u32,
) {
    let pipeline = &*shaper.draw.pipeline;
    let (raster, stride) = (&pipeline.rasterizer, pipeline.layout.stride() as u32);
    let (reach, bounds) = (sample_reach(pipeline.formats.samples), shaper.window.bounds);
    let base = shaper.vertices.base + first_vertex * stride;
    let keeps = |clockwise: bool| match raster.cull {
        CullMode::None => u32::MAX,
        cull => {
            if (cull == CullMode::Back) == (clockwise != raster.front_counter_clockwise) {
                u32::MAX
            } else {
                0
            }
        }
    };
    let (keep_clockwise, keep_counter) = (s.mask(keeps(true)), s.mask(keeps(false)));
    let needs_ids = pipeline.needs_primitive_ids;
    let segment = shaper.segment(Shape::Triangle);

    let (mut padded, mut vertices) = ([[0; 3]; 16], [[0u32; 3]; 16]);
    for (chunk_index, chunk) in corners.chunks(S::LANES).enumerate() {
        let live = (1u32 << chunk.len()) - 1;
        let chunk = if chunk.len() == S::LANES {
            &chunk[..S::LANES]
        } else {
            padded[..chunk.len()].copy_from_slice(chunk);
            &padded[..S::LANES]
        };
        // The corners stay in their order: three vectors of them, which are taken apart as their records are loaded.
        let numbers = chunk.as_flattened();
        let mut places = [shaper.arena.places(s.i32(0)); 3];
        for (part, places) in places.iter_mut().enumerate() {
            let in_arena = s.load_i32(&numbers[part * S::LANES..]) * s.u32(stride) + s.u32(base);
            in_arena.store(&mut vertices.as_flattened_mut()[part * S::LANES..]);
            *places = shaper.arena.places(in_arena);
        }
        let [[x0, y0], [x1, y1], [x2, y2]] = [point(s, &places, 0), point(s, &places, 1), point(s, &places, 2)];
        let triangles = Triangles { x: [x0, x1, x2], y: [y0, y1, y2] };

        let [x, y] = [triangles.x, triangles.y];
        let outside = [x[0].eq(s.i32(OUTSIDE)), x[1].eq(s.i32(OUTSIDE)), x[2].eq(s.i32(OUTSIDE))];
        let rejected = outside[0] & outside[1] & outside[2] & (y[0] & y[1] & y[2]).ne(s.i32(0));
        let clipped = outside[0] | outside[1] | outside[2];
        let (area, extents) = (triangles.signed_area(), triangles.extents(s, reach, bounds));
        let on_screen = !(clipped | extents.is_empty());
        let mut simple =
            on_screen & extents.small & ((area.gt(s.i32(0)) & keep_clockwise) | (area.is_negative() & keep_counter));
        if reach == 0 && simple.any() {
            simple &= !triangles.misses_every_centre(s, area, &extents);
        }
        let hard = ((clipped & !rejected) | (on_screen & !extents.small)).to_bits() & live;
        let simple = simple.to_bits() & live;
        if simple | hard == 0 {
            continue;
        }
        shaper.tally.counts.clipper_primitives += u64::from(simple.count_ones());

        let [left, top] = [extents.min[0] >> TILE_BITS, extents.min[1] >> TILE_BITS];
        let [right, bottom] = [extents.max[0] >> TILE_BITS, extents.max[1] >> TILE_BITS];
        let one_tile = (left.eq(right) & top.eq(bottom)).to_bits() & simple;
        let tiles: [[i32; 16]; 4] = [left.to_array(), top.to_array(), right.to_array(), bottom.to_array()];
        let mut pending = simple | hard;
        // Neighbours in a fine mesh mostly share a tile.
        let leader = pending.trailing_zeros() as usize % S::LANES;
        let tile = [tiles[0][leader], tiles[1][leader]];
        let with_leader = one_tile & (left.eq(s.i32(tile[0])) & top.eq(s.i32(tile[1]))).to_bits();
        if with_leader == pending && !needs_ids && shaper.job.is_sorted() {
            shaper.binner.list(tile).extend((0..pending.count_ones()).map(|_| {
                let corners = vertices[pending.trailing_zeros() as usize % S::LANES];
                pending &= pending - 1;
                Entry { corners, primitive: 0, segment }
            }));
            continue;
        }
        while pending != 0 {
            let lane = pending.trailing_zeros() as usize % S::LANES;
            pending &= pending - 1;
            let primitive = if needs_ids { primitive_id(chunk_index * S::LANES + lane) } else { 0 };
            // Made anew in each branch: one that has been in memory is slow to read back.
            let entry = || Entry { corners: vertices[lane], primitive, segment };
            let min = [tiles[0][lane], tiles[1][lane]];
            if one_tile >> lane & 1 != 0 {
                shaper.binner.add_to_tile(shaper.job, entry(), min);
            } else if simple >> lane & 1 != 0 {
                shaper.binner.add(
                    shaper.job,
                    entry(),
                    Bounds { min, max: [tiles[2][lane], tiles[3][lane]] },
                    &[],
                    reach,
                );
            } else {
                shaper.primitive(&chunk[lane].map(|corner| first_vertex + corner), primitive);
            }
        }
    }
}
