//! The one error type, and the places that errors point at.

use std::fmt::{self, Display, Write};
use std::path::{Path, PathBuf};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong and where. `Display` gives the whole message, safe to print on a terminal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    file: Option<PathBuf>,
    line: Option<usize>,
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { file: None, line: None, message: message.to_string() }
    }

    pub(crate) fn in_file(file: &Path, message: impl Display) -> Self {
        Self { file: Some(file.to_owned()), ..Self::new(message) }
    }

    pub(crate) fn on_line(file: &Path, line: usize, message: impl Display) -> Self {
        Self { line: Some(line), ..Self::in_file(file, message) }
    }

    /// A lone shader's errors already begin with its name.
    fn begins_with(&self, file: &Path) -> bool {
        self.message.strip_prefix(&*file.to_string_lossy()).is_some_and(|rest| rest.starts_with([':', ' ']))
    }

    /// The file at fault, unless the fault is in an option.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{}:{line}: ", file.display()),
            (Some(file), None) if !self.begins_with(file) => format!("{}: ", file.display()),
            _ => String::new(),
        };
        // Messages quote names from strangers' files, which must not steer the terminal.
        one_line(&place).chars().chain(self.message.chars()).try_for_each(|c| match c {
            '\n' | '\t' => f.write_char(c),
            _ if c.is_control() => write!(f, "{}", c.escape_default()),
            _ => f.write_char(c),
        })
    }
}

impl std::error::Error for Error {}

/// For text that quotes names from a file, none of which may start a line of its own.
pub(crate) fn one_line(text: &str) -> String {
    text.replace('\n', "\\n")
}

/// Where a part of a scene came from, kept for the faults that show only once shaders are compiled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// A line of the scene file.
    Line(usize),
    /// The input file as a whole.
    File,
    /// A command-line flag.
    Flag(&'static str),
}

impl Origin {
    pub fn error(self, file: &Path, message: impl Display) -> Error {
        match self {
            Self::Line(line) => Error::on_line(file, line, message),
            Self::File => Error::in_file(file, message),
            Self::Flag(flag) => Error::in_file(file, format!("{flag}: {message}")),
        }
    }

    /// For `map_err` on a call to the API.
    pub fn error_from(self, file: &Path) -> impl Fn(weft3d::Error) -> Error {
        move |error| self.error(file, error)
    }

    pub fn line(self) -> Option<usize> {
        match self {
            Self::Line(line) => Some(line),
            Self::File | Self::Flag(_) => None,
        }
    }
}
