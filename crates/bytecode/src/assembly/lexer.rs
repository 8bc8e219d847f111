//! Text to tokens. Line ends mean nothing, as in Microsoft's assembler, except to comments and directives.

/// The class of a [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    /// Anything that starts like a number: `1`, `.5f`, `0xff`, `1e-3`. A minus in front is a token of its own.
    Number,
    /// With its quotes.
    String,
    /// Any other character, or a two-character operator.
    Sign,
    /// A whole line from its `#` on.
    Directive,
    /// A `/*` that nothing closes.
    OpenComment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// Where an error about the token points. For a token of a macro, that is the macro's use.
    pub offset: usize,
}

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    rest: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    /// `offset` is where `text` lies in the file.
    pub fn new(text: &'a str, offset: usize) -> Self {
        Self { rest: text, offset }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    fn take(&mut self, kind: Kind, length: usize) -> Token<'a> {
        let (text, rest) = self.rest.split_at(length);
        let token = Token { kind, text, offset: self.offset };
        (self.rest, self.offset) = (rest, self.offset + length);
        token
    }

    fn line_length(&self) -> usize {
        self.rest.find('\n').unwrap_or(self.rest.len())
    }

    pub fn next(&mut self) -> Token<'a> {
        loop {
            self.take(Kind::Sign, self.rest.len() - self.rest.trim_start_matches(is_blank).len());
            let (kind, length) = match self.rest.as_bytes() {
                [] => (Kind::End, 0),
                [b';', ..] | [b'/', b'/', ..] => {
                    self.take(Kind::Sign, self.line_length());
                    continue;
                }
                [b'/', b'*', ..] => match self.rest[2..].find("*/") {
                    Some(inside) => {
                        self.take(Kind::Sign, inside + 4);
                        continue;
                    }
                    None => (Kind::OpenComment, self.rest.len()),
                },
                [b'#', ..] => (Kind::Directive, self.line_length()),
                [b'&', b'&', ..] | [b'|', b'|', ..] | [b'=' | b'!' | b'<' | b'>', b'=', ..] => (Kind::Sign, 2),
                [b'"', ..] => (Kind::String, self.string_length()),
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, self.number_length()),
                [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                    (Kind::Word, self.rest.bytes().take_while(is_in_word).count())
                }
                _ => (Kind::Sign, self.rest.chars().next().map_or(0, char::len_utf8)),
            };
            return self.take(kind, length);
        }
    }

    /// Passes over the lines that an `#if` leaves out, which need not be assembly, up to the next directive.
    /// Comments hide a directive there too.
    pub fn next_directive(&mut self) -> Token<'a> {
        loop {
            let (before, start) = (self.rest, self.offset);
            let token = self.next();
            match token.kind {
                Kind::End | Kind::OpenComment => return token,
                Kind::Directive if before[..token.offset - start].contains('\n') => return token,
                _ => {}
            }
        }
    }

    /// Up to the last quote on the line, because fxc does not escape the quotes in a `printf`.
    fn string_length(&self) -> usize {
        let line = &self.rest[..self.line_length()];
        line.rfind('"').map_or(line.len(), |last| last + 1)
    }

    fn number_length(&self) -> usize {
        let bytes = self.rest.as_bytes();
        let is_hex = matches!(bytes, [b'0', b'x' | b'X', ..]);
        let continues = |&index: &usize| match bytes[index] {
            b'+' | b'-' => !is_hex && bytes[index - 1].eq_ignore_ascii_case(&b'e'),
            // Microsoft's runtime writes infinity as `1.#INF`.
            b'#' => bytes[index - 1] == b'.',
            byte => byte == b'.' || is_in_word(&byte),
        };
        1 + (1..bytes.len()).take_while(continues).count()
    }
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

/// Text that was pasted from the web or joined from several files brings invisible characters along.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}
