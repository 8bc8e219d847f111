//! Blending, write masks, several targets and their formats (§17.1 to §17.7).

use weft3d::BlendFactor::{self, *};
use weft3d::{BlendEquation, BlendOp, BlendState, Format, Region, TargetBlend, TextureDesc, WriteMask};

use crate::canvas::{Canvas, Draw, assert_close, cover, texels};
use crate::shaders::with_signatures;

const SOURCE: [f32; 4] = [0.9, 0.3, 0.1, 0.7];
const SECOND: [f32; 4] = [0.15, 0.55, 0.85, 0.25];
const DESTINATION: [f32; 4] = [0.2, 0.8, 0.4, 0.6];
const CONSTANT: [f32; 4] = [0.05, 0.45, 0.65, 0.35];

const FACTORS: [BlendFactor; 17] = [
    Zero,
    One,
    SrcColor,
    InvSrcColor,
    SrcAlpha,
    InvSrcAlpha,
    DestColor,
    InvDestColor,
    DestAlpha,
    InvDestAlpha,
    SrcAlphaSaturate,
    Constant,
    InvConstant,
    Src1Color,
    InvSrc1Color,
    Src1Alpha,
    InvSrc1Alpha,
];
const OPS: [BlendOp; 5] = [BlendOp::Add, BlendOp::Subtract, BlendOp::ReverseSubtract, BlendOp::Min, BlendOp::Max];

fn factor(factor: BlendFactor, channel: usize) -> f64 {
    let of = |color: [f32; 4], channel: usize| f64::from(color[channel]);
    let plain = match factor {
        Zero | One => 1.0,
        SrcColor | InvSrcColor => of(SOURCE, channel),
        SrcAlpha | InvSrcAlpha => of(SOURCE, 3),
        DestColor | InvDestColor => of(DESTINATION, channel),
        DestAlpha | InvDestAlpha => of(DESTINATION, 3),
        Constant | InvConstant => of(CONSTANT, channel),
        Src1Color | InvSrc1Color => of(SECOND, channel),
        Src1Alpha | InvSrc1Alpha => of(SECOND, 3),
        _ if channel == 3 => 1.0,
        _ => of(SOURCE, 3).min(1.0 - of(DESTINATION, 3)),
    };
    if factor == Zero || format!("{factor:?}").starts_with("Inv") { 1.0 - plain } else { plain }
}

fn blended(equation: BlendEquation, channel: usize) -> f64 {
    let (source, destination) = (f64::from(SOURCE[channel]), f64::from(DESTINATION[channel]));
    let (a, b) = (source * factor(equation.source, channel), destination * factor(equation.destination, channel));
    match equation.op {
        BlendOp::Add => a + b,
        BlendOp::Subtract => a - b,
        BlendOp::ReverseSubtract => b - a,
        BlendOp::Min => source.min(destination),
        _ => source.max(destination),
    }
}

/// Writes `cb0[n]` to target n.
fn writing(colors: &[[f32; 4]]) -> Draw {
    let each = |text: &str| (0..colors.len()).map(|n| text.replace('#', &n.to_string())).collect::<String>();
    let code = format!(
        "ps_5_0 | dcl_constantbuffer cb0[8], immediateIndexed | {} {}",
        each("dcl_output o#.xyzw\n"),
        each("mov o#.xyzw, cb0[#].xyzw\n")
    );
    let ps = with_signatures("SV_Position", &each("SV_Target# "), &code);
    Draw { pixel_constants: colors.to_vec(), ..Draw::of(cover(0.5, SOURCE)).shaded_by(ps) }
}

/// What a one-pixel target of `format` holds after `source` is blended over `destination`.
fn over(format: Format, destination: [f32; 4], source: [f32; 4], blend: TargetBlend) -> Canvas {
    let canvas = Canvas::of(TextureDesc::d2(1, 1, format));
    canvas.draw_all(&[Draw::of(cover(0.5, destination)), Draw { blend: blend.into(), ..Draw::of(cover(0.5, source)) }]);
    canvas
}

#[test]
fn every_pair_of_factors_and_every_operation_follows_the_equation() {
    let pairs = FACTORS.iter().flat_map(|&source| FACTORS.map(|destination| BlendEquation::new(source, destination)));
    let equations: Vec<_> = pairs.flat_map(|equation| OPS.map(|op| equation.with_op(op))).collect();
    let dual = writing(&[SOURCE, SECOND]);
    // Each equation serves the colour of one pixel and the alpha of another.
    let blend_of = |x: usize| TargetBlend::new(equations[x], equations[(x * 7 + 3) % equations.len()]);
    for (format, tolerance, range) in
        [(Format::Rgba32Float, 1e-6, -9.0..9.0), (Format::Rgba8Unorm, 0.6 / 255.0, 0.0..1.0)]
    {
        let canvas = Canvas::of(TextureDesc::d2(equations.len() as u32, 1, format));
        let draw = |x| {
            let scissors = vec![weft3d::Rect::new(x as i32, 0, 1, 1)];
            Draw { blend: blend_of(x).into(), blend_constant: CONSTANT, scissors, ..dual.clone() }
        };
        canvas.draw(Draw::of(cover(0.5, DESTINATION))).draw_all(&(0..equations.len()).map(draw).collect::<Vec<_>>());
        for (x, got) in canvas.samples().into_iter().enumerate() {
            let TargetBlend { color, alpha, .. } = blend_of(x);
            let expected = [blended(color, 0), blended(color, 1), blended(color, 2), blended(alpha, 3)];
            let close =
                (0..4).all(|c| (f64::from(got[c]) - expected[c].clamp(range.start, range.end)).abs() <= tolerance);
            assert!(close, "{format} {color:?} {alpha:?}: {got:?}, not {expected:?}");
        }
    }
}

#[test]
fn the_common_8_bit_blends_are_right_for_every_alpha() {
    for (blend, source_weight) in [(TargetBlend::ALPHA, None), (TargetBlend::PREMULTIPLIED, Some(1.0))] {
        let canvas = Canvas::of(TextureDesc::d2(256, 1, Format::Bgra8Unorm));
        let point = |a: u8| canvas.at(f32::from(a) + 0.5, 0.5, [0.1, 0.15, 0.05, f32::from(a) / 255.0]);
        let points = Draw {
            blend: blend.into(),
            ..Draw::adding(weft3d::Topology::PointList, (0..=255).map(point).collect::<Vec<_>>())
        };
        canvas.draw_all(&[Draw::of(cover(0.5, DESTINATION)), points]);
        for (a, got) in canvas.samples().into_iter().enumerate() {
            let a = a as f64 / 255.0;
            let mix = |source: f64, destination: f64| source * source_weight.unwrap_or(a) + destination * (1.0 - a);
            assert_close(got, [mix(0.1, 0.2), mix(0.15, 0.8), mix(0.05, 0.4), a + 0.6 * (1.0 - a)], 0.6 / 255.0);
        }
    }
}

#[test]
fn the_source_is_clamped_before_blending_unless_the_target_is_float() {
    let source = [-0.5, 2.0, f32::NAN, 0.5];
    assert_close(
        over(Format::Rgba16Unorm, [0.5; 4], source, TargetBlend::ALPHA).samples()[0],
        [0.25, 0.75, 0.25, 0.75],
        1e-4,
    );
    assert_close(
        over(Format::Rgba16Snorm, [0.5; 4], source, TargetBlend::ALPHA).samples()[0],
        [0.0, 0.75, 0.25, 0.75],
        1e-4,
    );
    assert_eq!(over(Format::Rg16Float, [0.5; 4], source, TargetBlend::ALPHA).samples()[0][..2], [0.0, 1.25]);
}

#[test]
fn a_target_without_alpha_blends_as_if_it_were_1() {
    let equation = BlendEquation::new(DestAlpha, InvDestAlpha);
    for format in [Format::Bgrx8Unorm, Format::B5G6R5Unorm, Format::Rg11B10Float] {
        let canvas = over(format, [0.0, 1.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0], TargetBlend::new(equation, equation));
        assert_eq!(canvas.samples(), [[1.0, 0.0, 0.0, 1.0]], "{format}");
    }
}

#[test]
fn an_srgb_target_blends_in_linear_light_and_keeps_alpha_linear() {
    let canvas = over(Format::Rgba8UnormSrgb, [1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.25], TargetBlend::ALPHA);
    let encode = |linear: f64| 255.0 * (1.055 * linear.powf(1.0 / 2.4) - 0.055);
    assert_close(canvas.texels::<[u8; 4]>()[0].map(f32::from), [encode(0.75), encode(0.25), 0.0, 63.75], 0.6);
}

#[test]
fn a_write_mask_keeps_the_other_channels_in_every_layout() {
    use Format::{B5G5R5A1Unorm, Bgra8Unorm, Rgb10A2Unorm, Rgba8Unorm, Rgba8UnormSrgb, Rgba16Float, Rgba32Float};
    for format in [Rgba8Unorm, Bgra8Unorm, Rgba8UnormSrgb, B5G5R5A1Unorm, Rgb10A2Unorm, Rgba16Float, Rgba32Float] {
        for (bits, blend) in (0..16).flat_map(|bits| [(bits, TargetBlend::REPLACE), (bits, TargetBlend::ALPHA)]) {
            let canvas = over(
                format,
                [1.0, 0.0, 1.0, 0.0],
                [0.0, 1.0, 0.0, 1.0],
                blend.with_write_mask(WriteMask::from_bits(bits)),
            );
            assert_eq!(
                canvas.samples()[0],
                [0, 1, 2, 3].map(|c| f32::from(bits >> c & 1 == c & 1)),
                "{format} {bits:04b}"
            );
        }
    }
}

#[test]
fn eight_targets_have_their_own_formats_blends_and_masks() {
    use Format::{Bgra8Unorm, R8Unorm, R32Float, Rg16Float, Rgb10A2Unorm, Rgba8Unorm, Rgba16Unorm, Rgba32Float};
    let formats = [Rgba8Unorm, Rgba32Float, Rg16Float, R8Unorm, Bgra8Unorm, R32Float, Rgb10A2Unorm, Rgba16Unorm];
    let mut canvas = Canvas::new(3, 3);
    canvas.colors =
        formats.map(|format| canvas.renderer.create_texture(&TextureDesc::d2(3, 3, format)).unwrap()).to_vec();
    let colors: [[f32; 4]; 8] = std::array::from_fn(|n| [(n + 1) as f32 / 16.0; 4]);
    let blends = [TargetBlend::REPLACE, TargetBlend::ADD, TargetBlend::ADD.with_write_mask(WriteMask::GREEN)];
    let blend = BlendState::default().with_targets(std::array::from_fn(|n| blends[n % 3]));
    canvas.draw_all(&[writing(&[[0.25; 4]; 8]), Draw { blend, ..writing(&colors) }]);
    for (n, texture) in canvas.colors.iter().enumerate() {
        let target = Canvas {
            renderer: canvas.renderer.clone(),
            desc: *texture.desc(),
            colors: vec![texture.clone()],
            depth: None,
        };
        let own = f64::from(colors[n][0]);
        assert_close([target.reds()[8]], [[own, 0.25 + own, 0.25][n % 3]], 1.0 / 255.0);
    }
}

#[test]
fn a_target_that_the_shader_does_not_write_stays_as_it_was() {
    let mut canvas = Canvas::new(1, 1);
    canvas.colors.push(canvas.renderer.create_texture(&canvas.desc).unwrap());
    canvas.draw_all(&[writing(&[SOURCE, SECOND]), writing(&[DESTINATION])]);
    assert_eq!([canvas.pixel(0, 0), texels(&canvas.colors[1], Region::all())[0]], [DESTINATION, SECOND]);
}

#[test]
fn integer_targets_clamp_to_their_range() {
    let ps = |ty| {
        with_signatures(
            "SV_Position",
            &format!("SV_Target:{ty}"),
            "ps_4_0 | dcl_output o0 | mov o0, l(7, 300, -1, -300)",
        )
    };
    let draw = |format, ty| {
        Canvas::of(TextureDesc::d2(1, 1, format)).draw(Draw::of(cover(0.5, SOURCE)).shaded_by(ps(ty))).texels::<u8>()
    };
    assert_eq!(draw(Format::Rgba8Uint, "uint"), [7, 255, 255, 255]);
    assert_eq!(draw(Format::Rgba8Sint, "int"), [7, 127, -1, -128].map(i8::cast_unsigned));
}

#[test]
fn overlapping_primitives_blend_in_the_order_of_submission() {
    let canvas = Canvas::new(2, 2);
    let layers = (0..300_u16).map(|layer| [f32::from(layer % 17), 0.0, 0.0, 0.125]);
    let expected = layers.clone().fold(0.0, |below, [red, ..]| f64::from(red) * 0.125 + below * 0.875);
    let vertices: Vec<_> = layers.flat_map(|color| cover(0.5, color)).collect();
    canvas.draw(Draw { blend: TargetBlend::ALPHA.into(), ..Draw::of(vertices) });
    assert_close(canvas.reds().try_into().unwrap(), [expected; 4], 1e-4);
}
