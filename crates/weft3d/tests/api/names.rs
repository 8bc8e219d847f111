//! Constants, textures and samplers by name, in a shader that Microsoft's compiler built for both families.

use weft3d::{Bindings, Error, Format, Input, Output, Sampler, Shader, TextureDesc};

use crate::fixture::renderer;

fn shaders() -> [Shader; 2] {
    [&include_bytes!("shaders/named.ps_3_0.cso")[..], include_bytes!("shaders/named.ps_4_0.cso")]
        .map(|bytes| Shader::new("named", bytes).unwrap())
}

/// One of the shader's four targets for the input (1, 10, 100).
fn target(shader: &Shader, bindings: &Bindings, index: usize) -> [f32; 4] {
    let mut color = [[0.0; 4]];
    let outputs = &mut [Output::new(&shader.outputs()[index].register, &mut color)];
    renderer().run_shader(shader, bindings, 1, &[Input::new("TEXCOORD", &[[1.0f32, 10.0, 100.0]])], outputs).unwrap();
    color[0]
}

#[test]
fn matrices_are_given_row_by_row_whatever_their_packing() {
    for shader in shaders() {
        let mut bindings = Bindings::new();
        bindings.set_named(&shader, "by_columns", &[1, 2, 3, 4, 5, 6]).unwrap();
        bindings.set_named(&shader, "by_rows", &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).unwrap();
        assert_eq!(target(&shader, &bindings, 1), [531.0, 642.0, 531.0, 642.0]);
    }
}

#[test]
fn structs_and_arrays_are_set_whole_or_by_path() {
    for shader in shaders() {
        let mut bindings = Bindings::new();
        bindings.set_named(&shader, "lights", &[0, 0, 0, 0, 0, 100, 1, 2, 3, 4]).unwrap();
        assert_eq!(target(&shader, &bindings, 0), [101.0, 102.0, 103.0, 4.0]);
        bindings.set_value(&shader.constant("lights[1].color").unwrap(), &[7, 8]).unwrap();
        assert_eq!(target(&shader, &bindings, 0), [107.0, 108.0, 103.0, 4.0]);
    }
}

#[test]
fn defaults_integers_and_booleans_steer_the_flow() {
    for shader in shaders() {
        let mut bindings = Bindings::new();
        assert_eq!(target(&shader, &bindings, 2), [0.0; 4]);
        bindings.set_defaults(&shader).unwrap();
        assert_eq!(target(&shader, &bindings, 2), [0.5, 0.25, 0.125, 2.0]);
        bindings.set_named(&shader, "weights[1]", &[9]).unwrap();
        bindings.set_named(&shader, "repeats", &[5.0]).unwrap();
        bindings.set_named(&shader, "flip", &[true]).unwrap();
        assert_eq!(target(&shader, &bindings, 2), [0.5, 9.0, 0.125, -5.0]);
    }
}

#[test]
fn setting_the_start_of_an_integer_vector_leaves_its_rest_alone() {
    let text = "// Parameters:\n// int4 $steps;\n// Registers:\n// Name Reg Size\n// ----\n// $steps i0 1\n\
        vs_3_0 \n dcl_position o0 \n loop aL, i0 \n mov o0, c0[aL] \n endloop";
    let (shader, mut bindings) = (Shader::new("steps", text).unwrap(), Bindings::new());
    bindings.set_floats(0, &(0..16).flat_map(|register| [register as f32; 4]).collect::<Vec<_>>()).unwrap();
    // The count, the start and the step; then the count alone.
    bindings.set_named(&shader, "$steps", &[1, 5, 2, 0]).unwrap();
    bindings.set_named(&shader, "steps", &[3]).unwrap();
    assert_eq!(renderer().debug_shader(&shader, &bindings, &[]).unwrap().outputs[0].bits, [9f32.to_bits(); 4]);
}

#[test]
fn a_texture_and_its_sampler_go_by_one_name() {
    let texture = renderer().create_texture(&TextureDesc::d2(1, 1, Format::Rgba32Float)).unwrap();
    for shader in shaders() {
        let mut bindings = Bindings::new();
        bindings.set_named_texture(&shader, "image", &texture).unwrap();
        bindings.set_named_sampler(&shader, "image", Sampler::point().with_border([1.0, 2.0, 3.0, 4.0])).unwrap();
        assert_eq!(target(&shader, &bindings, 3), [1.0, 2.0, 3.0, 4.0]);
    }
}

#[test]
fn reflection_gives_types_and_defaults() {
    for shader in shaders() {
        let (weights, lights) = (shader.constant("weights").unwrap(), shader.constant("lights").unwrap());
        assert_eq!((weights.ty.to_string(), weights.default), ("float[3]".into(), Some(vec![0.5, 0.25, 0.125])));
        assert_eq!((lights.ty.value_count(), &*lights.ty.members[2].name), (12, "cone"));
        assert!(
            shader.constant("by_rows").unwrap().ty.row_major && !shader.constant("by_columns").unwrap().ty.row_major
        );
    }
}

#[test]
fn wrong_names_and_counts_say_what_would_be_right() {
    for shader in shaders() {
        let mut bindings = Bindings::new();
        let error = bindings.set_named(&shader, "wieghts", &[1]).unwrap_err().to_string();
        assert!(error.starts_with("named has no constant named `wieghts`; it has ") && error.contains("weights"));
        assert!(matches!(bindings.set_named(&shader, "weights[3]", &[1]), Err(Error::UnknownName { .. })));
        let error = bindings.set_named(&shader, "weights", &[1; 4]).unwrap_err();
        assert_eq!(error.to_string(), "`weights` is a float[3] and takes 3 numbers, not 4");
    }
}
