//! `weft asm`, `disasm`, `info` and `check`.

use serde_json::json;

use crate::folder::{FLAT_SHADER, Folder, assert_mentions, case_shader, repository};

/// A folder with a compiled shader whose reflection data names `to_screen`, and one that names `pattern` and `smooth`.
fn reflected() -> Folder {
    let folder = Folder::new();
    for name in ["meshes.vs.cso", "meshes.ps.cso"] {
        folder.write(name, std::fs::read(repository("crates/cli/suite").join(name)).unwrap());
    }
    folder
}

#[test]
fn asm_writes_the_tokens_of_microsofts_assembler() {
    let folder = Folder::new();
    folder.write("in.asm", case_shader("sincos_ps_3_0_xy.ps.asm"));
    folder.succeeds("asm in.asm -o out.cso");
    assert_eq!(folder.read("out.cso"), case_shader("sincos_ps_3_0_xy.ps.cso"));
}

#[test]
fn a_listing_assembles_to_the_same_instructions_in_both_families() {
    let instructions =
        |listing: &str| listing.lines().filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join("\n");
    for name in ["sm3_random_ps_3_0_0.ps.cso", "sm1_ps_phase.ps.cso", "billboards.gs.cso", "sm5_random_ps_5_0_0.ps.cso"]
    {
        let folder = Folder::new();
        folder.write("in.cso", case_shader(name));
        folder.succeeds("disasm in.cso -o in.asm");
        folder.succeeds("asm in.asm -o out.cso");
        let (before, after) = (folder.succeeds("disasm in.cso"), folder.succeeds("disasm out.cso"));
        assert_eq!(folder.read("in.asm"), before.as_bytes());
        assert_eq!(instructions(&after).trim(), instructions(&before).trim());
        assert_eq!(folder.json("info out.cso")["inputs"], folder.json("info in.cso")["inputs"]);
    }
}

#[test]
fn an_assembly_error_shows_the_file_the_line_and_a_caret() {
    let folder = Folder::with(&[("bad.asm", "ps_3_0\nmov oC0, c0\nmuv r0, c0\n")]);
    assert_mentions(&folder.fails("asm bad.asm -o out.cso"), &["bad.asm", "3", "muv r0, c0", "^"]);
}

#[test]
fn disasm_lists_a_shader_that_breaks_a_rule() {
    let folder = Folder::with(&[("ok.asm", "ps_3_0\nsincos r0.xy, c0.x\nmov oC0, r0.x\n")]);
    folder.succeeds("asm ok.asm -o bad.cso");
    let mut tokens = folder.read("bad.cso");
    // The write mask of the first instruction's destination.
    tokens[10] = 0x07;
    folder.write("bad.cso", tokens);
    assert_mentions(&folder.fails("check bad.cso"), &["bad.cso", "sincos"]);
    assert_mentions(&folder.succeeds("disasm bad.cso"), &["sincos r0.xyz, c0.x"]);
}

#[test]
fn info_lists_profile_signatures_constants_and_resources() {
    let folder = reflected();
    assert_mentions(
        &folder.succeeds("info meshes.vs.cso"),
        &["vs_4_0", "NORMAL0", "v1.xyz", "SV_Position", "to_screen", "float4x4"],
    );
    assert_mentions(&folder.succeeds("info meshes.ps.cso"), &["pattern", "t0", "smooth", "s0"]);
    let info = folder.json("info meshes.vs.cso");
    assert_eq!([&info["profile"], &info["stage"]], ["vs_4_0", "vertex"]);
    let normal = json!({
        "semantic": "NORMAL", "index": 0, "register": "v1", "mask": "xyz", "type": "float", "system_value": false,
    });
    assert_eq!(info["inputs"][1], normal);
    assert_eq!(["name", "type", "register"].map(|key| &info["constants"][0][key]), ["to_screen", "float4x4", "cb0[0]"]);
}

#[test]
fn names_from_a_shader_cannot_steer_the_terminal() {
    let folder = reflected();
    let mut bytes = folder.read("meshes.vs.cso");
    for (name, hostile) in [("to_screen", "\x1b[2J\n\u{202e}\x7f"), ("NORMAL", "\x1b\u{9b}\r\"\n")] {
        while let Some(at) = bytes.windows(name.len()).position(|window| window == name.as_bytes()) {
            bytes[at..at + name.len()].copy_from_slice(hostile.as_bytes());
        }
    }
    folder.write("evil.cso", bytes);
    for line in [
        "info",
        "info --json",
        "disasm",
        "check",
        "run --trace",
        "run --json",
        "run --set nothing=1",
        "render -o a.png",
    ] {
        let run = folder.run(&format!("{line} evil.cso"));
        let printed = run.stdout + &run.stderr;
        assert!(
            !printed.contains(['\x1b', '\r', '\x7f', '\u{9b}', '\u{202e}']) && !printed.contains("[2J\n"),
            "{line}: {printed:?}"
        );
    }
    assert!(folder.json("info evil.cso")["constants"][0]["name"].as_str().unwrap().contains("[2J"));
}

#[test]
fn check_goes_on_after_a_bad_file_and_draws_nothing() {
    let endless = "ps_4_0\ndcl_output o0\nloop\nendloop\nmov o0, l(0, 0, 0, 0)\nret\n";
    let folder =
        Folder::with(&[("a.asm", FLAT_SHADER), ("bad.cso", "DXBC"), ("s.toml", "ps = 'e.asm'"), ("e.asm", endless)]);
    let run = folder.run("check a.asm bad.cso s.toml").with_status(1);
    assert_eq!(run.stdout, "a.asm: ok (ps_3_0)\ns.toml: ok (scene)\n");
    assert_mentions(&run.stderr, &["bad.cso"]);
    let report: serde_json::Value =
        serde_json::from_str(&folder.run("check bad.cso a.asm --json").with_status(1).stdout).unwrap();
    assert_eq!([&report[0]["ok"], &report[1]["ok"]], [false, true]);
    assert_mentions(report[0]["error"].as_str().unwrap(), &["bad.cso"]);
}

#[test]
fn a_stage_that_is_out_of_scope_is_named() {
    let folder = Folder::with(&[("c.asm", "cs_5_0\ndcl_thread_group 1, 1, 1\nret\n")]);
    assert_mentions(&folder.fails("check c.asm"), &["compute"]);
}
