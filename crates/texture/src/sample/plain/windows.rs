//! Reads a vector's footprints from one small window of texels, which takes a few loads and permutes.
//!
//! One quad tells how the image lies on the screen, and so which corner of a block has the least coordinates. All
//! windows are placed from those corners at once. Each vector then checks that its lanes do lie in its window.

use weft3d_simd::texel::{Shape, Windows, window_size};
use weft3d_simd::{BATCH, F32, I32, Mask, Portable, Simd, Vector, outline, prefetch_at};

use super::Plain;
use super::sink::Purpose;
use crate::Address;
use crate::sample::lanes::VectorSet;

/// The most vectors in a batch, at a level that has windows.
const VECTORS: usize = BATCH / 8;

/// For each vector, by axis where that applies.
#[derive(Default)]
#[repr(align(64))]
struct Origins {
    /// The whole periods to take off its coordinates.
    periods: [[f32; VECTORS]; 2],
    /// What to take off then, in 256ths of a texel.
    fixed: [[i32; VECTORS]; 2],
    /// The byte offset of its window, and one that later batches will need.
    start: [u32; VECTORS],
    ahead: [u32; VECTORS],
}

/// One level, and how the image lies in it.
#[derive(Clone, Copy)]
struct Fit {
    mip: usize,
    /// By axis, the lane of a vector that has the least coordinate.
    corners: [usize; 2],
    /// By axis, the texels from here to those that later batches will read, for the pixels below.
    ahead: [i32; 2],
}

impl Plain<'_, '_> {
    /// Returns the vectors that fit no window.
    #[inline(always)]
    pub(super) fn read_windows<S: Simd>(
        &mut self,
        s: S,
        mip: usize,
        purpose: Purpose<'_>,
        vectors: VectorSet<S>,
    ) -> VectorSet<S> {
        let Some((shape, fit)) = self.guess::<S>(mip, vectors.first()) else { return vectors };
        let is_one = self.readings.len() == 1;
        macro_rules! read {
            (one: $shape:ident, $purpose:expr) => {
                outline!(s => self.read_shape::<S, false>(s, Shape::$shape, fit, $purpose, vectors))
            };
            ($shape:ident, $purpose:expr) => {
                match is_one {
                    true => read!(one: $shape, $purpose),
                    false => outline!(s => self.read_shape::<S, true>(s, Shape::$shape, fit, $purpose, vectors)),
                }
            };
        }
        let has_room_for_words = self.table.size[1][mip] > window_size::<S>(Shape::Words)[1];
        match (shape, purpose) {
            (_, Purpose::Compare(_) | Purpose::Nearest | Purpose::Srgb(_)) if !has_room_for_words => vectors,
            (_, Purpose::Compare(row)) => read!(one: Words, Purpose::Compare(row)),
            (_, Purpose::Nearest) => read!(one: Words, Purpose::Nearest),
            (_, Purpose::Srgb(shares)) => read!(Words, Purpose::Srgb(shares)),
            (Shape::Tall, Purpose::Replace) if const { S::LANES > 8 } => read!(Tall, Purpose::Replace),
            (Shape::Tall, Purpose::Blend(row)) if const { S::LANES > 8 } => read!(Tall, Purpose::Blend(row)),
            (Shape::Across, Purpose::Replace) if is_one => read!(one: Across, Purpose::Replace),
            (Shape::Down, Purpose::Replace) if is_one => read!(one: Down, Purpose::Replace),
            (_, Purpose::Replace) => read!(Short, Purpose::Replace),
            (_, Purpose::Blend(row)) => read!(Short, Purpose::Blend(row)),
        }
    }

    /// The cheapest shape of window that the quad at `lane` suggests, if any.
    #[inline(always)]
    fn guess<S: Simd>(&self, mip: usize, lane: usize) -> Option<(Shape, Fit)> {
        let (p, [width, height]) = (Portable, [self.table.size[0][mip], self.table.size[1][mip]]);
        let u = self.position[0].f32(p, lane) * (width as i32 as f32);
        let v = self.position[1].f32(p, lane) * (height as i32 as f32);
        // The steps of u along x and y, then those of v; and how far they reach within a vector.
        let steps = |row: F32<Portable>| (row.quad_shuffle::<0b10_01>() - row.quad_shuffle::<0>()).bits();
        let (steps, down) = (steps(u).low_pairs(steps(v)), (S::LANES / 4 - 1) as f32);
        let reach = steps.as_f32().abs() * p.load_f32(&[3.0, down, 3.0, down]);
        let reach = reach + reach.quad_shuffle::<0b10_11_00_01>();
        let [[columns, short], [_, tall]] = [Shape::Short, Shape::Tall].map(window_size::<S>);
        let most = [columns, columns, short, tall].map(|starts| starts as f32 - 0.9);
        let fits = reach.lt(p.load_f32(&most)).to_bits();

        let is_centred = |row: F32<Portable>| ((row * 256.0).round_to_i32() & 255).eq(p.i32(128)).all();
        let shape = match fits {
            0b1111 if is_centred(v) => Shape::Across,
            0b1111 if is_centred(u) => Shape::Down,
            0b1111 => Shape::Short,
            0b1011 => Shape::Tall,
            _ => return None,
        };
        let (falls, bottom) = (steps.is_negative().to_bits() as usize, if S::LANES > 8 { 10 } else { 2 });
        let corners = [falls, falls >> 2].map(|falls| (falls & 1) * 5 + (falls >> 1 & 1) * bottom);
        let [_, across, _, down, ..] = (steps.as_f32() * 12.0).round_to_i32().to_array();
        let fit = Fit { mip, corners, ahead: [across, down] };
        (width > columns && height > window_size::<S>(shape)[1]).then_some((shape, fit))
    }

    /// Places every vector's window, wholly inside the level.
    #[inline(always)]
    fn place<S: Simd>(&self, s: S, shape: Shape, is_nearest: bool, Fit { mip, corners, ahead }: Fit) -> Origins {
        let (mut origins, mip) = (Origins::default(), mip % 16);
        let (s, table, pitch) = (s.at_most_256(), self.table, self.table.row_pitch[mip] as i32);
        for first in (0..BATCH / S::LANES).step_by(8) {
            let mut texel = [s.i32(0); 2];
            for axis in 0..2 {
                let row = &self.position[axis].0[corners[axis] % S::LANES + first * S::LANES..][..7 * S::LANES + 1];
                let least = s.load_quads(
                    #[inline(always)]
                    |quad| [0, 1, 2, 3].map(|vector| row[(4 * quad + vector) * S::LANES]),
                );
                let (least, size) = (least.as_f32(), table.size[axis][mip] as i32);
                let periods = match self.plan.modes[axis] {
                    Address::Wrap => least.floor(),
                    Address::Mirror => (least * 0.5).floor() * 2.0,
                    _ => s.f32(0.0),
                };
                let shift = (self.plan.offset[axis] << 8) - if is_nearest { 0 } else { 128 };
                let fixed = whole((least - periods) * (size << 8) as f32, is_nearest) + shift;
                texel[axis] = (fixed >> 8).max(s.i32(0)).min(s.i32(size - 1 - window_size::<S>(shape)[axis] as i32));
                periods.store(&mut origins.periods[axis][first..]);
                ((texel[axis] << 8) - shift).store(&mut origins.fixed[axis][first..]);
            }
            let start = texel[1] * pitch + (texel[0] << 2) + s.u32(table.offset[mip]);
            start.store(&mut origins.start[first..]);
            // Blocks side by side share cache lines, so each asks for another row.
            let rows = s.load_i32(if S::LANES > 8 { &[0, 2, 1, 3, 2, 0, 3, 1] } else { &[0, 0, 0, 0, 1, 1, 1, 1] });
            (start + (rows + ahead[1]) * pitch + (4 * ahead[0] + 28)).store(&mut origins.ahead[first..]);
        }
        origins
    }

    #[inline(always)]
    fn read_shape<S: Simd, const SEVERAL: bool>(
        &mut self,
        s: S,
        shape: Shape,
        fit: Fit,
        purpose: Purpose<'_>,
        vectors: VectorSet<S>,
    ) -> VectorSet<S> {
        let is_nearest = matches!(purpose, Purpose::Nearest);
        let origins = self.place(s, shape, is_nearest, fit);
        let (memory, table, mip, [u, v]) = (self.memory, self.table, fit.mip % 16, self.position);
        let (pitch, method) = (table.row_pitch[mip] as usize, self.plan.method);
        let windows = Windows::new(s, shape, memory, pitch);
        let [first, others @ ..] = &mut *self.readings else { return vectors };
        let scale = [((table.size[0][mip] as i32) << 8) as f32, ((table.size[1][mip] as i32) << 8) as f32];
        let (mut sink, mut rest, [columns, rows]) =
            (first.sink(method, purpose), VectorSet::EMPTY, window_size::<S>(shape));
        let mut waiting = None;
        for lane in vectors {
            let (lane, index) = (lane % BATCH, lane % BATCH / S::LANES % VECTORS);
            // A lane from another period lands outside the level, and so outside the window.
            let x =
                whole((u.f32(s, lane) - origins.periods[0][index]) * scale[0], is_nearest) - origins.fixed[0][index];
            let y =
                whole((v.f32(s, lane) - origins.periods[1][index]) * scale[1], is_nearest) - origins.fixed[1][index];
            if !(lies_within(x, columns, shape == Shape::Down) & lies_within(y, rows, shape == Shape::Across)).all() {
                rest.insert(lane, true);
                continue;
            }
            prefetch_at(memory, origins.ahead[index] as usize);
            let texels = (lane, windows.read(origins.start[index] as usize, x, y), [x, y]);
            // With registers to spare, a vector is filtered a turn later, and waits less for its texels.
            if let Some(ready) = if S::LANES > 8 { waiting.replace(texels) } else { Some(texels) } {
                sink.window(shape, ready);
            }
            for other in if SEVERAL { &mut *others } else { &mut [] } {
                prefetch_at(other.memory, origins.ahead[index] as usize);
                let texels = windows.moved_to(other.memory).read(origins.start[index] as usize, x, y);
                other.sink(method, purpose).window(shape, (lane, texels, [x, y]));
            }
        }
        if let Some(ready) = waiting {
            sink.window(shape, ready);
        }
        rest
    }
}

/// From 256ths of a texel to a whole number of them. Rounding would move the boundaries of point sampling.
#[inline(always)]
fn whole<S: Simd>(position: F32<S>, is_nearest: bool) -> I32<S> {
    if is_nearest { position.floor().trunc_to_i32() } else { position.round_to_i32() }
}

/// Where a fixed-point coordinate starts at one of so many texels; if `centred`, with no fraction.
#[inline(always)]
fn lies_within<S: Simd>(fixed: I32<S>, starts: u32, centred: bool) -> Mask<S> {
    let (s, last) = (fixed.simd(), (starts << 8) - 1);
    if starts.is_power_of_two() {
        (fixed & s.u32(!last | if centred { 255 } else { 0 })).eq(s.i32(0))
    } else {
        let kept = if centred { fixed & !255 } else { fixed };
        kept.min_unsigned(s.u32(if centred { last & !255 } else { last })).eq(fixed)
    }
}
