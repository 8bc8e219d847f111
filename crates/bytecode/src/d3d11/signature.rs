//! Input and output signatures: the semantic of each register component.

use super::{Precision, SystemValue};
use crate::Mask;
use crate::keyword::keywords;

/// A row of a signature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    /// The semantic without its index, in the letter case of the source.
    pub semantic: String,
    /// The index of the semantic.
    pub index: u32,
    /// What the pipeline does with it. Every output of a pixel shader has one; a vertex shader's `SV_Position`
    /// input has none.
    pub system: Option<SystemValue>,
    /// The type of its components.
    pub component_type: ComponentType,
    /// The `v#` or `o#`, or `None` for values with a register file of their own, such as `oDepth` and `vPrim`.
    pub register: Option<u32>,
    /// The register's components that belong to it.
    pub mask: Mask,
    /// Those of them that the program reads or writes. A hint: the instructions are what counts.
    pub used: Mask,
    /// The stream of a geometry shader's output.
    pub stream: u32,
    /// A hint.
    pub precision: Precision,
}

keywords! {
    /// The type of the components of an [`Element`].
    ComponentType {
        Unknown = 0 "unknown",
        Uint = 1 "uint",
        Int = 2 "int",
        Float = 3 "float",
    }
}
