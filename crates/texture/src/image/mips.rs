//! Mip generation.

use weft3d_simd::Level;

use super::Image;
use crate::ImageError;

impl Image {
    /// Fills every mip level but the first with a box filter of the level before, in linear light for sRGB.
    pub fn generate_mips(&mut self, _level: Level) -> Result<(), ImageError> {
        todo!()
    }
}
