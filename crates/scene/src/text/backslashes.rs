//! Windows paths between double quotes, where TOML would take `\t` of `"maps\tiles.png"` for a tab.

use std::borrow::Cow;

/// `text` with the backslashes of such paths turned into slashes. Every line keeps its number.
pub(super) fn mend_paths(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let (mut mended, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(['"', '\'', '#']) {
        let opening = char::from(rest.as_bytes()[start]);
        let (before, after) = rest.split_at(start + 1);
        let length = after.find([if opening == '#' { '\n' } else { opening }, '\n']).unwrap_or(after.len());
        let (inside, after) = after.split_at(length);
        mended.push_str(before);
        mended.push_str(&if opening == '"' && has_extension(inside) {
            with_slashes(inside).into()
        } else {
            Cow::from(inside)
        });
        let closing = after.len().min(1);
        mended.push_str(&after[..closing]);
        rest = &after[closing..];
    }
    (mended + rest).into()
}

fn has_extension(text: &str) -> bool {
    let is_extension = |end: &str| (1..=5).contains(&end.len()) && end.bytes().all(|byte| byte.is_ascii_alphanumeric());
    text.rsplit_once('.').is_some_and(|(_, end)| is_extension(end))
}

/// A doubled backslash is one separator, and `\u00e9` stays the letter that it is.
fn with_slashes(path: &str) -> String {
    let path = path.replace(r"\\", "/");
    let mut parts = path.split('\\');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |mended, part| {
        let hex_digits = part.bytes().skip(1).take_while(u8::is_ascii_hexdigit).count();
        let is_letter = (part.starts_with('u') && hex_digits >= 4) || (part.starts_with('U') && hex_digits >= 8);
        mended + if is_letter { "\\" } else { "/" } + part
    })
}
