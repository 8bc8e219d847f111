//! Inputs and outputs, described alike for both families.

use super::Scalar;
use crate::d3d9::{File, Varying};
use crate::d3d11::{ComponentType, Element, SystemValue};
use crate::{Code, Mask};

/// An input or an output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// The semantic without its index, such as `TEXCOORD` or `SV_Position`.
    pub semantic: String,
    /// The index of the semantic.
    pub index: u32,
    /// The register as assembly names it, such as `v1` or `oDepth`.
    pub register: String,
    /// The register's components that belong to it.
    pub mask: Mask,
    /// The type of the components.
    pub scalar: Scalar,
}

impl Code {
    pub(crate) fn inputs(&self) -> Vec<Parameter> {
        match self {
            Self::D3d9(program) => program.inputs().iter().map(from_varying).collect(),
            Self::D3d11(program) => program.inputs.iter().map(|element| from_element(element, 'v')).collect(),
        }
    }

    pub(crate) fn outputs(&self) -> Vec<Parameter> {
        match self {
            Self::D3d9(program) => program.outputs().iter().map(from_varying).collect(),
            Self::D3d11(program) => program.outputs.iter().map(|element| from_element(element, 'o')).collect(),
        }
    }
}

fn from_varying(varying: &Varying) -> Parameter {
    let semantic = match varying.register.file {
        File::PixelPosition => "VPOS".into(),
        File::Face => "VFACE".into(),
        _ => varying.usage.word().to_ascii_uppercase(),
    };
    let register = varying.register.to_string();
    Parameter { semantic, index: varying.index, register, mask: varying.mask, scalar: Scalar::Float }
}

fn from_element(element: &Element, prefix: char) -> Parameter {
    let register = match element.register {
        Some(register) => format!("{prefix}{register}"),
        None => element.system.and_then(SystemValue::own_file).map_or_else(String::new, |file| file.to_string()),
    };
    let scalar = match element.component_type {
        ComponentType::Uint => Scalar::Uint,
        ComponentType::Int => Scalar::Int,
        ComponentType::Float | ComponentType::Unknown => Scalar::Float,
    };
    Parameter { semantic: element.semantic.clone(), index: element.index, register, mask: element.mask, scalar }
}
