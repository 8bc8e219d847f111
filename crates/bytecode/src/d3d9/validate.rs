//! Refuses programs of models 1 to 3 that cannot run.
//!
//! Rules that only old hardware needed (instruction slots, read ports, dependent reads, which swizzles exist) are not
//! checked, and neither are those that Microsoft's compiler itself breaks.

use std::collections::{HashMap, HashSet};

use super::{
    Declaration, Destination, File, Instruction, Opcode, Program, Register, Relative, Source, SourceModifier, Usage,
};
use crate::error::{Error, Result, require};
use crate::{Mask, Model, Profile, flow};

pub(crate) fn validate(program: &Program) -> Result<()> {
    let Program { profile, declarations, instructions } = program;
    require!(profile.exists() && profile.model.is_d3d9(), "{profile} is not a Direct3D 9 profile");
    let mut validator = Validator { profile: *profile, declared: HashMap::new(), output_usages: HashSet::new() };
    for (index, declaration) in declarations.iter().enumerate() {
        validator.declaration(declaration).map_err(|error| error.in_declaration(index, declaration))?;
    }
    for (index, instruction) in instructions.iter().enumerate() {
        let checked = validator.instruction(instruction).and_then(|()| neighbours(instructions, index));
        checked.map_err(|error| error.in_instruction(index, instruction))?;
    }
    flow::check(instructions.iter().map(Instruction::flow))
        .map_err(|(index, error)| error.in_instruction(index, &instructions[index]))
}

struct Validator {
    profile: Profile,
    declared: HashMap<Register, Mask>,
    output_usages: HashSet<(Usage, u32)>,
}

impl Validator {
    fn declaration(&mut self, declaration: &Declaration) -> Result<()> {
        let profile = self.profile;
        let (register, mask) = match *declaration {
            Declaration::Float { index, .. } => return self.exists(Register { file: File::Const, index }),
            Declaration::Int { index, .. } => return self.exists(Register { file: File::ConstInt, index }),
            Declaration::Bool { index, .. } => return self.exists(Register { file: File::ConstBool, index }),
            Declaration::Sampler { index, .. } => (Register { file: File::Sampler, index }, Mask::ALL),
            Declaration::Varying { destination: Destination { register, mask, relative, shift, .. }, semantic } => {
                require!(!profile.is_ps_1(), "{profile} has no dcl");
                require!(
                    register.file != File::Sampler && needs_declaration(register.file),
                    "{register} cannot be declared"
                );
                require!(relative.is_none() && shift == 0 && !mask.is_empty(), "a dcl names a plain register");
                match semantic {
                    Some((usage, index)) => {
                        require!(register.file.takes_semantic(profile), "in {profile}, {register} takes a plain dcl");
                        require!(index < 16, "the index of a usage is at most 15");
                        let is_new = register.file != File::Output || self.output_usages.insert((usage, index));
                        require!(is_new, "another output has this usage and index");
                    }
                    None => {
                        require!(!register.file.takes_semantic(profile), "{register} needs a usage, as in dcl_position")
                    }
                }
                (register, mask)
            }
        };
        self.exists(register)?;
        let so_far = self.declared.entry(register).or_default();
        require!((*so_far & mask).is_empty(), "{register} is already declared");
        *so_far = *so_far | mask;
        Ok(())
    }

    fn exists(&self, register: Register) -> Result<()> {
        let (profile, count) = (self.profile, register.file.count(self.profile));
        require!(count > 0, "{profile} has no register {register}");
        let last = Register { index: count - 1, ..register };
        require!(
            register.index < count,
            "{register} is past the limit of {profile}, whose last such register is {last}"
        );
        Ok(())
    }

    fn usable(&self, register: Register, relative: Option<Relative>) -> Result<()> {
        self.exists(register)?;
        let profile = self.profile;
        let Some(relative) = relative else {
            let is_missing = needs_declaration(register.file) && !self.declared.contains_key(&register);
            require!(!is_missing || profile.model.major() == 1, "{register} is used without a dcl");
            return Ok(());
        };
        let can_be_indexed = match register.file {
            File::Const => true,
            File::Input => profile.model >= Model::V3_0,
            File::Output => relative == Relative::Loop,
            _ => false,
        };
        require!(can_be_indexed, "in {profile}, {register} cannot be indexed with {relative}");
        match relative {
            Relative::Loop => self.exists(Register { file: File::Loop, index: 0 }),
            Relative::Address(component) => {
                require!(
                    component < if profile.model == Model::V1_1 { 1 } else { 4 },
                    "{profile} indexes only with a0.x"
                );
                self.exists(Register { file: File::Address, index: 0 })
            }
        }
    }

    fn instruction(&self, instruction: &Instruction) -> Result<()> {
        let Instruction { opcode, comparison, coissue, predicate, destination, sources } = instruction;
        opcode.check_profile(self.profile)?;
        let has_its_shape = destination.is_some() == opcode.has_destination()
            && sources.len() == opcode.source_kinds().len()
            && comparison.is_some() == opcode.compares();
        require!(has_its_shape, "the operands do not fit {}", opcode.row().mnemonic);
        if let (Opcode::SinCos | Opcode::SinCos2, Some(destination)) = (opcode, destination) {
            sincos(destination, sources, *predicate)?;
        }
        require!(!coissue || self.profile.is_ps_1(), "only ps_1_1 to ps_1_4 can co-issue instructions");
        if let Some(predicate) = predicate {
            require!(destination.is_some(), "flow control cannot be predicated; use if, breakp or callnz with p0");
            self.source(*opcode, 'p', predicate)?;
        }
        if let Some(destination) = destination {
            self.destination(*opcode, destination)?;
        }
        opcode.source_kinds().chars().zip(sources).try_for_each(|(kind, source)| self.source(*opcode, kind, source))?;
        if let Some((_, rows)) = opcode.matrix_size() {
            let Source { register, relative, .. } = sources[1];
            for index in (register.index..).take(rows) {
                self.usable(Register { index, ..register }, relative)?;
            }
        }
        if *opcode == Opcode::TexM3x3Spec {
            require!(sources[0].register.file == File::Texture, "texm3x3spec reads a t# register first");
            require!(sources[1].register.file == File::Const, "texm3x3spec takes its eye ray from a c# register");
        }
        Ok(())
    }

    fn destination(&self, opcode: Opcode, destination: &Destination) -> Result<()> {
        let (profile, register, name) = (self.profile, destination.register, opcode.row().mnemonic);
        self.usable(register, destination.relative)?;
        let is_before_1_4 = profile.is_ps_1() && profile.model < Model::V1_4;
        let fits = match (opcode, register.file) {
            (Opcode::TexKill, file) => {
                matches!(file, File::Temp | File::Texture | File::Input) && destination.relative.is_none()
            }
            (Opcode::SetP, file) => file == File::Predicate,
            (Opcode::MovA, file) => file == File::Address,
            (Opcode::Mov, File::Address) => {
                require!(profile.model == Model::V1_1, "from vs_2_0 on, a0 is written with mova");
                true
            }
            (_, file) if profile.is_ps_1() && addresses_texture(opcode) => {
                file == if is_before_1_4 { File::Texture } else { File::Temp }
            }
            (_, File::Texture) => is_before_1_4,
            (_, File::Temp | File::Position | File::Fog | File::PointSize | File::AttributeOut) => true,
            (_, file) => matches!(file, File::TexCoordOut | File::Output | File::ColorOut | File::DepthOut),
        };
        require!(fits, "in {profile}, {name} cannot have {register} as its destination");
        require!(!destination.mask.is_empty(), "the write mask is empty");
        let is_scalar = matches!(register.file, File::Fog | File::PointSize | File::DepthOut);
        require!(
            !is_scalar || destination.mask.contains(0),
            "{register} has only an x, which the write mask leaves out"
        );
        require!(destination.shift == 0 || profile.is_ps_1(), "only ps_1_1 to ps_1_4 can scale a result, as _x2 does");
        require!(
            destination.shift == 0 || !addresses_texture(opcode),
            "{name} cannot scale its result; arithmetic can"
        );
        require!((-3..=3).contains(&destination.shift), "a result can be scaled by at most 8");
        Ok(())
    }

    /// `kind` is a letter of [`Row::operands`](super::Row::operands).
    fn source(&self, opcode: Opcode, kind: char, source: &Source) -> Result<()> {
        use SourceModifier::*;
        let (profile, register, name) = (self.profile, source.register, opcode.row().mnemonic);
        self.usable(register, source.relative)?;
        let (files, wanted): (&[File], _) = match kind {
            's' => (&[File::Sampler], "a sampler"),
            'i' => (&[File::ConstInt], "an i# register"),
            'b' => (&[File::ConstBool, File::Predicate], "a b# register or p0"),
            'p' => (&[File::Predicate], "p0"),
            'l' => (&[File::Label], "a label"),
            'a' => (&[File::Loop], "aL"),
            _ if opcode == Opcode::TexCrd => (&[File::Texture], "a t# register"),
            _ if opcode == Opcode::TexLd14 => (&[File::Texture, File::Temp], "a t# or r# register"),
            _ if profile.is_ps_1() && addresses_texture(opcode) && opcode != Opcode::TexM3x3Spec => {
                (&[File::Texture], "a t# register")
            }
            _ => (&[File::Temp, File::Input, File::Const, File::Texture, File::PixelPosition, File::Face], "a value"),
        };
        require!(files.contains(&register.file), "{name} needs {wanted} here, and cannot read {register}");
        let takes_modifier = match source.modifier {
            None => true,
            Not => matches!(kind, 'b' | 'p'),
            _ if kind != 'v' => false,
            Negate => true,
            Abs | AbsNegate => profile.model >= Model::V2_0,
            DivideZ | DivideW => matches!(opcode, Opcode::TexLd14 | Opcode::TexCrd),
            Bias | BiasNegate | Sign | SignNegate | Complement | X2 | X2Negate => profile.is_ps_1(),
        };
        require!(takes_modifier, "in {profile}, {name} cannot have the modifier of {source}");
        Ok(())
    }
}

fn needs_declaration(file: File) -> bool {
    matches!(file, File::Input | File::Texture | File::Output | File::Sampler | File::PixelPosition | File::Face)
}

fn addresses_texture(opcode: Opcode) -> bool {
    opcode.row().mnemonic.starts_with("tex")
}

fn sincos(destination: &Destination, sources: &[Source], predicate: Option<Source>) -> Result<()> {
    require!(destination.register.file == File::Temp, "the destination of sincos must be a temporary register (r#)");
    require!((destination.mask & !Mask::XY).is_empty(), "the write mask of sincos must be .x, .y or .xy");
    require!(sources[0].swizzle.is_replicate(), "the angle of sincos must have a replicate swizzle, such as .x");
    let [_, first, second] = sources else { return Ok(()) };
    let are_constants = first.register.file == File::Const && second.register.file == File::Const;
    require!(
        are_constants && (first.register, first.relative) != (second.register, second.relative),
        "the last two sources of sincos must be two different constant registers (c#), \
         meant to hold D3DSINCOSCONST1 and D3DSINCOSCONST2"
    );
    require!(
        predicate.is_none_or(|predicate| predicate.swizzle.is_replicate()),
        "in shader model 2, the predicate of sincos must have a replicate swizzle, such as (p0.x)"
    );
    Ok(())
}

/// The rules of `ps_1_x` that tie an instruction to those around it.
fn neighbours(instructions: &[Instruction], index: usize) -> Result<()> {
    use Opcode::*;
    let (before, this) = (&instructions[..index], &instructions[index]);
    if this.coissue {
        let is_arithmetic = |each: &Instruction| each.destination.is_some() && !addresses_texture(each.opcode);
        let has_partner = before.last().is_some_and(|partner| is_arithmetic(partner) && !partner.coissue);
        require!(has_partner && is_arithmetic(this), "co-issue pairs exactly two arithmetic instructions");
    }
    let pads = |pad| before.iter().rev().take(3).take_while(|each| each.opcode == pad).count();
    let stage = |each: &Instruction| each.destination.map(|destination| destination.register.index);
    let goes_on_with = |opcodes: &[Opcode]| {
        let next = instructions.get(index + 1).filter(|next| opcodes.contains(&next.opcode));
        next.and_then(stage) == stage(this).map(|stage| stage + 1)
    };
    let rule = match this.opcode {
        TexM3x2Pad if !goes_on_with(&[TexM3x2Tex, TexM3x2Depth]) => {
            "a texm3x2tex or texm3x2depth for the next t# register must follow"
        }
        TexM3x3Pad if !goes_on_with(&[TexM3x3Pad, TexM3x3Tex, TexM3x3Spec, TexM3x3VSpec, TexM3x3]) => {
            "a texm3x3 instruction for the next t# register must follow"
        }
        Phase if before.iter().any(|each| each.opcode == Phase) => "a shader has at most one phase",
        TexM3x2Tex | TexM3x2Depth if pads(TexM3x2Pad) != 1 => "this instruction must follow one texm3x2pad",
        TexM3x3Tex | TexM3x3Spec | TexM3x3VSpec | TexM3x3 if pads(TexM3x3Pad) != 2 => {
            "this instruction must follow two texm3x3pad"
        }
        _ => return Ok(()),
    };
    Err(Error::invalid(rule))
}
