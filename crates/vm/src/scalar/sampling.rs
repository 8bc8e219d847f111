//! Puts one lane's operands into the rows that the texture crate takes.

use weft3d_simd::{LaneMask, Level, Row};
use weft3d_texture::{Lod, Outputs, Sample, Sampler, Unit};

use super::Bits;
use super::lane::Lane;

/// Every level gives the same bits.
pub(super) const LEVEL: Level = Level::PORTABLE;
pub(super) const QUAD: LaneMask = 0b1111;

/// The source of the level of detail; see [`Lod`].
pub(super) enum Detail {
    Implicit,
    Bias(u32),
    Explicit(u32),
    Zero,
    Gradients(Bits, Bits),
}

/// The operands of a `sample` or `texld`.
pub(super) struct Lookup {
    /// The coordinates of each lane of the quad.
    pub quad: [Bits; 4],
    pub detail: Detail,
    pub offset: [i8; 3],
    pub reference: Option<u32>,
}

/// The texture and the sampler in these slots.
pub(super) fn unit<'a>(lane: &Lane<'a>, texture: u32, sampler: u32, direct3d9: bool) -> Unit<'a> {
    static DEFAULT: std::sync::LazyLock<Sampler> = std::sync::LazyLock::new(Sampler::default);
    let bindings = lane.context.bindings;
    let sampler = bindings.sampler(sampler as usize).unwrap_or(&DEFAULT);
    Unit { view: bindings.texture(texture as usize), sampler, direct3d9 }
}

/// One row for each component, holding the quad's values.
pub(super) fn rows(quad: &[Bits; 4]) -> [Row; 4] {
    [0, 1, 2, 3].map(|component| {
        let mut row = Row::ZERO;
        row.0[..4].copy_from_slice(&quad.map(|lane| lane[component]));
        row
    })
}

/// What `fill` gives the lane at `position`.
pub(super) fn texel(position: usize, fill: impl FnOnce(Outputs<'_>)) -> Bits {
    let mut channels = [Row::ZERO; 4];
    fill(channels.each_mut().map(Some));
    channels.each_ref().map(|row| row.0[position])
}

pub(super) fn sample(unit: &Unit<'_>, lookup: &Lookup, position: usize) -> Bits {
    let (coords, reference) = (rows(&lookup.quad), lookup.reference.map(Row::splat));
    let (level, gradients);
    let lod = match lookup.detail {
        Detail::Implicit => Lod::Implicit,
        Detail::Zero => Lod::Zero,
        Detail::Bias(bits) => {
            level = Row::splat(bits);
            Lod::Bias(&level)
        }
        Detail::Explicit(bits) => {
            level = Row::splat(bits);
            Lod::Explicit(&level)
        }
        Detail::Gradients(x, y) => {
            gradients = [x, y].map(|[u, v, w, _]| [u, v, w].map(Row::splat));
            Lod::Gradients(gradients[0].each_ref(), gradients[1].each_ref())
        }
    };
    let operands = Sample { coords: coords.each_ref(), lod, offset: lookup.offset, reference: reference.as_ref() };
    texel(position, |out| unit.sample(LEVEL, &operands, QUAD, out))
}
