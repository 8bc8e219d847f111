//! HLSL, through a compiler of the user's. Only the command line picks the program, and no shell starts it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use weft3d_bytecode::Stage;

use super::source::{self, Sources};
use crate::error::{Error, Result};
use crate::files::Files;
use crate::limits;
use crate::options::Hlsl;

const NO_COMPILER: &str = "HLSL needs a compiler, and neither `fxc` nor `vkd3d-compiler` is on the PATH. Install fxc \
    (from the Windows SDK) or a recent vkd3d-compiler, name one with --hlsl-compiler, or give compiled bytecode";

/// One function of an HLSL file to compile.
struct Job<'a> {
    entry: &'a str,
    profile: &'a str,
    defines: &'a [String],
}

/// Compiles the function that `options` name, or the one that looks like a shader of `stage`.
pub(super) fn compile(path: &Path, stage: Option<Stage>, options: &Hlsl, files: &mut Files) -> Result<Vec<u8>> {
    let fail = |cause: String| Error::in_file(path, cause);
    let sources = Sources::read(path, files)?;
    if !files.is_disk() {
        return Err(fail("HLSL is compiled only from files on disk".into()));
    }
    let code = sources.code();
    let stated = options.profile.as_deref().and_then(source::stage_of_profile);
    let stage = stated.or(stage).or_else(|| source::stage_of_name(path, options.entry.as_deref()));
    let (entry, stage) = match &options.entry {
        Some(entry) => (entry.as_str(), stage),
        None => source::find_entry(&code, stage).map_err(fail)?,
    };
    let stage = stage.unwrap_or_else(|| source::stage_of_function(&code, entry));
    let profile = options.profile.clone().unwrap_or_else(|| source::usual_profile(path, &code, stage));
    let job = Job { entry, profile: &profile, defines: &options.defines };
    job.check().map_err(fail)?;
    let compiler = options.compiler.clone().or_else(find_compiler).ok_or_else(|| fail(NO_COMPILER.into()))?;

    let scratch = tempfile::tempdir().map_err(|error| fail(format!("no folder for the compiler's files: {error}")))?;
    let input =
        sources.write(scratch.path(), job.defines).map_err(|error| fail(format!("cannot pass it on: {error}")))?;
    let output = scratch.path().join("compiled.cso");
    let ran = Command::new(&compiler).args(job.arguments(&compiler, &input, &output)).stdin(Stdio::null()).output();
    let ran = ran.map_err(|error| fail(format!("cannot start the HLSL compiler {}: {error}", compiler.display())))?;
    match Files::default().read_up_to(&output, limits::SHADER_FILE) {
        Ok(bytecode) if ran.status.success() => Ok(bytecode),
        _ => {
            let said = sources.with_own_names(&String::from_utf8_lossy(&[ran.stderr, ran.stdout].concat()));
            Err(fail(format!("`{entry}` does not compile as {profile} ({}):\n{}", ran.status, said.trim_end())))
        }
    }
}

impl Job<'_> {
    /// A scene file chooses these words, so none may pass for a flag or add a line of its own.
    fn check(&self) -> Result<(), String> {
        let names = self.defines.iter().map(|define| define.split('=').next().unwrap_or_default());
        if let Some(word) =
            [self.entry, self.profile].into_iter().chain(names).find(|word| !source::is_identifier(word))
        {
            return Err(format!("`{word}` cannot be the name of an entry point, a profile or a macro"));
        }
        match self.defines.iter().find(|define| define.contains(|c: char| c.is_control() || c == '#')) {
            Some(define) => Err(format!("the macro `{define}` has a line break or a `#`")),
            None => Ok(()),
        }
    }

    fn arguments(&self, compiler: &Path, input: &Path, output: &Path) -> Vec<OsString> {
        let is_vkd3d = compiler.file_name().is_some_and(|name| name.to_string_lossy().contains("vkd3d"));
        let old_model = matches!(self.profile.as_bytes().get(3), Some(b'1'..=b'3'));
        let flags: &[&str] = if is_vkd3d {
            &[
                "-x",
                "hlsl",
                "-b",
                if old_model { "d3dbc" } else { "dxbc-tpf" },
                "-p",
                self.profile,
                "-e",
                self.entry,
                "-o",
            ]
        } else {
            &["/nologo", "/T", self.profile, "/E", self.entry, "/Fo"]
        };
        flags.iter().map(OsString::from).chain([output.into(), input.into()]).collect()
    }
}

fn find_compiler() -> Option<PathBuf> {
    let search = std::env::var_os("PATH")?;
    // A relative entry would run a program that lies beside a stranger's scene.
    let folders: Vec<PathBuf> = std::env::split_paths(&search).filter(|folder| folder.is_absolute()).collect();
    let names = ["fxc", "vkd3d-compiler"].map(|name| format!("{name}{}", std::env::consts::EXE_SUFFIX));
    names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name))).find(|path| path.is_file())
}
