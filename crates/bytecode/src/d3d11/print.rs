//! A program in fxc's notation.

use std::fmt::{self, Display, Formatter};

use super::{
    Declaration, Dimension, File, GlobalFlags, Index, InfoType, Instruction, Message, Opcode, Operand, Precision,
    Program, ReturnType, Selection, SystemUse, signature_table,
};
use crate::Mask;
use crate::assembly::number;
use crate::flow::{self, Flow};

/// The largest magnitude that fxc prints in decimal.
const LARGEST_DECIMAL: u32 = 10_000;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        signature_table::write(f, self)?;
        writeln!(f, "{}", self.profile)?;
        self.declarations.iter().try_for_each(|declaration| writeln!(f, "{declaration}"))?;
        let mut messages = self.messages.iter().peekable();
        let depths = flow::depths(self.instructions.iter().map(Instruction::flow));
        for (index, (instruction, depth)) in self.instructions.iter().zip(depths).enumerate() {
            let indent = "  ".repeat(depth);
            let inside = if matches!(instruction.flow(), Flow::Close(_) | Flow::Else) { "  " } else { "" };
            while let Some(message) = messages.next_if(|message| message.position <= index) {
                writeln!(f, "{indent}{inside}{message}")?;
            }
            writeln!(f, "{indent}{instruction}")?;
        }
        messages.try_for_each(|message| writeln!(f, "{message}"))
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::GlobalFlags(flags) => write!(f, "dcl_globalFlags {flags}"),
            Self::ImmediateConstantBuffer(elements) => {
                let row = |element: &[u32; 4]| format!("{{ {}}}", element.map(|word| literal(word, 'x')).join(", "));
                let rows: Vec<_> = elements.iter().map(row).collect();
                write!(f, "dcl_immediateConstantBuffer {{ {} }}", rows.join(&format!(",\n{:30}", "")))
            }
            Self::ConstantBuffer { slot, elements, dynamic } => {
                let access = if *dynamic { "dynamic" } else { "immediate" };
                write!(f, "dcl_constantbuffer cb{slot}[{elements}], {access}Indexed")
            }
            Self::Sampler { slot, mode } => write!(f, "dcl_sampler s{slot}, {mode}"),
            Self::Resource { slot, dimension: Dimension::RawBuffer, .. } => write!(f, "dcl_resource_raw t{slot}"),
            Self::Resource { slot, dimension: Dimension::StructuredBuffer, stride, .. } => {
                write!(f, "dcl_resource_structured t{slot}, {stride}")
            }
            Self::Resource { slot, dimension, return_types, samples, .. } => {
                let samples = if dimension.is_multisampled() { format!("({samples})") } else { String::new() };
                write!(f, "dcl_resource_{dimension}{samples} {} t{slot}", type_list(return_types))
            }
            Self::Input { operand, interpolation: None, system: None } => write!(f, "dcl_input {operand}"),
            Self::Input { operand, interpolation: None, system: Some((usage, value)) } => {
                write!(f, "dcl_input_{usage} {operand}, {value}")
            }
            Self::Input { operand, interpolation: Some(mode), system } => match system {
                None => write!(f, "dcl_input_ps {mode} {operand}"),
                Some((SystemUse::Generated, value)) if *mode == super::Interpolation::Constant => {
                    write!(f, "dcl_input_ps_sgv {operand}, {value}")
                }
                Some((usage, value)) => write!(f, "dcl_input_ps_{usage} {mode} {operand}, {value}"),
            },
            Self::Output { operand, system: None } => write!(f, "dcl_output {operand}"),
            Self::Output { operand, system: Some((usage, value)) } => {
                write!(f, "dcl_output_{usage} {operand}, {value}")
            }
            Self::IndexRange { operand, count } => write!(f, "dcl_indexrange {operand} {count}"),
            Self::Temps(count) => write!(f, "dcl_temps {count}"),
            Self::IndexableTemp { index, elements, components } => {
                write!(f, "dcl_indexableTemp x{index}[{elements}], {components}")
            }
            Self::InputPrimitive(primitive) => write!(f, "dcl_inputprimitive {primitive}"),
            Self::OutputTopology(topology) => write!(f, "dcl_outputtopology {topology}"),
            Self::MaxOutputVertices(count) => write!(f, "dcl_maxout {count}"),
            Self::GsInstances(count) => write!(f, "dcl_gsinstances {count}"),
            Self::Stream(stream) => write!(f, "dcl_stream m{stream}"),
        }
    }
}

impl Display for GlobalFlags {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = |bit: usize| Self::NAMES.get(bit).map_or_else(|| format!("{:#x}", 1u32 << bit), |&name| name.into());
        let names: Vec<_> = (0..32).filter(|bit| self.0 >> bit & 1 != 0).map(name).collect();
        if names.is_empty() { f.write_str("none") } else { f.write_str(&names.join(" | ")) }
    }
}

fn type_list(types: &[ReturnType; 4]) -> String {
    format!("({})", types.map(ReturnType::word).join(","))
}

impl Display for Instruction {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.opcode.row().mnemonic)?;
        let suffixes = [
            (self.lod_clamp.is_some(), "cl"),
            (self.feedback.is_some(), "s"),
            (self.offset.is_some(), "aoffimmi"),
            (self.dimension.is_some(), "indexable"),
            (self.saturate, "sat"),
        ];
        suffixes.iter().filter(|suffix| suffix.0).try_for_each(|suffix| write!(f, "_{}", suffix.1))?;
        match self.precise {
            Mask::NONE => {}
            Mask::ALL => write!(f, " [precise]")?,
            components => write!(f, " [precise({components})]")?,
        }
        if self.opcode.tests() {
            f.write_str(if self.nonzero { "_nz" } else { "_z" })?;
        }
        if let Some([u, v, w]) = self.offset {
            write!(f, "({u},{v},{w})")?;
        }
        match self.dimension {
            Some((dimension @ Dimension::StructuredBuffer, stride)) => write!(f, "({dimension}, stride={stride})")?,
            Some((dimension, _)) => write!(f, "({dimension})")?,
            None => {}
        }
        self.return_types.iter().try_for_each(|types| f.write_str(&type_list(types)))?;
        if self.info_type != InfoType::Float {
            write!(f, "_{}", self.info_type)?;
        }
        let kinds = self.opcode.operand_kinds(self.feedback.is_some());
        for (position, (operand, kind)) in self.operands().zip(kinds).enumerate() {
            f.write_str(if position == 0 { " " } else { ", " })?;
            write_operand(f, operand, self.literal_kind(kind), if kind == 'x' { "," } else { ", " })?;
            write_precision(f, operand.precision, self.converted_precision(position))?;
        }
        Ok(())
    }
}

impl Instruction {
    /// fxc shows the floats of some instructions as their bits.
    fn literal_kind(&self, kind: char) -> char {
        use Opcode::*;
        let shows_bits = matches!(self.opcode, Gather4Po | Gather4PoC | Lod | Rcp)
            || matches!(self.opcode, DerivRtxCoarse | DerivRtxFine | DerivRtyCoarse | DerivRtyFine);
        if shows_bits && kind == 'f' { 'h' } else { kind }
    }

    /// The precision of the result, if fxc shows the operand at `position` as converted to it.
    fn converted_precision(&self, position: usize) -> Option<Precision> {
        use Opcode::*;
        let source = position.checked_sub(self.destinations.len())?;
        let (result, kinds) = (self.opcode.destination_kinds(), self.opcode.source_kinds());
        let converts = match self.opcode {
            MovC | DMovC => source > 0,
            IShl | IShr | UShr | UBfe | IBfe | Bfi | EvalSnapped | EvalSampleIndex | EvalCentroid => source == 0,
            FirstBitShi | DtoF => true,
            SwapC => false,
            _ => !kinds.contains('t') && result.get(..1)?.eq_ignore_ascii_case(kinds.get(..1)?),
        };
        self.destinations.iter().find(|each| converts && each.file != File::Null).map(|each| each.precision)
    }
}

fn write_precision(f: &mut Formatter<'_>, own: Precision, converted: Option<Precision>) -> fmt::Result {
    match converted {
        Some(converted) if converted != own => write!(f, " {{{own} as {converted}}}"),
        _ if own == Precision::Default => Ok(()),
        _ => write!(f, " {{{own}}}"),
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} \"", if self.is_error { "errorf" } else { "printf" })?;
        for &byte in &self.format {
            match Self::ESCAPES.iter().find(|escape| escape.0 == byte) {
                Some(escape) => write!(f, "\\{}", escape.1),
                None if byte.is_ascii_graphic() || byte == b' ' => write!(f, "{}", char::from(byte)),
                None => write!(f, "\\x{byte:02x}"),
            }?;
        }
        f.write_str("\"")?;
        self.operands.iter().try_for_each(|operand| write!(f, ", {operand}"))
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_operand(f, self, 'x', ", ")?;
        write_precision(f, self.precision, None)
    }
}

fn write_operand(f: &mut Formatter<'_>, operand: &Operand, kind: char, separator: &str) -> fmt::Result {
    let bar = if operand.abs { "|" } else { "" };
    write!(f, "{}{bar}{}", if operand.negate { "-" } else { "" }, operand.file)?;
    let words = operand.literal_words();
    let values: Vec<_> = match operand.file {
        File::Immediate64 => words.as_chunks().0.iter().map(|&[low, high]| double(low, high)).collect(),
        _ => words.iter().map(|&word| literal(word, kind)).collect(),
    };
    if operand.is_literal() {
        write!(f, "({})", values.join(if operand.file == File::Immediate64 { ", " } else { separator }))?;
    }
    let is_bare = operand.file.is_numbered() && (operand.file != File::Input || operand.indices.len() == 1);
    for (position, index) in operand.indices.iter().enumerate() {
        match index {
            Index { offset, relative: None } if position == 0 && is_bare => write!(f, "{offset}"),
            Index { offset, relative: None } => write!(f, "[{offset}]"),
            Index { offset, relative: Some(relative) } => write!(f, "[{relative} + {}]", offset.cast_signed()),
        }?;
    }
    match operand.selection {
        _ if operand.is_literal() => {}
        Selection::None | Selection::Scalar | Selection::Mask(Mask::NONE) => {}
        Selection::Mask(mask) => write!(f, ".{mask}")?,
        Selection::Swizzle(swizzle) => write!(f, ".{swizzle}")?,
        Selection::Select(component) => write!(f, ".{}", Mask::single(component))?,
    }
    f.write_str(bar)
}

fn double(low: u32, high: u32) -> String {
    number::six_decimals_of_double(u64::from(high) << 32 | u64::from(low))
}

/// `kind` is a letter of [`Row::operands`](super::Row::operands), or `h` for a float that fxc shows as its bits.
fn literal(word: u32, kind: char) -> String {
    let signed = word.cast_signed();
    let is_small = signed.unsigned_abs() <= LARGEST_DECIMAL;
    match kind {
        'f' => number::six_decimals(word),
        'x' | 'd' if f32::from_bits(word).is_normal() || word == 1 << 31 => number::six_decimals(word),
        'h' if word != 0 => number::hex(word),
        _ if is_small => signed.to_string(),
        _ => number::hex(word),
    }
}
