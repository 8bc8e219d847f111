//! Seeded property tests: meshes are watertight, and a picture never depends on how the work was split.

use fastrand::Rng;
use weft3d::Topology::{LineStrip, PointList, TriangleList, TriangleStrip};
use weft3d::{
    BlendState, ColorAttachment, Compare, DepthAttachment, DepthStencilState, Format, Limits, RasterizerState, Rect,
    Renderer, Simd, StencilFace, StencilOp, StencilState, TargetBlend, TextureDesc,
};

use crate::canvas::{Canvas, Draw, ONE, Vertex, at_w};
use crate::shaders::{pixel_with, show_value};

fn between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * rng.f32()
}

/// The triangles of a grid whose corner (column, row) is `corner`, split along random diagonals and wound at random.
fn grid<T: Copy>(rng: &mut Rng, cells: usize, mut corner: impl FnMut(&mut Rng, usize, usize) -> T) -> Vec<T> {
    let side = cells + 1;
    let corners: Vec<T> = (0..side * side).map(|index| corner(rng, index % side, index / side)).collect();
    let mut vertices = Vec::new();
    for cell in (0..cells * cells).map(|index| index / cells * side + index % cells) {
        let mut around = [cell, cell + 1, cell + side + 1, cell + side];
        around.rotate_left(rng.usize(0..4));
        for mut triangle in [[around[0], around[1], around[2]], [around[0], around[2], around[3]]] {
            rng.shuffle(&mut triangle);
            vertices.extend(triangle.map(|index| corners[index]));
        }
    }
    vertices
}

#[track_caller]
fn assert_each_sample_once(canvas: &Canvas, draw: Draw, seed: u64) {
    let reds = canvas.draw(draw).reds();
    let wrong: Vec<_> = reds.iter().enumerate().filter(|(_, red)| **red != 1.0).take(5).collect();
    assert!(wrong.is_empty(), "seed {seed}, {:?}: (sample, times drawn) {wrong:?}", canvas.desc);
}

fn random_canvas(rng: &mut Rng, seed: u64) -> Canvas {
    Canvas::of(
        TextureDesc::d2(rng.u32(1..140 >> (seed % 4 / 2)), rng.u32(1..80 >> (seed % 4 / 2)), Format::R32Float)
            .samples(1 << (seed % 4)),
    )
}

#[test]
fn a_mesh_over_the_screen_covers_each_sample_once_however_fine_or_far_its_vertices() {
    for seed in 0..32 {
        let rng = &mut Rng::with_seed(seed);
        let canvas = random_canvas(rng, seed);
        let (cells, reach) = ([3, 7, 24][rng.usize(0..3)], [1.5, 30.0, 1e3, 1e5, 1e8][rng.usize(0..5)]);
        // The rim lies far outside, and the lines within it cross the screen. Corners stray a little from their lines,
        // but not those next to the rim, whose long cells must stay convex.
        let vertices = grid(rng, cells, |rng, column, row| {
            let stray = if [column, row].iter().all(|line| (2..cells - 1).contains(line)) { 0.2 } else { 0.0 };
            let [x, y] = [column, row].map(|line| match line {
                0 => -reach,
                line if line == cells => reach,
                line => (line as f32 + between(rng, -stray, stray)) / cells as f32 * 2.4 - 1.2,
            });
            at_w([[x, y, rng.f32(), 1.0], ONE], 2.0_f32.powi(rng.i32(-4..5)))
        });
        assert_each_sample_once(&canvas, Draw::adding(TriangleList, vertices), seed);
    }
}

#[test]
fn a_closed_surface_around_the_eye_covers_each_sample_once() {
    for seed in 0..32 {
        let rng = &mut Rng::with_seed(seed);
        let canvas = random_canvas(rng, seed);
        let triangles = closed_surface(rng, seed as u32 / 4 % 4);
        let (zoom, depth_clip) = ([0.05, 1.0, 40.0, 3000.0][rng.usize(0..4)], rng.bool());
        let vertices: Vec<Vertex> =
            triangles.concat().iter().map(|&[x, y, z]| [[x * zoom, y * zoom, z - 1e-4, z], ONE]).collect();
        let rasterizer = RasterizerState::default().with_depth_clip(depth_clip);
        assert_each_sample_once(&canvas, Draw { rasterizer, ..Draw::adding(TriangleList, vertices) }, seed);
    }
}

/// A turned octahedron, divided `levels` times, with each corner at a distance of its own. Half is behind the eye.
fn closed_surface(rng: &mut Rng, levels: u32) -> Vec<[[f32; 3]; 3]> {
    let signs = (0..8).map(|octant| [1, 2, 4].map(|bit| if octant & bit == 0 { 64 } else { -64 }));
    let mut triangles: Vec<[[i32; 3]; 3]> = signs.map(|[x, y, z]| [[x, 0, 0], [0, y, 0], [0, 0, z]]).collect();
    let middle = |a: [i32; 3], b: [i32; 3]| [0, 1, 2].map(|axis| (a[axis] + b[axis]) / 2);
    for _ in 0..levels {
        let split = |[a, b, c]: [[i32; 3]; 3]| {
            let (ab, bc, ca) = (middle(a, b), middle(b, c), middle(c, a));
            [[a, ab, ca], [b, ab, bc], [c, bc, ca], [ab, bc, ca]]
        };
        triangles = triangles.into_iter().flat_map(split).collect();
    }
    let [(sin_a, cos_a), (sin_b, cos_b)] = [(); 2].map(|()| between(rng, 0.0, 6.0).sin_cos());
    let salt = rng.u64(..);
    let place = |corner: [i32; 3]| {
        let mut own =
            Rng::with_seed(corner.iter().fold(salt, |seed, &c| seed.wrapping_mul(257).wrapping_add(c as u64)));
        let distance = between(&mut own, 0.02, 0.2);
        let [x, y, z] = corner.map(|c| c as f32 * distance);
        let (x, z) = (x * cos_a - z * sin_a, x * sin_a + z * cos_a);
        [x, y * cos_b - z * sin_b, y * sin_b + z * cos_b]
    };
    triangles.into_iter().map(|triangle| triangle.map(place)).collect()
}

/// Draws of every kind of primitive and size, with states that are sensitive to order.
fn random_draws(rng: &mut Rng) -> Vec<Draw> {
    let derivatives =
        "dcl_input_ps linear v1.xyzw | dcl_temps 1 | deriv_rtx_fine r0.xyzw, v1.xyzw | add o0.xyzw, r0.xyzw, v1.xyzw";
    let holes = "dcl_input_ps linear centroid v1.xyzw | dcl_temps 1 | lt r0.x, v1.x, l(0.4)
                 discard_nz r0.x | mov o0.xyzw, v1.xyzw";
    let shaders =
        [show_value("linear"), show_value("linear sample"), pixel_with("", derivatives), pixel_with("", holes)];
    let counting = StencilFace::default().with_pass(StencilOp::IncrementWrap).with_depth_fail(StencilOp::Invert);
    let draw = |rng: &mut Rng| {
        let (reach, count) = [(0.04, 300), (0.2, 60), (2.0, 3)][rng.usize(0..3)];
        let mut centre = [0.0; 2];
        let vertex = |index: usize| {
            centre = centre.map(|old| if index.is_multiple_of(3) { between(rng, -1.0, 1.0) } else { old });
            let [x, y] = centre.map(|c| c + between(rng, -reach, reach));
            at_w([[x, y, between(rng, -0.1, 1.1), 1.0], [(); 4].map(|()| rng.f32())], between(rng, 0.5, 4.0))
        };
        let mut draw = Draw::of((0..count).map(vertex).collect::<Vec<_>>()).shaded_by(shaders[rng.usize(0..4)].clone());
        draw.topology =
            [TriangleList, TriangleList, TriangleList, TriangleStrip, LineStrip, PointList][rng.usize(0..6)];
        draw.vertices.truncate(if draw.topology == TriangleStrip { 12 } else { count });
        draw.blend = BlendState::new([TargetBlend::REPLACE, TargetBlend::REPLACE, TargetBlend::ALPHA][rng.usize(0..3)]);
        let tested = DepthStencilState::default().with_depth_test(Compare::LessEqual);
        let states = [tested, tested, tested.with_depth_write(false), tested.with_stencil(StencilState::new(counting))];
        Draw { depth_stencil: states[rng.usize(0..4)], ..draw }
    };
    (0..9).map(|_| draw(rng)).collect()
}

/// The bits of colour and depth after `render`, and the samples that passed.
fn outcome(
    seed: u64,
    simd: Simd,
    threads: usize,
    render: impl Fn(&Canvas, &[Draw]) -> u64,
) -> (Vec<u32>, Vec<u8>, u64) {
    let renderer = Renderer::builder().simd(simd).threads(threads).build().unwrap();
    let format = [Format::Rgba32Float, Format::Rgba8Unorm, Format::Rgba16Float][seed as usize % 3];
    let samples = if seed < 3 { 1 } else { 1 << (seed % 3 + 1) };
    let canvas =
        Canvas::on(renderer, TextureDesc::d2(72, 67, format).samples(samples)).with_depth(Format::D24UnormS8Uint);
    let passed = render(&canvas, &random_draws(&mut Rng::with_seed(seed)));
    (
        bytemuck::pod_collect_to_vec(&canvas.samples()),
        if samples == 1 { canvas.depth_texels() } else { Vec::new() },
        passed,
    )
}

fn in_one_pass(canvas: &Canvas, draws: &[Draw]) -> u64 {
    canvas.draw_all(draws).counts.samples_passed
}

#[test]
fn the_picture_is_the_same_at_every_level_and_thread_count() {
    for seed in 0..5 {
        let expected = outcome(seed, Simd::Portable, 1, in_one_pass);
        assert!(expected.2 > 1000);
        for (simd, threads) in Simd::available().into_iter().zip([2, 3, 7]).chain([(Simd::best(), 1)]) {
            assert!(outcome(seed, simd, threads, in_one_pass) == expected, "seed {seed}, {simd}, {threads} threads");
        }
    }
}

#[test]
fn the_picture_is_the_same_however_it_is_split_into_passes_draws_and_rectangles() {
    let pass_for_each_draw =
        |canvas: &Canvas, draws: &[Draw]| draws.chunks(1).map(|draw| in_one_pass(canvas, draw)).sum();
    let small_draws = |canvas: &Canvas, draws: &[Draw]| {
        let pieces = |draw: &Draw| {
            let size = if matches!(draw.topology, TriangleList | PointList) { 33 } else { usize::MAX };
            draw.vertices
                .chunks(size)
                .map(|piece| Draw { vertices: piece.to_vec(), ..draw.clone() })
                .collect::<Vec<_>>()
        };
        in_one_pass(canvas, &draws.iter().flat_map(pieces).collect::<Vec<_>>())
    };
    let rectangles = |canvas: &Canvas, draws: &[Draw]| {
        let within = |rect: Rect| draws.iter().map(move |draw| Draw { scissors: vec![rect], ..draw.clone() });
        let parts = [Rect::new(0, 0, 31, 200), Rect::new(31, 0, 99, 17), Rect::new(31, 17, 99, 200)];
        in_one_pass(canvas, &parts.into_iter().flat_map(within).collect::<Vec<_>>())
    };
    for seed in 0..5 {
        let expected = outcome(seed, Simd::best(), 2, in_one_pass);
        assert!(outcome(seed, Simd::best(), 2, pass_for_each_draw) == expected, "seed {seed}, passes");
        assert!(outcome(seed, Simd::best(), 2, small_draws) == expected, "seed {seed}, draws");
        assert!(outcome(seed, Simd::best(), 2, rectangles) == expected, "seed {seed}, rectangles");
    }
}

#[test]
fn the_picture_is_the_same_when_little_memory_splits_the_geometry_into_waves() {
    const MEMORY: u64 = 1 << 20;
    let picture = |limits: Limits, samples: u32| {
        let renderer = Renderer::builder().threads(2).limits(limits).build().unwrap();
        let canvas = Canvas::on(renderer, TextureDesc::d2(72, 67, Format::Rgba8Unorm));
        let image = &canvas.colors[0];
        // These attachments have no memory of their own, so they must be kept from one wave to the next.
        let color = match samples {
            1 => ColorAttachment::new(image),
            _ => ColorAttachment::transient(Format::Rgba8Unorm).resolve(image),
        };
        let depth = DepthAttachment::transient(Format::D24UnormS8Uint).clear(1.0).clear_stencil(0);
        let mut pass = canvas.renderer.pass().samples(samples).color(color.clear(ONE)).depth(depth).begin().unwrap();
        for draw in random_draws(&mut Rng::with_seed(5)) {
            let instances = if draw.topology == PointList || draw.vertices.len() > 100 { 0..90 } else { 0..1 };
            Draw { instances, ..draw }.record(&canvas.renderer, &mut pass).unwrap();
        }
        let counts = pass.finish().unwrap().counts;
        assert!(counts.vertex_invocations * size_of::<Vertex>() as u64 > MEMORY, "{counts:?}");
        (canvas.texels::<u32>(), counts.samples_passed)
    };
    for samples in [1, 4] {
        assert!(picture(Limits::default().with_memory(MEMORY), samples) == picture(Limits::default(), samples));
    }
}
