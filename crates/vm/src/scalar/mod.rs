//! The scalar interpreter: the oracle for the optimised VM, and the engine of the debugger.
//!
//! It runs decoded instructions one invocation at a time, as the reference pages word them. With the VM it shares
//! only the linkage, the kernels of `sincos`, `exp` and `log`, and sampling. `docs/vm.md` fixes the roundings, so the
//! two agree bit for bit.

mod d3d11;
mod d3d9;
mod float;
mod flow;
mod lane;
mod report;
mod sampling;

use weft3d_bytecode::{Code, Validated};
use weft3d_simd::float_mode;

use self::flow::{Cursor, Jumps, Role};
use self::lane::{Lane, Slot};
pub use self::report::{Emission, Finding, FindingKind, Invocation, Report, Step, ValueKind, Write};
use crate::linkage::{Linkage, Register};
use crate::{Bindings, DEFAULT_INVOCATION_LIMIT, Fault, Port};

/// The bits of a register's four components.
type Bits = [u32; 4];

/// How to run, and what to record.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The most instructions that one invocation may run.
    pub instruction_limit: u64,
    /// The lane whose steps are recorded.
    pub traced: Option<usize>,
    /// The most steps to record; the run itself goes on.
    pub max_steps: usize,
    /// The samples in each pixel of the render target.
    pub samples: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { instruction_limit: DEFAULT_INVOCATION_LIMIT, traced: None, max_steps: 100_000, samples: 1 }
    }
}

/// A shader, ready to be interpreted.
pub struct Interpreter<'a> {
    family: Box<dyn Family + Send + Sync + 'a>,
    jumps: Jumps,
    linkage: Linkage,
    inputs: Vec<Port>,
    /// Each declared input component, and the position of its value among a lane's inputs.
    loads: Vec<(Slot, usize, Option<usize>)>,
    outputs: Vec<Port>,
    /// The register and the component behind each of `outputs`.
    stores: Vec<(Slot, usize)>,
    takes_derivatives: bool,
}

/// What the interpreter needs from an instruction set. Instructions are named by their position.
trait Family {
    /// The part that each instruction plays in the flow of control.
    fn roles(&self) -> Vec<Role>;

    /// Where a register of the linkage is kept, for each vertex that has it.
    fn slots(&self, register: Register, is_input: bool) -> Vec<Slot>;

    /// Whether the flow instruction's condition holds; true if it has none.
    fn holds(&self, at: usize, lane: &mut Lane<'_>) -> bool;

    /// The operand of a `switch`, or the count, start and step of a counted loop.
    fn flow_operand(&self, at: usize, lane: &mut Lane<'_>) -> Bits;

    /// Whether the instruction takes differences across the quad.
    fn differentiates(&self, at: usize) -> bool;

    /// The value whose differences it takes.
    fn differentiated(&self, at: usize, lane: &mut Lane<'_>) -> Bits;

    /// Runs any other instruction, leaving its writes pending. `quad` holds each lane's differentiated value.
    fn execute(&self, at: usize, lane: &mut Lane<'_>, quad: &[Bits; 4]);

    /// Whether the instruction's writes wait for the next one to read its sources.
    fn is_paired_with_next(&self, _at: usize) -> bool {
        false
    }
}

/// What all lanes of a run share.
#[derive(Clone, Copy)]
struct Context<'a> {
    interpreter: &'a Interpreter<'a>,
    bindings: &'a Bindings,
    settings: &'a Settings,
}

impl<'a> Interpreter<'a> {
    /// Prepares a shader whose invocations will bring one value for each of `inputs`. Inputs that are left out are 0.
    pub fn new(shader: &'a Validated, inputs: &[Port]) -> Self {
        let family: Box<dyn Family + Send + Sync> = match shader.code() {
            Code::D3d9(program) => Box::new(d3d9::Legacy::new(program)),
            Code::D3d11(program) => Box::new(d3d11::Unified::new(program)),
        };
        let linkage = Linkage::new(shader.code());
        let mut loads = Vec::new();
        for (&(register, component), port) in &linkage.inputs {
            for (vertex, slot) in family.slots(register, true).into_iter().enumerate() {
                loads.push((slot, component, find_port(inputs, &Port { vertex: vertex as u8, ..port.clone() })));
            }
        }
        let outputs = linkage.outputs.values().cloned().collect();
        let store = |&(register, component): &(Register, usize)| (family.slots(register, false)[0], component);
        let stores = linkage.outputs.keys().map(store).collect();
        let roles = family.roles();
        let takes_derivatives = (0..roles.len()).any(|at| family.differentiates(at));
        let jumps = Jumps::new(roles);
        Self { family, jumps, linkage, inputs: inputs.to_vec(), loads, outputs, stores, takes_derivatives }
    }

    /// Every output that the shader declares, in the order of [`Invocation::outputs`].
    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }

    /// Runs one invocation, whose derivatives are 0, or the four of a quad in lockstep: top left, top right, bottom
    /// left, bottom right. Each of `lanes` holds the bits of the inputs that [`new`](Self::new) was given.
    pub fn run(&self, bindings: &Bindings, lanes: &[&[u32]], settings: &Settings) -> Report {
        let context = Context { interpreter: self, bindings, settings };
        let mut lanes: Vec<_> =
            lanes.iter().take(4).enumerate().map(|(i, inputs)| Lane::new(context, i, inputs)).collect();
        let fault = float_mode::flushing(|| self.run_in_lockstep(&mut lanes, settings.instruction_limit)).err();
        Report { invocations: lanes.into_iter().map(Lane::finish).collect(), fault }
    }

    /// Always advances the lanes that are furthest behind, so that they meet again where their paths do.
    fn run_in_lockstep(&self, lanes: &mut [Lane<'_>], limit: u64) -> Result<(), Fault> {
        let mut cursors = vec![Cursor::default(); lanes.len()];
        while !lanes.iter().all(Lane::is_discarded) {
            let runs =
                |i: usize| !self.jumps.is_finished(&cursors[i]) && (self.takes_derivatives || !lanes[i].is_discarded());
            let behind = (0..lanes.len()).filter(|&i| runs(i)).min_by(|&a, &b| cursors[a].progress(&cursors[b]));
            let Some(behind) = behind else { break };
            let at = cursors[behind].at;
            let active =
                [0, 1, 2, 3].map(|i| i < lanes.len() && runs(i) && cursors[i].progress(&cursors[behind]).is_eq());

            lanes.iter_mut().zip(active).for_each(|(lane, is_active)| lane.begin(at, is_active));
            let mut quad = [[0; 4]; 4];
            if self.family.differentiates(at) {
                quad = [0, 1, 2, 3].map(|i| self.family.differentiated(at, &mut lanes[i % lanes.len()]));
            }
            for (i, (lane, cursor)) in lanes.iter_mut().zip(&mut cursors).enumerate() {
                if !active[i] {
                    continue;
                }
                if lane.instructions() > limit {
                    return Err(Fault::InvocationLimit { limit });
                }
                if self.jumps.is_plain(at) {
                    self.family.execute(at, lane, &quad);
                }
                self.jumps.advance(cursor, &*self.family, lane);
                if !self.family.is_paired_with_next(at) {
                    lane.commit();
                }
            }
        }
        Ok(())
    }
}

/// The position of `wanted` among `ports`. A value from another place in the pixel stands in if there is no better.
fn find_port(ports: &[Port], wanted: &Port) -> Option<usize> {
    let is_slope = |port: &Port| port.location.is_slope();
    let same_scalar =
        |port: &Port| (&port.name, port.component, port.vertex) == (&wanted.name, wanted.component, wanted.vertex);
    let exact = ports.iter().position(|port| same_scalar(port) && port.location == wanted.location);
    exact.or_else(|| ports.iter().position(|port| same_scalar(port) && !is_slope(port) && !is_slope(wanted)))
}
