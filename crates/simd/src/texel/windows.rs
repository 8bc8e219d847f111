//! Picks each lane's 2x2 four-byte texels from a few rows of eight, which takes far fewer loads than `Places` do.

use std::marker::PhantomData;

use crate::{I32, Simd};

/// The texels of a window's row.
const WIDTH: usize = 8;

/// What is read from a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A vector for each channel, whose bytes are the top left, bottom left, top right and bottom right texel's.
    Short,
    /// The same from more rows, if the back end has room for them.
    Tall,
    /// The top left, top right, bottom left and bottom right texels, from as many rows as `Tall`.
    Words,
    /// For lanes on the centre of a row: each channel's weighted sum of a texel and the one to its right. The weights
    /// add up to a 256th of [`ByteWeights::TOTAL`](super::ByteWeights::TOTAL).
    Across,
    /// For lanes on the centre of a column: the same, of a texel and the one below.
    Down,
}

/// Whether the back end has [`Windows`].
pub const fn has_window<S: Simd>() -> bool {
    S::WINDOW_ROWS[0] != 0
}

/// The columns and rows at which a footprint may start in a window. It reads one more of each.
#[inline(always)]
pub const fn window_size<S: Simd>(shape: Shape) -> [u32; 2] {
    [WIDTH as u32 - 1, S::WINDOW_ROWS[matches!(shape, Shape::Tall | Shape::Words) as usize]]
}

/// Memory with room for windows of one shape.
#[derive(Clone, Copy)]
pub struct Windows<'a, S> {
    s: S,
    shape: Shape,
    first: Rows<'a>,
    last_start: usize,
    length: usize,
}

/// The rows of one window.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    start: *const u8,
    pitch: usize,
    count: usize,
    memory: PhantomData<&'a [u8]>,
}

#[cfg(target_arch = "x86_64")]
impl Rows<'_> {
    #[inline(always)]
    pub(super) fn get(self, row: usize) -> std::arch::x86_64::__m256i {
        assert!(row < self.count);
        // SAFETY: `Windows` leaves room for `count` rows after every start, and any bytes are a valid vector.
        unsafe { self.start.add(row * self.pitch).cast::<std::arch::x86_64::__m256i>().read_unaligned() }
    }
}

impl<'a, S: Simd> Windows<'a, S> {
    /// Panics if `memory` is too short for one.
    #[inline(always)]
    pub fn new(s: S, shape: Shape, memory: &'a [u8], pitch: usize) -> Self {
        let last_row = window_size::<S>(shape)[1] as usize;
        let span = pitch.checked_mul(last_row).and_then(|start| start.checked_add(4 * WIDTH));
        let last_start = span.and_then(|span| memory.len().checked_sub(span)).expect("room for one window");
        Self {
            s,
            shape,
            first: Rows { start: memory.as_ptr(), pitch, count: last_row + 1, memory: PhantomData },
            last_start,
            length: memory.len(),
        }
    }

    /// The same windows in other memory. Panics if that is shorter.
    #[inline(always)]
    pub fn moved_to(self, memory: &'a [u8]) -> Self {
        assert!(memory.len() >= self.length);
        Self { first: Rows { start: memory.as_ptr(), ..self.first }, ..self }
    }

    /// Reads the window at a byte offset, which is clamped to the memory. `x` and `y` count 256ths of a texel from
    /// there, and only lanes within [`window_size`] get a meaningful result.
    #[inline(always)]
    pub fn read(&self, start: usize, I32(x, _): I32<S>, I32(y, _): I32<S>) -> [I32<S>; 4] {
        let (s, rows) =
            (self.s, Rows { start: self.first.start.wrapping_add(start.min(self.last_start)), ..self.first });
        let [a, b, c, d] = match self.shape {
            Shape::Short => s.raw_window(rows, x, y),
            Shape::Tall => s.raw_tall_window(rows, x, y),
            Shape::Words => s.raw_window_words(rows, x, y),
            Shape::Across | Shape::Down => s.raw_window_line(rows, x, y, self.shape == Shape::Down),
        };
        [I32(a, s), I32(b, s), I32(c, s), I32(d, s)]
    }
}
