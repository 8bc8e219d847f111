//! Formats

use weft3d::Format;

use crate::status::{Failure, Result};

/// The layout of a texel or of a vertex attribute: a DXGI_FORMAT number, or from 1000 one that only Direct3D 9 has.
/// Channels are named from the lowest byte or bit up, and are UNORM unless the name says otherwise.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct WeftFormat(u32);

const FIRST_LEGACY: u32 = 1000;

/// The formats without a DXGI number. Their positions are part of the ABI: add only at the end.
const LEGACY: [Format; 10] = [
    Format::Bgr10A2Unorm,
    Format::L8Unorm,
    Format::A8L8Unorm,
    Format::L16Unorm,
    Format::V8U8Snorm,
    Format::Rgba8Uscaled,
    Format::Rg16Sscaled,
    Format::Rgba16Sscaled,
    Format::Rgb10Uscaled,
    Format::Rgb10Snorm,
];

impl WeftFormat {
    /// The number that the header gives a format.
    pub fn number(format: Format) -> Option<u32> {
        format.dxgi().or_else(|| (FIRST_LEGACY..).zip(LEGACY).find(|entry| entry.1 == format).map(|entry| entry.0))
    }

    pub(crate) fn optional(self) -> Result<Option<Format>> {
        (self.0 != 0).then(|| self.get()).transpose()
    }

    pub(crate) fn get(self) -> Result<Format> {
        let format = Format::ALL.iter().copied().find(|&format| Self::number(format) == Some(self.0));
        format.ok_or_else(|| Failure::argument(format!("{} is no WeftFormat", self.0)))
    }
}
