//! The parts of the token format that the decoder and the encoder share.

use super::{File, Register};
use crate::error::{Error, Result};
use crate::reader::bits;
use crate::{Model, Profile, Stage};

pub(super) const VERTEX_VERSION: u32 = 0xfffe;
pub(super) const PIXEL_VERSION: u32 = 0xffff;
pub(super) const CTAB: u32 = u32::from_le_bytes(*b"CTAB");
pub(super) const PRESHADER: u32 = u32::from_le_bytes(*b"PRES");

pub(super) const DCL: u32 = 31;
pub(super) const DEFB: u32 = 47;
pub(super) const DEFI: u32 = 48;
pub(super) const DEF: u32 = 81;
pub(super) const COMMENT: u32 = 0xfffe;
pub(super) const END: u32 = 0xffff;

pub(super) const PREDICATED: u32 = 1 << 28;
pub(super) const COISSUE: u32 = 1 << 30;

/// Set in every token that follows an instruction token, literals aside.
pub(super) const PARAMETER: u32 = 1 << 31;
pub(super) const RELATIVE: u32 = 1 << 13;
pub(super) const SATURATE: u32 = 1 << 20;
pub(super) const PARTIAL_PRECISION: u32 = 1 << 21;
pub(super) const CENTROID: u32 = 1 << 22;

/// A register number has 11 bits; the types from `CONST2` on continue the `c#` file.
const BANK: u32 = 1 << 11;
const CONST2: u32 = 11;

/// Files with one register each, which a token tells apart by the register number.
const RASTER_OUTPUTS: [File; 3] = [File::Position, File::Fog, File::PointSize];
const PIXEL_INPUTS: [File; 2] = [File::PixelPosition, File::Face];

pub(super) fn register(token: u32, profile: Profile) -> Result<Register> {
    if token & PARAMETER == 0 {
        return Err(Error::malformed(format!("{token:#010x} stands where an operand should")));
    }
    let (code, index) = (bits(token, 28, 3) | bits(token, 11, 2) << 3, bits(token, 0, 11));
    let single = |files: &[File]| files.get(index as usize).map(|&file| Register { file, index: 0 });
    let register = match File::from_code(code) {
        Some(File::Address) if profile.stage == Stage::Pixel => Some(Register { file: File::Texture, index }),
        Some(File::TexCoordOut) if profile.model >= Model::V3_0 => Some(Register { file: File::Output, index }),
        Some(File::Position) => single(&RASTER_OUTPUTS),
        Some(File::PixelPosition) => single(&PIXEL_INPUTS),
        Some(file) => Some(Register { file, index }),
        None if (CONST2..CONST2 + 3).contains(&code) => {
            Some(Register { file: File::Const, index: index + BANK * (code - CONST2 + 1) })
        }
        None => None,
    };
    register.ok_or_else(|| Error::malformed(format!("there is no register of type {code} and number {index}")))
}

pub(super) fn register_bits(Register { file, index }: Register) -> u32 {
    let position = |files: &[File]| files.iter().position(|&other| other == file);
    let (code, index) = match position(&RASTER_OUTPUTS).or(position(&PIXEL_INPUTS)) {
        Some(position) => (file.code(), position as u32),
        None if index >= BANK => (CONST2 + index / BANK - 1, index % BANK),
        None => (file.code(), index),
    };
    PARAMETER | (code & 7) << 28 | code >> 3 << 11 | index
}
