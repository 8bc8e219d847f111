//! The preprocessor: conditions, and macros without parameters.

use std::collections::HashMap;

use super::lexer::{Kind, Lexer, Token};
use super::{number, place};
use crate::error::{Error, Result};
use crate::limits;

/// From the loosest binding to the tightest.
const OPERATORS: [&[&str]; 6] = [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*"]];

/// An open `#if`.
struct Condition {
    offset: usize,
    is_active: bool,
    /// No later branch can become active.
    is_settled: bool,
    has_else: bool,
}

/// Gives the tokens that remain after the directives.
pub(super) struct Preprocessor<'a> {
    pub text: &'a str,
    lexer: Lexer<'a>,
    conditions: Vec<Condition>,
    macros: HashMap<&'a str, Lexer<'a>>,
    /// The macros that are being read, outermost first.
    expansions: Vec<(Token<'a>, Lexer<'a>)>,
    expanded_bytes: usize,
    /// An `#include` is harmless in a C header, so the caller decides.
    pub first_include: Option<usize>,
}

impl<'a> Preprocessor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            lexer: Lexer::new(text, 0),
            conditions: Vec::new(),
            macros: HashMap::new(),
            expansions: Vec::new(),
            expanded_bytes: 0,
            first_include: None,
        }
    }

    fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::malformed(message).at(place(self.text, offset))
    }

    fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.is_active)
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        loop {
            let token = if self.is_active() { self.expanded(true)? } else { self.lexer.next_directive() };
            match (token.kind, self.conditions.last()) {
                (Kind::Directive, _) if self.expansions.is_empty() => self.directive(token)?,
                (Kind::OpenComment, _) => return Err(self.error(token.offset, "this comment has no closing */")),
                (Kind::End, Some(open)) => return Err(self.error(open.offset, "this #if has no #endif")),
                _ => return Ok(token),
            }
        }
    }

    fn expanded(&mut self, replaces_macros: bool) -> Result<Token<'a>> {
        loop {
            let Some((_, body)) = self.expansions.last_mut() else {
                let token = self.lexer.next();
                if replaces_macros && self.starts_expansion(token)? { continue } else { return Ok(token) }
            };
            let before = body.offset();
            let token = body.next();
            self.expanded_bytes += body.offset() - before + 1;
            let token = Token { offset: self.expansions[0].0.offset, ..token };
            if token.kind == Kind::End {
                self.expansions.pop();
            } else if !(replaces_macros && self.starts_expansion(token)?) {
                return Ok(token);
            }
        }
    }

    fn starts_expansion(&mut self, token: Token<'a>) -> Result<bool> {
        let Some(body) = self.macros.get(token.text) else { return Ok(false) };
        if self.expansions.iter().any(|(name, _)| name.text == token.text) {
            return Ok(false);
        }
        self.check_nesting(self.expansions.len(), token)?;
        if self.expanded_bytes > limits::MACRO_BYTES {
            return Err(
                Error::limit("bytes of expanded macros", limits::MACRO_BYTES).at(place(self.text, token.offset))
            );
        }
        self.expansions.push((token, body.clone()));
        Ok(true)
    }

    fn check_nesting(&self, depth: usize, token: Token) -> Result<()> {
        if depth >= limits::DIRECTIVE_NESTING {
            let error = Error::limit("levels of macros, conditions or parentheses", limits::DIRECTIVE_NESTING);
            return Err(error.at(place(self.text, token.offset)));
        }
        Ok(())
    }

    fn directive(&mut self, line: Token<'a>) -> Result<()> {
        let mut rest = Lexer::new(&line.text[1..], line.offset + 1);
        let name = rest.next().text.to_ascii_lowercase();
        match name.as_str() {
            "if" | "ifdef" | "ifndef" => {
                self.check_nesting(self.conditions.len(), line)?;
                let is_reached = self.is_active();
                let is_active = match name.as_str() {
                    _ if !is_reached => false,
                    "if" => self.evaluate(rest)?,
                    _ => self.macros.contains_key(rest.next().text) == (name == "ifdef"),
                };
                self.conditions.push(Condition {
                    offset: line.offset,
                    is_active,
                    is_settled: is_active || !is_reached,
                    has_else: false,
                });
            }
            "elif" | "else" | "endif" => {
                let open =
                    self.conditions.pop().ok_or_else(|| self.error(line.offset, format!("#{name} has no #if")))?;
                if name != "endif" {
                    if open.has_else {
                        return Err(self.error(line.offset, format!("#{name} comes after the #else of its #if")));
                    }
                    let has_else = name == "else";
                    let is_active = !open.is_settled && (has_else || self.evaluate(rest)?);
                    let is_settled = open.is_settled || is_active;
                    self.conditions.push(Condition { is_active, is_settled, has_else, ..open });
                }
            }
            _ if !self.is_active() => {}
            "define" => self.define(rest)?,
            "undef" => drop(self.macros.remove(rest.next().text)),
            "include" => drop(self.first_include.get_or_insert(line.offset)),
            "line" | "pragma" | "" => {}
            "error" => return Err(self.error(line.offset, "an #error directive is reached")),
            _ => return Err(self.error(line.offset, "this is not a known directive; comments start with ; or //")),
        }
        Ok(())
    }

    fn define(&mut self, mut rest: Lexer<'a>) -> Result<()> {
        let name = rest.next();
        if name.kind != Kind::Word {
            return Err(self.error(name.offset, "expected the name of a macro"));
        }
        if self.text[rest.offset()..].starts_with('(') {
            return Err(
                self.error(name.offset, "a macro cannot have parameters; expand it with a C preprocessor first")
            );
        }
        if self.macros.len() >= limits::INSTRUCTIONS {
            return Err(Error::limit("macros", limits::INSTRUCTIONS).at(place(self.text, name.offset)));
        }
        self.macros.insert(name.text, rest);
        Ok(())
    }

    /// Reads the condition of an `#if`, with `line` standing in for the file meanwhile.
    fn evaluate(&mut self, line: Lexer<'a>) -> Result<bool> {
        let file = std::mem::replace(&mut self.lexer, line);
        let mut next = self.expanded(true)?;
        let value = self.binary(&mut next, 0, 0)?;
        if next.kind != Kind::End {
            return Err(self.error(next.offset, "expected an operator or the end of the condition"));
        }
        self.lexer = file;
        Ok(value != 0)
    }

    fn binary(&mut self, next: &mut Token<'a>, level: usize, depth: usize) -> Result<i64> {
        let Some(operators) = OPERATORS.get(level) else { return self.unary(next, depth) };
        let mut left = self.binary(next, level + 1, depth)?;
        while operators.contains(&next.text) {
            let operator = std::mem::replace(next, self.expanded(true)?).text;
            let right = self.binary(next, level + 1, depth)?;
            left = match operator {
                "+" => left.wrapping_add(right),
                "-" => left.wrapping_sub(right),
                "*" => left.wrapping_mul(right),
                "||" => (left != 0 || right != 0).into(),
                "&&" => (left != 0 && right != 0).into(),
                "==" => (left == right).into(),
                "!=" => (left != right).into(),
                "<=" => (left <= right).into(),
                ">=" => (left >= right).into(),
                "<" => (left < right).into(),
                _ => (left > right).into(),
            };
        }
        Ok(left)
    }

    fn unary(&mut self, next: &mut Token<'a>, depth: usize) -> Result<i64> {
        self.check_nesting(depth, *next)?;
        let token = std::mem::replace(next, self.expanded(next.text != "defined")?);
        let value = match (token.kind, token.text) {
            (_, "!") => return Ok((self.unary(next, depth + 1)? == 0).into()),
            (_, "-") => return Ok(self.unary(next, depth + 1)?.wrapping_neg()),
            (_, "(") => self.binary(next, 0, depth + 1)?,
            (_, "defined") if next.is("(") => {
                let name = self.expanded(false)?;
                *next = self.expanded(true)?;
                self.macros.contains_key(name.text).into()
            }
            (_, "defined") => {
                let name = std::mem::replace(next, self.expanded(true)?);
                return Ok(self.macros.contains_key(name.text).into());
            }
            (Kind::Word, _) => return Ok(0),
            _ => {
                // As in C, a leading zero makes a number octal.
                let value = match token.text.as_bytes() {
                    [b'0', b'0'..=b'9', ..] => u32::from_str_radix(token.text, 8).ok(),
                    _ => number::unsigned(token.text),
                };
                let value = value.map(i64::from);
                return value.ok_or_else(|| self.error(token.offset, "expected a whole number or a name"));
            }
        };
        let closing = std::mem::replace(next, self.expanded(true)?);
        if closing.is(")") { Ok(value) } else { Err(self.error(closing.offset, "expected `)`")) }
    }
}
