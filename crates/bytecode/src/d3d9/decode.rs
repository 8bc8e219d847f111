//! Tokens to a program. The layouts are those of `d3d9types.h`.

use super::token::{self, RELATIVE};
use super::{
    Comparison, Declaration, Destination, File, Instruction, Opcode, Program, Register, Relative, Source,
    SourceModifier, TextureKind, Usage,
};
use crate::error::{Error, Result};
use crate::reader::{Bytes, Tokens, bits, known, push_statement, signed_nibble};
use crate::{Mask, Model, Profile, Stage, Swizzle};

/// Whether a file starts with a version token.
pub(crate) fn is_token_stream(bytes: &[u8]) -> bool {
    matches!(bytes, [_, 0..=9, 0xfe | 0xff, 0xff, ..])
}

/// What the comments of a token stream hold.
#[derive(Default)]
pub(crate) struct Comments<'a> {
    pub constant_table: Option<Bytes<'a>>,
    /// Whether the effect that the shader came from computes some of its constants.
    pub has_preshader: bool,
}

pub(crate) fn decode(bytes: &[u8]) -> Result<(Program, Comments<'_>)> {
    let mut tokens = Tokens(Bytes::new(bytes, "token stream"));
    let mut program = Program { profile: profile(tokens.next()?)?, declarations: Vec::new(), instructions: Vec::new() };
    let mut comments = Comments::default();
    loop {
        let place = tokens.0.place();
        match tokens.next()? {
            token::END => return Ok((program, comments)),
            first if bits(first, 0, 16) == token::COMMENT => {
                let mut comment = Tokens(tokens.take(bits(first, 16, 15))?);
                match comment.next() {
                    Ok(token::CTAB) => comments.constant_table = Some(comment.0.named("constant table")),
                    Ok(token::PRESHADER) => comments.has_preshader = true,
                    _ => {}
                }
            }
            first => statement(&mut program, first, &mut tokens).map_err(|error| error.at(place))?,
        }
    }
}

fn profile(version: u32) -> Result<Profile> {
    let stage = if version >> 16 == token::PIXEL_VERSION { Stage::Pixel } else { Stage::Vertex };
    // Direct3D 9 runs the 1.0 programs of Direct3D 8 as 1.1.
    let code = if bits(version, 0, 16) == 0x100 { 0x101 } else { bits(version, 0, 16) };
    let profile = Model::from_code(code).map(|model| Profile { stage, model });
    profile.filter(|profile| profile.exists() && profile.model.is_d3d9()).ok_or_else(|| {
        Error::malformed(format!("{stage}_{}_{} is not a Direct3D 9 profile", bits(code, 8, 8), bits(code, 0, 8)))
    })
}

fn statement(program: &mut Program, first: u32, tokens: &mut Tokens) -> Result<()> {
    let profile = program.profile;
    let mut read = |tokens: &mut Tokens| {
        let mut decoder = Decoder { profile, tokens };
        match decoder.declaration(bits(first, 0, 16))? {
            Some(declaration) => push_statement(&mut program.declarations, declaration),
            None => push_statement(&mut program.instructions, decoder.instruction(first)?),
        }
    };
    // Model 1 has no length field.
    if profile.model.major() == 1 {
        return read(tokens);
    }
    let mut operands = Tokens(tokens.take(bits(first, 24, 4))?.named("instruction"));
    read(&mut operands)?;
    if operands.is_empty() { Ok(()) } else { Err(Error::malformed("the instruction has too many operands")) }
}

struct Decoder<'a, 'b> {
    profile: Profile,
    tokens: &'a mut Tokens<'b>,
}

impl Decoder<'_, '_> {
    fn declaration(&mut self, code: u32) -> Result<Option<Declaration>> {
        Ok(Some(match code {
            token::DCL => {
                let (usage, destination) = (self.tokens.next()?, self.destination()?);
                let Register { file, index } = destination.register;
                if file == File::Sampler {
                    Declaration::Sampler {
                        index,
                        kind: known(TextureKind::from_code, bits(usage, 27, 4), "texture type")?,
                    }
                } else if file.takes_semantic(self.profile) {
                    let semantic = (known(Usage::from_code, bits(usage, 0, 5), "usage")?, bits(usage, 16, 4));
                    Declaration::Varying { destination, semantic: Some(semantic) }
                } else {
                    Declaration::Varying { destination, semantic: None }
                }
            }
            token::DEF => Declaration::Float { index: self.defined(File::Const)?, bits: self.tokens.next_four()? },
            token::DEFI => {
                let index = self.defined(File::ConstInt)?;
                Declaration::Int { index, values: self.tokens.next_four()?.map(u32::cast_signed) }
            }
            token::DEFB => Declaration::Bool { index: self.defined(File::ConstBool)?, value: self.tokens.next()? != 0 },
            _ => return Ok(None),
        }))
    }

    fn defined(&mut self, file: File) -> Result<u32> {
        let register = self.destination()?.register;
        if register.file != file {
            return Err(Error::malformed(format!("this definition is for a {file}# register, not for {register}")));
        }
        Ok(register.index)
    }

    fn instruction(&mut self, first: u32) -> Result<Instruction> {
        let opcode = self.opcode(first)?;
        let comparison = opcode.compares().then(|| known(Comparison::from_code, bits(first, 16, 3), "comparison"));
        let destination = opcode.has_destination().then(|| self.destination()).transpose()?;
        let predicate = (first & token::PREDICATED != 0).then(|| self.source()).transpose()?;
        let sources = opcode.source_kinds().chars().map(|_| self.source()).collect::<Result<_>>()?;
        let coissue = first & token::COISSUE != 0;
        Ok(Instruction { opcode, comparison: comparison.transpose()?, coissue, predicate, destination, sources })
    }

    fn opcode(&self, first: u32) -> Result<Opcode> {
        let mut code = bits(first, 0, 16);
        if code == Opcode::TexLd.row().code && self.profile.model >= Model::V2_0 {
            code |= first & 0x3_0000;
        }
        let opcode = Opcode::choose(self.profile, |opcode| opcode.row().code == code)
            .ok_or_else(|| Error::malformed(format!("{code} is not a known opcode")))?;
        if opcode.row().code == Opcode::SinCos.row().code && self.profile.model >= Model::V2_0 {
            // A `sincos` of the other model's form reaches the validator, which states the rule.
            let length = bits(first, 24, 4) - u32::from(first & token::PREDICATED != 0).min(bits(first, 24, 4));
            return Ok(if length >= 4 { Opcode::SinCos2 } else { Opcode::SinCos });
        }
        // Without a length field, nothing after an instruction of another profile can be trusted.
        opcode.check_profile(self.profile)?;
        Ok(opcode)
    }

    fn destination(&mut self) -> Result<Destination> {
        let (token, register, relative) = self.operand()?;
        Ok(Destination {
            register,
            relative,
            mask: Mask::from_bits(token >> 16),
            shift: signed_nibble(token, 24),
            saturate: token & token::SATURATE != 0,
            partial_precision: token & token::PARTIAL_PRECISION != 0,
            centroid: token & token::CENTROID != 0,
        })
    }

    fn source(&mut self) -> Result<Source> {
        let (token, register, relative) = self.operand()?;
        let modifier = known(SourceModifier::from_code, bits(token, 24, 4), "source modifier")?;
        Ok(Source { register, relative, swizzle: Swizzle::from_bits(token >> 16), modifier })
    }

    fn operand(&mut self) -> Result<(u32, Register, Option<Relative>)> {
        let token = self.tokens.next()?;
        let register = token::register(token, self.profile)?;
        if token & RELATIVE == 0 {
            return Ok((token, register, None));
        }
        if self.profile.model.major() == 1 {
            return Ok((token, register, Some(Relative::Address(0))));
        }
        let address = self.tokens.next()?;
        let relative = match token::register(address, self.profile)? {
            Register { file: File::Address, index: 0 } => Relative::Address(bits(address, 16, 2) as usize),
            Register { file: File::Loop, .. } => Relative::Loop,
            other => return Err(Error::malformed(format!("only a0 and aL can index a register, not {other}"))),
        };
        Ok((token, register, Some(relative)))
    }
}
