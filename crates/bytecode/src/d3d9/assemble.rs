//! Assembly text to a program.

use super::print::SHIFTS;
use super::{
    Comparison, Declaration, Destination, File, Instruction, Opcode, Program, Register, Relative, Source,
    SourceModifier, TextureKind, Usage,
};
use crate::assembly::number::Number;
use crate::assembly::{Kind, Offsets, Parser, Token};
use crate::error::Result;
use crate::reader::push_statement;
use crate::{Mask, Model, Profile, Swizzle};

/// Reads what follows the profile.
pub(crate) fn assemble(parser: &mut Parser, profile: Profile, offsets: &mut Offsets) -> Result<Program> {
    let mut program = Program { profile, declarations: Vec::new(), instructions: Vec::new() };
    let mut assembler = Assembler { parser, profile };
    while assembler.parser.peek().kind != Kind::End {
        let first = assembler.parser.peek();
        let pushed = if let Some(declaration) = assembler.declaration()? {
            offsets.declarations.push(first.offset);
            push_statement(&mut program.declarations, declaration)
        } else {
            let (instruction, mnemonic) = assembler.instruction()?;
            offsets.instructions.push(mnemonic.offset);
            push_statement(&mut program.instructions, instruction)
        };
        pushed.map_err(|error| assembler.parser.locate(first, error))?;
    }
    Ok(program)
}

struct Assembler<'a, 'b> {
    parser: &'b mut Parser<'a>,
    profile: Profile,
}

/// An operand as it is written, before it is known to be a source or a destination.
struct Written<'a> {
    name: Token<'a>,
    register: Register,
    relative: Option<Relative>,
    /// Such as `_bx2`.
    suffix: String,
    components: Option<(Token<'a>, &'a str)>,
}

/// A word cut before its first underscore.
fn split_suffix(word: &str) -> (&str, &str) {
    word.split_at(word.find('_').unwrap_or(word.len()))
}

/// A word cut before the digits that it ends with.
fn split_number(word: &str) -> (&str, &str) {
    word.split_at(word.trim_end_matches(|character: char| character.is_ascii_digit()).len())
}

impl<'a> Assembler<'a, '_> {
    fn declaration(&mut self) -> Result<Option<Declaration>> {
        let mnemonic = self.parser.peek();
        let name = mnemonic.text.to_ascii_lowercase();
        Ok(Some(match split_suffix(&name) {
            ("dcl", suffixes) => {
                self.parser.next()?;
                self.dcl(mnemonic, suffixes.split('_').skip(1).collect())?
            }
            ("def", "") => {
                Declaration::Float { index: self.defined(File::Const)?, bits: self.parser.four(Number::definition)? }
            }
            ("defi", "") => {
                let index = self.defined(File::ConstInt)?;
                Declaration::Int { index, values: self.parser.four(Number::integer)?.map(u32::cast_signed) }
            }
            ("defb", "") => {
                let truth = |word: &str| match word.to_ascii_lowercase().as_str() {
                    "true" | "1" => Some(true),
                    "false" | "0" => Some(false),
                    _ => None,
                };
                Declaration::Bool {
                    index: self.defined(File::ConstBool)?,
                    value: self.parser.keyword(truth, "true or false")?,
                }
            }
            _ => return Ok(None),
        }))
    }

    fn dcl(&mut self, mnemonic: Token, mut suffixes: Vec<&str>) -> Result<Declaration> {
        let mut destination = self.destination()?;
        let Register { file, index } = destination.register;
        let first = suffixes.first().copied().unwrap_or_default();
        if file == File::Sampler {
            let kind = if first.is_empty() { Some(TextureKind::Unknown) } else { TextureKind::from_word(first) };
            let kind = kind.ok_or_else(|| self.parser.expected_at(mnemonic, "dcl_2d, dcl_cube or dcl_volume"))?;
            self.apply_suffixes(mnemonic, suffixes.get(1..).unwrap_or_default(), Some(&mut destination))?;
            return Ok(Declaration::Sampler { index, kind });
        }
        let (usage, usage_index) = split_number(first);
        let semantic = Usage::from_word(usage).map(|usage| match usage_index {
            "" => (usage, 0),
            digits => (usage, digits.parse().unwrap_or(u32::MAX)),
        });
        suffixes.drain(..usize::from(semantic.is_some()));
        self.apply_suffixes(mnemonic, &suffixes, Some(&mut destination))?;
        Ok(Declaration::Varying { destination, semantic })
    }

    /// The register of a definition, from the mnemonic to the comma.
    fn defined(&mut self, file: File) -> Result<u32> {
        self.parser.next()?;
        let start = self.parser.peek();
        let destination = self.destination()?;
        if destination != Destination::new(Register { file, ..destination.register }, Mask::ALL) {
            return Err(self.parser.expected_at(start, &format!("a whole {file}# register")));
        }
        self.parser.expect(",")?;
        Ok(destination.register.index)
    }

    fn instruction(&mut self) -> Result<(Instruction, Token<'a>)> {
        let coissue = self.parser.eat("+")?;
        let predicate = self.parser.eat("(")?.then(|| self.source()).transpose()?;
        if predicate.is_some() {
            self.parser.expect(")")?;
        }
        let mnemonic = self.parser.word("an instruction")?;
        let name = mnemonic.text.to_ascii_lowercase();
        let mut suffixes: Vec<&str> = name.split('_').collect();
        let base = suffixes.remove(0);
        let comparison = suffixes.first().and_then(|word| Comparison::from_word(word));
        suffixes.drain(..usize::from(comparison.is_some()));
        if base == "break" && comparison.is_none() && self.parser.is_on_same_line() && self.parser.peek().is("p0") {
            let sources = vec![self.garbled_breakp(mnemonic, &suffixes)?];
            let instruction =
                Instruction { opcode: Opcode::BreakP, comparison, coissue, predicate, destination: None, sources };
            return Ok((instruction, mnemonic));
        }
        let mut opcode = self.opcode(mnemonic, base, comparison.is_some())?;

        let mut destination = opcode.has_destination().then(|| self.destination()).transpose()?;
        self.apply_suffixes(mnemonic, &suffixes, destination.as_mut())?;
        let mut sources = Vec::new();
        loop {
            if matches!(opcode, Opcode::SinCos | Opcode::SinCos2) && sources.len() == 1 {
                // Either form reaches the validator, which states the rule.
                opcode = if self.parser.peek().is(",") { Opcode::SinCos2 } else { Opcode::SinCos };
            }
            let (position, count) = (sources.len() + usize::from(destination.is_some()), opcode.row().operands.len());
            self.parser.separator(mnemonic, position, count)?;
            if position == count {
                break;
            }
            sources.push(self.source()?);
        }
        // Outside ps_1_x, Microsoft's assembler writes `sub` as `add`.
        if let (Opcode::Sub, [_, subtrahend], false) = (opcode, &mut sources[..], self.profile.is_ps_1())
            && let Some(negated) = subtrahend.modifier.negated()
        {
            (opcode, subtrahend.modifier) = (Opcode::Add, negated);
        }
        Ok((Instruction { opcode, comparison, coissue, predicate, destination, sources }, mnemonic))
    }

    /// fxc prints the source of `breakp` as if it were a destination, so that `breakp !p0.y` reads
    /// `break_d8_sat_centroid p0.xz`. The mask and the shift still tell the component and the negation.
    fn garbled_breakp(&mut self, mnemonic: Token, suffixes: &[&str]) -> Result<Source> {
        let mut destination = Destination::new(Register { file: File::Predicate, index: 0 }, Mask::ALL);
        self.apply_suffixes(mnemonic, suffixes, Some(&mut destination))?;
        self.parser.next()?;
        if self.parser.eat(".")? {
            let letters = self.parser.is_adjacent().then(|| self.parser.word("components")).transpose()?;
            destination.mask = letters.map_or(Ok(Mask::NONE), |token| self.parser.mask(token, token.text))?;
        }
        let component = match destination.mask.components().collect::<Vec<_>>()[..] {
            [component] => component,
            _ => destination.mask.bits() as usize & 3,
        };
        let modifier = if destination.shift == 0 { SourceModifier::None } else { SourceModifier::Not };
        Ok(Source { swizzle: Swizzle::replicate(component), modifier, ..Source::new(destination.register) })
    }

    fn opcode(&self, mnemonic: Token, name: &str, compares: bool) -> Result<Opcode> {
        let is_named = |opcode: Opcode| opcode.row().mnemonic == name;
        match Opcode::choose(self.profile, |opcode| is_named(opcode) && opcode.compares() == compares) {
            Some(opcode @ (Opcode::SinCos | Opcode::SinCos2)) => Ok(opcode),
            Some(opcode) => {
                opcode.check_profile(self.profile).map(|()| opcode).map_err(|e| self.parser.locate(mnemonic, e))
            }
            None if name == "setp" => Err(self.parser.error(mnemonic, "setp needs a comparison, as in setp_gt")),
            None => Err(self.parser.unknown_instruction(mnemonic)),
        }
    }

    fn apply_suffixes(&self, mnemonic: Token, suffixes: &[&str], mut to: Option<&mut Destination>) -> Result<()> {
        for &suffix in suffixes {
            let shift = SHIFTS.iter().position(|&shift| shift == suffix && !shift.is_empty());
            match (suffix, shift, &mut to) {
                ("sat", _, Some(destination)) => destination.saturate = true,
                ("pp", _, Some(destination)) => destination.partial_precision = true,
                ("centroid", _, Some(destination)) => destination.centroid = true,
                (_, Some(shift), Some(destination)) if destination.shift == 0 => destination.shift = shift as i8 - 3,
                _ => return Err(self.parser.error(mnemonic, format!("`_{suffix}` is not a modifier that fits here"))),
            }
        }
        Ok(())
    }

    fn destination(&mut self) -> Result<Destination> {
        let Written { name, register, relative, suffix, components } = self.written()?;
        if !suffix.is_empty() {
            return Err(self.parser.error(name, "a destination's modifiers go on the instruction, as in mul_x2_sat"));
        }
        let mask = components.map_or(Ok(Mask::ALL), |(token, letters)| self.parser.mask(token, letters))?;
        Ok(Destination { relative, ..Destination::new(register, mask) })
    }

    fn source(&mut self) -> Result<Source> {
        let start = self.parser.peek();
        let prefix = match start.text {
            "-" | "!" => self.parser.next()?.text,
            "1" => {
                self.parser.next()?;
                self.parser.expect("-")?;
                "1-"
            }
            _ => "",
        };
        let Written { register, relative, suffix, components, .. } = self.written()?;
        // The reference also calls `_dz` and `_dw` by the names of colour channels.
        let suffix = suffix.replace("_db", "_dz").replace("_da", "_dw");
        let modifier = SourceModifier::ALL.iter().find(|modifier| modifier.affixes() == (prefix, &suffix));
        let &modifier =
            modifier.ok_or_else(|| self.parser.error(start, format!("{prefix}r{suffix} is not a source modifier")))?;
        let swizzle =
            components.map_or(Ok(Swizzle::IDENTITY), |(token, letters)| self.parser.swizzle(token, letters))?;
        Ok(Source { register, relative, swizzle, modifier })
    }

    /// `r0`, `c4_abs[a0.x].y`, `c[a0.x + 4]`. A suffix may follow the name, the brackets or the components.
    fn written(&mut self) -> Result<Written<'a>> {
        let name = self.parser.word("a register")?;
        let (register, suffix) = split_suffix(name.text);
        let (letters, digits) = split_number(register);
        let file = match File::from_word(letters) {
            Some(File::TexCoordOut) if self.profile.model >= Model::V3_0 => None,
            file => file.filter(|file| file.is_numbered() != digits.is_empty() || self.parser.peek().is("[")),
        };
        let file = file.ok_or_else(|| self.parser.expected_at(name, &format!("a register of {}", self.profile)))?;
        let mut index = if digits.is_empty() { 0 } else { digits.parse().unwrap_or(u32::MAX) }.into();
        let mut suffix = suffix.to_owned();
        let relative = if self.parser.eat("[")? { self.brackets(&mut index)? } else { None };
        if self.parser.is_adjacent() && self.parser.peek().text.starts_with('_') {
            suffix += self.parser.next()?.text;
        }
        let mut components = None;
        if self.parser.eat(".")? {
            let token = self.parser.word("components")?;
            let (letters, last_suffix) = split_suffix(token.text);
            suffix += last_suffix;
            components = Some((token, letters));
        }
        let index = u32::try_from(index).map_err(|_| self.parser.error(name, "the register number is out of range"))?;
        Ok(Written {
            name,
            register: Register { file, index },
            relative,
            suffix: suffix.to_ascii_lowercase(),
            components,
        })
    }

    /// A sum of numbers, which is added to `index`, and at most one of `a0` and `aL`.
    fn brackets(&mut self, index: &mut i64) -> Result<Option<Relative>> {
        let mut relative = None;
        let mut sign = if self.parser.eat("-")? { -1 } else { 1 };
        loop {
            let can_be_register = sign == 1 && relative.is_none();
            if can_be_register && self.parser.eat("aL")? {
                relative = Some(Relative::Loop);
            } else if can_be_register && self.parser.eat("a0")? {
                self.parser.expect(".")?;
                let token = self.parser.word("a component")?;
                let swizzle = self.parser.swizzle(token, token.text)?;
                if !swizzle.is_replicate() {
                    return Err(self.parser.expected_at(token, "one component"));
                }
                relative = Some(Relative::Address(swizzle.get(0)));
            } else {
                *index = index.saturating_add(sign * i64::from(self.parser.unsigned()?));
            }
            sign = match self.parser.peek().text {
                "+" => 1,
                "-" => -1,
                _ => return self.parser.expect("]").map(|()| relative),
            };
            self.parser.next()?;
        }
    }
}
