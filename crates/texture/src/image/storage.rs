//! One allocation that holds every mip level as linear rows.

use std::ops::Range;

use super::ImageDesc;
use crate::{Format, ImageError};

const LINE: usize = 64;

/// Spare bytes after the last texel, so that vector loads near it stay inside the allocation.
const TAIL: u64 = 2 * LINE as u64;

/// Where the texels of one mip level lie. Sample `s` of layer `l` is slice `l * samples + s`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MipLayout {
    /// In texels.
    pub width: u32,
    /// In texels.
    pub height: u32,
    /// Depth x layers x samples.
    pub slices: u32,
    /// Bytes from one row to the next: a multiple of the texel's size, and often more than a row.
    pub row_pitch: usize,
    /// Bytes from one slice to the next.
    pub slice_pitch: usize,
    /// Bytes from the start of the storage: a multiple of the texel's size.
    pub(crate) offset: usize,
}

impl MipLayout {
    pub(super) fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.slice_pitch * self.slices as usize
    }
}

/// The layouts again, by field, for lanes to look up their own mip level in. Pitches and offsets are in bytes.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(crate) struct MipTable {
    pub size: [[u32; 16]; 3],
    pub row_pitch: [u32; 16],
    pub slice_pitch: [u32; 16],
    pub offset: [u32; 16],
}

pub(crate) struct Storage {
    /// Plain words, so that the allocator hands out untouched zero pages; `start` aligns them to a cache line.
    words: Vec<u32>,
    start: usize,
    pub mips: Vec<MipLayout>,
    pub table: Box<MipTable>,
}

impl Storage {
    /// The bytes that a valid description takes.
    pub(super) fn size(desc: &ImageDesc, format: Format) -> u64 {
        (0..desc.mips).map(|mip| mip_bytes(desc, format, mip)).sum::<u64>() + TAIL
    }

    pub(super) fn new(desc: &ImageDesc, format: Format) -> Result<Self, ImageError> {
        let mut storage = Self::zeroed(Self::size(desc, format))?;
        let mut offset = 0;
        for mip in 0..desc.mips {
            let [width, height, _] = desc.mip_size(mip);
            let row_pitch = row_pitch(format, width);
            let slice_pitch = row_pitch * format.row_count(height);
            storage.mips.push(MipLayout { width, height, slices: desc.slices(mip), row_pitch, slice_pitch, offset });
            let (table, index) = (&mut storage.table, mip as usize);
            [table.size[0][index], table.size[1][index], table.size[2][index]] = desc.mip_size(mip);
            table.row_pitch[index] = row_pitch as u32;
            table.slice_pitch[index] = slice_pitch as u32;
            table.offset[index] = offset as u32;
            offset += mip_bytes(desc, format, mip) as usize;
        }
        Ok(storage)
    }

    pub(super) fn try_clone(&self) -> Result<Self, ImageError> {
        let mut copy = Self::zeroed(self.bytes().len() as u64)?;
        copy.bytes_mut().copy_from_slice(self.bytes());
        copy.mips.clone_from(&self.mips);
        copy.table.clone_from(&self.table);
        Ok(copy)
    }

    fn zeroed(bytes: u64) -> Result<Self, ImageError> {
        let words: Vec<u32> = usize::try_from((bytes + LINE as u64) / 4)
            .ok()
            .and_then(|count| bytemuck::allocation::try_zeroed_vec(count).ok())
            .ok_or(ImageError::OutOfMemory(bytes))?;
        weft3d_simd::prefer_huge_pages(&words);
        let start = words.as_ptr().addr().wrapping_neg() % LINE / 4;
        Ok(Self { words, start, mips: Vec::new(), table: Box::default() })
    }

    #[inline]
    fn used(&self) -> Range<usize> {
        self.start..self.start + self.words.len() - LINE / 4
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.words[self.used()])
    }

    pub(super) fn mips_mut(&mut self) -> impl Iterator<Item = (MipLayout, &mut [u8])> {
        let used = self.used();
        let mut rest: &mut [u8] = bytemuck::cast_slice_mut(&mut self.words[used]);
        let mut taken = 0;
        self.mips.iter().map(move |layout| {
            let range = layout.range();
            let (head, tail) = std::mem::take(&mut rest).split_at_mut(range.end - taken);
            let bytes = &mut head[range.start - taken..];
            (rest, taken) = (tail, range.end);
            (*layout, bytes)
        })
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        let used = self.used();
        bytemuck::cast_slice_mut(&mut self.words[used])
    }
}

/// Long rows start on a cache line, and an odd number of lines apart: with a power-of-two pitch, the rows of a tile
/// would compete for a few sets of the cache.
fn row_pitch(format: Format, width: u32) -> usize {
    let tight = format.row_bytes(width);
    if tight < 4 * LINE || !format.bytes().is_power_of_two() { tight } else { (tight.div_ceil(LINE) | 1) * LINE }
}

/// Rounded up so that the next level starts on a cache line and on a whole texel.
fn mip_bytes(desc: &ImageDesc, format: Format, mip: u32) -> u64 {
    let [width, height, _] = desc.mip_size(mip);
    let bytes = row_pitch(format, width) as u64 * format.row_count(height) as u64 * u64::from(desc.slices(mip));
    bytes.next_multiple_of(if format.bytes().is_power_of_two() { LINE } else { 3 * LINE } as u64)
}
