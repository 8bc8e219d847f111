//! Whether there is the memory to parse a TOML text.

use crate::memory::ParserCost;

/// The parser lists all tokens first, and each table is a B-tree.
const COST: ParserCost = ParserCost { byte: 8, value: 256, table: 1200 };

pub(super) fn check(text: &str) -> Result<(), String> {
    let (mut values, mut tables) = (0, 0);
    for piece in text.split_inclusive([',', '=', '[', '{', '\n']) {
        let is_number = !piece.ends_with('=') && piece.trim_start().starts_with(|c| matches!(c, '0'..='9' | '-' | '+'));
        // Each dot of a key opens a table, and so does a header.
        let dots = piece.bytes().filter(|&byte| byte == b'.').count().saturating_sub(is_number.into());
        tables += dots + usize::from(piece.ends_with('{') || (!is_number && piece.contains(']')));
        values += 1;
    }
    COST.check(text.len(), values, tables)
}
