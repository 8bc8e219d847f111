//! Named constants and their types.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use weft3d_bytecode::reflection::{self, Field, Reflection, Shape, Slot, Storage};

/// The type of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scalar {
    /// A 32-bit float.
    Float,
    /// A signed 32-bit integer.
    Int,
    /// An unsigned 32-bit integer.
    Uint,
    /// False if 0, else true.
    Bool,
    /// A 64-bit float in two words, the low one first.
    Double,
}

impl Scalar {
    pub(super) fn new(scalar: reflection::Scalar) -> Self {
        match scalar {
            reflection::Scalar::Float => Self::Float,
            reflection::Scalar::Int => Self::Int,
            reflection::Scalar::Uint => Self::Uint,
            reflection::Scalar::Bool => Self::Bool,
            reflection::Scalar::Double => Self::Double,
        }
    }
}

/// The name in HLSL.
impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["float", "int", "uint", "bool", "double"][*self as usize])
    }
}

/// Where a constant starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// In a constant buffer.
    Buffer {
        /// The `cb#`.
        slot: u32,
        /// Bytes from the buffer's start.
        offset: u32,
    },
    /// In a `tbuffer`.
    TextureBuffer {
        /// The `t#`.
        slot: u32,
        /// Bytes from the buffer's start.
        offset: u32,
    },
    /// In this `c#`.
    Float(u32),
    /// In this `i#`.
    Int(u32),
    /// In this `b#`.
    Bool(u32),
}

/// The register, such as `c4` or `cb0[2].y`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let element = |offset: u32| format!("[{}]{}", offset / 16, ["", ".y", ".z", ".w"][offset as usize / 4 % 4]);
        f.pad(&match *self {
            Self::Buffer { slot, offset } => format!("cb{slot}{}", element(offset)),
            Self::TextureBuffer { slot, offset } => format!("t{slot}{}", element(offset)),
            Self::Float(register) => format!("c{register}"),
            Self::Int(register) => format!("i{register}"),
            Self::Bool(register) => format!("b{register}"),
        })
    }
}

/// The type of a constant: a scalar, vector, matrix or struct, or an array of those.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Type {
    /// The type of each number. It means nothing for a struct.
    pub scalar: Scalar,
    /// 1 for a scalar or a vector; 0 for a struct.
    pub rows: u32,
    /// 1 for a scalar; 0 for a struct.
    pub columns: u32,
    /// Whether a matrix lies in its registers row by row. Setting by name takes care of that.
    pub row_major: bool,
    /// The length of the array with all dimensions multiplied, or 0 if this is no array.
    pub elements: u32,
    /// The members, if this is a struct.
    pub members: Vec<Member>,
}

/// A member of a struct.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Member {
    /// The name in the source.
    pub name: String,
    /// Its type.
    pub ty: Type,
}

impl Type {
    /// How many numbers a value of this type has.
    pub fn value_count(&self) -> usize {
        let own = self.rows as usize * self.columns as usize;
        let one = self.members.iter().map(|member| member.ty.value_count()).fold(own, usize::saturating_add);
        one.saturating_mul(self.elements.max(1) as usize)
    }

    fn new(ty: &reflection::Type) -> Self {
        let elements = ty.elements.unwrap_or(0);
        match ty.shape {
            Shape::Numbers { scalar, rows, columns, column_major } => {
                let scalar = Scalar::new(scalar);
                Self { scalar, rows, columns, row_major: !column_major, elements, members: Vec::new() }
            }
            Shape::Struct(ref members) => {
                let member =
                    |member: &reflection::Member| Member { name: member.name.clone(), ty: Self::new(&member.ty) };
                let members = members.iter().map(member).collect();
                Self { scalar: Scalar::Float, rows: 0, columns: 0, row_major: false, elements, members }
            }
        }
    }
}

/// As in HLSL: `float4x4`, `int2[3]`, `struct`.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let one = match (self.rows, self.columns) {
            (0, _) => "struct".to_owned(),
            (1, 1) => self.scalar.to_string(),
            (1, columns) => format!("{}{columns}", self.scalar),
            (rows, columns) => format!("{}{rows}x{columns}", self.scalar),
        };
        f.pad(&if self.elements == 0 { one } else { format!("{one}[{}]", self.elements) })
    }
}

/// A named constant of a shader, or a part of one, ready for [`Bindings::set_value`](crate::Bindings::set_value).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constant {
    /// The name in the source, or the path that was asked for.
    pub name: String,
    /// Where it starts. Models 1 to 3 may keep further copies in their other register files; setting it sets all.
    pub place: Place,
    /// The name of the buffer that holds it, in models 4 and 5.
    pub buffer: Option<String>,
    /// Its type.
    pub ty: Type,
    /// The initial value that the source gives a whole constant, in the order of an HLSL initialiser.
    pub default: Option<Vec<f64>>,
    /// Whether the shader reads it.
    pub used: bool,
    copies: Vec<Field>,
    slots: OnceLock<Arc<[Vec<Option<Slot>>]>>,
}

impl Constant {
    pub(super) fn all(reflection: &Reflection) -> Vec<Self> {
        let mut list: Vec<Self> = Vec::new();
        let mut seen = HashMap::new();
        let buffers = buffer_names(reflection);
        for source in &reflection.constants {
            let index = *seen.entry(&source.name).or_insert(list.len());
            let field = source.field();
            if index == list.len() {
                list.push(Self::new(&source.name, &source.ty, source.storage, source.offset, &buffers));
            }
            let constant = &mut list[index];
            constant.used |= source.used;
            if let Some(words) = &source.default {
                merge_default(constant.default.get_or_insert_default(), &field.slots(), source.offset, words);
            }
            constant.copies.push(field);
        }
        list
    }

    pub(super) fn part(reflection: &Reflection, path: &str) -> Option<Self> {
        let copies = reflection.find(path);
        let name = path.split(['.', '[']).next()?;
        let is_whole =
            |source: &&reflection::Constant| source.name.strip_suffix(name).is_some_and(|it| matches!(it, "" | "$"));
        let whole = reflection.constants.iter().find(is_whole).or(reflection.constants.first())?;
        // A part whose registers the compiler dropped has no place of its own.
        let first = copies.iter().flat_map(Field::slots).flatten().next();
        let (storage, word) = first.map_or((whole.storage, whole.offset), |slot| (slot.storage, slot.word));
        let part = Self::new(path, &copies.first()?.ty, storage, word, &buffer_names(reflection));
        Some(Self { copies, used: whole.used && first.is_some(), ..part })
    }

    fn new(name: &str, ty: &reflection::Type, storage: Storage, word: u32, buffers: &HashMap<Storage, &str>) -> Self {
        let (register, offset) = (word / 4, word.saturating_mul(4));
        let place = match storage {
            Storage::Float => Place::Float(register),
            Storage::Int => Place::Int(register),
            Storage::Bool => Place::Bool(register),
            Storage::Buffer(slot) => Place::Buffer { slot, offset },
            Storage::TextureBuffer(slot) => Place::TextureBuffer { slot, offset },
        };
        Self {
            name: name.to_owned(),
            place,
            buffer: buffers.get(&storage).map(|&name| name.to_owned()),
            ty: Type::new(ty),
            default: None,
            used: false,
            copies: Vec::new(),
            slots: OnceLock::new(),
        }
    }

    /// For each copy of the constant, where each of its numbers goes.
    pub(crate) fn slots(&self) -> &[Vec<Option<Slot>>] {
        self.slots.get_or_init(|| self.copies.iter().map(Field::slots).collect())
    }
}

fn buffer_names(reflection: &Reflection) -> HashMap<Storage, &str> {
    reflection.resources.iter().filter_map(|resource| Some((resource.storage()?, &*resource.name))).collect()
}

/// Reads the numbers that one copy holds out of `words`, which start at the word `first` of its storage.
fn merge_default(values: &mut Vec<f64>, slots: &[Option<Slot>], first: u32, words: &[u32]) {
    values.resize(values.len().max(slots.len()), 0.0);
    for (value, slot) in values.iter_mut().zip(slots) {
        let Some(slot) = slot else { continue };
        let word = |index: u32| words.get(index.wrapping_sub(first) as usize).copied().unwrap_or(0);
        let low = word(slot.word);
        *value = match slot.stored_as {
            reflection::Scalar::Float => f32::from_bits(low).into(),
            reflection::Scalar::Int => low.cast_signed().into(),
            reflection::Scalar::Uint => low.into(),
            reflection::Scalar::Bool => (low != 0).into(),
            reflection::Scalar::Double => f64::from_bits(u64::from(word(slot.word + 1)) << 32 | u64::from(low)),
        };
    }
}
