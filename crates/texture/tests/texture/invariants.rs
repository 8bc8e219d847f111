//! What holds for every sample, whatever the state: `rig::run` also compares the SIMD levels throughout.

use fastrand::Rng;
use weft3d_simd::{BATCH, LaneMask, Row};
use weft3d_texture::Dimension::D2;
use weft3d_texture::{
    Address, Compare, Filter, Format, Gather, Load, Lod, Sample, Sampler, Unit, decode_texel, encode_texel,
};

use crate::rig::*;

const WILD: [f32; 10] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, f32::MIN, 3e9, -7e5, 1e-40, -0.0, 1.0];

fn uncompressed(rng: &mut Rng) -> Format {
    let formats: Vec<_> = Format::ALL.iter().filter(|format| !format.is_compressed()).collect();
    if rng.u32(..3) == 0 { Format::Rgba8Unorm } else { *formats[rng.usize(..formats.len())] }
}

/// Smooth coordinates at any scale and angle; with `wild`, some lanes hold anything.
fn random_rows(rng: &mut Rng, wild: bool) -> [Row; 4] {
    let scale = rng.f32().powi(4) * 0.3;
    [(); 4].map(|()| {
        let [origin, dx, dy] = [rng.f32() * 1.6 - 0.3, (rng.f32() - 0.5) * scale, (rng.f32() - 0.5) * scale];
        row(|lane| match wild && rng.u32(..8) == 0 {
            true => WILD[rng.usize(..WILD.len())],
            false => origin + dx * pixel(lane)[0] + dy * pixel(lane)[1],
        })
    })
}

fn sample_generally(unit: Unit<'_>, operands: &Sample<'_>) -> [Row; 4] {
    run(|level, lanes, out| unit.sample_generally(level, operands, lanes, out))
}

#[test]
fn plain_samples_give_the_bits_of_the_general_path() {
    let mut rng = Rng::with_seed(3);
    for round in 0..rounds(2400) {
        use Format::*;
        let formats = [Rgba8Unorm, Bgra8Unorm, Bgrx8Unorm, Rgba8UnormSrgb, Bgra8UnormSrgb, Bgrx8UnormSrgb, Rgba16Float];
        let format = formats[rng.usize(..formats.len())];
        let view = random_view(&mut rng, format);
        let mut sampler = [Sampler::trilinear(), Sampler::bilinear(), Sampler::point()][rng.usize(..3)];
        sampler.address = random_sampler(&mut rng).address;
        sampler.max_anisotropy = [1, 1, 3, 16][rng.usize(..4)];
        let (coords, lods) = (random_rows(&mut rng, round % 4 == 0), row(|_| rng.f32() * 3.0 - 1.0));
        let lod = [Lod::Implicit, Lod::Implicit, Lod::Bias(&lods), Lod::Explicit(&lods)][rng.usize(..4)];
        let (unit, operands) = (unit(&view, &sampler), operands(&coords, lod));
        assert_eq!(sample(unit, &operands), sample_generally(unit, &operands), "{view:?} {sampler:?}");
    }
}

#[test]
fn windows_and_pairs_give_the_bits_of_single_taps() {
    let mut rng = Rng::with_seed(10);
    let noise = view(desc(D2, Format::Rgba8Unorm, [90, 40, 1], 1, 3), |_, _| [(); 4].map(|()| rng.f32()));
    for round in 0..rounds(1200) {
        // Upright, turned or shrunk, anywhere up to the texture's last texel.
        let ([mut scale_u, mut scale_v], (sin, cos)) =
            ([(); 2].map(|()| rng.f32() * 2.2), ((round % 2) as f32 * rng.f32() * 7.0).sin_cos());
        let (mut left, mut top) = (rng.f32(), rng.f32());
        // A third of the upright ones run along the centres of columns, and a third along those of rows.
        match round / 2 % 3 {
            0 => (left, scale_u) = (((left * 90.0).floor() + 0.5) / 90.0, 1.0),
            1 => (top, scale_v) = (((top * 40.0).floor() + 0.5) / 40.0, 1.0),
            _ => {}
        }
        let u = row(|lane| left + (pixel(lane)[0] * cos - pixel(lane)[1] * sin) * scale_u / 90.0);
        let v = row(|lane| top + (pixel(lane)[0] * sin + pixel(lane)[1] * cos) * scale_v / 40.0);
        let (coords, lods) = ([u, v, Row::ZERO, Row::ZERO], row(|_| rng.f32() + 0.5));
        let lod = match round % 5 {
            0 => Lod::Explicit(&lods),
            1 => Lod::Bias(&lods),
            _ => Lod::Implicit,
        };
        let offset = if rng.bool() { [(); 3].map(|()| rng.i8(-2..2)) } else { [0; 3] };
        let operands = Sample { offset, ..operands(&coords, lod) };
        let mut sampler =
            Sampler::trilinear().with_address(ADDRESS_MODES[rng.usize(..5)]).with_lod_range(1.0 / 256.0, 9.0);
        sampler.mip_filter = if rng.bool() { Filter::Point } else { Filter::Linear };
        if round % 7 == 0 {
            [sampler.min_filter, sampler.mag_filter] = [Filter::Point; 2];
        }
        let quick = sample(unit(&noise, &sampler), &operands);

        // Two different filters are read tap by tap, and the lower clamp keeps the mag filter out of play.
        sampler.mag_filter = if round % 7 == 0 { Filter::Linear } else { Filter::Point };
        assert_eq!(quick, sample(unit(&noise, &sampler), &operands), "round {round}");
    }
}

#[test]
fn an_infinite_half_float_reaches_only_the_lanes_that_weigh_it() {
    let bright = view(desc(D2, Format::Rgba16Float, [40, 8, 1], 1, 1), |_, [x, ..]| {
        [1.0, if x == 9 { f32::INFINITY } else { 2.0 }, 3.0, 4.0]
    });
    let coords = [row(|lane| (pixel(lane)[0] * 0.5 + 0.5) / 40.0), Row::splat_f32(0.5), Row::ZERO, Row::ZERO];
    let sampled = sample(unit(&bright, &Sampler::bilinear()), &operands(&coords, Lod::Implicit));
    for lane in 0..BATCH {
        let green = if (17.0..=19.0).contains(&pixel(lane)[0]) { f32::INFINITY } else { 2.0 };
        assert_eq!(floats(&sampled, lane), [1.0, green, 3.0, 4.0], "lane {lane}");
    }
}

#[test]
fn a_plain_comparison_gives_the_bits_of_the_general_path() {
    use Compare::*;
    let mut rng = Rng::with_seed(11);
    let formats = [Format::D32Float, Format::D24UnormS8Uint, Format::R32Float];
    let maps = formats.map(|format| view(desc(D2, format, [45, 33, 1], 1, 1), |_, _| [rng.u8(..5) as f32 / 4.0; 4]));
    for round in 0..rounds(1200) {
        let mut coords = random_rows(&mut rng, round % 4 == 0);
        coords[2] = row(|_| rng.u8(..9) as f32 / 8.0);
        let mut sampler = Sampler::bilinear().with_border([rng.f32(); 4]);
        sampler.address = random_sampler(&mut rng).address;
        sampler.compare = [Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always][rng.usize(..8)];
        let (direct3d9, offset) = (round % 3 != 2 && rng.bool(), [rng.i8(-1..2) * rng.i8(0..2), 0, 0]);
        let operands = Sample { offset, reference: (!direct3d9).then_some(&coords[2]), ..operands(&coords, Lod::Zero) };
        let unit = Unit { direct3d9, ..unit(&maps[round % 3], &sampler) };
        assert_eq!(sample(unit, &operands), sample_generally(unit, &operands), "round {round}");
    }
}

#[test]
fn a_quad_gives_the_same_bits_alone_as_among_wild_neighbours() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..rounds(1200) {
        let format = uncompressed(&mut rng);
        let (view, mut sampler) = (random_view(&mut rng, format), random_sampler(&mut rng));
        sampler.max_anisotropy = [1, 1, 3, 16][rng.usize(..4)];
        let unit = Unit { direct3d9: rng.u32(..4) == 0, ..unit(&view, &sampler) };
        let (coords, extra) = (random_rows(&mut rng, true), random_rows(&mut rng, true));
        let lod = match rng.u32(..5) {
            0 => Lod::Bias(&extra[0]),
            1 => Lod::Explicit(&extra[0]),
            2 => Lod::Gradients([&extra[0], &extra[1], &extra[2]], [&extra[3], &extra[0], &extra[1]]),
            _ => Lod::Implicit,
        };
        let offset = if rng.u32(..4) == 0 { [(); 3].map(|()| rng.i8(..)) } else { [0; 3] };
        let operands = Sample { offset, reference: (rng.u32(..6) == 0).then_some(&extra[3]), ..operands(&coords, lod) };
        let together = sample(unit, &operands);
        for _ in 0..3 {
            let first = rng.usize(..BATCH / 4) * 4;
            let alone = run_on(0xf << first, |level, lanes, out| unit.sample(level, &operands, lanes, out));
            for lane in first..first + 4 {
                assert_eq!(bits(&alone, lane), bits(&together, lane), "{view:?} {sampler:?}");
            }
        }
    }
}

#[test]
fn the_sign_and_payload_of_a_nan_change_no_sample() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..rounds(1200) {
        let format = uncompressed(&mut rng);
        let (view, mut sampler) = (random_view(&mut rng, format), random_sampler(&mut rng));
        sampler.max_anisotropy = [1, 1, 3][rng.usize(..3)];
        let coords = random_rows(&mut rng, true);
        let other = coords.each_ref().map(|coords| {
            Row(coords.0.map(|bits| if f32::from_bits(bits).is_nan() { 0xffc0_0000 | rng.u32(..) } else { bits }))
        });
        let [first, second] = [&coords, &other].map(|coords| {
            let [a, b, c, d] = coords;
            [Lod::Implicit, Lod::Bias(d), Lod::Explicit(d), Lod::Gradients([b, c, d], [d, a, b])]
                .map(|lod| sample(unit(&view, &sampler), &operands(coords, lod)))
        });
        assert!(first == second, "{view:?} {sampler:?}");
    }
}

#[test]
fn a_constant_texture_gives_that_constant_at_any_coordinates() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..rounds(600) {
        let (format, color) = (uncompressed(&mut rng), [(); 4].map(|()| rng.f32()));
        let view = view(*random_view(&mut rng, format).image().desc(), |_, _| color);
        let expected = decode_texel(format, encode_texel(format, color.map(f32::to_bits)));
        let mut sampler = random_sampler(&mut rng);
        sampler.address = sampler.address.map(|mode| if mode == Address::Border { Address::Wrap } else { mode });
        sampler.max_anisotropy = [1, 16, u32::MAX][rng.usize(..3)];
        if rng.u32(..4) == 0 {
            [sampler.lod_bias, sampler.min_lod, sampler.max_lod] = [(); 3].map(|()| WILD[rng.usize(..WILD.len())]);
        }
        let (unit, coords) = (unit(&view, &sampler), random_rows(&mut rng, true));
        let sampled = sample(unit, &operands(&coords, Lod::Implicit));
        let lane_offsets = Some([&coords[0], &coords[1]]);
        let gather = Gather { coords: coords.each_ref(), channel: 1, offset: [0; 2], lane_offsets, reference: None };
        let gathered = run(|level, lanes, out| unit.gather(level, &gather, lanes, out));
        for lane in 0..BATCH {
            assert_eq!(bits(&sampled, lane), expected, "{view:?} {sampler:?} at {:?}", floats(&coords, lane));
            assert_eq!(bits(&gathered, lane), [expected[1]; 4], "{view:?} {sampler:?} at {:?}", floats(&coords, lane));
        }
    }
}

#[test]
fn loads_at_wild_addresses_give_zero() {
    let mut rng = Rng::with_seed(6);
    let view = view(desc(D2, Format::Rgba16Float, [5, 3, 1], 2, 3), |_, _| [1.0; 4]);
    for wild in 0..4 {
        let mut rows = [Row::ZERO; 4];
        rows[wild] = Row(std::array::from_fn(|_| rng.u32(5..).max(5) >> rng.u32(..28) | 8));
        let load = Load { coords: [&rows[0], &rows[1], &rows[2]], mip_or_sample: &rows[3], offset: [0; 3] };
        assert_eq!(
            run(|level, lanes, out| unit(&view, &Sampler::point()).load(level, &load, lanes, out)),
            [Row::ZERO; 4]
        );
    }
}

#[test]
fn one_channel_alone_is_what_it_is_among_four() {
    let mut rng = Rng::with_seed(7);
    for round in 0..rounds(300) {
        let format = if round % 2 == 0 { Format::Bgra8Unorm } else { uncompressed(&mut rng) };
        let (view, sampler, coords) =
            (random_view(&mut rng, format), random_sampler(&mut rng), random_rows(&mut rng, false));
        let (unit, operands, channel) = (unit(&view, &sampler), operands(&coords, Lod::Implicit), rng.usize(..4));
        let alone = run_on(LaneMask::MAX, |level, lanes, mut out| {
            unit.sample(
                level,
                &operands,
                lanes,
                std::array::from_fn(|index| out[index].take().filter(|_| index == channel)),
            );
        });
        assert_eq!(alone[channel], sample(unit, &operands)[channel]);
    }
}
