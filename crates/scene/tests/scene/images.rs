//! Image files of each kind.

use image::{ImageBuffer, ImageFormat, Luma, LumaA, Rgb, Rgba};
use weft3d::Format;
use weft3d_scene::{Files, ImageFile, load_image};

use crate::harness::{assert_near, encode, png, scene};

fn load(name: &str, bytes: Vec<u8>) -> Result<ImageFile, String> {
    load_image(name.as_ref(), &mut Files::in_memory([(name, bytes)])).map_err(|error| error.to_string())
}

/// What a shader reads from the file, with `keys` on the texture and `binding` on its use.
fn sample(bytes: &[u8], keys: &str, binding: &str) -> [f32; 4] {
    let text = format!(
        "textures.t = {{ file = 'a.tga'{keys} }}\n[[draw]]\nps = 'texture.asm'\ntextures.s0 = {{ use = 't'{binding} }}"
    );
    scene(&text).with("a.tga", bytes).pixel()
}

/// An old DDS header. `format` is its flags, four-character code, bit count and four masks.
pub fn dds([width, height, depth, mips]: [u32; 4], format: [u32; 7], caps2: u32, rest: &[u8]) -> Vec<u8> {
    let words =
        [&[124, 0x1007, height, width, 0, depth, mips][..], &[0; 11], &[32], &format, &[0x1000, caps2, 0, 0, 0]]
            .concat();
    [b"DDS ", bytemuck::cast_slice(&words), rest].concat()
}

fn code(name: &[u8; 4]) -> [u32; 7] {
    [4, u32::from_le_bytes(*name), 0, 0, 0, 0, 0]
}

const LUMINANCE: [u32; 7] = [0x2_0000, 0, 8, 0xff, 0, 0, 0];

#[test]
fn every_kind_of_file_gives_its_colour() {
    let rgb = || ImageBuffer::from_pixel(8, 8, Rgb([51u8, 102, 204]));
    let float = || ImageBuffer::from_pixel(2, 2, Rgb([0.25f32, 2.0, 4.0]));
    for (bytes, expected, tolerance) in [
        (encode(rgb(), ImageFormat::Png), [0.2, 0.4, 0.8, 1.0], 1e-6),
        (encode(rgb(), ImageFormat::Bmp), [0.2, 0.4, 0.8, 1.0], 1e-6),
        (encode(rgb(), ImageFormat::Tga), [0.2, 0.4, 0.8, 1.0], 1e-6),
        (encode(rgb(), ImageFormat::Jpeg), [0.2, 0.4, 0.8, 1.0], 0.02),
        (encode(float(), ImageFormat::Hdr), [0.25, 2.0, 4.0, 1.0], 1e-6),
        (encode(float(), ImageFormat::OpenExr), [0.25, 2.0, 4.0, 1.0], 1e-6),
        (encode(ImageBuffer::from_pixel(3, 5, Luma([51u8])), ImageFormat::Png), [0.2, 0.2, 0.2, 1.0], 1e-6),
        (
            encode(ImageBuffer::from_pixel(1, 1, LumaA([1u16, 13107])), ImageFormat::Png),
            [1.526e-5, 1.526e-5, 1.526e-5, 0.2],
            1e-7,
        ),
    ] {
        assert_near(sample(&bytes, "", ""), expected, tolerance);
    }
}

#[test]
fn a_palette_png_has_its_colours_and_its_transparency() {
    let image = load("palette.png", include_bytes!("data/palette.png").into()).unwrap();
    assert_eq!(image.bytes, [10, 20, 30, 0, 200, 100, 50, 255]);
}

#[test]
fn srgb_files_of_both_depths_read_as_linear_light() {
    let expected = [0.132_868, 0.132_868, 0.132_868, 0.4];
    assert_near(sample(&png(&[[102; 4]]), ", srgb = true", ""), expected, 1e-4);
    assert_near(sample(&png(&[[102; 4]]), ", format = 'bgra8_srgb'", ""), expected, 1e-4);
    let deep = encode(ImageBuffer::from_pixel(1, 1, Rgba([26214u16; 4])), ImageFormat::Png);
    assert_near(sample(&deep, ", srgb = true", ""), expected, 1e-4);
}

#[test]
fn a_dds_file_keeps_its_own_mips_and_gets_some_if_it_has_none() {
    let own = dds([2, 2, 0, 2], LUMINANCE, 0, &[0, 0, 0, 204, 255]);
    assert_near([sample(&own, "", ", mip = 1")[1]], [1.0], 1e-6);
    assert_near([sample(&dds([2, 2, 0, 0], LUMINANCE, 0, &[0, 0, 0, 204]), "", ", mip = 1")[1]], [0.2], 1e-6);
}

#[test]
fn dds_cubes_and_arrays_hold_all_the_mips_of_each_layer_in_turn() {
    let texels: Vec<u8> = (0..6).flat_map(|face| [0, 0, 0, 0, 51 * face]).collect();
    let dx10 = |flags, layers| {
        dds(
            [2, 2, 0, 2],
            code(b"DX10"),
            0,
            &[bytemuck::cast_slice(&[61u32, 3, flags, layers, 0]), &texels[..]].concat(),
        )
    };
    for bytes in [dds([2, 2, 0, 2], LUMINANCE, 0xfe00, &texels), dx10(4, 1), dx10(0, 6)] {
        assert_near([sample(&bytes, "", ", layer = 4, mip = 1")[0]], [0.8], 1e-6);
    }
}

#[test]
fn a_dds_volume_is_filtered_between_its_slices() {
    let input =
        scene("textures.s0 = { file = 'v.dds', mips = false }\nps = 'volume.asm'\nconstants.c0 = [0.5, 0.5, 0.5]");
    let input = input.with("volume.asm", "ps_2_0\ndcl_volume s0\nmov r0, c0\ntexld r0, r0, s0\nmov oC0, r0");
    assert_near([input.with("v.dds", dds([1, 1, 2, 0], LUMINANCE, 0x20_0000, &[51, 153])).pixel()[0]], [0.4], 1e-3);
}

#[test]
fn old_dds_formats_are_told_by_their_masks_and_codes() {
    let decoded = |format, texel: &[u8]| {
        load("a.dds", dds([1, 1, 0, 0], format, 0, texel)).map(|image| (image.format, image.bytes)).unwrap()
    };
    assert_eq!(
        decoded([0x40, 0, 24, 0xff_0000, 0xff00, 0xff, 0], &[1, 2, 3]),
        (Format::Rgba8Unorm, vec![3, 2, 1, 255])
    );
    assert_eq!(
        decoded([0x2_0001, 0, 8, 0x0f, 0, 0, 0xf0], &[0x3c]),
        (Format::Rgba8Unorm, vec![0xcc, 0xcc, 0xcc, 0x33])
    );
    assert_eq!(decoded([0x41, 0, 32, 0xff_0000, 0xff00, 0xff, 0xff00_0000], &[0; 4]).0, Format::Bgra8Unorm);
    assert_eq!(decoded([0x8_0000, 0, 16, 0xff, 0xff00, 0, 0], &[0; 2]).0, Format::V8U8Snorm);
    assert_eq!(decoded([4, 113, 0, 0, 0, 0, 0], &[0; 8]).0, Format::Rgba16Float);
    let red_block = dds([4, 4, 0, 0], code(b"DXT1"), 0, &[0x00, 0xf8, 0, 0, 0, 0, 0, 0]);
    assert_eq!(sample(&red_block, "", ""), [1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn a_header_that_promises_too_much_is_refused_before_anything_is_allocated() {
    let error = |bytes| load("a.dds", bytes).unwrap_err();
    assert_eq!(
        error(dds([16384, 16384, 0, 0], LUMINANCE, 0, &[0; 3])),
        "a.dds: is cut short: its header announces 268435456 bytes of texels, and 3 follow"
    );
    assert_eq!(
        error(dds([1 << 30, 1, 0, 0], LUMINANCE, 0, &[])),
        "a.dds: 1073741824x1 is past the limit of 16384 texels a side"
    );
    assert_eq!(error(b"\xabKTX 20".into()), "a.dds: is a KTX image, which Weft does not read");
    assert_eq!(error(b"GIF89a".into()), "a.dds: is not a PNG, JPEG, TGA, BMP, HDR, EXR or DDS image");
}
