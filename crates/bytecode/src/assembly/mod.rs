//! What the assembly text of both families shares: tokens, directives, numbers and the profile line.

pub(crate) mod comment;
mod directive;
mod header;
mod lexer;
pub(crate) mod number;
mod parser;

pub(crate) use lexer::{Kind, Token};
pub(crate) use parser::{Parser, place};

use crate::error::{Error, Place, Result};
use crate::{Code, Model, Profile, Stage, d3d9, d3d11, scope};

/// What a text holds.
pub(crate) enum Content {
    Assembly(Code, Offsets),
    /// The array of an fxc `/Fh` header.
    Bytecode(Vec<u8>),
}

/// Where in the text each part of a program starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Offsets {
    pub profile: usize,
    pub declarations: Vec<usize>,
    pub instructions: Vec<usize>,
}

impl Offsets {
    /// Where an error of the validator lies.
    pub fn of(&self, place: &Place) -> usize {
        match *place {
            Place::Declaration { index, .. } => self.declarations[index],
            Place::Instruction { index, .. } => self.instructions[index],
            _ => self.profile,
        }
    }

    /// The line of each instruction, from 1.
    pub fn instruction_lines(&self, text: &str) -> Vec<usize> {
        let lines = self.instructions.iter().scan((0, 1), |(counted, line), &offset| {
            *line += text[std::mem::replace(counted, offset)..offset].matches('\n').count();
            Some(*line)
        });
        lines.collect()
    }
}

pub(crate) fn read(text: &str) -> Result<Content> {
    let mut parser = Parser::new(text)?;
    if !starts_profile(parser.peek()) {
        return header::read(parser).map(Content::Bytecode);
    }
    let mut offsets = Offsets { profile: parser.peek().offset, ..Offsets::default() };
    let is_level_9 = comment::lines(&text[..offsets.profile]).any(|(_, line)| line == "Level9 shader bytecode:");
    let mut profile = self::profile(&mut parser)?;
    // The listing of a level 9 container shows model 2 programs ahead of the one that we run.
    while profile.model.is_d3d9() && is_level_9 {
        while !starts_profile(parser.peek()) && parser.peek().kind != Kind::End {
            parser.next()?;
        }
        offsets.profile = parser.peek().offset;
        profile = self::profile(&mut parser)?;
    }
    let code = match profile.model.is_d3d9() {
        true => Code::D3d9(d3d9::assemble(&mut parser, profile, &mut offsets)?),
        false => Code::D3d11(d3d11::assemble(&mut parser, profile, &mut offsets)?),
    };
    parser.refuse_includes()?;
    Ok(Content::Assembly(code, offsets))
}

const EXCLUDED_STAGES: [(&str, &str); 6] = [
    ("cs", scope::COMPUTE),
    ("hs", scope::HULL),
    ("ds", scope::DOMAIN),
    ("fx", scope::EFFECTS),
    ("lib", scope::LIBRARIES),
    ("tx", scope::TEXTURE_SHADERS),
];

fn excluded_stage(name: &str) -> Option<&'static str> {
    EXCLUDED_STAGES.iter().find(|stage| stage.0.eq_ignore_ascii_case(name)).map(|stage| stage.1)
}

pub(crate) fn starts_profile(token: Token) -> bool {
    let (stage, version) = token.text.split_once('_').unwrap_or((token.text, "0"));
    version.starts_with(|first: char| first.is_ascii_digit())
        && (Stage::from_word(stage).is_some() || excluded_stage(stage).is_some())
}

/// `ps_2_0`, `vs.1.1` or `ps_4_0_level_9_1`.
fn profile(parser: &mut Parser) -> Result<Profile> {
    let first = parser.next()?;
    let mut name = first.text.to_ascii_lowercase();
    while parser.peek().text.starts_with('.') && parser.is_adjacent() {
        name += &parser.next()?.text.to_ascii_lowercase().replace('.', "_");
    }
    let (stage, version) = name.split_once('_').unwrap_or((&name, ""));
    let excluded = match version {
        "5_1" => Some(scope::MODEL_5_1),
        _ if version.starts_with("6_") => Some(scope::DXIL),
        _ => None,
    };
    if let Some(feature) = excluded_stage(stage).or(excluded) {
        return Err(parser.locate(first, Error::out_of_scope(feature)));
    }
    let model = Model::from_word(match version {
        "1_0" => "1_1",
        "2_a" | "2_b" | "2_1" => "2_x",
        "4_0_level_9_0" | "4_0_level_9_1" | "4_0_level_9_3" => "4_0",
        _ => version,
    });
    let profile = Stage::from_word(stage).zip(model).map(|(stage, model)| Profile { stage, model });
    profile.filter(|profile| profile.exists()).ok_or_else(|| parser.expected_at(first, "a profile such as ps_3_0"))
}
