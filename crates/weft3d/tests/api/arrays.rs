//! The shader core, with no rasterizer.

use weft3d::{Bindings, Error, Format, Input, Limits, Output, Renderer, Shader};

use crate::fixture::*;

#[test]
fn long_interleaved_arrays_are_transformed_in_order_on_any_number_of_threads() {
    let text = "vs_2_0 \n dcl_position v0 \n dcl_color v1 \n mul oPos, v0, c0 \n mov oT3, v1";
    let (shader, mut bindings) = (Shader::new("vs", text).unwrap(), Bindings::new());
    bindings.set_floats(0, &[2.0f32, 3.0, 4.0, 5.0]).unwrap();
    let vertices: Vec<[u32; 2]> = (0..10_001).map(|index| [(index as f32).to_bits(), 0x00ff_0000]).collect();
    let inputs = [
        Input::interleaved("POSITION", &vertices, Format::R32Float, 0),
        Input::interleaved("color0", &vertices, Format::Bgra8Unorm, 4),
        Input::new("NORMAL", &vertices),
    ];
    for threads in [1, 3] {
        let (mut positions, mut colors) = (vec![[9.0f32; 4]; 10_002], vec![[9.0f32; 3]; 10_001]);
        let outputs = &mut [Output::new("POSITION", &mut positions), Output::new("TEXCOORD3", &mut colors)];
        let renderer = Renderer::builder().threads(threads).build().unwrap();
        renderer.run_shader(&shader, &bindings, 10_001, &inputs, outputs).unwrap();
        assert_eq!(positions.pop(), Some([9.0; 4]));
        assert!(positions.iter().enumerate().all(|(index, &found)| found == [2.0 * index as f32, 0.0, 0.0, 5.0]));
        assert!(colors.iter().all(|&color| color == [1.0, 0.0, 0.0]));
    }
}

#[test]
fn a_position_keeps_its_components_when_only_some_are_declared() {
    let text =
        "ps_4_0 \n dcl_input_ps_siv linear noperspective v0.y, position \n dcl_output o0.x \n mov o0.x, v0.y \n ret";
    let (shader, mut read) = (Shader::new("ps", text).unwrap(), [0.0f32]);
    let inputs = [Input::new("SV_Position", &[[1.0f32, 2.0]])];
    renderer().run_shader(&shader, &Bindings::new(), 1, &inputs, &mut [Output::new("o0", &mut read)]).unwrap();
    assert_eq!(read, [2.0]);
}

#[test]
fn each_four_pixels_are_a_quad_and_may_be_discarded() {
    let text = "ps_3_0 \n dcl_texcoord0 v0 \n dsx r0, v0.x \n dsy r0.y, v0.x \n texkill v0 \n mov oC0, r0";
    let (mut slopes, mut discarded) = ([[9.0f32; 2]; 4], [false; 4]);
    let outputs = &mut [Output::new("oC0", &mut slopes), Output::discarded(&mut discarded)];
    let inputs = [Input::new("v0", &[-1.0f32, 2.0, 9.0, 12.0])];
    renderer().run_shader(&Shader::new("ps", text).unwrap(), &Bindings::new(), 4, &inputs, outputs).unwrap();
    assert_eq!(discarded, [true, false, false, false]);
    assert_eq!(slopes, [[0.0, 0.0], [3.0, 10.0], [3.0, 10.0], [3.0, 10.0]]);
}

#[test]
fn direct3d_9_system_values_arrive_as_given() {
    let text = "ps_3_0 \n dcl vPos.xy \n dcl vFace \n def c0, 1, 2, 0, 0 \n mov r0, vPos.xyxy \n \
        cmp r0.z, vFace, c0.x, c0.y \n mov oC0, r0";
    let mut colors = [[0.0f32; 3]; 2];
    let inputs = [Input::new("vPos", &[[3.0f32, 4.0]]).stride(0), Input::new("vFace", &[1.0f32, -1.0])];
    let outputs = &mut [Output::new("COLOR", &mut colors)];
    renderer().run_shader(&Shader::new("ps", text).unwrap(), &Bindings::new(), 2, &inputs, outputs).unwrap();
    assert_eq!(colors, [[3.0, 4.0, 1.0], [3.0, 4.0, 2.0]]);
}

#[test]
fn missing_and_short_arrays_are_named() {
    let shader = Shader::new("vs", "vs_2_0 \n dcl_position v0 \n mov oPos, v0").unwrap();
    let run = |count, input, output| {
        let (inputs, mut floats) = ([Input::new(input, &[0.0f32; 3])], [0.0f32; 2]);
        let result =
            renderer().run_shader(&shader, &Bindings::new(), count, &inputs, &mut [Output::new(output, &mut floats)]);
        result.map_err(|error| error.to_string())
    };
    assert_eq!(run(0, "v0", "oPos"), Ok(()));
    assert_eq!(run(1, "POSITON", "oPos").unwrap_err(), "vs reads POSITION0, but no input has that name");
    assert_eq!(run(1, "v0", "oT0").unwrap_err(), "vs has no output named `oT0`; it has POSITION");
    assert_eq!(run(3, "v0", "oPos").unwrap_err(), "the array for \"oPos\" has fewer than 3 elements");
    assert_eq!(run(usize::MAX, "v0", "oPos").unwrap_err().get(..18), Some("the array for \"v0\""));
}

#[test]
fn both_work_limits_hold() {
    let run = |limits, body, count| {
        let inputs = [Input::new("SV_Position", &[1.0f32]).stride(0)];
        with_limits(limits).run_shader(&pixel_shader(body), &Bindings::new(), count, &inputs, &mut [])
    };
    let limits = Limits::default().with_invocation_work(1000).with_frame_work(100_000);
    assert!(matches!(run(limits, ENDLESS, 1), Err(Error::InvocationWorkExceeded { .. })));
    assert!(matches!(run(limits, WAVES, usize::MAX), Err(Error::FrameWorkExceeded { .. })));
}
