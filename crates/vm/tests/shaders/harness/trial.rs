//! Runs one batch on every executor, and compares them bit for bit.

use std::cell::Cell;
use std::collections::HashMap;

use weft3d_bytecode::Validated;
use weft3d_simd::{BATCH, LaneMask, Level, Row, first_lanes, float_mode};
use weft3d_vm::scalar::{Emission, Interpreter, Invocation, Settings};
use weft3d_vm::{Batch, Bindings, Emitter, Fault, Machine, Options, Port, Program, Uniforms};

use super::notation::show;

const ALTERNATE_QUADS: LaneMask = LaneMask::MAX / 0xff * 0x0f;

thread_local! {
    /// Shared by all programs and levels, as in a renderer, so that what a run leaves behind cannot go unnoticed.
    static MEMORY: Cell<(Machine, Uniforms)> = Cell::default();
}

/// Assembles and validates a shader whose lines may also be separated by ` / `.
#[track_caller]
pub fn load(text: &str) -> Validated {
    let text = text.replace(" / ", "\n");
    weft3d_bytecode::load(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A shader, and everything that it runs on.
pub struct Trial<'a> {
    pub shader: &'a Validated,
    pub bindings: &'a Bindings,
    /// The bits of a port in a lane.
    pub input: &'a dyn Fn(usize, &Port) -> u32,
    pub batch: Batch<'a>,
    pub options: Options,
}

/// What the live lanes did, in rising order, by the output ports of the interpreter.
pub struct Results {
    pub ports: Vec<Port>,
    pub invocations: Vec<Invocation>,
}

impl<'a> Trial<'a> {
    pub fn new(shader: &'a Validated, bindings: &'a Bindings, input: &'a dyn Fn(usize, &Port) -> u32) -> Self {
        Self {
            shader,
            bindings,
            input,
            batch: Batch::first(BATCH),
            options: Options { samples: 4, ..Options::default() },
        }
    }

    /// The results, or the first way in which the executors differ.
    pub fn compare(&self) -> Result<Results, String> {
        let expected = self.interpret().map_err(|fault| format!("the interpreter stopped: {fault}"))?;
        let program = self.compile(&self.options);
        let run = |trial: &Trial<'_>, level| {
            trial.run(&program, level, &expected.ports).map_err(|fault| format!("{level} stopped: {fault}"))
        };
        let mut work_in_parts = 0;
        for quads in [ALTERNATE_QUADS, !ALTERNATE_QUADS] {
            let batch = Batch { live: self.batch.live & quads, ..self.batch };
            work_in_parts += run(&Trial { batch, options: self.options.clone(), ..*self }, Level::best())?.1;
        }
        for level in Level::available() {
            let (actual, work) = run(self, level)?;
            if work != work_in_parts {
                return Err(format!("{level} counts {work} operations, but {work_in_parts} in two batches"));
            }
            for ((lane, actual), wanted) in self.live_lanes().zip(actual).zip(&expected.invocations) {
                let has_outputs = program.facts().geometry.is_none();
                if let Some(difference) = self.difference(&expected.ports, &actual, wanted, has_outputs) {
                    return Err(format!(
                        "{level}, lane {lane}: {difference}\n{}",
                        self.describe_inputs(&program, lane)
                    ));
                }
            }
        }
        Ok(expected)
    }

    pub fn compile(&self, options: &Options) -> Program {
        Program::compile(self.shader, options).expect("the shader is small")
    }

    fn live_lanes(&self) -> impl Iterator<Item = usize> {
        lanes_of(self.batch.live & first_lanes(self.batch.lanes))
    }

    pub fn interpret(&self) -> Result<Results, Fault> {
        let ports = self.compile(&Options { all_inputs: true, outputs: None, ..self.options }).inputs().to_vec();
        let interpreter = Interpreter::new(self.shader, &ports);
        let (instruction_limit, samples) = (self.batch.invocation_limit, self.options.samples);
        let settings = Settings { instruction_limit, samples, ..Settings::default() };
        let (mut invocations, mut reports) = (Vec::new(), HashMap::new());
        for quad in self.live_lanes().collect::<Vec<_>>().chunk_by(|a, b| a / 4 == b / 4) {
            let values = |i| ports.iter().map(|port| (self.input)(quad[0] / 4 * 4 + i, port)).collect::<Vec<_>>();
            let report = reports.entry([0, 1, 2, 3].map(values)).or_insert_with_key(|lanes| {
                interpreter.run(self.bindings, &lanes.each_ref().map(Vec::as_slice), &settings)
            });
            report.fault.map_or(Ok(()), Err)?;
            invocations.extend(quad.iter().map(|lane| report.invocations[lane % 4].clone()));
        }
        Ok(Results { ports: interpreter.outputs().to_vec(), invocations })
    }

    /// What the VM makes of each live lane, with outputs laid out as `ports`, and the work that it counts.
    pub fn run(&self, program: &Program, level: Level, ports: &[Port]) -> Result<(Vec<Invocation>, u64), Fault> {
        let (mut machine, mut uniforms) = MEMORY.take();
        for (row, port) in machine.inputs_mut(program).iter_mut().zip(program.inputs()) {
            *row = Row(std::array::from_fn(|lane| (self.input)(lane, port)));
        }
        let mut recorder = Recorder {
            rows: ports.iter().map(|port| program.outputs().iter().position(|other| other == port)).collect(),
            max_vertices: program.facts().geometry.map_or(0, |geometry| geometry.max_vertices as usize),
            emissions: vec![Vec::new(); BATCH],
        };
        let outcome = float_mode::flushing(|| {
            program.prepare(self.bindings, &mut uniforms);
            let emitter = program.facts().geometry.map(|_| &mut recorder as &mut dyn Emitter);
            machine.run(level, program, &uniforms, self.bindings, self.batch, emitter)
        })?;
        assert_eq!(outcome.survivors & !self.batch.live, 0, "a dead lane survived");
        let invocation = |lane: usize| Invocation {
            outputs: recorder.vertex(machine.outputs(program), lane),
            discarded: outcome.survivors >> lane & 1 == 0,
            emissions: recorder.emissions[lane].clone(),
            ..Invocation::default()
        };
        let invocations = self.live_lanes().map(invocation).collect();
        MEMORY.set((machine, uniforms));
        Ok((invocations, outcome.work))
    }

    fn difference(
        &self,
        ports: &[Port],
        actual: &Invocation,
        expected: &Invocation,
        has_outputs: bool,
    ) -> Option<String> {
        let in_outputs = |actual: &[u32], expected: &[u32]| {
            let i = (0..ports.len()).find(|&i| self.options.wants(&ports[i]) && actual[i] != expected[i])?;
            Some(format!("{} is {}, but {} in the interpreter", ports[i], show(&[actual[i]]), show(&[expected[i]])))
        };
        let shape = |invocation: &Invocation| -> (bool, String) {
            let letter = |emission: &Emission| if *emission == Emission::Cut { '|' } else { 'v' };
            (invocation.discarded, invocation.emissions.iter().map(letter).collect())
        };
        if shape(actual) != shape(expected) {
            return Some(format!(
                "discard and strips are {:?}, but {:?} in the interpreter",
                shape(actual),
                shape(expected)
            ));
        }
        if has_outputs && !expected.discarded {
            return in_outputs(&actual.outputs, &expected.outputs);
        }
        actual.emissions.iter().zip(&expected.emissions).find_map(|pair| match pair {
            (Emission::Vertex(actual), Emission::Vertex(expected)) => in_outputs(actual, expected),
            _ => None,
        })
    }

    fn describe_inputs(&self, program: &Program, lane: usize) -> String {
        program.inputs().iter().map(|port| format!("{port} = {}\n", show(&[(self.input)(lane, port)]))).collect()
    }
}

fn lanes_of(mask: LaneMask) -> impl Iterator<Item = usize> {
    (0..BATCH).filter(move |lane| mask >> lane & 1 != 0)
}

/// Keeps a geometry shader's strips as the interpreter reports them.
struct Recorder {
    /// For each port of the interpreter, its row. An output that the shader never writes has none.
    rows: Vec<Option<usize>>,
    max_vertices: usize,
    emissions: Vec<Vec<Emission>>,
}

impl Recorder {
    fn vertex(&self, outputs: &[Row], lane: usize) -> Vec<u32> {
        self.rows.iter().map(|row| row.and_then(|row| outputs.get(row)).map_or(0, |row| row.0[lane])).collect()
    }
}

impl Emitter for Recorder {
    fn emit(&mut self, lanes: LaneMask, outputs: &[Row]) {
        for lane in lanes_of(lanes) {
            if self.emissions[lane].iter().filter(|emission| **emission != Emission::Cut).count() < self.max_vertices {
                let vertex = self.vertex(outputs, lane);
                self.emissions[lane].push(Emission::Vertex(vertex));
            }
        }
    }

    fn cut(&mut self, lanes: LaneMask) {
        for lane in lanes_of(lanes) {
            if matches!(self.emissions[lane].last(), Some(Emission::Vertex(_))) {
                self.emissions[lane].push(Emission::Cut);
            }
        }
    }
}
