//! DDS: a target's exact bits behind a DX10 header, one level, tight rows.

use std::io::Write;

use anyhow::{Context, Result};

use crate::image::Image;

const HEADER_BYTES: u32 = 124;
/// `DDSD_CAPS | DDSD_HEIGHT | DDSD_WIDTH | DDSD_PITCH | DDSD_PIXELFORMAT`.
const FIELDS_PRESENT: u32 = 0x100f;
const PIXEL_FORMAT_BYTES: u32 = 32;
const DDPF_FOURCC: u32 = 4;
const DDSCAPS_TEXTURE: u32 = 0x1000;
const DIMENSION_TEXTURE2D: u32 = 3;

pub fn write(mut out: impl Write, image: &Image) -> Result<()> {
    let Image { width, height, format, ref bytes } = *image;
    let dxgi = format.dxgi().with_context(|| format!("{format} has no DXGI number, which a DDS file needs"))?;
    let pitch = format.row_bytes(width).try_into()?;
    let (depth, mip_levels, array_size) = (0, 1, 1);
    let header: [&[u32]; 5] = [
        &[u32::from_le_bytes(*b"DDS "), HEADER_BYTES, FIELDS_PRESENT, height, width, pitch, depth, mip_levels],
        &[0; 11],
        &[PIXEL_FORMAT_BYTES, DDPF_FOURCC, u32::from_le_bytes(*b"DX10"), 0, 0, 0, 0, 0],
        &[DDSCAPS_TEXTURE, 0, 0, 0, 0],
        &[dxgi, DIMENSION_TEXTURE2D, 0, array_size, 0],
    ];
    header.concat().iter().try_for_each(|word| out.write_all(&word.to_le_bytes()))?;
    Ok(out.write_all(bytes)?)
}
