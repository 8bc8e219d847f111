//! Memory that is filled from the front, and reused.

use weft3d_simd::prefer_huge_pages;

/// Items that exist past those in use, so that loads need no exact check.
pub const SPARE: usize = 64;

/// What all of one worker's jobs append to. It keeps its length from wave to wave, so that growing it again writes
/// nothing, and it grows in steps that are large enough for huge pages.
#[derive(Debug, Default)]
pub struct Slab<T> {
    items: Vec<T>,
    used: usize,
}

impl<T: Copy + Default> Slab<T> {
    const LARGE: usize = (256 << 10) / size_of::<T>();
    /// Several times what a job usually adds.
    const HEADROOM: usize = 16 * Self::LARGE;

    pub fn clear(&mut self) {
        self.used = 0;
    }

    pub fn bytes(&self) -> usize {
        self.used * size_of::<T>()
    }

    pub fn len(&self) -> u32 {
        self.used as u32
    }

    /// Adds `count` items that hold anything, and lends them with `slack` more that will not be kept.
    #[inline(always)]
    pub fn grow(&mut self, count: usize, slack: usize) -> &mut [T] {
        let (start, end) = (self.used, self.used + count + slack);
        if self.items.len() < end + SPARE {
            self.extend_to(end + SPARE);
        }
        self.used += count;
        &mut self.items[start..end]
    }

    /// Makes sure of some headroom once the slab is large. Gives the bytes that were refused.
    pub fn reserve(&mut self) -> Result<(), usize> {
        let is_tight = self.used > Self::LARGE && self.used + Self::HEADROOM > self.items.capacity();
        if is_tight { self.enlarge(self.used) } else { Ok(()) }
    }

    #[cold]
    fn extend_to(&mut self, end: usize) {
        if end > self.items.capacity().max(Self::LARGE) && self.enlarge(end).is_err() {
            self.items.reserve_exact(end - self.items.len());
        }
        self.items.resize(end, T::default());
    }

    fn enlarge(&mut self, needed: usize) -> Result<(), usize> {
        let (mut larger, capacity) =
            (Vec::new(), (needed.max(self.items.len()) * 3 / 2 + Self::HEADROOM).max(64 * Self::LARGE));
        larger.try_reserve_exact(capacity).map_err(|_| capacity * size_of::<T>())?;
        prefer_huge_pages(larger.spare_capacity_mut());
        larger.extend_from_slice(&self.items);
        self.items = larger;
        Ok(())
    }

    #[inline(always)]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
