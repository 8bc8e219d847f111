//! From a position to the byte offsets of texels (D3D11.3 §7.18.7 to §7.18.9).
//!
//! Most vectors lie wholly inside their slice, where address modes do nothing and the texels of a row are neighbours
//! in memory. Those take a short way; the rest are addressed tap by tap.

use weft3d_simd::texel::{Places, REACH};
use weft3d_simd::{F32, I32, Mask, Row, Simd, Vector, outline};

use super::cube::Face;
use super::lanes::{Lanes, Stage, Staged};
use super::sheet::{Mips, Sheet};
use super::source::Mip;
use crate::Address;

/// In place of an offset: the tap reads the border colour. No image is large enough to have this offset.
pub(super) const BORDER: i32 = -1;
/// In place of an offset: the tap lies past the corner of a cube.
pub(super) const ABSENT: i32 = -2;

/// The 2x2 texels of a vector whose needed lanes are all inside their slice.
pub(super) struct Inside<'a, S: Simd> {
    pub lane: usize,
    /// The left texel of each row.
    pub rows: [Places<'a, S>; 2],
    /// In the low bytes, the 256ths that go to the right column and to the bottom row.
    pub weights: [I32<S>; 2],
    ahead: Places<'a, S>,
}

impl<'a, S: Simd> Inside<'a, S> {
    /// From what [`fixed_inside`] gave. `mip` starts at the lanes' slice.
    #[inline(always)]
    pub fn new(memory: &'a [u8], lane: usize, [x, y]: [I32<S>; 2], mip: &Mip<S>, texel_bytes: i32) -> Self {
        let top = mip.offset + y.shr_unsigned(8) * mip.row_pitch + x.shr_unsigned(8) * texel_bytes;
        // On four lanes, the guess would cost more than it saves.
        let ahead =
            if S::LANES > 4 { top + texels_ahead(y) * mip.row_pitch + texels_ahead(x) * texel_bytes } else { top };
        let rows = [Places::new(memory, top), Places::new(memory, top + mip.row_pitch)];
        Self { lane, rows, weights: [x, y], ahead: Places::new(memory, ahead) }
    }

    /// The texels as [`Places::pairs_with`] gives them, from the image's memory or from that of one like it.
    #[inline(always)]
    pub fn pairs(&self, memory: &[u8]) -> [I32<S>; 4] {
        self.prefetch(memory);
        self.rows[0].pairs_with(&self.rows[1], memory)
    }

    /// Asks for what later batches are likely to read.
    #[inline(always)]
    pub fn prefetch(&self, memory: &[u8]) {
        if S::LANES > 4 {
            self.ahead.prefetch(memory);
        }
    }
}

/// Where the footprint at what [`fixed_inside`] gave lies wholly inside the level.
#[inline(always)]
pub(super) fn lies_inside<S: Simd>([x, y]: [I32<S>; 2], mip: &Mip<S>) -> Mask<S> {
    x.shr_unsigned(8).lt(mip.width - 1) & y.shr_unsigned(8).lt(mip.height - 1)
}

/// The columns and the rows of the footprints that start at these texels; negative in the border.
#[inline(always)]
pub(super) fn sides<S: Simd>([x, y]: [I32<S>; 2], mip: &Mip<S>, modes: [Address; 2]) -> [[I32<S>; 2]; 2] {
    [
        [resolve(x, mip.width, modes[0]), resolve(x + 1, mip.width, modes[0])],
        [resolve(y, mip.height, modes[1]), resolve(y + 1, mip.height, modes[1])],
    ]
}

/// Takes whole periods off a coordinate. Rounding may leave one; infinity becomes NaN.
#[inline(always)]
fn within_period<S: Simd>(coordinate: F32<S>, mode: Address) -> F32<S> {
    match mode {
        Address::Wrap => coordinate - coordinate.floor(),
        Address::Mirror => coordinate - (coordinate * 0.5).floor() * 2.0,
        _ => coordinate,
    }
}

/// Evaluates `body` in a function of its own, with `modes` bound to address modes that have the same
/// [`within_period`] as the given ones, and are constants if those are a common pair.
macro_rules! for_the_period {
    ($s:expr, $given:expr, $modes:ident => $body:expr) => {{
        use $crate::Address::{Border, Clamp, Wrap};
        match $given {
            [Wrap, Wrap] => outline!($s => {
                let $modes = [Wrap; 2];
                $body
            }),
            [Clamp | Border, Clamp | Border] => outline!($s => {
                let $modes = [Clamp; 2];
                $body
            }),
            $modes => outline!($s => $body),
        }
    }};
}
pub(super) use for_the_period;

/// Brings a coordinate near the texture, so that it fits fixed point, without changing what it reads. NaN counts as 0.
#[inline(always)]
pub(super) fn reduce<S: Simd>(coordinate: F32<S>, mode: Address) -> F32<S> {
    /// Past the reach of any offset, even from a level of one texel.
    const FAR: f32 = 256.0;
    let near = within_period(coordinate, mode);
    match mode {
        Address::Wrap => near.clamp(0.0, 1f32.next_down()),
        Address::Mirror => near.clamp(0.0, 2f32.next_down()),
        _ => near.eq(near).keep(near).clamp(-FAR, FAR),
    }
}

/// In 256ths of a texel, from the centre of the first. What does not fit comes out far from any texture.
#[inline(always)]
fn linear_fixed<S: Simd>(coordinate: F32<S>, size: I32<S>) -> I32<S> {
    (coordinate * (size << 8).to_f32()).round_to_i32() - 128
}

/// A point sample is floored as a float: rounding it to fixed point first would move the texels' boundaries.
#[inline(always)]
pub(super) fn nearest_texel<S: Simd>(reduced: F32<S>, size: I32<S>) -> I32<S> {
    (reduced * size.to_f32()).floor().trunc_to_i32()
}

/// Any coordinate as a first texel, and in the low byte the 256ths that go to the next.
#[inline(always)]
pub(super) fn to_fixed<S: Simd>(coordinate: F32<S>, size: I32<S>, mode: Address, linear: Mask<S>) -> I32<S> {
    let reduced = reduce(coordinate, mode);
    let fixed = linear_fixed(reduced, size);
    if linear.all() { fixed } else { linear.select(fixed, nearest_texel(reduced, size) << 8) }
}

/// How many texels a fixed-point coordinate moves over the next eight rows of pixels, which later batches will shade.
#[inline(always)]
pub(super) fn texels_ahead<S: Simd>(fixed: I32<S>) -> I32<S> {
    let [top_left, _, bottom_left, _] = fixed.quad_splats();
    (bottom_left - top_left) >> 5
}

/// Applies an address mode to a texel. Under [`Address::Border`] one outside becomes negative.
#[inline(always)]
pub(super) fn resolve<S: Simd>(texel: I32<S>, size: I32<S>, mode: Address) -> I32<S> {
    let last = size - 1;
    match mode {
        Address::Wrap => modulo(texel, size),
        Address::Mirror => {
            let texel = modulo(texel, size + size);
            texel.min(size + last - texel)
        }
        Address::Clamp => texel.max(size.simd().i32(0)).min(last),
        Address::MirrorOnce => texel.max(!texel).min(last),
        Address::Border => texel | texel.gt(last).to_i32(),
    }
}

#[inline(always)]
fn modulo<S: Simd>(texel: I32<S>, size: I32<S>) -> I32<S> {
    let near = texel + texel.is_negative().keep(size) - texel.ge(size).keep(size);
    if near.lt_unsigned(size).all() {
        return near;
    }
    // Only an offset reaches further than one period. The half keeps the quotient clear of whole numbers.
    texel - ((texel.to_f32() + 0.5) / size.to_f32()).floor().trunc_to_i32() * size
}

/// Each lane's [`linear_fixed`] position in a level of this size. It is only good if it lies inside the level.
#[inline(always)]
pub(super) fn fixed_inside<S: Simd>(
    [u, v]: [&Row; 2],
    offset: [i32; 2],
    lane: usize,
    [width, height]: [I32<S>; 2],
    modes: [Address; 2],
) -> [I32<S>; 2] {
    let s = width.simd();
    [
        linear_fixed(within_period(u.f32(s, lane), modes[0]), width) + (offset[0] << 8),
        linear_fixed(within_period(v.f32(s, lane), modes[1]), height) + (offset[1] << 8),
    ]
}

impl<'a> Sheet<'a> {
    /// Addresses the vectors that lie inside their slice, and returns the others.
    #[inline(always)]
    pub fn address_inside<'l, S: Staged>(
        &self,
        s: S,
        lanes: Lanes<'l>,
        out: &mut S::Stage<Inside<'a, S>>,
    ) -> Lanes<'l> {
        if self.linear.is_some() || self.lane_offsets.is_some() {
            return lanes;
        }
        // The common states get loops of their own, without branches.
        let (given, bytes) = (self.source.modes, self.source.texel_bytes);
        match (self.slice, bytes, self.mips) {
            (None, 4, Mips::One(mip)) => for_the_period!(s, given, modes => {
                Self { slice: None, mips: Mips::One(mip), ..*self }.inside(s, lanes, modes, 4, out)
            }),
            (None, 4, Mips::Each(row, next)) => for_the_period!(s, given, modes => {
                Self { slice: None, mips: Mips::Each(row, next), ..*self }.inside(s, lanes, modes, 4, out)
            }),
            _ => outline!(s => self.inside(s, lanes, given, bytes, out)),
        }
    }

    #[inline(always)]
    fn inside<'l, S: Staged>(
        self,
        s: S,
        lanes: Lanes<'l>,
        modes: [Address; 2],
        texel_bytes: usize,
        out: &mut S::Stage<Inside<'a, S>>,
    ) -> Lanes<'l> {
        let (memory, table, first_mip) = (self.source.memory, self.source.table, self.source.first_mip);
        assert!(memory.len() >= REACH);
        let uniform = self.mip(s, 0);
        let mut rest = lanes.cleared();
        for (lane, needed) in lanes.vectors(s) {
            let mut mip = match self.mips {
                Mips::One(_) => uniform,
                Mips::Each(..) => self.mips.layout(s, table, first_mip, lane),
            };
            let fixed = fixed_inside(self.position, self.offset, lane, [mip.width, mip.height], modes);
            let mut inside = lies_inside(fixed, &mip);
            if let Some(slice) = self.slice {
                inside &= slice.i32(s, lane).gt(s.i32(-1));
                mip.offset += slice.i32(s, lane) * mip.slice_pitch;
            }
            if needed & !inside.to_bits() == 0 {
                out.push(Inside::new(memory, lane, fixed, &mip, texel_bytes as i32));
            } else {
                rest.insert(lane, true);
            }
        }
        rest
    }

    /// The offset of the nearest texel.
    #[inline(always)]
    pub fn address_nearest<S: Simd>(&self, s: S, lane: usize) -> I32<S> {
        let (mip, [mode_u, mode_v]) = (self.mip(s, lane), self.source.modes);
        let mut x = nearest_texel(reduce(self.position[0].f32(s, lane), mode_u), mip.width) + self.offset[0];
        let mut y = nearest_texel(reduce(self.position[1].f32(s, lane), mode_v), mip.height) + self.offset[1];
        if !(x.lt_unsigned(mip.width) & y.lt_unsigned(mip.height)).all() {
            (x, y) = (resolve(x, mip.width, mode_u), resolve(y, mip.height, mode_v));
        }
        self.offset_of(&mip, x, y, self.slice_of(s, lane))
    }

    /// The offsets of the top left, top right, bottom left and bottom right texels, and their weights as in [`Inside`].
    #[inline(always)]
    pub fn address_taps<S: Simd>(&self, s: S, lane: usize) -> ([I32<S>; 4], [I32<S>; 2]) {
        let (mip, slice, [mode_u, mode_v]) = (self.mip(s, lane), self.slice_of(s, lane), self.source.modes);
        let linear = match self.linear {
            Some(row) => row.i32(s, lane).is_negative(),
            None => s.mask(u32::MAX),
        };
        let fixed_x = to_fixed(self.position[0].f32(s, lane), mip.width, mode_u, linear);
        let fixed_y = to_fixed(self.position[1].f32(s, lane), mip.height, mode_v, linear);
        let (mut x, mut y) = ((fixed_x >> 8) + self.offset[0], (fixed_y >> 8) + self.offset[1]);
        if let Some([dx, dy]) = self.lane_offsets {
            (x, y) = (x + (dx.i32(s, lane) << 26 >> 26), y + (dy.i32(s, lane) << 26 >> 26));
        }
        let mut offsets = [x; 4];
        if let Some(face) = self.face {
            // A linear footprint may start one texel off the face; a point sample on the far edge must not leave it.
            let (face, size, lowest) = (face.i32(s, lane), mip.width, linear.to_i32());
            let (x, y) = (x.max(lowest).min(size - 1), y.max(lowest).min(size - 1));
            for (tap, offset) in (0..).zip(&mut offsets) {
                let (x, y) = (x + (tap & 1), y + (tap >> 1));
                let [column, row, other] = Face::numbered(face).fold(x, y, size);
                let found = self.offset_of(&mip, column, row, slice - face + other);
                *offset = (x.lt_unsigned(size) | y.lt_unsigned(size)).select(found, s.i32(ABSENT));
            }
        } else {
            let [columns, rows] = sides([x, y], &mip, [mode_u, mode_v]);
            for (tap, offset) in offsets.iter_mut().enumerate() {
                *offset = self.offset_of(&mip, columns[tap & 1], rows[tap >> 1], slice);
            }
        }
        (offsets, [fixed_x, fixed_y])
    }

    #[inline(always)]
    fn slice_of<S: Simd>(&self, s: S, lane: usize) -> I32<S> {
        match self.slice {
            Some(row) => row.i32(s, lane),
            None => s.i32(0),
        }
    }

    /// [`BORDER`] where a coordinate is negative.
    #[inline(always)]
    fn offset_of<S: Simd>(&self, mip: &Mip<S>, x: I32<S>, y: I32<S>, slice: I32<S>) -> I32<S> {
        let offset = mip.offset + slice * mip.slice_pitch + y * mip.row_pitch + x * self.source.texel_bytes as i32;
        offset | (x | y | slice) >> 31
    }
}
