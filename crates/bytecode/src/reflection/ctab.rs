//! The constant table of models 1 to 3 (`D3DXSHADER_CONSTANTTABLE`).

use super::budget::Budgeted;
use super::sampler::{SAMPLER_TYPES, SamplerType};
use super::writer::{DEFAULT_CREATOR, Writer};
use super::{Constant, Member, Reflection, Resource, ResourceKind, Scalar, Shape, Storage, Type};
use crate::error::{Error, Result};
use crate::reader::Bytes;
use crate::{Profile, limits};

/// In the order of `D3DXREGISTER_SET`.
const REGISTER_SETS: [Storage; 3] = [Storage::Bool, Storage::Int, Storage::Float];
const SAMPLER_SET: u32 = 3;

pub(crate) fn write(reflection: &Reflection, profile: Profile, version: u32) -> Vec<u8> {
    const OBJECT_CLASS: u32 = 4;
    let mut writer = Writer::new(7);
    let mut records = Vec::new();
    for Constant { name, storage, offset, words, ty, default, .. } in &reflection.constants {
        let set = REGISTER_SETS.iter().position(|set| set == storage).unwrap_or_default() as u32;
        let step = if *storage == Storage::Bool { 4 } else { 1 };
        let default =
            default.as_ref().map_or(0, |all| writer.words(&all.iter().copied().step_by(step).collect::<Vec<_>>()));
        records.extend([
            writer.string(name),
            set | (offset / 4) << 16,
            words / 4,
            writer.type_record(ty, false, 0),
            default,
        ]);
    }
    for Resource { name, kind, slot, count } in &reflection.resources {
        let base = SamplerType::of(*kind).number;
        let ty = writer.words(&[OBJECT_CLASS | base << 16, 1 | 1 << 16, *count, 0]);
        records.extend([writer.string(name), SAMPLER_SET | slot << 16, *count, ty, 0]);
    }
    let creator = writer.string(reflection.creator.as_deref().unwrap_or(DEFAULT_CREATOR));
    let (table, target) = (writer.words(&records), writer.string(&profile.to_string()));
    writer.finish(&[28, creator, version, records.len() as u32 / 5, table, 0, target])
}

pub(crate) fn read(table: Bytes) -> Result<Reflection> {
    let mut data = Budgeted::new(table);
    let mut reflection = Reflection { creator: table.string(table.u32(4)?).ok(), ..Reflection::default() };
    for record in table.table(table.u32(16)?, table.u32(12)?, 20)? {
        let name = data.name(record)?;
        let (first, count, type_offset) = (record.u16(6)?, record.u16(8)?, record.u32(12)?);
        let storage = match record.u16(4)? {
            set @ 0..3 => REGISTER_SETS[set as usize],
            SAMPLER_SET => {
                let mut slots = first..(first + count).min(limits::SAMPLERS);
                samplers(&mut data, name, type_offset, 0, &mut slots, &mut reflection.resources)?;
                continue;
            }
            set => return Err(Error::malformed(format!("{set} is not a known register set")).at(record.place())),
        };
        let count = count.min(storage.registers().saturating_sub(first));
        let Some(ty) = read_type(&mut data, type_offset, storage, 0)? else { continue };
        data.budget.spend_on_numbers(&ty)?;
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
            data.budget.spend(0)?;
            let prefix = if elements > 1 { format!("{name}[{element}]") } else { name.clone() };
            for member in data.bytes.table(record.member_table, record.members, 8)? {
                data.budget.spend(prefix.len())?;
                let path = format!("{prefix}.{}", data.name(member)?);
                samplers(data, path, member.u32(4)?, depth + 1, slots, found)?;
            }
        }
        return Ok(());
    }
    let Some(&SamplerType { kind, .. }) = SAMPLER_TYPES.iter().find(|each| each.number == record.base) else {
        return Ok(());
    };
    let (slot, count) = (slots.start, slots.take(elements as usize).count() as u32);
    if count > 0 {
        found.push(Resource { name, kind: ResourceKind::CombinedSampler(kind), slot, count });
    }
    Ok(())
}
