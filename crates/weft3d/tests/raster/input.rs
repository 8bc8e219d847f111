//! The input assembler (§8): streams, formats, indices, instancing and the generated ids.

use weft3d::Topology::{
    LineStrip, PointList, TriangleList, TriangleListAdjacency, TriangleStrip, TriangleStripAdjacency,
};
use weft3d::{Buffer, Format, IndexFormat, Pass, Result, VertexAttribute, VertexStep};

use crate::canvas::{Canvas, Draw, assert_close};
use crate::shaders::{pixel_with, with_signatures};

/// A row of pixels, each of which shows what one vertex received.
struct Strip(Canvas);

impl Strip {
    fn new(width: u32) -> Self {
        Self(Canvas::new(width, 1))
    }

    fn buffer<T: bytemuck::Pod>(&self, data: &[T]) -> Buffer {
        self.0.renderer.create_buffer(data).unwrap()
    }

    /// Vertex v of instance i lands on pixel v + i, with the `TEXCOORD` of `layout` after `convert`.
    fn draw(
        &self,
        layout: &[VertexAttribute],
        convert: &str,
        record: impl FnOnce(&mut Pass) -> Result<()>,
    ) -> Vec<[f32; 4]> {
        let (step, ty) = (2.0 / self.0.desc.width as f32, if convert == "itof" { "int" } else { "float" });
        let code = format!(
            "vs_4_0 | dcl_input v0.xyzw | dcl_input v1.xyzw
             dcl_input_sgv v2.x, vertex_id | dcl_input_sgv v3.x, instance_id
             dcl_output_siv o0.xyzw, position | dcl_output o1.xyzw | dcl_temps 2
             iadd r0.x, v2.x, v3.x | utof r0.x, r0.x | mad o0.x, r0.x, l({step:?}), l({:?})
             mov o0.yzw, l(0, 0, 0.5, 1.0) | {convert} r1.xyzw, v0.xyzw
             mad o1.xyzw, v1.xxxx, l(1.0, 1.0, 1.0, 1.0), r1.xyzw",
            step / 2.0 - 1.0
        );
        let inputs = format!("TEXCOORD:{ty} TEXCOORD1 SV_VertexID:uint.x SV_InstanceID:uint.x");
        let draw = Draw { vs: with_signatures(&inputs, "SV_Position TEXCOORD", &code), ..Draw::adding(PointList, []) };
        let pipeline = draw.pipeline(layout).unwrap();
        let recorded = self.0.pass(|pass| {
            pass.set_pipeline(&pipeline);
            record(pass)
        });
        recorded.unwrap();
        self.0.samples()
    }

    /// The same, for a layout of floats; only x is returned.
    fn draw_floats(&self, layout: &[VertexAttribute], record: impl FnOnce(&mut Pass) -> Result<()>) -> Vec<f32> {
        self.draw(layout, "mov", record).iter().map(|value| value[0]).collect()
    }
}

fn float(semantic: &str, offset: u32) -> VertexAttribute {
    VertexAttribute::new(semantic, Format::R32Float, offset)
}

#[test]
fn each_vertex_format_is_decoded_and_filled_up_from_0_0_0_1() {
    use Format::*;
    let bytes = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let floats = bytes(&[1.5_f32, -2.0, 3.25, 4.0].map(f32::to_bits));
    let (small, shorts) = (vec![0x33, 0xff, 0x80, 0x7f], bytes(&[0x8000_3333, 0xffff_7fff]));
    let (halves, packed) = (bytes(&[0xc000_3e00, 0x3400_7bff]), bytes(&[2 << 30 | 0x200 << 20 | 0x3ff << 10 | 0x155]));
    let cases: [(Format, &[u8], [f64; 4]); 26] = [
        (R32Float, &floats, [1.5, 0.0, 0.0, 1.0]),
        (Rg32Float, &floats, [1.5, -2.0, 0.0, 1.0]),
        (Rgb32Float, &floats, [1.5, -2.0, 3.25, 1.0]),
        (Rgba32Float, &floats, [1.5, -2.0, 3.25, 4.0]),
        (Rg16Float, &halves, [1.5, -2.0, 0.0, 1.0]),
        (Rgba16Float, &halves, [1.5, -2.0, 65504.0, 0.25]),
        (R8Unorm, &small, [0.2, 0.0, 0.0, 1.0]),
        (Rgba8Unorm, &small, [0.2, 1.0, 128.0 / 255.0, 127.0 / 255.0]),
        (Bgra8Unorm, &small, [128.0 / 255.0, 1.0, 0.2, 127.0 / 255.0]),
        (Rgba8Snorm, &small, [51.0 / 127.0, -1.0 / 127.0, -1.0, 1.0]),
        (Rgba8Uscaled, &small, [51.0, 255.0, 128.0, 127.0]),
        (Rgba8Uint, &small, [51.0, 255.0, 128.0, 127.0]),
        (Rgba8Sint, &small, [51.0, -1.0, -128.0, 127.0]),
        (Rg8Sint, &small, [51.0, -1.0, 0.0, 1.0]),
        (Rg16Unorm, &shorts, [0.2, 32768.0 / 65535.0, 0.0, 1.0]),
        (Rgba16Snorm, &shorts, [13107.0 / 32767.0, -1.0, 1.0, -1.0 / 32767.0]),
        (Rg16Sscaled, &shorts, [13107.0, -32768.0, 0.0, 1.0]),
        (Rgba16Sscaled, &shorts, [13107.0, -32768.0, 32767.0, -1.0]),
        (Rgba16Uint, &shorts, [13107.0, 32768.0, 32767.0, 65535.0]),
        (R16Sint, &shorts, [13107.0, 0.0, 0.0, 1.0]),
        (Rgb32Sint, &bytes(&[7, u32::MAX, 9]), [7.0, -1.0, 9.0, 1.0]),
        (Rgb10A2Unorm, &packed, [1.0 / 3.0, 1.0, 512.0 / 1023.0, 2.0 / 3.0]),
        (Rgb10A2Uint, &packed, [341.0, 1023.0, 512.0, 2.0]),
        (Rgb10Uscaled, &packed, [341.0, 1023.0, 512.0, 1.0]),
        (Rgb10Snorm, &packed, [341.0 / 511.0, -1.0 / 511.0, -1.0, 1.0]),
        (Rg11B10Float, &bytes(&[0x1c0 << 22 | 0x400 << 11 | 0x3e0]), [1.5, 2.0, 0.5, 1.0]),
    ];
    for (format, element, expected) in cases {
        // Tightly packed behind one spare byte, so that the last element ends with the buffer and none is aligned.
        let (strip, element) = (Strip::new(32), &element[..format.bytes()]);
        let buffer = strip.buffer(&[vec![0xaa], element.repeat(32)].concat());
        let layout = [VertexAttribute::new("texcoord", format, 0)];
        let values = strip.draw(&layout, if format.is_integer() { "itof" } else { "mov" }, |pass| {
            pass.set_vertex_buffer(0, &buffer, element.len() as u32, 1)?;
            pass.draw(0..32, 0..1)
        });
        values.into_iter().for_each(|value| assert_close(value, expected, 2e-7));
    }
}

#[test]
fn streams_have_their_own_strides_and_offsets() {
    let strip = Strip::new(4);
    let ramp = strip.buffer(&(0..32_u8).map(f32::from).collect::<Vec<_>>());
    let hundreds = strip.buffer(&[100.0_f32, 200.0, 300.0, 400.0, 500.0, 600.0]);
    let values = strip.draw_floats(&[float("TEXCOORD", 4), float("TEXCOORD1", 0).with_slot(31)], |pass| {
        pass.set_vertex_buffer(0, &ramp, 12, 8)?;
        pass.set_vertex_buffer(31, &hundreds, 4, 4)?;
        pass.draw(0..4, 0..1)
    });
    assert_eq!(values, [203.0, 306.0, 409.0, 512.0]);
}

#[test]
fn a_stride_of_zero_repeats_one_element() {
    let strip = Strip::new(2);
    let buffer = strip.buffer(&[7.0_f32, 8.0]);
    let values = strip.draw_floats(&[float("TEXCOORD", 0)], |pass| {
        pass.set_vertex_buffer(0, &buffer, 0, 0)?;
        pass.draw(0..2, 0..1)
    });
    assert_eq!(values, [7.0, 7.0]);
}

#[test]
fn the_first_vertex_moves_the_fetch_and_not_the_vertex_id() {
    let strip = Strip::new(4);
    let buffer = strip.buffer(&[1.0_f32, 2.0, 3.0, 4.0]);
    let values = strip.draw_floats(&[float("TEXCOORD", 0)], |pass| {
        pass.set_vertex_buffer(0, &buffer, 4, 0)?;
        pass.draw(2..4, 0..1)
    });
    assert_eq!(values, [3.0, 4.0, 0.0, 0.0], "§8.16");
}

#[test]
fn the_base_vertex_moves_the_fetch_and_the_vertex_id_is_the_index() {
    for (format, base, expected) in
        [(IndexFormat::Uint16, 2, [0.0, 4.0, 0.0, 6.0]), (IndexFormat::Uint32, -1, [0.0, 1.0, 0.0, 3.0])]
    {
        let strip = Strip::new(4);
        let vertices = strip.buffer(&[1.0_f32, 2.0, 3.0, 4.0, 5.0, 6.0]);
        let list = [0, 2, 3, 1, 2_u16];
        let indices =
            if format == IndexFormat::Uint16 { strip.buffer(&list) } else { strip.buffer(&list.map(u32::from)) };
        let values = strip.draw_floats(&[float("TEXCOORD", 0)], |pass| {
            pass.set_vertex_buffer(0, &vertices, 4, 0)?;
            pass.set_index_buffer(&indices, format, format.bytes());
            pass.draw_indexed(1..3, base, 0..1)
        });
        assert_eq!(values, expected);
    }
}

#[test]
fn instance_data_steps_at_its_rate_from_the_first_instance_and_the_id_counts_from_zero() {
    for (rate, expected) in [(1, [2.0, 3.0, 4.0, 5.0]), (3, [2.0, 2.0, 2.0, 3.0]), (0, [2.0; 4])] {
        let strip = Strip::new(4);
        let buffer = strip.buffer(&[1.0_f32, 2.0, 3.0, 4.0, 5.0]);
        let values = strip.draw_floats(&[float("TEXCOORD", 0).with_step(VertexStep::Instance(rate))], |pass| {
            pass.set_vertex_buffer(0, &buffer, 4, 0)?;
            pass.draw(0..1, 1..5)
        });
        assert_eq!(values, expected, "§8.6.1, rate {rate}");
    }
}

#[test]
fn a_draw_needs_no_buffer() {
    assert_eq!(Strip::new(2).draw(&[], "mov", |pass| pass.draw(0..2, 0..1)), [[0.0, 0.0, 0.0, 1.0]; 2]);
}

#[test]
fn an_element_past_its_buffer_is_zero_with_the_formats_defaults() {
    for (format, outside) in [(Format::Rg32Float, [0.0, 0.0, 0.0, 1.0]), (Format::Rgba16Unorm, [0.0; 4])] {
        let strip = Strip::new(4);
        // The second element is cut short.
        let buffer = strip.buffer(&[0x3f80_1234_u32; 3]);
        let values = strip.draw(&[VertexAttribute::new("TEXCOORD", format, 0)], "mov", |pass| {
            pass.set_vertex_buffer(0, &buffer, 8, 0)?;
            pass.draw(0..4, 0..1)
        });
        assert!(values[0][0] > 0.0);
        assert_eq!(values[1..], [outside; 3], "§8.19.2");
    }
}

#[test]
fn an_index_past_its_buffer_is_zero() {
    let strip = Strip::new(2);
    let (vertices, indices) = (strip.buffer(&[1.0_f32, 10.0]), strip.buffer(&[1_u16]));
    let values = strip.draw_floats(&[float("TEXCOORD", 0)], |pass| {
        pass.set_vertex_buffer(0, &vertices, 4, 0)?;
        pass.set_index_buffer(&indices, IndexFormat::Uint16, 0);
        pass.draw_indexed(0..4, 0, 0..1)
    });
    assert_eq!(values, [3.0, 10.0]);
}

/// Draws over the corners of four unit squares in a row, with each primitive's id plus one.
fn primitive_ids(topology: weft3d::Topology, indices: &[u32], instances: u32) -> String {
    let canvas = Canvas::new(4, 1);
    let corners: Vec<[f32; 2]> = (0..10_u8).map(|n| [f32::from(n / 2) - 0.125, f32::from(1 - n % 2)]).collect();
    let code =
        "dcl_input_ps_sgv constant v2.x, primitive_id | dcl_temps 1 | iadd r0.x, v2.x, l(1) | utof o0.xyzw, r0.xxxx";
    let draw = Draw::adding(topology, canvas.points(&corners)).shaded_by(pixel_with("SV_PrimitiveID:uint.x", code));
    let rasterizer = weft3d::RasterizerState::default().with_cull(weft3d::CullMode::Back);
    canvas
        .draw(Draw { indices: Some(indices.to_vec()), instances: 0..instances, rasterizer, ..draw })
        .picture()
        .remove(0)
}

const CUT: u32 = u32::MAX;

#[test]
fn a_cut_restarts_a_strip_and_its_winding_but_not_the_primitive_id() {
    assert_eq!(primitive_ids(TriangleStrip, &[0, 1, 2, 3, 4, CUT, CUT, 5, CUT, 6, 7, 8, 9], 1), "2..5");
}

#[test]
fn a_cut_drops_the_unfinished_primitive_of_a_list() {
    assert_eq!(primitive_ids(TriangleList, &[1, 3, 2, 3, 5, CUT, 5, 7, 6, 7, 9], 1), "1.2.", "§8.12");
}

#[test]
fn a_16_bit_cut_ends_a_line_strip_and_is_a_vertex_among_32_bit_indices() {
    let canvas = Canvas::new(8, 1);
    let draw = Draw::adding(LineStrip, canvas.points(&[[0.5, 0.5], [2.5, 0.5], [5.5, 0.5], [7.5, 0.5]]));
    let indices = canvas.renderer.create_buffer(&[0, 1, u16::MAX, 2, 3]).unwrap();
    let cut = canvas.pass(|pass| {
        Draw { instances: 0..0, ..draw.clone() }.record(&canvas.renderer, pass)?;
        pass.set_index_buffer(&indices, IndexFormat::Uint16, 0);
        pass.draw_indexed(0..5, 0, 0..1)
    });
    assert_eq!((cut.unwrap().counts.input_primitives, canvas.picture()), (2, vec!["11...11.".into()]));
    assert_eq!(canvas.draw_all(&[Draw { indices: Some(vec![0, 1, 0xffff, 2, 3]), ..draw }]).counts.input_primitives, 4);
}

#[test]
fn the_primitive_id_starts_again_with_each_instance() {
    assert_eq!(primitive_ids(TriangleStrip, &[0, 1, 2, 3, 4, 5], 2), "48..");
}

#[test]
fn without_a_geometry_shader_adjacent_vertices_are_skipped() {
    assert_eq!(primitive_ids(TriangleListAdjacency, &[1, 9, 3, 9, 2, 9, 5, 0, 7, 0, 6, 0, 7], 1), "1.2.");
    assert_eq!(primitive_ids(TriangleStripAdjacency, &[0, 9, 1, 9, 2, 9, 3, 9, 4, 9, 5, 9], 1), "24..");
}
