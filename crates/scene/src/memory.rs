//! Asks the system for memory ahead of its use. A refusal is then an error, where a failed allocation would abort.

use std::fmt;
use std::hint::black_box;

use crate::limits::{self, MIB, in_mib};

/// Smaller needs are not worth a question to the system.
pub(crate) const NOTICED: u64 = MIB;
/// Stays free after each noticed need, for the small ones and for lists that grow by doubling.
const HEADROOM: u64 = 64 * MIB;

/// The system refused memory.
#[derive(Debug, Clone, Copy)]
pub struct OutOfMemory {
    bytes: u64,
}

impl fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "out of memory: the system refused {} more", in_mib(self.bytes))
    }
}

impl std::error::Error for OutOfMemory {}

impl From<OutOfMemory> for String {
    fn from(error: OutOfMemory) -> Self {
        error.to_string()
    }
}

/// Learns whether `bytes` are to be had, ahead of code that would abort without them.
///
/// # Errors
/// If they are not.
pub fn check_available(bytes: u64) -> Result<(), OutOfMemory> {
    if bytes < NOTICED {
        return Ok(());
    }
    // An allocation that nothing looks at may be optimised away.
    allocate::<u8>(bytes.saturating_add(HEADROOM)).map(|probe| drop(black_box(probe)))
}

/// An empty vector with room for `count` items.
///
/// # Errors
/// If the system refuses it.
pub fn room_for<T>(count: usize) -> Result<Vec<T>, OutOfMemory> {
    check_available(bytes_of::<T>(count as u64))?;
    allocate(count as u64)
}

pub(crate) fn bytes_of<T>(count: u64) -> u64 {
    count.saturating_mul(size_of::<T>() as u64)
}

fn allocate<T>(count: u64) -> Result<Vec<T>, OutOfMemory> {
    let mut items = Vec::new();
    let reserved = items.try_reserve_exact(usize::try_from(count).unwrap_or(usize::MAX));
    reserved.map(|()| items).map_err(|_| OutOfMemory { bytes: bytes_of::<T>(count) })
}

/// About what a parser takes at its peak, in bytes for each part of the text.
pub(crate) struct ParserCost {
    pub byte: u64,
    pub value: u64,
    pub table: u64,
}

impl ParserCost {
    /// For a text of `bytes` with so many `values` and `tables`.
    pub fn check(&self, bytes: usize, values: usize, tables: usize) -> Result<(), String> {
        let needed = self.byte * bytes as u64 + self.value * values as u64 + self.table * tables as u64;
        if needed > limits::PARSING {
            let (needed, limit) = (in_mib(needed), in_mib(limits::PARSING));
            return Err(format!("would take about {needed} to parse, past the limit of {limit}"));
        }
        Ok(check_available(needed)?)
    }
}
