//! Software vertex processing, as an emulator does it: a Direct3D 9 vertex shader over plain arrays.

use std::f32::consts::FRAC_PI_2;

use weft3d::{Bindings, Input, Output, Renderer, Shader};

/// Turns each position about the z axis by its own angle, and lifts it by `c0`.
const TWIST: &str = "
    vs_3_0
    dcl_position v0
    dcl_texcoord v1
    dcl_position o0
    sincos r0.xy, v1.x
    mul r1, v0.xyxy, r0.xyyx
    mov r2, v0
    add r2.x, r1.x, -r1.y
    add r2.y, r1.z, r1.w
    add o0, r2, c0";

fn main() -> weft3d::Result<()> {
    let shader = Shader::new("twist", TWIST)?;
    let mut bindings = Bindings::new();
    bindings.set_floats(0, &[0.0f32, 0.0, 5.0, 0.0])?;

    let positions = [[2.0f32, 0.0, 0.0]; 3];
    let angles = [0.0, FRAC_PI_2 / 3.0, FRAC_PI_2 / 2.0];
    let mut twisted = [[0.0f32; 4]; 3];
    let inputs = [Input::new("POSITION", &positions), Input::new("TEXCOORD0", &angles)];
    Renderer::new().run_shader(&shader, &bindings, 3, &inputs, &mut [Output::new("POSITION", &mut twisted)])?;

    for position in twisted {
        println!("{position:.3?}");
    }
    Ok(())
}
