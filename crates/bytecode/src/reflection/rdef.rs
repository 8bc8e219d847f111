//! The resource definitions of models 4 and 5.

use std::collections::HashMap;

use super::budget::Budgeted;
use super::{Constant, Member, Reflection, Resource, ResourceKind, Shape, Storage, Type};
use crate::d3d11::Dimension;
use crate::error::{Error, Result};
use crate::limits;
use crate::reader::Bytes;

/// In the order of `D3D_SRV_DIMENSION`, from 1.
const VIEW_DIMENSIONS: [Dimension; 10] = [
    Dimension::Buffer,
    Dimension::Texture1D,
    Dimension::Texture1DArray,
    Dimension::Texture2D,
    Dimension::Texture2DArray,
    Dimension::Texture2DMs,
    Dimension::Texture2DMsArray,
    Dimension::Texture3D,
    Dimension::TextureCube,
    Dimension::TextureCubeArray,
];

pub(crate) fn read(chunk: Bytes) -> Result<Reflection> {
    let chunk = chunk.named("RDEF chunk");
    let mut data = Budgeted::new(chunk);
    let mut reflection = Reflection { creator: chunk.string(chunk.u32(24)?).ok(), ..Reflection::default() };
    let variable_bytes = if chunk.u16(16)? >> 8 >= 5 { 40 } else { 24 };

    // Two buffers may share a name; their bindings then come in the same order.
    let mut buffers: HashMap<String, Vec<Bytes>> = HashMap::new();
    for buffer in chunk.table(chunk.u32(4)?, chunk.u32(0)?, 24)? {
        // The other kinds describe interfaces and the elements of structured buffers.
        if buffer.u32(20)? <= 1 {
            buffers.entry(data.name(buffer)?).or_default().push(buffer);
        }
    }
    buffers.values_mut().for_each(|namesakes| namesakes.reverse());

    for binding in chunk.table(chunk.u32(12)?, chunk.u32(8)?, 32)? {
        let name = data.name(binding)?;
        let (class, slot, count) = (binding.u32(4)?, binding.u32(20)?, binding.u32(24)?);
        let buffer = if class <= 1 { buffers.get_mut(&name).and_then(Vec::pop) } else { None };
        let bytes = buffer.map_or(Ok(0), |buffer| buffer.u32(12))?;
        let (kind, slots) = match class {
            0 => (ResourceKind::ConstantBuffer { bytes }, limits::CONSTANT_BUFFERS),
            1 => (ResourceKind::TextureBuffer { bytes }, limits::RESOURCES),
            2 => match VIEW_DIMENSIONS.get(binding.u32(12)?.wrapping_sub(1) as usize) {
                Some(&dimension) => (ResourceKind::View(dimension), limits::RESOURCES),
                None => continue,
            },
            3 => (ResourceKind::Sampler { comparison: binding.u32(28)? & 2 != 0 }, limits::SAMPLERS),
            5 => (ResourceKind::View(Dimension::StructuredBuffer), limits::RESOURCES),
            7 => (ResourceKind::View(Dimension::RawBuffer), limits::RESOURCES),
            _ => continue,
        };
        if slot >= slots || bytes / 4 > limits::CONSTANT_NUMBERS {
            return Err(Error::malformed("a binding's slot or size is out of range").at(binding.place()));
        }
        reflection.resources.push(Resource { name, kind, slot, count: count.clamp(1, slots - slot) });
        let Some(buffer) = buffer else { continue };
        let storage = if class == 0 { Storage::Buffer(slot) } else { Storage::TextureBuffer(slot) };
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
    let default = data.default(variable.u32(20)?, size / 4)?;
    Ok(Some(Constant {
        name,
        storage,
        offset: start / 4,
        words: size / 4,
        ty,
        default,
        used: variable.u32(12)? & 2 != 0,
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
