//! When memory runs out, `weft` says so and does not abort.
#![cfg(target_os = "linux")]

use crate::folder::{FLAT_SHADER, Folder, assert_mentions};

fn folder() -> Folder {
    Folder::with(&[("flat.asm", FLAT_SHADER)])
}

/// Runs `weft` with more and more address space. Each run must end in a refusal, until one gets past the memory.
#[track_caller]
fn first_other_message(folder: &Folder, arguments: &str) -> String {
    let names = folder.names();
    for (step, mebibytes) in (0..12).map(|step| (step, 80.0 * 1.3_f64.powi(step))) {
        let run = folder.shell(&format!("ulimit -v {:.0}; weft {arguments} --threads 1", mebibytes * 1024.0));
        assert!(matches!(run.status, Some(0 | 1)), "{arguments} in {mebibytes:.0} MiB: {}", run.stderr);
        if !run.stderr.contains("out of memory") {
            assert!(step > 0, "{arguments} never ran short: {}", run.stderr);
            return run.stderr;
        }
        assert_eq!(folder.names(), names);
    }
    panic!("{arguments} never has enough");
}

/// Checks that a file that is sound loads once there is the memory.
#[track_caller]
fn assert_loads_or_is_refused(name: &str, content: impl AsRef<[u8]>) {
    let folder = folder();
    folder.write(name, content);
    folder.write("many.mtl", "newmtl a\n".repeat(40_000));
    assert_eq!(first_other_message(&folder, &format!("check {name} --size 8x8")), "");
}

#[test]
fn scenes_that_multiply_their_text() {
    let name = "k".repeat(50_000);
    let members: String = (0..1000).map(|index| format!("m{index} = 1\n")).collect();
    let dotted: String = (0..3000).map(|index| format!("k{index}{} = 1\n", ".a".repeat(30))).collect();
    let draws = "[[draw]]\npreset = 'a'\n".repeat(2000);
    for (text, fault) in [
        (format!("ps = 'flat.asm'\n[constants.{name}]\n{members}"), "unknown constant"),
        (format!("presets.a = {{ ps = 'flat.asm', textures = [{{ name = '{name}' }}] }}\n{draws}"), "unknown shader"),
        (dotted, "unknown scene key"),
        (format!("#{}", "x".repeat(10 << 20)), "draws nothing"),
    ] {
        let folder = folder();
        folder.write("s.toml", text);
        assert_mentions(&first_other_message(&folder, "check s.toml --size 8x8"), &[fault]);
    }
}

#[test]
fn a_text_that_would_take_gigabytes_to_parse_is_past_a_limit() {
    let folder = Folder::with(&[("s.gltf", &"{},".repeat(3_000_000))]);
    assert_mentions(&folder.fails("check s.gltf"), &["s.gltf", "to parse, past the limit of 8192 MiB"]);
}

#[test]
fn gltf_models() {
    let model = |count: u32, name: &str, primitives: usize, materials: usize| {
        let primitive = serde_json::json!({ "mode": 5, "attributes": { "POSITION": 0 } });
        serde_json::json!({
            "asset": { "version": "2.0" },
            "accessors": [{ "componentType": 5126, "count": count, "type": "VEC3" }],
            "meshes": [{ "name": name, "primitives": vec![primitive; primitives] }],
            "materials": vec![serde_json::json!({}); materials],
        })
        .to_string()
    };
    assert_loads_or_is_refused("strip.gltf", model(500_000, "a", 1, 0));
    assert_loads_or_is_refused("names.gltf", model(3, &"n".repeat(50_000), 1000, 0));
    assert_loads_or_is_refused("materials.gltf", model(3, "a", 1, 70_000));
}

#[test]
fn obj_models() {
    let corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    assert_loads_or_is_refused("points.obj", format!("{corners}p{}", " 1".repeat(270_000)));
    assert_loads_or_is_refused(
        "names.obj",
        format!("{corners}o {}\n{}", "n".repeat(50_000), "p 1\nl 1 2\n".repeat(1000)),
    );
    assert_loads_or_is_refused("materials.obj", format!("mtllib many.mtl\n{corners}f 1 2 3"));
}

#[test]
fn the_layers_of_a_texture() {
    let folder = folder();
    folder.write_png("a.png", 1024, &vec![[0; 4]; 1 << 20]);
    let files = "'a.png', ".repeat(17);
    folder.write("s.toml", format!("clear = [0, 0, 0, 0]\ntextures.t = {{ file = [{files}], mips = false }}"));
    assert_eq!(first_other_message(&folder, "check s.toml --size 8x8"), "");
}

#[test]
fn a_long_shader() {
    assert_loads_or_is_refused("long.asm", format!("ps_3_0\n;{}\nmov oC0, c0", "x".repeat(24 << 20)));
}

#[test]
fn outputs_leave_no_scratch_file() {
    for name in ["out.png", "out.apng", "out.gif", "out.exr"] {
        assert_eq!(first_other_message(&folder(), &format!("render flat.asm --size 640x512 -o {name}")), "");
    }
}
