//! Why an image or a view was refused.

use crate::Format;

/// Why an image or a view could not be made or changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// A size or count is 0, or past its limit.
    #[error("the texture's {what} is {value}, but must be from 1 to {limit}")]
    Limit {
        /// Which size or count.
        what: &'static str,
        /// What was asked for.
        value: u64,
        /// The most that is allowed.
        limit: u64,
    },
    /// The description breaks a rule of its kind of texture.
    #[error("{0}")]
    Shape(&'static str),
    /// The host refused the memory.
    #[error("out of memory: cannot allocate {0} bytes for a texture")]
    OutOfMemory(u64),
    /// A region, mip level or layer lies outside the texture.
    #[error("the {what} from {start} to {end} is not within the texture's 0 to {size}")]
    OutOfRange {
        /// Which range.
        what: &'static str,
        /// Where it starts.
        start: u64,
        /// Where it ends, exclusive.
        end: u64,
        /// Where the texture ends.
        size: u64,
    },
    /// A row pitch is shorter than a row.
    #[error("the row pitch is {pitch} bytes, but a row takes {needed}")]
    ShortPitch {
        /// What was given.
        pitch: usize,
        /// The size of a row.
        needed: usize,
    },
    /// The caller's bytes end before the region does.
    #[error("the data has {given} bytes, but the region takes {needed}")]
    ShortData {
        /// What was given.
        given: usize,
        /// What the region takes.
        needed: usize,
    },
    /// Two formats cannot stand for the same bytes.
    #[error("{0} cannot be read as {1}: their texels differ in size or compression")]
    FormatMismatch(Format, Format),
    /// The format does not allow the operation.
    #[error("cannot {0} a texture of format {1}")]
    Unsupported(&'static str, Format),
}
