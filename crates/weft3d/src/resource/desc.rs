//! The shape of a texture, and boxes within one.

use weft3d_texture::ImageDesc;

use crate::{Dimension, Format};

/// The shape and format of a texture. It is checked when the texture is created.
///
/// ```
/// use weft3d::{Format, TextureDesc};
///
/// let bricks = TextureDesc::d2(256, 64, Format::Bc1UnormSrgb).all_mips();
/// assert_eq!(bricks.mips, 9);
/// let multisampled = TextureDesc::d2(1280, 720, Format::D24UnormS8Uint).samples(4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextureDesc {
    /// 1D, 2D, 3D or cube.
    pub dimension: Dimension,
    /// The format of its texels.
    pub format: Format,
    /// The width of the first mip level.
    pub width: u32,
    /// The height of the first mip level; 1 for a 1D texture.
    pub height: u32,
    /// The depth of the first mip level; 1 unless the texture is 3D.
    pub depth: u32,
    /// Array layers. Each face of a cube counts as one.
    pub layers: u32,
    /// Mip levels.
    pub mips: u32,
    /// Samples in each texel: 1, 2, 4 or 8.
    pub samples: u32,
}

impl TextureDesc {
    /// A 1D texture.
    pub const fn d1(width: u32, format: Format) -> Self {
        Self { dimension: Dimension::D1, ..Self::d2(width, 1, format) }
    }

    /// A 2D texture.
    pub const fn d2(width: u32, height: u32, format: Format) -> Self {
        Self { dimension: Dimension::D2, format, width, height, depth: 1, layers: 1, mips: 1, samples: 1 }
    }

    /// A volume.
    pub const fn d3(width: u32, height: u32, depth: u32, format: Format) -> Self {
        Self { dimension: Dimension::D3, depth, ..Self::d2(width, height, format) }
    }

    /// A cube map: six layers in the order +X, -X, +Y, -Y, +Z, -Z.
    pub const fn cube(size: u32, format: Format) -> Self {
        Self { dimension: Dimension::Cube, layers: 6, ..Self::d2(size, size, format) }
    }

    /// Makes it an array. An array of cubes has six layers for each.
    #[must_use]
    pub const fn layers(self, layers: u32) -> Self {
        Self { layers, ..self }
    }

    /// Sets the number of mip levels.
    #[must_use]
    pub const fn mips(self, mips: u32) -> Self {
        Self { mips, ..self }
    }

    /// Gives it mip levels down to a single texel.
    #[must_use]
    pub fn all_mips(self) -> Self {
        self.mips(self.image().full_mips())
    }

    /// Makes it multisampled.
    #[must_use]
    pub const fn samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    /// The width, height and depth of a mip level.
    pub fn mip_size(&self, mip: u32) -> [u32; 3] {
        self.image().mip_size(mip)
    }

    pub(crate) fn image(&self) -> ImageDesc {
        let Self { dimension, format, width, height, depth, layers, mips, samples } = *self;
        ImageDesc { dimension, format, size: [width, height, depth], layers, mips, samples }
    }
}

/// A box of texels in one mip level of a texture.
///
/// In the caller's memory a region is a run of rows: each slice follows the last row of the one before. A slice is a
/// layer, a cube face or a depth slice; a multisampled layer takes one slice for each sample.
///
/// ```
/// use weft3d::Region;
///
/// let corner_of_third_face = Region::all().mip(1).layer(2).rect(0, 0, 8, 8);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Region {
    mip: u32,
    rect: Option<[u32; 4]>,
    slices: Option<[u32; 2]>,
}

impl Region {
    /// The whole first mip level, with all its layers.
    pub const fn all() -> Self {
        Self { mip: 0, rect: None, slices: None }
    }

    /// Picks the mip level.
    #[must_use]
    pub const fn mip(self, mip: u32) -> Self {
        Self { mip, ..self }
    }

    /// Picks one layer, cube face or depth slice.
    #[must_use]
    pub const fn layer(self, layer: u32) -> Self {
        self.slices(layer, 1)
    }

    /// Picks `count` layers, cube faces or depth slices.
    #[must_use]
    pub const fn slices(self, first: u32, count: u32) -> Self {
        Self { slices: Some([first, count]), ..self }
    }

    /// Picks a rectangle of texels. In a compressed texture it must cover whole blocks.
    #[must_use]
    pub const fn rect(self, x: u32, y: u32, width: u32, height: u32) -> Self {
        Self { rect: Some([x, y, width, height]), ..self }
    }

    pub(crate) fn within(self, desc: &TextureDesc) -> weft3d_texture::Region {
        let whole = weft3d_texture::Region::whole(&desc.image(), self.mip).size;
        let [x, y, width, height] = self.rect.unwrap_or([0, 0, whole[0], whole[1]]);
        let [z, slices] = self.slices.map_or([0, whole[2]], |layers| layers.map(|n| n.saturating_mul(desc.samples)));
        weft3d_texture::Region { mip: self.mip, origin: [x, y, z], size: [width, height, slices] }
    }
}
