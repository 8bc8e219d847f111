//! TOML values that know their line.

use std::fmt::Display;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::grammar::Choices;
use crate::error::{Error, Origin, Result, one_line};
use crate::suggest::unknown;

/// A scene file's text, for turning offsets into lines.
pub(super) struct Source<'a> {
    pub path: &'a Path,
    text: &'a str,
    line_starts: Vec<usize>,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, text: &'a str) -> Self {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { path, text, line_starts }
    }

    pub fn parse(&self) -> Result<Spanned<DeValue<'a>>> {
        let table = DeTable::parse(self.text).map_err(|error| {
            let Some(span) = error.span() else { return Error::in_file(self.path, error.message()) };
            let line = self.line(span.start);
            let text = self.text[self.line_starts[line - 1]..].lines().next().unwrap_or_default();
            Error::on_line(self.path, line, format!("{}{}", error.message(), syntax_hint(text)))
        })?;
        Ok(Spanned::new(0..0, DeValue::Table(table.into_inner())))
    }

    fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }
}

/// Names the habits from other places that TOML's own message leaves a riddle.
fn syntax_hint(line: &str) -> &'static str {
    let decimal_comma =
        line.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit());
    if line.contains(['“', '”', '‘', '’']) {
        "; this line has curly quotes, where TOML needs straight ones"
    } else if line.contains('\u{a0}') {
        "; this line has a no-break space, where TOML needs a plain one"
    } else if decimal_comma {
        "; if this line has a decimal comma, write a decimal point"
    } else {
        ""
    }
}

/// A value, and the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    source: &'a Source<'a>,
    pub key: &'a str,
    pub value: &'a DeValue<'a>,
    offset: usize,
}

impl<'a> Node<'a> {
    pub fn root(source: &'a Source<'a>, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { source, key: "scene", value: value.get_ref(), offset: 0 }
    }

    pub fn origin(self) -> Origin {
        Origin::Line(self.source.line(self.offset))
    }

    pub fn error(self, message: impl Display) -> Error {
        self.origin().error(self.source.path, one_line(&message.to_string()))
    }

    /// Puts this node's line in front of another part's complaint, which may have several lines.
    pub fn blame<T>(self, result: Result<T, impl Display>) -> Result<T> {
        result.map_err(|cause| self.origin().error(self.source.path, cause))
    }

    pub fn expected(self, what: impl Display) -> Error {
        let found = match self.value {
            DeValue::String(text) => format!("{:?}", text.chars().take(60).collect::<String>()),
            DeValue::Integer(number) => number.to_string(),
            DeValue::Float(number) => number.to_string(),
            DeValue::Boolean(flag) => flag.to_string(),
            DeValue::Datetime(_) => "a date".into(),
            DeValue::Array(items) => format!("a list of {}", items.len()),
            DeValue::Table(_) => "a table".into(),
        };
        self.error(format!("`{}` takes {what}, not {found}", self.key))
    }

    pub fn get(self, key: &str) -> Option<Self> {
        let (key, value) = self.value.as_table()?.get_key_value(key)?;
        Some(Self { key: key.get_ref(), value: value.get_ref(), offset: key.span().start, ..self })
    }

    pub fn need(self, key: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.error(format!("`{}` needs `{key}`", self.key)))
    }

    /// Reads `key` if it is there.
    pub fn read<T>(self, key: &str, read: impl FnOnce(Self) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Overwrites `field` if `key` is there.
    pub fn set<T>(self, key: &str, field: &mut T, read: impl FnOnce(Self) -> Result<T>) -> Result<()> {
        self.read(key, read).map(|value| value.into_iter().for_each(|value| *field = value))
    }

    /// The value of `key`, or this node itself where it stands for a table with only that key.
    pub fn get_or_self(self, key: &str) -> Result<Self> {
        if self.value.is_table() { self.need(key) } else { Ok(self) }
    }

    /// Refuses `others` beside `key`.
    pub fn exclude(self, key: &str, others: &[&str]) -> Result<()> {
        match others.iter().find_map(|other| self.get(other)) {
            Some(other) if self.get(key).is_some() => {
                Err(other.error(format!("`{}` cannot stand beside `{key}`", other.key)))
            }
            _ => Ok(()),
        }
    }

    /// Refuses `others` without `key`.
    pub fn needs_beside(self, key: &str, others: &[&str]) -> Result<()> {
        match others.iter().find_map(|other| self.get(other)) {
            Some(other) if self.get(key).is_none() => {
                Err(other.error(format!("`{}` needs `{key}` beside it", other.key)))
            }
            _ => Ok(()),
        }
    }

    /// A table's entries in the order of the file; none for anything else.
    pub fn entries(self) -> Vec<Self> {
        let entry = |(key, value): (&'a Spanned<toml::de::DeString<'a>>, &'a Spanned<DeValue<'a>>)| Self {
            key: key.get_ref(),
            value: value.get_ref(),
            offset: key.span().start,
            ..self
        };
        let mut entries: Vec<Self> = self.value.as_table().into_iter().flatten().map(entry).collect();
        entries.sort_by_key(|entry| entry.offset);
        entries
    }

    pub fn entries_of(self, key: &str) -> Vec<Self> {
        self.get(key).map(Self::entries).unwrap_or_default()
    }

    /// A list's items; anything else is a list of one.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let list = self.value.as_array();
        let item =
            move |item: &'a Spanned<DeValue<'a>>| Self { value: item.get_ref(), offset: item.span().start, ..self };
        list.into_iter().flatten().map(item).chain(list.is_none().then_some(self))
    }

    pub fn list<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items().map(read).collect()
    }

    /// Whether this is a list whose items are lists.
    pub fn is_nested(self) -> bool {
        self.value.is_array() && self.items().next().is_some_and(|first| first.value.is_array())
    }

    /// Exactly `N` items.
    pub fn array<T, const N: usize>(self, read: impl FnMut(Self) -> Result<T>) -> Result<[T; N]> {
        self.list(read)?.try_into().map_err(|_| self.expected(format!("a list of {N}")))
    }

    /// Every number of a list, however deeply its lists nest.
    pub fn flat_numbers(self) -> Result<Vec<f64>> {
        fn visit(node: Node, numbers: &mut Vec<f64>) -> Result<()> {
            if node.value.is_array() {
                return node.items().try_for_each(|item| visit(item, numbers));
            }
            node.number().map(|number| numbers.push(number))
        }
        let mut numbers = Vec::new();
        visit(self, &mut numbers).map(|()| numbers)
    }

    pub fn text(self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn flag(self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub fn integer<T: TryFrom<i64>>(self) -> Result<T> {
        let digits = self.value.as_integer().ok_or_else(|| self.expected("a whole number"))?;
        let value = i64::from_str_radix(digits.as_str(), digits.radix()).ok().and_then(|value| T::try_from(value).ok());
        value.ok_or_else(|| self.error(format!("{digits} is out of range for `{}`", self.key)))
    }

    pub fn number(self) -> Result<f64> {
        match self.value {
            DeValue::Integer(_) => self.integer::<i64>().map(|whole| whole as f64),
            DeValue::Float(digits) => digits.as_str().parse().map_err(|_| self.expected("a number")),
            _ => Err(self.expected("a number")),
        }
    }

    pub fn finite(self) -> Result<f64> {
        Some(self.number()?).filter(|number| number.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    pub fn float(self) -> Result<f32> {
        self.number().map(|number| number as f32)
    }

    pub fn floats<const N: usize>(self) -> Result<[f32; N]> {
        self.array(Self::float)
    }

    pub fn choice<T: Copy>(self, choices: &Choices<T>) -> Result<T> {
        self.blame(choices.find(self.key, self.text()?))
    }

    /// The position of this node's text among `names`.
    pub fn position_in<'n>(self, what: &str, names: impl Iterator<Item = &'n str> + Clone) -> Result<usize> {
        let name = self.text()?;
        names.clone().position(|known| known == name).ok_or_else(|| self.error(unknown(what, name, names)))
    }
}
