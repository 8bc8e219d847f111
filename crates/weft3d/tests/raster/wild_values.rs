//! Positions, indices and sizes that no sane program gives have a defined result, the same on every back end.

use fastrand::Rng;
use weft3d::Topology::{self, *};
use weft3d::{
    Compare, DepthStencilState, FillMode, Format, PointState, RasterizerState, Rect, Renderer, Simd, TextureDesc,
    Viewport,
};

use crate::canvas::{Canvas, Draw, ONE, cover};
use crate::shaders::show_value;

const WILD: [f32; 14] = [
    f32::NAN,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::MAX,
    f32::MIN,
    1e20,
    -1e20,
    3e9,
    -7e4,
    1e-40,
    1e-30,
    0.0,
    -0.0,
    -1.0,
];

const TOPOLOGIES: [Topology; 10] = [
    PointList,
    LineList,
    LineStrip,
    TriangleList,
    TriangleStrip,
    TriangleFan,
    LineListAdjacency,
    LineStripAdjacency,
    TriangleListAdjacency,
    TriangleStripAdjacency,
];

fn wild_or_tame(rng: &mut Rng) -> f32 {
    if rng.u8(..5) == 0 { WILD[rng.usize(..WILD.len())] } else { rng.f32() * 2.0 - 0.7 }
}

fn wild_draw(rng: &mut Rng) -> Draw {
    let vertices: Vec<_> = (0..40).map(|_| [(); 2].map(|()| [(); 4].map(|()| wild_or_tame(rng)))).collect();
    let far_indices = [40, 0xffff, 1 << 26, 0x7fff_ffff, 0x8000_0001, u32::MAX - 1, u32::MAX];
    let index =
        |rng: &mut Rng| if rng.u8(..8) == 0 { far_indices[rng.usize(..far_indices.len())] } else { rng.u32(..40) };
    let rasterizer = RasterizerState::default()
        .with_fill([FillMode::Solid, FillMode::Solid, FillMode::Wireframe][rng.usize(..3)])
        .with_depth_clip(rng.bool())
        .with_quadrilateral_lines(rng.bool())
        .with_slope_scaled_depth_bias([0.0, 1e30][rng.usize(..2)])
        .with_points(PointState::default().with_size([1.0, 9.0, 8000.0][rng.usize(..3)]));
    Draw {
        topology: TOPOLOGIES[rng.usize(..TOPOLOGIES.len())],
        indices: rng.bool().then(|| (0..60).map(|_| index(rng)).collect()),
        rasterizer,
        depth_stencil: DepthStencilState::default().with_depth_test([Compare::Less, Compare::NotEqual][rng.usize(..2)]),
        viewports: vec![Viewport::new(3.0, 2.0, 70.0, 9.0)],
        ..Draw::of(vertices).shaded_by(show_value(["linear", "linear noperspective centroid"][rng.usize(..2)]))
    }
}

#[test]
fn wild_positions_and_indices_stay_in_the_viewport_and_give_the_same_bits_on_every_back_end() {
    for seed in 0..60 {
        let draw = wild_draw(&mut Rng::with_seed(seed));
        let desc = TextureDesc::d2(77, 13, Format::Rgba32Float).samples([1, 1, 4][seed as usize % 3]);
        let render = |simd| {
            let canvas = Canvas::on(Renderer::builder().simd(simd).threads(1).build().unwrap(), desc)
                .with_depth(Format::D32Float);
            canvas.draw(draw.clone()).samples().into_iter().map(|sample| sample.map(f32::to_bits)).collect::<Vec<_>>()
        };
        let pictures: Vec<_> = Simd::available().into_iter().map(render).collect();
        assert!(pictures.iter().all(|picture| *picture == pictures[0]), "seed {seed}");
        for (index, sample) in (0..).zip(&pictures[0]) {
            let (x, y) = (index / desc.samples % 77, index / desc.samples / 77);
            assert!(*sample == [0; 4] || ((3..73).contains(&x) && (2..11).contains(&y)), "seed {seed}: {x},{y}");
        }
    }
}

#[test]
fn a_nan_in_any_coordinate_drops_that_primitive_alone() {
    for (topology, coordinate) in
        [PointList, LineList, TriangleList].into_iter().flat_map(|t| (0..4).map(move |c| (t, c)))
    {
        let canvas = Canvas::new(2, 1);
        let whole = canvas.points(&[[0.5, 0.5], [9.0, 0.5], [0.5, 9.0]]);
        let whole = &whole[..[PointList, LineList, TriangleList].iter().position(|t| *t == topology).unwrap() + 1];
        let mut broken = whole.to_vec();
        broken[0][0][coordinate] = f32::NAN;
        canvas.draw(Draw::adding(topology, [&broken, whole, &broken].concat()));
        assert_eq!(canvas.reds()[0], 1.0, "{topology:?}, coordinate {coordinate}");
    }
}

#[test]
fn draws_without_a_whole_primitive_change_nothing() {
    let canvas = Canvas::new(1, 1);
    let whole = Draw::of(cover(0.5, ONE));
    let statistics = canvas.draw_all(&[
        Draw::of([]),
        Draw::of(&cover(0.5, ONE)[..2]),
        Draw { topology: TriangleStripAdjacency, ..whole.clone() },
        Draw { instances: 7..7, ..whole.clone() },
        Draw { indices: Some(Vec::new()), ..whole.clone() },
        Draw { topology: TriangleStrip, indices: Some(vec![u32::MAX; 5]), ..whole.clone() },
        Draw { viewports: vec![Viewport::new(0.0, 0.0, 0.0, 0.0)], ..whole.clone() },
        Draw { scissors: vec![Rect::new(i32::MAX, i32::MIN, u32::MAX, u32::MAX)], ..whole },
    ]);
    assert_eq!((canvas.reds(), statistics.counts.samples_passed), (vec![0.0], 0));
}

#[test]
fn targets_of_one_pixel_and_of_the_greatest_width_and_height_are_filled() {
    for (width, height) in [(1, 1), (16_384, 1), (1, 16_384)] {
        let canvas = Canvas::new(width, height);
        let scissors = vec![Rect::new(i32::MIN, i32::MIN, u32::MAX, u32::MAX)];
        assert!(
            canvas
                .draw(Draw { scissors, ..Draw::adding(TriangleList, cover(0.5, ONE)) })
                .reds()
                .iter()
                .all(|red| *red == 1.0)
        );
    }
}

#[test]
fn a_viewport_that_is_not_finite_or_is_past_the_bounds_is_refused() {
    for viewport in
        [[f32::NAN, 0.0, 1.0, 1.0], [0.0, 0.0, f32::INFINITY, 1.0], [0.0, 0.0, -1.0, 1.0], [0.0, 1e9, 1.0, 1.0]]
    {
        let canvas = Canvas::new(1, 1);
        let draw = Draw {
            viewports: vec![Viewport::new(viewport[0], viewport[1], viewport[2], viewport[3])],
            ..Draw::of(cover(0.5, ONE))
        };
        let error = canvas.pass(|pass| draw.record(&canvas.renderer, pass)).unwrap_err();
        assert!(error.to_string().contains("viewport"), "{error}");
    }
}
