//! The tables that a listing carries in its opening comments, and the names in them.

use std::fmt::Write;

/// The lines of a text that are not blank: the offset of each, and what follows the slashes if it is a `//` comment.
/// Any other line is given as empty.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let with_offsets = text.split_inclusive('\n').scan(0, |next, line| {
        let start = std::mem::replace(next, *next + line.len());
        Some((start + line.len() - line.trim_start().len(), line.trim()))
    });
    let filled = with_offsets.filter(|(_, line)| !line.is_empty());
    filled.map(|(offset, line)| (offset, line.strip_prefix("//").unwrap_or_default().trim_start()))
}

/// The rows of the table under the comment `title`, if there is such a table. They follow a rule of dashes and end
/// at an empty comment, at the next title or at code.
pub(crate) fn table<'a>(text: &'a str, title: &str) -> Option<impl Iterator<Item = (usize, &'a str)>> {
    let words = |line: &str| line.split_whitespace().take(3).collect::<String>().to_ascii_lowercase();
    let title = words(title);
    let is_title = move |line: &str| line.ends_with(':') && words(line) == title;
    let mut lines = lines(text).skip_while(move |(_, line)| !is_title(line)).skip(1);
    lines.by_ref().filter(|(_, line)| !line.is_empty()).take(2).find(|(_, line)| line.starts_with("---"))?;
    Some(lines.take_while(|(_, line)| !line.is_empty() && !line.ends_with(':')))
}

/// Whether a character changes the direction in which a terminal shows the text after it.
pub(crate) fn reorders_text(character: char) -> bool {
    matches!(character, '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A name as one word that is safe to print: anything but visible ASCII becomes `\u{..}`.
pub(crate) fn escape(name: &str) -> String {
    name.chars().fold(String::new(), |mut escaped, character| {
        match character.is_ascii_graphic() && character != '\\' {
            true => escaped.push(character),
            false => drop(write!(escaped, "{}", character.escape_unicode())),
        }
        escaped
    })
}

pub(crate) fn unescape(text: &str) -> String {
    let mut parts = text.split("\\u{");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |whole, part| {
        let decoded = part.split_once('}').and_then(|(code, rest)| {
            let character =
                char::from_u32(u32::from_str_radix(code, 16).ok()?).filter(|&character| character != '\0')?;
            Some(format!("{character}{rest}"))
        });
        whole + &decoded.unwrap_or_else(|| format!("\\u{{{part}"))
    })
}
