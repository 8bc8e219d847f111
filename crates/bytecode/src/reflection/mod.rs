//! Constants and resources by name, from a `CTAB` comment (models 1 to 3) or an `RDEF` chunk (models 4 and 5).
//!
//! Both families share one description. A value lies in a [`Storage`], seen as an array of 32-bit words in which a
//! register takes four words (a `b#` too, which uses the first of them).

mod budget;
pub(crate) mod comments;
pub(crate) mod ctab;
mod declared;
mod field;
mod layout;
mod parameter;
pub(crate) mod rdef;
mod sampler;
mod writer;

pub use field::{Field, Slot};
pub use parameter::Parameter;

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::limits;

/// What a shader says of its constants and resources. Without a `CTAB` or an `RDEF`, only what the declarations
/// show is here, under register names such as `cb0` and `t3`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reflection {
    /// The compiler that wrote the shader.
    pub creator: Option<String>,
    /// The top-level constants. In models 1 to 3 a name may stand once for each of `c#`, `i#` and `b#`: set them all.
    pub constants: Vec<Constant>,
    /// Constant buffers, textures, buffers and samplers.
    pub resources: Vec<Resource>,
}

/// Where a constant lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Storage {
    /// The `c#` registers. Every number is stored as a float, whatever its type.
    Float,
    /// The `i#` registers. Every number is stored as an integer.
    Int,
    /// The `b#` registers, one for each number.
    Bool,
    /// The constant buffer `cb#`.
    Buffer(u32),
    /// A `tbuffer`, bound as `t#`.
    TextureBuffer(u32),
}

/// A named value.
#[derive(Clone, Debug, PartialEq)]
pub struct Constant {
    /// The name in the source.
    pub name: String,
    /// Where it lies.
    pub storage: Storage,
    /// Its first word in the storage.
    pub offset: u32,
    /// How many words it has there. Models 1 to 3 drop the registers at the end that the shader does not read, so
    /// this may be less than the type needs.
    pub words: u32,
    /// Its type.
    pub ty: Type,
    /// The words from `offset` on that the source gives as the initial value, as the storage holds them.
    pub default: Option<Vec<u32>>,
    /// Whether the shader reads it.
    pub used: bool,
}

/// The type of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// 0 or 1.
    Bool,
    /// A signed 32-bit integer.
    Int,
    /// An unsigned 32-bit integer.
    Uint,
    /// A 32-bit float.
    Float,
    /// A 64-bit float in two words, the low one first.
    Double,
}

/// A type, with its layout.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    /// The type of one element.
    pub shape: Shape,
    /// The length of the array, with all dimensions multiplied, or `None` if this is no array.
    pub elements: Option<u32>,
    /// Words from one element to the next.
    pub stride: u32,
}

/// A type that is no array.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A scalar (1 by 1), a vector (one row) or a matrix.
    Numbers {
        /// The type of each number.
        scalar: Scalar,
        /// 1 to 4.
        rows: u32,
        /// 1 to 4.
        columns: u32,
        /// Whether each register holds a column, which is HLSL's default for matrices, and not a row.
        column_major: bool,
    },
    /// A struct.
    Struct(Vec<Member>),
}

/// A member of a struct.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// The name in the source.
    pub name: String,
    /// Words from the start of the struct.
    pub offset: u32,
    /// Its type.
    pub ty: Type,
}

/// Something that is bound to a slot.
#[derive(Clone, Debug, PartialEq)]
pub struct Resource {
    /// The name in the source.
    pub name: String,
    /// What it is.
    pub kind: ResourceKind,
    /// Its first slot.
    pub slot: u32,
    /// How many slots it takes: more than one for an array.
    pub count: u32,
}

impl Resource {
    /// Refuses a first slot or a size that no device has, and cuts an array off at the last slot.
    fn new(name: String, kind: ResourceKind, slot: u32, count: u32) -> Result<Self> {
        let (slots, bytes) = match kind {
            ResourceKind::ConstantBuffer { bytes } => (limits::CONSTANT_BUFFERS, bytes),
            ResourceKind::TextureBuffer { bytes } => (limits::RESOURCES, bytes),
            ResourceKind::View(_) => (limits::RESOURCES, 0),
            ResourceKind::Sampler { .. } | ResourceKind::CombinedSampler(_) => (limits::SAMPLERS, 0),
        };
        if slot >= slots || bytes / 4 > limits::CONSTANT_NUMBERS {
            return Err(Error::malformed("a binding's slot or size is out of range"));
        }
        Ok(Self { name, kind, slot, count: count.clamp(1, slots - slot) })
    }

    /// The storage that a buffer of constants is.
    pub fn storage(&self) -> Option<Storage> {
        match self.kind {
            ResourceKind::ConstantBuffer { .. } => Some(Storage::Buffer(self.slot)),
            ResourceKind::TextureBuffer { .. } => Some(Storage::TextureBuffer(self.slot)),
            _ => None,
        }
    }
}

impl Reflection {
    /// Each buffer of constants, with its constants.
    fn buffers(&self) -> Vec<(&Resource, Vec<&Constant>)> {
        let mut constants: HashMap<Storage, Vec<&Constant>> = HashMap::new();
        self.constants.iter().for_each(|constant| constants.entry(constant.storage).or_default().push(constant));
        let with_constants = |buffer| Some((buffer, constants.remove(&Resource::storage(buffer)?).unwrap_or_default()));
        self.resources.iter().filter_map(with_constants).collect()
    }
}

/// What a [`Resource`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResourceKind {
    /// A `cb#`.
    ConstantBuffer {
        /// Its size.
        bytes: u32,
    },
    /// A `tbuffer` in a `t#`.
    TextureBuffer {
        /// Its size.
        bytes: u32,
    },
    /// A texture or a buffer in a `t#`.
    View(crate::d3d11::Dimension),
    /// An `s#` of models 4 and 5.
    Sampler {
        /// Whether it is a `SamplerComparisonState`.
        comparison: bool,
    },
    /// An `s#` of models 1 to 3, which is a texture and a sampler in one.
    CombinedSampler(crate::d3d9::TextureKind),
}
