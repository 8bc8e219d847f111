//! What a pass draws to, and what happens to it before and after.

use bytemuck::Pod;

use crate::{ChannelKind, Format, Texture, TextureView};

/// Pixels in the caller's memory, top row first, at any alignment.
///
/// ```
/// use weft3d::{ColorAttachment, Format, Renderer, Surface};
///
/// let mut window = [0u32; 3 * 2]; // two rows, each of two pixels and one of padding
/// let surface = Surface::new(&mut window, 2, 2, Format::Bgra8Unorm).row_pitch(12);
/// Renderer::new().pass().color(ColorAttachment::new(surface).clear([1.0, 0.0, 0.0, 1.0])).begin()?.finish()?;
/// assert_eq!(window, [0xffff0000, 0xffff0000, 0, 0xffff0000, 0xffff0000, 0]);
/// # Ok::<(), weft3d::Error>(())
/// ```
pub struct Surface<'a> {
    pub(super) bytes: &'a mut [u8],
    pub(super) size: [u32; 2],
    pub(super) format: Format,
    pub(super) row_pitch: usize,
}

impl<'a> Surface<'a> {
    /// Tight rows of `format`.
    pub fn new<T: Pod>(pixels: &'a mut [T], width: u32, height: u32, format: Format) -> Self {
        Self {
            bytes: bytemuck::cast_slice_mut(pixels),
            size: [width, height],
            format,
            row_pitch: format.row_bytes(width),
        }
    }

    /// Sets the bytes from one row to the next. The bytes between rows are left alone; the last row needs none.
    #[must_use]
    pub fn row_pitch(self, row_pitch: usize) -> Self {
        Self { row_pitch, ..self }
    }
}

impl std::fmt::Debug for Surface<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { size, format, row_pitch, .. } = self;
        f.debug_struct("Surface").field("size", size).field("format", format).field("row_pitch", row_pitch).finish()
    }
}

/// Memory to draw to: a `&Texture`, a [`TextureView`] or a [`Surface`].
#[derive(Debug)]
pub struct Target<'a>(pub(super) Memory<'a>);

#[derive(Debug)]
pub(super) enum Memory<'a> {
    View(TextureView),
    Surface(Surface<'a>),
}

impl Target<'_> {
    pub(super) fn format(&self) -> Format {
        match &self.0 {
            Memory::View(view) => view.format,
            Memory::Surface(surface) => surface.format,
        }
    }
}

impl<'a> From<Surface<'a>> for Target<'a> {
    fn from(surface: Surface<'a>) -> Self {
        Self(Memory::Surface(surface))
    }
}

impl From<TextureView> for Target<'_> {
    fn from(view: TextureView) -> Self {
        Self(Memory::View(view))
    }
}

impl From<&TextureView> for Target<'_> {
    fn from(view: &TextureView) -> Self {
        view.clone().into()
    }
}

impl From<&Texture> for Target<'_> {
    fn from(texture: &Texture) -> Self {
        texture.view().into()
    }
}

/// A colour target of a pass. By default its contents are kept at the start and stored at the end.
///
/// ```
/// use weft3d::{ColorAttachment, Format, Renderer, TextureDesc};
///
/// // Four samples for each pixel, which never leave the cache.
/// let renderer = Renderer::new();
/// let picture = renderer.create_texture(&TextureDesc::d2(64, 64, Format::Rgba8Unorm))?;
/// let samples = ColorAttachment::transient(picture.format()).clear([0.0; 4]).resolve(&picture);
/// renderer.pass().samples(4).color(samples).begin()?.finish()?;
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct ColorAttachment<'a> {
    pub(super) format: Format,
    pub(super) target: Option<Target<'a>>,
    pub(super) clear: Option<[u32; 4]>,
    pub(super) store: bool,
    pub(super) resolve: Option<Target<'a>>,
}

impl<'a> ColorAttachment<'a> {
    /// Draws to `target`.
    pub fn new(target: impl Into<Target<'a>>) -> Self {
        let target = target.into();
        Self { format: target.format(), target: Some(target), clear: None, store: true, resolve: None }
    }

    /// Draws to a target that exists only during the pass and starts as zeros. It is of use when resolved.
    pub fn transient(format: Format) -> Self {
        Self { format, target: None, clear: None, store: false, resolve: None }
    }

    /// Starts from this colour, in linear light. For an integer format it is rounded toward zero.
    pub fn clear(self, color: [f32; 4]) -> Self {
        let bits = match self.format.kind() {
            ChannelKind::Uint => color.map(|value| value as u32),
            ChannelKind::Sint => color.map(|value| (value as i32).cast_unsigned()),
            _ => color.map(f32::to_bits),
        };
        self.clear_bits(bits)
    }

    /// Starts from the 32-bit values that a shader would write, for integers that a float cannot hold.
    pub fn clear_bits(self, bits: [u32; 4]) -> Self {
        Self { clear: Some(bits), ..self }
    }

    /// Leaves the target as it was. If it is also cleared, its memory is not touched at all.
    pub fn discard(self) -> Self {
        Self { store: false, ..self }
    }

    /// Writes the mean of each pixel's samples to `target`, which has one sample and the same size and format.
    pub fn resolve(self, target: impl Into<Target<'a>>) -> Self {
        Self { resolve: Some(target.into()), ..self }
    }
}

/// The depth and stencil target of a pass. By default its contents are kept at the start and stored at the end.
///
/// ```
/// use weft3d::{DepthAttachment, Format};
///
/// let usual = DepthAttachment::transient(Format::D32Float).clear(1.0);
/// ```
#[derive(Debug)]
#[must_use]
pub struct DepthAttachment<'a> {
    pub(super) format: Format,
    pub(super) target: Option<Target<'a>>,
    pub(super) clear_depth: Option<f32>,
    pub(super) clear_stencil: Option<u8>,
    pub(super) store: bool,
}

impl<'a> DepthAttachment<'a> {
    /// Tests against `target`, which may be larger than the colour targets, as in Direct3D 9.
    pub fn new(target: impl Into<Target<'a>>) -> Self {
        let target = target.into();
        let format = target.format();
        Self { target: Some(target), store: true, ..Self::transient(format) }
    }

    /// Tests against a target that exists only during the pass, starts as zeros, and never leaves the cache.
    pub fn transient(format: Format) -> Self {
        Self { format, target: None, clear_depth: None, clear_stencil: None, store: false }
    }

    /// Starts from this depth.
    pub fn clear(self, depth: f32) -> Self {
        Self { clear_depth: Some(depth), ..self }
    }

    /// Starts from this stencil value.
    pub fn clear_stencil(self, stencil: u8) -> Self {
        Self { clear_stencil: Some(stencil), ..self }
    }

    /// Leaves the target as it was. If it is also cleared, its memory is not touched at all.
    pub fn discard(self) -> Self {
        Self { store: false, ..self }
    }
}
