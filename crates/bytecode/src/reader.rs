//! Bounds-checked reading of little-endian bytecode.

use crate::error::{Error, Place, Result};
use crate::limits;

/// A part of a file, which knows where in the file it lies and what to call itself in an error.
#[derive(Clone, Copy)]
pub(crate) struct Bytes<'a> {
    data: &'a [u8],
    start: usize,
    name: &'static str,
}

impl<'a> Bytes<'a> {
    pub fn new(data: &'a [u8], name: &'static str) -> Self {
        Self { data, start: 0, name }
    }

    pub fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub fn data(self) -> &'a [u8] {
        self.data
    }

    pub fn place(self) -> Place {
        Place::Byte(self.start)
    }

    pub fn part(self, offset: usize, length: usize) -> Result<Self> {
        match self.data.get(offset..).and_then(|rest| rest.get(..length)) {
            Some(data) => Ok(Self { data, start: self.start + offset, ..self }),
            None => Err(self.cut_short()),
        }
    }

    fn cut_short(self) -> Error {
        Error::malformed(format!("the {} is cut short", self.name)).at(Place::Byte(self.start + self.data.len()))
    }

    /// `count` records of `size` bytes each.
    pub fn table(self, offset: u32, count: u32, size: usize) -> Result<impl Iterator<Item = Self>> {
        let offset = if count == 0 { 0 } else { offset as usize };
        let table = self.part(offset, (count as usize).saturating_mul(size))?;
        let record = move |(index, data)| Self { data, start: table.start + index * size, ..table };
        Ok(table.data.chunks_exact(size).enumerate().map(record))
    }

    pub fn array<const N: usize>(self, offset: usize) -> Result<[u8; N]> {
        self.data.get(offset..).and_then(|rest| rest.first_chunk().copied()).ok_or_else(|| self.cut_short())
    }

    pub fn u16(self, offset: usize) -> Result<u32> {
        Ok(u16::from_le_bytes(self.array(offset)?).into())
    }

    pub fn u32(self, offset: usize) -> Result<u32> {
        Ok(u32::from_le_bytes(self.array(offset)?))
    }

    pub fn words(self, offset: u32, count: u32) -> Result<Vec<u32>> {
        self.table(offset, count, 4)?.map(|word| word.u32(0)).collect()
    }

    /// The text from `offset` up to a NUL.
    pub fn string(self, offset: u32) -> Result<String> {
        let rest = self.data.get(offset as usize..).unwrap_or_default();
        match rest.iter().take(limits::NAME_BYTES + 1).position(|&byte| byte == 0) {
            Some(length) => Ok(String::from_utf8_lossy(&rest[..length]).into_owned()),
            None if rest.len() > limits::NAME_BYTES => Err(Error::limit("bytes in a name", limits::NAME_BYTES)),
            None => Err(self.cut_short()),
        }
    }
}

/// A cursor over 32-bit tokens.
pub(crate) struct Tokens<'a>(pub Bytes<'a>);

impl<'a> Tokens<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.data.is_empty()
    }

    pub fn next(&mut self) -> Result<u32> {
        self.take(1)?.u32(0)
    }

    pub fn next_four(&mut self) -> Result<[u32; 4]> {
        Ok([self.next()?, self.next()?, self.next()?, self.next()?])
    }

    pub fn take(&mut self, tokens: u32) -> Result<Bytes<'a>> {
        let length = (tokens as usize).saturating_mul(4);
        let taken = self.0.part(0, length)?;
        self.0 = self.0.part(length, self.0.data.len() - length)?;
        Ok(taken)
    }
}

/// The `count` bits of a token from bit `low` up.
pub(crate) const fn bits(token: u32, low: u32, count: u32) -> u32 {
    token >> low & ((1 << count) - 1)
}

/// Four bits of a token as a signed number.
pub(crate) const fn signed_nibble(token: u32, low: u32) -> i8 {
    (bits(token, low, 4) << 4) as i8 >> 4
}

/// The value that `from_code` gives for a number, or an error that says `what` is unknown.
pub(crate) fn known<T>(from_code: fn(u32) -> Option<T>, code: u32, what: &str) -> Result<T> {
    from_code(code).ok_or_else(|| Error::malformed(format!("{code} is not a known {what}")))
}

/// Adds a declaration or an instruction to a program, within the limit.
pub(crate) fn push_statement<T>(list: &mut Vec<T>, statement: T) -> Result<()> {
    if list.len() >= limits::INSTRUCTIONS {
        return Err(Error::limit("instructions or declarations", limits::INSTRUCTIONS));
    }
    list.push(statement);
    Ok(())
}
