//! The rules for declarations, and the record of what they declare.

use std::collections::{HashMap, HashSet};
use std::mem::{Discriminant, discriminant};

use crate::d3d11::{Declaration, Dimension, Element, File, Operand, Program, SystemValue};
use crate::error::{Error, Result, require};
use crate::{Mask, Model, Stage, limits};

pub(super) struct Declared<'a> {
    pub program: &'a Program,
    pub temps: u32,
    /// The length of each `x#`.
    pub arrays: HashMap<u32, u32>,
    pub resources: HashMap<u32, Dimension>,
    /// The other registers. One of a file without numbers has the number 0.
    pub registers: HashSet<(File, u32)>,
    /// The vertices of a geometry shader's input primitive.
    pub vertices: u32,
    all_temps: u32,
    stream: u32,
    /// The declared components of each input and output, by stream.
    components: HashMap<(u32, File, u32), Mask>,
    /// The kinds of declaration that may stand only once, and have.
    seen: HashSet<Discriminant<Declaration>>,
    max_vertices: Option<u32>,
    has_topology: bool,
}

fn within(count: u32, limit: u32, what: &str) -> Result<()> {
    if count > limit { Err(Error::limit(what, limit)) } else { Ok(()) }
}

impl<'a> Declared<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            temps: 0,
            arrays: HashMap::new(),
            resources: HashMap::new(),
            registers: HashSet::new(),
            vertices: 0,
            all_temps: 0,
            stream: 0,
            components: HashMap::new(),
            seen: HashSet::new(),
            max_vertices: None,
            has_topology: false,
        }
    }

    pub fn add(&mut self, declaration: &Declaration) -> Result<()> {
        use Declaration::*;
        let profile = self.program.profile;
        if let GlobalFlags(_)
        | ImmediateConstantBuffer(_)
        | Temps(_)
        | InputPrimitive(_)
        | MaxOutputVertices(_)
        | GsInstances(_) = declaration
        {
            require!(self.seen.insert(discriminant(declaration)), "this can be declared only once");
        }
        if let InputPrimitive(_) | OutputTopology(_) | MaxOutputVertices(_) | GsInstances(_) | Stream(_) = declaration {
            require!(profile.stage == Stage::Geometry, "only a geometry shader can declare this");
            require!(
                profile.model == Model::V5_0 || !matches!(declaration, GsInstances(_) | Stream(_)),
                "this needs gs_5_0"
            );
        }
        match *declaration {
            GlobalFlags(flags) => require!(flags.0 < 1 << 13, "there is no such flag"),
            ImmediateConstantBuffer(ref elements) => {
                within(
                    elements.len() as u32,
                    limits::CONSTANT_BUFFER_ELEMENTS,
                    "elements in the immediate constant buffer",
                )?;
                self.registers.insert((File::ImmediateConstantBuffer, 0));
            }
            ConstantBuffer { slot, elements, .. } => {
                self.slot(File::ConstantBuffer, slot, limits::CONSTANT_BUFFERS, "constant buffers")?;
                within(elements, limits::CONSTANT_BUFFER_ELEMENTS, "elements in a constant buffer")?;
            }
            Sampler { slot, .. } => self.slot(File::Sampler, slot, limits::SAMPLERS, "samplers")?,
            Resource { slot, dimension, samples, stride, .. } => {
                self.slot(File::Resource, slot, limits::RESOURCES, "resources")?;
                within(samples, limits::SAMPLES, "samples in a texel")?;
                within(stride, limits::STRUCTURE_STRIDE, "bytes in a structure")?;
                let is_structured = dimension == Dimension::StructuredBuffer;
                require!(
                    (stride != 0) == is_structured && stride % 4 == 0,
                    "a structure's size is a multiple of 4, and not 0"
                );
                self.resources.insert(slot, dimension);
            }
            Input { ref operand, interpolation, system } => {
                let is_interpolated = profile.stage == Stage::Pixel && operand.file == File::Input;
                require!(
                    interpolation.is_some() || !is_interpolated,
                    "a pixel shader declares {operand} with dcl_input_ps"
                );
                require!(
                    interpolation.is_none() || is_interpolated,
                    "only a pixel shader's v# registers take dcl_input_ps"
                );
                self.varying(operand, system.map(|system| system.1), false)?;
            }
            Output { ref operand, system } => self.varying(operand, system.map(|system| system.1), true)?,
            IndexRange { ref operand, count } => {
                require!(
                    matches!(operand.file, File::Input | File::Output),
                    "an index range covers v# or o# registers"
                );
                within(
                    self.register_number(operand)?.saturating_add(count),
                    limits::VARYINGS,
                    "input or output registers",
                )?;
            }
            Temps(count) => {
                self.add_temps(count)?;
                self.temps = count;
            }
            IndexableTemp { index, elements, components } => {
                require!(elements > 0 && (1..=4).contains(&components), "an array has elements of 1 to 4 components");
                self.slot(File::IndexableTemp, index, limits::TEMPS, "x# arrays")?;
                self.add_temps(elements)?;
                self.arrays.insert(index, elements);
            }
            InputPrimitive(primitive) => self.vertices = primitive.vertices(),
            OutputTopology(_) => self.has_topology = true,
            MaxOutputVertices(count) => {
                within(count, limits::GS_OUTPUT_VERTICES, "vertices from a geometry shader")?;
                self.max_vertices = Some(count);
            }
            GsInstances(count) => {
                require!(count > 0, "a geometry shader has at least one instance");
                within(count, limits::GS_INSTANCES, "geometry shader instances")?;
            }
            Stream(stream) => {
                self.slot(File::Stream, stream, limits::GS_STREAMS, "streams")?;
                self.stream = stream;
            }
        }
        Ok(())
    }

    fn slot(&mut self, file: File, slot: u32, limit: u32, what: &str) -> Result<()> {
        within(slot.saturating_add(1), limit, what)?;
        require!(self.registers.insert((file, slot)), "{file}{slot} is already declared");
        Ok(())
    }

    fn add_temps(&mut self, count: u32) -> Result<()> {
        self.all_temps = self.all_temps.saturating_add(count);
        within(self.all_temps, limits::TEMPS, "temporary registers (r# and x# together)")
    }

    /// The number of a declared input or output, which in a geometry shader's input follows the vertex count.
    fn register_number(&self, operand: &Operand) -> Result<u32> {
        require!(!operand.negate && !operand.abs, "a declaration names a plain register");
        require!(!operand.mask().is_empty(), "the mask is empty");
        require!(!operand.file.is_scalar() || operand.mask() == Mask::X, "{} has one component", operand.file);
        Ok(match operand.file {
            File::Input if self.program.profile.stage == Stage::Geometry => operand.fixed_indices::<2>(File::Input)?[1],
            File::Input | File::Output => operand.fixed_indices::<1>(operand.file)?[0],
            _ => {
                require!(operand.indices.is_empty(), "{} has no number", operand.file);
                0
            }
        })
    }

    fn varying(&mut self, operand: &Operand, system: Option<SystemValue>, is_output: bool) -> Result<()> {
        let (profile, file) = (self.program.profile, operand.file);
        let belongs = match (file, is_output) {
            (File::Input, false) | (File::Output, true) => true,
            (File::PrimitiveId | File::GsInstanceId, false) => profile.stage == Stage::Geometry,
            (File::CoverageIn, false) => profile.stage == Stage::Pixel,
            (File::Depth | File::DepthGreaterEqual | File::DepthLessEqual | File::CoverageOut, true) => {
                profile.stage == Stage::Pixel
            }
            _ => false,
        };
        require!(belongs, "{operand} cannot be an {} of {profile}", if is_output { "output" } else { "input" });
        let (register, mask) = (self.register_number(operand)?, operand.mask());
        let stream = if is_output { self.stream } else { 0 };
        let so_far = self.components.entry((stream, file, register)).or_default();
        require!((*so_far & mask).is_empty(), "{operand} is already declared");
        *so_far = *so_far | mask;
        self.registers.insert((file, register));

        let is_its_element = |element: &&Element| match element.register {
            Some(other) => {
                !file.is_scalar() && (element.stream, other) == (stream, register) && !(element.mask & mask).is_empty()
            }
            None => element.system.and_then(SystemValue::own_file) == Some(file),
        };
        let signature = if is_output { &self.program.outputs } else { &self.program.inputs };
        let mut elements = signature.iter().filter(is_its_element).peekable();
        let needs_element = is_output || file == File::Input;
        require!(elements.peek().is_some() || !needs_element, "the signature has no element for {operand}");
        if let Some(value) = system {
            let agrees = value < SystemValue::Target && elements.any(|element| element.system == Some(value));
            require!(agrees, "the signature does not have {} in {operand}", value.semantic());
        }
        Ok(())
    }

    pub fn check_complete(&self) -> Result<()> {
        let depths = [File::Depth, File::DepthGreaterEqual, File::DepthLessEqual];
        let depth_outputs = depths.iter().filter(|&&file| self.registers.contains(&(file, 0))).count();
        require!(depth_outputs <= 1, "a pixel shader has at most one depth output");
        if self.program.profile.stage != Stage::Geometry {
            return Ok(());
        }
        require!(self.vertices > 0, "a geometry shader needs dcl_inputprimitive");
        require!(self.has_topology, "a geometry shader needs dcl_outputtopology");
        let vertices = self.max_vertices.ok_or_else(|| Error::invalid("a geometry shader needs dcl_maxout"))?;
        (0..limits::GS_STREAMS).try_for_each(|stream| {
            let outputs = self.components.iter().filter(|((of, file, _), _)| (*of, *file) == (stream, File::Output));
            let scalars = outputs.map(|(_, mask)| mask.count() as u32).sum::<u32>();
            within(vertices * scalars, limits::GS_OUTPUT_SCALARS, "scalars from a geometry shader invocation")
        })
    }
}
