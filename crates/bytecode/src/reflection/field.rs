//! From a name to the words that it stands for.

use super::{Constant, Reflection, Resource, ResourceKind, Scalar, Shape, Storage, Type};

/// Where one number of a constant goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// The storage.
    pub storage: Storage,
    /// The word in it: the register times four, plus the component.
    pub word: u32,
    /// How the storage holds the number, which in `c#` is always [`Scalar::Float`].
    pub stored_as: Scalar,
    /// The number's type in the source.
    pub declared_as: Scalar,
    /// How many components of its register the vector, or the row or column of the matrix, fills.
    pub width: u8,
}

/// A constant, or the part of one that a path names.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// The type of the part.
    pub ty: Type,
    storage: Storage,
    offset: u32,
    /// The end of the whole constant.
    end: u32,
}

impl Reflection {
    /// What a path such as `world`, `bones[3]` or `lights[1].colour` names: nothing, one field, or in models 1 to 3
    /// one field for each storage that holds the constant.
    pub fn find(&self, path: &str) -> Vec<Field> {
        // The compiler puts a `$` before the uniform parameters of the entry point.
        let rest = |name: &str| path.strip_prefix(name).or_else(|| path.strip_prefix(name.strip_prefix('$')?));
        self.constants.iter().filter_map(|constant| constant.part(rest(&constant.name)?)).collect()
    }

    /// Among the resources that `fits` accepts, the one that a name such as `diffuse` or `layers[2]` stands for, and
    /// the slot. A `sampler2D` that was compiled for model 4 is a texture and a sampler of the same name.
    pub fn find_resource(&self, name: &str, fits: impl Fn(ResourceKind) -> bool) -> Option<(&Resource, u32)> {
        let resources = || self.resources.iter().filter(|resource| fits(resource.kind));
        // For model 3, the compiler joins a sampler and a texture object into `sampler+texture`.
        let is_part = |resource: &&Resource| resource.name.rsplit('+').any(|part| part.trim_start_matches('$') == name);
        let exact = resources().find(|resource| resource.name == name);
        let exact = exact.or_else(|| resources().find(is_part));
        exact.map(|resource| (resource, resource.slot)).or_else(|| {
            resources().find_map(|resource| {
                let (index, rest) = subscript(name.strip_prefix(&resource.name)?)?;
                let slot = resource.slot.checked_add(index)?;
                (rest.is_empty() && index < resource.count).then_some((resource, slot))
            })
        })
    }
}

/// The number in the brackets that a path starts with, and what follows them.
fn subscript(path: &str) -> Option<(u32, &str)> {
    let (index, rest) = path.strip_prefix('[')?.split_once(']')?;
    Some((index.trim().parse().ok()?, rest))
}

impl Constant {
    /// The whole constant.
    pub fn field(&self) -> Field {
        Field { ty: self.ty.clone(), storage: self.storage, offset: self.offset, end: self.offset + self.words }
    }

    /// `path` is what follows the constant's name.
    fn part(&self, mut path: &str) -> Option<Field> {
        let (mut ty, mut offset, mut elements) = (&self.ty, self.offset, self.ty.elements);
        while !path.is_empty() {
            if let Some((index, rest)) = subscript(path) {
                // A constant table does not tell an array of one from a plain value.
                if index >= elements.take().unwrap_or(1) {
                    return None;
                }
                (offset, path) = (offset + index * ty.stride, rest);
            } else if let (Shape::Struct(members), None) = (&ty.shape, elements) {
                let rest = path.strip_prefix('.')?;
                let (name, rest) = rest.split_at(rest.find(['.', '[']).unwrap_or(rest.len()));
                let member = members.iter().find(|member| member.name == name)?;
                (ty, offset, elements, path) = (&member.ty, offset + member.offset, member.ty.elements, rest);
            } else {
                return None;
            }
        }
        Some(Field {
            ty: Type { elements, ..ty.clone() },
            storage: self.storage,
            offset,
            end: self.offset + self.words,
        })
    }
}

impl Field {
    /// One entry for each number, in the order of an HLSL initialiser: matrices row by row whatever their packing,
    /// members and elements in turn. `None` stands for a number whose register the compiler dropped.
    ///
    /// A lone integer in an `i#` is a loop count: whoever sets it also sets the step in `.z` to 1.
    pub fn slots(&self) -> Vec<Option<Slot>> {
        let mut slots = Vec::new();
        self.collect(&self.ty, self.offset, &mut slots);
        slots
    }

    fn collect(&self, ty: &Type, offset: u32, slots: &mut Vec<Option<Slot>>) {
        for start in (0..ty.elements.unwrap_or(1)).map(|element| offset + element * ty.stride) {
            match ty.shape {
                Shape::Struct(ref members) => {
                    members.iter().for_each(|member| self.collect(&member.ty, start + member.offset, slots));
                }
                Shape::Numbers { scalar, rows, columns, column_major } => {
                    let width = if column_major { rows } else { columns } as u8;
                    let word = |number| start + ty.shape.word_of(number / columns, number % columns, self.storage);
                    slots.extend((0..rows * columns).map(|number| self.slot(word(number), scalar, width)));
                }
            }
        }
    }

    fn slot(&self, word: u32, declared_as: Scalar, width: u8) -> Option<Slot> {
        let stored_as = match self.storage {
            Storage::Float => Scalar::Float,
            Storage::Int => Scalar::Int,
            Storage::Bool => Scalar::Bool,
            Storage::Buffer(_) | Storage::TextureBuffer(_) => declared_as,
        };
        let last_word = word + u32::from(stored_as == Scalar::Double);
        (last_word < self.end).then_some(Slot { storage: self.storage, word, stored_as, declared_as, width })
    }
}
