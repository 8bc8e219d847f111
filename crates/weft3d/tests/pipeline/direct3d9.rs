//! Sampling under Direct3D 9's rules.

use weft3d::{
    Bindings, ColorAttachment, Format, Pipeline, Region, Sampler, Shader, Stage, TextureDesc, Topology, VertexAttribute,
};

use crate::screen::*;

const FLOATS: Format = Format::Rgba32Float;

fn ps_3(sampler: &str, instruction: &str) -> String {
    format!("ps_3_0 \n dcl_texcoord v0 \n dcl_{sampler} s0 \n def c0, 0.5, 0, 0, 0 \n {instruction} \n mov oC0, r0")
}

fn at(ps: &str, coordinate: Color, bindings: &Bindings) -> Color {
    draw_quad([1, 1], ps, &quad([1, 1], |_, _| coordinate), bindings)[0]
}

#[test]
fn a_quad_moved_by_half_a_pixel_copies_exactly_even_when_filtered() {
    let source = addresses(TextureDesc::d2(4, 4, FLOATS));
    let expected: Vec<Color> = (0..16u8).map(|index| [index % 4, index / 4, 0, 0].map(f32::from)).collect();
    let direct3d11 = ps_5(&float_resource("texture2d"), "sample o0.xyzw, v1.xyxx, t0.xyzw, s0");
    for ps in [ps_3("2d", "texld r0, v0, s0"), "ps_1_1 \n tex t0 \n mov r0, t0".into(), direct3d11] {
        for sampler in [Sampler::point(), Sampler::bilinear()] {
            let limit = if ps.starts_with("ps_1") { 1.0 } else { 3.0 };
            let limited =
                |pixels: &[Color]| pixels.iter().map(|pixel| pixel.map(|value| value.min(limit))).collect::<Vec<_>>();
            assert_eq!(limited(&draw([4, 4], &ps, &bind(&source, sampler))), limited(&expected), "{ps}");
        }
    }
}

#[test]
fn each_form_of_texld_uses_w_in_its_own_way() {
    let bindings = bind(&addresses(TextureDesc::d2(16, 16, FLOATS).all_mips()), Sampler::trilinear());
    let corners = quad([4, 4], |u, v| [u, v, 0.0, 0.5]);
    for (instruction, level) in [
        ("texld r0, v0, s0", 2.0),
        ("texldp r0, v0, s0", 3.0),
        ("texldb r0, v0, s0", 2.5),
        ("texldl r0, v0, s0", 0.5),
        ("texldd r0, v0, s0, c0, c0.y", 3.0),
    ] {
        assert_eq!(draw_quad([4, 4], &ps_3("2d", instruction), &corners, &bindings)[0][3], level, "{instruction}");
    }
}

#[test]
fn the_bound_texture_gives_a_model_1_shader_its_dimension() {
    let volume = texture(TextureDesc::d3(1, 1, 2, Format::L8Unorm), &[0u8, 255]);
    let cube = texture(TextureDesc::cube(1, Format::L8Unorm), &[0u8, 0, 0, 0, 51, 0]);
    for ps in ["ps_1_1 \n tex t0 \n mov r0, t0", "ps_1_4 \n texld r0, t0"] {
        assert_eq!(at(ps, [0.25, 0.25, 0.5, 1.0], &bind(&volume, Sampler::bilinear())), [0.5, 0.5, 0.5, 1.0]);
        assert_eq!(at(ps, [0.25, 0.25, 0.5, 1.0], &bind(&cube, Sampler::bilinear())), [0.2, 0.2, 0.2, 1.0]);
    }
}

#[test]
fn missing_channels_are_one_and_an_unbound_sampler_is_opaque_black() {
    let read = |format: Format| {
        let zeros = renderer().create_texture(&TextureDesc::d2(1, 1, format)).unwrap();
        at(&ps_3("2d", "texld r0, v0, s0"), [0.5; 4], &bind(&zeros, Sampler::point()))
    };
    assert_eq!(read(Format::R16Float), [0.0, 1.0, 1.0, 1.0]);
    assert_eq!(read(Format::Rg16Unorm), [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(read(Format::A8Unorm), [0.0; 4]);
    for sampler in ["2d", "cube", "volume"] {
        assert_eq!(at(&ps_3(sampler, "texld r0, v0, s0"), [0.5; 4], &Bindings::new()), [0.0, 0.0, 0.0, 1.0]);
    }
}

#[test]
fn a_depth_texture_is_compared_with_the_projected_z_unless_it_is_viewed_as_colour() {
    let depths = texture(TextureDesc::d2(2, 1, Format::D32Float), &[0.25f32, 0.75]);
    let lookup = ps_3("2d", "texldp r0, v0, s0");
    let lit = |z: f32| at(&lookup, [1.25, 1.0, z * 2.0, 2.0], &bind(&depths, Sampler::bilinear()))[0];
    assert_eq!([0.25, 0.5, 0.8].map(lit), [1.0, 0.75, 0.0]);
    let raw = bind(depths.view().format(Format::R32Float), Sampler::bilinear());
    assert_eq!(at(&lookup, [1.25, 1.0, 0.0, 2.0], &raw)[0], 0.625);
}

#[test]
fn a_vertex_shader_samples_its_own_textures() {
    let vs = "vs_3_0 \n dcl_position v0 \n dcl_texcoord v1 \n dcl_2d s0 \n dcl_position o0 \n dcl_texcoord o1
        mov o0, v0 \n texldl r0, v1, s0 \n mov o1, r0";
    let [vs, ps] = [vs, "ps_3_0 \n dcl_texcoord v0 \n mov oC0, v0"].map(|text| Shader::new("test", text).unwrap());
    let layout = [VertexAttribute::new("POSITION", FLOATS, 0), VertexAttribute::new("TEXCOORD", FLOATS, 16)];
    let pipeline = Pipeline::builder(&vs).pixel_shader(&ps).vertex_layout(layout).topology(Topology::TriangleStrip);

    let renderer = renderer();
    let target = renderer.create_texture(&TextureDesc::d2(1, 1, FLOATS)).unwrap();
    let mut pass = renderer.pass().color(ColorAttachment::new(&target)).begin().unwrap();
    pass.set_pipeline(&pipeline.build().unwrap());
    pass.set_bindings(Stage::Vertex, &bind(&addresses(TextureDesc::d2(8, 8, FLOATS).mips(2)), Sampler::bilinear()));
    pass.set_vertices(0, &quad([1, 1], |_, _| [0.5, 0.25, 0.0, 1.0])).unwrap();
    pass.draw(0..4, 0..1).unwrap();
    pass.finish().unwrap();
    let mut pixel = [[0.0f32; 4]];
    target.read(Region::all(), &mut pixel, 0).unwrap();
    assert_eq!(pixel, [[1.5, 0.5, 0.0, 1.0]]);
}
