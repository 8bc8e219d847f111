//! Everything that the command prints. Results go to standard output and the rest to standard error; text that came
//! from a file cannot steer the terminal; a closed pipe is no error.

use std::fmt::{Display, Write as _};
use std::io::{self, Write as _};

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};

/// Prints a command's result. The exit status stays the command's own if nobody reads to the end.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(escape_text(text).as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Prints one JSON value. JSON lets DEL, C1 controls and direction marks through, so those are escaped here.
pub fn print_json(value: &serde_json::Value) -> Result<()> {
    let escape = |character: char| format!("\\u{:04x}", u32::from(character));
    print(&replace_unprintable(&format!("{value:#}\n"), &['\n'], escape))
}

/// Reports a failure with its causes.
pub fn error(error: &anyhow::Error) {
    let message = describe(error);
    report(AnsiColor::Red, "error", &message);
    if let Some(flag) = crate::args::flag_to_raise(&message) {
        report(AnsiColor::Cyan, "note", format_args!("{flag} sets that limit"));
    }
}

/// A failure and its causes, outermost first.
pub fn describe(error: &anyhow::Error) -> String {
    let mut message = String::new();
    for cause in error.chain().map(|cause| cause.to_string()) {
        // Some errors quote their source as well as linking to it.
        if !message.contains(&cause) {
            message += if message.is_empty() { "" } else { ": " };
            message += &cause;
        }
    }
    message
}

/// Reports something that did not stop the command.
pub fn warning(message: impl Display) {
    report(AnsiColor::Yellow, "warning", message);
}

/// Reports what a long-running command is doing.
pub fn status(label: &str, message: impl Display) {
    report(AnsiColor::Green, label, message);
}

fn report(color: AnsiColor, label: &str, message: impl Display) {
    let style = Style::new().bold().fg_color(Some(color.into()));
    let message = escape_text(message.to_string().trim_end());
    // `anstream` drops the colour under NO_COLOR and off a terminal. A failure here has nowhere to be reported.
    _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}

/// A name from a file, made safe to stand within one line.
pub fn escape_name(name: &str) -> String {
    replace_unprintable(name, &[], |character| character.escape_default().to_string())
}

fn escape_text(text: &str) -> String {
    replace_unprintable(text, &['\n', '\t'], |character| character.escape_default().to_string())
}

fn replace_unprintable(text: &str, keep: &[char], escape: impl Fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        // Unicode's marks of direction, and its separators of lines and paragraphs.
        let moves_text = matches!(u32::from(character), 0x61c | 0x200e | 0x200f | 0x2028..=0x202e | 0x2066..=0x2069);
        if (character.is_control() || moves_text) && !keep.contains(&character) {
            escaped += &escape(character);
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Lines up rows of cells in columns, each line behind `indent`.
pub fn table(indent: &str, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let escape_row = |row: Vec<String>| row.iter().map(|cell| escape_name(cell)).collect();
    let rows: Vec<Vec<String>> = rows.into_iter().map(escape_row).collect();
    // One overlong cell, such as a name from a hostile file, must not widen every row.
    const WIDEST: usize = 64;
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).map(|width| width.min(WIDEST)).collect();
    let mut text = String::new();
    for row in &rows {
        let mut line = indent.to_owned();
        for (cell, &width) in row.iter().zip(&widths).filter(|(_, width)| **width > 0) {
            _ = write!(line, "{cell:width$}  ");
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

/// `1 pixel`, `2 pixels`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
