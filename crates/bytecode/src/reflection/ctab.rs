//! The constant table of models 1 to 3 (`D3DXSHADER_CONSTANTTABLE`).

use super::budget::Budgeted;
use super::{Constant, Member, Reflection, Resource, ResourceKind, Scalar, Shape, Storage, Type};
use crate::d3d9::TextureKind;
use crate::error::{Error, Result};
use crate::limits;
use crate::reader::Bytes;

pub(crate) fn read(table: Bytes) -> Result<Reflection> {
    let mut data = Budgeted::new(table);
    let mut reflection = Reflection { creator: table.string(table.u32(4)?).ok(), ..Reflection::default() };
    for record in table.table(table.u32(16)?, table.u32(12)?, 20)? {
        let name = data.name(record)?;
        let (first, count, type_offset) = (record.u16(6)?, record.u16(8)?, record.u32(12)?);
        let (storage, registers) = match record.u16(4)? {
            0 => (Storage::Bool, limits::D3D9_FLOW_CONSTANTS),
            1 => (Storage::Int, limits::D3D9_FLOW_CONSTANTS),
            2 => (Storage::Float, limits::D3D9_FLOAT_CONSTANTS),
            3 => {
                let mut slots = first..(first + count).min(limits::SAMPLERS);
                samplers(&mut data, name, type_offset, 0, &mut slots, &mut reflection.resources)?;
                continue;
            }
            set => return Err(Error::malformed(format!("{set} is not a known register set")).at(record.place())),
        };
        let count = count.min(registers.saturating_sub(first));
        let Some(ty) = read_type(&mut data, type_offset, storage, 0)? else { continue };
        let default = match storage {
            Storage::Bool => data
                .default(record.u32(16)?, count)?
                .map(|values| values.into_iter().flat_map(|value| [u32::from(value != 0), 0, 0, 0]).collect()),
            _ => data.default(record.u32(16)?, 4 * count)?,
        };
        let constant = Constant { name, storage, offset: 4 * first, words: 4 * count, ty, default, used: true };
        reflection.constants.push(constant);
    }
    Ok(reflection)
}

/// `None` for a sampler or another object, which takes no place among the numbers.
fn read_type(data: &mut Budgeted, offset: u32, storage: Storage, depth: usize) -> Result<Option<Type>> {
    let record = data.type_record(offset, depth)?;
    let shape = if record.is_struct() {
        let mut members = Vec::new();
        let mut offset = 0u32;
        for member in data.bytes.table(record.member_table, record.members, 8)? {
            let name = data.name(member)?;
            if let Some(ty) = read_type(data, member.u32(4)?, storage, depth + 1)? {
                let next = offset.saturating_add(ty.padded_words());
                members.push(Member { name, offset: std::mem::replace(&mut offset, next), ty });
            }
        }
        Shape::Struct(members)
    } else {
        match record.numbers()? {
            Some(Shape::Numbers { scalar: Scalar::Double, .. }) | None => return Ok(None),
            Some(numbers) => numbers,
        }
    };
    Type::new(shape, Some(record.elements).filter(|&elements| elements > 1), storage).map(Some)
}

/// Lists the samplers in a type under their full paths, taking their slots from `slots`.
fn samplers(
    data: &mut Budgeted,
    name: String,
    offset: u32,
    depth: usize,
    slots: &mut std::ops::Range<u32>,
    found: &mut Vec<Resource>,
) -> Result<()> {
    let record = data.type_record(offset, depth)?;
    let elements = record.elements.max(1);
    if record.is_struct() {
        for element in 0..elements {
            data.spend(0)?;
            let prefix = if elements > 1 { format!("{name}[{element}]") } else { name.clone() };
            for member in data.bytes.table(record.member_table, record.members, 8)? {
                data.spend(prefix.len())?;
                let path = format!("{prefix}.{}", data.name(member)?);
                samplers(data, path, member.u32(4)?, depth + 1, slots, found)?;
            }
        }
        return Ok(());
    }
    let kind = match record.base {
        10 => TextureKind::Unknown,
        11 | 12 => TextureKind::Flat,
        13 => TextureKind::Volume,
        14 => TextureKind::Cube,
        _ => return Ok(()),
    };
    let (slot, count) = (slots.start, slots.take(elements as usize).count() as u32);
    if count > 0 {
        found.push(Resource { name, kind: ResourceKind::CombinedSampler(kind), slot, count });
    }
    Ok(())
}
