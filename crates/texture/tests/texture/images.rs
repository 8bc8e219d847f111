//! Making, filling, copying and reducing images, and expanding compressed blocks.

use std::sync::Arc;

use fastrand::Rng;
use weft3d_simd::Level;
use weft3d_texture::Dimension::{Cube, D1, D2, D3};
use weft3d_texture::{Format, Image, ImageDesc, Region, Sampler, View};

use crate::rig::*;

fn read(image: &Image, mip: u32) -> Vec<u8> {
    let (region, format) = (Region::whole(image.desc(), mip), image.format());
    let mut bytes =
        vec![0; format.row_bytes(region.size[0]) * format.row_count(region.size[1]) * region.size[2] as usize];
    image.read(&region, &mut bytes, None).unwrap();
    bytes
}

fn filled(desc: ImageDesc, bytes: &[u8]) -> Image {
    let mut image = Image::new(desc).unwrap();
    image.write(&Region::whole(&desc, 0), bytes, None).unwrap();
    image
}

fn reduced(desc: ImageDesc, bytes: &[u8]) -> Image {
    let mut image = filled(desc, bytes);
    image.generate_mips(Level::best()).unwrap();
    image
}

#[test]
fn a_description_past_a_limit_is_refused_by_name() {
    let rgba = Format::Rgba8Unorm;
    for (desc, message) in [
        (desc(D2, rgba, [16385, 1, 1], 1, 1), "the texture's width is 16385, but must be from 1 to 16384"),
        (desc(D2, rgba, [1, 0, 1], 1, 1), "the texture's height is 0, but must be from 1 to 16384"),
        (desc(D3, rgba, [1, 1, 4096], 1, 1), "the texture's depth is 4096, but must be from 1 to 2048"),
        (desc(D1, rgba, [4, 1, 1], 1, 4), "the texture's mip level count is 4, but must be from 1 to 3"),
        (desc(Cube, rgba, [4, 2, 1], 6, 1), "the faces of a cube map must be square"),
        (desc(Cube, rgba, [4, 4, 1], 5, 1), "a cube map must have six layers for each cube"),
        (ImageDesc { samples: 3, ..ImageDesc::new_2d(rgba, 4, 4) }, "a texture must have 1, 2, 4 or 8 samples"),
    ] {
        assert_eq!(Image::new(desc).unwrap_err().to_string(), message);
    }
    let huge = Image::new(desc(D2, rgba, [16384, 16384, 1], 2048, 1)).unwrap_err();
    assert!(huge.to_string().starts_with("the texture's size in bytes is 22"), "{huge}");
}

#[test]
fn regions_are_written_copied_and_read_with_their_pitches() {
    let mut image = Image::new(desc(D2, Format::R8Uint, [4, 2, 1], 2, 1)).unwrap();
    let region = Region { mip: 0, origin: [1, 0, 1], size: [2, 2, 1] };
    image.write(&region, &[1, 2, 9, 3, 4], Some(3)).unwrap();
    image.copy_from(0, [2, 0, 0], &image.try_clone().unwrap(), &region).unwrap();
    assert_eq!(read(&image, 0), [0, 0, 1, 2, 0, 0, 3, 4, 0, 1, 2, 0, 0, 3, 4, 0]);
    let mut padded = [7; 6];
    image.read(&region, &mut padded, Some(4)).unwrap();
    assert_eq!(padded, [1, 2, 7, 7, 3, 4]);

    let mut error = |region, pitch| image.write(&region, &[0; 3], pitch).unwrap_err().to_string();
    assert_eq!(error(region, None), "the data has 3 bytes, but the region takes 4");
    assert_eq!(error(region, Some(1)), "the row pitch is 1 bytes, but a row takes 2");
    assert_eq!(
        error(Region { origin: [u32::MAX, 0, 0], ..region }, None),
        "the column range from 4294967295 to 4294967297 is not within the texture's 0 to 4"
    );
}

#[test]
fn views_stay_within_their_image() {
    let image = Arc::new(Image::new(desc(D2, Format::Rgba8Unorm, [4, 4, 1], 7, 2)).unwrap());
    let part = |dimension, mips, layers| View::part(image.clone(), dimension, mips, layers).is_ok();
    assert!(part(Cube, 1..2, 1..7));
    assert!(!part(Cube, 0..1, 0..7) && !part(D3, 0..1, 0..1) && !part(D2, 0..3, 0..1) && !part(D2, 0..1, 3..3));
    let as_format = |format| View::new(image.clone()).with_format(format).is_ok();
    assert!(as_format(Format::Rgba8UnormSrgb) && !as_format(Format::Rg32Float) && !as_format(Format::Bc1Unorm));
}

#[test]
fn mips_are_means_of_the_area_they_cover() {
    let r8 = Format::R8Unorm;
    assert_eq!(read(&reduced(desc(D2, r8, [2, 2, 1], 2, 2), &[0, 10, 20, 50, 255, 0, 255, 0]), 1), [20, 128]);
    // Two texels cover five: the middle one counts half for each.
    let odd = reduced(desc(D1, r8, [5, 1, 1], 1, 3), &[10, 20, 100, 0, 50]);
    assert_eq!([read(&odd, 1), read(&odd, 2)], [vec![32, 40], vec![36]]);
    assert_eq!(read(&reduced(desc(D3, r8, [1, 2, 2], 1, 2), &[0, 10, 20, 50]), 1), [20]);
    let ramp: Vec<u8> = (0..510).map(|x| (x / 2) as u8).collect();
    assert_eq!(read(&reduced(desc(D2, r8, [510, 1, 1], 1, 2), &ramp), 1), (0..255).collect::<Vec<u8>>());
}

#[test]
fn mips_of_any_volume_keep_its_mean_and_agree_at_every_level() {
    let mut rng = Rng::with_seed(11);
    for size in [[7, 5, 3], [300, 3, 2], [1, 9, 6]] {
        let mut desc = desc(D3, Format::R32Float, size, 1, 1);
        desc.mips = desc.full_mips();
        let texels: Vec<f32> = (0..size.iter().product::<u32>()).map(|_| rng.f32()).collect();
        let mean = texels.iter().map(|&texel| f64::from(texel)).sum::<f64>() / texels.len() as f64;
        let best = reduced(desc, bytemuck::cast_slice(&texels));
        let last: f32 = bytemuck::pod_read_unaligned(&read(&best, desc.mips - 1));
        assert!((f64::from(last) - mean).abs() < 1e-6, "{size:?}: {last} is not {mean}");
        for level in Level::available() {
            let mut image = filled(desc, bytemuck::cast_slice(&texels));
            image.generate_mips(level).unwrap();
            assert!((1..desc.mips).all(|mip| read(&image, mip) == read(&best, mip)), "{level}");
        }
    }
}

#[test]
fn srgb_mips_average_light_and_leave_alpha_linear() {
    let image = reduced(desc(D2, Format::Rgba8UnormSrgb, [2, 1, 1], 1, 2), &[0, 0, 77, 0, 255, 0, 77, 255]);
    assert_eq!(read(&image, 1), [188, 0, 77, 128]);
}

#[test]
fn mips_of_a_constant_texture_are_constant_in_every_filterable_format() {
    for &format in Format::ALL {
        let desc = desc(D2, format, [13, 7, 1], 1, 4);
        if format.is_compressed() || format.is_integer() || format.is_depth() {
            let error = Image::new(desc).unwrap().generate_mips(Level::best()).unwrap_err();
            assert_eq!(error.to_string(), format!("cannot generate mip levels for a texture of format {format}"));
            continue;
        }
        let mut image =
            image_of_bits(desc, |mip, _| if mip == 0 { [0.3f32, 0.7, 0.1, 0.9].map(f32::to_bits) } else { [0; 4] });
        image.generate_mips(Level::best()).unwrap();
        assert_eq!(read(&image, 3), read(&image, 0)[..format.bytes()], "{format}");
    }
}

/// The first row of a block.
fn expand(format: Format, block: u128) -> [[f32; 4]; 4] {
    let view = View::new(Arc::new(filled(ImageDesc::new_2d(format, 4, 4), &block.to_le_bytes())));
    [0.1, 0.35, 0.6, 0.85].map(|u| sample_at(unit(&view, &Sampler::point()), [u, 0.1, 0.0, 0.0], 0.0))
}

#[test]
fn bc1_to_bc3_interpolate_their_end_points() {
    let (red_then_blue, indices) = (0x001f_f800, 0b11_10_01_00 << 32);
    let (third, two_thirds) = (85.0 / 255.0, 170.0 / 255.0);
    let opaque =
        [[1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0], [two_thirds, 0.0, third, 1.0], [third, 0.0, two_thirds, 1.0]];
    assert_eq!(expand(Format::Bc1Unorm, red_then_blue | indices), opaque);
    assert_eq!(expand(Format::Bc1Unorm, 0xf800_001f | indices)[3], [0.0; 4]);
    assert!((expand(Format::Bc1UnormSrgb, red_then_blue | indices)[2][0] - 0.401_978).abs() < 1e-4);
    let alphas = |format, alpha: u128| expand(format, (red_then_blue | indices) << 64 | alpha).map(|color| color[3]);
    assert_eq!(alphas(Format::Bc2Unorm, 0xf530), [0.0, 0.2, third, 1.0]);
    assert_eq!(alphas(Format::Bc3Unorm, 0o7620 << 16 | 0xff00), [0.0, 0.2, 0.0, 1.0]);
}

#[test]
fn bc4_and_bc5_keep_more_than_eight_bits() {
    let block = |first: u8, second: u8| 0o7210 << 16 | u128::from(second) << 8 | u128::from(first);
    let near = |got: [f32; 4], expected: [f32; 4]| (0..4).all(|x| (got[x] - expected[x]).abs() < 2e-5);
    let (unsigned, signed) = ([1.0, 0.0, 6.0 / 7.0, 1.0 / 7.0], [1.0, -1.0, 5.0 / 7.0, -5.0 / 7.0]);
    assert!(near(expand(Format::Bc4Unorm, block(255, 0)).map(|color| color[0]), unsigned));
    assert!(near(expand(Format::Bc4Snorm, block(127, 128)).map(|color| color[0]), signed));
    assert!(near(expand(Format::Bc5Unorm, block(255, 0) << 64).map(|color| color[1]), unsigned));
    assert!(near(expand(Format::Bc5Snorm, block(127, 128) << 64).map(|color| color[1]), signed));
}

#[test]
fn bc6h_and_bc7_give_their_end_points() {
    // Mode 11 has six plain 10-bit fields from bit 5; the largest gives the largest half float.
    assert_eq!(expand(Format::Bc6hUfloat, 0b00011 | 0x3ff << 5)[0], [65504.0, 0.0, 0.0, 1.0]);
    assert_eq!(expand(Format::Bc6hSfloat, 0b00011 | 0x201 << 15)[0], [0.0, -65504.0, 0.0, 1.0]);
    // Mode 6 has eight 7-bit fields from bit 7, and at bit 63 the first end point's lowest bit.
    assert_eq!(
        expand(Format::Bc7Unorm, 1 << 6 | 0x7f << 7 | 0x19 << 21 | 0x7f << 49 | 1 << 63)[0],
        [1.0, 0.2, 1.0 / 255.0, 1.0]
    );
}

#[test]
fn a_new_compressed_image_reads_as_blocks_of_zeros() {
    for &format in Format::ALL.iter().filter(|format| format.is_compressed()) {
        let desc = ImageDesc::new_2d(format, 4, 4);
        assert_eq!(Image::new(desc).unwrap().mip_bytes(0), filled(desc, &[0; 16]).mip_bytes(0), "{format}");
    }
}

#[test]
fn any_blocks_upload_at_any_size_and_read_back_unchanged() {
    let mut rng = Rng::with_seed(9);
    for &format in Format::ALL.iter().filter(|format| format.is_compressed()) {
        let desc = desc(D2, format, [70, 37, 1], 3, 7);
        let mut image = Image::new(desc).unwrap();
        for mip in 0..desc.mips {
            let blocks: Vec<u8> = read(&image, mip).iter().map(|_| rng.u8(..)).collect();
            image.write(&Region::whole(&desc, mip), &blocks, None).unwrap();
            assert_eq!(read(&image, mip), blocks);
        }
        // The last block of the last layer covers 2x1 texels, which are those of that block alone.
        let blocks = read(&image, 0);
        let alone = filled(ImageDesc::new_2d(format, 2, 1), &blocks[blocks.len() - format.bytes()..]);
        let (layout, last) = (image.mip_layout(0), alone.mip_bytes(0));
        assert_eq!(
            &image.mip_bytes(0)[3 * layout.slice_pitch - layout.row_pitch + 34 * last.len()..][..last.len()],
            last
        );
        assert!(image.write(&Region { mip: 0, origin: [2, 0, 0], size: [4, 4, 1] }, &[0; 32], None).is_err());
    }
}
