//! The texture instructions, over rows of lanes.
//!
//! A sample is a weighted mean of *sheets*: one bilinear footprint for each lane, in one mip level and slice. [`plan`]
//! breaks an instruction into sheets, with the help of [`lod`] and [`cube`]. [`sheet`] runs each in passes over the
//! whole batch, so that its loads overlap: [`address`] finds the texels, [`fetch`] loads them and [`filter`] blends
//! them. [`rgba8`] fetches and blends four unsigned bytes at once, to the same bits. The most common sample of all
//! takes the shorter way of [`plain`].

mod address;
mod cube;
mod fetch;
mod filter;
mod lanes;
mod load;
mod lod;
mod plain;
mod plan;
mod query;
mod rgba8;
mod sheet;
mod source;

use weft3d_simd::{LaneMask, Level, Row};

pub(crate) use self::fetch::texel;
pub(crate) use self::filter::lerp;
use self::lanes::Lanes;
pub use self::load::load_buffer;
pub use self::plain::{PlainSample, Reading};
pub use self::query::sample_position;
use self::source::Source;
use crate::{Sampler, View};

/// The rows that receive red, green, blue and alpha. Channels left `None` are not computed.
pub type Outputs<'a> = [Option<&'a mut Row>; 4];

/// A texture and a sampler, as one instruction pairs them. Making one costs nothing.
///
/// Every method takes `lanes`, the lanes whose result is needed, helpers included. The others may hold anything, and
/// receive anything; rows are left alone past the last group of 16 lanes that has a needed one.
#[derive(Clone, Copy, Debug)]
pub struct Unit<'a> {
    /// `None` is an unbound slot.
    pub view: Option<&'a View>,
    /// Loads and size queries ignore it.
    pub sampler: &'a Sampler,
    /// Direct3D 9's rules: an unbound slot gives (0, 0, 0, 1), missing channels are 1, cubes are not filtered across
    /// faces, and sampling a 2D depth texture compares it with the third coordinate.
    pub direct3d9: bool,
}

/// Where the level of detail comes from.
#[derive(Clone, Copy)]
pub enum Lod<'a> {
    /// Differences of the coordinates within each quad: `sample`, `texld`.
    Implicit,
    /// The same, plus a bias: `sample_b`, `texldb`.
    Bias(&'a Row),
    /// Given for each lane: `sample_l`, `texldl`.
    Explicit(&'a Row),
    /// An explicit 0: `sample_c_lz`.
    Zero,
    /// The coordinates' derivatives along x and along y: `sample_d`, `texldd`.
    Gradients([&'a Row; 3], [&'a Row; 3]),
}

/// The operands of a `sample` instruction.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    /// In the shader's order: the position (already projected), then the array layer. Pass zeros for the rest.
    pub coords: [&'a Row; 4],
    /// The source of the level of detail.
    pub lod: Lod<'a>,
    /// In texels.
    pub offset: [i8; 3],
    /// Makes it a comparison, whose result goes to every channel.
    pub reference: Option<&'a Row>,
}

/// The operands of a `gather4` instruction.
#[derive(Clone, Copy)]
pub struct Gather<'a> {
    /// As for [`Sample`].
    pub coords: [&'a Row; 4],
    /// The channel to take from each of the four texels.
    pub channel: usize,
    /// In texels.
    pub offset: [i8; 2],
    /// The integer offsets of `gather4_po`, of which the low 6 bits count.
    pub lane_offsets: Option<[&'a Row; 2]>,
    /// Makes it `gather4_c`.
    pub reference: Option<&'a Row>,
}

/// The operands of `ld` and `ld_ms`.
#[derive(Clone, Copy)]
pub struct Load<'a> {
    /// Integers in the shader's order: the position, then the array layer. Pass zeros for the rest.
    pub coords: [&'a Row; 3],
    /// The mip level; for a multisampled view, the sample.
    pub mip_or_sample: &'a Row,
    /// In texels.
    pub offset: [i8; 3],
}

/// What `resinfo` returns its sizes as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SizeAs {
    /// `resinfo`
    Float,
    /// `resinfo_rcpFloat`
    Reciprocal,
    /// `resinfo_uint`
    Uint,
}

impl Unit<'_> {
    /// Every form of `sample` and `texld`.
    pub fn sample(&self, level: Level, operands: &Sample<'_>, lanes: LaneMask, out: Outputs<'_>) {
        match (self.view, self.plain_sample(operands.offset, operands.reference.is_some())) {
            (Some(view), Some(plain)) if !matches!(operands.lod, Lod::Gradients(..)) => {
                plain.sample(level, operands, lanes, &mut [plain.reading(view, lanes, out)]);
            }
            _ => self.sample_generally(level, operands, lanes, out),
        }
    }

    /// [`Self::sample`] without trying the [plain](Self::plain_sample) way, which gives the same bits.
    pub fn sample_generally(&self, level: Level, operands: &Sample<'_>, lanes: LaneMask, mut out: Outputs<'_>) {
        if let Some(source) = &self.source(level, lanes, &mut out) {
            plan::sample(level, source, operands, Lanes::new(&lanes), &mut out);
        }
    }

    /// Every form of `gather4`: the texels at (-, +), (+, +), (+, -) and (-, -).
    pub fn gather(&self, level: Level, operands: &Gather<'_>, lanes: LaneMask, mut out: Outputs<'_>) {
        if let Some(source) = &self.source(level, lanes, &mut out) {
            plan::gather(level, source, operands, Lanes::new(&lanes), &mut out);
        }
    }

    /// `ld` and `ld_ms`.
    pub fn load(&self, level: Level, operands: &Load<'_>, lanes: LaneMask, mut out: Outputs<'_>) {
        if let Some(source) = &self.source(level, lanes, &mut out) {
            load::texels(level, source, operands, Lanes::new(&lanes), &mut out);
        }
    }

    /// `lod`: the clamped level of detail, the unclamped one, 0 and 0.
    pub fn lod(&self, level: Level, coords: [&Row; 3], lanes: LaneMask, mut out: Outputs<'_>) {
        if let Some(source) = &self.source(level, lanes, &mut out) {
            query::lod(level, source, coords, Lanes::new(&lanes), out);
        }
    }

    /// `resinfo` for each lane's mip level. `array` says whether the shader declared an array.
    pub fn size(&self, level: Level, mip: &Row, array: bool, size_as: SizeAs, lanes: LaneMask, out: Outputs<'_>) {
        query::size(level, self.view, mip, array, size_as, Lanes::new(&lanes), out);
    }

    /// The most anisotropic taps that a sample takes for a lane.
    #[inline]
    pub fn most_taps(&self) -> u32 {
        self.sampler.most_taps()
    }

    /// `sampleinfo`: the samples of each texel, or 0 if the slot is unbound.
    pub fn sample_count(&self) -> u32 {
        self.view.map_or(0, |view| view.image().desc().samples)
    }

    /// What there is to read; for an unbound slot, writes the result instead.
    #[inline(always)]
    fn source(&self, level: Level, lanes: LaneMask, out: &mut Outputs<'_>) -> Option<Source<'_>> {
        if self.view.is_none() {
            let alpha = f32::from(self.direct3d9).to_bits();
            lanes::fill(level, Lanes::new(&lanes), out, [Some(0), Some(0), Some(0), Some(alpha)]);
        }
        Some(Source::new(self.view?, self.sampler, self.direct3d9))
    }
}

/// The standard sample positions, in sixteenths of a pixel from its centre with y down (D3D11.3 §19.2.4).
pub const fn sample_pattern(samples: u32) -> &'static [[i8; 2]] {
    match samples {
        2 => &[[4, 4], [-4, -4]],
        4 => &[[-2, -6], [6, -2], [-6, 2], [2, 6]],
        8 => &[[1, -3], [-1, 3], [5, 1], [-3, -5], [-5, 5], [-7, -1], [3, 7], [7, -7]],
        _ => &[[0, 0]],
    }
}
