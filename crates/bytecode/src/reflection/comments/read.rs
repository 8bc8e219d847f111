//! Reads reflection data from the comments of fxc's listings and ours.

use std::collections::{HashMap, VecDeque};

use super::{BINDINGS, BUFFERS, CREATOR, DEFAULTS, PARAMETERS, REGISTER_SETS, REGISTERS};
use crate::assembly::comment::{self, unescape};
use crate::assembly::number::{self, Number};
use crate::assembly::{Parser, place};
use crate::d3d11::Dimension;
use crate::error::{Error, Result};
use crate::limits;
use crate::reflection::budget::Budget;
use crate::reflection::rdef::VIEWS;
use crate::reflection::sampler::{SAMPLER_TYPES, SamplerType};
use crate::reflection::{Constant, Member, Reflection, Resource, ResourceKind, Scalar, Shape, Storage, Type};

/// The names in `text`, which is what stands before the profile, or `None` if it has no table of them.
pub(crate) fn read(text: &str, is_d3d9: bool) -> Option<Result<Reflection>> {
    let rows = comment::table(text, if is_d3d9 { REGISTERS } else { BINDINGS })?;
    let creator = comment::lines(text).find_map(|(_, line)| line.strip_prefix(CREATOR)).map(unescape);
    let reflection =
        Reflection { creator: creator.filter(|name| name.len() <= limits::NAME_BYTES), ..Reflection::default() };
    let mut reader = Reader { text, budget: Budget::new(), reflection };
    let read = if is_d3d9 { reader.constant_table(rows) } else { reader.resource_definitions(rows) };
    Some(read.map(|()| reader.reflection))
}

type Line<'a> = (usize, &'a str);

/// A variable as it is written.
#[derive(Default)]
struct Variable<'a> {
    name: String,
    /// Such as `row_major float3x4`, or `}` for a struct.
    type_name: &'a str,
    elements: Option<u32>,
    members: Vec<Variable<'a>>,
    /// In words, where the comment gives them.
    start: Option<u32>,
    size: u32,
    is_unused: bool,
    default: Vec<u32>,
}

struct Reader<'a> {
    text: &'a str,
    budget: Budget,
    reflection: Reflection,
}

impl<'a> Reader<'a> {
    fn unreadable(&self, offset: usize) -> Error {
        Error::malformed("this comment is not as fxc writes it").at(place(self.text, offset))
    }

    fn section(&self, title: &'static str) -> impl Iterator<Item = Line<'a>> + use<'a> {
        comment::lines(self.text).skip_while(move |line| line.1 != title).skip(1).filter(|line| !line.1.is_empty())
    }

    fn name(&mut self, word: &str) -> Result<String> {
        let name = unescape(word);
        if name.len() > limits::NAME_BYTES {
            return Err(Error::limit("bytes in a name", limits::NAME_BYTES));
        }
        self.budget.spend(name.len()).map(|()| name)
    }

    /// The variables up to the line `end`.
    fn variables(&mut self, lines: &mut impl Iterator<Item = Line<'a>>, end: &str) -> Result<Vec<Variable<'a>>> {
        let mut scopes: Vec<Vec<Variable>> = vec![Vec::new()];
        for (offset, line) in lines.take_while(|line| line.1 != end) {
            if line.starts_with("= ") || line.starts_with("0x") {
                let words = line.trim_start_matches('=').split_whitespace().map(number::unsigned);
                let latest = scopes.last_mut().and_then(|scope| scope.last_mut());
                let (latest, words) =
                    latest.zip(words.collect::<Option<Vec<_>>>()).ok_or_else(|| self.unreadable(offset))?;
                self.budget.spend(4 * words.len())?;
                latest.default.extend(words);
            } else if line.split(' ').next() == Some("struct") {
                if scopes.len() > limits::STRUCT_NESTING {
                    return Err(Error::limit("levels of structs", limits::STRUCT_NESTING));
                }
                scopes.push(Vec::new());
            } else if line != "{" {
                let (name, mut variable) = split_variable(line).ok_or_else(|| self.unreadable(offset))?;
                variable.name = self.name(name)?;
                if variable.type_name == "}" {
                    variable.members = scopes.pop().unwrap_or_default();
                }
                scopes.last_mut().ok_or_else(|| self.unreadable(offset))?.push(variable);
            }
        }
        Ok(scopes.swap_remove(0))
    }

    /// `None` for a sampler or another object. Members without an offset start a register each.
    fn type_of(&mut self, variable: &Variable, storage: Storage) -> Result<Option<Type>> {
        self.budget.spend(variable.name.len())?;
        let shape = if variable.type_name == "}" {
            let (mut members, mut next) = (Vec::new(), 0u32);
            for member in &variable.members {
                let Some(ty) = self.type_of(member, storage)? else { continue };
                let offset = member.start.zip(variable.start).map_or(next, |(own, outer)| own.saturating_sub(outer));
                next = offset.saturating_add(ty.padded_words());
                members.push(Member { name: member.name.clone(), offset, ty });
            }
            Some(Shape::Struct(members))
        } else {
            numbers(variable.type_name)
        };
        shape.map(|shape| Type::new(shape, variable.elements, storage)).transpose()
    }

    fn constant_table(&mut self, rows: impl Iterator<Item = Line<'a>>) -> Result<()> {
        let variables = self.variables(&mut self.section(PARAMETERS), REGISTERS)?;
        let variables: HashMap<_, _> = variables.iter().map(|variable| (&variable.name[..], variable)).collect();
        let defaults: HashMap<_, _> = self.section(DEFAULTS).filter_map(|line| default_register(line.1)).collect();
        for (offset, row) in rows {
            let [name, register, count] = row.split_whitespace().collect::<Vec<_>>()[..] else {
                return Err(self.unreadable(offset));
            };
            let name = self.name(name)?;
            let numbers = split_register(register).zip(count.parse::<u16>().ok());
            let ((set, first), count) = numbers.ok_or_else(|| self.unreadable(offset))?;
            let (variable, count) =
                (variables.get(&name[..]).ok_or_else(|| self.unreadable(offset))?, u32::from(count));
            if let Some(&(storage, _)) = REGISTER_SETS.iter().find(|each| each.1 == set) {
                let count = count.min(storage.registers().saturating_sub(first));
                let Some(ty) = self.type_of(variable, storage)? else { continue };
                self.budget.spend_on_numbers(&ty)?;
                self.budget.spend(16 * count as usize)?;
                let default = (first..first + count).map(|register| defaults.get(&(set, register)).copied());
                let default =
                    default.collect::<Option<Vec<_>>>().map(Vec::into_flattened).filter(|words| !words.is_empty());
                self.reflection.constants.push(Constant {
                    name,
                    storage,
                    offset: 4 * first,
                    words: 4 * count,
                    ty,
                    default,
                    used: true,
                });
            } else if let Some(&SamplerType { kind, .. }) =
                SAMPLER_TYPES.iter().find(|each| each.word == variable.type_name)
            {
                let resource = Resource::new(name, ResourceKind::CombinedSampler(kind), first, count);
                self.reflection.resources.push(resource.map_err(|_| self.unreadable(offset))?);
            }
        }
        Ok(())
    }

    fn resource_definitions(&mut self, rows: impl Iterator<Item = Line<'a>>) -> Result<()> {
        let mut buffers: HashMap<&str, VecDeque<Vec<Variable>>> = HashMap::new();
        let mut lines = self.section(BUFFERS).take_while(|line| line.1 != BINDINGS);
        while let Some((_, line)) = lines.next() {
            if let Some(("cbuffer" | "tbuffer", name)) = line.split_once(' ') {
                self.budget.spend(0)?;
                buffers.entry(name).or_default().push_back(self.variables(&mut lines, "}")?);
            }
        }
        for (offset, row) in rows {
            let [name, class, format, shape, slot, count] = row.split_whitespace().collect::<Vec<_>>()[..] else {
                return Err(self.unreadable(offset));
            };
            let variables = buffers
                .get_mut(name)
                .filter(|_| class.ends_with("buffer"))
                .and_then(VecDeque::pop_front)
                .unwrap_or_default();
            let words =
                variables.iter().filter(|each| each.size > 0).map(|each| each.start.unwrap_or(0) + each.size).max();
            let bytes = words.unwrap_or(0).min(limits::CONSTANT_NUMBERS + 1).next_multiple_of(4) * 4;
            let Some(kind) = binding_kind(class, format, shape, bytes) else { continue };
            // Newer compilers write the slot as a register, such as `t0`.
            let numbers = slot.trim_start_matches(char::is_alphabetic).parse().ok().zip(count.parse().ok());
            let (slot, count) = numbers.ok_or_else(|| self.unreadable(offset))?;
            let resource = Resource::new(self.name(name)?, kind, slot, count).map_err(|_| self.unreadable(offset))?;
            let storage = resource.storage();
            self.reflection.resources.push(resource);
            let Some(storage) = storage else { continue };
            for variable in variables.into_iter().filter(|variable| variable.size > 0) {
                let Some(ty) = self.type_of(&variable, storage)? else { continue };
                self.budget.spend_on_numbers(&ty)?;
                let Variable { name, start, size: words, is_unused, default, .. } = variable;
                let default = Some(default).filter(|default| default.len() == words as usize);
                self.reflection.constants.push(Constant {
                    name,
                    storage,
                    offset: start.unwrap_or(0),
                    words,
                    ty,
                    default,
                    used: !is_unused,
                });
            }
        }
        Ok(())
    }
}

/// `float4 name[2];   // Offset: 16 Size: 32 [unused]`: the name as written, and the rest.
fn split_variable(line: &str) -> Option<(&str, Variable<'_>)> {
    let (declaration, note) = line.split_once(';')?;
    let (type_name, name) = declaration.rsplit_once(' ')?;
    let (name, elements) = match name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
        Some((name, length)) => (name, Some(length.parse::<std::num::NonZeroU16>().ok()?.get().into())),
        None => (name, None),
    };
    let words = |label| Some(note.split_once(label)?.1.split_whitespace().next()?.parse::<u32>().ok()? / 4);
    let (start, size, is_unused) = (words("Offset:"), words("Size:").unwrap_or(0), note.ends_with("[unused]"));
    Some((name, Variable { type_name: type_name.trim(), elements, start, size, is_unused, ..Variable::default() }))
}

fn numbers(type_name: &str) -> Option<Shape> {
    const SCALARS: [(&str, Scalar); 7] = [
        ("bool", Scalar::Bool),
        ("int", Scalar::Int),
        ("uint", Scalar::Uint),
        ("dword", Scalar::Uint),
        ("float", Scalar::Float),
        ("half", Scalar::Float),
        ("double", Scalar::Double),
    ];
    let word = type_name.rsplit(' ').next()?;
    let word = word.strip_prefix("min").map_or(word, |rest| rest.trim_start_matches(char::is_numeric));
    let (size, scalar) = SCALARS.iter().find_map(|&(name, scalar)| Some((word.strip_prefix(name)?, scalar)))?;
    let count = |digit: u8| u32::from(digit - b'0');
    let (rows, columns, column_major) = match *size.as_bytes() {
        [] => (1, 1, false),
        [columns @ b'1'..=b'4'] => (1, count(columns), false),
        [rows @ b'1'..=b'4', b'x', columns @ b'1'..=b'4'] => {
            (count(rows), count(columns), !type_name.contains("row_major"))
        }
        _ => return None,
    };
    Some(Shape::Numbers { scalar, rows, columns, column_major })
}

fn split_register(word: &str) -> Option<(char, u32)> {
    let mut characters = word.chars();
    Some((characters.next()?, characters.as_str().parse::<u16>().ok()?.into()))
}

/// `c3 = { 1, 2, 3, 0 };` or `b0 = TRUE;`
fn default_register(line: &str) -> Option<((char, u32), [u32; 4])> {
    let (register, values) = line.split_once('=')?;
    let register = split_register(register.trim())?;
    let mut parser = Parser::new(values.trim_start_matches([' ', '{'])).ok()?;
    let words = match register.0 {
        'b' => [parser.peek().is("true").into(), 0, 0, 0],
        'i' => parser.four(Number::integer).ok()?,
        _ => parser.four(Number::float).ok()?,
    };
    Some((register, words))
}

fn binding_kind(class: &str, format: &str, shape: &str, bytes: u32) -> Option<ResourceKind> {
    Some(match (class, format) {
        ("cbuffer", _) => ResourceKind::ConstantBuffer { bytes },
        ("tbuffer", _) => ResourceKind::TextureBuffer { bytes },
        ("sampler" | "sampler_c", _) => ResourceKind::Sampler { comparison: class == "sampler_c" },
        ("texture", "struct") => ResourceKind::View(Dimension::StructuredBuffer),
        ("texture", "byte") => ResourceKind::View(Dimension::RawBuffer),
        ("texture", _) => {
            let without_samples = shape.trim_end_matches(char::is_numeric);
            ResourceKind::View(VIEWS.iter().find(|view| view.1.eq_ignore_ascii_case(without_samples))?.0)
        }
        _ => return None,
    })
}
