//! The rules of form of `sincos`.

use weft3d_bytecode::{Code, Profile, d3d9, load};

use crate::{accept, assert_refused, bytes_of, last_instruction, refuse};

fn profiles(major: u32) -> impl Iterator<Item = Profile> {
    Profile::all().filter(move |profile| profile.model.major() == major)
}

#[test]
fn model_2_takes_two_constants_and_any_of_three_masks() {
    for (profile, mask) in profiles(2).flat_map(|profile| ["x", "y", "xy"].map(|mask| (profile, mask))) {
        let instruction = format!("sincos_sat r0.{mask}, -r1.w, c1, c2");
        assert_eq!(last_instruction(&format!("{profile} | {instruction}")), instruction);
    }
}

#[test]
fn model_3_takes_only_the_angle_and_any_predicate() {
    for profile in profiles(3) {
        assert_eq!(
            last_instruction(&format!("{profile} | (!p0.yxzw) sincos r0.xy, r0.x")),
            "(!p0.yxzw) sincos r0.xy, r0.x"
        );
    }
}

#[test]
fn models_2_and_3_state_the_rule_that_is_broken() {
    for profile in profiles(2).chain(profiles(3)) {
        let rest = if profile.model.major() == 2 { ", c1, c2" } else { "" };
        assert_refused(&[
            (&format!("{profile} | sincos oDepth, r0.x{rest}"), "must be a temporary register"),
            (&format!("{profile} | sincos r1, r0.x{rest}"), "must be .x, .y or .xy"),
            (&format!("{profile} | sincos r1.xz, r0.x{rest}"), "must be .x, .y or .xy"),
            (&format!("{profile} | sincos r1.xy, r0{rest}"), "must have a replicate swizzle"),
            (&format!("{profile} | sincos r1.xy, r0.xy{rest}"), "must have a replicate swizzle"),
        ]);
    }
}

#[test]
fn model_2_needs_two_different_constants() {
    for profile in profiles(2) {
        assert_refused(&[
            (&format!("{profile} | sincos r1.x, r0.x, c1, c1"), "two different constant registers"),
            (&format!("{profile} | sincos r1.x, r0.x, r2, c1"), "two different constant registers"),
            (&format!("{profile} | sincos r1.x, r0.x, c1, r2"), "two different constant registers"),
            (&format!("{profile} | sincos r1.x, r0.x"), "takes three sources"),
        ]);
    }
}

#[test]
fn a_model_2_predicate_needs_a_replicate_swizzle() {
    for profile in ["vs_2_x", "ps_2_x", "vs_2_sw", "ps_2_sw"] {
        accept(&format!("{profile} | (p0.y) sincos r1.xy, r0.x, c1, c2"));
        assert_refused(&[(
            &format!("{profile} | (p0) sincos r1.xy, r0.x, c1, c2"),
            "predicate of sincos must have a replicate",
        )]);
    }
}

#[test]
fn model_3_refuses_the_form_of_model_2() {
    profiles(3)
        .for_each(|profile| assert_refused(&[(&format!("{profile} | sincos r1.x, r0.x, c1, c2"), "takes one source")]));
}

#[test]
fn model_1_has_no_sincos() {
    for profile in profiles(1) {
        assert_refused(&[(&format!("{profile} | sincos r0.x, r0.x"), "needs shader model 2 or later")]);
    }
    let error = refuse(&bytes_of(&[0xfffe_0101, 37, 0x8001_0000, 0x8000_0001, 0xffff]));
    assert_eq!(error.to_string(), "byte 4: sincos does not exist in vs_1_1: it needs shader model 2 or later");
}

#[test]
fn tokens_of_the_wrong_form_get_the_rule_too() {
    let one_source = |version| bytes_of(&[version, 0x0200_0025, 0x8003_0000, 0x8000_0001, 0xffff]);
    let Code::D3d9(program) = load(&one_source(0xffff_03ff)).unwrap().code().clone() else { panic!() };
    assert_eq!(program.instructions[0].opcode, d3d9::Opcode::SinCos);
    assert_eq!(
        refuse(&one_source(0xffff_02ff)).to_string(),
        "instruction 0 (`sincos r0.xy, r1.x`): sincos takes three sources in ps_2_sw: the angle and two constant registers"
    );
}

#[test]
fn models_4_and_5_have_two_destinations_of_which_either_may_be_null() {
    let geometry = "dcl_inputprimitive point | dcl_outputtopology pointlist | dcl_maxout 1 | ";
    for profile in profiles(4).chain(profiles(5)) {
        let start =
            format!("{profile} | {}dcl_temps 2", if profile.to_string().starts_with("gs") { geometry } else { "" });
        for instruction in
            ["sincos_sat r0.xz, r1.y, -|r0.wzyx|", "sincos null, r1.x, r0.x", "sincos r0.x, null, l(1.500000)"]
        {
            assert_eq!(last_instruction(&format!("{start} | {instruction}")), instruction);
        }
        assert_refused(&[(&format!("{start} | sincos r0.x, r1.x"), "takes 3 operands")]);
    }
}
