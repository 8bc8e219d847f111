//! Numbers to the bytes of a format, and one format to another.

use weft3d::Format;
use weft3d_texture::{decode_texel, encode_texel};

use crate::limits::Budget;

/// The channels that have bits of their own: luminance counts once.
fn stored_channels(format: Format) -> Vec<usize> {
    let is_own =
        |&channel: &usize| (0..channel).all(|other| format.channel_bits(other) != format.channel_bits(channel));
    (0..4).filter(|&channel| format.has_channel(channel)).filter(is_own).collect()
}

fn refuse_blocks(format: Format) -> Result<(), String> {
    if format.is_compressed() {
        Err(format!("{format} is compressed, and comes only from DDS files as it is"))
    } else {
        Ok(())
    }
}

fn store(format: Format, channels: [u32; 4], bytes: &mut Vec<u8>) {
    bytes.extend(encode_texel(format, channels).into_iter().flat_map(u32::to_le_bytes).take(format.bytes()));
}

/// The 32 bits of a whole number, signed or not.
pub(crate) fn integer_bits(number: f64) -> Result<u32, String> {
    let fits = number.fract() == 0.0 && (f64::from(i32::MIN)..=f64::from(u32::MAX)).contains(&number);
    if fits { Ok(number as i64 as u32) } else { Err(format!("{number} is not a 32-bit integer")) }
}

/// Stores `numbers`, which are what a shader is to read, one for each channel of each texel.
pub(crate) fn pack(format: Format, numbers: &[f64]) -> Result<Vec<u8>, String> {
    refuse_blocks(format)?;
    let channels = stored_channels(format);
    if !numbers.len().is_multiple_of(channels.len()) {
        return Err(format!("{format} takes {} numbers at a time, and there are {}", channels.len(), numbers.len()));
    }
    let mut bytes = Vec::new();
    for texel in numbers.chunks_exact(channels.len()) {
        let mut bits = [0; 4];
        for (&channel, &number) in channels.iter().zip(texel) {
            let value = if format.is_integer() { integer_bits(number)? } else { (number as f32).to_bits() };
            let sharing = (0..4).filter(|&other| format.channel_bits(other) == format.channel_bits(channel));
            sharing.for_each(|other| bits[other] = value);
        }
        store(format, bits, &mut bytes);
    }
    Ok(bytes)
}

/// The same colours in another format.
pub(crate) fn convert(bytes: &[u8], from: Format, to: Format, budget: &mut Budget) -> Result<Vec<u8>, String> {
    refuse_blocks(from).and(refuse_blocks(to))?;
    if from.is_integer() != to.is_integer() {
        return Err(format!("{from} cannot be converted to {to}: only one of them holds integers"));
    }
    let mut converted = budget.reserve((bytes.len() / from.bytes()) as u64 * to.bytes() as u64)?;
    for texel in bytes.chunks_exact(from.bytes()) {
        let mut words = [0u32; 4];
        bytemuck::bytes_of_mut(&mut words)[..texel.len()].copy_from_slice(texel);
        store(to, decode_texel(from, words), &mut converted);
    }
    Ok(converted)
}
