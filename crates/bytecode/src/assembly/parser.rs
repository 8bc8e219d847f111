//! A cursor over tokens, with the phrases that both families use.

use super::directive::Preprocessor;
use super::lexer::{Kind, Token};
use super::number::{self, Number};
use crate::error::{Error, Place, Result};
use crate::{Mask, Swizzle};

/// Characters of a long line that an error shows on each side of the caret.
const CONTEXT: usize = 80;

/// The line, column and excerpt for an offset in a text.
pub(crate) fn place(text: &str, offset: usize) -> Place {
    let (before, after) = text.split_at(offset);
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let column = before[start..].chars().count();
    let shown = |character: char| match character {
        '\t' => ' ',
        _ if character.is_control() || super::comment::reorders_text(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    let left = before[start..].chars().skip(column.saturating_sub(CONTEXT));
    let right = after.chars().take_while(|&character| character != '\n').take(CONTEXT);
    let line: String = left.chain(right).map(shown).collect();
    let excerpt = format!("    {}\n    {}^", line.trim_end(), " ".repeat(column.min(CONTEXT)));
    Place::Line { line: before.matches('\n').count() + 1, column: column + 1, excerpt }
}

pub(crate) struct Parser<'a> {
    source: Preprocessor<'a>,
    next: Token<'a>,
    previous_end: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let mut source = Preprocessor::new(text);
        Ok(Self { next: source.next()?, source, previous_end: 0 })
    }

    pub fn text(&self) -> &'a str {
        self.source.text
    }

    pub fn peek(&self) -> Token<'a> {
        self.next
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        let token = std::mem::replace(&mut self.next, self.source.next()?);
        let is_from_macro = !self.text()[token.offset..].starts_with(token.text);
        self.previous_end = token.offset + if is_from_macro { 0 } else { token.text.len() };
        Ok(token)
    }

    /// Whether nothing stands between the previous token and the next.
    pub fn is_adjacent(&self) -> bool {
        self.next.offset <= self.previous_end
    }

    /// Whether the next token is on the line of the previous one.
    pub fn is_on_same_line(&self) -> bool {
        let between = self.text().get(self.previous_end..self.next.offset).unwrap_or_default();
        self.next.kind != Kind::End && !between.contains('\n')
    }

    pub fn eat(&mut self, text: &str) -> Result<bool> {
        let is_there = self.next.is(text);
        if is_there {
            self.next()?;
        }
        Ok(is_there)
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn word(&mut self, what: &str) -> Result<Token<'a>> {
        if self.next.kind == Kind::Word { self.next() } else { Err(self.expected(what)) }
    }

    /// The value that `from_word` gives for the next token.
    pub fn keyword<T>(&mut self, from_word: impl Fn(&str) -> Option<T>, what: &str) -> Result<T> {
        let value = from_word(self.next.text).ok_or_else(|| self.expected(what))?;
        self.next()?;
        Ok(value)
    }

    pub fn unsigned(&mut self) -> Result<u32> {
        self.keyword(number::unsigned, "a whole number")
    }

    pub fn number(&mut self) -> Result<Number<'a>> {
        let start = self.next;
        let is_negative = self.eat("-")? || self.eat("\u{2212}")?;
        if !is_negative {
            self.eat("+")?;
        }
        let number = Number::new(self.next.text, is_negative, start).ok_or_else(|| self.expected("a number"))?;
        self.next()?;
        Ok(number)
    }

    /// Numbers with commas between them, as many as one of `counts`.
    pub fn numbers(&mut self, counts: &[usize]) -> Result<Vec<Number<'a>>> {
        let start = self.next;
        let mut numbers = vec![self.number()?];
        while numbers.len() <= 8 && self.eat(",")? {
            numbers.push(self.number()?);
        }
        if counts.contains(&numbers.len()) {
            return Ok(numbers);
        }
        let written = self.text().get(start.offset..self.previous_end).unwrap_or_default().as_bytes();
        let has_tight_comma = written.windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']));
        let hint = if has_tight_comma { "; if there is a decimal comma, write a point: 0.5, not 0,5" } else { "" };
        let counts: Vec<_> = counts.iter().map(usize::to_string).collect();
        Err(self.error(start, format!("expected {} numbers, found {}{hint}", counts.join(" or "), numbers.len())))
    }

    pub fn four(&mut self, convert: fn(&Number<'a>) -> Result<u32>) -> Result<[u32; 4]> {
        let numbers = self.numbers(&[4])?;
        let [x, y, z, w] = [0, 1, 2, 3].map(|position| self.value(&numbers[position], convert));
        Ok([x?, y?, z?, w?])
    }

    /// The value of a number, by one of the methods of [`Number`].
    pub fn value<T>(&self, number: &Number<'a>, convert: fn(&Number<'a>) -> Result<T>) -> Result<T> {
        convert(number).map_err(|error| self.locate(number.start, error))
    }

    /// The components that `letters`, a part of `token`, name: one to four of `xyzw` or `rgba`.
    fn components(&self, token: Token, letters: &str) -> Result<Vec<usize>> {
        let component = |letter: char| "xyzwrgba".find(letter.to_ascii_lowercase()).map(|position| position % 4);
        let components = letters.chars().take(5).map(component).collect::<Option<Vec<_>>>();
        let components = components.filter(|components| (1..=4).contains(&components.len()));
        components.ok_or_else(|| self.expected_at(token, "one to four of the components xyzw or rgba"))
    }

    pub fn mask(&self, token: Token, letters: &str) -> Result<Mask> {
        let components = self.components(token, letters)?;
        if !components.is_sorted_by(|left, right| left < right) {
            return Err(self.error(token, "a write mask names each component once, in the order xyzw"));
        }
        Ok(components.into_iter().fold(Mask::NONE, |mask, component| mask | Mask::single(component)))
    }

    /// The last component repeats, so `.xy` is `.xyyy`.
    pub fn swizzle(&self, token: Token, letters: &str) -> Result<Swizzle> {
        let components = self.components(token, letters)?;
        Ok(Swizzle::new(std::array::from_fn(|position| components[position.min(components.len() - 1)])))
    }

    /// Checks the comma before operand `position` of `count`, or with `position == count` that none follows the last.
    pub fn separator(&mut self, mnemonic: Token, position: usize, count: usize) -> Result<()> {
        let is_right = match position {
            _ if position == count => !self.next.is(","),
            0 => true,
            _ => self.eat(",")?,
        };
        if is_right {
            return Ok(());
        }
        if position < count && self.is_on_same_line() {
            return Err(self.expected("`,`"));
        }
        let (name, plural) = (mnemonic.text, if count == 1 { "" } else { "s" });
        Err(self.error(mnemonic, format!("`{name}` takes {count} operand{plural} here")))
    }

    pub fn refuse_includes(&self) -> Result<()> {
        let refusal = "#include is not followed, because a shader never opens a file; paste the text in";
        self.source.first_include.map_or(Ok(()), |offset| Err(Error::malformed(refusal).at(place(self.text(), offset))))
    }

    pub fn locate(&self, token: Token, error: Error) -> Error {
        // What is missing because of an `#include` is best explained by that.
        self.refuse_includes().err().unwrap_or_else(|| error.at(place(self.text(), token.offset)))
    }

    pub fn error(&self, token: Token, message: impl Into<String>) -> Error {
        self.locate(token, Error::malformed(message))
    }

    pub fn expected(&self, what: &str) -> Error {
        let offset = if self.next.kind == Kind::End { self.previous_end } else { self.next.offset };
        self.expected_at(Token { offset, ..self.next }, what)
    }

    pub fn expected_at(&self, token: Token, what: &str) -> Error {
        let found = match token.kind {
            Kind::End => "the end of the text".into(),
            _ => format!("`{}`", super::comment::escape(&token.text.chars().take(40).collect::<String>())),
        };
        self.error(token, format!("expected {what}, found {found}"))
    }

    /// The error for a word that starts no statement.
    pub fn unknown_instruction(&self, token: Token) -> Error {
        match super::starts_profile(token) {
            true => self.error(token, "a second profile: a file holds one shader"),
            false => self.expected_at(token, "an instruction"),
        }
    }
}
