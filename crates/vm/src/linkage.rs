//! Which port stands behind each component of an input or output register.

use std::collections::BTreeMap;
use std::fmt;

use weft3d_bytecode::d3d9::{self, Usage};
use weft3d_bytecode::d3d11::{self, ComponentType, Declaration, Element, File};
use weft3d_bytecode::{Code, Stage};

use crate::{Interpolation, Location, Name, Port, ScalarType, SystemValue};

/// An input or output register of either family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Register {
    /// Models 1 to 3. A `t#` of `ps_1_x` stands for its texture coordinate, and that model's colour is `r0`.
    D3d9(d3d9::Register),
    /// Models 4 and 5: the file, and the number of a `v#` or `o#`, else 0.
    D3d11(File, u32),
}

/// As assembly names it.
impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::D3d9(register) => write!(f, "{register}"),
            Self::D3d11(file @ (File::Input | File::Output), number) => write!(f, "{file}{number}"),
            Self::D3d11(file, _) => write!(f, "{file}"),
        }
    }
}

/// The ports of a program, by register and component. What has no port reads as 0, and writing it has no effect.
#[derive(Clone, Debug, Default)]
pub struct Linkage {
    /// For a geometry shader, the ports of vertex 0.
    pub inputs: BTreeMap<(Register, usize), Port>,
    /// For a geometry shader, the ports of stream 0.
    pub outputs: BTreeMap<(Register, usize), Port>,
}

impl Linkage {
    /// The linkage of a program.
    pub fn new(code: &Code) -> Self {
        let mut linkage = Self::default();
        match code {
            Code::D3d9(program) => linkage.add_d3d9(program),
            Code::D3d11(program) => {
                linkage.inputs = signature_ports(&program.inputs, File::Input);
                linkage.outputs = signature_ports(&program.outputs, File::Output);
                program.declarations.iter().for_each(|declaration| linkage.declare(declaration));
            }
        }
        linkage
    }

    /// Direct3D 9 links component to component, so a semantic in `.zw` has the components 2 and 3.
    fn add_d3d9(&mut self, program: &d3d9::Program) {
        let pixel = program.profile.stage == Stage::Pixel;
        for varying in program.inputs() {
            let (name, interpolation) = match (varying.register.file, varying.usage, varying.index) {
                (d3d9::File::PixelPosition, ..) => (Name::System(SystemValue::Position), Interpolation::Linear),
                (d3d9::File::Face, ..) => (Name::System(SystemValue::IsFrontFace), Interpolation::Constant),
                (_, Usage::Fog, 0) if pixel => (Name::System(SystemValue::Fog), Interpolation::Perspective),
                (_, usage, index) => (Name::semantic(usage.word(), index), Interpolation::Perspective),
            };
            let centroid = pixel && (varying.centroid || varying.usage == Usage::Color);
            let location = if centroid { Location::Centroid } else { Location::Center };
            for component in varying.mask.components() {
                let port = Port { interpolation, location, ..d3d9_port(&name, component) };
                self.inputs.insert((Register::D3d9(varying.register), component), port);
            }
        }
        for varying in program.outputs() {
            let name = match (varying.usage, varying.index) {
                (Usage::Depth, _) if pixel => Name::System(SystemValue::Depth),
                (_, index) if pixel => Name::System(SystemValue::Target(index as u8)),
                (Usage::Position, 0) => Name::System(SystemValue::Position),
                (Usage::Fog, 0) => Name::System(SystemValue::Fog),
                (Usage::PointSize, 0) => Name::System(SystemValue::PointSize),
                (usage, index) => Name::semantic(usage.word(), index),
            };
            for component in varying.mask.components().take(if is_scalar(&name) { 1 } else { 4 }) {
                self.outputs.insert((Register::D3d9(varying.register), component), d3d9_port(&name, component));
            }
        }
    }

    fn declare(&mut self, declaration: &Declaration) {
        let (operand, ports) = match declaration {
            Declaration::Input { operand, .. } => (operand, &mut self.inputs),
            Declaration::Output { operand, .. } => (operand, &mut self.outputs),
            _ => return,
        };
        let (system, scalar_type) = match operand.file {
            File::PrimitiveId => (SystemValue::PrimitiveId, ScalarType::Uint),
            File::GsInstanceId => (SystemValue::GsInstanceId, ScalarType::Uint),
            File::CoverageIn | File::CoverageOut => (SystemValue::Coverage, ScalarType::Uint),
            File::Depth | File::DepthGreaterEqual | File::DepthLessEqual => (SystemValue::Depth, ScalarType::Float),
            _ => {
                let Declaration::Input { interpolation: Some(mode), .. } = declaration else { return };
                for component in operand.mask().components() {
                    if let Some(port) = ports.get_mut(&(Register::D3d11(File::Input, operand.number()), component)) {
                        (port.interpolation, port.location) = interpolation(*mode);
                    }
                }
                return;
            }
        };
        ports.insert((Register::D3d11(operand.file, 0), 0), Port { scalar_type, ..Port::new(Name::System(system), 0) });
    }
}

fn is_scalar(name: &Name) -> bool {
    use SystemValue::{Depth, Fog, IsFrontFace, PointSize};
    matches!(name, Name::System(Fog | PointSize | Depth | IsFrontFace))
}

fn d3d9_port(name: &Name, component: usize) -> Port {
    Port::new(name.clone(), if is_scalar(name) { 0 } else { component as u8 })
}

fn interpolation(mode: d3d11::Interpolation) -> (Interpolation, Location) {
    use d3d11::Interpolation as Mode;
    match mode {
        Mode::Constant => (Interpolation::Constant, Location::Center),
        Mode::Linear => (Interpolation::Perspective, Location::Center),
        Mode::LinearCentroid => (Interpolation::Perspective, Location::Centroid),
        Mode::LinearSample => (Interpolation::Perspective, Location::Sample),
        Mode::LinearNoPerspective => (Interpolation::Linear, Location::Center),
        Mode::LinearNoPerspectiveCentroid => (Interpolation::Linear, Location::Centroid),
        Mode::LinearNoPerspectiveSample => (Interpolation::Linear, Location::Sample),
    }
}

fn signature_ports(signature: &[Element], file: File) -> BTreeMap<(Register, usize), Port> {
    use d3d11::SystemValue as Declared;
    let mut elements: Vec<_> = signature.iter().filter(|element| element.stream == 0).collect();
    // Distances are numbered in the order of their semantics, wherever they sit.
    elements.sort_by_key(|element| element.index);
    let (mut clip, mut cull) = (0..8, 0..8);
    let mut ports = BTreeMap::new();
    for element in elements {
        let Some(register) = element.register else { continue };
        let scalar_type = match element.component_type {
            ComponentType::Uint => ScalarType::Uint,
            ComponentType::Int => ScalarType::Int,
            ComponentType::Float | ComponentType::Unknown => ScalarType::Float,
        };
        let first = element.mask.components().next().unwrap_or(0);
        for component in element.mask.components() {
            let system = |value| Some(Port::new(Name::System(value), 0));
            let vector = |name, first| Some(Port::new(name, (component - first) as u8));
            let port = match element.system {
                None => vector(Name::semantic(&element.semantic, element.index), first),
                Some(Declared::Position) => vector(Name::System(SystemValue::Position), 0),
                Some(Declared::Target) => vector(Name::System(SystemValue::Target(register as u8)), 0),
                Some(Declared::ClipDistance) => clip.next().map(SystemValue::ClipDistance).and_then(system),
                Some(Declared::CullDistance) => cull.next().map(SystemValue::CullDistance).and_then(system),
                Some(Declared::RenderTargetIndex) => system(SystemValue::RenderTargetIndex),
                Some(Declared::ViewportIndex) => system(SystemValue::ViewportIndex),
                Some(Declared::VertexId) => system(SystemValue::VertexId),
                Some(Declared::PrimitiveId) => system(SystemValue::PrimitiveId),
                Some(Declared::InstanceId) => system(SystemValue::InstanceId),
                Some(Declared::IsFrontFace) => system(SystemValue::IsFrontFace),
                Some(Declared::SampleIndex) => system(SystemValue::SampleIndex),
                Some(Declared::Coverage) => system(SystemValue::Coverage),
                Some(Declared::Depth | Declared::DepthGreaterEqual | Declared::DepthLessEqual) => {
                    system(SystemValue::Depth)
                }
            };
            ports.extend(port.map(|port| ((Register::D3d11(file, register), component), Port { scalar_type, ..port })));
        }
    }
    ports
}
