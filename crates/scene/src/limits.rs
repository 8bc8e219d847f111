//! How much a file may ask for. Each limit is checked before the memory is allocated.

use crate::memory::{self, NOTICED, bytes_of};

pub(crate) const MIB: u64 = 1 << 20;

/// Bytes of a scene file.
pub(crate) const SCENE_FILE: u64 = 64 * MIB;
/// Bytes of a shader file in any form.
pub(crate) const SHADER_FILE: u64 = 64 * MIB;
/// Bytes of an image, model or buffer file.
pub(crate) const DATA_FILE: u64 = 2048 * MIB;
/// Bytes that parsing one TOML or JSON text is estimated to take.
pub(crate) const PARSING: u64 = 8192 * MIB;
/// Bytes of all the images, meshes, buffers and draws of one scene, once decoded.
pub(crate) const DECODED: u64 = 4096 * MIB;
/// Texels along a side of an image, as in Direct3D 11.
pub(crate) const IMAGE_SIDE: u32 = 16384;
/// Layers of an array or slices of a volume, as in Direct3D 11.
pub(crate) const IMAGE_LAYERS: u32 = 2048;
/// Draws of one scene or model.
pub(crate) const DRAWS: usize = 1 << 18;
/// Passes of one scene.
pub(crate) const PASSES: usize = 1 << 16;
/// Attributes of a mesh, as in Direct3D 11.
pub(crate) const ATTRIBUTES: usize = 32;
/// Divisions of a built-in shape in one direction.
pub(crate) const SHAPE_SEGMENTS: u32 = 4096;

/// About the bytes that are kept of one draw, mesh, image or material, beside its data.
pub(crate) const BOOKKEEPING: u64 = 1024;

/// What is left of [`DECODED`].
#[derive(Debug, Default)]
pub(crate) struct Budget {
    spent: u64,
}

impl Budget {
    /// Accounts for `bytes` that are about to be allocated.
    pub fn spend(&mut self, bytes: u64) -> Result<(), String> {
        let before = self.spent;
        self.spent = before.saturating_add(bytes);
        if self.spent > DECODED {
            return Err(format!("images, meshes, buffers and draws together pass the limit of {}", in_mib(DECODED)));
        }
        // Small amounts are noticed as they add up.
        if self.spent / NOTICED > before / NOTICED {
            memory::check_available(bytes.max(NOTICED))?;
        }
        Ok(())
    }

    /// An empty vector with room for `count` items, or the reason why there is none.
    pub fn reserve<T>(&mut self, count: u64) -> Result<Vec<T>, String> {
        self.spend(bytes_of::<T>(count))?;
        Ok(memory::room_for(usize::try_from(count).unwrap_or(usize::MAX))?)
    }

    /// A vector of its own with these items.
    pub fn copy<T: Copy>(&mut self, items: &[T]) -> Result<Vec<T>, String> {
        let mut copy = self.reserve(items.len() as u64)?;
        copy.extend_from_slice(items);
        Ok(copy)
    }

    /// `count` zeros.
    pub fn zeros<T: Default + Clone>(&mut self, count: u64) -> Result<Vec<T>, String> {
        let mut items = self.reserve(count)?;
        items.resize(count as usize, T::default());
        Ok(items)
    }
}

pub(crate) fn in_mib(bytes: u64) -> String {
    format!("{} MiB", bytes.div_ceil(MIB))
}

pub(crate) fn check_image_size([width, height, layers]: [u32; 3]) -> Result<(), String> {
    if width == 0 || height == 0 || layers == 0 {
        Err(format!("an image of {width}x{height} with {layers} layers is empty"))
    } else if width.max(height) > IMAGE_SIDE {
        Err(format!("{width}x{height} is past the limit of {IMAGE_SIDE} texels a side"))
    } else if layers > IMAGE_LAYERS {
        Err(format!("{layers} layers are past the limit of {IMAGE_LAYERS}"))
    } else {
        Ok(())
    }
}
