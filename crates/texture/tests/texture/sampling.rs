//! Filtering, addressing and the level of detail.

use fastrand::Rng;
use weft3d_simd::{BATCH, Row};
use weft3d_texture::Dimension::{Cube, D2, D3};
use weft3d_texture::{Address, Compare, Filter, Format, Lod, Sample, Sampler, Unit, View};

use crate::model::Model;
use crate::rig::*;

/// Every texel of mip level n holds n, so a sample shows the level of detail.
fn level_numbers(dimension: weft3d_texture::Dimension, size: [u32; 3], layers: u32) -> View {
    view(desc(dimension, Format::R32Float, size, layers, size[0].ilog2() + 1), |mip, _| [mip as f32; 4])
}

/// Coordinates that move by `dx` and `dy` from one pixel to the next.
fn plane(origin: [f32; 3], dx: [f32; 3], dy: [f32; 3]) -> [Row; 4] {
    let axis = |axis: usize| row(|lane| origin[axis] + dx[axis] * pixel(lane)[0] + dy[axis] * pixel(lane)[1]);
    [axis(0), axis(1), axis(2), Row::ZERO]
}

#[test]
fn every_format_dimension_and_state_matches_the_specification() {
    let mut rng = Rng::with_seed(1);
    let formats: Vec<_> = Format::ALL.iter().filter(|format| !format.is_compressed() && !format.is_integer()).collect();
    for round in 0..rounds(900) {
        let format = if round % 3 == 0 { Format::Rgba8Unorm } else { *formats[round / 3 * 2 % formats.len()] };
        let format = if round % 3 == 2 { *formats[(round / 3 * 2 + 1) % formats.len()] } else { format };
        let (view, sampler) = (random_view(&mut rng, format), random_sampler(&mut rng));
        let offset =
            if rng.u32(..3) == 0 && view.dimension() != Cube { [(); 3].map(|()| rng.i8(-8..8)) } else { [0; 3] };
        // On a grid of 256ths, fixed point loses nothing, and only the arithmetic of filtering differs.
        let (middle, reach) = if rng.bool() { (128, 700) } else { (rng.i32(..256).rem_euclid(256), 20) };
        let coords = [(); 4].map(|()| row(|_| (middle + rng.i32(-reach..reach)) as f32 / 256.0));
        let lods = row(|_| rng.i32(-16..80) as f32 / 16.0);
        let out = sample(unit(&view, &sampler), &Sample { offset, ..operands(&coords, Lod::Explicit(&lods)) });

        let model = Model { view: &view, sampler: &sampler, offset };
        for lane in 0..BATCH {
            let at = floats(&coords, lane).map(f64::from);
            let expected = model.sample(at, lods.floats()[lane].into());
            let mut tolerance = 1e-6;
            if view.dimension() == Cube {
                // Dividing by the major axis leaves the grid, and may move a point sample across a boundary.
                let nudged = |by: f64| {
                    model.sample([at[0] + by, at[1] + by * 0.7, at[2] - by * 0.3, at[3]], lods.floats()[lane].into())
                };
                if [1e-6, -1e-6].iter().any(|&by| (0..4).any(|c| (nudged(by)[c] - expected[c]).abs() > 1e-3)) {
                    continue;
                }
                tolerance = 2.0 / 256.0;
            }
            let got = floats(&out, lane);
            assert!(
                (0..4).all(|channel| (f64::from(got[channel]) - expected[channel]).abs() <= tolerance),
                "{view:?} {sampler:?} at {at:?} + {offset:?}, lod {}: {got:?} is not {expected:?}",
                lods.floats()[lane]
            );
        }
    }
}

#[test]
fn the_level_of_detail_is_the_logarithm_of_the_longer_derivative() {
    let (view, sampler) = (level_numbers(D2, [256, 64, 1], 1), Sampler::trilinear());
    let mut rng = Rng::with_seed(2);
    for _ in 0..rounds(200) {
        let [dx, dy] = [(); 2].map(|()| [(); 3].map(|()| (rng.f32() - 0.5) * rng.f32().powi(3) * 0.5));
        let length = |d: [f32; 3]| f64::from(d[0] * 256.0).hypot(f64::from(d[1] * 64.0));
        let expected = length(dx).max(length(dy)).log2();
        let coords = plane([0.0; 3], dx, dy);
        let (bias, x, y) = (Row::splat_f32(1.25), dx.map(Row::splat_f32), dy.map(Row::splat_f32));
        for (lod, extra) in
            [(Lod::Implicit, 0.0), (Lod::Bias(&bias), 1.25), (Lod::Gradients(x.each_ref(), y.each_ref()), 0.0)]
        {
            let got = floats(&sample(unit(&view, &sampler), &operands(&coords, lod)), 3)[0];
            assert!(
                (f64::from(got) - (expected + extra).clamp(0.0, 8.0)).abs() < 0.003,
                "{got} for {expected} + {extra}"
            );
        }
    }
}

#[test]
fn volumes_and_cubes_measure_derivatives_in_their_own_texels() {
    let sampler = Sampler::trilinear();
    let lod = |view: &View, coords| floats(&sample(unit(view, &sampler), &operands(&coords, Lod::Implicit)), 0)[0];
    assert_eq!(lod(&level_numbers(D3, [32, 4, 16], 1), plane([0.0; 3], [0.0, 0.0, 0.5], [0.0; 3])), 3.0);
    // A face spans twice the major axis: a step of 1 at a distance of 4 is an eighth of 32 texels.
    let cube = level_numbers(Cube, [32, 32, 1], 6);
    assert_eq!(lod(&cube, plane([-4.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3])), 2.0);
    // Moving along the direction itself stays on one texel.
    assert_eq!(lod(&cube, plane([1.0, 4.0, 2.0], [1.0, 4.0, 2.0], [0.0; 3])), 0.0);
}

#[test]
fn the_sampler_biases_and_then_clamps_and_the_lower_clamp_wins() {
    let view = level_numbers(D2, [64, 64, 1], 1);
    let lod = |sampler: Sampler, lod| sample_at(unit(&view, &sampler), [0.5; 4], lod)[0];
    let biased = Sampler::trilinear().with_lod_bias(1.5);
    assert_eq!(lod(biased, 1.0), 2.5);
    assert_eq!(lod(biased.with_lod_range(0.0, 2.25), 1.0), 2.25);
    assert_eq!(lod(biased.with_lod_range(4.0, 2.0), 1.0), 4.0);
    assert_eq!([1.49, 1.5, 99.0].map(|at| lod(Sampler::bilinear(), at)), [1.0, 2.0, 6.0]);
}

#[test]
fn a_view_counts_mip_levels_and_layers_from_its_own_first() {
    let whole = view(desc(D2, Format::Rgba8Unorm, [16, 16, 1], 4, 5), |mip, [_, _, layer]| {
        [mip as f32 / 255.0, layer as f32 / 255.0, 0.0, 0.0]
    });
    let part = View::part(whole.image().clone(), D2, 1..3, 2..4).unwrap();
    for sampler in [Sampler::point(), Sampler::bilinear()] {
        let at = |layer, lod| sample_at(unit(&part, &sampler), [0.5, 0.5, layer, 0.0], lod).map(|value| value * 255.0);
        assert_eq!(at(-1.0, 0.0), [1.0, 2.0, 0.0, 0.0]);
        assert_eq!(at(9.0, 9.0), [2.0, 3.0, 0.0, 0.0]);
    }
}

#[test]
fn anisotropic_filtering_blurs_along_the_long_axis_only() {
    // Red is stripes one texel high, green is stripes one texel wide, and blue is the mip level.
    let stripes = view(desc(D2, Format::Rgba32Float, [64, 64, 1], 1, 7), |mip, [x, y, _]| match mip {
        0 => [(y % 2) as f32, (x % 2) as f32, 0.0, 0.0],
        _ => [0.5, 0.5, mip as f32, 0.0],
    });
    let coords = plane([0.25, 1.5 / 64.0, 0.0], [8.0 / 64.0, 0.0, 0.0], [0.0, 1.0 / 64.0, 0.0]);
    let with =
        |most| floats(&sample(unit(&stripes, &Sampler::anisotropic(most)), &operands(&coords, Lod::Implicit)), 0);
    let [red, green, level, _] = with(16);
    assert!(red == 1.0 && (green - 0.5).abs() < 1e-6 && level == 0.0, "{:?}", with(16));
    assert_eq!([with(4)[2], with(2)[2], with(1)[2]], [1.0, 2.0, 3.0]);
}

#[test]
fn anisotropic_taps_follow_a_diagonal_footprint() {
    let bands = view(desc(D2, Format::R32Float, [64, 64, 1], 1, 1), |_, [x, y, _]| [f32::from(x.abs_diff(y) < 3); 4]);
    let sampler = Sampler::anisotropic(16);
    let along = |[u, v]: [f32; 2]| {
        let coords = plane([0.5; 3], [u, v, 0.0], [u * 0.5, v * 0.5, 0.0]);
        floats(&sample(unit(&bands, &sampler), &operands(&coords, Lod::Implicit)), 0)[0]
    };
    assert_eq!(along([0.2, 0.2]), 1.0);
    assert!(along([0.2, -0.2]) < 0.25);
}

#[test]
fn point_sampling_floors_without_rounding_first() {
    let ramp = view(desc(D2, Format::R32Float, [4, 1, 1], 1, 1), |_, [x, ..]| [x as f32; 4]);
    let at = |u, mode| sample_at(unit(&ramp, &Sampler::point().with_address(mode)), [u, 0.5, 0.0, 0.0], 0.0)[0];
    assert_eq!([at((2.0 - 1.0 / 2000.0) / 4.0, Address::Clamp), at(0.5, Address::Clamp)], [1.0, 2.0]);
    assert_eq!([at(-1e-20, Address::Wrap), at(-1e-20, Address::Mirror)], [3.0, 0.0]);
}

#[test]
fn cubes_are_seamless_under_direct3d_11_only() {
    let faces = view(desc(Cube, Format::Rgba32Float, [4, 4, 1], 6, 1), |_, [_, _, face]| {
        [f32::from(face == 0), f32::from(face == 2), f32::from(face == 4), 1.0]
    });
    let sampler = Sampler::bilinear().with_address(Address::Wrap);
    let seamless = unit(&faces, &sampler);
    assert_eq!(sample_at(seamless, [1.0, 0.0, 1.0, 0.0], 0.0), [0.5, 0.0, 0.5, 1.0]);
    assert!(sample_at(seamless, [1.0; 4], 0.0)[..3].iter().all(|share| (share - 1.0 / 3.0).abs() < 1e-6));
    let seamed = Unit { direct3d9: true, ..seamless };
    assert_eq!(sample_at(seamed, [1.0, 0.0, 1.0, 0.0], 0.0), [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(sample_at(seamed, [1.0, 1.0, 0.0, 0.0], 0.0), [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn comparison_filters_the_results_of_testing_each_texel() {
    for format in [Format::D16Unorm, Format::D24UnormS8Uint, Format::D32Float, Format::D32FloatS8Uint] {
        let depths = view(desc(D2, format, [2, 2, 1], 1, 1), |_, [x, y, _]| {
            [[[0.1, 0.3], [0.7, 0.7]][y as usize][x as usize]; 4]
        });
        // The weights are 3/8, 1/8 above and 3/8, 1/8 below. The reference equals a texel only once it is rounded.
        let (coords, reference) = ([0.375, 0.5, 0.0, 0.0].map(Row::splat_f32), Row::splat_f32(0.3));
        let operands = Sample { reference: Some(&reference), ..operands(&coords, Lod::Zero) };
        for (compare, eighths) in [
            (Compare::Never, 0.0),
            (Compare::Less, 4.0),
            (Compare::Equal, 1.0),
            (Compare::LessEqual, 5.0),
            (Compare::Greater, 3.0),
            (Compare::NotEqual, 7.0),
            (Compare::GreaterEqual, 4.0),
            (Compare::Always, 8.0),
        ] {
            let out = sample(unit(&depths, &Sampler::bilinear().with_compare(compare)), &operands);
            assert_eq!(floats(&out, 0), [eighths / 8.0; 4], "{format} {compare:?}");
        }
        let sampler = Sampler::bilinear().with_border([1.0; 4]);
        let shadow = Unit { direct3d9: true, ..unit(&depths, &sampler) };
        assert_eq!(sample_at(shadow, [0.375, 0.5, 0.3, 0.0], 0.0), [0.625; 4]);
        assert_eq!(sample_at(shadow, [5.0, 0.5, 0.9, 0.0], 0.0), [1.0; 4]);
    }
}

#[test]
fn missing_channels_and_unbound_slots_follow_each_version() {
    let sampler = Sampler::bilinear();
    let read = |format: Option<Format>, direct3d9| {
        let view = format.map(|format| view(desc(D2, format, [1, 1, 1], 1, 1), |_, _| [0.0; 4]));
        sample_at(Unit { view: view.as_ref(), sampler: &sampler, direct3d9 }, [0.5; 4], 0.0)
    };
    assert_eq!([read(None, false), read(None, true)], [[0.0; 4], [0.0, 0.0, 0.0, 1.0]]);
    assert_eq!(read(Some(Format::R32Float), false), [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(read(Some(Format::R32Float), true), [0.0, 1.0, 1.0, 1.0]);
    assert_eq!(read(Some(Format::A8Unorm), true), [0.0; 4]);
    assert_eq!(read(Some(Format::V8U8Snorm), false), [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn an_infinite_texel_stays_infinite_and_has_no_effect_without_weight() {
    let sun =
        view(desc(D2, Format::R16Float, [3, 1, 1], 1, 1), |_, [x, ..]| [if x == 1 { f32::INFINITY } else { 2.0 }; 4]);
    let at = |texel: f32| sample_at(unit(&sun, &Sampler::bilinear()), [texel / 3.0, 0.5, 0.0, 0.0], 0.0)[0];
    assert_eq!([0.5, 1.0, 1.5, 2.0, 2.5].map(at), [2.0, f32::INFINITY, f32::INFINITY, f32::INFINITY, 2.0]);
}

#[test]
fn one_level_still_chooses_between_the_min_and_mag_filters() {
    let ramp = view(desc(D2, Format::R32Float, [2, 1, 1], 1, 1), |_, [x, ..]| [x as f32; 4]);
    let mut sampler = Sampler::bilinear();
    sampler.min_filter = Filter::Point;
    assert_eq!([0.0, 0.5].map(|lod| sample_at(unit(&ramp, &sampler), [0.5; 4], lod)[0]), [0.5, 1.0]);
}
