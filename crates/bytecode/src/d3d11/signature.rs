//! Input and output signatures: the semantic of each register component.

use std::collections::BTreeMap;

use super::{Declaration, File, Operand, Precision, Program, SystemUse, SystemValue};
use crate::keyword::keywords;
use crate::{Mask, Stage};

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
    /// The components that the program reads or writes. A hint: the instructions are what counts.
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

/// For each system value: its HLSL semantic, its name in the table of a listing, and its type.
const SYSTEM_VALUES: [(SystemValue, &str, &str, ComponentType); 15] = [
    (SystemValue::Position, "SV_Position", "POS", ComponentType::Float),
    (SystemValue::ClipDistance, "SV_ClipDistance", "CLIPDST", ComponentType::Float),
    (SystemValue::CullDistance, "SV_CullDistance", "CULLDST", ComponentType::Float),
    (SystemValue::RenderTargetIndex, "SV_RenderTargetArrayIndex", "RTINDEX", ComponentType::Uint),
    (SystemValue::ViewportIndex, "SV_ViewportArrayIndex", "VPINDEX", ComponentType::Uint),
    (SystemValue::VertexId, "SV_VertexID", "VERTID", ComponentType::Uint),
    (SystemValue::PrimitiveId, "SV_PrimitiveID", "PRIMID", ComponentType::Uint),
    (SystemValue::InstanceId, "SV_InstanceID", "INSTID", ComponentType::Uint),
    (SystemValue::IsFrontFace, "SV_IsFrontFace", "FFACE", ComponentType::Uint),
    (SystemValue::SampleIndex, "SV_SampleIndex", "SAMPLE", ComponentType::Uint),
    (SystemValue::Target, "SV_Target", "TARGET", ComponentType::Float),
    (SystemValue::Depth, "SV_Depth", "DEPTH", ComponentType::Float),
    (SystemValue::Coverage, "SV_Coverage", "COVERAGE", ComponentType::Uint),
    (SystemValue::DepthGreaterEqual, "SV_DepthGreaterEqual", "DEPTHGE", ComponentType::Float),
    (SystemValue::DepthLessEqual, "SV_DepthLessEqual", "DEPTHLE", ComponentType::Float),
];

/// The system values that have a register file of their own.
const OWN_FILES: [(File, SystemValue); 5] = [
    (File::PrimitiveId, SystemValue::PrimitiveId),
    (File::Depth, SystemValue::Depth),
    (File::CoverageOut, SystemValue::Coverage),
    (File::DepthGreaterEqual, SystemValue::DepthGreaterEqual),
    (File::DepthLessEqual, SystemValue::DepthLessEqual),
];

impl SystemValue {
    /// The semantic that stands for the value in HLSL.
    pub fn semantic(self) -> &'static str {
        SYSTEM_VALUES[self as usize].1
    }

    pub(super) fn table_name(self) -> &'static str {
        SYSTEM_VALUES[self as usize].2
    }

    pub(crate) fn own_file(self) -> Option<File> {
        OWN_FILES.iter().find(|entry| entry.1 == self).map(|entry| entry.0)
    }
}

impl Program {
    /// Takes the signatures that came with the program, and derives any that is missing from the declarations.
    pub(super) fn set_signatures(&mut self, inputs: Option<Vec<Element>>, outputs: Option<Vec<Element>>) {
        self.inputs = inputs.unwrap_or_else(|| self.implied_signature(false));
        self.outputs = outputs.unwrap_or_else(|| self.implied_signature(true));
        if self.profile.stage == Stage::Pixel {
            for element in &mut self.outputs {
                let named =
                    SystemValue::ALL.iter().find(|value| value.semantic().eq_ignore_ascii_case(&element.semantic));
                // Shaders built for backward compatibility may say COLOR and DEPTH.
                let by_register = if element.register.is_some() { SystemValue::Target } else { SystemValue::Depth };
                element.system = element.system.or(named.copied()).or(Some(by_register));
            }
        }
    }

    /// System values get their HLSL semantics. Any other register is one element from its first free component on:
    /// a vertex shader's `v0` is `POSITION` and its `v1` is `TEXCOORD0`; between stages, register n is `TEXCOORDn`.
    /// So stages link by register, as Direct3D links them.
    fn implied_signature(&self, of_outputs: bool) -> Vec<Element> {
        let mut elements: BTreeMap<_, Element> = BTreeMap::new();
        let mut stream = 0;
        for declaration in &self.declarations {
            let declared = match *declaration {
                Declaration::Stream(index) if of_outputs => {
                    stream = index;
                    continue;
                }
                Declaration::Input { ref operand, system, .. } if !of_outputs => self.implied_element(operand, system),
                Declaration::Output { ref operand, system } if of_outputs => self.implied_element(operand, system),
                _ => None,
            };
            let Some(element) = declared else { continue };
            let key = (stream, element.register.unwrap_or(u32::MAX), element.system);
            let merged = elements.entry(key).or_insert(Element { stream, ..element.clone() });
            (merged.mask, merged.used) = (merged.mask | element.mask, merged.used | element.used);
        }

        let mut taken: BTreeMap<_, Mask> = BTreeMap::new();
        let mut counts = BTreeMap::new();
        for element in
            elements.values_mut().filter(|element| element.system.is_some_and(|value| value != SystemValue::Target))
        {
            let so_far = taken.entry((element.stream, element.register)).or_default();
            *so_far = *so_far | element.mask;
            let count = counts.entry((element.stream, element.system)).or_insert(0);
            element.index = std::mem::replace(count, *count + 1);
        }
        for element in
            elements.values_mut().filter(|element| element.system.is_none_or(|value| value == SystemValue::Target))
        {
            let up_to_last = Mask::from_bits((2 << element.mask.components().last().unwrap_or(0)) - 1);
            element.mask = element.mask
                | up_to_last & !taken.get(&(element.stream, element.register)).copied().unwrap_or_default();
        }
        elements.into_values().collect()
    }

    fn implied_element(&self, operand: &Operand, system: Option<(SystemUse, SystemValue)>) -> Option<Element> {
        let (system, register) = match operand.file {
            File::Output if self.profile.stage == Stage::Pixel => (Some(SystemValue::Target), Some(operand.number())),
            File::Input | File::Output => (system.map(|system| system.1), Some(operand.indices.last()?.offset)),
            file => (Some(OWN_FILES.iter().find(|entry| entry.0 == file)?.1), None),
        };
        let is_attribute = self.profile.stage == Stage::Vertex && operand.file == File::Input;
        let (semantic, index) = match (system, register.unwrap_or(0)) {
            (Some(value), register) => (value.semantic(), register),
            (None, 0) if is_attribute => ("POSITION", 0),
            (None, register) => ("TEXCOORD", register - u32::from(is_attribute)),
        };
        let component_type = system.map_or(ComponentType::Float, |value| SYSTEM_VALUES[value as usize].3);
        Some(Element {
            semantic: semantic.into(),
            index,
            system,
            component_type: operand.precision.component_type().unwrap_or(component_type),
            register,
            mask: operand.mask(),
            used: operand.mask(),
            stream: 0,
            precision: operand.precision,
        })
    }
}

impl Precision {
    pub(super) fn component_type(self) -> Option<ComponentType> {
        match self {
            Self::Default => None,
            Self::Float16 | Self::Float10 => Some(ComponentType::Float),
            Self::Int16 => Some(ComponentType::Int),
            Self::Uint16 => Some(ComponentType::Uint),
        }
    }
}
