//! glTF and OBJ models, drawn with the built-in shaders.

use base64::Engine;
use serde_json::{Value, json};

use crate::harness::{Input, assert_near, png, scene};

const SIDE: u32 = 33;
const BACKGROUND: [f32; 4] = [0.0176, 0.0194, 0.0252, 1.0];

/// A square that faces +z, in unlit red: positions, coordinates, then what a test may point other accessors at.
pub fn square() -> Value {
    let floats: [f32; 32] = [
        -1.0, -1.0, 0.0, 1.0, -1.0, 0.0, -1.0, 1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0, 1.0,
        0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0,
    ];
    let data = base64::engine::general_purpose::STANDARD.encode(bytemuck::cast_slice(&floats));
    json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "byteLength": 128, "uri": format!("data:application/octet-stream;base64,{data}") }],
        "bufferViews": [{ "buffer": 0, "byteLength": 128 }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 48, "componentType": 5126, "count": 4, "type": "VEC2" },
            { "bufferView": 0, "byteOffset": 80, "componentType": 5126, "count": 4, "type": "VEC3" },
        ],
        "materials": [unlit([1.0, 0.0, 0.0, 1.0])],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "mode": 5, "material": 0 }] }],
        "nodes": [{ "mesh": 0 }],
        "scenes": [{ "nodes": [0] }],
    })
}

fn unlit(color: [f32; 4]) -> Value {
    json!({ "pbrMetallicRoughness": { "baseColorFactor": color }, "extensions": { "KHR_materials_unlit": {} } })
}

/// The square, with `change` made to it.
fn gltf(change: impl FnOnce(&mut Value)) -> Input {
    let mut model = square();
    change(&mut model);
    Input::new("model.gltf", model.to_string()).floats([SIDE; 2])
}

fn at(input: &Input, x: u32, y: u32) -> [f32; 4] {
    input.pixels()[(y * SIDE + x) as usize]
}

fn middle(input: &Input) -> [f32; 4] {
    at(input, SIDE / 2, SIDE / 2)
}

fn push(list: &mut Value, item: Value) {
    list.as_array_mut().unwrap().push(item);
}

#[test]
fn a_model_of_any_size_and_place_fills_the_view_and_stays_inside_it() {
    for scale in [1e-4, 1.0, 1e5] {
        let mut input = gltf(|model| {
            model["nodes"] =
                json!([{ "children": [1], "scale": [scale, scale, scale] }, { "mesh": 0, "translation": [50, 0, 0] }]);
        });
        for seconds in [0.0, 1.0] {
            input.time.seconds = seconds;
            let covered: Vec<u32> =
                (0..).zip(input.pixels()).filter(|(_, pixel)| pixel[0] > 0.1).map(|(index, _)| index).collect();
            let rows = covered[covered.len() - 1] / SIDE - covered[0] / SIDE + 1;
            assert!(rows > SIDE * 2 / 3, "{rows} rows");
            assert!(
                covered
                    .iter()
                    .all(|index| [index % SIDE, index / SIDE].iter().all(|place| (1..SIDE - 1).contains(place)))
            );
        }
    }
}

#[test]
fn back_faces_are_dropped_unless_double_sided_and_a_mirroring_node_keeps_its_front() {
    let turned = |model: &mut Value| model["nodes"][0]["rotation"] = json!([0, 1, 0, 0]);
    assert_eq!(middle(&gltf(turned)), BACKGROUND);
    let double_sided = gltf(|model| {
        turned(model);
        model["materials"][0]["doubleSided"] = json!(true);
    });
    assert_near(middle(&double_sided), [1.0, 0.0, 0.0, 1.0], 1e-5);
    assert_near(middle(&gltf(|model| model["nodes"][0]["scale"] = json!([-1, 1, 1]))), [1.0, 0.0, 0.0, 1.0], 1e-5);
}

#[test]
fn alpha_is_ignored_cut_out_or_blended_as_the_mode_says() {
    let red = |mode: &str, alpha| {
        middle(&gltf(|model| {
            model["materials"][0] = unlit([1.0, 0.0, 0.0, alpha]);
            model["materials"][0]["alphaMode"] = json!(mode);
        }))[0]
    };
    let behind = BACKGROUND[0];
    assert_near(
        [red("OPAQUE", 0.25), red("MASK", 0.25), red("MASK", 0.75), red("BLEND", 0.25)],
        [1.0, behind, 1.0, 0.25 + 0.75 * behind],
        1e-5,
    );
}

#[test]
fn blended_parts_are_drawn_from_far_to_near() {
    let input = gltf(|model| {
        model["materials"] = json!([unlit([1.0, 0.0, 0.0, 0.5]), unlit([0.0, 1.0, 0.0, 1.0])]);
        (model["materials"][0]["alphaMode"], model["materials"][1]["alphaMode"]) = (json!("BLEND"), json!("BLEND"));
        let mut green = model["meshes"][0].clone();
        green["primitives"][0]["material"] = json!(1);
        push(&mut model["meshes"], green);
        push(&mut model["nodes"], json!({ "mesh": 1, "translation": [0, 0, -0.5] }));
        push(&mut model["scenes"][0]["nodes"], json!(1));
    });
    assert_near(middle(&input), [0.5, 0.5, 0.0, 1.0], 1e-5);
}

#[test]
fn a_texture_is_srgb_and_follows_its_transform() {
    let textured = |extensions: Value| {
        let input = gltf(|model| {
            model["materials"][0]["pbrMetallicRoughness"] =
                json!({ "baseColorTexture": { "index": 0, "extensions": extensions } });
            (model["textures"], model["samplers"]) =
                (json!([{ "source": 0, "sampler": 0 }]), json!([{ "magFilter": 9728 }]));
            model["images"] = json!([{ "uri": "two%20texels.png" }]);
        });
        input.with("two texels.png", png(&[[102, 0, 0, 255], [0, 255, 0, 255]]))
    };
    assert_near(at(&textured(json!({})), 11, 16), [0.132_868, 0.0, 0.0, 1.0], 1e-4);
    assert_near(
        at(&textured(json!({ "KHR_texture_transform": { "offset": [0.5, 0] } })), 11, 16),
        [0.0, 1.0, 0.0, 1.0],
        1e-4,
    );
}

#[test]
fn a_lit_surface_is_brighter_where_it_faces_the_main_lamp() {
    let lit = |rotation: [f32; 4]| {
        middle(&gltf(|model| {
            model["meshes"][0]["primitives"][0].as_object_mut().unwrap().remove("material");
            model["nodes"][0]["rotation"] = json!(rotation);
        }))[0]
    };
    let (up, down) = (lit([-0.38, 0.0, 0.0, 0.92]), lit([0.26, 0.0, 0.0, 0.97]));
    assert!(up > 0.5 && up <= 1.0 && down < 0.6 * up && down > 0.1, "{up} {down}");
}

#[test]
fn morph_weights_and_skins_move_the_vertices() {
    // Beside a copy that stays, each of these moves the square by 3 along x.
    let moved = |change: fn(&mut Value)| {
        let input = gltf(|model| {
            let copy = model["meshes"][0].clone();
            push(&mut model["meshes"], copy);
            push(&mut model["nodes"], json!({ "mesh": 1 }));
            push(&mut model["scenes"][0]["nodes"], json!(1));
            change(model);
        });
        input.pixels()
    };
    let expected = moved(|model| model["nodes"][0]["translation"] = json!([3, 0, 0]));
    let morphed = moved(|model| {
        (model["meshes"][0]["primitives"][0]["targets"], model["meshes"][0]["weights"]) =
            (json!([{ "POSITION": 2 }]), json!([3]));
    });
    let skinned = moved(|model| {
        push(&mut model["accessors"], json!({ "componentType": 5121, "count": 4, "type": "VEC3" }));
        let attributes = &mut model["meshes"][0]["primitives"][0]["attributes"];
        (attributes["JOINTS_0"], attributes["WEIGHTS_0"]) = (json!(3), json!(2));
        push(&mut model["nodes"], json!({ "translation": [3, 0, 0] }));
        (model["skins"], model["nodes"][0]["skin"]) = (json!([{ "joints": [2] }]), json!(0));
    });
    for pixels in [morphed, skinned] {
        pixels.iter().zip(&expected).for_each(|(got, expected)| assert_near(*got, *expected, 1e-4));
    }
}

#[test]
fn every_mode_of_primitive_draws() {
    for mode in 0..=6 {
        let input = gltf(|model| model["meshes"][0]["primitives"][0]["mode"] = json!(mode));
        assert!(input.pixels().iter().any(|pixel| pixel[0] > 0.2), "mode {mode}");
    }
}

#[test]
fn an_extension_that_is_lacking_is_named() {
    let used = gltf(|model| model["extensionsUsed"] = json!(["KHR_materials_unlit", "KHR_materials_sheen"]));
    assert_eq!(
        used.load().unwrap().warnings(),
        ["model.gltf: drawn without the extension KHR_materials_sheen, which Weft lacks"]
    );
    let required = gltf(|model| model["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]));
    assert_eq!(required.error(), "model.gltf: requires the extension KHR_draco_mesh_compression, which Weft lacks");
}

#[test]
fn a_damaged_gltf_file_is_refused_with_the_place() {
    let error = |pointer: &str, value: Value| gltf(|model| *model.pointer_mut(pointer).unwrap() = value).error();
    assert_eq!(
        error("/accessors/0/count", json!(1u64 << 40)),
        "model.gltf: mesh 0, primitive 0: accessor 0 runs past the end of buffer view 0"
    );
    assert_eq!(error("/nodes/0", json!({ "children": [0] })), "model.gltf: its nodes form a cycle");
    assert_eq!(error("/nodes/0/mesh", json!(7)), "model.gltf: there is no mesh 7");
    assert_eq!(error("/asset/version", json!("1.0")), "model.gltf: is glTF 1.0; only glTF 2.0 is read");
    assert!(error("/buffers/0/uri", json!("http://example.invalid/a.bin")).ends_with("only local files are read"));
}

pub const OBJ: &str =
    "mtllib my paint.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 1\nusemtl Paint #2\nf 1/1 2/1 3/2 4/2\n";
pub const MTL: &str = "newmtl Paint #2\nKd 0\nNs 0\nKe 0 0.5 0\n";

fn obj(text: &str) -> Input {
    Input::new("model.OBJ", text).with("my paint.mtl", MTL).floats([SIDE; 2])
}

#[test]
fn an_obj_file_takes_its_material_from_its_library() {
    let [red, green, ..] = middle(&obj(OBJ));
    assert_near([green - red], [0.5], 0.01);
}

#[test]
fn other_spellings_of_an_obj_file_give_the_same_picture() {
    let spellings = [
        OBJ.replace("\nv ", "\n  v\t"),
        OBJ.replace(" 0\n", " 0 # here\n"),
        OBJ.replace("1/1 2/1", "-4/-2 \\\n2/1"),
        OBJ.replace("vt 0 0", "vt 0"),
    ];
    spellings.iter().for_each(|text| assert!(obj(text).pixels() == obj(OBJ).pixels(), "{text}"));
}

#[test]
fn a_concave_polygon_leaves_its_notch_empty() {
    let input = obj("v -1 1 0\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv 0 -0.8 0\nf 1 2 3 4 5");
    assert_eq!(middle(&input), BACKGROUND);
    assert_ne!(at(&input, 9, 20), BACKGROUND);
}

#[test]
fn obj_coordinates_are_turned_to_run_down() {
    let input = scene("size = [1, 8]\ncamera = { orthographic = 2, aspect = 0.5 }\nmesh = 'a.obj'\nps = 'uv.asm'")
        .with("a.obj", OBJ);
    assert_near([input.pixels()[2][1]], [0.25], 1e-5);
}

#[test]
fn faults_in_an_obj_file_come_with_their_line_and_a_missing_library_is_a_warning() {
    assert_eq!(
        obj("v 0 0 0\nv 1,5 0 0").error(),
        "model.OBJ:2: `1,5` has a decimal comma; OBJ needs a decimal point, as in `1.5`"
    );
    assert_eq!(
        obj("v 0 0 0\n\nf 1 1 2").error(),
        "model.OBJ:3: there is no vertex 2: they count from 1, and 1 came before"
    );
    assert_eq!(obj("v 0 0 0").error(), "model.OBJ: has nothing to draw");
    assert_eq!(
        Input::new("a.obj", OBJ).load().unwrap().warnings(),
        ["a.obj: drawn without my paint.mtl: no such file"]
    );
}
