//! The shape of an image, and its limits.

use crate::{Format, ImageError};

/// The longest side of a 1D, 2D or cube image.
pub const MAX_SIZE: u32 = 16384;
/// The longest side of a 3D image.
pub const MAX_SIZE_3D: u32 = 2048;
/// The most layers of an array. A cube takes six.
pub const MAX_LAYERS: u32 = 2048;
/// The most bytes that an image may take, with its mip levels and with compressed blocks expanded.
pub const MAX_IMAGE_BYTES: u64 = (1 << 32) - (1 << 20);
/// The mip levels of the largest image.
pub const MAX_MIPS: u32 = MAX_SIZE.ilog2() + 1;

/// How a texture's coordinates are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dimension {
    /// A row of texels, or an array of them.
    D1,
    /// A rectangle, or an array of them.
    D2,
    /// A volume.
    D3,
    /// Six square faces in the order +X, -X, +Y, -Y, +Z, -Z, or an array of such cubes.
    Cube,
}

/// What an image holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageDesc {
    /// Its kind.
    pub dimension: Dimension,
    /// The format of its texels.
    pub format: Format,
    /// Width, height and depth of the first mip level; 1 on axes that the kind lacks.
    pub size: [u32; 3],
    /// Array layers, counting each face of a cube; 1 for a volume.
    pub layers: u32,
    /// Mip levels, from 1 to [`full_mips`](Self::full_mips).
    pub mips: u32,
    /// Samples of each texel: 1, 2, 4 or 8.
    pub samples: u32,
}

impl ImageDesc {
    /// A 2D image with one layer, mip level and sample.
    pub fn new_2d(format: Format, width: u32, height: u32) -> Self {
        Self { dimension: Dimension::D2, format, size: [width, height, 1], layers: 1, mips: 1, samples: 1 }
    }

    /// The number of mip levels down to a single texel.
    pub fn full_mips(&self) -> u32 {
        self.size.into_iter().fold(1, u32::max).ilog2() + 1
    }

    /// Width, height and depth of a mip level.
    pub fn mip_size(&self, mip: u32) -> [u32; 3] {
        self.size.map(|side| side.checked_shr(mip).unwrap_or(0).max(1))
    }

    /// The 2D slices of a mip level: depth x layers x samples.
    pub fn slices(&self, mip: u32) -> u32 {
        self.mip_size(mip)[2].saturating_mul(self.layers).saturating_mul(self.samples)
    }

    pub(super) fn validate(&self) -> Result<(), ImageError> {
        let [width, height, depth] = self.size;
        let (limits, layers) = match self.dimension {
            Dimension::D1 => ([MAX_SIZE, 1, 1], MAX_LAYERS),
            Dimension::D2 | Dimension::Cube => ([MAX_SIZE, MAX_SIZE, 1], MAX_LAYERS),
            Dimension::D3 => ([MAX_SIZE_3D; 3], 1),
        };
        for (what, value, limit) in [
            ("width", width, limits[0]),
            ("height", height, limits[1]),
            ("depth", depth, limits[2]),
            ("layer count", self.layers, layers),
            ("mip level count", self.mips, self.full_mips()),
        ] {
            if !(1..=limit).contains(&value) {
                return Err(ImageError::Limit { what, value: value.into(), limit: limit.into() });
            }
        }
        if self.dimension == Dimension::Cube {
            check_cube(self.size, self.layers)?;
        }
        match self.samples {
            1 => Ok(()),
            2 | 4 | 8 if self.dimension != Dimension::D2 || self.mips != 1 => {
                Err(ImageError::Shape("a multisampled texture must be 2D and have one mip level"))
            }
            2 | 4 | 8 if self.format.is_compressed() => Err(ImageError::Unsupported("multisample", self.format)),
            2 | 4 | 8 => Ok(()),
            _ => Err(ImageError::Shape("a texture must have 1, 2, 4 or 8 samples")),
        }
    }
}

pub(crate) fn check_cube([width, height, _]: [u32; 3], layers: u32) -> Result<(), ImageError> {
    if width != height {
        Err(ImageError::Shape("the faces of a cube map must be square"))
    } else if !layers.is_multiple_of(6) {
        Err(ImageError::Shape("a cube map must have six layers for each cube"))
    } else {
        Ok(())
    }
}
