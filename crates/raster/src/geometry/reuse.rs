//! Finds the distinct vertices of a piece, so that each is shaded once.

/// Entries in the cache. Indices that lie within this distance of each other never collide.
const SLOTS: usize = 1 << 14;

#[derive(Debug, Default)]
pub struct Reuse {
    /// The `SV_VertexID` of each vertex to shade.
    pub ids: Vec<u32>,
    /// Direct-mapped: for an id, where in `ids` it was last put.
    cache: Vec<u32>,
}

impl Reuse {
    /// Fills [`Self::ids`], and replaces each corner by its place there. Returns the highest id.
    #[inline(always)]
    pub fn number(&mut self, corners: &mut [u32], indexed: bool) -> u32 {
        self.ids.clear();
        let (mut low, mut high) = (u32::MAX, 0);
        for &id in corners.iter() {
            (low, high) = (low.min(id), high.max(id));
        }
        // In a mesh that shares its vertices, so short a range has few unused ones, and needs no search.
        let short = if indexed { corners.len() / 3 } else { corners.len() };
        if high.checked_sub(low).is_some_and(|span| (span as usize) < short) {
            self.ids.resize((high - low) as usize + 1, 0);
            self.ids.iter_mut().zip(0..u32::MAX).for_each(|(id, place)| *id = low + place);
            corners.iter_mut().for_each(|corner| *corner -= low);
        } else {
            self.search(corners);
        }
        high
    }

    fn search(&mut self, corners: &mut [u32]) {
        self.cache.resize(SLOTS, 0);
        self.ids.resize(corners.len(), 0);
        let (cache, ids) = (&mut self.cache[..SLOTS], &mut self.ids[..]);
        let mut count = 0;
        // An entry from an earlier piece points past `count` or at another id, so the cache is never cleared.
        for corner in corners {
            let slot = &mut cache[*corner as usize % SLOTS];
            ids[count as usize] = *corner;
            let guess = (*slot).min(count);
            *slot = if ids[guess as usize] == *corner { guess } else { count };
            count += u32::from(*slot == count);
            *corner = *slot;
        }
        self.ids.truncate(count as usize);
    }
}
