//! Expands BC1 to BC7 blocks when they are uploaded, so that sampling them costs what sampling plain texels does.

use bytemuck::cast_slice_mut;

use super::{Image, Region};
use crate::Format;

impl Image {
    /// For a new image. A block of zeros has one colour, but that need not be zeros: BC1's is opaque.
    pub(super) fn expand_zero_blocks(&mut self) {
        let format = self.desc.format;
        if format.is_compressed() {
            let block = expand(format, &[0; 16]);
            let texel = &bytemuck::bytes_of(&block)[..format.expanded().bytes()];
            if texel.iter().any(|&byte| byte != 0) {
                self.texels.bytes_mut().chunks_exact_mut(texel.len()).for_each(|each| each.copy_from_slice(texel));
            }
        }
    }

    /// Brings the texels of a checked region up to date with its blocks. Does nothing to an uncompressed image.
    pub(super) fn expand_blocks(&mut self, region: &Region) {
        let Some(blocks) = &self.blocks else { return };
        let format = self.desc.format;
        let block_pitch = 4 * format.expanded().bytes();
        let mut rows = region.rows(&self.texels, format.expanded());
        let bytes = self.texels.bytes_mut();
        let tops = (0..region.size[1]).step_by(4).cycle();
        for (block_row, top) in region.rows(blocks, format).zip(tops) {
            let texel_rows: Vec<_> = rows.by_ref().take((region.size[1] - top).min(4) as usize).collect();
            for (column, block) in blocks.bytes()[block_row].chunks_exact(format.bytes()).enumerate() {
                let texels = expand(format, block);
                for (row, source) in texel_rows.iter().zip(bytemuck::bytes_of(&texels).chunks_exact(block_pitch)) {
                    let rest = &mut bytes[row.start + column * block_pitch..row.end];
                    let length = rest.len().min(block_pitch);
                    rest[..length].copy_from_slice(&source[..length]);
                }
            }
        }
    }
}

/// The 16 texels of a block in the expanded format, tightly packed.
fn expand(format: Format, block: &[u8]) -> [u16; 64] {
    let mut texels = [0; 64];
    let mut floats = [0.0; 32];
    match format {
        Format::Bc1Unorm | Format::Bc1UnormSrgb => bcdec_rs::bc1(block, cast_slice_mut(&mut texels), 16),
        Format::Bc2Unorm | Format::Bc2UnormSrgb => bcdec_rs::bc2(block, cast_slice_mut(&mut texels), 16),
        Format::Bc3Unorm | Format::Bc3UnormSrgb => bcdec_rs::bc3(block, cast_slice_mut(&mut texels), 16),
        Format::Bc7Unorm | Format::Bc7UnormSrgb => bcdec_rs::bc7(block, cast_slice_mut(&mut texels), 16),
        Format::Bc6hUfloat | Format::Bc6hSfloat => {
            const HALF_ONE: u16 = 0x3c00;
            let mut colors = [0; 48];
            bcdec_rs::bc6h_half(block, &mut colors, 12, format == Format::Bc6hSfloat);
            for (texel, color) in texels.chunks_exact_mut(4).zip(colors.chunks_exact(3)) {
                texel.copy_from_slice(&[color[0], color[1], color[2], HALF_ONE]);
            }
        }
        // BC4 and BC5 keep more than 8 bits between their end points.
        _ => {
            let signed = matches!(format, Format::Bc4Snorm | Format::Bc5Snorm);
            if format.has_channel(1) {
                bcdec_rs::bc5_float(block, &mut floats, 8, signed);
            } else {
                bcdec_rs::bc4_float(block, &mut floats, 4, signed);
            }
            let scale = if signed { 32767.0 } else { 65535.0 };
            for (texel, value) in texels.iter_mut().zip(floats) {
                *texel = (value * scale + 0.5f32.copysign(value)) as i32 as u16;
            }
        }
    }
    texels
}
