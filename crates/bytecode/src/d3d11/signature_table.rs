//! The signature tables in the comments of a listing.

use std::fmt::{self, Formatter};

use super::{ComponentType, Element, File, Precision, Program, SystemValue};
use crate::assembly::{comment, place};
use crate::error::{Error, Result};
use crate::{Mask, limits};

pub(super) const INPUTS: &str = "Input signature:";
pub(super) const OUTPUTS: &str = "Output signature:";

pub(super) fn write(f: &mut Formatter<'_>, program: &Program) -> fmt::Result {
    let has_streams = program.outputs.iter().any(|element| element.stream != 0);
    for (title, elements) in [(INPUTS, &program.inputs), (OUTPUTS, &program.outputs)] {
        writeln!(f, "//\n// {title}\n//")?;
        writeln!(f, "// Name                 Index   Mask Register SysValue  Format   Used")?;
        writeln!(f, "// -------------------- ----- ------ -------- -------- ------- ------")?;
        if elements.is_empty() {
            writeln!(f, "// no {}", if title == INPUTS { "Input" } else { "Output" })?;
        }
        elements
            .iter()
            .try_for_each(|element| write_row(f, element, has_streams && title == OUTPUTS || element.stream != 0))?;
        writeln!(f, "//")?;
    }
    Ok(())
}

fn write_row(f: &mut Formatter<'_>, element: &Element, shows_stream: bool) -> fmt::Result {
    let spaced =
        |mask: Mask| "xyzw".char_indices().map(|(at, letter)| if mask.contains(at) { letter } else { ' ' }).collect();
    let (mask, register, used): (String, _, String) = match element.register {
        Some(register) => (spaced(element.mask), register.to_string(), spaced(element.used)),
        None => {
            let file = element.system.and_then(SystemValue::own_file).filter(|&file| file != File::PrimitiveId);
            (
                "N/A".into(),
                file.map_or("primID", File::word).into(),
                if element.used.is_empty() { "NO" } else { "YES" }.into(),
            )
        }
    };
    let stream = if shows_stream { format!("m{}:", element.stream) } else { String::new() };
    let name = stream + &comment::escape(&element.semantic).replace(':', "\\u{3a}");
    let system = element.system.map_or("NONE", SystemValue::table_name);
    let format = match element.precision {
        Precision::Default => element.component_type.word(),
        precision => precision.word(),
    };
    let row = format!("// {name:<20} {:>5} {mask:>6} {register:>8} {system:>8} {format:>7} {used:>6}", element.index);
    writeln!(f, "{}", row.trim_end())
}

/// The table under `title` in `text`, if there is one.
pub(super) fn read(text: &str, title: &str) -> Result<Option<Vec<Element>>> {
    let Some(rows) = comment::table(text, title) else { return Ok(None) };
    let mut elements = Vec::new();
    for (offset, row) in rows.filter(|(_, row)| !matches!(*row, "no Input" | "no Output")) {
        let located = |error: Error| error.at(place(text, offset));
        if elements.len() == limits::SIGNATURE_ELEMENTS {
            return Err(located(Error::limit("elements in a signature", limits::SIGNATURE_ELEMENTS)));
        }
        let shape = "expected a row of the signature: name, index, mask, register, system value, format and used mask";
        elements.push(read_row(row).ok_or_else(|| located(Error::malformed(shape)))?);
    }
    Ok(Some(elements))
}

fn read_row(row: &str) -> Option<Element> {
    let mut words = row.split_whitespace().peekable();
    let name = words.next()?;
    let (stream, semantic) = match name.split_once(':') {
        Some((stream, semantic)) => (stream.strip_prefix('m')?.parse().ok()?, semantic),
        None => (0, name),
    };
    let index = words.next()?.parse().ok()?;
    let (mask, register) = match words.next_if_eq(&"N/A") {
        Some(_) => words.next().map(|_| (Mask::X, None))?,
        None => (read_mask(&mut words), Some(words.next()?.parse().ok()?)),
    };
    let system = match words.next()? {
        "NONE" => None,
        name => Some(*SystemValue::ALL.iter().find(|value| value.table_name() == name)?),
    };
    let format = words.next()?;
    let precision = Precision::from_word(format).unwrap_or(Precision::Default);
    let component_type = precision.component_type().or(ComponentType::from_word(format))?;
    let used = match words.next_if(|word| matches!(*word, "YES" | "NO")) {
        Some(answer) => Mask::from_bits((answer == "YES").into()),
        None => read_mask(&mut words),
    };
    let semantic = comment::unescape(semantic);
    words.next().is_none().then_some(Element {
        semantic,
        index,
        system,
        component_type,
        register,
        mask,
        used,
        stream,
        precision,
    })
}

/// A mask with gaps, such as `x z`, is several words.
fn read_mask<'a>(words: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>) -> Mask {
    let mut mask = Mask::NONE;
    while let Some(word) = words.next_if(|word| word.chars().all(|letter| "xyzw".contains(letter))) {
        mask = word.chars().filter_map(|letter| "xyzw".find(letter)).fold(mask, |all, at| all | Mask::single(at));
    }
    mask
}
