//! The samples that most frames spend their time in: one 2D slice of bytes, half floats or depths.
//!
//! They give the bits of the general path, with far less to set up. [`levels`] chooses the mip levels, and
//! [`anisotropy`] any further taps. Four-byte texels are then read into a [`sink`], through [`windows`] where a vector's footprints lie close together and through
//! [`pairs`] or [`nearest`] elsewhere. Half floats have a way of their own, in [`halves`].

mod anisotropy;
mod halves;
mod levels;
mod method;
mod nearest;
mod pairs;
mod sink;
mod srgb;
mod windows;

use weft3d_simd::texel::has_window;
use weft3d_simd::{BATCH, LaneMask, Level, Row, dispatch, outline, with_token};

use self::method::Method;
use self::sink::Purpose;
use super::fetch::border_texel;
use super::lanes::{Staged, VectorSet};
use super::lod::Limits;
use super::sheet::Mips;
use super::{Lod, Outputs, Sample, Unit};
use crate::image::MipTable;
use crate::{Address, ImageDesc, View};

/// What a plain sample needs to know of its view, its sampler and its instruction. It is worked out once for a draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlainSample {
    /// It decides where the texels lie.
    image: ImageDesc,
    first_mip: u32,
    mips: u32,
    modes: [Address; 2],
    offset: [i32; 2],
    limits: Limits,
    /// The most taps of a lane.
    anisotropy: u32,
    /// The size of the first level.
    size: [f32; 2],
    /// A quad whose longer derivative, in texels and squared, is no more than this reads only the first level.
    magnified: f32,
    /// The texel outside, if an axis has a border.
    border: Option<u32>,
    method: Method,
    texel_bytes: i32,
    /// Whether a footprint past the edge can be moved onto it, where the texels beyond get no weight.
    clamps: bool,
    has_windows: bool,
    is_blue_first: bool,
    is_opaque: bool,
}

impl Unit<'_> {
    /// The short way to do a `sample` that is given no gradients, if this unit has one.
    pub fn plain_sample(&self, [x, y, _]: [i8; 3], has_reference: bool) -> Option<PlainSample> {
        let (view, sampler) = (self.view?, self.sampler);
        let (modes, mips) = ([sampler.address[0], sampler.address[1]], view.mips.end - view.mips.start);
        let method = Method::of(view, sampler, has_reference || (self.direct3d9 && view.format.is_depth()))?;
        let ([width, height, _], limits) =
            (view.image().desc().mip_size(view.mips.start), Limits::new(sampler, mips, true));
        Some(PlainSample {
            image: *view.image().desc(),
            first_mip: view.mips.start,
            mips,
            modes,
            offset: [x.into(), y.into()],
            limits,
            anisotropy: sampler.most_taps(),
            size: [width as f32, height as f32],
            magnified: limits.magnified(),
            border: modes.contains(&Address::Border).then(|| border_texel(view.format, sampler)[0]),
            method,
            texel_bytes: view.format.bytes() as i32,
            clamps: modes == [Address::Clamp; 2] && method != Method::Halves,
            // An offset could bring a lane from another period into a window, with other rounding than it has alone.
            has_windows: [x, y] == [0; 2] || !modes.iter().any(|mode| matches!(mode, Address::Wrap | Address::Mirror)),
            is_blue_first: !matches!(method, Method::Verdicts(..))
                && view.format.channel(2).is_some_and(|blue| blue.word == 0 && blue.shift == 0),
            is_opaque: view.format.channel(3).is_none(),
        })
    }
}

/// A texture that a plain sample reads, and the rows for its results.
pub struct Reading<'a> {
    memory: &'a [u8],
    table: &'a MipTable,
    /// In the order of the texels' bytes.
    rows: Outputs<'a>,
}

impl PlainSample {
    /// Whether one [`sample`](Self::sample) can read the textures of both.
    #[inline]
    pub fn joins(&self, other: &Self) -> bool {
        matches!(self.method, Method::Bytes | Method::Srgb) && self == other
    }

    /// [`Unit::most_taps`] of the unit that gave it.
    #[inline]
    pub fn most_taps(&self) -> u32 {
        self.anisotropy
    }

    /// For the `view` of a unit that gave this plan, or one that it [joins](Self::joins).
    #[inline(always)]
    pub fn reading<'a>(&self, view: &'a View, lanes: LaneMask, out: Outputs<'a>) -> Reading<'a> {
        let ((memory, table), [mut red, green, mut blue, mut alpha]) = (view.image().texels(), out);
        if self.is_blue_first {
            std::mem::swap(&mut red, &mut blue);
            if let Some(alpha) = alpha.take_if(|_| self.is_opaque) {
                fill_with_ones(alpha, lanes);
            }
        }
        Reading { memory, table, rows: [red, green, blue, alpha] }
    }

    /// [`Unit::sample`] of one texture, or of several at once: they share all but the loads and the filtering.
    #[inline(always)]
    pub fn sample(&self, level: Level, operands: &Sample<'_>, lanes: LaneMask, readings: &mut [Reading<'_>]) {
        let ([u, v, w, _], lod) = (operands.coords, &operands.lod);
        let [first, ..] = readings else { return };
        let mut plain = Plain { plan: self, memory: first.memory, table: first.table, position: [u, v], lod, readings };
        match self.method {
            // Direct3D 9 has the reference in the third coordinate.
            Method::Verdicts(..) => plain.compare(level, operands.reference.unwrap_or(w), lanes),
            _ => plain.filter(level, lanes),
        }
    }
}

/// The end of the last group of 16 that has one of `lanes`.
fn end_of(lanes: LaneMask) -> usize {
    (BATCH - lanes.leading_zeros() as usize).next_multiple_of(16)
}

#[inline(never)]
fn fill_with_ones(row: &mut Row, lanes: LaneMask) {
    row.floats_mut()[..end_of(lanes)].fill(1.0);
}

/// One run.
struct Plain<'a, 'r> {
    plan: &'a PlainSample,
    /// Those of the first reading. The others are laid out alike.
    memory: &'a [u8],
    table: &'a MipTable,
    position: [&'a Row; 2],
    /// Never gradients.
    lod: &'a Lod<'a>,
    readings: &'a mut [Reading<'r>],
}

impl Plain<'_, '_> {
    /// The verdict goes to the first row, and from there to the others.
    fn compare(&mut self, level: Level, reference: &Row, lanes: LaneMask) {
        if lanes == 0 {
            return;
        }
        dispatch!(level, s => self.read(s, Mips::One(0), Purpose::Compare(reference), VectorSet::new(lanes)));
        let mut rows = self.readings[0].rows.iter_mut().flatten();
        let Some(first) = rows.next() else { return };
        rows.for_each(|row| row.0[..end_of(lanes)].copy_from_slice(&first.0[..end_of(lanes)]));
    }

    fn filter(&mut self, level: Level, lanes: LaneMask) {
        if lanes != 0 {
            with_token!(level, s => {
                // A mask that crossed in memory would be read back whole, and wait for all the stores before it.
                let vectors = VectorSet::new(lanes);
                outline!(s => self.sample_levels(s, vectors));
            });
        }
    }

    /// Reads one level.
    #[inline(always)]
    fn read<S: Staged>(&mut self, s: S, mips: Mips<'_>, purpose: Purpose<'_>, mut vectors: VectorSet<S>) {
        let purpose = match (self.plan.method, purpose) {
            (Method::NearestBytes, _) => Purpose::Nearest,
            (Method::Srgb, Purpose::Blend(shares)) => Purpose::Srgb(Some(shares)),
            (Method::Srgb, _) => Purpose::Srgb(None),
            (Method::Halves, Purpose::Blend(shares)) => return self.read_halves(s, mips, Some(shares), vectors),
            (Method::Halves, _) => return self.read_halves(s, mips, None, vectors),
            _ => purpose,
        };
        if const { has_window::<S>() }
            && let (Mips::One(mip), true) = (mips, self.plan.has_windows)
        {
            vectors = self.read_windows(s, (self.plan.first_mip + mip) as usize % 16, purpose, vectors);
        }
        match purpose {
            _ if vectors.is_empty() => {}
            Purpose::Nearest => self.read_nearest(s, mips, vectors),
            _ => self.read_pairs(s, mips, purpose, vectors),
        }
    }
}

impl Reading<'_> {
    #[inline(always)]
    fn results(&mut self) -> Outputs<'_> {
        let [a, b, c, d] = &mut self.rows;
        [a.as_deref_mut(), b.as_deref_mut(), c.as_deref_mut(), d.as_deref_mut()]
    }
}
