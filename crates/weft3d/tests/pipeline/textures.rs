//! Kinds, sizes and formats of textures.

use weft3d::{Dimension, Format, Region, Sampler, TextureDesc};

use crate::screen::*;

const FLOATS: Format = Format::Rgba32Float;

#[test]
fn each_kind_of_texture_reads_its_own_coordinates() {
    let at = |dimension, desc, coords| sample_at(dimension, &bind(&addresses(desc), Sampler::trilinear()), coords, 0.0);
    assert_eq!(at("texture1d", TextureDesc::d1(8, FLOATS), [0.5, 9.0, 9.0, 9.0]), [3.5, 0.0, 0.0, 0.0]);
    assert_eq!(at("texture1darray", TextureDesc::d1(8, FLOATS).layers(4), [0.5, 2.5, 9.0, 9.0]), [3.5, 0.0, 2.0, 0.0]);
    assert_eq!(at("texture2d", TextureDesc::d2(6, 10, FLOATS), [0.5, 0.25, 9.0, 9.0]), [2.5, 2.0, 0.0, 0.0]);
    assert_eq!(
        at("texture2darray", TextureDesc::d2(6, 10, FLOATS).layers(3), [0.5, 0.25, 9.0, 0.0]),
        [2.5, 2.0, 2.0, 0.0]
    );
    assert_eq!(at("texture3d", TextureDesc::d3(6, 10, 3, FLOATS), [0.5, 0.25, 0.75, 9.0]), [2.5, 2.0, 1.75, 0.0]);
    assert_eq!(
        at("texturecubearray", TextureDesc::cube(4, FLOATS).layers(18), [0.0, -1.0, 0.0, 1.6]),
        [1.5, 1.5, 15.0, 0.0]
    );
}

#[test]
fn cube_faces_have_direct3ds_order_and_orientation() {
    let cube = bind(&addresses(TextureDesc::cube(4, FLOATS)), Sampler::point());
    // Each direction is three quarters of the way to its face's right edge, and a quarter of the way to its top.
    let directions = [
        [1.0, 0.25, -0.75],
        [-1.0, 0.25, 0.75],
        [0.75, 1.0, -0.25],
        [0.75, -1.0, 0.25],
        [0.75, 0.25, 1.0],
        [-0.75, 0.25, -1.0],
    ];
    for (face, [x, y, z]) in directions.into_iter().enumerate() {
        assert_eq!(sample_at("texturecube", &cube, [x, y, z, 0.0], 0.0), [3.0, 1.0, face as f32, 0.0]);
    }
}

#[test]
fn a_texture_of_any_size_is_copied_texel_for_texel() {
    for [width, height] in [[1, 1], [3, 7], [67, 35]] {
        let bytes: Vec<[u8; 4]> =
            (0..width * height).map(|index: u32| index.wrapping_mul(0x9e37_79b9).to_le_bytes()).collect();
        let expected: Vec<Color> = bytes.iter().map(|texel| texel.map(|byte| f32::from(byte) / 255.0)).collect();
        let source = texture(TextureDesc::d2(width, height, Format::Rgba8Unorm), &bytes);
        let copy = ps_5(&float_resource("texture2d"), "sample o0.xyzw, v1.xyxx, t0.xyzw, s0");
        for sampler in [Sampler::point(), Sampler::trilinear(), Sampler::anisotropic(16)] {
            assert_eq!(draw([width, height], &copy, &bind(&source, sampler)), expected, "{width}x{height} {sampler:?}");
        }
    }
}

#[test]
fn normalized_and_float_formats_reach_the_shader_as_the_specification_converts_them() {
    let third = 1.0 / 3.0;
    let cases: [(Format, u128, Color); 23] = [
        (Format::R8Unorm, 0x33, [0.2, 0.0, 0.0, 1.0]),
        (Format::Rg8Snorm, 0x7f80, [-1.0, 1.0, 0.0, 1.0]),
        (Format::Rgba8UnormSrgb, 0x80ff_0a80, [0.215_860_5, 0.003_035_27, 1.0, 128.0 / 255.0]),
        (Format::Bgra8Unorm, 0x55ff_0033, [1.0, 0.0, 0.2, third]),
        (Format::Bgrx8UnormSrgb, 0x0080_00ff, [0.215_860_5, 0.0, 1.0, 1.0]),
        (Format::Rgba16Unorm, 0xffff_0000_3333_5555, [third, 0.2, 0.0, 1.0]),
        (Format::Rg16Snorm, 0x8000_7fff, [1.0, -1.0, 0.0, 1.0]),
        (Format::Rgba16Float, 0x7bff_3800_c000_3c00, [1.0, -2.0, 0.5, 65504.0]),
        (Format::Rgb32Float, 0x4040_0000_c000_0000_3f00_0000, [0.5, -2.0, 3.0, 1.0]),
        (Format::B5G6R5Unorm, 0xf800 | 21 << 5, [1.0, third, 0.0, 1.0]),
        (Format::B5G5R5A1Unorm, 0x001f, [0.0, 0.0, 1.0, 0.0]),
        (Format::Bgra4Unorm, 0x3f50, [1.0, third, 0.0, 0.2]),
        (Format::Rgb10A2Unorm, 0x4000_0000 | 341 << 20 | 1023, [1.0, 0.0, third, third]),
        (Format::Rg11B10Float, 0x3c0 | 0x420 << 11 | 0x1c0 << 22, [1.0, 3.0, 0.5, 1.0]),
        (Format::Rgb9E5Float, 17 << 27 | 384 | 64 << 9, [3.0, 0.5, 0.0, 1.0]),
        (Format::A8Unorm, 0x33, [0.0, 0.0, 0.0, 0.2]),
        (Format::L8Unorm, 0x33, [0.2, 0.2, 0.2, 1.0]),
        (Format::A8L8Unorm, 0x3355, [third, third, third, 0.2]),
        (Format::V8U8Snorm, 0x0081, [-1.0, 0.0, 1.0, 1.0]),
        (Format::D16Unorm, 0x3333, [0.2, 0.0, 0.0, 1.0]),
        (Format::D24UnormS8Uint, 0xff33_3333, [0.2, 0.0, 0.0, 1.0]),
        (Format::D32Float, 0x3e80_0000, [0.25, 0.0, 0.0, 1.0]),
        (Format::D32FloatS8Uint, 0xff_3e80_0000, [0.25, 0.0, 0.0, 1.0]),
    ];
    for (format, texel, expected) in cases {
        let source = texture(TextureDesc::d2(4, 4, format), &texel.to_le_bytes()[..format.bytes()].repeat(16));
        assert_near(sample_at("texture2d", &bind(&source, Sampler::bilinear()), [0.4; 4], 0.0), expected, 2e-5);
    }
}

#[test]
fn integer_formats_load_as_integers() {
    for (format, kind, texel, expected) in [
        (Format::Rgba8Uint, "uint", 0xff03_0201u64, [1.0, 2.0, 3.0, 255.0]),
        (Format::Rg8Sint, "sint", 0x80ff, [-1.0, -128.0, 0.0, 1.0]),
        (Format::R16Uint, "uint", 0xffff, [65535.0, 0.0, 0.0, 1.0]),
        (Format::Rg16Sint, "sint", 0x7fff_8000, [-32768.0, 32767.0, 0.0, 1.0]),
        (Format::Rg32Sint, "sint", 0xffff_fff9_0010_0000, [1_048_576.0, -7.0, 0.0, 1.0]),
        (Format::Rgb10A2Uint, "uint", 0xc000_07ff, [1023.0, 1.0, 0.0, 3.0]),
    ] {
        let source = texture(TextureDesc::d2(1, 1, format), &texel.to_le_bytes()[..format.bytes()]);
        let resource = format!("dcl_resource_texture2d ({kind},{kind},{kind},{kind}) t0");
        let ps = ps_5(&resource, "ld r0.xyzw, l(0, 0, 0, 0), t0.xyzw \n itof o0.xyzw, r0.xyzw");
        assert_eq!(draw([1, 1], &ps, &bind(&source, Sampler::point())), [expected], "{format}");
    }
}

#[test]
fn compressed_blocks_are_sampled_and_read_back_unchanged() {
    // In each block the first texel takes the first value between the end points, or for BC6H and BC7 an end point.
    let color = 2 << 32 | 0x001f_f800;
    let ramp = 2 << 16 | 0x00ff;
    let cases: [(Format, u128, Color); 7] = [
        (Format::Bc1Unorm, color, [2.0 / 3.0, 0.0, 1.0 / 3.0, 1.0]),
        (Format::Bc2Unorm, color << 64 | 3, [2.0 / 3.0, 0.0, 1.0 / 3.0, 0.2]),
        (Format::Bc3Unorm, color << 64 | ramp, [2.0 / 3.0, 0.0, 1.0 / 3.0, 6.0 / 7.0]),
        (Format::Bc4Unorm, ramp, [6.0 / 7.0, 0.0, 0.0, 1.0]),
        (Format::Bc5Snorm, (2 << 16 | 0x817f) << 64 | 0x81, [-1.0, 5.0 / 7.0, 0.0, 1.0]),
        (Format::Bc6hUfloat, 0b00011 | 0x3ff << 15, [0.0, 65504.0, 0.0, 1.0]),
        (Format::Bc7Unorm, 1 << 6 | 0x40 << 7 | 0x7f << 49, [128.0 / 255.0, 0.0, 0.0, 254.0 / 255.0]),
    ];
    for (format, block, expected) in cases {
        let block = &block.to_le_bytes()[..format.bytes()];
        let source = texture(TextureDesc::d2(4, 4, format), block);
        assert_near(sample_at("texture2d", &bind(&source, Sampler::point()), [0.1; 4], 0.0), expected, 1.0 / 255.0);
        assert_eq!(source.to_vec(Region::all()).unwrap(), block);
    }
}

#[test]
fn generated_mips_average_light_for_srgb() {
    let checks = [[0u8; 4], [255; 4], [255; 4], [0; 4]];
    let smallest =
        |format| texture(TextureDesc::d2(2, 2, format).all_mips(), &checks).to_vec(Region::all().mip(1)).unwrap();
    assert_eq!(smallest(Format::Rgba8Unorm), [128; 4]);
    assert_eq!(smallest(Format::Rgba8UnormSrgb), [188, 188, 188, 128]);
    let srgb = texture(TextureDesc::d2(2, 2, Format::Rgba8UnormSrgb), &checks);
    assert_eq!(sample_at("texture2d", &bind(&srgb, Sampler::bilinear()), [0.5; 4], 0.0), [0.5; 4]);
}

#[test]
fn a_view_picks_levels_layers_a_dimension_and_a_format() {
    let array = addresses(TextureDesc::d2(8, 8, FLOATS).layers(8).all_mips());
    let part = array.view().mips(2..4).layers(1..7).dimension(Dimension::Cube);
    assert_eq!(
        sample_at("texturecube", &bind(part, Sampler::point()), [0.5, 0.5, -1.0, 0.0], 0.0),
        [0.0, 0.0, 6.0, 2.0]
    );
    let grey = texture(TextureDesc::d2(1, 1, Format::Rgba8Unorm), &[0x80u8; 4]).view().format(Format::Rgba8UnormSrgb);
    assert!((sample_at("texture2d", &bind(grey, Sampler::point()), [0.5; 4], 0.0)[0] - 0.215_860_5).abs() < 2e-5);
}
