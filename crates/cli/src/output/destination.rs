//! Where a result goes. A file is written beside its destination and renamed, so the old one stays whole until the
//! new one is; devices, pipes and standard output are written as they are.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::scratch::Scratch;
use crate::args::UsageError;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// An output that takes effect once it is complete. Dropping it leaves an existing file as it was.
pub struct Destination {
    writer: BufWriter<Box<dyn Write + Send>>,
    /// The file being written and the name that it will take; `None` for a stream.
    pending: Option<(Scratch, PathBuf)>,
    /// The first write that failed.
    failure: Option<io::Error>,
}

impl Destination {
    /// Opens `path`, unless it is one of `inputs` under any name.
    fn open(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if is_standard_output(path) {
            return Ok(Self::stream(io::stdout()));
        }
        create_folder_of(path)?;
        // Only now does a path such as `new/../input` lead anywhere.
        refuse_inputs(path, inputs)?;
        let existing = fs::metadata(path).ok();
        match (existing, follow_links(path)?) {
            (Some(existing), _) if existing.is_dir() => bail!("it is a folder"),
            (Some(existing), Some(target)) if existing.is_file() => Self::replacing(target, Some(&existing)),
            (None, Some(target)) => Self::replacing(target, None),
            _ => Ok(Self::stream(File::options().append(true).open(path)?)),
        }
    }

    fn stream(stream: impl Write + Send + 'static) -> Self {
        Self { writer: BufWriter::new(Box::new(stream)), pending: None, failure: None }
    }

    fn replacing(target: PathBuf, existing: Option<&Metadata>) -> Result<Self> {
        if existing.is_some_and(|existing| existing.permissions().readonly()) {
            bail!("it is read-only");
        }
        let scratch = Scratch::create_in(folder_of(&target))?;
        if let Some(existing) = existing {
            // Some file systems have no permissions to set; the picture matters more.
            _ = scratch.file().set_permissions(existing.permissions());
        }
        let file = scratch.file().try_clone()?;
        Ok(Self { pending: Some((scratch, target)), ..Self::stream(file) })
    }

    fn remember(&mut self, error: io::Error) -> io::Error {
        let kind = error.kind();
        if kind != io::ErrorKind::Interrupted {
            self.failure.get_or_insert(error);
        }
        kind.into()
    }

    /// Makes what was written the content of the destination.
    fn commit(self) -> io::Result<()> {
        let Self { mut writer, pending, .. } = self;
        writer.flush()?;
        drop(writer);
        let Some((scratch, target)) = pending else { return Ok(()) };
        // Some file systems report a full disk only now. The wait is worth it where there is an old file to lose.
        if target.exists() {
            scratch.file().sync_data()?;
        }
        scratch.rename_to(&target)
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.remember(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.remember(error))
    }
}

/// Writes a whole output with `write`. An error names `path`, unless it is about something else: a frame that could
/// not be rendered half-way through an animation.
pub fn save(path: &Path, inputs: &[PathBuf], write: impl FnOnce(&mut Destination) -> Result<()>) -> Result<()> {
    let name = if is_standard_output(path) { "to standard output".into() } else { path.display().to_string() };
    let cannot_write = || format!("cannot write {name}");
    let mut destination = Destination::open(path, inputs).with_context(cannot_write)?;
    let written = write(&mut destination);
    // Encoders wrap the system's error in their own ways, or drop it; the destination kept it as it was.
    if let Some(failure) = destination.failure.take() {
        return Err(failure).with_context(cannot_write);
    }
    written?;
    destination.commit().with_context(cannot_write)
}

/// Whether `path` is `-`.
pub fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses to write binary data to a terminal.
pub fn refuse_terminal(path: &Path) -> Result<(), UsageError> {
    if is_standard_output(path) && io::stdout().is_terminal() {
        return Err(UsageError("standard output is a terminal; pipe it to a program, or give -o a file".into()));
    }
    Ok(())
}

/// Whether the cause of `error` is that the reader of a pipe has gone, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn create_folder_of(path: &Path) -> Result<()> {
    let folder = folder_of(path);
    fs::create_dir_all(folder).with_context(|| format!("cannot create the folder {}", folder.display()))
}

fn refuse_inputs(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    // A second hard link to an input is safe to replace: the rename leaves the input's own name and content alone.
    let Ok(output) = path.canonicalize() else { return Ok(()) };
    match inputs.iter().find(|input| input.canonicalize().is_ok_and(|input| input == output)) {
        Some(input) => bail!("it would overwrite the input {}; choose another name", input.display()),
        None => Ok(()),
    }
}

/// The file that `path` finally names, so that a link is written through and stays a link. `None` for the likes of
/// `/dev/stdout`, which stand for a descriptor that the caller holds open: a rename would leave it behind.
fn follow_links(path: &Path) -> Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if ["/dev/fd", "/proc"].iter().any(|folder| path.starts_with(folder)) {
            return Ok(None);
        }
        let Ok(target) = fs::read_link(&path) else { return Ok(Some(path)) };
        path.pop();
        path.push(target);
    }
    bail!("its symbolic links go round in a circle")
}
