//! Bilinear and trilinear sampling of 2D textures of four unsigned bytes: the case that most frames spend their time in.
//!
//! The general path filters bytes exactly, so any exact arithmetic gives its bits. That frees this one to fold the
//! address mode into the coordinate, load texels in pairs and multiply bytes.

use arrayvec::ArrayVec;
use weft3d_simd::texel::{ByteWeights, Places, transpose_bytes};
use weft3d_simd::{BATCH, F32, I32, LaneMask, Level, Row, Simd, Vector, dispatch, outline};

use super::lanes::{MOST_VECTORS, vectors};
use super::source::{Mip, Source};
use super::{Lod, Outputs, Sample, address, filter, lod};
use crate::{Address, Dimension, Filter, Format};

pub(super) fn serves(format: Format) -> bool {
    matches!(format, Format::Rgba8Unorm | Format::Bgra8Unorm | Format::Bgrx8Unorm)
}

pub(super) struct Kernel<'a> {
    source: &'a Source<'a>,
    operands: &'a Sample<'a>,
}

/// The 2x2 texels of one vector of lanes in one mip level.
struct Block<'a, S: Simd> {
    top: Places<'a, S>,
    bottom: Places<'a, S>,
    weights: ByteWeights<S>,
    lane: usize,
    /// For a second mip level: its share of the result.
    share: Option<F32<S>>,
    /// If a lane's right column wraps around: the two rows' right texels.
    seam: Option<[Places<'a, S>; 2]>,
}

impl<'a> Kernel<'a> {
    #[inline]
    pub fn choose(source: &'a Source<'a>, operands: &'a Sample<'a>) -> Option<Self> {
        let sampler = source.sampler;
        let applies = serves(source.format)
            && source.dimension == Dimension::D2
            && (sampler.min_filter, sampler.mag_filter) == (Filter::Linear, Filter::Linear)
            && sampler.max_anisotropy <= 1
            && !sampler.address[..2].contains(&Address::Border)
            && operands.offset == [0; 3]
            && operands.reference.is_none();
        applies.then_some(Self { source, operands })
    }

    pub fn run(&self, level: Level, lanes: LaneMask, mut out: Outputs<'_>) {
        if self.source.format != Format::Rgba8Unorm {
            self.source.fill_missing(level, lanes, &mut out);
            out.swap(0, 2);
        }
        dispatch!(level, s => {
            let mut blocks = ArrayVec::new();
            if self.source.mips == 1 {
                self.address(s, lanes, None, &mut blocks);
            } else {
                let mut lods = Row::ZERO;
                self.lods(s, lanes, &mut lods);
                self.address(s, lanes, Some(&lods), &mut blocks);
            }
            outline!(s => filter_blocks(s, &blocks, &mut out));
        });
    }

    /// Each lane's level of detail in fixed point.
    #[inline(always)]
    fn lods<S: Simd>(&self, s: S, lanes: LaneMask, out: &mut Row) {
        let (source, [u, v, w, _]) = (self.source, self.operands.coords);
        if !matches!(self.operands.lod, Lod::Implicit) {
            return outline!(s => for (lane, _) in vectors(s, lanes) {
                out.set(lane, source.fixed_lod(source.detail(s, [u, v, w], self.operands.lod, lane).lod));
            });
        }
        // Transposed, four vectors give one lane to each of their quads.
        for lane in (0..BATCH - lanes.leading_zeros() as usize).step_by(4 * S::LANES) {
            let ([xu, yu], [xv, yv]) =
                (differences(s, u, lane, source.size(0)), differences(s, v, lane, source.size(1)));
            let lods = source.fixed_lod(lod::isotropic([xu, xv], [yu, yv])).quad_splats();
            for (index, lod) in lods.into_iter().enumerate() {
                out.set(lane + index * S::LANES, lod);
            }
        }
    }

    #[inline(always)]
    fn address<S: Simd>(
        &self,
        s: S,
        lanes: LaneMask,
        lods: Option<&Row>,
        blocks: &mut ArrayVec<Block<'a, S>, { 2 * MOST_VECTORS }>,
    ) {
        let (source, [u, v, layer, _]) = (self.source, self.operands.coords);
        let [mode_u, mode_v, _] = source.sampler.address;
        for (lane, needed) in vectors(s, lanes) {
            let position = [reduce(u.f32(s, lane), mode_u), reduce(v.f32(s, lane), mode_v)];
            let slice = if source.is_sliced() { Some(source.array_slice(layer.f32(s, lane), 1)) } else { None };
            let Some(lods) = lods else {
                blocks.push(self.block(position, &source.mip(s.i32(0), slice), lane, needed, None));
                continue;
            };
            let (mip, blend) = source.choose_mip(lods.i32(s, lane));
            blocks.push(self.block(position, &source.mip(mip, slice), lane, needed, None));
            let needed = needed & blend.gt(s.i32(0)).to_bits();
            if needed != 0 {
                blocks.push(self.block(
                    position,
                    &source.mip(mip + 1, slice),
                    lane,
                    needed,
                    Some(filter::fraction(blend)),
                ));
            }
        }
    }

    #[inline(always)]
    fn block<S: Simd>(
        &self,
        [u, v]: [F32<S>; 2],
        mip: &Mip<S>,
        lane: usize,
        needed: u32,
        share: Option<F32<S>>,
    ) -> Block<'a, S> {
        let (s, memory) = (u.simd(), self.source.memory);
        let [mode_u, mode_v, _] = self.source.sampler.address;
        let (x, y) = (fold(u, mip.width, mode_u), fold(v, mip.height, mode_v));
        let (column, row, weight_x, weight_y) = (x >> 8, y >> 8, x & 255, y & 255);
        let above = mip.offset + (column << 2);
        let top = above + row * mip.row_pitch;
        let mut bottom = top + mip.row_pitch;
        if mode_v == Address::Wrap {
            bottom = row.eq(mip.height - 1).select(above, bottom);
        }
        let one_row = weight_y.eq(s.i32(0));
        let bottom = one_row.select(top, bottom);
        let mut seam = None;
        if mode_u == Address::Wrap {
            let wraps = column.eq(mip.width - 1);
            if wraps.to_bits() & needed != 0 {
                let step = wraps.select(-(column << 2), s.i32(4));
                seam = Some([Places::new(memory, top + step), Places::new(memory, bottom + step)]);
            }
        }
        let weights = ByteWeights::new(one_row.select(s.i32(128), weight_y), weight_x);
        Block { top: Places::new(memory, top), bottom: Places::new(memory, bottom), weights, lane, share, seam }
    }
}

/// The differences along x and y, times `scale`, of the quads of the four vectors from `lane` on.
#[inline(always)]
fn differences<S: Simd>(s: S, row: &Row, lane: usize, scale: f32) -> [F32<S>; 2] {
    let step = S::LANES;
    let vectors = [row.f32(s, lane), row.f32(s, lane + step), row.f32(s, lane + 2 * step), row.f32(s, lane + 3 * step)];
    let [top_left, top_right, bottom_left, _] = F32::quad_transpose(vectors);
    [(top_right - top_left) * scale, (bottom_left - top_left) * scale]
}

#[inline(always)]
fn reduce<S: Simd>(coordinate: F32<S>, mode: Address) -> F32<S> {
    if mode == Address::Clamp { coordinate.saturate() } else { address::reduce(coordinate, mode) }
}

/// A fixed-point position whose texel lies within the level. So does the next texel, unless it wraps or has no weight.
#[inline(always)]
fn fold<S: Simd>(coordinate: F32<S>, size: I32<S>, mode: Address) -> I32<S> {
    let (s, fixed, period) = (size.simd(), address::to_fixed(coordinate, size), size << 8);
    let mirrored = match mode {
        Address::Wrap => return fixed + fixed.is_negative().keep(period),
        Address::Mirror => fixed.min(period + period - 256 - fixed),
        Address::MirrorOnce => fixed.max(-fixed - 256),
        _ => fixed,
    };
    mirrored.max(s.i32(0)).min(period - 256)
}

#[inline(always)]
fn filter_blocks<S: Simd>(s: S, blocks: &[Block<'_, S>], out: &mut Outputs<'_>) {
    for block in blocks {
        let mut texels = block.top.pairs_with(&block.bottom);
        if let Some([top, bottom]) = &block.seam {
            let [top_left, _, bottom_left, _] = I32::quad_transpose(texels);
            texels = I32::quad_transpose([top_left, top.words(), bottom_left, bottom.words()]);
        }
        for (row, bytes) in out.iter_mut().zip(by_channel(texels)) {
            if let Some(row) = row {
                let mut value = normalize(block.weights.sum(bytes));
                if let Some(share) = block.share {
                    value = filter::lerp_finite(row.f32(s, block.lane), value, share);
                }
                row.set(block.lane, value);
            }
        }
    }
}

/// From the layout of [`Places::pairs_with`] to a vector for each channel, whose lanes hold their left column's two
/// bytes and then their right column's.
#[inline(always)]
fn by_channel<S: Simd>(mut texels: [I32<S>; 4]) -> [I32<S>; 4] {
    for lane in &mut texels {
        *lane = transpose_bytes(lane.quad_shuffle::<0b11_01_10_00>());
    }
    I32::quad_transpose(texels)
}

#[inline(always)]
fn normalize<S: Simd>(sum: I32<S>) -> F32<S> {
    sum.to_f32() * (1.0 / (255 * ByteWeights::<S>::TOTAL) as f32)
}

/// Filters four taps that the general path has fetched. The result is in the order of their bytes.
#[inline(always)]
pub(super) fn filter_words<S: Simd>([a, b, c, d]: [I32<S>; 4], [x, y]: [I32<S>; 2]) -> [F32<S>; 4] {
    let s = a.simd();
    let one_row = y.eq(s.i32(0));
    let weights = ByteWeights::new(one_row.select(s.i32(128), y), x);
    let [r, g, b, a] = by_channel(I32::quad_transpose([a, b, one_row.select(a, c), one_row.select(b, d)]));
    [normalize(weights.sum(r)), normalize(weights.sum(g)), normalize(weights.sum(b)), normalize(weights.sum(a))]
}
