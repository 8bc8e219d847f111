//! The command lines that HLSL compilers get, seen by a script that stands in for one.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use weft3d_scene::{Files, Hlsl, Options, Scene, read_shader};

/// Its "bytecode" is its flags, then the source.
const ECHO: &str = "#!/bin/sh\nflags=\nwhile [ $# -gt 2 ]; do flags=\"$flags $1\"; shift; done\n\
    { echo $flags; cat \"$2\"; } > \"$1\"\n";
const FAIL: &str = "#!/bin/sh\nfor last; do :; done\necho \"$last(3,1): error X3000: syntax error\" >&2\nexit 1\n";

/// All in one test: a script cannot be started while another thread forks with it still open for writing.
#[test]
fn hlsl_goes_through_the_compiler_that_the_options_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for (name, script) in [("fxc", ECHO), ("vkd3d-compiler", ECHO), ("failing", FAIL)] {
        // A child writes the script, so that no descriptor of this process ever has it open for writing.
        let written = std::process::Command::new("sh")
            .args(["-c", "printf %s \"$1\" > \"$0\""])
            .arg(path(name))
            .arg(script)
            .status();
        assert!(written.unwrap().success());
        fs::set_permissions(path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let compile = |compiler: &str, name: &str, source: &[u8], hlsl: Hlsl| {
        fs::write(path(name), source).unwrap();
        let mut files = Files::default();
        let output = read_shader(&path(name), &Hlsl { compiler: Some(path(compiler)), ..hlsl }, &mut files);
        (output.map_or_else(|error| error.to_string(), |bytes| String::from_utf8(bytes).unwrap()), files)
    };
    let flags = |compiler, name, source: &str| {
        compile(compiler, name, source.as_bytes(), Hlsl::default()).0.lines().next().unwrap().to_owned()
    };

    let (new, old) = ("float4 main() : SV_Target { return 1; }", "float4 PixelShaderFunction() : COLOR { return 1; }");
    assert_eq!(flags("fxc", "a b; c.hlsl", new), "/nologo /T ps_5_0 /E main /Fo");
    assert_eq!(flags("fxc", "a.HLSL", old), "/nologo /T ps_3_0 /E PixelShaderFunction /Fo");
    assert_eq!(flags("fxc", "a.ps_4_1.hlsl", new), "/nologo /T ps_4_1 /E main /Fo");
    assert_eq!(
        flags("fxc", "a.hlsl", "float4 main(float4 p : POSITION) : SV_Position { return p; }"),
        "/nologo /T vs_5_0 /E main /Fo"
    );
    assert_eq!(flags("vkd3d-compiler", "a.hlsl", new), "-x hlsl -b dxbc-tpf -p ps_5_0 -e main -o");
    assert_eq!(flags("vkd3d-compiler", "a.hlsl", old), "-x hlsl -b d3dbc -p ps_3_0 -e PixelShaderFunction -o");

    fs::write(path("part.hlsli"), "#include \"part.hlsli\"").unwrap();
    let utf16: Vec<u8> =
        format!("\u{feff}#include \"PART.hlsli\"\r\n{new}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (seen, files) = compile("fxc", "a.hlsl", &utf16, Hlsl { defines: vec!["A=2".into()], ..Hlsl::default() });
    assert!(seen.ends_with(&format!("#define A 2\n#line 1\n#include \"weft-source-1.hlsl\"\n{new}\n")), "{seen}");
    assert!(files.paths().iter().any(|read| read.to_string_lossy().to_lowercase().ends_with("part.hlsli")));

    let (error, _) = compile("failing", "a.hlsl", new.as_bytes(), Hlsl::default());
    assert!(error.ends_with(&format!("\n{}(3,1): error X3000: syntax error", path("a.hlsl").display())), "{error}");

    let load = |text: &str| {
        fs::write(path("scene.toml"), text).unwrap();
        let options = Options { hlsl: Hlsl { compiler: Some(path("fxc")), ..Hlsl::default() }, ..Options::default() };
        Scene::load(Path::new(&path("scene.toml")), &options, &mut Files::default()).unwrap_err().to_string()
    };
    assert!(load("ps = { file = 'a.hlsl', entry = '/Fo' }").contains("`/Fo` cannot be the name of an entry point"));
    assert!(load("ps = { file = 'a.hlsl', compiler = 'sh' }").contains("unknown shader key `compiler`"));
}
