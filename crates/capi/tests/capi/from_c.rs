//! Compiles C against the header, and runs it against the shared library.

use std::path::Path;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn run(command: &mut Command) {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr));
}

fn compiler() -> Command {
    let mut command = Command::new("cc");
    command.args(["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-I", &format!("{ROOT}/include")]);
    command
}

/// A later version could otherwise put a field where an older caller left garbage.
#[test]
fn no_struct_has_padding() {
    run(compiler().args(["-Wpadded", "-fsyntax-only", &format!("{ROOT}/include/weft.h")]));
}

#[test]
fn a_c_program_drives_the_pipeline() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("capi");
    std::fs::create_dir_all(&folder).unwrap();
    let (program, library) = (folder.join("pipeline"), folder.join("libweft.so.0"));
    std::fs::copy(std::env::current_exe().unwrap().with_file_name("libweft.so"), &library).unwrap();
    run(compiler().arg(format!("{ROOT}/tests/capi/pipeline.c")).arg(library).args(["-lm", "-o"]).arg(&program));
    run(Command::new(program).env("LD_LIBRARY_PATH", folder));
}
