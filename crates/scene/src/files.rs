//! The one way to the disk: regular files only, with size limits, and a record of what was asked for.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use crate::{limits, memory};

/// Where files come from, and which ones were asked for. The default is the disk.
#[derive(Debug, Default)]
pub struct Files {
    memory: Option<HashMap<PathBuf, Vec<u8>>>,
    paths: Vec<PathBuf>,
    seen: HashSet<PathBuf>,
}

impl Files {
    /// Only these files exist. The disk is never touched, and no HLSL compiler is started.
    pub fn in_memory(files: impl IntoIterator<Item = (impl Into<PathBuf>, impl Into<Vec<u8>>)>) -> Self {
        let memory = files.into_iter().map(|(path, bytes)| (without_dots(&path.into()), bytes.into())).collect();
        Self { memory: Some(memory), ..Self::default() }
    }

    /// Every file that was read or looked for, in that order. It is kept when loading fails.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// The bytes of an image, model or buffer file.
    pub(crate) fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.read_up_to(path, limits::DATA_FILE)
    }

    pub(crate) fn read_up_to(&mut self, path: &Path, limit: u64) -> Result<Vec<u8>> {
        if self.seen.insert(path.to_owned()) {
            self.paths.push(path.to_owned());
        }
        let bytes = match &self.memory {
            Some(memory) => memory.get(&without_dots(path)).cloned().ok_or_else(|| "no such file".to_owned()),
            None => read_regular_file(path, limit),
        };
        bytes.map_err(|cause| Error::in_file(path, cause))
    }

    /// A text file in any of the encodings that editors save, with `\n` line ends.
    pub(crate) fn read_text(&mut self, path: &Path, limit: u64) -> Result<String> {
        let bytes = self.read_up_to(path, limit)?;
        decode_text(&bytes).map_err(|cause| Error::in_file(path, cause))
    }

    pub(crate) fn is_disk(&self) -> bool {
        self.memory.is_none()
    }

    pub(crate) fn exists(&self, path: &Path) -> bool {
        self.memory.as_ref().map_or_else(|| path.exists(), |memory| memory.contains_key(&without_dots(path)))
    }

    /// The path that `name` means when the file `from` says it.
    pub(crate) fn resolve(&self, from: &Path, name: &str) -> Result<PathBuf, String> {
        let name = name.replace('\\', "/");
        // On Windows, opening //host/share makes a network connection.
        if name.contains("://") || name.starts_with("//") {
            return Err(format!("`{name}` is a URL or a network path; only local files are read"));
        }
        if name.is_empty() {
            return Err("the file name is empty".into());
        }
        let folder = from.parent().unwrap_or(Path::new(""));
        let exact = folder.join(&name);
        if !self.is_disk() || exact.exists() {
            return Ok(exact);
        }
        Ok(in_any_case(folder, Path::new(&name)).unwrap_or(exact))
    }
}

pub(crate) fn decode_text(bytes: &[u8]) -> Result<String, String> {
    // It holds up to three copies while it mends line ends, and one of them grows by doubling.
    memory::check_available(4 * bytes.len() as u64)?;
    weft3d_bytecode::text::decode(bytes).map_err(|error| error.to_string())
}

/// Whether `path` ends in one of `extensions`, in any letter case.
pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
}

fn read_regular_file(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let cannot = |error: std::io::Error| format!("cannot be read: {error}");
    // Opening a FIFO blocks until it has a writer, so the kind is checked first.
    let metadata = fs::metadata(path).map_err(cannot)?;
    if metadata.is_dir() {
        return Err("is a folder, not a file".into());
    }
    if !metadata.is_file() {
        return Err("is not a regular file: FIFOs, devices and sockets are refused".into());
    }
    let too_large = || format!("is larger than the limit of {} for this kind of file", limits::in_mib(limit));
    if metadata.len() > limit {
        return Err(too_large());
    }
    let mut bytes = memory::room_for(metadata.len() as usize)?;
    // Files under /proc claim to be empty and may never end, so only what was claimed is read.
    File::open(path).and_then(|file| file.take(metadata.len()).read_to_end(&mut bytes)).map_err(cannot)?;
    Ok(bytes)
}

/// Files made on Windows name each other in any letter case. Gives the match if there is exactly one.
fn in_any_case(folder: &Path, name: &Path) -> Option<PathBuf> {
    name.components().try_fold(folder.to_owned(), |found, part| {
        if found.join(part).exists() {
            return Some(found.join(part));
        }
        let wanted = part.as_os_str().to_str()?.to_lowercase();
        let names = fs::read_dir(Path::new(".").join(&found)).ok()?.flatten().map(|entry| entry.file_name());
        let mut matches = names.filter(|name| name.to_str().is_some_and(|name| name.to_lowercase() == wanted));
        matches.next().filter(|_| matches.next().is_none()).map(|name| found.join(name))
    })
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            _ => plain.push(part),
        }
    }
    plain
}
