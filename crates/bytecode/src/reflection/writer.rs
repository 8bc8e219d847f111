//! Builds a `CTAB` or an `RDEF`, whose records point at each other by offset.

use super::{Scalar, Shape, Type};

/// The name of the compiler, where a listing gives none.
pub(super) const DEFAULT_CREATOR: &str = "Weft";

pub(super) struct Writer {
    bytes: Vec<u8>,
}

impl Writer {
    /// Leaves room for a header of so many words.
    pub fn new(header_words: usize) -> Self {
        Self { bytes: vec![0; 4 * header_words] }
    }

    /// Appends words and gives their offset.
    pub fn words(&mut self, words: &[u32]) -> u32 {
        let offset = self.bytes.len() as u32;
        self.bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        offset
    }

    pub fn string(&mut self, text: &str) -> u32 {
        let offset = self.bytes.len() as u32;
        self.bytes.extend(text.bytes().chain([0]));
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0xab);
        offset
    }

    /// A type record, followed by `padding` zero words. Only an `RDEF` stores the offsets of members, and it counts
    /// no elements for what is no array.
    pub fn type_record(&mut self, ty: &Type, is_rdef: bool, padding: usize) -> u32 {
        let (class, base, rows, columns, members) = match ty.shape {
            Shape::Numbers { scalar, rows, columns, column_major } => {
                let class = if column_major {
                    3
                } else if rows > 1 {
                    2
                } else {
                    u32::from(columns > 1)
                };
                let base = match scalar {
                    Scalar::Bool => 1,
                    Scalar::Int => 2,
                    Scalar::Float => 3,
                    Scalar::Uint => 19,
                    Scalar::Double => 39,
                };
                (class, base, rows, columns, &[][..])
            }
            Shape::Struct(ref members) => (5, 0, 1, ty.numbers_in_element().min(0xffff) as u32, &members[..]),
        };
        let mut table = Vec::new();
        for member in members {
            table.extend([self.string(&member.name), self.type_record(&member.ty, is_rdef, padding)]);
            table.extend(is_rdef.then_some(member.offset.saturating_mul(4)));
        }
        let table = if members.is_empty() { 0 } else { self.words(&table) };
        let counts = ty.elements.unwrap_or((!is_rdef).into()) | (members.len() as u32) << 16;
        self.words(&[&[class | base << 16, rows | columns << 16, counts, table], &vec![0; padding][..]].concat())
    }

    pub fn finish(mut self, header: &[u32]) -> Vec<u8> {
        self.bytes.splice(..4 * header.len(), header.iter().flat_map(|word| word.to_le_bytes()));
        self.bytes
    }
}
