//! Encoding and decoding texels (D3D11.3 §3.2).

use fastrand::Rng;
use weft3d_simd::{BATCH, Level, Row, float_mode};
use weft3d_texture::{ChannelKind, Format, decode_rows, decode_texel, encode_rows, encode_texel};

use crate::rig::bits;

fn decode(format: Format, word: u32) -> [f32; 4] {
    decode_texel(format, [word, 0, 0, 0]).map(f32::from_bits)
}

fn encode(format: Format, color: [f32; 4]) -> u32 {
    encode_texel(format, color.map(f32::to_bits))[0]
}

fn uncompressed() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|format| !format.is_compressed())
}

#[test]
fn names_and_dxgi_numbers_lead_back_to_their_format() {
    for &format in Format::ALL {
        assert_eq!(Format::from_name(format.name()), Some(format));
        assert!(format.dxgi().is_none_or(|number| Format::from_dxgi(number) == Some(format)));
    }
}

#[test]
fn packed_formats_keep_their_channels_where_direct3d_does() {
    for (format, word, color) in [
        (Format::Rgba8Unorm, 0xff00_3300, [0.0, 0.2, 0.0, 1.0]),
        (Format::Bgra8Unorm, 0x00ff_0033, [1.0, 0.0, 0.2, 0.0]),
        (Format::Bgrx8Unorm, 0x00ff_0033, [1.0, 0.0, 0.2, 1.0]),
        (Format::B5G6R5Unorm, 0xf800 | 21 << 5, [1.0, 1.0 / 3.0, 0.0, 1.0]),
        (Format::B5G5R5A1Unorm, 0x801f, [0.0, 0.0, 1.0, 1.0]),
        (Format::Bgra4Unorm, 0x3f50, [1.0, 1.0 / 3.0, 0.0, 0.2]),
        (Format::Rgb10A2Unorm, 0x4000_03ff, [1.0, 0.0, 0.0, 1.0 / 3.0]),
        (Format::Bgr10A2Unorm, 0x4000_03ff, [0.0, 0.0, 1.0, 1.0 / 3.0]),
        (Format::Rg11B10Float, 0x3c0 | 0x420 << 11 | 0x1c0 << 22, [1.0, 3.0, 0.5, 1.0]),
        (Format::Rgb9E5Float, 17 << 27 | 384 | 64 << 9, [3.0, 0.5, 0.0, 1.0]),
        (Format::A8Unorm, 0x33, [0.0, 0.0, 0.0, 0.2]),
        (Format::L8Unorm, 0x33, [0.2, 0.2, 0.2, 1.0]),
        (Format::A8L8Unorm, 0x33ff, [1.0, 1.0, 1.0, 0.2]),
        (Format::V8U8Snorm, 0x7f81, [-1.0, 1.0, 1.0, 1.0]),
        (Format::Rgba8Uscaled, 0xff00_0207, [7.0, 2.0, 0.0, 255.0]),
        (Format::Rg16Sscaled, 0x8000_0005, [5.0, -32768.0, 0.0, 1.0]),
        (Format::Rgb10Uscaled, 1023 << 20 | 3, [3.0, 0.0, 1023.0, 1.0]),
        (Format::Rgb10Snorm, 0x201 << 10 | 511, [1.0, -1.0, 0.0, 1.0]),
        (Format::D24UnormS8Uint, 0x00ff_ffff, [1.0, 0.0, 0.0, 1.0]),
    ] {
        assert_eq!(decode(format, word), color, "{format}");
        assert_eq!(encode(format, color), word, "{format}");
    }
    assert_eq!(Format::B5G6R5Unorm.channel_bits(1), [0x7e0, 0, 0, 0]);
    assert_eq!(Format::Rgba16Float.channel_bits(3), [0, 0xffff_0000, 0, 0]);
    assert_eq!(Format::Bgrx8Unorm.channel_bits(3), [0; 4]);
}

#[test]
fn normalized_codes_decode_to_the_nearest_float_and_encode_back() {
    for (format, max) in [(Format::R8Unorm, 255), (Format::R16Unorm, 65535), (Format::Rgb10A2Unorm, 1023)] {
        for code in 0..=max {
            let value = decode(format, code)[0];
            assert_eq!(value, (f64::from(code) / f64::from(max)) as f32);
            assert_eq!(encode(format, [value, 0.0, 0.0, 0.0]), code);
        }
    }
    for code in (0..1 << 24).step_by(997) {
        assert_eq!(encode(Format::D24UnormS8Uint, decode(Format::D24UnormS8Uint, code | 0xff << 24)), code);
    }
    for code in i8::MIN..=i8::MAX {
        let value = decode(Format::R8Snorm, code as u32)[0];
        assert_eq!(value, (f64::from(code) / 127.0).max(-1.0) as f32);
        assert_eq!(encode(Format::R8Snorm, [value; 4]) as i8, code.max(-127));
    }
}

#[test]
fn encoding_clamps_and_turns_nan_into_zero() {
    assert_eq!(encode(Format::Rgba8Unorm, [0.5, f32::NAN, -3.0, f32::INFINITY]), 0xff00_0080);
    assert_eq!(encode(Format::Rgba8Snorm, [-0.5, f32::NAN, -3.0, f32::INFINITY]), 0x7f81_00c0);
    assert_eq!(encode_texel(Format::Rgba8Uint, [7, 256, u32::MAX, 0])[0], 0x00ff_ff07);
    assert_eq!(encode_texel(Format::Rgba8Sint, [-2i32, 200, -200, 0].map(|value| value as u32))[0], 0x0080_7ffe);
    assert_eq!(decode_texel(Format::R8Sint, [0xfe, 0, 0, 0]), [-2i32 as u32, 0, 0, 1]);
    assert_eq!(encode_texel(Format::R32Float, [0xffc1_2345; 4])[0], 0x7fc0_0000);
}

#[test]
fn srgb_follows_the_curves() {
    let linear = |c: f64| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) };
    for byte in 0..=255 {
        let color = decode(Format::Rgba8UnormSrgb, byte * 0x0101_0101);
        assert!((f64::from(color[0]) - linear(f64::from(byte) / 255.0)).abs() < 1.5e-5, "{byte}");
        assert_eq!(color[3], byte as f32 / 255.0);
        assert_eq!(encode(Format::Rgba8UnormSrgb, color), byte * 0x0101_0101);
        for (step, expected) in [(0.49, byte), (0.51, (byte + 1).min(255))] {
            let value = linear((f64::from(byte) + step) / 255.0) as f32;
            assert_eq!(encode(Format::Rgba8UnormSrgb, [value, 0.0, 0.0, 0.0]), expected);
        }
    }
    assert_eq!(decode(Format::Rgba8UnormSrgb, 0xff00), [0.0, 1.0, 0.0, 0.0]);
}

#[test]
fn every_half_float_decodes_exactly_and_narrowing_rounds_toward_zero() {
    for half in 0..0x7c00u32 {
        let (exponent, mantissa) = (half as i32 >> 10, f64::from(half & 0x3ff));
        let value =
            if exponent == 0 { mantissa * 2f64.powi(-24) } else { (1024.0 + mantissa) * 2f64.powi(exponent - 25) }
                as f32;
        assert_eq!(decode(Format::Rg16Float, half | (half | 0x8000) << 16)[..2], [value, -value]);
        assert_eq!(encode(Format::R16Float, [value; 4]), half);
        assert!(half == 0 || encode(Format::R16Float, [-value.next_down(); 4]) == (half - 1) | 0x8000);
    }
    assert_eq!(
        [1e9, f32::INFINITY, -f32::NAN].map(|value| encode(Format::R16Float, [value; 4])),
        [0x7bff, 0x7c00, 0x7e00]
    );
    assert_eq!(encode(Format::Rg11B10Float, [-1.0, 1e9, f32::INFINITY, 0.0]), 0x7bf << 11 | 0x3e0 << 22);
    assert!(decode(Format::Rg11B10Float, encode(Format::Rg11B10Float, [f32::NAN; 4]))[2].is_nan());
    assert_eq!(
        decode(Format::Rgb9E5Float, encode(Format::Rgb9E5Float, [1.9999, 1e9, -1.0, 0.0]))[1..3],
        [65408.0, 0.0]
    );
    assert_eq!(decode(Format::Rgb9E5Float, encode(Format::Rgb9E5Float, [1.9999; 4]))[0], 2.0);
}

#[test]
fn rows_give_the_bits_of_single_texels_at_every_level() {
    let mut rng = Rng::with_seed(8);
    for (format, round) in uncompressed().flat_map(|format| (0..12).map(move |round| (format, round))) {
        let mut random = || match round % 3 {
            0 => (rng.f32() * 2.4 - 1.2).to_bits(),
            1 if format.kind() == ChannelKind::Float => rng.u32(..) | 0x7c00_7c00,
            _ => rng.u32(..),
        };
        let input = [(); 4].map(|()| Row(std::array::from_fn(|_| random())));
        for level in Level::available() {
            let (mut decoded, mut encoded) = ([Row::ZERO; 4], [Row::ZERO; 4]);
            float_mode::flushing(|| {
                decode_rows(level, format, &input, &mut decoded, 16..BATCH);
                encode_rows(level, format, input.each_ref(), &mut encoded, 16..BATCH);
            });
            assert_eq!([bits(&decoded, 15), bits(&encoded, 15)], [[0; 4]; 2]);
            for lane in 16..BATCH {
                assert_eq!(bits(&decoded, lane), decode_texel(format, bits(&input, lane)), "{format} {level}");
                assert_eq!(bits(&encoded, lane), encode_texel(format, bits(&input, lane)), "{format} {level}");
            }
        }
    }
}
