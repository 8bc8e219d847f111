//! `weft run` and `weft debug`.

use serde_json::{Value as Json, json};

use crate::folder::{Dds, FLAT_SHADER, Folder, VERTEX_SHADER, assert_mentions, case_shader, repository};

const SCALE: &str = "ps_3_0\ndcl_texcoord1 v2.xy\nmul r0.xy, v2, c0.x\ntexkill r0.xy\nmov oC0, r0.xyxy\n";

#[test]
fn run_takes_inputs_by_semantic_or_register_and_prints_the_outputs() {
    let folder = Folder::with(&[("s.asm", SCALE)]);
    for input in ["TEXCOORD1", "texcoord1", "v2"] {
        assert_eq!(
            folder.succeeds(&format!("run s.asm --set {input}=0.25,2 --set c0=3")),
            "COLOR0 = (0.75, 6, 0.75, 6)\n"
        );
    }
    assert_eq!(folder.succeeds("run s.asm --set v2=1,1 --set c0=-1"), "discarded\n");
    assert_mentions(&folder.fails("run s.asm --set TEXCOORD=1"), &["TEXCOORD1 (v2)"]);
    assert_mentions(&folder.fails("run s.asm --set v2=one"), &["v2=one", "not a number"]);
}

#[test]
fn a_trace_shows_each_instruction_and_what_it_wrote() {
    let folder = Folder::with(&[("s.asm", SCALE)]);
    let line = "run s.asm --set v2=0.25,inf --set c0=2 --trace";
    assert_mentions(&folder.succeeds(line), &["mul r0.xy, v2, c0.x  r0.xy = (0.5, inf)", "texkill r0.xy\n"]);
    let write = json!({ "name": "r0", "mask": "xy", "value": [0.5, "inf"], "bits": [0x3f00_0000, 0x7f80_0000] });
    assert_eq!(folder.json(line)["inputs"][0]["value"], json!([0.25, "inf"]));
    assert_eq!(folder.json(line)["trace"][0]["writes"], json!([write]));
}

#[test]
fn run_sets_constants_by_name_and_takes_integer_inputs() {
    let folder = Folder::new();
    folder.write("v.cso", std::fs::read(repository("crates/cli/suite/meshes.vs.cso")).unwrap());
    let doubling = "2,0,0,0,0,2,0,0,0,0,2,0,0,0,0,1";
    let line = format!("run v.cso --set POSITION=0,1.5,0 --set SV_InstanceID=12 --set to_screen={doubling}");
    let outputs = &folder.json(&line)["outputs"];
    assert_eq!(outputs[0]["value"], json!([-24.2, 3, 4.4, 1]));
}

#[test]
fn run_lists_the_vertices_that_a_geometry_shader_emits() {
    let folder = Folder::new();
    folder.write("g.cso", case_shader("billboards.gs.cso"));
    let run = folder.json("run g.cso --set SV_Position[0]=1,2,3,4 --set TEXCOORD0=1");
    assert_eq!((run["vertices"].as_array().unwrap().len(), &run["cuts"]), (8, &json!([4, 8])));
    assert_eq!(run["vertices"][3][1]["value"], json!([1.1, 2.1, 3, 4]));
}

/// Draws over one pixel that end in every way, and one that misses it.
fn layered() -> Folder {
    let mesh = |name, z| format!("meshes.{name}.attributes.POSITION = [[-1, 1, {z}], [3, 1, {z}], [-1, -3, {z}]]\n");
    let draw = |keys| format!("[[pass.draw]]\npreset = 'flat'\n{keys}\n");
    let draws = [
        "mesh = 'near'\nps_constants.c0 = [1, 0, 0, 1]",
        "mesh = 'far'",
        "cull = 'cw'",
        "scissor = [0, 0, 1, 1]",
        "ps = 'kill.asm'",
        "stencil = { compare = 'equal', reference = 7 }",
        "mesh = 'corner'",
        "blend = 'alpha'\nps_constants.c0 = [0, 1, 0, 0.25]",
    ];
    let scene = format!(
        "size = [8, 8]\nformat = 'rgba32f'\n{}{}meshes.corner.attributes.POSITION = [[-1, 1], [-0.9, 1], [-1, 0.9]]\n\
         presets.flat = {{ vs = 'v.asm', ps = 'flat.asm', depth = 'less' }}\n[[pass]]\nclear = [0, 0, 1, 1]\n{}",
        mesh("near", 0.25),
        mesh("far", 0.5),
        draws.map(draw).concat()
    );
    let kill = "ps_3_0\ndef c0, -1, 0, 0, 0\nmov r0, c0\ntexkill r0\nmov oC0, r0\n";
    Folder::with(&[("s.toml", &scene), ("v.asm", VERTEX_SHADER), ("flat.asm", FLAT_SHADER), ("kill.asm", kill)])
}

#[test]
fn debug_lists_each_draw_that_touched_the_pixel_and_why_it_passed_or_failed() {
    let report = layered().json("debug s.toml --pixel 5,3");
    let fragments = report["fragments"].as_array().unwrap();
    let verdicts: Json = fragments.iter().map(|fragment| json!([fragment["draw"], fragment["verdict"]])).collect();
    let expected = [
        (0, "passed"),
        (1, "depth_failed"),
        (2, "culled"),
        (3, "scissored"),
        (4, "discarded"),
        (5, "stencil_failed"),
        (7, "passed"),
    ];
    assert_eq!(verdicts, json!(expected));
    assert_eq!(
        [&fragments[0]["before"]["color"], &fragments[0]["after"]["color"]],
        [&json!([0, 0, 1, 1]), &json!([1, 0, 0, 1])]
    );
    assert_eq!(fragments[1]["before"], fragments[1]["after"]);
    assert_eq!([&fragments[6]["after"]["color"], &report["rendered"]["color"]], [&json!([0.75, 0.25, 0, 1]); 2]);
    assert_eq!(fragments[6]["shader"]["trace"][0]["text"], "mov oC0, c0");
}

#[test]
fn the_report_for_people_says_the_same() {
    let text = layered().succeeds("debug s.toml --pixel 5,3");
    assert_mentions(
        &text,
        &[
            "7 fragments",
            "draw 0 (line 9)",
            "0.5 against the stored 0.25",
            "kill.asm",
            "texkill r0",
            "(191, 64, 0, 255)",
        ],
    );
    assert!(!layered().succeeds("debug s.toml --pixel 5,3 --no-trace").contains("texkill"));
}

#[test]
fn a_pixel_outside_the_image_is_refused() {
    assert_mentions(&layered().fails("debug s.toml --pixel 8,0"), &["8,0", "8x8"]);
}

#[test]
fn traced_values_equal_the_rendered_ones_bit_for_bit() {
    let cases = repository("crates/cli/tests/cases");
    for case in
        ["sincos_ps_3_0_reduced", "sm3_ps_texldb", "sm3_random_ps_3_0_1", "sm5_ps_derivatives", "sm5_random_ps_5_0_2"]
    {
        let folder = Folder::new();
        let run =
            |line: &str| folder.command(line).arg(cases.join(case).with_extension("toml")).output().unwrap().stdout;
        let rendered = Dds::parse(&run("render --target-format rgba32f --format dds -o -"));
        for (x, y) in [(0, 0), (5, 2), (rendered.width - 1, rendered.height - 1)] {
            let report: Json =
                serde_json::from_slice(&run(&format!("debug --target-format rgba32f --pixel {x},{y} --json"))).unwrap();
            let expected = rendered.pixels[(y * rendered.width + x) as usize].map(|channel| (channel as f32).to_bits());
            assert_eq!(report["fragments"][0]["shader"]["outputs"][0]["bits"], json!(expected), "{case} at {x},{y}");
        }
    }
}

#[test]
fn debug_follows_another_target_and_another_frame() {
    let scene = "size = [2, 2]\ntargets.side.format = 'r32f'\n[[pass]]\ntarget = 'side'\n\
                 draw = [{ ps = 'flat.asm', ps_constants.c0 = 'time' }]\n";
    let folder = Folder::with(&[("s.toml", scene), ("flat.asm", FLAT_SHADER)]);
    assert_eq!(
        folder.json("debug s.toml --pixel 1,1 --target side --frame 45")["fragments"][0]["after"]["color"][0],
        1.5
    );
    assert_mentions(&folder.succeeds("debug s.toml --pixel 1,1"), &["0 fragments", "rendered: (0, 0, 0, 0)"]);
    assert_mentions(&folder.fails("debug s.toml --pixel 1,1 --target sdie"), &["`side`"]);
}
