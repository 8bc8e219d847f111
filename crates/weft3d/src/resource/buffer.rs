//! Buffers of vertices, indices, constants or shader data.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;

use super::versions::{Contents, Versions};
use crate::error::check_limit;
use crate::limits::BUFFER_BYTES;
use crate::memory::{Charge, zeros};
use crate::{Error, Format, Renderer, Result};

/// Bytes that serve as vertices, indices, constants or a shader's `Buffer`. A clone is a handle to the same buffer.
///
/// A draw sees the contents as they were when it was recorded. To keep that promise, an update copies the whole buffer
/// if an unfinished pass has drawn from it; for data that changes with each draw, see
/// [`Pass::set_vertices`](crate::Pass::set_vertices). Constant buffers are never copied that way.
///
/// ```
/// let buffer = weft3d::Renderer::new().create_buffer(&[1u32, 2, 3])?;
/// buffer.write(4, &[7u32])?;
/// let mut words = [0u32; 3];
/// buffer.read(0, &mut words)?;
/// assert_eq!(words, [1, 7, 3]);
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone)]
pub struct Buffer {
    pub(crate) versions: Arc<Versions<Vec<u8>>>,
    len: usize,
}

impl Renderer {
    /// Creates a buffer that holds a copy of `data`.
    pub fn create_buffer<T: Pod>(&self, data: &[T]) -> Result<Buffer> {
        let buffer = self.create_zeroed_buffer(size_of_val(data))?;
        buffer.write(0, data)?;
        Ok(buffer)
    }

    /// Creates a buffer of `len` zero bytes.
    pub fn create_zeroed_buffer(&self, len: usize) -> Result<Buffer> {
        check_limit("a buffer's size in bytes", len as u64, BUFFER_BYTES)?;
        let charge = Charge::new(&self.shared.budget, len as u64)?;
        Ok(Buffer { versions: Arc::new(Versions::new(zeros(len)?, charge)), len })
    }
}

impl Buffer {
    /// Its size in bytes, which never changes.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it has no bytes.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Replaces the bytes from `offset` on with `data`.
    pub fn write<T: Pod>(&self, offset: usize, data: &[T]) -> Result<()> {
        let range = self.range(offset, size_of_val(data))?;
        self.versions.write()?.contents()[range].copy_from_slice(bytemuck::cast_slice(data));
        Ok(())
    }

    /// Fills `data` with the bytes from `offset` on.
    pub fn read<T: Pod>(&self, offset: usize, data: &mut [T]) -> Result<()> {
        let range = self.range(offset, size_of_val(data))?;
        bytemuck::cast_slice_mut(data).copy_from_slice(&self.versions.read()?.data[range]);
        Ok(())
    }

    /// Copies the bytes `from` of `source`, which may be this buffer, to `offset`.
    pub fn copy_from(&self, offset: usize, source: &Buffer, from: Range<usize>) -> Result<()> {
        let from = source.range(from.start, from.len())?;
        self.write(offset, &source.versions.read()?.data[from])
    }

    fn range(&self, offset: usize, count: usize) -> Result<Range<usize>> {
        match offset.checked_add(count) {
            Some(end) if end <= self.len => Ok(offset..end),
            _ => Err(Error::argument(format!("{count} bytes at {offset} do not fit a buffer of {} bytes", self.len))),
        }
    }
}

/// Handles are equal if they refer to the same buffer.
impl PartialEq for Buffer {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.versions, &other.versions)
    }
}

impl Eq for Buffer {}

impl fmt::Debug for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffer").field("len", &self.len).finish()
    }
}

impl Contents for Vec<u8> {
    fn try_copy(&self) -> Result<Self> {
        let mut copy = zeros(self.len())?;
        copy.copy_from_slice(self);
        Ok(copy)
    }
}

/// A buffer as a shader of model 4 or 5 reads it from a `t#` slot.
///
/// ```
/// use weft3d::{Bindings, BufferView, Format, Renderer};
///
/// let weights = Renderer::new().create_buffer(&[0.25f32, 0.5, 0.25])?;
/// Bindings::new().set_buffer(0, BufferView::typed(&weights, Format::R32Float))?;
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BufferView {
    pub(crate) buffer: Buffer,
    pub(crate) format: Option<Format>,
    pub(crate) range: Range<usize>,
}

impl BufferView {
    /// For a `Buffer<T>`: elements of `format`.
    pub fn typed(buffer: &Buffer, format: Format) -> Self {
        Self { format: Some(format), ..Self::raw(buffer) }
    }

    /// For a `ByteAddressBuffer`, or a `StructuredBuffer`, whose stride is the one that the shader declares.
    pub fn raw(buffer: &Buffer) -> Self {
        Self { buffer: buffer.clone(), format: None, range: 0..buffer.len }
    }

    /// Shows the shader only these bytes.
    #[must_use]
    pub fn range(self, range: Range<usize>) -> Self {
        Self { range, ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if let Some(format) = self.format.filter(|format| format.is_compressed() || format.is_depth()) {
            return Err(Error::argument(format!("a buffer cannot have elements of format {format}")));
        }
        self.buffer.range(self.range.start, self.range.len()).map(drop)
    }
}
