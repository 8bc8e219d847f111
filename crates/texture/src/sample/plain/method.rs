//! Which samples are plain.

use crate::format::{Channel, Coding};
use crate::sample::rgba8;
use crate::{Address, Compare, Dimension, Filter, Format, Sampler, View};

/// What is done with the texels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Bytes,
    NearestBytes,
    Srgb,
    Halves,
    /// A channel of four-byte texels is compared, and the verdicts are filtered.
    Verdicts(Compare, Channel),
}

impl Method {
    pub fn of(view: &View, sampler: &Sampler, compares: bool) -> Option<Self> {
        let (format, has_mips) = (view.format, view.mips.len() > 1);
        let is_one_slice = view.dimension == Dimension::D2 && view.layers.end == 1;
        if !is_one_slice || sampler.min_filter != sampler.mag_filter {
            return None;
        }
        if sampler.max_anisotropy > 1 && (compares || sampler.min_filter == Filter::Point) {
            return None;
        }
        match (sampler.min_filter, compares) {
            (Filter::Linear, false) if rgba8::serves(format) => Some(Self::Bytes),
            (Filter::Linear, false) if format.is_srgb() && format.bytes() == 4 => Some(Self::Srgb),
            (Filter::Linear, false) if format == Format::Rgba16Float => {
                (!sampler.address[..2].contains(&Address::Border)).then_some(Self::Halves)
            }
            (Filter::Linear, true) if format.bytes() == 4 && !has_mips => {
                let channel = format.compared_channel()?;
                matches!(channel.coding, Coding::Float32 | Coding::Unorm)
                    .then_some(Self::Verdicts(sampler.compare, channel))
            }
            (Filter::Point, false) if rgba8::serves(format) => {
                (!has_mips || sampler.mip_filter == Filter::Point).then_some(Self::NearestBytes)
            }
            _ => None,
        }
    }
}
