//! How types lie in registers.

use std::fmt;

use super::budget::TypeRecord;
use super::{Scalar, Shape, Storage, Type};
use crate::error::{Error, Result};
use crate::limits;

impl TypeRecord {
    pub fn is_struct(&self) -> bool {
        self.class == 5
    }

    /// The shape of a scalar, a vector or a matrix; `None` for anything else.
    pub fn numbers(&self) -> Result<Option<Shape>> {
        let scalar = match self.base {
            _ if self.class > 3 => return Ok(None),
            1 => Scalar::Bool,
            2 | 55 | 56 => Scalar::Int,
            3 | 52..=54 => Scalar::Float,
            19 | 57 => Scalar::Uint,
            39 => Scalar::Double,
            _ => return Ok(None),
        };
        let (rows, columns) = (self.rows, self.columns);
        if !(1..=4).contains(&rows) || !(1..=4).contains(&columns) {
            return Err(Error::malformed(format!("there is no type with {rows} rows and {columns} columns")));
        }
        Ok(Some(Shape::Numbers { scalar, rows, columns, column_major: self.class == 3 }))
    }
}

impl Shape {
    /// The word of a number, counted from the start of a scalar, a vector or a matrix.
    pub(super) fn word_of(&self, row: u32, column: u32, storage: Storage) -> u32 {
        let Shape::Numbers { scalar, rows, columns, column_major } = *self else { return 0 };
        let (vector, component, length) = if column_major { (column, row, rows) } else { (row, column, columns) };
        match storage {
            Storage::Bool => 4 * (vector * length + component),
            _ => vector * (length * scalar.words()).next_multiple_of(4) + component * scalar.words(),
        }
    }

    fn words(&self, storage: Storage) -> u64 {
        match self {
            &Shape::Numbers { scalar, rows, columns, .. } => {
                (self.word_of(rows - 1, columns - 1, storage) + scalar.words()).into()
            }
            Shape::Struct(members) => {
                members.iter().map(|member| u64::from(member.offset) + member.ty.words(storage)).max().unwrap_or(0)
            }
        }
    }
}

impl Scalar {
    fn words(self) -> u32 {
        if self == Self::Double { 2 } else { 1 }
    }
}

impl Type {
    /// Every element of an array starts a register.
    pub(super) fn new(shape: Shape, elements: Option<u32>, storage: Storage) -> Result<Self> {
        let limit = u64::from(limits::CONSTANT_NUMBERS);
        let stride = shape.words(storage).next_multiple_of(4);
        let ty = Self { shape, elements, stride: stride as u32 };
        if stride.saturating_mul(elements.unwrap_or(1).into()) > 4 * limit || ty.numbers() > limit {
            return Err(Error::limit("numbers in a constant", limit));
        }
        Ok(ty)
    }

    /// From the first word to the last one that holds a number.
    fn words(&self, storage: Storage) -> u64 {
        u64::from(self.stride) * u64::from(self.elements.unwrap_or(1) - 1) + self.shape.words(storage)
    }

    /// Whole registers, in words.
    pub(super) fn padded_words(&self) -> u32 {
        self.stride * self.elements.unwrap_or(1)
    }

    pub(super) fn numbers(&self) -> u64 {
        self.numbers_in_element() * u64::from(self.elements.unwrap_or(1))
    }

    /// An empty struct counts as one, because visiting it takes time too.
    pub(super) fn numbers_in_element(&self) -> u64 {
        match &self.shape {
            Shape::Numbers { rows, columns, .. } => (rows * columns).into(),
            Shape::Struct(members) => members.iter().map(|member| member.ty.numbers()).sum::<u64>().max(1),
        }
    }
}

impl Storage {
    /// How many registers it can have.
    pub(super) fn registers(self) -> u32 {
        match self {
            Self::Float => limits::D3D9_FLOAT_CONSTANTS,
            Self::Int | Self::Bool => limits::D3D9_FLOW_CONSTANTS,
            Self::Buffer(_) | Self::TextureBuffer(_) => limits::CONSTANT_NUMBERS / 4,
        }
    }
}

/// Prints as in HLSL.
impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bool => "bool",
            Self::Int => "int",
            Self::Uint => "uint",
            Self::Float => "float",
            Self::Double => "double",
        })
    }
}

/// Prints as in HLSL: `float`, `int2`, `float4x4`, `row_major float3x4`, `struct`.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match *self {
            Self::Struct(_) => "struct".into(),
            Self::Numbers { scalar, rows, columns, column_major: true } => format!("{scalar}{rows}x{columns}"),
            Self::Numbers { scalar, rows: 1, columns: 1, .. } => scalar.to_string(),
            Self::Numbers { scalar, rows: 1, columns, .. } => format!("{scalar}{columns}"),
            Self::Numbers { scalar, rows, columns, .. } => format!("row_major {scalar}{rows}x{columns}"),
        })
    }
}

/// Prints the shape, and for an array its length: `int2[3]`.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.elements.map_or(self.shape.to_string(), |elements| format!("{}[{elements}]", self.shape)))
    }
}
