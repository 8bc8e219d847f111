//! The rules for instructions and their operands.

use super::Declared;
use crate::d3d11::{Dimension, File, Index, InfoType, Instruction, Opcode, Operand, encode};
use crate::error::{Error, Result, require};
use crate::{Mask, Stage, limits};

/// What the length field of an opcode token can hold.
const LONGEST_INSTRUCTION: usize = 127;

pub(super) fn check(declared: &Declared, instruction: &Instruction) -> Result<()> {
    let (opcode, profile) = (instruction.opcode, declared.program.profile);
    let (row, has_feedback) = (opcode.row(), instruction.feedback.is_some());
    if !row.profiles.contains(profile) {
        return Err(row.profiles.lack(row.mnemonic, profile));
    }
    let has_its_shape = instruction.destinations.len() == opcode.destination_kinds().len()
        && instruction.sources.len() == opcode.source_kinds().len()
        && instruction.lod_clamp.is_some() == opcode.feedback_form().is_some_and(|(_, clamps)| clamps && has_feedback)
        && instruction.operands().count() == opcode.operand_kinds(has_feedback).count();
    require!(has_its_shape, "the operands do not fit {}", row.mnemonic);
    check_suffixes(instruction)?;

    for (operand, kind) in instruction.operands().zip(opcode.operand_kinds(has_feedback)) {
        match kind {
            't' => check_resource(declared, opcode, operand)?,
            'A'..='Z' => check_destination(declared, opcode, operand, kind)?,
            _ => check_source(declared, operand, kind)?,
        }
    }
    if opcode == Opcode::Case {
        let value = &instruction.sources[0];
        require!(value.file == File::Immediate32 && !value.negate, "case takes a literal, as in case l(1)");
    }
    let has_relative_index =
        instruction.operands().flat_map(|operand| &operand.indices).any(|index| index.relative.is_some());
    if has_relative_index && encode::length(instruction) > LONGEST_INSTRUCTION {
        return Err(Error::limit("tokens in an instruction", LONGEST_INSTRUCTION));
    }
    Ok(())
}

fn check_suffixes(instruction: &Instruction) -> Result<()> {
    use Opcode::*;
    let (opcode, name) = (instruction.opcode, instruction.opcode.row().mnemonic);
    require!(!instruction.saturate || opcode.row().operands.starts_with(['F', 'D', 'X']), "{name} cannot saturate");
    let fits = match instruction.info_type {
        InfoType::Float => true,
        InfoType::RcpFloat => opcode == ResInfo,
        InfoType::Uint => matches!(opcode, ResInfo | SampleInfo),
    };
    require!(fits, "{name} has no _{} form", instruction.info_type);
    if let Some(offset) = instruction.offset {
        require!(opcode.source_kinds().contains('s') || matches!(opcode, Ld | LdMs), "{name} takes no texel offset");
        require!(offset.iter().all(|texels| (-8..8).contains(texels)), "a texel offset is from -8 to 7");
    }
    if instruction.dimension.is_some_and(|(_, stride)| stride > limits::STRUCTURE_STRIDE) {
        return Err(Error::limit("bytes in a structure", limits::STRUCTURE_STRIDE));
    }
    Ok(())
}

fn check_destination(declared: &Declared, opcode: Opcode, operand: &Operand, kind: char) -> Result<()> {
    use File::*;
    let is_writable = matches!(
        operand.file,
        Temp | IndexableTemp | Output | Null | Depth | DepthGreaterEqual | DepthLessEqual | CoverageOut
    );
    require!(is_writable, "{operand} cannot be written");
    require!(!operand.negate && !operand.abs, "a destination takes no modifier");
    check_register(declared, operand, 0)?;
    let mask = operand.mask();
    if operand.file == Null {
        return Ok(());
    }
    require!(!mask.is_empty(), "the write mask is empty");
    require!(!operand.file.is_scalar() || mask == Mask::X, "{} has one component", operand.file);
    if kind == 'D' {
        require!([Mask::XY, !Mask::XY, Mask::ALL].contains(&mask), "a double is written to .xy, .zw or .xyzw");
    } else if opcode.source_kinds().contains('d') {
        require!(mask.count() <= 2, "an operation on doubles gives at most two results");
    }
    Ok(())
}

/// `kind` is a letter of [`Row::operands`](crate::d3d11::Row::operands).
pub(super) fn check_source(declared: &Declared, operand: &Operand, kind: char) -> Result<()> {
    let (fits, wanted) = match kind {
        's' => (operand.file == File::Sampler, "a sampler"),
        'l' => (operand.file == File::Label, "a label"),
        'm' => (operand.file == File::Stream, "a stream"),
        'v' => (operand.file == File::Input, "an input register"),
        _ => (holds_values(operand.file), "a value that can be read"),
    };
    require!(fits, "expected {wanted}, found {operand}");
    let is_float = matches!(kind, 'f' | 'd' | 'x' | 'v');
    require!(!operand.abs || is_float, "only a float has an absolute value, and {operand} is none here");
    require!(!operand.negate || !matches!(kind, 's' | 'l' | 'm'), "{operand} cannot be negated");
    if kind == 'd' {
        let [x, y, z, w] = operand.swizzle().to_array();
        let is_paired = matches!([x, y], [0, 1] | [2, 3]) && matches!([z, w], [0, 1] | [2, 3]);
        require!(is_paired, "a double is read with .xyzw, .xyxy, .zwxy or .zwzw");
    }
    check_register(declared, operand, 0)
}

fn holds_values(file: File) -> bool {
    use File::*;
    matches!(file, Temp | IndexableTemp | Input | Immediate32 | Immediate64 | ConstantBuffer | ImmediateConstantBuffer)
        || matches!(file, PrimitiveId | GsInstanceId | CoverageIn)
}

fn check_resource(declared: &Declared, opcode: Opcode, operand: &Operand) -> Result<()> {
    use Dimension::*;
    use Opcode::*;
    require!(!operand.negate && !operand.abs, "a resource takes no modifier");
    check_register(declared, operand, 0)?;
    if operand.file == File::Rasterizer && matches!(opcode, SamplePos | SampleInfo) {
        require!(declared.program.profile.stage == Stage::Pixel, "only a pixel shader can ask about the rasterizer");
        return Ok(());
    }
    require!(operand.file == File::Resource, "expected a resource, found {operand}");
    let dimension = declared.resources[&operand.number()];
    let is_cube = matches!(dimension, TextureCube | TextureCubeArray);
    let fits = match opcode {
        Ld => !is_cube && !dimension.is_multisampled() && dimension < RawBuffer,
        LdMs => dimension.is_multisampled(),
        LdRaw => dimension == RawBuffer,
        LdStructured => dimension == StructuredBuffer,
        BufInfo => dimension.is_buffer(),
        ResInfo | SampleInfo | SamplePos => !dimension.is_buffer(),
        Gather4 | Gather4C => is_cube || matches!(dimension, Texture2D | Texture2DArray),
        Gather4Po | Gather4PoC => matches!(dimension, Texture2D | Texture2DArray),
        SampleC | SampleCLz if dimension == Texture3D => false,
        _ => !dimension.is_buffer() && !dimension.is_multisampled(),
    };
    require!(fits, "{} cannot read t{}, which is a {dimension}", opcode.row().mnemonic, operand.number());
    Ok(())
}

/// Checks that a register exists. `depth` counts the indices that it lies inside.
fn check_register(declared: &Declared, operand: &Operand, depth: usize) -> Result<()> {
    if depth > limits::INDEX_NESTING {
        return Err(Error::limit("levels of relative indices", limits::INDEX_NESTING));
    }
    for relative in operand.indices.iter().filter_map(|index| index.relative.as_deref()) {
        require!(holds_values(relative.file) && !relative.negate && !relative.abs, "{relative} cannot be an index");
        check_register(declared, relative, depth + 1)?;
    }
    let fixed = |index: &Index| index.relative.is_none().then_some(index.offset);
    let file = operand.file;
    let is_declared = |number| declared.registers.contains(&(file, number));
    let is_geometry_input = file == File::Input && declared.program.profile.stage == Stage::Geometry;
    let indices: Vec<_> = operand.indices.iter().map(fixed).collect();
    let exists = match (file, &indices[..]) {
        (File::Immediate32 | File::Immediate64 | File::Null | File::Rasterizer, []) | (File::Label, [Some(_)]) => true,
        (File::Temp, &[Some(number)]) => {
            require!(number < declared.temps, "r{number} needs dcl_temps {}", u64::from(number) + 1);
            true
        }
        (File::Input, &[vertex, register]) if is_geometry_input => {
            let vertices = declared.vertices;
            require!(vertex.is_none_or(|vertex| vertex < vertices), "the input primitive has {vertices} vertices");
            register.is_none_or(is_declared)
        }
        (File::Input | File::Output, &[register]) if !is_geometry_input => register.is_none_or(is_declared),
        (File::IndexableTemp, &[Some(array), element]) => {
            let length = declared.arrays.get(&array).copied().unwrap_or(u32::MAX);
            require!(element.is_none_or(|element| element < length), "x{array} has {length} elements");
            is_declared(array)
        }
        (File::ConstantBuffer, &[Some(_), Some(element)]) | (File::ImmediateConstantBuffer, &[Some(element)])
            if element >= limits::CONSTANT_BUFFER_ELEMENTS =>
        {
            return Err(Error::limit("elements in a constant buffer", limits::CONSTANT_BUFFER_ELEMENTS));
        }
        (File::ImmediateConstantBuffer, [_]) => is_declared(0),
        (File::ConstantBuffer, &[Some(slot), _]) | (File::Sampler | File::Resource | File::Stream, &[Some(slot)]) => {
            is_declared(slot)
        }
        (_, []) if file.is_scalar() => is_declared(0),
        _ => {
            return Err(Error::invalid(format!("{operand} does not have the indices that its kind of register takes")));
        }
    };
    require!(exists, "{operand} is not declared");
    Ok(())
}
