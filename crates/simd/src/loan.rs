//! Borrowing some rows of a slice to read and others to write, with the checks made beforehand.

use std::marker::PhantomData;

use crate::Row;

const NONE: u32 = u32::MAX;

/// Four rows to write, of which some may be missing.
type Written<'a> = [Option<&'a mut Row>; 4];

/// Which rows an operation reads, and up to `SETS` sets of four that it writes. No written row is named twice.
#[derive(Clone, Debug)]
pub struct Loan<const READS: usize, const SETS: usize> {
    reads: [u32; READS],
    writes: [[u32; 4]; SETS],
    /// One more than the highest row.
    end: usize,
}

impl<const READS: usize, const SETS: usize> Default for Loan<READS, SETS> {
    fn default() -> Self {
        Self { reads: [NONE; READS], writes: [[NONE; 4]; SETS], end: 0 }
    }
}

impl<const READS: usize, const SETS: usize> Loan<READS, SETS> {
    /// `None` if there are too many `reads` or `writes`, or if a written row is also read or written elsewhere.
    pub fn new(reads: &[Option<u32>], writes: &[[Option<u32>; 4]]) -> Option<Self> {
        let named = || reads.iter().chain(writes.as_flattened()).flatten();
        let is_exclusive = |written| named().filter(|&row| row == written).count() == 1;
        if reads.len() > READS || writes.len() > SETS || !writes.as_flattened().iter().flatten().all(is_exclusive) {
            return None;
        }
        Some(Self {
            reads: std::array::from_fn(|index| reads.get(index).copied().flatten().unwrap_or(NONE)),
            writes: std::array::from_fn(|set| {
                writes.get(set).map_or([NONE; 4], |rows| rows.map(|row| row.unwrap_or(NONE)))
            }),
            end: named().max().map_or(Some(0), |highest| highest.checked_add(1))? as usize,
        })
    }

    /// The number of a row to read.
    pub fn read(&self, index: usize) -> Option<usize> {
        Some(self.reads[index]).filter(|&row| row != NONE).map(|row| row as usize)
    }

    /// The number of the very first row to write.
    pub fn first_written(&self) -> Option<usize> {
        Some(self.writes[0][0]).filter(|&row| row != NONE).map(|row| row as usize)
    }

    /// The rows to read, and one set to write. Panics if `rows` lacks one.
    #[inline(always)]
    pub fn take<'a>(&'a self, rows: &'a mut [Row], set: usize) -> (Lent<'a, READS>, Written<'a>) {
        let lent = self.lend(rows);
        // SAFETY: the set is borrowed once.
        (lent, unsafe { self.written(lent, set) })
    }

    /// The rows to read, and every set to write in turn. Panics if `rows` lacks one.
    #[inline(always)]
    pub fn take_all<'a>(&'a self, rows: &'a mut [Row]) -> (Lent<'a, READS>, impl Iterator<Item = Written<'a>>) {
        let lent = self.lend(rows);
        // SAFETY: each set is borrowed once.
        (lent, (0..SETS).map(move |set| unsafe { self.written(lent, set) }))
    }

    #[inline(always)]
    fn lend<'a>(&'a self, rows: &'a mut [Row]) -> Lent<'a, READS> {
        assert!(self.end <= rows.len());
        Lent { reads: &self.reads, first: rows.as_mut_ptr(), rows: PhantomData }
    }

    /// # Safety
    /// `lent` came from [`Self::lend`], and this set has not been taken from it before.
    #[inline(always)]
    unsafe fn written<'a>(&self, lent: Lent<'a, READS>, set: usize) -> Written<'a> {
        // SAFETY: the row is within the mutable borrow, and `new` saw that nothing else names it.
        let write = |row: u32| (row != NONE).then(|| unsafe { &mut *lent.first.add(row as usize) });
        let [a, b, c, d] = self.writes[set];
        [write(a), write(b), write(c), write(d)]
    }
}

/// The rows that a [`Loan`] reads.
#[derive(Clone, Copy)]
pub struct Lent<'a, const READS: usize> {
    reads: &'a [u32; READS],
    first: *mut Row,
    rows: PhantomData<&'a [Row]>,
}

impl<'a, const READS: usize> Lent<'a, READS> {
    /// One of the rows; zeros if the loan names none in this place.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &'a Row {
        match self.reads[index] {
            NONE => &Row::ZERO,
            // SAFETY: `lend` saw that the row is within its borrow, and it is none of those that are written.
            row => unsafe { &*self.first.add(row as usize) },
        }
    }

    /// Neighbours, from `first` on.
    #[inline(always)]
    pub fn several<const N: usize>(&self, first: usize) -> [&'a Row; N] {
        let mut rows = [&Row::ZERO; N];
        for (index, row) in rows.iter_mut().enumerate() {
            *row = self.get(first + index);
        }
        rows
    }
}
