//! The second pass: from a position to the byte offsets of 2x2 texels (D3D11.3 §7.18.7 to §7.18.9).

use weft3d_simd::{F32, I32, Mask, Simd};

use super::locate::Probe;
use super::source::{Mip, Source};
use crate::{Address, Dimension};

/// In place of an offset: the tap reads the border colour. No image is large enough to have this offset.
pub(super) const BORDER: i32 = -1;
/// In place of an offset: the tap lies past the corner of a cube.
pub(super) const ABSENT: i32 = -2;

/// The texels that one vector of lanes blends.
#[derive(Clone, Copy)]
pub(super) struct Footprint<S: Simd> {
    pub lane: usize,
    /// Top left, top right, bottom left and bottom right.
    pub offsets: [I32<S>; 4],
    /// The 256ths that go to the right column, and to the bottom row.
    pub weights: [I32<S>; 2],
    /// Every needed lane's taps are real texels, and the right ones follow the left ones in memory.
    pub paired: bool,
    /// How far the running result moves toward this footprint's colour.
    pub share: F32<S>,
}

/// Brings a coordinate near the texture, so that it fits fixed point, without changing what it reads. NaN counts as 0.
#[inline(always)]
pub(super) fn reduce<S: Simd>(coordinate: F32<S>, mode: Address) -> F32<S> {
    /// Past the reach of any offset, even from a level of one texel.
    const FAR: f32 = 64.0;
    match mode {
        Address::Wrap => (coordinate - coordinate.floor()).clamp(0.0, 1f32.next_down()),
        Address::Mirror => (coordinate - (coordinate * 0.5).floor() * 2.0).clamp(0.0, 2f32.next_down()),
        _ => coordinate.eq(coordinate).keep(coordinate).clamp(-FAR, FAR),
    }
}

/// A reduced coordinate in 256ths of a texel, from the centre of the first.
#[inline(always)]
pub(super) fn to_fixed<S: Simd>(coordinate: F32<S>, size: I32<S>) -> I32<S> {
    (coordinate * (size << 8).to_f32()).round_to_i32() - 128
}

/// The first texel on one axis, and the 256ths that go to the next. A point sample is floored as a float: rounding it
/// to fixed point first would move the texels' boundaries.
#[inline(always)]
pub(super) fn split<S: Simd>(coordinate: F32<S>, size: I32<S>, mode: Address, linear: Mask<S>) -> (I32<S>, I32<S>) {
    let coordinate = reduce(coordinate, mode);
    let fixed = to_fixed(coordinate, size);
    if linear.all() {
        return (fixed >> 8, fixed & 255);
    }
    let nearest = (coordinate * size.to_f32()).floor().trunc_to_i32();
    (linear.select(fixed >> 8, nearest), linear.keep(fixed & 255))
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

impl Source<'_> {
    /// The footprint at `position` in one slice. A negative slice lies in the border.
    #[inline(always)]
    pub fn footprint<S: Simd>(
        &self,
        probe: &Probe<S>,
        position: [F32<S>; 2],
        offset: [I32<S>; 2],
        mip: I32<S>,
        slice: I32<S>,
    ) -> Footprint<S> {
        let s = mip.simd();
        let is_cube = self.dimension == Dimension::Cube;
        let own_slice = if is_cube { slice + probe.face.index() } else { slice };
        let layout = self.mip(mip, if self.is_sliced() { Some(own_slice) } else { None });
        let [mode_u, mode_v, _] = self.address_modes();
        let (x, weight_x) = split(position[0], layout.width, mode_u, probe.linear);
        let (y, weight_y) = split(position[1], layout.height, mode_v, probe.linear);
        let (x, y) = (x + offset[0], y + offset[1]);

        let inside = x.lt_unsigned(layout.width - 1) & y.lt_unsigned(layout.height - 1) & !slice.is_negative();
        let paired = (inside | !probe.needed).all();
        let texel = self.format.bytes() as i32;
        let offsets = if paired {
            let top = self.offset(&layout, x, y);
            [top, top + texel, top + layout.row_pitch, top + layout.row_pitch + texel]
        } else if is_cube && !self.direct3d9 {
            self.across_faces(probe, [x, y], &layout, mip)
        } else {
            let (left, right) = (resolve(x, layout.width, mode_u), resolve(x + 1, layout.width, mode_u));
            let (top, bottom) = (resolve(y, layout.height, mode_v), resolve(y + 1, layout.height, mode_v));
            let mut offsets = [x; 4];
            for (offset, (x, y)) in offsets.iter_mut().zip([(left, top), (right, top), (left, bottom), (right, bottom)])
            {
                *offset = (x | y | slice).is_negative().select(s.i32(BORDER), self.offset(&layout, x, y));
            }
            offsets
        };
        Footprint { lane: probe.lane, offsets, weights: [weight_x, weight_y], paired, share: s.f32(1.0) }
    }

    #[inline(always)]
    pub fn offset<S: Simd>(&self, layout: &Mip<S>, x: I32<S>, y: I32<S>) -> I32<S> {
        layout.offset + y * layout.row_pitch + x * self.format.bytes() as i32
    }

    /// The offsets of a cube's footprint, some of whose taps lie on the faces next to the probe's.
    #[inline(always)]
    fn across_faces<S: Simd>(
        &self,
        probe: &Probe<S>,
        [x, y]: [I32<S>; 2],
        layout: &Mip<S>,
        mip: I32<S>,
    ) -> [I32<S>; 4] {
        let (s, size) = (mip.simd(), layout.width);
        // A linear footprint may start one texel off the face; a point sample on the far edge must not leave it.
        let lowest = probe.linear.to_i32();
        let (x, y) = (x.max(lowest).min(size - 1), y.max(lowest).min(size - 1));
        let slice_pitch = self.per_mip(&self.table.slice_pitch, mip);
        let mut offsets = [x; 4];
        for (tap, offset) in (0..).zip(&mut offsets) {
            let (x, y) = (x + (tap & 1), y + (tap >> 1));
            let [column, row, face] = probe.face.fold(x, y, size);
            let found = self.offset(layout, column, row) + (face - probe.face.index()) * slice_pitch;
            *offset = (x.lt_unsigned(size) | y.lt_unsigned(size)).select(found, s.i32(ABSENT));
        }
        offsets
    }
}
