//! The resource definitions of models 4 and 5.

use std::collections::HashMap;

use super::budget::Budgeted;
use super::writer::{DEFAULT_CREATOR, Writer};
use super::{Constant, Member, Reflection, Resource, ResourceKind, Shape, Storage, Type};
use crate::d3d11::{Dimension, Program, ReturnType};
use crate::error::{Error, Result};
use crate::reader::Bytes;
use crate::{Model, Stage};

/// In the order of `D3D_SRV_DIMENSION`, from 1, each with its name in a listing.
pub(super) const VIEWS: [(Dimension, &str); 10] = [
    (Dimension::Buffer, "buf"),
    (Dimension::Texture1D, "1d"),
    (Dimension::Texture1DArray, "1darray"),
    (Dimension::Texture2D, "2d"),
    (Dimension::Texture2DArray, "2darray"),
    (Dimension::Texture2DMs, "2dMS"),
    (Dimension::Texture2DMsArray, "2darrayMS"),
    (Dimension::Texture3D, "3d"),
    (Dimension::TextureCube, "cube"),
    (Dimension::TextureCubeArray, "cubearray"),
];

/// `D3D_SHADER_INPUT_TYPE`
const CONSTANT_BUFFER: u32 = 0;
const TEXTURE_BUFFER: u32 = 1;
const TEXTURE: u32 = 2;
const SAMPLER: u32 = 3;
const STRUCTURED_BUFFER: u32 = 5;
const RAW_BUFFER: u32 = 7;

/// Flags of a binding and of a variable.
const COMPARISON_SAMPLER: u32 = 2;
const FOUR_COMPONENTS: u32 = 12;
const USED: u32 = 2;

pub(crate) fn write(reflection: &Reflection, program: &Program) -> Vec<u8> {
    // Model 5 adds the sizes of its longer records to the header, and texture and sampler ranges to each variable.
    let is_model_5 = program.profile.model == Model::V5_0;
    let header_end: &[u32] = if is_model_5 { &[u32::from_le_bytes(*b"RD11"), 60, 24, 32, 40, 36, 12, 0] } else { &[] };
    let (variable_end, type_padding): (&[u32], _) = if is_model_5 { (&[!0, 0, !0, 0], 5) } else { (&[], 0) };
    let mut writer = Writer::new(7 + header_end.len());

    let mut buffers = Vec::new();
    for (buffer, constants) in reflection.buffers() {
        let mut variables = Vec::new();
        for Constant { name, offset, words, ty, default, used, .. } in &constants {
            let default = default.as_ref().map_or(0, |default| writer.words(default));
            let (name, ty) = (writer.string(name), writer.type_record(ty, true, type_padding));
            variables.extend([name, 4 * offset, 4 * words, if *used { USED } else { 0 }, ty, default]);
            variables.extend(variable_end);
        }
        let (class, bytes) = match buffer.kind {
            ResourceKind::TextureBuffer { bytes } => (TEXTURE_BUFFER, bytes),
            ResourceKind::ConstantBuffer { bytes } => (CONSTANT_BUFFER, bytes),
            _ => continue,
        };
        buffers.extend([
            writer.string(&buffer.name),
            constants.len() as u32,
            writer.words(&variables),
            bytes,
            0,
            class,
        ]);
    }

    let types = program.resource_types();
    let mut bindings = Vec::new();
    for Resource { name, kind, slot, count } in &reflection.resources {
        let (return_type, size) = types.get(slot).map_or((ReturnType::Float.code(), 0), |each| (each.0.code(), each.1));
        let [class, return_type, shape, samples, flags] = match *kind {
            ResourceKind::ConstantBuffer { .. } => [CONSTANT_BUFFER, 0, 0, 0, 0],
            ResourceKind::TextureBuffer { .. } => [TEXTURE_BUFFER, 0, 0, 0, 0],
            ResourceKind::Sampler { comparison: true } => [SAMPLER, 0, 0, 0, COMPARISON_SAMPLER],
            ResourceKind::Sampler { .. } | ResourceKind::CombinedSampler(_) => [SAMPLER, 0, 0, 0, 0],
            ResourceKind::View(Dimension::StructuredBuffer) => [STRUCTURED_BUFFER, return_type, 1, size, 0],
            ResourceKind::View(Dimension::RawBuffer) => [RAW_BUFFER, return_type, 1, 0, 0],
            ResourceKind::View(dimension) => {
                let shape = VIEWS.iter().position(|view| view.0 == dimension).unwrap_or_default() as u32 + 1;
                [TEXTURE, return_type, shape, if dimension.is_multisampled() { size } else { !0 }, FOUR_COMPONENTS]
            }
        };
        bindings.extend([writer.string(name), class, return_type, shape, samples, *slot, *count, flags]);
    }

    let stage = match program.profile.stage {
        Stage::Vertex => 0xfffe,
        Stage::Geometry => 0x4753,
        Stage::Pixel => 0xffff,
    };
    let creator = writer.string(reflection.creator.as_deref().unwrap_or(DEFAULT_CREATOR));
    let tables = [buffers.len() as u32 / 6, writer.words(&buffers), bindings.len() as u32 / 8, writer.words(&bindings)];
    writer.finish(&[&tables[..], &[stage << 16 | program.profile.model.code(), 0, creator], header_end].concat())
}

pub(crate) fn read(chunk: Bytes) -> Result<Reflection> {
    let chunk = chunk.named("RDEF chunk");
    let mut data = Budgeted::new(chunk);
    let mut reflection = Reflection { creator: chunk.string(chunk.u32(24)?).ok(), ..Reflection::default() };
    let variable_bytes = if chunk.u16(16)? >> 8 >= 5 { 40 } else { 24 };

    // Two buffers may share a name; their bindings then come in the same order.
    let mut buffers: HashMap<String, Vec<Bytes>> = HashMap::new();
    for buffer in chunk.table(chunk.u32(4)?, chunk.u32(0)?, 24)? {
        // The other kinds describe interfaces and the elements of structured buffers.
        if buffer.u32(20)? <= TEXTURE_BUFFER {
            buffers.entry(data.name(buffer)?).or_default().push(buffer);
        }
    }
    buffers.values_mut().for_each(|namesakes| namesakes.reverse());

    for binding in chunk.table(chunk.u32(12)?, chunk.u32(8)?, 32)? {
        let name = data.name(binding)?;
        let (class, slot, count) = (binding.u32(4)?, binding.u32(20)?, binding.u32(24)?);
        let buffer = if class <= TEXTURE_BUFFER { buffers.get_mut(&name).and_then(Vec::pop) } else { None };
        let bytes = buffer.map_or(Ok(0), |buffer| buffer.u32(12))?;
        let kind = match class {
            CONSTANT_BUFFER => ResourceKind::ConstantBuffer { bytes },
            TEXTURE_BUFFER => ResourceKind::TextureBuffer { bytes },
            TEXTURE => match VIEWS.get(binding.u32(12)?.wrapping_sub(1) as usize) {
                Some(view) => ResourceKind::View(view.0),
                None => continue,
            },
            SAMPLER => ResourceKind::Sampler { comparison: binding.u32(28)? & COMPARISON_SAMPLER != 0 },
            STRUCTURED_BUFFER => ResourceKind::View(Dimension::StructuredBuffer),
            RAW_BUFFER => ResourceKind::View(Dimension::RawBuffer),
            _ => continue,
        };
        let resource = Resource::new(name, kind, slot, count).map_err(|error| error.at(binding.place()))?;
        let storage = resource.storage();
        reflection.resources.push(resource);
        let Some((buffer, storage)) = buffer.zip(storage) else { continue };
        for variable in chunk.table(buffer.u32(8)?, buffer.u32(4)?, variable_bytes)? {
            reflection.constants.extend(constant(&mut data, variable, storage, bytes)?);
        }
    }
    Ok(reflection)
}

fn constant(data: &mut Budgeted, variable: Bytes, storage: Storage, buffer_bytes: u32) -> Result<Option<Constant>> {
    let name = data.name(variable)?;
    let (start, size) = (variable.u32(4)?, variable.u32(8)?);
    let ty = read_type(data, variable.u32(16)?, storage, 0)?;
    // A struct that holds only textures has no size, and no meaningful start.
    let Some(ty) = ty.filter(|_| size != 0) else { return Ok(None) };
    if start.checked_add(size).is_none_or(|end| end > buffer_bytes) {
        return Err(Error::malformed("a constant lies outside its buffer").at(variable.place()));
    }
    data.budget.spend_on_numbers(&ty)?;
    let default = data.default(variable.u32(20)?, size / 4)?;
    Ok(Some(Constant {
        name,
        storage,
        offset: start / 4,
        words: size / 4,
        ty,
        default,
        used: variable.u32(12)? & USED != 0,
    }))
}

/// `None` for a texture or another object, which takes no place in a buffer.
fn read_type(data: &mut Budgeted, offset: u32, storage: Storage, depth: usize) -> Result<Option<Type>> {
    let record = data.type_record(offset, depth)?;
    let shape = if record.is_struct() {
        let mut members = Vec::new();
        for member in data.bytes.table(record.member_table, record.members, 12)? {
            let (name, offset) = (data.name(member)?, member.u32(8)? / 4);
            members.extend(read_type(data, member.u32(4)?, storage, depth + 1)?.map(|ty| Member { name, offset, ty }));
        }
        Some(Shape::Struct(members))
    } else {
        record.numbers()?
    };
    shape.map(|shape| Type::new(shape, Some(record.elements).filter(|&elements| elements > 0), storage)).transpose()
}
