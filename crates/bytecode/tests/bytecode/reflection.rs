//! Constants and resources by name. The expected words follow from HLSL's packing rules.

use weft3d_bytecode::d3d9::TextureKind;
use weft3d_bytecode::d3d11::Dimension;
use weft3d_bytecode::load;
use weft3d_bytecode::reflection::{Reflection, ResourceKind, Scalar, Storage};

use crate::{NAMES_9, NAMES_11, accept};

fn names(bytes: &[u8]) -> Reflection {
    load(bytes).unwrap().reflection().clone()
}

/// The word of each number of the only field at `path`, or -1 where the register was dropped.
#[track_caller]
fn words(reflection: &Reflection, path: &str) -> Vec<i32> {
    let [field] = &reflection.find(path)[..] else { panic!("{path} is not one field") };
    field.slots().iter().map(|slot| slot.map_or(-1, |slot| slot.word as i32)).collect()
}

fn default<'a>(reflection: &'a Reflection, name: &str, storage: Storage) -> Option<&'a [u32]> {
    reflection.constants.iter().find(|each| each.name == name && each.storage == storage)?.default.as_deref()
}

#[test]
fn a_matrix_is_given_row_by_row_whatever_its_packing() {
    for reflection in [names(NAMES_9), names(NAMES_11)] {
        assert_eq!(words(&reflection, "world"), [0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11]);
        assert_eq!(words(&reflection, "skew"), [12, 13, 14, 16, 17, 18]);
    }
}

#[test]
fn in_a_constant_table_every_member_starts_a_register() {
    let reflection = names(NAMES_9);
    assert_eq!(words(&reflection, "lights[0]"), [20, 21, 22, 24, 28, 29, 32, 36, 33, 37, 40, 44]);
    assert_eq!(words(&reflection, "lights[1].falloff.range"), [56, 57]);
    assert_eq!(words(&reflection, "flags"), [0, 4]);
}

#[test]
fn in_a_constant_buffer_members_share_registers() {
    let reflection = names(NAMES_11);
    assert_eq!(words(&reflection, "steps"), [19]);
    assert_eq!(words(&reflection, "lights[0]"), [20, 21, 22, 24, 25, 26, 28, 32, 29, 33, 36, 40]);
    assert_eq!(words(&reflection, "lights[1].weights[1]"), [64]);
    assert_eq!(words(&reflection, "counts"), [68, 69, 72, 73]);
    assert_eq!(words(&reflection, "exact"), [76, 78, 80]);
}

#[test]
fn registers_that_the_compiler_dropped_have_no_slot() {
    assert_eq!(words(&names(NAMES_9), "partly_used")[..5], [80, -1, -1, -1, 81]);
}

#[test]
fn an_integer_of_model_3_may_lie_in_two_register_files() {
    let slots: Vec<_> = names(NAMES_9).find("steps").iter().flat_map(|field| field.slots()).flatten().collect();
    let places: Vec<_> = slots.iter().map(|slot| (slot.storage, slot.stored_as, slot.declared_as)).collect();
    assert_eq!(places, [(Storage::Float, Scalar::Float, Scalar::Int), (Storage::Int, Scalar::Int, Scalar::Int)]);
}

#[test]
fn defaults_are_as_their_storage_holds_them() {
    let (old, new) = (names(NAMES_9), names(NAMES_11));
    assert_eq!(default(&old, "skew", Storage::Float).unwrap(), [1f32, 2., 3., 0., 4., 5., 6., 0.].map(f32::to_bits));
    assert_eq!(default(&old, "steps", Storage::Int).unwrap(), [3, 0, 1, 0]);
    assert_eq!(default(&old, "flags", Storage::Bool).unwrap(), [0, 0, 0, 0, 1, 0, 0, 0]);
    assert_eq!(default(&new, "steps", Storage::Buffer(2)).unwrap(), [-3i32 as u32]);
    assert_eq!(default(&new, "world", Storage::Buffer(2)), None);
}

#[test]
fn paths_that_name_nothing_find_nothing() {
    let reflection = names(NAMES_11);
    for path in
        ["", "worl", "worlds", "lights[2]", "lights.spin", "lights[0].colour", "steps.x", "lights[-1]", "lights[0"]
    {
        assert_eq!(reflection.find(path), [], "{path}");
    }
}

#[test]
fn types_print_as_in_hlsl() {
    let reflection = names(NAMES_11);
    let types = ["world", "skew", "counts", "lights", "unused"].map(|name| reflection.find(name)[0].ty.to_string());
    assert_eq!(types, ["float4x3", "row_major float2x3", "uint2[2]", "struct[2]", "bool"]);
}

#[test]
fn resources_are_found_with_their_slots() {
    let found = |bytes, name| names(bytes).find_resource(name, |_| true).map(|(resource, slot)| (resource.kind, slot));
    assert_eq!(found(NAMES_9, "heights[1]"), Some((ResourceKind::CombinedSampler(TextureKind::Flat), 2)));
    assert_eq!(found(NAMES_9, "sky"), Some((ResourceKind::CombinedSampler(TextureKind::Cube), 3)));
    assert_eq!(found(NAMES_9, "heights[2]"), None);
    assert_eq!(found(NAMES_11, "layers[1]"), Some((ResourceKind::View(Dimension::Texture2D), 2)));
    assert_eq!(found(NAMES_11, "falloffs"), Some((ResourceKind::View(Dimension::StructuredBuffer), 3)));
    assert_eq!(found(NAMES_11, "shadow"), Some((ResourceKind::Sampler { comparison: true }, 1)));
    assert_eq!(found(NAMES_11, "Frame"), Some((ResourceKind::ConstantBuffer { bytes: 336 }, 2)));
    assert_eq!(found(NAMES_11, "Table"), Some((ResourceKind::TextureBuffer { bytes: 48 }, 5)));
}

#[test]
fn the_names_that_the_compiler_decorates_are_found_without_that() {
    let shader = accept(
        "// Parameters: | // float $gain; | // Texture2D linear+bricks; | // Registers: | // Name Reg Size | // ---- \
         | // $gain c2 1 | // linear+bricks s1 1 | ps_3_0",
    );
    assert_eq!(words(shader.reflection(), "gain"), [8]);
    assert_eq!(shader.reflection().find_resource("bricks", |_| true).map(|found| found.1), Some(1));
}

#[test]
fn names_survive_a_listing_and_the_bytecode_made_from_it() {
    for bytecode in [NAMES_9, NAMES_11] {
        let assembled = load(load(bytecode).unwrap().listing().as_bytes()).unwrap();
        assert_eq!(assembled.reflection(), &names(bytecode));
        assert_eq!(names(&assembled.to_bytecode()), names(bytecode));
    }
}

#[test]
fn microsofts_listings_carry_names_too() {
    assert_eq!(names(include_bytes!("shaders/names_11.asm")), names(NAMES_11));
    assert_eq!(words(&names(include_bytes!("shaders/names_9.asm")), "lights"), words(&names(NAMES_9), "lights"));
}

#[test]
fn without_names_the_registers_stand_in() {
    let listed =
        |source| accept(source).reflection().resources.iter().map(|each| each.name.clone()).collect::<Vec<_>>();
    assert_eq!(
        listed("ps_4_0 | dcl_constantbuffer cb3[2] | dcl_resource_raw t7 | dcl_sampler s1"),
        ["cb3", "t7", "s1"]
    );
    assert_eq!(listed("ps_1_1 | texcoord t0 | tex t2"), ["s2"]);
}

#[test]
fn damaged_names_give_a_warning_and_the_program_still_loads() {
    let mut bytes = NAMES_9.to_vec();
    // The number of constants, after the version, the comment token, its tag and three words of the header.
    bytes[24..28].fill(0xff);
    let shader = load(&bytes).unwrap();
    assert!(shader.warnings()[0].contains("the constant table is cut short"));
    assert_eq!(shader.code(), load(NAMES_9).unwrap().code());
}
