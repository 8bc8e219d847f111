//! Parsers for the values of flags. Each error says what a right value looks like.

use std::ops::Range;

/// `WIDTHxHEIGHT`.
pub fn size(text: &str) -> Result<[u32; 2], String> {
    pair(text, &['x', 'X', '×', ','])
        .filter(|size| !size.contains(&0))
        .ok_or_else(|| "expected a width and a height above zero, as in 1280x720".into())
}

/// `X,Y`.
pub fn pixel(text: &str) -> Result<[u32; 2], String> {
    pair(text, &[','])
        .ok_or_else(|| "expected a column and a row, counted from 0 at the top left, as in 320,180".into())
}

fn pair(text: &str, separators: &[char]) -> Option<[u32; 2]> {
    let (first, second) = text.split_once(separators)?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

/// `A..B`, `A..=B`, or a count that starts at frame 0.
pub fn frames(text: &str) -> Result<Range<u32>, String> {
    let number = |text: &str| text.trim().parse::<u32>().ok();
    let parse = || match text.split_once("..") {
        None => Some(0..number(text)?),
        Some((first, rest)) => match rest.strip_prefix('=') {
            Some(last) => Some(number(first)?..number(last)?.checked_add(1)?),
            None => Some(number(first)?..number(rest)?),
        },
    };
    match parse() {
        None => Err("expected a range of frames such as 0..60 or 0..=59, or a count such as 60".into()),
        Some(range) if range.is_empty() => Err("the range has no frames; A..B leaves B out, A..=B includes it".into()),
        Some(range) => Ok(range),
    }
}

/// A finite number.
pub fn finite(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ if text.contains(',') => Err("write a decimal point, not a decimal comma".into()),
        _ => Err("expected a finite number".into()),
    }
}

/// A finite number that is zero or more.
pub fn not_negative(text: &str) -> Result<f64, String> {
    Some(finite(text)?).filter(|number| *number >= 0.0).ok_or_else(|| "the number cannot be negative".into())
}

/// Frames a second: a number, or a ratio such as `30000/1001`.
pub fn frame_rate(text: &str) -> Result<f64, String> {
    let rate = match text.split_once('/') {
        Some((frames, seconds)) => finite(frames)? / finite(seconds)?,
        None => finite(text)?,
    };
    Some(rate).filter(|rate| (0.01..=10_000.0).contains(rate)).ok_or_else(|| "expected 0.01 to 10000".into())
}

/// `NAME=VALUE`, split at the first `=`.
pub fn assignment(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() && !value.is_empty() => Ok((name.trim().into(), value.into())),
        _ => Err("expected NAME=VALUE".into()),
    }
}

/// A count that may be written as `2000000`, `2_000_000` or `2e6`.
pub fn count(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "");
    let whole = |number: &f64| number.fract() == 0.0 && *number >= 0.0;
    let scientific = || digits.parse::<f64>().ok().filter(whole).map(|number| number as u64);
    let count = digits.parse().ok().or_else(scientific);
    count.filter(|count| *count > 0).ok_or_else(|| "expected a whole number above zero, such as 2000000 or 2e6".into())
}

/// How many pixels of an image may differ.
#[derive(Clone, Copy, Debug)]
pub enum Allowance {
    Pixels(u64),
    Percent(f64),
}

impl Allowance {
    /// The number of pixels that this allows in an image of `total` pixels.
    pub fn of(self, total: u64) -> u64 {
        match self {
            Self::Pixels(count) => count,
            Self::Percent(percent) => (total as f64 * percent / 100.0) as u64,
        }
    }
}

/// `12` or `0.5%`.
pub fn allowance(text: &str) -> Result<Allowance, String> {
    match text.strip_suffix('%') {
        Some(percent) => not_negative(percent).map(Allowance::Percent),
        None => text.parse().map(Allowance::Pixels).map_err(|_| "expected a count (12) or a share (0.5%)".into()),
    }
}
