//! Reads and writes literals, with no loss either way.

use super::lexer::Token;
use crate::error::{Error, Result};

const SIGN: u32 = 1 << 31;
/// Below this, a float that needs more than six decimals is written with an exponent.
const SMALLEST_PLAIN: f32 = 1e-9;
const QUIET_NAN: u32 = 0x7fc0_0000;
const SIGNALLING_NAN: u32 = 0x7fa0_0000;

/// A decimal or hexadecimal number without a sign, with or without C's suffixes.
pub(crate) fn unsigned(text: &str) -> Option<u32> {
    let text = text.trim_end_matches(['u', 'U', 'l', 'L']);
    match hex_digits(text) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn hex_digits(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

/// A literal whose type is not known yet.
pub(crate) struct Number<'a> {
    form: Form<'a>,
    is_negative: bool,
    pub start: Token<'a>,
}

enum Form<'a> {
    Whole(&'a str),
    Fraction(&'a str),
    Hex {
        value: u64,
        digits: usize,
    },
    /// The bits of an infinity or a NaN.
    Special(u32),
}

impl<'a> Number<'a> {
    pub fn new(text: &'a str, is_negative: bool, start: Token<'a>) -> Option<Self> {
        // Microsoft's runtime pads these with zeros up to the number of decimals.
        let special = match text.trim_end_matches(['0', 'l']).to_ascii_lowercase().as_str() {
            "inf" | "infinity" | "1.#inf" => Some(f32::INFINITY.to_bits()),
            "nan" | "1.#qnan" | "1.#ind" => Some(QUIET_NAN),
            "1.#snan" => Some(SIGNALLING_NAN),
            _ => None,
        };
        let is_whole = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let form = if let Some(bits) = special {
            Form::Special(bits)
        } else if let Some(digits) = hex_digits(text) {
            Form::Hex { value: u64::from_str_radix(digits, 16).ok()?, digits: digits.len() }
        } else if is_whole(text.trim_end_matches(['u', 'U'])) {
            Form::Whole(text.trim_end_matches(['u', 'U']))
        } else {
            let digits = text.strip_suffix(['f', 'F', 'h', 'H', 'l', 'L']).unwrap_or(text);
            let _: f64 = digits.parse().ok().filter(|_| !digits.starts_with(char::is_alphabetic))?;
            Form::Fraction(digits)
        };
        Some(Self { form, is_negative, start })
    }

    /// Whether this is hexadecimal with at most eight digits.
    pub fn is_hex_word(&self) -> bool {
        matches!(self.form, Form::Hex { digits: ..=8, .. })
    }

    /// A whole number from -2^31 to 2^32 - 1.
    pub fn integer(&self) -> Result<u32> {
        let magnitude = match self.form {
            Form::Whole(digits) => digits.parse().ok(),
            Form::Hex { value, .. } => u32::try_from(value).ok(),
            Form::Fraction(_) | Form::Special(_) => return Err(Error::malformed("expected a whole number")),
        };
        match magnitude {
            Some(magnitude) if !self.is_negative => Ok(magnitude),
            Some(magnitude) if magnitude <= SIGN => Ok(magnitude.wrapping_neg()),
            _ => Err(Error::malformed("the number does not fit in 32 bits")),
        }
    }

    /// The bits of a float. Hexadecimal gives those bits directly.
    pub fn float(&self) -> Result<u32> {
        let magnitude = match self.form {
            Form::Whole(digits) | Form::Fraction(digits) => {
                digits.parse().ok().filter(|value: &f32| value.is_finite()).map(f32::to_bits)
            }
            Form::Hex { value, .. } => u32::try_from(value).ok(),
            Form::Special(bits) => Some(bits),
        };
        let magnitude = magnitude.ok_or_else(|| Error::malformed("the number is too large for a float"))?;
        Ok(if self.is_negative { magnitude ^ SIGN } else { magnitude })
    }

    /// The bits of a float in a `def`. Microsoft's assembler takes hexadecimal for a whole number; so do we, unless it
    /// has exactly eight digits.
    pub fn definition(&self) -> Result<u32> {
        match self.form {
            Form::Hex { value, digits } if digits != 8 => {
                Ok((value as f32).to_bits() ^ if self.is_negative { SIGN } else { 0 })
            }
            _ => self.float(),
        }
    }

    /// A float if it is written like one, else an integer.
    pub fn untyped(&self) -> Result<u32> {
        if matches!(self.form, Form::Whole(_) | Form::Hex { .. }) { self.integer() } else { self.float() }
    }

    /// The bits of a double. Hexadecimal gives those bits directly.
    pub fn double(&self) -> Result<u64> {
        let magnitude = match self.form {
            Form::Whole(digits) | Form::Fraction(digits) => {
                digits.parse().ok().filter(|value: &f64| value.is_finite()).map(f64::to_bits)
            }
            Form::Hex { value, .. } => Some(value),
            Form::Special(bits) => Some(0x7ff << 52 | u64::from(bits & 0x7f_ffff) << 29),
        };
        let magnitude = magnitude.ok_or_else(|| Error::malformed("the number is too large for a double"))?;
        Ok(magnitude ^ u64::from(self.is_negative) << 63)
    }
}

pub(crate) fn hex(bits: u32) -> String {
    format!("{bits:#010x}")
}

/// As C's `%.9g` in Microsoft's runtime, which is how fxc prints a `def`. Nine digits identify any float.
pub(crate) fn nine_digits(bits: u32) -> String {
    let value = f32::from_bits(bits);
    if !value.is_finite() {
        return non_finite(bits, "1.#INF");
    }
    let scientific = format!("{:.8e}", away_from_ties(value));
    let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
    let exponent: i32 = exponent.parse().unwrap_or_default();
    let trim = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    match exponent {
        -4..9 => trim(&format!("{:.*}", (8 - exponent) as usize, away_from_ties(value))),
        _ => format!("{}e{exponent:+04}", trim(digits)),
    }
}

/// Rust rounds a decimal tie to even, and Microsoft's runtime away from zero.
fn away_from_ties(value: f32) -> f64 {
    f64::from(value) * if value.fract() == 0.0 { 1.0 } else { 1.0 + f64::EPSILON }
}

/// As C's `%f`, which is how fxc prints a float of models 4 and 5, with more digits where six lose something.
pub(crate) fn six_decimals(bits: u32) -> String {
    let value = f32::from_bits(bits);
    if !value.is_finite() {
        return non_finite(bits, "1.#INF00");
    }
    let rounded = format!("{:.6}", away_from_ties(value));
    match rounded.parse() == Ok(value) {
        true => rounded,
        false if value.is_subnormal() => hex(bits),
        false if value.abs() < SMALLEST_PLAIN => format!("{value:e}"),
        false => value.to_string(),
    }
}

/// The same for a double, with the `l` that follows it.
pub(crate) fn six_decimals_of_double(bits: u64) -> String {
    let value = f64::from_bits(bits);
    let rounded = format!("{value:.6}");
    match rounded.parse() == Ok(value) {
        true if value.is_infinite() => format!("{}1.#INF00l", if value < 0.0 { "-" } else { "" }),
        true => rounded + "l",
        false if value.is_normal() => format!("{value:?}l"),
        false => format!("{bits:#018x}"),
    }
}

/// A NaN is written in hexadecimal, which keeps its payload.
fn non_finite(bits: u32, infinity: &str) -> String {
    match f32::from_bits(bits) {
        f32::INFINITY => infinity.into(),
        f32::NEG_INFINITY => format!("-{infinity}"),
        _ => hex(bits),
    }
}
