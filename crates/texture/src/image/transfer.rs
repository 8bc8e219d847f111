//! Updating, reading back and copying boxes of texels.

use std::ops::Range;

use weft3d_simd::float_mode;

use super::{Image, ImageDesc, Storage};
use crate::{Format, ImageError};

/// A box within one mip level. The third axis counts slices: depth, layers or faces, times samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// The mip level.
    pub mip: u32,
    /// The first texel.
    pub origin: [u32; 3],
    /// Width, height and number of slices.
    pub size: [u32; 3],
}

impl Region {
    /// Every slice of a mip level.
    pub fn whole(desc: &ImageDesc, mip: u32) -> Self {
        let [width, height, _] = desc.mip_size(mip);
        Self { mip, origin: [0; 3], size: [width, height, desc.slices(mip)] }
    }

    fn check(&self, desc: &ImageDesc) -> Result<(), ImageError> {
        check_range("mip level range", self.mip, 1, desc.mips)?;
        let whole = Self::whole(desc, self.mip).size;
        for (axis, what) in ["column range", "row range", "slice range"].into_iter().enumerate() {
            check_range(what, self.origin[axis], self.size[axis], whole[axis])?;
        }
        let block = desc.format.block_size();
        let on_blocks = |axis: usize| {
            let end = self.origin[axis] + self.size[axis];
            self.origin[axis].is_multiple_of(block) && (end.is_multiple_of(block) || end == whole[axis])
        };
        if on_blocks(0) && on_blocks(1) {
            Ok(())
        } else {
            Err(ImageError::Shape("a region of a compressed texture must cover whole 4x4 blocks"))
        }
    }

    /// The byte range of each of the region's rows within `storage`, slice after slice.
    pub(super) fn rows(&self, storage: &Storage, format: Format) -> impl Iterator<Item = Range<usize>> + use<> {
        let layout = storage.mips[self.mip as usize];
        let [x, y, z] = self.origin;
        let first = layout.offset + format.row_bytes(x) + format.row_count(y) * layout.row_pitch;
        let length = format.row_bytes(self.size[0]);
        let rows = if length == 0 { 0 } else { format.row_count(self.size[1]) };
        (z as usize..(z + self.size[2]) as usize).flat_map(move |slice| {
            let top = first + slice * layout.slice_pitch;
            (0..rows).map(move |row| top + row * layout.row_pitch).map(move |start| start..start + length)
        })
    }
}

pub(crate) fn check_range(what: &'static str, start: u32, count: u32, size: u32) -> Result<(), ImageError> {
    let (start, end, size) = (u64::from(start), u64::from(start) + u64::from(count), u64::from(size));
    if end <= size { Ok(()) } else { Err(ImageError::OutOfRange { what, start, end, size }) }
}

impl Image {
    /// Replaces a region with rows of texels, or of blocks, that are `row_pitch` bytes apart (`None`: tight).
    /// Each slice follows the last row of the one before.
    pub fn write(&mut self, region: &Region, data: &[u8], row_pitch: Option<usize>) -> Result<(), ImageError> {
        let pitch = self.check_transfer(region, data.len(), row_pitch)?;
        let rows = region.rows(self.as_uploaded(), self.format());
        let bytes = self.as_uploaded_mut().bytes_mut();
        for (index, row) in rows.enumerate() {
            let source = &data[index * pitch..][..row.len()];
            bytes[row].copy_from_slice(source);
        }
        float_mode::ieee(|| self.expand_blocks(region));
        Ok(())
    }

    /// Reads a region back, laid out as for [`write`](Self::write). Bytes between rows are left alone.
    pub fn read(&self, region: &Region, data: &mut [u8], row_pitch: Option<usize>) -> Result<(), ImageError> {
        let pitch = self.check_transfer(region, data.len(), row_pitch)?;
        let storage = self.as_uploaded();
        for (index, row) in region.rows(storage, self.format()).enumerate() {
            data[index * pitch..][..row.len()].copy_from_slice(&storage.bytes()[row]);
        }
        Ok(())
    }

    /// Copies the bytes of a region of `source`, whose texels or blocks must be as large as this image's.
    pub fn copy_from(&mut self, mip: u32, origin: [u32; 3], source: &Image, from: &Region) -> Result<(), ImageError> {
        let (format, source_format) = (self.format(), source.format());
        if format.bytes() != source_format.bytes() || format.is_compressed() != source_format.is_compressed() {
            return Err(ImageError::FormatMismatch(source_format, format));
        }
        if self.desc.samples != source.desc.samples {
            return Err(ImageError::Shape("a copy needs two textures with the same number of samples"));
        }
        let to = Region { mip, origin, size: from.size };
        from.check(&source.desc)?;
        to.check(&self.desc)?;
        let rows = to.rows(self.as_uploaded(), format).zip(from.rows(source.as_uploaded(), format));
        let bytes = self.as_uploaded_mut().bytes_mut();
        for (row, source_row) in rows {
            bytes[row].copy_from_slice(&source.as_uploaded().bytes()[source_row]);
        }
        float_mode::ieee(|| self.expand_blocks(&to));
        Ok(())
    }

    /// Checks the region and the caller's memory, and gives the row pitch.
    fn check_transfer(&self, region: &Region, given: usize, row_pitch: Option<usize>) -> Result<usize, ImageError> {
        region.check(&self.desc)?;
        let row = self.format().row_bytes(region.size[0]);
        let pitch = row_pitch.unwrap_or(row);
        if pitch < row {
            return Err(ImageError::ShortPitch { pitch, needed: row });
        }
        let rows = self.format().row_count(region.size[1]) * region.size[2] as usize;
        let needed = if rows == 0 || row == 0 { 0 } else { pitch.saturating_mul(rows - 1).saturating_add(row) };
        if given < needed { Err(ImageError::ShortData { given, needed }) } else { Ok(pitch) }
    }

    fn as_uploaded(&self) -> &Storage {
        self.blocks.as_deref().unwrap_or(&self.texels)
    }

    fn as_uploaded_mut(&mut self) -> &mut Storage {
        self.blocks.as_deref_mut().unwrap_or(&mut self.texels)
    }
}
