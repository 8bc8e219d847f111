//! A program in fxc's notation.

use std::fmt::{self, Display, Formatter};

use super::{Declaration, Destination, Instruction, Program, Relative, Source, TextureKind};
use crate::assembly::number;
use crate::{Mask, Swizzle};

/// The words for a shift of -3 to 3.
pub(super) const SHIFTS: [&str; 7] = ["d8", "d4", "d2", "", "x2", "x4", "x8"];

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "    {}", self.profile)?;
        self.declarations.iter().try_for_each(|declaration| writeln!(f, "    {declaration}"))?;
        let depths = crate::flow::depths(self.instructions.iter().map(Instruction::flow));
        for (instruction, depth) in self.instructions.iter().zip(depths) {
            let indent = 2 * depth + if instruction.coissue { 2 } else { 4 };
            writeln!(f, "{:indent$}{instruction}", "")?;
        }
        Ok(())
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Varying { destination, semantic } => {
                match semantic {
                    Some((usage, 0)) => write!(f, "dcl_{usage}"),
                    Some((usage, index)) => write!(f, "dcl_{usage}{index}"),
                    None => write!(f, "dcl"),
                }?;
                write_destination(f, &destination)
            }
            Self::Sampler { index, kind: TextureKind::Unknown } => write!(f, "dcl s{index}"),
            Self::Sampler { index, kind } => write!(f, "dcl_{kind} s{index}"),
            Self::Float { index, bits } => write!(f, "def c{index}, {}", bits.map(number::nine_digits).join(", ")),
            Self::Int { index, values: [x, y, z, w] } => write!(f, "defi i{index}, {x}, {y}, {z}, {w}"),
            Self::Bool { index, value } => write!(f, "defb b{index}, {value}"),
        }
    }
}

impl Display for Instruction {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.coissue {
            write!(f, "+ ")?;
        }
        if let Some(predicate) = self.predicate {
            write!(f, "({predicate}) ")?;
        }
        write!(f, "{}", self.opcode.row().mnemonic)?;
        if let Some(comparison) = self.comparison {
            write!(f, "_{comparison}")?;
        }
        if let Some(destination) = &self.destination {
            write_destination(f, destination)?;
        }
        for (position, source) in self.sources.iter().enumerate() {
            write!(f, "{}{source}", if position == 0 && self.destination.is_none() { " " } else { ", " })?;
        }
        Ok(())
    }
}

/// The destination's modifiers, which attach to the mnemonic, then the destination.
fn write_destination(f: &mut Formatter<'_>, destination: &Destination) -> fmt::Result {
    match SHIFTS.get((isize::from(destination.shift) + 3) as usize) {
        Some(&"") => {}
        Some(shift) => write!(f, "_{shift}")?,
        None => write!(f, "_shift({})", destination.shift)?,
    }
    let flags =
        [(destination.saturate, "sat"), (destination.partial_precision, "pp"), (destination.centroid, "centroid")];
    flags.iter().filter(|flag| flag.0).try_for_each(|flag| write!(f, "_{}", flag.1))?;
    write!(f, " {}", destination.register)?;
    destination.relative.iter().try_for_each(|relative| relative.fmt(f))?;
    if destination.mask == Mask::ALL { Ok(()) } else { write!(f, ".{}", destination.mask) }
}

impl Display for Source {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (prefix, suffix) = self.modifier.affixes();
        write!(f, "{prefix}{}", self.register)?;
        self.relative.iter().try_for_each(|relative| relative.fmt(f))?;
        f.write_str(suffix)?;
        match self.swizzle {
            Swizzle::IDENTITY => Ok(()),
            swizzle if swizzle.is_replicate() => write!(f, ".{}", Mask::single(swizzle.get(0))),
            swizzle => write!(f, ".{swizzle}"),
        }
    }
}

impl Display for Relative {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Address(component) => write!(f, "[a0.{}]", Mask::single(component)),
            Self::Loop => write!(f, "[aL]"),
        }
    }
}
