//! Memory that is filled from the front, and reused.

use weft3d_simd::prefer_huge_pages;

/// What all of one worker's jobs append to. It keeps its length from wave to wave, so that growing it again writes
/// nothing, and it grows in steps that are large enough for huge pages.
#[derive(Debug, Default)]
pub struct Slab<T> {
    items: Vec<T>,
    used: usize,
}

impl<T: Copy + Default> Slab<T> {
    const LARGE: usize = (256 << 10) / size_of::<T>();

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
        if self.items.len() < end {
            self.extend_to(end);
        }
        self.used += count;
        &mut self.items[start..end]
    }

    #[cold]
    fn extend_to(&mut self, end: usize) {
        if end > self.items.capacity().max(Self::LARGE) {
            let mut larger = Vec::with_capacity((2 * end).max(64 * Self::LARGE));
            prefer_huge_pages(larger.spare_capacity_mut());
            larger.extend_from_slice(&self.items);
            self.items = larger;
        }
        self.items.resize(end, T::default());
    }

    #[inline(always)]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
