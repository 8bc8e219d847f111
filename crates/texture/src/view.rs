//! Views: the part of an image that a shader sees, and how it reads it.

use std::ops::Range;
use std::sync::Arc;

use crate::image::{check_cube, check_range};
use crate::{Dimension, Format, Image, ImageError};

/// A range of an image's mip levels and layers, bound as a texture.
#[derive(Clone, Debug)]
pub struct View {
    image: Arc<Image>,
    pub(crate) dimension: Dimension,
    /// Never compressed.
    pub(crate) format: Format,
    pub(crate) mips: Range<u32>,
    pub(crate) layers: Range<u32>,
}

impl View {
    /// A view of the whole image.
    pub fn new(image: Arc<Image>) -> Self {
        let desc = *image.desc();
        let format = desc.format.expanded();
        Self { image, dimension: desc.dimension, format, mips: 0..desc.mips, layers: 0..desc.layers }
    }

    /// A view of some mip levels and layers. The layers of a 2D image may be seen as cubes, and a cube's as 2D.
    pub fn part(
        image: Arc<Image>,
        dimension: Dimension,
        mips: Range<u32>,
        layers: Range<u32>,
    ) -> Result<Self, ImageError> {
        let desc = *image.desc();
        if mips.is_empty() || layers.is_empty() {
            return Err(ImageError::Shape("a view needs at least one mip level and one layer"));
        }
        check_range("mip level range", mips.start, mips.end - mips.start, desc.mips)?;
        check_range("layer range", layers.start, layers.end - layers.start, desc.layers)?;
        let flat = |dimension| matches!(dimension, Dimension::D2 | Dimension::Cube);
        if dimension != desc.dimension && !(flat(dimension) && flat(desc.dimension) && desc.samples == 1) {
            return Err(ImageError::Shape("a view can change a texture's dimension only between 2D and cube"));
        }
        if dimension == Dimension::Cube {
            check_cube(desc.size, layers.end - layers.start)?;
        }
        Ok(Self { dimension, mips, layers, ..Self::new(image) })
    }

    /// Reads the same bytes as another format of the same size: with or without sRGB, depth as colour, or stencil.
    pub fn with_format(self, format: Format) -> Result<Self, ImageError> {
        let own = self.image.format();
        let compatible = if own.is_compressed() || format.is_compressed() {
            own.name().trim_end_matches("_srgb") == format.name().trim_end_matches("_srgb")
        } else {
            own.bytes() == format.bytes()
        };
        if compatible {
            Ok(Self { format: format.expanded(), ..self })
        } else {
            Err(ImageError::FormatMismatch(own, format))
        }
    }

    /// The image behind the view.
    #[inline]
    pub fn image(&self) -> &Arc<Image> {
        &self.image
    }

    /// How the view reads coordinates.
    pub fn dimension(&self) -> Dimension {
        self.dimension
    }

    /// The uncompressed format that the view reads.
    pub fn format(&self) -> Format {
        self.format
    }
}
