//! Texel formats, mip chains and sampling. Internal to weft3d.
//!
//! This crate turns bytes into the channels that shaders see, and back. It works on whole rows of lanes, and gives
//! the same bits at every SIMD level. It leaves decoding instructions to the VM, and blending to the rasterizer.

mod error;
mod format;
mod image;
mod sample;
mod sampler;
mod view;

pub use error::ImageError;
pub use format::{ChannelKind, Format, decode_rows, decode_texel, encode_rows, encode_texel};
pub use image::{
    Dimension, Image, ImageDesc, MAX_IMAGE_BYTES, MAX_LAYERS, MAX_MIPS, MAX_SIZE, MAX_SIZE_3D, MipLayout, Region,
};
pub use sample::{
    Gather, Load, Lod, Outputs, PlainSample, Reading, Sample, SizeAs, Unit, load_buffer, sample_pattern,
    sample_position,
};
pub use sampler::{Address, Compare, Filter, Sampler};
pub use view::View;
