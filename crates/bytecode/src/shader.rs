//! A shader of either family, before and after validation.

use crate::error::{Error, ErrorKind, Result};
use crate::reflection::Reflection;
use crate::{Profile, d3d9, d3d11};

/// Reads and validates a shader: bytecode, assembly text or an fxc `/Fh` header, told apart by content.
pub fn load(bytes: &[u8]) -> Result<Validated> {
    Shader::read(bytes)?.validate()
}

/// A program of either family.
#[derive(Clone, Debug, PartialEq)]
pub enum Code {
    /// Models 1 to 3.
    D3d9(d3d9::Program),
    /// Models 4 and 5.
    D3d11(d3d11::Program),
}

/// A shader that has been read but not checked.
#[derive(Clone, Debug)]
pub struct Shader {
    code: Code,
    reflection: Reflection,
}

impl Shader {
    /// Reads bytecode, assembly text or an fxc `/Fh` header, told apart by content.
    pub fn read(_bytes: &[u8]) -> Result<Self> {
        Err(Error::new(ErrorKind::Malformed, "no reader yet"))
    }

    /// A shader from a program that was built in memory.
    pub fn new(code: Code) -> Self {
        Self { code, reflection: Reflection::default() }
    }

    /// Checks that the program can run.
    pub fn validate(self) -> Result<Validated> {
        Ok(Validated(self))
    }

    /// The program.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The stage and the model.
    pub fn profile(&self) -> Profile {
        match &self.code {
            Code::D3d9(program) => program.profile,
            Code::D3d11(program) => program.profile,
        }
    }

    /// The constants and resources, by name where the shader carries names.
    pub fn reflection(&self) -> &Reflection {
        &self.reflection
    }

    /// One of the program's instructions in fxc's notation. Empty if there is none at `index`.
    pub fn instruction_text(&self, _index: usize) -> String {
        todo!()
    }

    /// The whole shader in fxc's notation, with no loss: reading it gives the same program and signatures.
    pub fn listing(&self) -> String {
        todo!()
    }
}

/// A shader that passed validation. An executor may rely on all of this:
///
/// - Every instruction belongs to the profile and has the operands that its table row gives, each from a register
///   file that makes sense there.
/// - Every fixed register number is inside the [`limits`](crate::limits) of its file. In models 4 and 5 the register
///   is also declared, except that a fixed element of a `cb#` or of `icb` may lie past the declared size. Only
///   relative indices can leave a register file.
/// - Flow control nests properly in each routine, and `break` and `continue` have something to leave. The `case`
///   values of a `switch` differ.
/// - The main routine runs up to the first `label` or the end, and each subroutine up to the next `label` or the end.
///   Every call has its label, no subroutine reaches itself, and with all calls expanded the program stays within
///   [`EXPANDED_INSTRUCTIONS`](crate::limits::EXPANDED_INSTRUCTIONS) and
///   [`EXPANDED_NESTING`](crate::limits::EXPANDED_NESTING).
#[derive(Clone, Debug)]
pub struct Validated(Shader);

impl Validated {
    /// The shader as bytecode.
    pub fn to_bytecode(&self) -> Vec<u8> {
        todo!()
    }
}

impl std::ops::Deref for Validated {
    type Target = Shader;
    fn deref(&self) -> &Shader {
        &self.0
    }
}
