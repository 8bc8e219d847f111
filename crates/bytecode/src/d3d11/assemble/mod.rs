//! Assembly text to a program.

mod declaration;
mod instruction;
mod operand;

use super::{Program, excluded, signature_table};
use crate::Profile;
use crate::assembly::{Kind, Offsets, Parser, Token};
use crate::error::{Error, Result};
use crate::reader::push_statement;

/// Reads what follows the profile, and the signature comments.
pub(crate) fn assemble(parser: &mut Parser, profile: Profile, offsets: &mut Offsets) -> Result<Program> {
    let mut program = Program::new(profile);
    while parser.peek().kind != Kind::End {
        let mnemonic = parser.word("an instruction")?;
        refuse_excluded(parser, mnemonic)?;
        let name = mnemonic.text.to_ascii_lowercase();
        let pushed = if let Some(kind) = name.strip_prefix("dcl_") {
            offsets.declarations.push(mnemonic.offset);
            push_statement(&mut program.declarations, declaration::read(parser, mnemonic, &kind.replace('_', ""))?)
        } else if matches!(name.as_str(), "printf" | "errorf") {
            push_statement(&mut program.messages, instruction::message(parser, mnemonic, program.instructions.len())?)
        } else {
            offsets.instructions.push(mnemonic.offset);
            push_statement(&mut program.instructions, instruction::read(parser, mnemonic, &name)?)
        };
        pushed.map_err(|error| parser.locate(mnemonic, error))?;
    }
    let table = |title| signature_table::read(parser.text(), title);
    program.set_signatures(table(signature_table::INPUTS)?, table(signature_table::OUTPUTS)?);
    Ok(program)
}

fn refuse_excluded(parser: &Parser, word: Token) -> Result<()> {
    excluded::word(word.text).map_or(Ok(()), |feature| Err(parser.locate(word, Error::out_of_scope(feature))))
}
