//! The bytes of a stage's constants.

use std::ops::{Index, IndexMut};

use weft3d_simd::set_bits;

use super::{FLOATS, update};

/// By `cb#`, then the `c#`. Most are empty, and copying a draw's bindings should not even read those.
#[derive(Clone, Debug, Default)]
#[repr(C)] // Keeps the mask in the cache line of the first blocks.
pub(super) struct Blocks {
    /// A block without a bit here is empty.
    written: u32,
    blocks: [Vec<u8>; FLOATS + 1],
}

impl Blocks {
    /// Becomes a copy of `source` in the memory that it has. Gives a bit for each block that changed.
    pub fn assign(&mut self, source: &Self) -> u32 {
        let either = std::mem::replace(&mut self.written, source.written) | source.written;
        set_bits(either.into())
            .map(|index| u32::from(update(&mut self.blocks[index], &source.blocks[index])) << index)
            .sum()
    }
}

impl Index<usize> for Blocks {
    type Output = Vec<u8>;

    fn index(&self, index: usize) -> &Vec<u8> {
        &self.blocks[index]
    }
}

impl IndexMut<usize> for Blocks {
    fn index_mut(&mut self, index: usize) -> &mut Vec<u8> {
        self.written |= 1 << index;
        &mut self.blocks[index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_gains_and_loses_blocks_with_its_source() {
        let (mut first, mut second, mut copy) = (Blocks::default(), Blocks::default(), Blocks::default());
        (first[0], first[3]) = (vec![1], vec![2]);
        (second[3], second[FLOATS]) = (vec![2], vec![3]);
        for (source, changed) in [(&first, 0b1001), (&first, 0), (&second, 1 | 1 << FLOATS), (&first, 1 | 1 << FLOATS)]
        {
            assert_eq!(copy.assign(source), changed);
            assert_eq!(copy.blocks, source.blocks);
        }
    }
}
