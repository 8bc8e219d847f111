//! Scenes as a person writes them.

use crate::folder::{FLAT_SHADER, Folder, assert_mentions, repository};

fn folder(scene: &str) -> Folder {
    let folder = Folder::with(&[("s.toml", scene), ("flat.asm", FLAT_SHADER)]);
    folder.write("place.cso", std::fs::read(repository("crates/cli/suite/meshes.vs.cso")).unwrap());
    folder
}

#[test]
fn one_draw_needs_one_line_and_set_wins_over_the_file() {
    let folder = folder("version = 1\nsize = [2, 2]\nps = 'flat.asm'\nps_constants.c0 = [1, 0, 0, 1]\n");
    assert_eq!(folder.render("s.toml").color(), [255, 0, 0, 255]);
    let changed = folder.render("s.toml --set c0=0,0.2,1,1 --size 3x1");
    assert_eq!((changed.color(), changed.width), ([0, 51, 255, 255], 3));
}

#[test]
fn constants_follow_the_size() {
    let folder = folder("size = [5, 1]\nps = 'flat.asm'\nps_constants.c0 = 'texel_size'\n");
    assert_eq!(folder.render("s.toml").color()[..2], [51, 255]);
}

#[test]
fn a_camera_and_a_transform_place_a_built_in_shape() {
    // Under a view 8 high, a sphere moved 2 right and 2 up lies in the top right quarter.
    let scene = "size = [64, 64]\ncamera = { position = [0, 0, -5], orthographic = 8 }\nmesh = 'sphere'\n\
                 transform.position = [2, 2, 0]\nps = 'flat.asm'\nps_constants.c0 = [1, 1, 1, 1]\n";
    let picture = folder(scene).render("s.toml");
    assert_eq!([(48, 16), (16, 16), (48, 48), (32, 32)].map(|(x, y)| picture.at(x, y)[0]), [255, 0, 0, 0]);
}

#[test]
fn a_named_constant_is_bound_to_the_cameras_matrix() {
    // The shader moves its first instance to x = -12.1, where the camera looks.
    let white = "ps_4_0\ndcl_output o0\nmov o0, l(1.0, 1.0, 1.0, 1.0)\nret\n";
    let scene = "size = [32, 32]\ncamera = { position = [-12.1, 0, -6], look_at = [-12.1, 0, 0] }\nmesh = 'cube'\n\
                 vs = 'place.cso'\nps = 'white.asm'\nconstants.to_screen = 'view_projection'\n";
    let folder = folder(scene);
    folder.write("white.asm", white);
    let picture = folder.render("s.toml");
    assert_eq!([(16, 16), (1, 16), (16, 1)].map(|(x, y)| picture.at(x, y)[0]), [255, 0, 0]);
    assert_eq!(folder.render("s.toml --set to_screen=0").color(), [0; 4]);
}

#[test]
fn an_unknown_key_or_name_is_an_error_with_its_line_and_the_nearest_valid_one() {
    for (line, nearest) in [
        ("blned = 'add'", "blend"),
        ("blend = 'alhpa'", "alpha"),
        ("mesh = 'shpere'", "sphere"),
        ("constants.to_scren = 'view'", "to_screen"),
        ("constants.to_screen = 'veiw'", "view"),
    ] {
        let folder = folder(&format!("vs = 'place.cso'\n\n{line}\n"));
        assert_mentions(&folder.fails("check s.toml"), &["s.toml:3", &format!("`{nearest}`")]);
    }
}

#[test]
fn schema_prints_the_schema_of_the_manual() {
    let printed: serde_json::Value = serde_json::from_str(&Folder::new().succeeds("schema")).unwrap();
    assert!(printed["$schema"].is_string() && printed.to_string().contains("depth_write"));
    let published = std::fs::read(repository("docs/scene.schema.json")).unwrap();
    assert_eq!(printed, serde_json::from_slice::<serde_json::Value>(&published).unwrap());
}

#[test]
fn a_later_version_is_refused() {
    assert_mentions(&folder("version = 2\nps = 'flat.asm'\n").fails("check s.toml"), &["s.toml:1", "version"]);
}
