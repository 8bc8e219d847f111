//! Bounds what reflection data can make us allocate. Its records point at each other, so a small file can describe a
//! huge tree.

use super::Type;
use crate::error::{Error, Result};
use crate::limits;
use crate::reader::Bytes;

/// What a record costs besides its name: about the size of the value that it becomes.
const RECORD_BYTES: usize = 128;

/// What is left of [`limits::REFLECTION_BYTES`].
pub(super) struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Self(limits::REFLECTION_BYTES)
    }

    /// Pays for one record and so many bytes more.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        let left = self.0.checked_sub(bytes.saturating_add(RECORD_BYTES));
        self.0 = left.ok_or_else(|| Error::limit("bytes of reflection data", limits::REFLECTION_BYTES))?;
        Ok(())
    }

    /// Pays a byte for each number of a constant, since whoever lists or sets it visits them all.
    pub fn spend_on_numbers(&mut self, ty: &Type) -> Result<()> {
        self.spend(ty.numbers() as usize)
    }
}

/// A `CTAB` or an `RDEF`, and the budget for reading it.
pub(super) struct Budgeted<'a> {
    pub bytes: Bytes<'a>,
    pub budget: Budget,
}

impl<'a> Budgeted<'a> {
    pub fn new(bytes: Bytes<'a>) -> Self {
        Self { bytes, budget: Budget::new() }
    }

    /// The name that a record's first field points at.
    pub fn name(&mut self, record: Bytes) -> Result<String> {
        let name = self.bytes.string(record.u32(0)?)?;
        self.budget.spend(name.len())?;
        Ok(name)
    }

    /// The default value at `offset`, unless that is 0.
    pub fn default(&mut self, offset: u32, words: u32) -> Result<Option<Vec<u32>>> {
        if offset == 0 {
            return Ok(None);
        }
        self.budget.spend((words as usize).saturating_mul(4))?;
        self.bytes.words(offset, words).map(Some)
    }

    /// The type record at `offset`, which lies inside `depth` structs. Both families lay it out alike.
    pub fn type_record(&self, offset: u32, depth: usize) -> Result<TypeRecord> {
        if depth > limits::STRUCT_NESTING {
            return Err(Error::limit("levels of structs", limits::STRUCT_NESTING));
        }
        let record = self.bytes.part(offset as usize, 16)?;
        Ok(TypeRecord {
            class: record.u16(0)?,
            base: record.u16(2)?,
            rows: record.u16(4)?,
            columns: record.u16(6)?,
            elements: record.u16(8)?,
            members: record.u16(10)?,
            member_table: record.u32(12)?,
        })
    }
}

pub(super) struct TypeRecord {
    /// `D3D_SHADER_VARIABLE_CLASS`
    pub class: u32,
    /// `D3D_SHADER_VARIABLE_TYPE`
    pub base: u32,
    pub rows: u32,
    pub columns: u32,
    pub elements: u32,
    pub members: u32,
    pub member_table: u32,
}
