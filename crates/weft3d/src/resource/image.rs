//! Conversions to and from the `image` crate.

use std::ops::DerefMut;

use ::image::{DynamicImage, ImageBuffer, Rgba, Rgba32FImage, RgbaImage};
use weft3d_simd::float_mode;
use weft3d_texture::{decode_texel, encode_texel};

use crate::{Error, Format, Region, Renderer, Result, Surface, Target, Texture, TextureDesc};

impl Renderer {
    /// Creates a 2D texture with a full mip chain. Needs the feature `image`.
    ///
    /// An image of 8-bit channels becomes [`Format::Rgba8UnormSrgb`] if `srgb` is set, else [`Format::Rgba8Unorm`].
    /// A deeper one becomes [`Format::Rgba32Float`], with its values as they are.
    ///
    /// ```
    /// let picture = image::RgbaImage::from_pixel(4, 4, image::Rgba([255, 128, 0, 255]));
    /// let texture = weft3d::Renderer::new().create_texture_from_image(&picture.clone().into(), true)?;
    /// assert_eq!(texture.to_image()?, picture);
    /// # Ok::<(), weft3d::Error>(())
    /// ```
    pub fn create_texture_from_image(&self, image: &DynamicImage, srgb: bool) -> Result<Texture> {
        let desc = |format| TextureDesc::d2(image.width(), image.height(), format).all_mips();
        if image.color().bytes_per_pixel() == image.color().channel_count() {
            let format = if srgb { Format::Rgba8UnormSrgb } else { Format::Rgba8Unorm };
            self.create_texture_with(&desc(format), image.to_rgba8().as_raw())
        } else {
            self.create_texture_with(&desc(Format::Rgba32Float), image.to_rgba32f().as_raw())
        }
    }
}

impl Texture {
    /// Reads the first layer back with 8 bits for each channel. sRGB stays encoded. Needs the feature `image`.
    pub fn to_image(&self) -> Result<RgbaImage> {
        let format = if self.format().is_srgb() { Format::Rgba8UnormSrgb } else { Format::Rgba8Unorm };
        self.convert(|channels| encode_texel(format, channels)[0].to_le_bytes())
    }

    /// Reads the first layer back as the floats that a shader would see. Needs the feature `image`.
    ///
    /// ```
    /// let picture = image::RgbaImage::from_pixel(1, 1, image::Rgba([255, 51, 0, 255]));
    /// let texture = weft3d::Renderer::new().create_texture_from_image(&picture.into(), false)?;
    /// assert_eq!(texture.to_float_image()?.as_raw(), &[1.0, 0.2, 0.0, 1.0]);
    /// # Ok::<(), weft3d::Error>(())
    /// ```
    pub fn to_float_image(&self) -> Result<Rgba32FImage> {
        self.convert(|channels| channels.map(f32::from_bits))
    }

    fn convert<T>(&self, pixel: impl Fn([u32; 4]) -> [T; 4]) -> Result<ImageBuffer<Rgba<T>, Vec<T>>>
    where
        Rgba<T>: ::image::Pixel<Subpixel = T>,
    {
        let format = self.format();
        if format.is_compressed() || format.is_integer() || self.desc().samples > 1 {
            return Err(Error::argument("a compressed, integer or multisampled texture does not convert to an image"));
        }
        let bytes = self.to_vec(Region::all().layer(0))?;
        let texel = |x, y| {
            let mut words = [0u32; 4];
            let start = (y as usize * self.width() as usize + x as usize) * format.bytes();
            bytemuck::bytes_of_mut(&mut words)[..format.bytes()].copy_from_slice(&bytes[start..][..format.bytes()]);
            Rgba(pixel(decode_texel(format, words)))
        };
        Ok(float_mode::ieee(|| ImageBuffer::from_fn(self.width(), self.height(), texel)))
    }
}

/// Draws into the image as [`Format::Rgba8Unorm`]. Needs the feature `image`.
impl<'a, C: DerefMut<Target = [u8]>> From<&'a mut ImageBuffer<Rgba<u8>, C>> for Target<'a> {
    fn from(image: &'a mut ImageBuffer<Rgba<u8>, C>) -> Self {
        let (width, height) = image.dimensions();
        Surface::new(image, width, height, Format::Rgba8Unorm).into()
    }
}
