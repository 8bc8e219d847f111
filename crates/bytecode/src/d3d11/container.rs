//! The DXBC container: a checksum and a list of chunks, of which one holds the program and two its signatures.

use super::checksum::{self, checksum};
use super::{ComponentType, Declaration, Element, Precision, Program, SystemValue, decode, encode};
use crate::error::{Error, Result};
use crate::reader::{Bytes, known};
use crate::{Mask, Model, Stage, limits, scope};

pub(crate) const MAGIC: &[u8] = b"DXBC";
const HEADER_BYTES: usize = 32;
const NO_REGISTER: u32 = u32::MAX;

/// A kind of signature chunk. Later kinds put a stream before the fields of an element, and a precision after them.
#[derive(Clone, Copy)]
struct Layout {
    tag: &'static [u8; 4],
    has_stream: bool,
    has_precision: bool,
}

const INPUT_LAYOUTS: [Layout; 2] = [
    Layout { tag: b"ISGN", has_stream: false, has_precision: false },
    Layout { tag: b"ISG1", has_stream: true, has_precision: true },
];
const OUTPUT_LAYOUTS: [Layout; 3] = [
    Layout { tag: b"OSGN", has_stream: false, has_precision: false },
    Layout { tag: b"OSG5", has_stream: true, has_precision: false },
    Layout { tag: b"OSG1", has_stream: true, has_precision: true },
];

impl Layout {
    fn element_bytes(self) -> usize {
        24 + 4 * usize::from(self.has_stream) + 4 * usize::from(self.has_precision)
    }
}

pub(crate) struct Container<'a> {
    bytes: Bytes<'a>,
}

impl<'a> Container<'a> {
    pub fn open(file: &'a [u8]) -> Result<Self> {
        let file = Bytes::new(file, "container");
        let bytes = file.part(0, file.u32(24)? as usize)?;
        bytes.part(0, HEADER_BYTES)?;
        Ok(Self { bytes })
    }

    /// A copy that Direct3D accepts, whatever the checksum was.
    pub fn with_right_checksum(&self, program: &Program) -> Vec<u8> {
        sign(self.bytes.data().to_vec(), program)
    }

    pub fn chunk(&self, tag: &[u8; 4]) -> Result<Option<Bytes<'a>>> {
        for entry in self.bytes.table(HEADER_BYTES as u32, self.bytes.u32(28)?, 4)? {
            let offset = entry.u32(0)? as usize;
            let header = self.bytes.part(offset, 8)?;
            if header.array(0)? == *tag {
                return self.bytes.part(offset + 8, header.u32(4)? as usize).map(Some);
            }
        }
        Ok(None)
    }

    /// The model 4 or 5 program. A level 9 container's second program, in `Aon9`, is passed over.
    pub fn program(&self) -> Result<Program> {
        for (tag, feature) in [(b"DXIL", scope::DXIL), (b"FX10", scope::EFFECTS), (b"LIBF", scope::LIBRARIES)] {
            if self.chunk(tag)?.is_some() {
                return Err(Error::out_of_scope(feature));
            }
        }
        let Some(code) = self.chunk(b"SHEX")?.or(self.chunk(b"SHDR")?) else {
            return Err(match self.chunk(b"RTS0")? {
                Some(_) => Error::out_of_scope(scope::ROOT_SIGNATURES),
                None => Error::malformed("the container holds no program (no SHDR or SHEX chunk)"),
            });
        };
        let mut program = decode::decode(code.named("program"))?;
        let (inputs, outputs) = (self.signature(&INPUT_LAYOUTS, false)?, self.signature(&OUTPUT_LAYOUTS, true)?);
        program.set_signatures(inputs, outputs);
        Ok(program)
    }

    fn signature(&self, layouts: &[Layout], is_output: bool) -> Result<Option<Vec<Element>>> {
        for &layout in layouts.iter().rev() {
            let Some(chunk) = self.chunk(layout.tag)? else { continue };
            let chunk = chunk.named("signature");
            let records = chunk.table(chunk.u32(4)?, chunk.u32(0)?, layout.element_bytes())?;
            if chunk.u32(0)? as usize > limits::SIGNATURE_ELEMENTS {
                return Err(Error::limit("elements in a signature", limits::SIGNATURE_ELEMENTS));
            }
            let read = |record: Bytes| element(chunk, record, layout, is_output).map_err(|e| e.at(record.place()));
            return records.map(read).collect::<Result<_>>().map(Some);
        }
        Ok(None)
    }
}

fn element(chunk: Bytes, record: Bytes, layout: Layout, is_output: bool) -> Result<Element> {
    let field = |index: usize| record.u32(4 * (index + usize::from(layout.has_stream)));
    let register = Some(field(4)?).filter(|&register| register != NO_REGISTER);
    let mask = if register.is_some() { Mask::from_bits(field(5)?) } else { Mask::X };
    // An output lists the components that are never written.
    let used = Mask::from_bits(if is_output { !field(5)? } else { field(5)? } >> 8);
    // 0xf0 and 0xf1 stand for any 16-bit and any 10-bit type.
    let precision = if layout.has_precision { Precision::from_code(field(6)?) } else { None };
    let precision = precision.unwrap_or(Precision::Default);
    let component_type = known(ComponentType::from_code, field(3)?, "component type")?;
    Ok(Element {
        semantic: chunk.string(field(0)?)?,
        index: field(1)?,
        system: Some(field(2)?).filter(|&code| code != 0).map(decode::system_value).transpose()?,
        component_type: precision.component_type().unwrap_or(component_type),
        register,
        mask,
        used: if register.is_some() { used } else { used & mask },
        stream: if layout.has_stream { record.u32(0)? } else { 0 },
        precision,
    })
}

/// A container with the program, its signatures, an `RDEF` if there are names, and the checksum.
pub(crate) fn write(program: &Program, names: Option<Vec<u8>>) -> Vec<u8> {
    let has_streams = program.profile.stage == Stage::Geometry && program.profile.model == Model::V5_0;
    let has_precision = program.inputs.iter().chain(&program.outputs).any(|e| e.precision != Precision::Default);
    let input_layout = INPUT_LAYOUTS[usize::from(has_precision)];
    let output_layout = OUTPUT_LAYOUTS[if has_precision { 2 } else { usize::from(has_streams) }];
    let mut chunks = vec![
        (input_layout.tag, write_signature(&program.inputs, input_layout, false)),
        (output_layout.tag, write_signature(&program.outputs, output_layout, true)),
        (if program.profile.model == Model::V5_0 { b"SHEX" } else { b"SHDR" }, to_bytes(&encode::encode(program))),
    ];
    chunks.splice(..0, names.map(|names| (b"RDEF", names)));
    let features = required_features(program);
    if features != 0 {
        chunks.push((b"SFI0", to_bytes(&[features, 0])));
    }

    let mut offset = HEADER_BYTES + 4 * chunks.len();
    let mut header = vec![1, 0, chunks.len() as u32];
    let mut body = Vec::new();
    for (tag, data) in &chunks {
        header.push(offset as u32);
        body.extend([&tag[..], &(data.len() as u32).to_le_bytes(), data].concat());
        offset += 8 + data.len();
    }
    header[1] = offset as u32;
    sign([MAGIC, &[0; 16], &to_bytes(&header), &body].concat(), program)
}

fn sign(mut container: Vec<u8>, program: &Program) -> Vec<u8> {
    let sum = checksum(&container, program.needs_debugger());
    container[checksum::FIELD].copy_from_slice(&sum);
    container
}

/// The `D3D_SHADER_REQUIRES_*` bits, which Direct3D compares with what the device offers.
fn required_features(program: &Program) -> u32 {
    // The global flag and the feature: doubles, raw buffers in model 4, minimum precision, and 11.1's two extensions.
    const FEATURES: [(u32, u32); 5] = [(0x2, 0x1), (0x8, 0x2), (0x20, 0x10), (0x40, 0x20), (0x80, 0x40)];
    const TILED_RESOURCES: u32 = 0x100;
    let flags = program.declarations.iter().fold(0, |all, declaration| match declaration {
        Declaration::GlobalFlags(flags) => all | flags.0,
        _ => all,
    });
    let tiled = if program.instructions.iter().any(|each| each.feedback.is_some()) { TILED_RESOURCES } else { 0 };
    FEATURES.iter().filter(|(flag, _)| flags & flag != 0).fold(tiled, |all, (_, feature)| all | feature)
}

fn write_signature(elements: &[Element], layout: Layout, is_output: bool) -> Vec<u8> {
    let names_start = 8 + elements.len() * layout.element_bytes();
    let mut words = vec![elements.len() as u32, 8];
    let mut names = Vec::new();
    for element in elements {
        words.extend(layout.has_stream.then_some(element.stream));
        let usage = if is_output { !element.used } else { element.used };
        // Direct3D knows a pixel shader's outputs by their names.
        let is_known_by_name = |value: &SystemValue| {
            is_output && *value >= SystemValue::Target && value.semantic().eq_ignore_ascii_case(&element.semantic)
        };
        words.extend([
            (names_start + names.len()) as u32,
            element.index,
            element.system.filter(|value| !is_known_by_name(value)).map_or(0, SystemValue::code),
            element.component_type.code(),
            element.register.unwrap_or(NO_REGISTER),
            element.mask.bits() | usage.bits() << 8,
        ]);
        words.extend(layout.has_precision.then_some(element.precision.code()));
        names.extend(element.semantic.bytes().chain([0]));
    }
    names.resize(names.len().next_multiple_of(4), 0xab);
    [to_bytes(&words), names].concat()
}

fn to_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
