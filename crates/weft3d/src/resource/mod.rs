//! Buffers, textures and their views.

mod buffer;
mod desc;
#[cfg(feature = "image")]
mod image;
mod texture;
mod versions;
mod view;

pub use buffer::{Buffer, BufferView};
pub use desc::{Region, TextureDesc};
pub use texture::Texture;
pub(crate) use versions::{Version, Writer};
pub use view::TextureView;
