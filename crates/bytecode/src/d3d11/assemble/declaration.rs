//! The `dcl_*` statements, in fxc's spelling and in that of the reference.

use super::instruction::return_types;
use super::operand::{self, declared};
use crate::assembly::number::{self, Number};
use crate::assembly::{Parser, Token};
use crate::d3d11::{
    Declaration, Dimension, File, GlobalFlags, InputPrimitive, Interpolation, OutputTopology, SamplerMode, SystemUse,
    SystemValue,
};
use crate::error::{Error, Result};
use crate::{limits, scope};

/// `kind` is what follows `dcl_` in the mnemonic, in lower case and without underscores.
pub(super) fn read(parser: &mut Parser, mnemonic: Token, kind: &str) -> Result<Declaration> {
    Ok(match kind {
        "globalflags" => Declaration::GlobalFlags(global_flags(parser)?),
        // fxc leaves out the space before `none`.
        "globalflagsnone" => Declaration::GlobalFlags(GlobalFlags(0)),
        "immediateconstantbuffer" => Declaration::ImmediateConstantBuffer(immediate_constants(parser)?),
        "constantbuffer" => {
            let [slot, elements] = declared(parser, File::ConstantBuffer)?;
            let access = |word: &str| ["immediateIndexed", "dynamicIndexed"].iter().position(|name| spells(word, name));
            let dynamic = parser.eat(",")? && parser.keyword(access, "immediateIndexed or dynamicIndexed")? == 1;
            Declaration::ConstantBuffer { slot, elements, dynamic }
        }
        "sampler" => {
            let [slot] = declared(parser, File::Sampler)?;
            let named = |word: &str| SamplerMode::from_word(word).or(SamplerMode::from_word(&format!("mode_{word}")));
            let mode =
                parser.eat(",")?.then(|| parser.keyword(named, "mode_default or mode_comparison")).transpose()?;
            Declaration::Sampler { slot, mode: mode.unwrap_or(SamplerMode::Default) }
        }
        "resourceraw" => Declaration::untyped_buffer(declared::<1>(parser, File::Resource)?[0], None),
        "resourcestructured" => {
            let [slot] = declared(parser, File::Resource)?;
            Declaration::untyped_buffer(slot, Some(count(parser)?))
        }
        "indexrange" => Declaration::IndexRange { operand: operand::read(parser, 'X')?, count: count(parser)? },
        "temps" => Declaration::Temps(parser.unsigned()?),
        "indexabletemp" => {
            let [index, elements] = declared(parser, File::IndexableTemp)?;
            Declaration::IndexableTemp { index, elements, components: count(parser)? }
        }
        "inputprimitive" if parser.peek().text.starts_with("patch") => {
            return Err(parser.locate(parser.peek(), Error::out_of_scope(scope::PATCHES)));
        }
        "inputprimitive" => {
            let named = |word: &str| InputPrimitive::ALL.iter().copied().find(|each| spells(word, each.word()));
            Declaration::InputPrimitive(parser.keyword(named, "point, line, triangle, lineadj or triangleadj")?)
        }
        "outputtopology" => {
            let named = |word: &str| OutputTopology::ALL.iter().copied().find(|each| spells(word, each.word()));
            Declaration::OutputTopology(parser.keyword(named, "pointlist, linestrip or trianglestrip")?)
        }
        "maxout" | "maxoutputvertexcount" => Declaration::MaxOutputVertices(parser.unsigned()?),
        "gsinstances" => Declaration::GsInstances(parser.unsigned()?),
        "stream" => Declaration::Stream(declared::<1>(parser, File::Stream)?[0]),
        _ => match kind.strip_prefix("resource").and_then(Dimension::from_word) {
            Some(dimension) => resource(parser, dimension)?,
            None => varying(parser, mnemonic, kind)?,
        },
    })
}

/// Whether two words are the same but for letter case and underscores.
fn spells(word: &str, name: &str) -> bool {
    let letters = |text: &str| text.replace('_', "").to_ascii_lowercase();
    letters(word) == letters(name)
}

/// A number after an operand, with or without a comma.
fn count(parser: &mut Parser) -> Result<u32> {
    parser.eat(",")?;
    parser.unsigned()
}

fn global_flags(parser: &mut Parser) -> Result<GlobalFlags> {
    let named = |word: &str| {
        GlobalFlags::NAMES.iter().position(|name| spells(word, name)).map(|bit| 1 << bit).or(number::unsigned(word))
    };
    let mut flags = 0;
    let mut has_more = !parser.eat("none")?;
    while has_more {
        flags |= parser.keyword(named, "a flag such as refactoringAllowed")?;
        has_more = parser.eat("|")?;
    }
    Ok(GlobalFlags(flags))
}

fn immediate_constants(parser: &mut Parser) -> Result<Vec<[u32; 4]>> {
    let mut elements = Vec::new();
    parser.expect("{")?;
    while !parser.eat("}")? {
        if elements.len() == limits::CONSTANT_BUFFER_ELEMENTS as usize {
            let error = Error::limit("elements in the immediate constant buffer", limits::CONSTANT_BUFFER_ELEMENTS);
            return Err(parser.locate(parser.peek(), error));
        }
        parser.expect("{")?;
        elements.push(parser.four(Number::untyped)?);
        parser.expect("}")?;
        parser.eat(",")?;
    }
    Ok(elements)
}

/// `(4) (float,float,float,float) t0`, where only a multisampled texture has the first part.
fn resource(parser: &mut Parser, dimension: Dimension) -> Result<Declaration> {
    let mut samples = 0;
    parser.expect("(")?;
    if dimension.is_multisampled() && number::unsigned(parser.peek().text).is_some() {
        samples = parser.unsigned()?;
        parser.expect(")")?;
        parser.expect("(")?;
    }
    let return_types = return_types(parser)?;
    parser.expect(")")?;
    let [slot] = declared(parser, File::Resource)?;
    Ok(Declaration::Resource { slot, dimension, return_types, samples, stride: 0 })
}

/// The forms of `dcl_input` and `dcl_output`.
fn varying(parser: &mut Parser, mnemonic: Token, kind: &str) -> Result<Declaration> {
    let usage = SystemUse::ALL.iter().copied().find(|usage| kind.ends_with(usage.word()));
    let form = usage.and_then(|usage| kind.strip_suffix(usage.word())).unwrap_or(kind);
    let interpolation = match form {
        "inputps" => Some(interpolation(parser, usage)?),
        "input" | "output" => None,
        _ => return Err(parser.expected_at(mnemonic, "a declaration of shader model 4 or 5")),
    };
    let operand = operand::read(parser, 'X')?;
    let named = |word: &str| {
        let is_named = |value: &SystemValue| spells(word, value.word()) || spells(word, value.semantic());
        SystemValue::ALL.iter().copied().find(is_named)
    };
    let mut system = None;
    if let Some(usage) = usage {
        parser.expect(",")?;
        system = Some((usage, parser.keyword(named, "a system value such as position")?));
    }
    Ok(if form == "output" {
        Declaration::Output { operand, system }
    } else {
        Declaration::Input { operand, interpolation, system }
    })
}

fn interpolation(parser: &mut Parser, usage: Option<SystemUse>) -> Result<Interpolation> {
    const WORDS: [&str; 5] = ["constant", "linear", "noperspective", "centroid", "sample"];
    let start = parser.peek();
    let mut is_there = [false; 5];
    while let Some(position) = WORDS.iter().position(|word| parser.peek().is(word)) {
        is_there[position] = true;
        parser.next()?;
    }
    is_there[0] |= usage == Some(SystemUse::Generated) && is_there == [false; 5];
    is_there[1] |= !is_there[0];
    let words: Vec<_> =
        WORDS.into_iter().zip(is_there).filter_map(|(word, is_there)| is_there.then_some(word)).collect();
    Interpolation::from_word(&words.join(" "))
        .ok_or_else(|| parser.error(start, "these interpolation modes do not combine"))
}
