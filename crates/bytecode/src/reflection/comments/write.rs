//! Prints reflection data in fxc's layout.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use super::{BINDINGS, BUFFERS, CREATOR, DEFAULTS, PARAMETERS, REGISTER_SETS, REGISTERS};
use crate::Code;
use crate::assembly::comment::escape;
use crate::assembly::number;
use crate::d3d11::{self, Dimension, ReturnType};
use crate::reflection::rdef::VIEWS;
use crate::reflection::sampler::SamplerType;
use crate::reflection::{Constant, Reflection, Resource, ResourceKind, Shape, Storage, Type};

/// The comments for a shader's names.
pub(crate) struct Comments<'a>(pub &'a Reflection, pub &'a Code);

impl Display for Comments<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(reflection, code) = self;
        if let Some(creator) = &reflection.creator {
            writeln!(f, "//\n// {CREATOR}{}", escape(creator).replace("\\u{20}", " "))?;
        }
        match code {
            _ if reflection.constants.is_empty() && reflection.resources.is_empty() => Ok(()),
            Code::D3d9(_) => constant_table(f, reflection),
            Code::D3d11(program) => resource_definitions(f, reflection, program),
        }
    }
}

/// `start` is the value's first word in a buffer, where members show their offsets; `note` ends the last line.
fn variable(f: &mut Formatter<'_>, name: &str, ty: &Type, depth: usize, start: Option<u32>, note: &str) -> fmt::Result {
    let indent = "    ".repeat(depth);
    let mut head = ty.shape.to_string();
    if let Shape::Struct(members) = &ty.shape {
        writeln!(f, "//   {indent}struct\n//   {indent}{{")?;
        for member in members {
            variable(f, &member.name, &member.ty, depth + 1, start.map(|start| start + member.offset), "")?;
        }
        head = "}".into();
    }
    let length = ty.elements.map_or_else(String::new, |elements| format!("[{elements}]"));
    let line = format!("{indent}{head} {}{length};", escape(name));
    match start {
        Some(start) => writeln!(f, "//   {line:<35}// Offset: {:>4}{note}", 4 * u64::from(start)),
        None => writeln!(f, "//   {line}"),
    }
}

fn register_set(constant: &Constant) -> char {
    REGISTER_SETS.iter().find(|set| set.0 == constant.storage).map_or('c', |set| set.1)
}

fn constant_table(f: &mut Formatter<'_>, Reflection { constants, resources, .. }: &Reflection) -> fmt::Result {
    writeln!(f, "//\n// {PARAMETERS}\n//")?;
    let mut seen = HashSet::new();
    for constant in constants.iter().filter(|constant| seen.insert(&constant.name)) {
        variable(f, &constant.name, &constant.ty, 0, None, "")?;
    }
    for Resource { name, kind, count, .. } in resources {
        let length = if *count > 1 { format!("[{count}]") } else { String::new() };
        writeln!(f, "//   {} {}{length};", SamplerType::of(*kind).word, escape(name))?;
    }

    writeln!(f, "//\n//\n// {REGISTERS}\n//\n//   Name         Reg   Size\n//   ------------ ----- ----")?;
    let numbers = constants.iter().map(|each| (&each.name, register_set(each), each.offset / 4, each.words / 4));
    for (name, set, first, count) in
        numbers.chain(resources.iter().map(|each| (&each.name, 's', each.slot, each.count)))
    {
        writeln!(f, "//   {:<12} {set}{first:<4} {count:>4}", escape(name))?;
    }

    if constants.iter().any(|constant| constant.default.is_some()) {
        writeln!(f, "//\n//\n// {DEFAULTS}")?;
    }
    for (constant, default) in constants.iter().filter_map(|constant| Some((constant, constant.default.as_ref()?))) {
        writeln!(f, "//\n//   {}", escape(&constant.name))?;
        for (register, words) in (constant.offset / 4..).zip(default.as_chunks::<4>().0) {
            let values = match constant.storage {
                Storage::Bool => (words[0] != 0).to_string().to_ascii_uppercase(),
                Storage::Int => format!("{{ {} }}", words.map(|word| word.cast_signed().to_string()).join(", ")),
                _ => format!("{{ {} }}", words.map(number::nine_digits).join(", ")),
            };
            writeln!(f, "//     {}{register:<3} = {values};", register_set(constant))?;
        }
    }
    writeln!(f, "//\n")
}

fn resource_definitions(f: &mut Formatter<'_>, reflection: &Reflection, program: &d3d11::Program) -> fmt::Result {
    let buffers = reflection.buffers();
    if !buffers.is_empty() {
        writeln!(f, "//\n//\n// {BUFFERS}")?;
    }
    for (buffer, constants) in buffers {
        writeln!(f, "//\n// {} {}\n// {{\n//", binding_type(buffer.kind), escape(&buffer.name))?;
        for constant in constants {
            let note = format!(" Size: {:>5}{}", 4 * constant.words, if constant.used { "" } else { " [unused]" });
            variable(f, &constant.name, &constant.ty, 0, Some(constant.offset), &note)?;
            for (row, words) in constant.default.iter().flat_map(|default| default.chunks(4)).enumerate() {
                let words: Vec<_> = words.iter().copied().map(number::hex).collect();
                writeln!(f, "//      {} {}", if row == 0 { '=' } else { ' ' }, words.join(" "))?;
            }
        }
        writeln!(f, "//\n// }}")?;
    }

    writeln!(f, "//\n//\n// {BINDINGS}\n//")?;
    writeln!(f, "// Name                                 Type  Format         Dim Slot Elements")?;
    writeln!(f, "// ------------------------------ ---------- ------- ----------- ---- --------")?;
    let types = program.resource_types();
    for Resource { name, kind, slot, count } in &reflection.resources {
        let (format, shape) = match *kind {
            ResourceKind::View(Dimension::StructuredBuffer) => ("struct".into(), "r/o"),
            ResourceKind::View(Dimension::RawBuffer) => ("byte".into(), "r/o"),
            ResourceKind::View(dimension) => (
                format!("{}4", types.get(slot).map_or(ReturnType::Float, |declared| declared.0)),
                VIEWS.iter().find(|view| view.0 == dimension).map_or("NA", |view| view.1),
            ),
            _ => ("NA".into(), "NA"),
        };
        writeln!(
            f,
            "// {:<30} {:>10} {format:>7} {shape:>11} {slot:>4} {count:>8}",
            escape(name),
            binding_type(*kind)
        )?;
    }
    writeln!(f, "//")
}

fn binding_type(kind: ResourceKind) -> &'static str {
    match kind {
        ResourceKind::ConstantBuffer { .. } => "cbuffer",
        ResourceKind::TextureBuffer { .. } => "tbuffer",
        ResourceKind::View(_) => "texture",
        ResourceKind::Sampler { comparison: true } => "sampler_c",
        ResourceKind::Sampler { .. } | ResourceKind::CombinedSampler(_) => "sampler",
    }
}
