//! Traces, pixel histories and strict findings.

use weft3d::{
    Bindings, ColorAttachment, Compare, DepthAttachment, DepthStencilState, Error, FindingKind, Format, Limits,
    Pipeline, Shader, Stage, Topology, Verdict, VertexAttribute,
};

use crate::fixture::*;

#[test]
fn a_history_gives_each_verdict_and_the_rendered_values() {
    let renderer = renderer();
    let target = floats(&renderer, 8, 8);
    let less = DepthStencilState::default().with_depth_test(Compare::Less);
    let pass = renderer.pass().color(ColorAttachment::new(&target).clear([2.0; 4]));
    let mut pass = pass.depth(DepthAttachment::transient(Format::D32Float).clear(1.0)).begin().unwrap();
    ready(&mut pass, &builder(WAVES).depth_stencil(less).build().unwrap());
    pass.draw(0..3, 0..1).unwrap();
    pass.draw(0..3, 0..1).unwrap();
    let histories = pass.debug_pixels(&[[5, 2], [0, 7]]).unwrap();
    let pixels = read(&target);
    assert_waves(&pixels);
    for history in histories {
        let ([x, y], [drawn, hidden]) = (history.pixel, &history.fragments[..]) else { panic!("{history:?}") };
        let (rendered, trace) = (pixels[(y * 8 + x) as usize].to_bits(), drawn.trace.as_ref().unwrap());
        assert_eq!((drawn.verdict, hidden.verdict, hidden.draw), (Verdict::Passed, Verdict::DepthFailed, 1));
        assert_eq!((drawn.before.colors[0].unwrap()[0], drawn.after.colors[0].unwrap()[0]), (2f32.to_bits(), rendered));
        assert_eq!((trace.outputs[0].bits[0], trace.steps[0].writes[0].bits[0]), (rendered, rendered));
        assert_eq!(trace.inputs[0].floats()[..2], [x as f32 + 0.5, y as f32 + 0.5]);
    }
}

#[test]
fn a_pixel_outside_the_pass_has_no_history() {
    let error = renderer().pass().size(4, 4).begin().unwrap().debug_pixels(&[[4, 0]]).unwrap_err();
    assert_eq!(error.to_string(), "the pixel 4,0 is outside the 4x4 pass");
}

#[test]
fn a_check_finds_each_fault_once_in_every_stage() {
    let vs = "vs_3_0 \n dcl_position v0 \n dcl_position o0 \n mul r1, v0, c0.x \n sincos r0.x, r1.x \n mov o0, v0";
    let ps = "ps_3_0 \n dcl vPos.xy \n mov r1, vPos.x \n sincos r0.y, r1.x \n mov oC0, r0.y";
    let pipeline = Pipeline::builder(&Shader::new("vs", vs).unwrap())
        .pixel_shader(&Shader::new("ps", ps).unwrap())
        .vertex_layout([VertexAttribute::new("POSITION", Format::Rg32Float, 0)]);
    let renderer = renderer();
    let mut pass = begin(&renderer, &floats(&renderer, 8, 8), &pipeline.build().unwrap());
    for scale in [1.0f32, 2.0] {
        pass.bindings(Stage::Vertex).set_floats(0, &[scale]).unwrap();
        pass.draw(0..3, 0..1).unwrap();
    }
    let findings = pass.check().unwrap();
    assert!(findings.iter().all(|finding| finding.kind == FindingKind::AngleOutOfRange && finding.instruction == 1));
    let places: Vec<_> = findings.iter().map(|found| (found.stage, found.draw, found.pixel, found.line)).collect();
    assert_eq!(places, [(Stage::Pixel, Some(0), Some([4, 0]), Some(4)), (Stage::Vertex, Some(1), None, Some(5))]);
}

#[test]
fn a_check_gives_a_geometry_shader_the_primitives_of_a_strip_with_their_numbers() {
    let vs =
        "vs_4_0 \n dcl_input_sgv v0.x, vertex_id \n dcl_output_siv o0.xyzw, position \n utof o0.xyzw, v0.xxxx \n ret";
    // `r1` is read unwritten only by the primitive that has the number `cb0[0].x` and starts at the vertex `cb0[0].y`.
    let gs = "gs_4_0 \n dcl_constantbuffer cb0[1], immediateIndexed \n dcl_input_siv v[2][0].xyzw, position \n \
        dcl_input vPrim \n dcl_temps 2 \n dcl_inputprimitive line \n dcl_outputtopology pointlist \n \
        dcl_output_siv o0.xyzw, position \n dcl_maxout 1 \n utof r0.x, vPrim \n mov r0.y, v[0][0].x \n \
        eq r0.xy, r0.xyxx, cb0[0].xyxx \n and r0.x, r0.x, r0.y \n if_nz r0.x \n mov o0.xyzw, r1.xyzw \n emit \n endif \n ret";
    let pipeline = Pipeline::builder(&Shader::new("vs", vs).unwrap())
        .geometry_shader(&Shader::new("gs", gs).unwrap())
        .topology(Topology::LineStrip);
    let (renderer, pipeline) = (renderer(), pipeline.build().unwrap());
    let finds = |primitive: f32, vertex: f32| {
        let mut pass = begin(&renderer, &floats(&renderer, 8, 8), &pipeline);
        pass.bindings(Stage::Geometry).set_constants(0, &[primitive, vertex, 0.0, 0.0]).unwrap();
        pass.draw(100..120, 0..1).unwrap();
        pass.check().unwrap().iter().any(|finding| finding.stage == Stage::Geometry)
    };
    assert_eq!([finds(11.0, 11.0), finds(18.0, 18.0), finds(0.0, 2.0), finds(19.0, 19.0)], [true, true, false, false]);
}

#[test]
fn a_geometry_shader_takes_inputs_by_vertex() {
    let text = "gs_4_0 \n dcl_input_siv v[2][0].xyzw, position \n dcl_inputprimitive line \n \
        dcl_outputtopology pointlist \n dcl_output_siv o0.xyzw, position \n dcl_maxout 2 \n \
        mov o0.xyzw, v[1][0].xyzw \n emit \n cut \n mov o0.xyzw, v[0][0].xyzw \n emit \n ret";
    let inputs = [("v0", [1; 4]), ("SV_Position[1]", [2; 4])];
    let run = renderer().debug_shader(&Shader::new("gs", text).unwrap(), &Bindings::new(), &inputs).unwrap();
    assert_eq!(run.vertices.iter().map(|vertex| vertex[0].bits).collect::<Vec<_>>(), [[2; 4], [1; 4]]);
    assert_eq!(run.cuts, [1]);
}

#[test]
fn an_endless_trace_ends() {
    let renderer = with_limits(Limits::default().with_invocation_work(1000));
    let run = renderer.debug_shader(&pixel_shader(ENDLESS), &Bindings::new(), &[("v0", [1f32.to_bits(); 4])]);
    assert!(matches!(run, Err(Error::InvocationWorkExceeded { .. })));
}
