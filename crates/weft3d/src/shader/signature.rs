//! A shader's inputs and outputs, and the VM's ports behind their names.

use std::collections::BTreeMap;

use weft3d_bytecode::{Validated, reflection};
use weft3d_vm::linkage::{Linkage, Register};
use weft3d_vm::{Name, Port, SystemValue};

use crate::Scalar;

/// An input or an output of a shader.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    /// The semantic without its index, such as `TEXCOORD` or `SV_Position`.
    pub semantic: String,
    /// The index of the semantic.
    pub index: u32,
    /// The register as assembly names it, such as `v1` or `oDepth`.
    pub register: String,
    /// The register's components that belong to it, with x in the lowest bit.
    pub mask: u8,
    /// The type of the components.
    pub scalar: Scalar,
    /// Whether the pipeline itself supplies or consumes it.
    pub system_value: bool,
}

impl Parameter {
    /// The semantic with its index, which a system value that has only one goes without.
    pub(crate) fn name(&self) -> String {
        let indexed = !self.system_value || self.index != 0 || self.semantic.eq_ignore_ascii_case("COLOR");
        if indexed { format!("{}{}", self.semantic, self.index) } else { self.semantic.clone() }
    }

    fn has_semantic(&self, name: &str) -> bool {
        let Some((semantic, digits)) = name.split_at_checked(self.semantic.len()) else { return false };
        let index = if digits.is_empty() { Ok(0) } else { digits.parse() };
        semantic.eq_ignore_ascii_case(&self.semantic) && index == Ok(self.index)
    }
}

/// One scalar of a parameter.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub port: Port,
    /// Its place among the four values that the caller gives or gets.
    pub position: usize,
    /// Its place in the register.
    component: usize,
    /// Direct3D 9's `vPos` or `vFace`, whose ports hold Direct3D 11's form of them.
    legacy: bool,
}

impl Link {
    /// Whether `port` carries this scalar's value, and not its slope.
    pub fn serves(&self, port: &Port) -> bool {
        !port.location.is_slope() && (&port.name, port.component) == (&self.port.name, self.port.component)
    }

    /// What the port must hold for the shader to read `bits`.
    #[inline]
    pub fn port_bits(&self, bits: u32) -> u32 {
        match self.port.name {
            _ if !self.legacy => bits,
            Name::System(SystemValue::IsFrontFace) => u32::MAX * u32::from(f32::from_bits(bits) >= 0.0),
            _ => (f32::from_bits(bits) + 0.5).to_bits(),
        }
    }

    /// What the shader reads when the port holds `bits`.
    pub fn shader_bits(&self, bits: u32) -> u32 {
        match self.port.name {
            _ if !self.legacy => bits,
            Name::System(SystemValue::IsFrontFace) => f32::to_bits(if bits == 0 { -1.0 } else { 1.0 }),
            _ => (f32::from_bits(bits) - 0.5).to_bits(),
        }
    }
}

/// The inputs, or the outputs.
pub(crate) struct Signature {
    pub parameters: Vec<Parameter>,
    /// By parameter.
    pub links: Vec<Vec<Link>>,
}

impl Signature {
    pub fn both(shader: &Validated) -> [Self; 2] {
        let Linkage { inputs, outputs } = Linkage::new(shader.code());
        let d3d9 = shader.profile().model.is_d3d9();
        [Self::new(shader.inputs(), inputs, d3d9, true), Self::new(shader.outputs(), outputs, d3d9, false)]
    }

    fn new(
        declared: Vec<reflection::Parameter>,
        ports: BTreeMap<(Register, usize), Port>,
        d3d9: bool,
        input: bool,
    ) -> Self {
        let mut ports: BTreeMap<_, _> =
            ports.into_iter().map(|((register, component), port)| ((register.to_string(), component), port)).collect();
        let mut signature = Self { parameters: Vec::new(), links: Vec::new() };
        for reflection::Parameter { semantic, index, register, mask, scalar } in declared {
            let link = |component| {
                let port = ports.remove(&(register.clone(), component))?;
                let legacy = component < 2
                    && matches!(port.name, Name::System(SystemValue::Position | SystemValue::IsFrontFace));
                // Direct3D 9 links component to component, whatever the mask.
                let position = if d3d9 { component } else { port.component.into() };
                Some(Link { port, position, component, legacy: legacy && d3d9 && input })
            };
            let links: Vec<Link> = mask.components().filter_map(link).collect();
            let system_value = links.iter().any(|link| matches!(link.port.name, Name::System(_)));
            let (mask, scalar) = (mask.bits() as u8, Scalar::new(scalar));
            signature.parameters.push(Parameter { semantic, index, register, mask, scalar, system_value });
            signature.links.push(links);
        }
        // The compiler leaves some values that have a register of their own out of the signature.
        for ((register, component), port) in ports {
            let semantic = match port.name {
                Name::System(SystemValue::PrimitiveId) => "SV_PrimitiveID",
                Name::System(SystemValue::GsInstanceId) => "SV_GSInstanceID",
                Name::System(SystemValue::Coverage) => "SV_Coverage",
                _ => continue,
            };
            let (semantic, scalar) = (semantic.to_owned(), Scalar::Uint);
            signature.parameters.push(Parameter { semantic, index: 0, register, mask: 1, scalar, system_value: true });
            signature.links.push(vec![Link { port, position: 0, component, legacy: false }]);
        }
        signature
    }

    /// The scalars of a semantic such as `TEXCOORD1`, or of a whole register such as `v3`, in any letter case.
    pub fn find(&self, name: &str) -> Option<Vec<Link>> {
        let all = || self.parameters.iter().zip(&self.links);
        if let Some((_, links)) = all().find(|(parameter, _)| parameter.has_semantic(name)) {
            return Some(links.clone());
        }
        let links =
            all().filter(|(parameter, _)| parameter.register.eq_ignore_ascii_case(name)).flat_map(|(_, links)| links);
        let links: Vec<Link> = links.map(|link| Link { position: link.component, ..link.clone() }).collect();
        Some(links).filter(|links| !links.is_empty())
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.parameters.iter().map(Parameter::name)
    }
}
