//! Images: the memory of a texture or a render target, with all its mip levels and layers.

mod blocks;
mod desc;
mod mips;
mod storage;
mod transfer;

use std::fmt;

pub(crate) use desc::check_cube;
pub use desc::{Dimension, ImageDesc, MAX_IMAGE_BYTES, MAX_LAYERS, MAX_MIPS, MAX_SIZE, MAX_SIZE_3D};
pub use storage::MipLayout;
pub(crate) use storage::MipTable;
use storage::Storage;
pub use transfer::Region;
pub(crate) use transfer::check_range;

use crate::{Format, ImageError};

/// The texels of a texture or a render target.
pub struct Image {
    desc: ImageDesc,
    /// What is sampled and rendered to.
    texels: Storage,
    /// A compressed image's blocks as they were uploaded, for copies and read-back.
    blocks: Option<Box<Storage>>,
}

impl Image {
    /// An image of zero bytes.
    pub fn new(desc: ImageDesc) -> Result<Self, ImageError> {
        Self::memory_needed(&desc)?;
        let blocks = desc.format.is_compressed().then(|| Storage::new(&desc, desc.format).map(Box::new)).transpose()?;
        let mut image = Self { desc, texels: Storage::new(&desc, desc.format.expanded())?, blocks };
        image.expand_zero_blocks();
        Ok(image)
    }

    /// Checks a description, and gives the bytes that [`new`](Self::new) would allocate for it.
    pub fn memory_needed(desc: &ImageDesc) -> Result<u64, ImageError> {
        desc.validate()?;
        let blocks = if desc.format.is_compressed() { Storage::size(desc, desc.format) } else { 0 };
        let value = Storage::size(desc, desc.format.expanded()) + blocks;
        if value > MAX_IMAGE_BYTES {
            return Err(ImageError::Limit { what: "size in bytes", value, limit: MAX_IMAGE_BYTES });
        }
        Ok(value)
    }

    /// A copy, or an error where `clone` would abort for lack of memory.
    pub fn try_clone(&self) -> Result<Self, ImageError> {
        let blocks = self.blocks.as_ref().map(|blocks| blocks.try_clone().map(Box::new)).transpose()?;
        Ok(Self { desc: self.desc, texels: self.texels.try_clone()?, blocks })
    }

    /// What the image holds.
    #[inline]
    pub fn desc(&self) -> &ImageDesc {
        &self.desc
    }

    /// The format that the image was made with.
    #[inline]
    pub fn format(&self) -> Format {
        self.desc.format
    }

    /// The size and pitches of [`mip_bytes`](Self::mip_bytes). Panics if there is no such level.
    pub fn mip_layout(&self, mip: u32) -> MipLayout {
        self.texels.mips[mip as usize]
    }

    /// All slices of a mip level, 64-byte aligned; of a compressed image, expanded. Panics if there is no such level.
    pub fn mip_bytes(&self, mip: u32) -> &[u8] {
        &self.texels.bytes()[self.mip_layout(mip).range()]
    }

    /// [`mip_bytes`](Self::mip_bytes), for writing.
    pub fn mip_bytes_mut(&mut self, mip: u32) -> &mut [u8] {
        let range = self.mip_layout(mip).range();
        &mut self.texels.bytes_mut()[range]
    }

    /// Every mip level's bytes at once, for a pass that renders to several.
    pub fn mips_mut(&mut self) -> impl Iterator<Item = (MipLayout, &mut [u8])> {
        self.texels.mips_mut()
    }

    #[inline]
    pub(crate) fn texels(&self) -> (&[u8], &MipTable) {
        (self.texels.bytes(), &self.texels.table)
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Image").field(&self.desc).finish()
    }
}
