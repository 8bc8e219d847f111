//! Turns the fuzzer's bytes into arguments: mostly sensible ones, so that calls get far, and now and then wild ones.

use std::ops::Range;

use weft3d::Format;

pub(super) struct Choices<'a>(pub &'a [u8]);

impl Choices<'_> {
    /// Zero once the bytes are used up.
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() & 1 != 0
    }

    /// True one time in eight.
    pub fn seldom(&mut self) -> bool {
        self.byte() >= 224
    }

    pub fn of<T: Clone>(&mut self, values: &[T]) -> T {
        values[usize::from(self.byte()) % values.len()].clone()
    }

    /// Usually below `bound`.
    pub fn number(&mut self, bound: u32) -> u32 {
        const WILD: [u32; 8] = [255, 4097, 16384, 16385, 0xffff, i32::MAX as u32, 1 << 31, u32::MAX];
        match self.byte() {
            byte @ 248.. => WILD[usize::from(byte - 248)],
            byte => u32::from(byte) % bound,
        }
    }

    pub fn size(&mut self, bound: u32) -> usize {
        match self.number(bound) {
            u32::MAX => usize::MAX,
            number => number as usize,
        }
    }

    /// Usually starts below `start` and has at most `length` values.
    pub fn range(&mut self, start: u32, length: u32) -> Range<u32> {
        let start = self.number(start);
        start..start.wrapping_add(self.number(length)).wrapping_add(1)
    }

    /// Usually from -1.5 to 2.
    pub fn float(&mut self) -> f32 {
        const WILD: [f32; 8] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -1e30, 3e9, 7e4, 1e-40];
        match self.byte() {
            byte @ 240.. => WILD[usize::from(byte % 8)],
            byte => f32::from(byte) / 64.0 - 1.5,
        }
    }

    pub fn floats<const N: usize>(&mut self) -> [f32; N] {
        [(); N].map(|()| self.float())
    }

    pub fn format(&mut self, usual: &[Format]) -> Format {
        if self.seldom() { self.of(Format::ALL) } else { self.of(usual) }
    }
}
