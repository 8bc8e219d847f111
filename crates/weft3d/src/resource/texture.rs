//! Textures: creation, update, copy and read-back.

use std::fmt;
use std::sync::Arc;

use bytemuck::Pod;
use weft3d_simd::float_mode;
use weft3d_texture::{Image, ImageError};

use super::versions::{Contents, Versions};
use crate::memory::{Charge, zeros};
use crate::{ColorAttachment, Error, Format, Region, Renderer, Result, TextureDesc, TextureView};

/// An image that shaders sample and passes draw to. A clone is a handle to the same texture.
///
/// Updates are ordered with draws: a draw sees a texture as it was when the draw was recorded. A pass writes its
/// attachments when it finishes, so one that samples its own target reads what was there before the pass.
///
/// ```
/// use weft3d::{Format, Region, Renderer, TextureDesc};
///
/// let texture = Renderer::new().create_texture(&TextureDesc::d2(2, 2, Format::R8Unorm))?;
/// texture.write(Region::all().rect(1, 0, 1, 2), &[10u8, 20], 0)?;
/// assert_eq!(texture.to_vec(Region::all())?, [0, 10, 0, 20]);
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone)]
pub struct Texture(Arc<Inner>);

struct Inner {
    desc: TextureDesc,
    versions: Versions<Image>,
    renderer: Renderer,
}

impl Renderer {
    /// Creates a texture of zero bytes. Unless it is compressed, what is never written costs no physical pages.
    pub fn create_texture(&self, desc: &TextureDesc) -> Result<Texture> {
        let charge = Charge::new(&self.shared.budget, Image::memory_needed(&desc.image()).map_err(Error::image)?)?;
        let versions = Versions::new(Image::new(desc.image()).map_err(Error::image)?, charge);
        Ok(Texture(Arc::new(Inner { desc: *desc, versions, renderer: self.clone() })))
    }

    /// Creates a texture from the tight rows of its first mip level, layer after layer, and generates the other levels.
    pub fn create_texture_with<T: Pod>(&self, desc: &TextureDesc, data: &[T]) -> Result<Texture> {
        let texture = self.create_texture(desc)?;
        let (given, needed) = (size_of_val(data), texture.tight_bytes(Region::all()));
        if given != needed {
            return Err(Error::argument(format!("the data has {given} bytes, but the first mip level takes {needed}")));
        }
        texture.write(Region::all(), data, 0)?;
        if desc.mips > 1 {
            texture.generate_mips()?;
        }
        Ok(texture)
    }
}

impl Texture {
    /// Its shape and format, which never change.
    pub fn desc(&self) -> &TextureDesc {
        &self.0.desc
    }

    /// The width of its first mip level.
    pub fn width(&self) -> u32 {
        self.desc().width
    }

    /// The height of its first mip level.
    pub fn height(&self) -> u32 {
        self.desc().height
    }

    /// The format of its texels.
    pub fn format(&self) -> Format {
        self.desc().format
    }

    /// A view of the whole texture, to be narrowed.
    pub fn view(&self) -> TextureView {
        TextureView::new(self)
    }

    /// Replaces a region with rows of texels, or of compressed blocks, that are `row_pitch` bytes apart (0: tight).
    pub fn write<T: Pod>(&self, region: Region, data: &[T], row_pitch: usize) -> Result<()> {
        let (region, data) = (region.within(self.desc()), bytemuck::cast_slice(data));
        self.change(|image| image.write(&region, data, (row_pitch != 0).then_some(row_pitch)))
    }

    /// Reads a region back, laid out as for [`write`](Self::write). Bytes between the rows are left alone.
    pub fn read<T: Pod>(&self, region: Region, data: &mut [T], row_pitch: usize) -> Result<()> {
        let (region, data) = (region.within(self.desc()), bytemuck::cast_slice_mut(data));
        self.versions().read()?.data.read(&region, data, (row_pitch != 0).then_some(row_pitch)).map_err(Error::image)
    }

    /// Reads a region back into tight rows.
    pub fn to_vec(&self, region: Region) -> Result<Vec<u8>> {
        // No region that is valid takes more than the first level; `read` explains the others.
        let len = self.tight_bytes(region).min(self.tight_bytes(Region::all()));
        let mut bytes = zeros(len)?;
        self.read(region, &mut bytes, 0)?;
        Ok(bytes)
    }

    /// Copies the bytes of `from` in `source` to the corner of `to`, whose own size plays no part.
    ///
    /// The texels of both formats must be equally large. `source` may be this texture, and the regions may overlap.
    pub fn copy_from(&self, to: Region, source: &Texture, from: Region) -> Result<()> {
        let (to, from) = (to.within(self.desc()), from.within(source.desc()));
        let source = source.versions().read()?;
        self.change(|image| image.copy_from(to.mip, to.origin, &source.data, &from))
    }

    /// Fills every mip level but the first with a box filter of the one before, in linear light for sRGB.
    pub fn generate_mips(&self) -> Result<()> {
        self.change(|image| image.generate_mips(self.0.renderer.shared.level))
    }

    /// Fills the first mip level with the mean of the samples of `source`, which has the same size and format.
    ///
    /// [`ColorAttachment::resolve`] is faster, because it works while the samples are still in the cache.
    pub fn resolve_from(&self, source: &Texture) -> Result<()> {
        self.0.renderer.pass().color(ColorAttachment::new(source).resolve(self)).begin()?.finish().map(drop)
    }

    pub(crate) fn versions(&self) -> &Versions<Image> {
        &self.0.versions
    }

    /// An order among textures, for taking several without deadlock.
    pub(crate) fn rank(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    fn change(&self, change: impl FnOnce(&mut Image) -> Result<(), ImageError>) -> Result<()> {
        let mut writer = self.versions().write()?;
        float_mode::ieee(|| change(writer.contents())).map_err(Error::image)
    }

    fn tight_bytes(&self, region: Region) -> usize {
        let [width, height, slices] = region.within(self.desc()).size;
        self.format().row_bytes(width).saturating_mul(self.format().row_count(height)).saturating_mul(slices as usize)
    }
}

/// Handles are equal if they refer to the same texture.
impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Texture {}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Texture").field(self.desc()).finish()
    }
}

impl Contents for Image {
    fn try_copy(&self) -> Result<Self> {
        self.try_clone().map_err(Error::image)
    }
}

impl Error {
    pub(crate) fn image(error: ImageError) -> Self {
        match error {
            ImageError::Limit { what, value, limit } if value > limit => {
                Self::LimitExceeded { limit: format!("the texture's {what}"), requested: value, maximum: limit }
            }
            ImageError::OutOfMemory(bytes) => Self::OutOfMemory { bytes },
            other => Self::argument(other),
        }
    }
}
