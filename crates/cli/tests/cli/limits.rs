//! Endless work ends, limits refuse by name, and files stay files.

use crate::folder::{FLAT_SHADER, Folder, assert_mentions};

/// Counts to cb0[0].x, which never ends if that is infinite.
const COUNTER: &str = "ps_4_0
dcl_constantbuffer cb0[1], immediateIndexed
dcl_input_ps_siv linear noperspective v0.x, position
dcl_output o0.xyzw
dcl_temps 1
mov r0.x, v0.x
loop
  ge r0.y, r0.x, cb0[0].x
  breakc_nz r0.y
  add r0.x, r0.x, l(1.0)
endloop
mov o0.xyzw, r0.xxxx
ret
";

fn folder() -> Folder {
    Folder::with(&[("counter.asm", COUNTER), ("flat.asm", FLAT_SHADER)])
}

#[test]
fn an_endless_loop_ends_with_the_shaders_name_and_the_flag_to_raise() {
    let folder = folder();
    for command in ["render -o out.png", "bench", "debug --pixel 0,0", "check --strict"] {
        let message =
            folder.fails(&format!("{command} counter.asm --size 64x64 --set cb0=inf --max-invocation-work 1e4"));
        assert_mentions(&message, &["counter.asm", "--max-invocation-work"]);
    }
    assert_mentions(&folder.fails("run counter.asm --set cb0=inf --trace --max-invocation-work 1e4"), &["counter.asm"]);
    assert!(!folder.path("out.png").exists());
}

#[test]
fn both_work_caps_can_be_lowered_and_raised() {
    let line = "render counter.asm --size 16x16 --set cb0=1000 -o out.png";
    for flag in ["--max-invocation-work", "--max-frame-work"] {
        assert_mentions(&folder().fails(&format!("{line} {flag} 500")), &["500", flag]);
        folder().succeeds(&format!("{line} {flag} 1e12"));
    }
}

#[test]
fn the_frame_cap_also_bounds_copies_and_mip_levels() {
    let copy = "[[pass]]\ncopy = { from = 'image', to = 't' }\n";
    let sample = "[[pass]]\ntarget = 'u'\ndraw = [{ ps = 'flat.asm', textures = [{ slot = 0, use = 't' }] }]\n";
    let folder = folder();
    let targets = "size = [10, 10]\ntargets = { t = { mips = true }, u = { size = [1, 1] } }\n";
    folder.write("s.toml", format!("{targets}{copy}{copy}{sample}"));
    assert_mentions(&folder.fails("check s.toml --max-frame-work 299"), &["300 texels", "--max-frame-work"]);
    folder.succeeds("check s.toml --max-frame-work 300");
}

#[test]
fn a_frame_that_fails_late_in_an_animation_is_named_and_the_old_file_stays() {
    let folder = folder();
    folder.write("out.gif", "old");
    let line =
        "render counter.asm --size 4x4 --set cb0=time --fps 0.01 --frames 50 --max-invocation-work 2000 -o out.gif";
    assert_mentions(&folder.fails(line), &["frame ", "counter.asm"]);
    assert_eq!((folder.read("out.gif"), folder.names().len()), (b"old".into(), 3));
}

#[test]
fn the_memory_cap_refuses_a_large_target() {
    assert_mentions(
        &folder().fails("render flat.asm --size 4096x4096 --max-memory 8 -o out.png"),
        &["limit", "--max-memory"],
    );
}

#[test]
fn a_url_or_a_folder_is_no_file() {
    let folder = folder();
    let model =
        r#"{"asset": {"version": "2.0"}, "buffers": [{"byteLength": 4, "uri": "https://example.invalid/a.bin"}]}"#;
    folder.write("url.gltf", model);
    folder.write("url.toml", "ps = 'https://example.invalid/a.cso'");
    folder.write("folder.cso/file", "");
    assert_mentions(&folder.fails("check url.gltf"), &["URL"]);
    assert_mentions(&folder.fails("check url.toml"), &["URL"]);
    assert_mentions(&folder.fails("check folder.cso"), &["folder.cso", "a folder"]);
}

#[test]
#[cfg(target_os = "linux")]
fn fifos_and_devices_are_refused_without_waiting() {
    for line in
        ["check pipe", "disasm /dev/zero", "diff pipe pipe", "render s.toml -o a.png", "render pipe.glb -o a.png"]
    {
        let script = format!("mkfifo pipe pipe.glb; echo 'ps = \"pipe\"' > s.toml; timeout 60 weft {line}");
        let message = folder().shell(&script).with_status(1).stderr;
        assert!(["FIFO", "pipe,", "device"].iter().any(|kind| message.contains(kind)), "{message}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn what_is_too_large_is_refused_within_300_mb_of_address_space() {
    for (setup, arguments, cause) in [
        ("", "flat.asm --size 100000x100000", "limit"),
        ("", "flat.asm --size 16384x16384 --target-format rgba32f --samples 8", "limit"),
        ("", "flat.asm --size 16384x16384", "memory"),
        ("truncate -s 5G big.cso", "big.cso", "limit"),
        ("truncate -s 5G big.toml", "big.toml", "limit"),
        ("truncate -s 5G big.glb", "big.glb", "limit"),
        ("printf 'ps_4_0\\ndcl_temps 999999999\\nret' > big.asm", "big.asm", "4096"),
        (
            "printf 'mesh = \"m\"\\nmeshes.m = { shape = \"sphere\", segments = [99999, 99999] }' > s.toml",
            "s.toml",
            "4096",
        ),
    ] {
        let script = format!("{setup}\nulimit -v 300000; timeout 60 weft render {arguments} --threads 1 -o out.png");
        assert_mentions(&folder().shell(&script).with_status(1).stderr, &[cause]);
    }
}
