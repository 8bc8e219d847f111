//! `.hlsl` files, through stand-ins for the compilers that note their arguments and hand back fixed bytecode.
#![cfg(unix)]

use crate::folder::{FLAT_SHADER, Folder, Run, assert_mentions};

const SOURCE: &str = "float4 tint;\nfloat4 main() : COLOR { return tint; }\n";

/// Writes its arguments to `arguments`, one a line, and copies `flat.cso` to the output that they name.
const COMPILER: &str = r#"#!/bin/sh
printf '%s\n' "$@" > "${0%/*}/../arguments"
while [ "$1" != /Fo ] && [ "$1" != -o ]; do shift; done
/bin/cp "${0%/*}/../flat.cso" "$2"
"#;

fn folder_with(compiler: &str, script: &str) -> Folder {
    let folder = Folder::with(&[("flat.asm", FLAT_SHADER), ("tint.hlsl", SOURCE), ("script", script)]);
    // A child makes the program: one that this process had open for writing could be busy in another test's fork.
    folder
        .shell(&format!("weft asm flat.asm -o flat.cso; mkdir bin; cp script bin/{compiler}; chmod +x bin/*"))
        .with_status(0);
    folder
}

fn run_with_path(folder: &Folder, line: &str) -> Run {
    folder.command(line).env("PATH", folder.path("bin")).output().unwrap().into()
}

fn arguments(folder: &Folder) -> String {
    String::from_utf8(folder.read("arguments")).unwrap().replace('\n', " ")
}

#[test]
fn fxc_on_the_path_compiles_a_lone_shader() {
    let folder = folder_with("fxc", COMPILER);
    run_with_path(&folder, "render tint.hlsl --size 2x2 --set c0=1,0,1,1 -o out.png").with_status(0);
    assert_eq!(folder.png("out.png").color(), [255, 0, 255, 255]);
    assert_mentions(&arguments(&folder), &["/T ps_3_0", "/E main", "/Fo "]);
}

#[test]
fn vkd3d_compiler_gets_the_flags_of_its_manual() {
    let folder = folder_with("vkd3d-compiler", COMPILER);
    run_with_path(&folder, "check tint.hlsl").with_status(0);
    assert_mentions(&arguments(&folder), &["-x hlsl -b d3dbc -p ps_3_0 -e main -o "]);
    run_with_path(&folder, "check tint.hlsl --profile ps_4_0 --entry other").with_status(0);
    assert_mentions(&arguments(&folder), &["-x hlsl -b dxbc-tpf -p ps_4_0 -e other -o "]);
}

#[test]
fn a_named_compiler_is_started_without_a_shell() {
    let folder = folder_with("mine", COMPILER);
    folder.write("$(touch a); touch b.hlsl", SOURCE);
    let named = folder.command("check --hlsl-compiler bin/mine").arg("$(touch a); touch b.hlsl").output().unwrap();
    Run::from(named).with_status(0);
    let with_words = folder.command("check tint.hlsl --hlsl-compiler").arg("touch c; bin/mine").output().unwrap();
    assert_mentions(&Run::from(with_words).with_status(1).stderr, &["cannot start"]);
    assert!(["a", "b.hlsl", "c"].iter().all(|name| !folder.path(name).exists()));
}

#[test]
fn without_a_compiler_the_message_says_what_to_install() {
    let run = run_with_path(&folder_with("other", COMPILER), "render tint.hlsl -o out.png").with_status(1);
    assert_mentions(&run.stderr, &["tint.hlsl", "fxc", "vkd3d-compiler", "--hlsl-compiler"]);
}

#[test]
fn the_compilers_complaint_is_passed_on() {
    let folder = folder_with("fxc", "#!/bin/sh\necho 'error X3004: undeclared identifier' >&2\nexit 1\n");
    assert_mentions(&run_with_path(&folder, "check tint.hlsl").with_status(1).stderr, &["tint.hlsl", "X3004"]);
}

#[test]
fn a_scene_cannot_choose_the_compiler() {
    let folder = folder_with("mine", COMPILER);
    folder.write("s.toml", "ps = { file = 'tint.hlsl', compiler = 'bin/mine' }\n");
    assert_mentions(&run_with_path(&folder, "check s.toml").with_status(1).stderr, &["compiler"]);
    assert!(!folder.path("arguments").exists());
}
