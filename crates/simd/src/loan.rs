//! Borrowing some rows of a slice to read and others to write, with the checks made beforehand.

use std::marker::PhantomData;

use crate::Row;

const NONE: u32 = u32::MAX;

/// Which rows an operation reads and which it writes. No written row is named twice.
#[derive(Clone, Debug)]
pub struct Loan<const READS: usize> {
    reads: [u32; READS],
    writes: [u32; 4],
    /// One more than the highest row.
    end: usize,
}

impl<const READS: usize> Default for Loan<READS> {
    fn default() -> Self {
        Self { reads: [NONE; READS], writes: [NONE; 4], end: 0 }
    }
}

impl<const READS: usize> Loan<READS> {
    /// `None` if there are too many `reads`, or if a written row is also read or written elsewhere.
    pub fn new(reads: &[Option<u32>], writes: [Option<u32>; 4]) -> Option<Self> {
        let named = || reads.iter().chain(&writes).flatten();
        let is_exclusive = |written| named().filter(|&row| row == written).count() == 1;
        if reads.len() > READS || !writes.iter().flatten().all(is_exclusive) {
            return None;
        }
        Some(Self {
            reads: std::array::from_fn(|index| reads.get(index).copied().flatten().unwrap_or(NONE)),
            writes: writes.map(|row| row.unwrap_or(NONE)),
            end: named().max().map_or(Some(0), |highest| highest.checked_add(1))? as usize,
        })
    }

    /// The rows to read, and those to write. Panics if `rows` lacks one.
    #[inline(always)]
    pub fn take<'a>(&'a self, rows: &'a mut [Row]) -> (Lent<'a, READS>, [Option<&'a mut Row>; 4]) {
        assert!(self.end <= rows.len());
        let first = rows.as_mut_ptr();
        // SAFETY: the row is within the mutable borrow, and `new` saw that nothing else names it.
        let write = |row: u32| (row != NONE).then(|| unsafe { &mut *first.add(row as usize) });
        let [a, b, c, d] = self.writes;
        (Lent { reads: &self.reads, first, rows: PhantomData }, [write(a), write(b), write(c), write(d)])
    }
}

/// The rows that a [`Loan`] reads.
#[derive(Clone, Copy)]
pub struct Lent<'a, const READS: usize> {
    reads: &'a [u32; READS],
    first: *const Row,
    rows: PhantomData<&'a [Row]>,
}

impl<'a, const READS: usize> Lent<'a, READS> {
    /// One of the rows; zeros if the loan names none in this place.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &'a Row {
        match self.reads[index] {
            NONE => &Row::ZERO,
            // SAFETY: `take` saw that the row is within its borrow, and it is none of those that are written.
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
