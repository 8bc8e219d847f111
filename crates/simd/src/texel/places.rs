//! Loads from a different address for each lane.
//!
//! A gather instruction costs about 2.6 cycles for each element on Zen 4. Plain loads are quicker, and can fetch two
//! texels or a wide one at once.

use bytemuck::{Pod, must_cast as cast};

use crate::{I32, Simd, prefetch_at};

/// The bytes that can be read at every place, unless [`Places`] is given another number.
pub const REACH: usize = 32;

/// A byte offset for each lane, known to lie at least `ROOM` bytes before the end of some memory.
#[derive(Clone, Copy)]
pub struct Places<'a, S: Simd, const ROOM: usize = REACH> {
    offsets: I32<S>,
    memory: &'a [u8],
}

impl<'a, S: Simd> Places<'a, S> {
    /// [`Self::with_room`] for [`REACH`] bytes.
    #[inline(always)]
    pub fn new(memory: &'a [u8], offsets: I32<S>) -> Self {
        Self::with_room(memory, offsets)
    }
}

impl<'a, S: Simd, const ROOM: usize> Places<'a, S, ROOM> {
    /// Clamps `offsets`, as unsigned, to `ROOM` bytes before the end of `memory`. Panics if it is shorter than that.
    #[inline(always)]
    pub fn with_room(memory: &'a [u8], offsets: I32<S>) -> Self {
        const { assert!(ROOM >= 16) };
        let last = memory.len().checked_sub(ROOM).expect("room for one load");
        let offsets = offsets.min_unsigned(offsets.1.u32(u32::try_from(last).unwrap_or(u32::MAX)));
        Self { offsets, memory }
    }

    /// Starts loading one place of each quad of `memory` into the cache. In a 4x4 block, those lie on four rows.
    #[inline(always)]
    pub fn prefetch(&self, memory: &[u8]) {
        for &lane in &[0, 7, 10, 13][..S::LANES / 4] {
            prefetch_at(memory, self.offset(lane));
        }
    }

    /// The word at each place.
    #[inline(always)]
    pub fn words(&self) -> I32<S> {
        self.offsets.1.load_quads(
            #[inline(always)]
            |quad| [self.read(4 * quad), self.read(4 * quad + 1), self.read(4 * quad + 2), self.read(4 * quad + 3)],
        )
    }

    /// The four words that start `skip` bytes after each place, or else the last four that there is room for.
    #[inline(always)]
    pub fn records(&self, skip: usize) -> [I32<S>; 4] {
        self.offsets.1.load_records(
            #[inline(always)]
            |lane| self.read_after(lane, skip),
        )
    }

    /// The four words that start `skip` bytes after one lane's place, as in [`Self::records`].
    #[inline(always)]
    pub fn record(&self, lane: usize, skip: usize) -> [u32; 4] {
        self.read_after(lane, skip)
    }

    /// For each lane, the two words at its offset in `memory` and the two at `other`'s, side by side: vector `i` holds
    /// lane `4 * q + i` in its group `q`. [`Vector::quad_transpose`](crate::Vector::quad_transpose) sorts them by word.
    /// Panics if `memory` is shorter than that of either.
    #[inline(always)]
    pub fn pairs_with(&self, other: &Self, memory: &[u8]) -> [I32<S>; 4] {
        assert!(memory.len() >= self.memory.len().max(other.memory.len()));
        // SAFETY: as in `read_after`, for memory that is at least as long.
        let pair = |offset: usize| unsafe { memory.as_ptr().add(offset).cast::<u64>().read_unaligned() };
        let s = self.offsets.1;
        let mut vectors = [s.i32(0); 4];
        for (first, vector) in vectors.iter_mut().enumerate() {
            *vector = s.load_quads(
                #[inline(always)]
                |quad| cast([pair(self.offset(4 * quad + first)), pair(other.offset(4 * quad + first))]),
            );
        }
        vectors
    }

    #[inline(always)]
    fn read<T: Pod>(&self, lane: usize) -> T {
        self.read_after(lane, 0)
    }

    #[inline(always)]
    fn read_after<T: Pod>(&self, lane: usize, skip: usize) -> T {
        let skip = skip.min(const { ROOM - size_of::<T>() });
        // SAFETY: `with_room` left `ROOM` bytes of the borrowed memory after every offset, and any bytes are a valid
        // `T`.
        unsafe { self.memory.as_ptr().add(skip).add(self.offset(lane)).cast::<T>().read_unaligned() }
    }

    #[inline(always)]
    fn offset(&self, lane: usize) -> usize {
        let offsets: &[u32] = bytemuck::cast_slice(std::slice::from_ref(&self.offsets.0));
        // SAFETY: the pointer comes from a reference. Being volatile, the read stays a load, where the compiler would
        // extract the lane from a register at several times the cost.
        unsafe { std::ptr::read_volatile(&offsets[lane]) as usize }
    }
}
