//! Parts of textures.

use std::ops::Range;
use std::sync::Arc;

use weft3d_texture::{Image, View};

use crate::{Dimension, Error, Format, Result, Texture};

/// Some mip levels and layers of a texture, to sample or to draw to. It is checked when it is bound.
///
/// Wherever a view is expected, `&texture` stands for the whole texture. A pass draws to the view's first mip level.
///
/// ```
/// use weft3d::{ColorAttachment, Format, Renderer, TextureDesc};
///
/// let renderer = Renderer::new();
/// let sky = renderer.create_texture(&TextureDesc::cube(64, Format::Rgba8Unorm))?;
/// let top_face = ColorAttachment::new(sky.view().layers(2..3)).clear([0.4, 0.6, 1.0, 1.0]);
/// renderer.pass().color(top_face).begin()?.finish()?;
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextureView {
    pub(crate) texture: Texture,
    pub(crate) mips: Range<u32>,
    /// All of them, unless narrowed. When a volume is drawn to, these are its depth slices.
    pub(crate) layers: Option<Range<u32>>,
    dimension: Option<Dimension>,
    pub(crate) format: Format,
}

impl TextureView {
    pub(super) fn new(texture: &Texture) -> Self {
        let desc = texture.desc();
        Self { texture: texture.clone(), mips: 0..desc.mips, layers: None, dimension: None, format: desc.format }
    }

    /// The texture behind the view.
    pub fn texture(&self) -> &Texture {
        &self.texture
    }

    /// Narrows the view to these mip levels of the texture.
    #[must_use]
    pub fn mips(self, mips: Range<u32>) -> Self {
        Self { mips, ..self }
    }

    /// Narrows the view to these layers or cube faces of the texture, or, to draw to a volume, to these depth slices.
    ///
    /// Faces that make no whole cube are sampled as a 2D array.
    #[must_use]
    pub fn layers(self, layers: Range<u32>) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// Samples a 2D array as cubes, or cubes as a 2D array.
    #[must_use]
    pub fn dimension(self, dimension: Dimension) -> Self {
        Self { dimension: Some(dimension), ..self }
    }

    /// Reads the same bytes as another format of the same size: with or without sRGB, depth as colour, or stencil.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// The view for sampling one version of the texture.
    pub(crate) fn of(&self, image: Arc<Image>) -> Result<View> {
        let desc = self.texture.desc();
        let layers = self.layers.clone().unwrap_or(0..desc.layers);
        let partial_cube = desc.dimension == Dimension::Cube && !layers.len().is_multiple_of(6);
        let dimension = self.dimension.unwrap_or(if partial_cube { Dimension::D2 } else { desc.dimension });
        let view = View::part(image, dimension, self.mips.clone(), layers);
        let same_format = self.format == desc.format;
        view.and_then(|view| if same_format { Ok(view) } else { view.with_format(self.format) }).map_err(Error::image)
    }
}

impl From<&Texture> for TextureView {
    fn from(texture: &Texture) -> Self {
        texture.view()
    }
}

impl From<&TextureView> for TextureView {
    fn from(view: &TextureView) -> Self {
        view.clone()
    }
}
