//! HLSL text: its includes, and the entry point and profile that it suggests.
//!
//! The compiler is given clean copies, because fxc reads neither UTF-16 nor a byte-order mark. That also keeps it
//! from opening files that Weft has not checked and listed.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use weft3d_bytecode::Stage;

use crate::error::{Error, Result};
use crate::files::Files;
use crate::limits;

const MOST_FILES: usize = 1024;

/// A file and those that it includes, whose `#include` lines name the copies.
pub(super) struct Sources(Vec<(PathBuf, String)>);

fn copy_name(index: usize) -> String {
    format!("weft-source-{index}.hlsl")
}

impl Sources {
    pub fn read(path: &Path, files: &mut Files) -> Result<Self> {
        let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let (mut paths, mut sources) = (vec![(path.to_owned(), identity(path))], Vec::new());
        while let Some((file, _)) = paths.get(sources.len()).cloned() {
            let mut copy = String::new();
            for (index, line) in files.read_text(&file, limits::SHADER_FILE)?.lines().enumerate() {
                let resolve =
                    |from, name| files.resolve(from, name).map_err(|cause| Error::on_line(&file, index + 1, cause));
                let Some((name, rest)) = included(line) else {
                    copy.extend([line, "\n"]);
                    continue;
                };
                // As in fxc: beside the including file, then beside the first one.
                let Some(found) =
                    [resolve(&file, name)?, resolve(path, name)?].into_iter().find(|path| files.exists(path))
                else {
                    // It may stand in a branch that is not compiled, so the compiler decides.
                    files.read(&resolve(&file, name)?).ok();
                    copy.extend(["#error cannot find the included file ", name, rest, "\n"]);
                    continue;
                };
                let real = identity(&found);
                let number = paths.iter().position(|(_, known)| *known == real).unwrap_or_else(|| {
                    paths.push((found, real));
                    paths.len() - 1
                });
                copy.extend(["#include \"", &copy_name(number), "\"", rest, "\n"]);
            }
            if paths.len() > MOST_FILES {
                return Err(Error::in_file(path, format!("includes more than the limit of {MOST_FILES} files")));
            }
            sources.push((file, copy));
        }
        Ok(Self(sources))
    }

    /// All the text, without comments.
    pub fn code(&self) -> String {
        self.0.iter().map(|(_, text)| without_comments(text)).collect()
    }

    /// Writes the copies into `folder` and gives the first. Macros go in as text, which any compiler takes.
    pub fn write(&self, folder: &Path, defines: &[String]) -> io::Result<PathBuf> {
        let mut head = String::new();
        for define in defines {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            writeln!(head, "#define {name} {value}").ok();
        }
        if !head.is_empty() {
            head += "#line 1\n";
        }
        for (index, (_, text)) in self.0.iter().enumerate() {
            fs::write(folder.join(copy_name(index)), std::mem::take(&mut head) + text)?;
        }
        Ok(folder.join(copy_name(0)))
    }

    /// The compiler's messages, speaking of the user's files in place of the copies.
    pub fn with_own_names(&self, messages: &str) -> String {
        let restore = |line: &str| {
            let named = self
                .0
                .iter()
                .enumerate()
                .find_map(|(index, (path, _))| Some((path, line.split_once(&copy_name(index))?.1)));
            named.map_or_else(|| format!("{line}\n"), |(path, rest)| format!("{}{rest}\n", path.display()))
        };
        messages.lines().map(restore).collect()
    }
}

/// The name in an `#include` line, and what follows it.
fn included(line: &str) -> Option<(&str, &str)> {
    let quoted = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?.trim_start();
    quoted.strip_prefix(['"', '<'])?.split_once(['"', '>'])
}

fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some((before, after)) = text.split_once('/') {
        code.push_str(before);
        let skip = |end: &str| after[1..].split_once(end).map_or("", |(_, rest)| rest);
        (text, _) = match after.as_bytes().first() {
            Some(b'/') => (skip("\n"), code.push('\n')),
            Some(b'*') => (skip("*/"), code.push(' ')),
            _ => (after, code.push('/')),
        };
    }
    code + text
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub(super) fn is_identifier(word: &str) -> bool {
    !word.is_empty() && word.chars().all(is_word_character)
}

/// Each function defined at the top level: its name, and its header from the end of what came before.
fn functions(code: &str) -> Vec<(&str, &str)> {
    let (mut found, mut depth, mut start) = (Vec::new(), 0usize, 0);
    for (at, symbol) in code.match_indices(['{', '}', ';']) {
        if symbol == "{" && depth == 0 {
            let header = &code[start..at];
            let parameters = header.rfind(')').and_then(|close| {
                let mut open = 0;
                header[..=close].rfind(|c| {
                    open += i32::from(c == ')') - i32::from(c == '(');
                    open == 0
                })
            });
            let name = parameters.and_then(|open| header[..open].trim_end().rsplit(|c| !is_word_character(c)).next());
            found.extend(name.filter(|&name| name != "register").map(|name| (name, header)));
        }
        depth = if symbol == "{" { depth + 1 } else { depth.saturating_sub(usize::from(symbol == "}")) };
        if depth == 0 {
            start = at + 1;
        }
    }
    found
}

pub(super) fn stage_of_profile(profile: &str) -> Option<Stage> {
    Stage::ALL.iter().copied().find(|stage| profile.starts_with(&format!("{stage}_")))
}

/// The stage that a name such as `ps`, `VSMain`, `main_vs` or `PixelShaderFunction` announces.
fn stage_of_word(word: &str) -> Option<Stage> {
    let lower = word.to_ascii_lowercase();
    let is = |short: &str, long: &[&str]| {
        let bare = lower.replace("main", "");
        bare.split('_').any(|part| part == short)
            || word.ends_with(&short.to_ascii_uppercase())
            || word.starts_with(&short.to_ascii_uppercase())
            || long.iter().any(|long| bare.trim_matches('_') == *long || bare.starts_with(&format!("{long}shader")))
    };
    let names: [(Stage, &str, &[&str]); 3] = [
        (Stage::Pixel, "ps", &["pixel", "frag", "fragment"]),
        (Stage::Vertex, "vs", &["vertex", "vert"]),
        (Stage::Geometry, "gs", &["geometry"]),
    ];
    names.into_iter().find(|(_, short, long)| is(short, long)).map(|(stage, ..)| stage)
}

/// The stage that the entry point's name announces, or else the file's, as in `sky.vs.hlsl`.
pub(super) fn stage_of_name(path: &Path, entry: Option<&str>) -> Option<Stage> {
    let stem = path.file_stem()?.to_str()?;
    entry.and_then(stage_of_word).or_else(|| stem.rsplit(['.', '-']).find_map(stage_of_word))
}

/// The stage of a function, by the semantics in its header.
pub(super) fn stage_of_function(code: &str, entry: &str) -> Stage {
    let header = functions(code).into_iter().find(|(name, _)| *name == entry).map_or("", |(_, header)| header);
    let header = header.to_ascii_uppercase();
    let result = header.rsplit(')').next().unwrap_or_default();
    let colours = result.contains("COLOR") || code.to_ascii_uppercase().contains("SV_TARGET");
    if header.contains("MAXVERTEXCOUNT") {
        Stage::Geometry
    } else if result.contains("POSITION") || (!colours && code.to_ascii_uppercase().contains("POSITION")) {
        Stage::Vertex
    } else {
        Stage::Pixel
    }
}

/// The function named for `stage` (a pixel shader, if none is asked for), or `main`, or the last one.
pub(super) fn find_entry(code: &str, stage: Option<Stage>) -> Result<(&str, Option<Stage>), String> {
    let names: Vec<&str> = functions(code).into_iter().map(|(name, _)| name).collect();
    let wanted = stage.unwrap_or(Stage::Pixel);
    let fitting: Vec<&str> = names.iter().copied().filter(|name| stage_of_word(name) == Some(wanted)).collect();
    let has_main = names.contains(&"main");
    let main_fits = has_main && (fitting.is_empty() || stage_of_function(code, "main") == wanted);
    match (&fitting[..], &names[..]) {
        _ if main_fits || names.is_empty() => Ok(("main", stage)),
        ([only], _) => Ok((only, Some(wanted))),
        (_, [only]) => Ok((only, stage.or(stage_of_word(only)))),
        _ => {
            Err(format!("it is unclear which function is the {wanted} entry point; name one of: {}", names.join(", ")))
        }
    }
}

/// The profile in the file's name, as in `sky.ps_2_0.hlsl`; else model 3 for Direct3D 9's dialect, and model 5.
pub(super) fn usual_profile(path: &Path, code: &str, stage: Stage) -> String {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let is_profile =
        |part: &&str| stage_of_profile(part) == Some(stage) && part[3..].starts_with(|c: char| c.is_ascii_digit());
    if let Some(profile) = name.split('.').find(is_profile) {
        return profile.to_owned();
    }
    let words = || code.split(|c| !is_word_character(c));
    let old_sampling =
        words().any(|word| ["tex1D", "tex2D", "tex3D", "texCUBE"].iter().any(|old| word.starts_with(old)));
    let system_values = words().any(|word| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("SV_")));
    format!("{stage}_{}", if old_sampling || !system_values { "3_0" } else { "5_0" })
}
