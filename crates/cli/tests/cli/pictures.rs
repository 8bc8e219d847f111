//! A picture in one command: lone pixel shaders and models.

use crate::folder::{Folder, UV_SHADER, assert_mentions, case_shader, repository};

pub const SQUARE_OBJ: &str =
    "# a square\nmtllib paint.mtl\nusemtl red\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";
pub const RED_MTL: &str = "newmtl red\nKd 1 0 0\n";

/// Two unlit triangles side by side, green on the left and blue on the right, from one mesh's data.
const TRIANGLES_GLTF: &str = r#"{
  "asset": {"version": "2.0"}, "extensionsUsed": ["KHR_materials_unlit"],
  "scenes": [{"nodes": [0, 1]}],
  "nodes": [{"mesh": 1, "translation": [2, 0, 0]}, {"mesh": 0, "translation": [-2, 0, 0]}],
  "meshes": [
    {"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]},
    {"primitives": [{"attributes": {"POSITION": 0}, "material": 1}]}
  ],
  "materials": [
    {"pbrMetallicRoughness": {"baseColorFactor": [0, 1, 0, 1]}, "extensions": {"KHR_materials_unlit": {}}},
    {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1]}, "extensions": {"KHR_materials_unlit": {}}}
  ],
  "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3",
                 "min": [-1, -1, 0], "max": [1, 1, 0]}],
  "bufferViews": [{"buffer": 0, "byteLength": 36}],
  "buffers": [{"byteLength": 36, "uri": "triangle.bin"}]
}"#;

fn with_triangles(gltf: &str) -> Folder {
    let folder = Folder::with(&[("two.gltf", gltf)]);
    folder.write("triangle.bin", [-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes).concat());
    folder
}

#[test]
fn a_lone_pixel_shader_fills_the_screen_under_its_own_rules() {
    let model_4 = "ps_4_0\ndcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0\n\
                   mul o0, v0.xyxy, l(0.4, 0.4, 0, 0)\nret\n";
    let folder = Folder::with(&[("uv.asm", UV_SHADER), ("position.asm", model_4)]);
    assert_eq!(folder.render("uv.asm --size 5x5").at(1, 4), [51, 204, 0, 255]);
    assert_eq!(folder.render("position.asm --size 5x5").at(1, 0), [153, 51, 0, 0]);
}

#[test]
fn compiled_pixel_shaders_of_every_model_draw_alone() {
    let folder = Folder::new();
    for name in [
        "sm1_ps_cnd.ps.cso",
        "color.ps_2_0.cso",
        "sm3_ps_position_face.ps.cso",
        "modes.ps.cso",
        "sm5_ps_derivatives.ps.cso",
    ] {
        folder.write("lone.cso", case_shader(name));
        assert_eq!(folder.render("lone.cso --size 8x6").height, 6, "{name}");
    }
}

#[test]
fn a_texture_is_bound_by_the_name_in_the_shader_and_a_wrong_name_gets_the_nearest() {
    let folder = Folder::new();
    folder.write("sprite.cso", std::fs::read(repository("crates/cli/suite/meshes.ps.cso")).unwrap());
    folder.write_png("green.png", 1, &[[0, 255, 0, 255]]);
    folder.write_png("black.png", 1, &[[0, 0, 0, 255]]);
    let [green, black] = ["green", "black"]
        .map(|name| folder.render(&format!("sprite.cso --size 4x4 --texture pattern={name}.png")).at(1, 1));
    assert!(green[1] > black[1] && green[0] == black[0], "{green:?} {black:?}");
    assert_mentions(&folder.fails("render sprite.cso --texture patern=green.png -o a.png"), &["patern", "pattern"]);
}

#[test]
fn a_vertex_shader_alone_is_refused_with_the_reason() {
    let folder = Folder::with(&[("v.asm", crate::folder::VERTEX_SHADER)]);
    assert_mentions(&folder.fails("render v.asm -o a.png"), &["v.asm", "pixel shader"]);
}

#[test]
fn an_obj_model_is_framed_and_lit_in_its_materials_colour() {
    let picture = Folder::with(&[("square.obj", SQUARE_OBJ), ("paint.mtl", RED_MTL)]).render("square.obj --size 64x64");
    let is_red = |[red, green, ..]: [u8; 4]| red > 100 && red / 2 > green;
    assert!(is_red(picture.at(32, 32)), "{:?}", picture.at(32, 32));
    assert!((0..64).all(|i| [(i, 0), (i, 63), (0, i), (63, i)].iter().all(|&(x, y)| !is_red(picture.at(x, y)))));
}

#[test]
fn a_gltf_models_nodes_are_placed_by_their_transforms() {
    let picture = with_triangles(TRIANGLES_GLTF).render("two.gltf --size 96x64");
    let columns = |channel: usize| {
        let of_color = (0..).zip(&picture.pixels).filter(|(_, pixel)| pixel[channel] > 200 && pixel[0] < 30);
        of_color.map(|(index, _)| index % 96).collect::<Vec<u32>>()
    };
    let (green, blue) = (columns(1), columns(2));
    assert!(green.len() > 20 && blue.len() > 20 && green.iter().max() < blue.iter().min());
}

#[test]
fn a_gltf_extension_that_is_missing_is_named() {
    let used = TRIANGLES_GLTF.replace(r#""extensionsUsed": ["#, r#""extensionsUsed": ["EXT_future", "#);
    let run = with_triangles(&used).run("render two.gltf --size 8x8 -o a.png").with_status(0);
    assert_mentions(&run.stderr, &["warning", "EXT_future"]);
    let required = used.replace(r#""scenes""#, r#""extensionsRequired": ["EXT_future"], "scenes""#);
    assert_mentions(&with_triangles(&required).fails("render two.gltf -o a.png"), &["EXT_future"]);
}
