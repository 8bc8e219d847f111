//! Refuses programs of models 4 and 5 that cannot run.

mod declaration;
mod instruction;
mod signature;

use super::{Instruction, Program};
use crate::error::{Error, Result, require};
use crate::flow;
use declaration::Declared;

pub(crate) fn validate(program: &Program) -> Result<()> {
    let Program { profile, declarations, instructions, .. } = program;
    require!(profile.exists() && !profile.model.is_d3d9(), "{profile} is not a profile of shader model 4 or 5");
    signature::check(program)?;
    let mut declared = Declared::new(program);
    for (index, declaration) in declarations.iter().enumerate() {
        declared.add(declaration).map_err(|error| error.in_declaration(index, declaration))?;
    }
    declared.check_complete()?;
    for (index, instruction) in instructions.iter().enumerate() {
        instruction::check(&declared, instruction).map_err(|error| error.in_instruction(index, instruction))?;
    }
    for message in &program.messages {
        let checked =
            message.operands.iter().try_for_each(|operand| instruction::check_source(&declared, operand, 'x'));
        checked.map_err(|error| {
            Error::invalid(format!("in the message \"{}\": {error}", message.format.escape_ascii()))
        })?;
    }
    flow::check(instructions.iter().map(Instruction::flow))
        .map_err(|(index, error)| error.in_instruction(index, &instructions[index]))
}
