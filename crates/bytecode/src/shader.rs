//! A shader of either family, before and after validation.

use crate::assembly::{self, Content, Offsets};
use crate::d3d11::container::{self, Container};
use crate::error::{Error, Place, Result};
use crate::reflection::comments::{self, Comments};
use crate::reflection::{Parameter, Reflection, ctab, rdef};
use crate::{Profile, d3d9, d3d11, limits, scope, text};

/// Reads and validates a shader: bytecode, assembly text or an fxc `/Fh` header, told apart by content.
pub fn load(bytes: &[u8]) -> Result<Validated> {
    Shader::read(bytes)?.validate()
}

/// Whether the bytes start like Direct3D bytecode, or like bytecode that is refused by name.
pub(crate) fn is_bytecode(bytes: &[u8]) -> bool {
    bytes.starts_with(container::MAGIC) || d3d9::is_token_stream(bytes) || foreign_bytecode(bytes).is_some()
}

fn foreign_bytecode(bytes: &[u8]) -> Option<Error> {
    Some(match bytes {
        // fx_2_0 and fx_5_0, then XNA's wrapper around fx_2_0.
        [0x01, 0x09 | 0x20, 0xff, 0xfe, ..] | [0xcf, 0x0b, 0xf0, 0xbc, ..] => Error::out_of_scope(scope::EFFECTS),
        [0, 1, b'X', b'T', ..] => Error::out_of_scope(scope::TEXTURE_SHADERS),
        [b'B', b'C', 0xc0, 0xde, ..] => Error::out_of_scope(scope::DXIL),
        [0x03, 0x02, 0x23, 0x07, ..] => Error::malformed("this is SPIR-V, not Direct3D bytecode"),
        _ => return None,
    })
}

/// A program of either family.
#[derive(Clone, Debug, PartialEq)]
pub enum Code {
    /// Models 1 to 3.
    D3d9(d3d9::Program),
    /// Models 4 and 5.
    D3d11(d3d11::Program),
}

impl Code {
    fn profile(&self) -> Profile {
        match self {
            Self::D3d9(program) => program.profile,
            Self::D3d11(program) => program.profile,
        }
    }
}

/// A shader that has been read but not checked.
#[derive(Clone, Debug)]
pub struct Shader {
    code: Code,
    reflection: Reflection,
    /// Whether the reflection data came with the shader, and not from its declarations.
    has_names: bool,
    warnings: Vec<String>,
    origin: Origin,
}

/// What a shader was read from.
#[derive(Clone, Debug)]
enum Origin {
    Memory,
    Bytecode(Vec<u8>),
    Text { text: String, offsets: Offsets, lines: Vec<usize> },
}

impl Shader {
    /// Reads bytecode, assembly text or an fxc `/Fh` header, told apart by content.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        if bytes.len() > limits::FILE_BYTES {
            return Err(Error::limit("bytes in a shader file", limits::FILE_BYTES));
        }
        if is_bytecode(bytes) { Self::from_bytecode(bytes) } else { Self::from_text(bytes) }
    }

    fn from_text(bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes).map_err(|error| match error.place() {
            Place::Whole => Error::malformed(format!("this is not Direct3D bytecode, and {error}")),
            _ => error,
        })?;
        // A listing that was copied from a web page has other spaces, also in the tables of its comments.
        let text = text.replace(|character: char| character.is_whitespace() && !character.is_ascii(), " ");
        match assembly::read(&text)? {
            Content::Bytecode(bytes) => Self::from_bytecode(&bytes),
            Content::Assembly(code, offsets) => {
                let names = comments::read(&text[..offsets.profile], code.profile().model.is_d3d9());
                let lines = offsets.instruction_lines(&text);
                Ok(Self::named(code, names, Origin::Text { text, offsets, lines }))
            }
        }
    }

    fn from_bytecode(bytes: &[u8]) -> Result<Self> {
        match foreign_bytecode(bytes) {
            Some(refusal) => Err(refusal),
            None if bytes.starts_with(container::MAGIC) => Self::from_container(bytes),
            None => Self::from_tokens(bytes),
        }
    }

    fn from_tokens(bytes: &[u8]) -> Result<Self> {
        let (program, comments) = d3d9::decode(bytes)?;
        let names = comments.constant_table.map(ctab::read);
        let mut shader = Self::named(Code::D3d9(program), names, Origin::Bytecode(bytes.to_vec()));
        if comments.has_preshader {
            let warning =
                "the shader comes from an effect, whose preshader is not run: set the constants that it computes";
            shader.warnings.push(warning.into());
        }
        Ok(shader)
    }

    fn from_container(bytes: &[u8]) -> Result<Self> {
        let container = Container::open(bytes)?;
        let program = container.program()?;
        let names = container.chunk(b"RDEF").transpose().map(|chunk| rdef::read(chunk?));
        let signed = container.with_right_checksum(&program);
        let warning =
            (!bytes.starts_with(&signed)).then_some("the checksum is wrong, so Direct3D would refuse this shader");
        let mut shader = Self::named(Code::D3d11(program), names, Origin::Bytecode(signed));
        shader.warnings.extend(warning.map(String::from));
        Ok(shader)
    }

    /// Direct3D runs a shader whose names are damaged, so we do too.
    fn named(code: Code, names: Option<Result<Reflection>>, origin: Origin) -> Self {
        let mut shader = Self { origin, ..Self::new(code) };
        match names {
            Some(Ok(reflection)) => (shader.reflection, shader.has_names) = (reflection, true),
            Some(Err(error)) => shader.warnings.push(format!("the names of the constants cannot be read: {error}")),
            None => {}
        }
        shader
    }

    /// A shader from a program that was built in memory.
    pub fn new(code: Code) -> Self {
        Self {
            reflection: Reflection::from_declarations(&code),
            code,
            has_names: false,
            warnings: Vec::new(),
            origin: Origin::Memory,
        }
    }

    /// Checks that the program can run.
    pub fn validate(self) -> Result<Validated> {
        let checked = match &self.code {
            _ if self.instruction_count() > limits::INSTRUCTIONS => {
                Err(Error::limit("instructions", limits::INSTRUCTIONS))
            }
            Code::D3d9(program) => d3d9::validate(program),
            Code::D3d11(program) => d3d11::validate(program),
        };
        match (checked, &self.origin) {
            (Ok(()), _) => Ok(Validated(self)),
            (Err(error), Origin::Text { text, offsets, .. }) => {
                let place = assembly::place(text, offsets.of(error.place()));
                Err(error.moved_to(place))
            }
            (Err(error), _) => Err(error),
        }
    }

    /// The program.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The stage and the model.
    pub fn profile(&self) -> Profile {
        self.code.profile()
    }

    /// The constants and resources, by name where the shader carries names.
    pub fn reflection(&self) -> &Reflection {
        &self.reflection
    }

    /// The inputs, in the order of the signature or the declarations.
    pub fn inputs(&self) -> Vec<Parameter> {
        self.code.inputs()
    }

    /// The outputs, in the order of the signature or the declarations.
    pub fn outputs(&self) -> Vec<Parameter> {
        self.code.outputs()
    }

    /// What is wrong with the file but does not keep the program from running.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How many instructions the program has, declarations aside.
    pub fn instruction_count(&self) -> usize {
        match &self.code {
            Code::D3d9(program) => program.instructions.len(),
            Code::D3d11(program) => program.instructions.len(),
        }
    }

    /// The line of an instruction, from 1, if the shader was read from assembly text.
    pub fn source_line(&self, index: usize) -> Option<usize> {
        let Origin::Text { lines, .. } = &self.origin else { return None };
        lines.get(index).copied()
    }

    /// One of the program's instructions in fxc's notation. Empty if there is none at `index`.
    pub fn instruction_text(&self, index: usize) -> String {
        match &self.code {
            Code::D3d9(program) => program.instructions.get(index).map(ToString::to_string),
            Code::D3d11(program) => program.instructions.get(index).map(ToString::to_string),
        }
        .unwrap_or_default()
    }

    /// The whole shader in fxc's notation, with no loss: reading it gives the same program and signatures, except that
    /// a `sub` comes back as the `add` that Microsoft's assembler makes of it.
    pub fn listing(&self) -> String {
        let names = if self.has_names { Comments(&self.reflection, &self.code).to_string() } else { String::new() };
        match &self.code {
            Code::D3d9(program) => format!("{names}{program}"),
            Code::D3d11(program) => format!("{names}{program}"),
        }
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
    /// The shader as bytecode that Direct3D accepts. Bytecode that was read comes back with all its chunks.
    pub fn to_bytecode(&self) -> Vec<u8> {
        let names = self.has_names.then_some(&self.reflection);
        match (&self.origin, &self.code) {
            (Origin::Bytecode(bytes), _) => bytes.clone(),
            (_, Code::D3d9(program)) => d3d9::encode(
                program,
                names.map(|names| ctab::write(names, program.profile, d3d9::version(program.profile))),
            ),
            (_, Code::D3d11(program)) => container::write(program, names.map(|names| rdef::write(names, program))),
        }
    }
}

impl std::ops::Deref for Validated {
    type Target = Shader;
    fn deref(&self) -> &Shader {
        &self.0
    }
}
