//! What a draw gives its shaders, still under the names that the scene uses.

use std::ops::Range;
use std::sync::Arc;

use weft3d::{Format, Sampler, Stage};

use crate::error::Origin;
use crate::expression::Expression;

/// When it is an error that no shader has a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    /// A shader of this draw must have it.
    Here,
    /// Several draws share it, and one of them must have it.
    Somewhere,
    /// It is only an offer, which a constant takes if it has that size and no initial value.
    Offered,
}

/// Values for a constant.
#[derive(Debug)]
pub(crate) struct Setting {
    pub origin: Origin,
    /// The default is each stage that has the name, or for a register the pixel shader.
    pub stage: Option<Stage>,
    /// A name such as `lights[1].color`, or a register such as `c4`.
    pub path: String,
    pub values: Vec<Value>,
    pub need: Need,
}

impl Setting {
    /// Whether it is for a register of one stage. Where no stage is given, a constant may have a register's name.
    pub fn is_register(&self) -> bool {
        self.stage.is_some() && Register::parse(&self.path).is_some()
    }

    /// One of Weft's own, for any stage.
    pub fn built_in(path: &str, values: impl IntoIterator<Item = Value>, need: Need) -> Arc<Self> {
        Arc::new(Self {
            origin: Origin::File,
            stage: None,
            path: path.to_owned(),
            values: values.into_iter().collect(),
            need,
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RegisterFile {
    Float,
    Int,
    Bool,
    Buffer(u32),
}

/// Where a list of values starts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Register {
    pub file: RegisterFile,
    pub index: u32,
}

impl Register {
    /// Reads `c4`, `i0`, `b0`, `cb1` or `cb1[4]`.
    pub fn parse(path: &str) -> Option<Self> {
        if let Some(buffer) = path.strip_prefix("cb") {
            let (slot, index) =
                buffer.strip_suffix(']').and_then(|buffer| buffer.split_once('[')).unwrap_or((buffer, "0"));
            return Some(Self { file: RegisterFile::Buffer(slot.parse().ok()?), index: index.parse().ok()? });
        }
        let files = [('c', RegisterFile::Float), ('i', RegisterFile::Int), ('b', RegisterFile::Bool)];
        files
            .into_iter()
            .find_map(|(letter, file)| Some(Self { file, index: path.strip_prefix(letter)?.parse().ok()? }))
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Value {
    /// Takes the type of the constant; in a bare register of `c#` or `cb#`, a float.
    Number(f64),
    /// An integer in a bare `cb#` too.
    Integer(i64),
    Computed(Box<Expression>),
}

impl From<Expression> for Value {
    fn from(expression: Expression) -> Self {
        match expression {
            Expression::Number(number) => Self::Number(number),
            _ => Self::Computed(Box::new(expression)),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Slot {
    Number(u32),
    /// A name in the shader, or a register such as `t0`.
    Name(String),
}

/// A texture or a buffer, a sampler, or both.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Binding {
    pub origin: Origin,
    pub slot: Slot,
    /// Where the sampler goes, if not to the same slot.
    pub sampler_slot: Option<Slot>,
    pub stage: Option<Stage>,
    pub resource: Option<Resource>,
    pub sampler: Sampler,
    /// The 2x2 matrix by rows, then the luminance scale and offset.
    pub bump: Option<([f32; 4], [f32; 2])>,
    pub need: Need,
}

impl Binding {
    pub fn of_image(origin: Origin, slot: Slot, image: usize, sampler: Sampler, need: Need) -> Self {
        let resource = Some(Resource::whole(image));
        Self { origin, slot, sampler_slot: None, stage: None, resource, sampler, bump: None, need }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Resource {
    Image { image: usize, mips: Option<Range<u32>>, layers: Option<Range<u32>>, format: Option<Format> },
    Buffer(usize),
}

impl Resource {
    pub fn whole(image: usize) -> Self {
        Self::Image { image, mips: None, layers: None, format: None }
    }
}
