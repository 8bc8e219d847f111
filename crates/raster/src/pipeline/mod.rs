//! Shaders and states, linked into plans that the two phases follow without further decisions.

mod check;
mod description;
pub(crate) mod fetch;
pub(crate) mod inputs;
pub(crate) mod output;
pub(crate) mod varyings;

use weft3d_bytecode::d3d11::OutputTopology;
use weft3d_bytecode::{Stage, Validated};
use weft3d_vm::{Name, Options, Port, Program, SystemValue};

pub use self::description::{Shaders, States};
use self::fetch::FetchPlan;
use self::inputs::{Generated, InputPlan};
use self::output::OutputPlan;
use self::varyings::{Packer, VertexLayout};
use crate::{LinkError, RasterizerState, TargetFormats, Topology};

/// What reaches the clipper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrimitiveKind {
    Point = 1,
    Line = 2,
    Triangle = 3,
}

impl PrimitiveKind {
    pub fn corners(self) -> usize {
        self as usize
    }
}

/// Where a geometry shader's input comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum GeometryInput {
    Vertex { corner: usize, output: usize },
    PrimitiveId,
    InstanceId,
    Zero,
}

#[derive(Debug)]
pub(crate) struct GeometryStage {
    pub program: Program,
    pub declared: weft3d_vm::Geometry,
    pub inputs: Vec<GeometryInput>,
}

#[derive(Debug)]
pub(crate) struct PixelStage {
    pub program: Program,
    pub inputs: InputPlan,
}

/// Compiled shaders and the plans that connect them, for targets of given formats.
#[derive(Debug)]
pub struct Pipeline {
    pub(crate) formats: TargetFormats,
    pub(crate) direct3d9: bool,
    pub(crate) topology: Topology,
    pub(crate) rasterizer: RasterizerState,
    pub(crate) fetch: FetchPlan,
    pub(crate) vertex: Program,
    pub(crate) geometry: Option<GeometryStage>,
    pub(crate) primitive: PrimitiveKind,
    pub(crate) layout: VertexLayout,
    pub(crate) pixel: Option<PixelStage>,
    /// The values that fog and late depth tests need, interpolated apart from the shader's inputs.
    pub(crate) fixed_inputs: InputPlan,
    pub(crate) output: OutputPlan,
    pub(crate) needs_primitive_ids: bool,
    /// The pixel stage reads a primitive's id or which way it faces.
    pub(crate) needs_identity: bool,
}

impl Pipeline {
    /// Compiles the shaders and matches their ports by semantic. With `all_inputs`, a probe sees every input that the
    /// pixel shader declares, not only those that its results depend on.
    pub fn link(
        shaders: Shaders<'_>,
        states: &States,
        formats: TargetFormats,
        all_inputs: bool,
    ) -> Result<Self, LinkError> {
        check::stages(shaders)?;
        check::states(states, formats)?;
        let direct3d9 = shaders.vertex.profile().model.is_d3d9();
        let last_stage = shaders.geometry.unwrap_or(shaders.vertex);
        // Only an integer format stores the bits of a NaN, and only a probe shows them.
        let any_color_nan = !all_inputs && !formats.colors.iter().flatten().any(|format| format.is_integer());
        let options = |outputs| Options { outputs, all_inputs: false, samples: formats.samples, any_color_nan };

        // Stages compile from the last to the first, so that each computes only what the next one reads.
        let wanted = (!all_inputs).then(|| output::wanted(states, formats));
        let pixel =
            shaders.pixel.map(|shader| compile(shader, Options { all_inputs, ..options(wanted) })).transpose()?;
        let pixel_ports = pixel.as_ref().map_or(&[][..], Program::inputs);
        if !direct3d9 && !all_inputs {
            check::semantics(pixel_ports, Stage::Pixel, last_stage)?;
        }
        let last = compile(last_stage, options(Some(varyings::wanted(pixel_ports))))?;
        let (vertex, geometry) = match last.facts().geometry {
            None => (last, None),
            Some(declared) => {
                check::semantics(last.inputs(), Stage::Geometry, shaders.vertex)?;
                check::geometry_input(declared, states.topology)?;
                let wanted = last.inputs().iter().map(|port| (port.name.clone(), port.component)).collect();
                let vertex = compile(shaders.vertex, options(Some(wanted)))?;
                let inputs = last.inputs().iter().map(|port| geometry_input(port, &vertex)).collect();
                (vertex, Some(GeometryStage { program: last, declared, inputs }))
            }
        };

        let primitive = geometry.as_ref().map_or(states.topology.kind(), |stage| match stage.declared.output {
            OutputTopology::PointList => PrimitiveKind::Point,
            OutputTopology::LineStrip => PrimitiveKind::Line,
            OutputTopology::TriangleStrip => PrimitiveKind::Triangle,
        });
        let last = geometry.as_ref().map_or(&vertex, |stage| &stage.program);
        let output = OutputPlan::new(pixel.as_ref(), last, states, formats)?;
        let mut packer = Packer::new(last, primitive, &states.rasterizer);
        let pixel = pixel.map(|program| {
            let inputs = InputPlan::new(program.inputs(), &mut packer, formats.samples);
            PixelStage { program, inputs }
        });
        let fixed_inputs = InputPlan::fixed(&output, &mut packer, formats.samples);
        let layout = packer.finish();
        let reads = |value| pixel.as_ref().is_some_and(|stage| stage.inputs.reads(value));
        let needs_primitive_ids = reads(Generated::PrimitiveId);
        let needs_identity = needs_primitive_ids || reads(Generated::IsFrontFace) || output.tests.stencil.is_some();
        Ok(Self {
            formats,
            direct3d9,
            topology: states.topology,
            rasterizer: states.rasterizer,
            fetch: FetchPlan::new(&vertex, &states.attributes)?,
            vertex,
            geometry,
            primitive,
            layout,
            needs_primitive_ids,
            needs_identity,
            pixel,
            fixed_inputs,
            output,
        })
    }

    /// The pixel shader as it was compiled; [`Fragment::inputs`](crate::Fragment::inputs) follows its ports.
    pub fn pixel_program(&self) -> Option<&Program> {
        self.pixel.as_ref().map(|stage| &stage.program)
    }

    /// The vertices of each assembled primitive: adjacent ones count only for a geometry shader.
    pub(crate) fn assembled_corners(&self) -> usize {
        if self.geometry.is_some() { self.topology.corners() } else { self.topology.kind().corners() }
    }
}

fn compile(shader: &Validated, options: Options) -> Result<Program, LinkError> {
    Program::compile(shader, &options).map_err(|source| LinkError::Compile { stage: shader.profile().stage, source })
}

/// The row of an output, if the program writes it.
fn output_row(program: &Program, name: &Name, component: u8) -> Option<usize> {
    program.outputs().iter().position(|port| port.name == *name && port.component == component)
}

fn system_row(program: &Program, value: SystemValue, component: u8) -> Option<usize> {
    output_row(program, &Name::System(value), component)
}

fn geometry_input(port: &Port, vertex: &Program) -> GeometryInput {
    match port.name {
        Name::System(SystemValue::PrimitiveId) => GeometryInput::PrimitiveId,
        Name::System(SystemValue::GsInstanceId) => GeometryInput::InstanceId,
        _ => output_row(vertex, &port.name, port.component)
            .map_or(GeometryInput::Zero, |output| GeometryInput::Vertex { corner: port.vertex.into(), output }),
    }
}
