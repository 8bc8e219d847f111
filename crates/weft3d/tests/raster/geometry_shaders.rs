//! Geometry shaders (§13): their inputs in each topology, their outputs, and instancing.

use weft3d::Topology::{self, *};
use weft3d::{CullMode, RasterizerState, Shader, TargetBlend};

use crate::canvas::{Canvas, Draw};
use crate::shaders::{pixel_with, with_signatures};

/// A geometry shader with the position in o0 and the value in o1.
fn geometry(primitive: &str, vertices: usize, extra_output: &str, code: &str) -> Shader {
    let code = format!(
        "gs_5_0 | dcl_input_siv v[{vertices}][0].xyzw, position | dcl_input v[{vertices}][1].xyzw | dcl_input vPrim
         dcl_temps 2 | dcl_inputprimitive {primitive} | dcl_stream m0
         dcl_output_siv o0.xyzw, position | dcl_output o1.xyzw | {code}"
    );
    with_signatures("SV_Position TEXCOORD", &format!("SV_Position TEXCOORD {extra_output}"), &code)
}

/// Emits the vertex at pixel coordinates r0.xy of an 8x8 target, with `value`.
fn emit_at_r0(value: &str) -> String {
    format!(
        "mad o0.xy, r0.xyxx, l(0.25, -0.25, 0, 0), l(-1.0, 1.0, 0, 0) | mov o0.zw, l(0, 0, 0.5, 1.0)
         mov o1.xyzw, {value} | emit_stream m0\n"
    )
}

fn emit_at([x, y]: [f32; 2], value: &str) -> String {
    format!("mov r0.xy, l({x:?}, {y:?}, 0, 0) | {}", emit_at_r0(value))
}

/// For each primitive that the geometry shader is given, the numbers of its vertices.
fn inputs_seen(topology: Topology, count: u8, primitive: &str, vertices: usize) -> Vec<Vec<u8>> {
    let code = format!(
        "dcl_outputtopology pointlist | dcl_maxout 6 | mov r1.x, l(0)
         loop | uge r1.y, r1.x, l({vertices}) | breakc_nz r1.y
         utof r0.x, r1.x | utof r0.y, vPrim | add r0.xy, r0.xyxx, l(0.5, 0.5, 0, 0) | {}
         iadd r1.x, r1.x, l(1) | endloop",
        emit_at_r0("v[r1.x + 0][1].xyzw")
    );
    let numbered: Vec<_> = (1..=count).map(|number| [[0.0; 4], [f32::from(number); 4]]).collect();
    let draw = Draw { gs: Some(geometry(primitive, vertices, "", &code)), ..Draw::adding(topology, numbered) };
    let reds = Canvas::new(8, 8).draw(draw).reds();
    let rows = reds.chunks(8).take_while(|row| row[0] > 0.0);
    rows.map(|row| row.iter().filter(|red| **red > 0.0).map(|red| *red as u8 - 1).collect()).collect()
}

#[test]
fn lists_and_strips_arrive_with_the_leading_vertex_first() {
    assert_eq!(inputs_seen(PointList, 2, "point", 1), [[0], [1]]);
    assert_eq!(inputs_seen(LineList, 5, "line", 2), [[0, 1], [2, 3]]);
    assert_eq!(inputs_seen(LineStrip, 3, "line", 2), [[0, 1], [1, 2]]);
    assert_eq!(inputs_seen(TriangleList, 8, "triangle", 3), [[0, 1, 2], [3, 4, 5]]);
    assert_eq!(inputs_seen(TriangleStrip, 5, "triangle", 3), [[0, 1, 2], [1, 3, 2], [2, 3, 4]]);
}

#[test]
fn adjacent_vertices_arrive_as_in_the_specifications_figure() {
    assert_eq!(inputs_seen(LineListAdjacency, 9, "lineadj", 4), [[0, 1, 2, 3], [4, 5, 6, 7]]);
    assert_eq!(inputs_seen(LineStripAdjacency, 5, "lineadj", 4), [[0, 1, 2, 3], [1, 2, 3, 4]]);
    assert_eq!(inputs_seen(TriangleListAdjacency, 12, "triangleadj", 6), [[0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]]);
    let strip = |count| inputs_seen(TriangleStripAdjacency, count, "triangleadj", 6);
    assert_eq!(strip(7), [[0, 1, 2, 5, 4, 3]]);
    assert_eq!(strip(8), [[0, 1, 2, 6, 4, 3], [2, 5, 6, 7, 4, 0]]);
    assert_eq!(strip(10), [[0, 1, 2, 6, 4, 3], [2, 5, 6, 8, 4, 0], [4, 2, 6, 9, 8, 7]]);
}

fn from_one_point(code: &str) -> Draw {
    Draw { gs: Some(geometry("point", 1, "", code)), ..Draw::adding(PointList, [[[0.0; 4], [1.0; 4]]]) }
}

#[test]
fn emitted_strips_keep_their_winding_and_a_cut_drops_an_unfinished_triangle() {
    let strip = |points: &[[f32; 2]]| points.iter().map(|&point| emit_at(point, "v[0][1].xyzw")).collect::<String>();
    let strips = [
        strip(&[[0.0, 2.0], [0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [2.0, 2.0]]),
        strip(&[[0.0, 8.0], [8.0, 8.0]]),
        strip(&[[5.0, 1.0], [5.0, 0.0], [8.0, 1.0], [8.0, 0.0]]),
    ];
    let draw = from_one_point(&format!(
        "dcl_outputtopology trianglestrip | dcl_maxout 16 | {}",
        strips.join("cut_stream m0\n")
    ));
    let rasterizer = RasterizerState::default().with_cull(CullMode::Back);
    assert_eq!(
        Canvas::new(8, 8).draw(Draw { rasterizer, ..draw }).picture()[..3],
        ["11...111", "11......", "........"]
    );
}

#[test]
fn vertices_past_the_declared_maximum_are_dropped() {
    let line: String = [0.5, 2.5, 4.5, 7.5].map(|x| emit_at([x, 0.5], "v[0][1].xyzw")).concat();
    let draw = from_one_point(&format!("dcl_outputtopology linestrip | dcl_maxout 3 | {line}"));
    assert_eq!(Canvas::new(8, 8).draw(draw).picture()[0], "1111....");
}

#[test]
fn instances_know_their_number_and_draw_in_order_within_each_primitive() {
    let code = format!(
        "dcl_input vGSInstanceID | dcl_gsinstances 3 | dcl_outputtopology pointlist | dcl_maxout 2
         imad r1.x, vPrim, l(3), vGSInstanceID.x | utof r1.x, r1.x | mov r1.yzw, l(0, 0, 0, 0.5) | {} {}",
        emit_at([0.5, 0.5], "r1.xyzw"),
        emit_at([1.5, 0.5], "r1.xyzw")
    );
    let draw =
        Draw { blend: TargetBlend::PREMULTIPLIED.into(), vertices: vec![[[0.0; 4]; 2]; 200], ..from_one_point(&code) };
    let canvas = Canvas::new(8, 8);
    let counts = canvas.draw_all(&[draw]).counts;
    let expected = (0..600_u16).fold(0.0, |below, number| f32::from(number) + below * 0.5);
    assert_eq!(canvas.reds()[..3], [expected, expected, 0.0]);
    assert_eq!(counts.geometry_primitives, 1200);
}

#[test]
fn the_pixel_shader_gets_the_primitive_id_that_the_geometry_shader_wrote() {
    let code = format!(
        "dcl_output_sgv o2.x, primitive_id | dcl_outputtopology pointlist | dcl_maxout 1 | iadd o2.x, vPrim, l(7) | {}",
        emit_at([0.5, 0.5], "v[0][1].xyzw")
    );
    let ps =
        pixel_with("SV_PrimitiveID:uint.x", "dcl_input_ps_sgv constant v2.x, primitive_id | utof o0.xyzw, v2.xxxx");
    let gs = Some(geometry("point", 1, "SV_PrimitiveID:uint.x", &code));
    let draw = Draw { gs, ..Draw::adding(PointList, [[[0.0; 4]; 2]; 2]).shaded_by(ps) };
    assert_eq!(Canvas::new(8, 8).draw(draw).pixel(0, 0), [15.0; 4]);
}

#[test]
fn a_topology_that_the_geometry_shader_does_not_take_is_refused() {
    let draw = Draw { topology: TriangleList, ..from_one_point("dcl_outputtopology pointlist | dcl_maxout 1") };
    let canvas = Canvas::new(1, 1);
    assert!(matches!(
        canvas.pass(|pass| draw.record(&canvas.renderer, pass)),
        Err(weft3d::Error::InvalidPipeline { .. })
    ));
}
