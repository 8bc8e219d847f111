//! Why a shader was refused, and where.

use std::fmt;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The bytes or the text cannot be read as a shader.
    Malformed,
    /// The program breaks a rule of its profile.
    Invalid,
    /// The program needs a Direct3D feature that Weft leaves out.
    OutOfScope,
    /// The program exceeds one of the [`limits`](crate::limits).
    Limit,
}

/// Where in its input an [`Error`] lies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// The shader as a whole.
    Whole,
    /// An offset in bytecode.
    Byte(usize),
    /// A declaration of a decoded program.
    Declaration {
        /// Its position among the declarations, from 0.
        index: usize,
        /// Its listing.
        text: String,
    },
    /// An instruction of a decoded program.
    Instruction {
        /// Its position among the instructions, from 0.
        index: usize,
        /// Its listing.
        text: String,
    },
    /// A character of a text.
    Line {
        /// The line, from 1.
        line: usize,
        /// The character in the line, from 1.
        column: usize,
        /// Two lines: the source, or the nearby part of a long one, and a caret under the character.
        excerpt: String,
    },
}

/// A refused shader. It prints as the place and the cause; the caller adds the name of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    place: Place,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Returns an [`ErrorKind::Invalid`] with the message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::error::Error::invalid(format!($($message)+)));
        }
    };
}

pub(crate) use require;

impl Error {
    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, place: Place::Whole, message: message.into() }))
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, message)
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// `what` is a plural, such as "compute shaders".
    pub(crate) fn out_of_scope(what: impl fmt::Display) -> Self {
        Self::new(ErrorKind::OutOfScope, format!("{what} are out of scope: Weft does not support them"))
    }

    /// `what` is a plural, such as "instructions".
    pub(crate) fn limit(what: &str, limit: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Limit, format!("the limit of {limit} {what} is exceeded"))
    }

    /// Sets the place, unless a more exact one is already known.
    pub(crate) fn at(mut self, place: Place) -> Self {
        if self.0.place == Place::Whole {
            self.0.place = place;
        }
        self
    }

    pub(crate) fn in_declaration(self, index: usize, declaration: &impl fmt::Display) -> Self {
        let text = declaration.to_string();
        self.at(Place::Declaration { index, text: text.lines().next().unwrap_or_default().into() })
    }

    pub(crate) fn in_instruction(self, index: usize, instruction: &impl fmt::Display) -> Self {
        self.at(Place::Instruction { index, text: instruction.to_string() })
    }

    pub(crate) fn moved_to(mut self, place: Place) -> Self {
        self.0.place = place;
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where the error lies.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = self.message();
        match self.place() {
            Place::Whole => write!(f, "{message}"),
            Place::Byte(offset) => write!(f, "byte {offset}: {message}"),
            Place::Declaration { index, text } => write!(f, "declaration {index} (`{text}`): {message}"),
            Place::Instruction { index, text } => write!(f, "instruction {index} (`{text}`): {message}"),
            Place::Line { line, column, excerpt } => write!(f, "line {line}, column {column}: {message}\n{excerpt}"),
        }
    }
}

impl std::error::Error for Error {}
