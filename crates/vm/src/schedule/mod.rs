//! From an optimised graph to [`Code`]: hoists what is uniform, chains what is not, and assigns rows.

mod calls;
mod chains;
mod flow;
mod fuse;
mod rows;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use self::chains::{Held, Progress};
use self::rows::Rows;
use crate::code::{Assignment, Code, Formula, Loads, Opcode, Step};
use crate::evaluate::lane_function;
use crate::ir::{Call, Graph, Node, Op, Table, Value};
use crate::optimise::{Optimised, Rate};

/// Where the ports lie among the rows.
pub struct Layout<'a> {
    /// The row of each input port that is read.
    pub input_rows: &'a [u32],
    pub inputs: u32,
    pub outputs: u32,
    /// Whether outputs are written several times, as a geometry shader's are.
    pub emits: bool,
}

struct Scheduler<'a> {
    graph: &'a Graph,
    analyses: &'a Optimised,
    code: Code,
    rows: Rows,
    /// The scalar of each value that is not computed for each lane.
    scalar_of: Vec<u32>,
    loads: BTreeMap<Table, Vec<(usize, u32)>>,
    calls: calls::Calls,
    /// The last constant that a call has fetched for each lane.
    gathered_until: Value,

    /// The deferred operations, in order.
    window: Vec<Value>,
    progress: Vec<Progress>,
    /// The results of calls since all deferred operations were last computed.
    early_results: usize,
    /// The latest sine and cosine of each angle.
    trigonometry: HashMap<(Op, Value), Value>,
    held: Option<Held>,
    /// The first instruction that no step runs yet.
    stretch_start: usize,

    flow: flow::Flow,
}

pub fn schedule(analyses: &Optimised, layout: &Layout<'_>) -> Code {
    let graph = &analyses.graph;
    let mut scheduler = Scheduler {
        graph,
        analyses,
        code: Code::default(),
        rows: Rows::new(graph.nodes.len()),
        scalar_of: vec![0; graph.nodes.len()],
        loads: BTreeMap::new(),
        calls: calls::Calls::default(),
        gathered_until: Value::ZERO,
        window: Vec::new(),
        progress: vec![Progress::Done; graph.nodes.len()],
        early_results: 0,
        trigonometry: HashMap::new(),
        held: None,

        stretch_start: 0,
        flow: flow::Flow::default(),
    };
    let in_place = scheduler.place_values(layout);
    let first_temporary = scheduler.place_arrays(layout.inputs + layout.outputs);
    for (value, node) in graph.iter() {
        match node {
            Node::Output(port, _) if in_place[port as usize] => {}
            Node::Output(port, source) => scheduler.output(layout.inputs + port, source),
            _ => scheduler.node(value, node),
        }
    }
    scheduler.finish(first_temporary)
}

impl Scheduler<'_> {
    /// Numbers the scalars and fixes the rows of ports. Tells which outputs are computed straight into their row.
    fn place_values(&mut self, layout: &Layout<'_>) -> Vec<bool> {
        let mut in_place = vec![false; layout.outputs as usize];
        for (value, node) in self.graph.iter() {
            let is_scalar = self.is_scalar(value);
            match node {
                Node::Input(port) => _ = self.rows.fix(value, layout.input_rows[port as usize]),
                Node::Output(port, source) if !is_scalar && !layout.emits => {
                    in_place[port as usize] = self.rows.fix(source, layout.inputs + port);
                }
                Node::Literal(bits) => self.scalar_of[value] = self.new_scalar(bits),
                Node::State(_) | Node::Constant { .. } | Node::Pure(..) | Node::Phi(_) if is_scalar => {
                    self.scalar_of[value] = self.new_scalar(0);
                }
                _ => {}
            }
        }
        in_place
    }

    /// Gives rows from `first` on to the arrays that are read, and tells the first row after them.
    fn place_arrays(&mut self, first: u32) -> u32 {
        let mut next = first as usize;
        self.code.arrays = vec![0..0; self.graph.arrays.len()];
        for node in &self.graph.nodes {
            if let Node::Call(call) = *node
                && let Call::ArrayLoad(array) = self.graph.calls[call].0
                && self.code.arrays[array].is_empty()
            {
                self.code.arrays[array] = next..next + self.graph.arrays[array] as usize;
                next = self.code.arrays[array].end;
            }
        }
        next as u32
    }

    fn new_scalar(&mut self, bits: u32) -> u32 {
        self.code.scalars.push(bits);
        self.code.scalars.len() as u32 - 1
    }

    fn is_scalar(&self, value: Value) -> bool {
        self.analyses.rates[value] != Rate::Lane
    }

    fn charge(&mut self, cost: u32) {
        self.code.cost = self.code.cost.saturating_add(cost);
    }

    fn node(&mut self, value: Value, node: Node) {
        let is_scalar = self.is_scalar(value);
        match node {
            Node::State(state) => self.assign(value, Formula::State(state)),
            Node::Constant { table, component, index } => match self.graph.nodes[index] {
                Node::Literal(register) => {
                    let word = table.first_word(register) + usize::from(component);
                    self.loads.entry(table).or_default().push((word, self.scalar_of[value]));
                }
                _ if is_scalar => {
                    self.assign(value, Formula::Constant { table, component, index: self.scalar_of[index] })
                }
                _ => self.gather_constants(value, table, index),
            },
            Node::Pure(op, operands) if is_scalar => {
                self.assign(value, Formula::Pure(op, operands.map(|operand| self.scalar_of[operand])));
            }
            Node::Pure(op, operands) if lane_function(op).is_some() => {
                self.call(Call::EachLane(op), &operands, [Some(value), None, None, None]);
            }
            Node::Pure(op, [angle, ..]) => {
                if matches!(op, Op::Sin | Op::Cos) {
                    self.trigonometry.insert((op, angle), value);
                }
                self.charge(if op.is_polynomial() { 8 } else { 1 });
                self.defer(value);
            }
            Node::Call(call) => {
                let mut results = [None; 4];
                for (result, node) in self.neighbours(value) {
                    if let Node::Result { call, index } = node
                        && call == value
                    {
                        results[usize::from(index)] = Some(result);
                    }
                }
                let (call, arguments) = &self.graph.calls[call];
                match (*call, arguments.as_slice(), results) {
                    (Call::ArrayLoad(array), &[index], [Some(result), ..]) if self.is_scalar(index) => {
                        self.load_element(array, index, result);
                    }
                    (Call::ArrayStore(array), &[index, source], _) if self.is_scalar(index) => {
                        self.load(source);
                        self.emit_on_element(Opcode::StoreElement, array, index);
                    }
                    _ => self.call(*call, arguments, results),
                }
            }
            _ => self.control(value, node),
        }
    }

    /// A node and the four after it.
    fn neighbours(&self, value: Value) -> impl Iterator<Item = (Value, Node)> + use<'_> {
        (value.0..self.graph.next_value().0).take(5).map(|index| (Value(index), self.graph.nodes[Value(index)]))
    }

    fn assign(&mut self, value: Value, formula: Formula) {
        let to = self.scalar_of[value];
        if self.analyses.rates[value] == Rate::Draw {
            self.code.per_draw.push(Assignment { scalar: to, formula });
        } else {
            self.charge(1);
            self.code.steps.push(match formula {
                Formula::Pure(Op::IAdd, [a, b, _]) => Step::Add { to, terms: [a, b] },
                _ => Step::Scalar(Assignment { scalar: to, formula }),
            });
        }
    }

    /// The components of a register are neighbours in the graph, and the first of them fetches all.
    fn gather_constants(&mut self, value: Value, table: Table, index: Value) {
        if value <= self.gathered_until {
            return;
        }
        let mut results = [None; 4];
        for (sibling, node) in self.neighbours(value) {
            match node {
                Node::Constant { component, .. } if node == (Node::Constant { table, component, index }) => {
                    results[usize::from(component)] = Some(sibling);
                }
                Node::Nop => {}
                _ => break,
            }
        }
        self.gathered_until = results.into_iter().flatten().max().unwrap_or(value);
        self.call(Call::Constants(table), &[index], results);
    }

    fn output(&mut self, row: u32, source: Value) {
        self.charge(1);
        self.load(source);
        self.emit(Opcode::Store, row, 0);
    }

    fn copy_to_scratch(&mut self, value: Value) -> Value {
        let scratch = self.rows.scratch();
        self.load(value);
        self.store(Opcode::Store, scratch);
        scratch
    }

    fn finish(mut self, first_temporary: u32) -> Code {
        self.flush();
        self.end_program();
        // A run clears the arrays, and may copy the scalars.
        self.charge((self.code.arrays.iter().map(Range::len).sum::<usize>() + self.code.scalars.len() / 32) as u32);
        let mut code = self.code;
        code.loads = self.loads.into_iter().map(|(table, words)| Loads { table, words }).collect();

        let (rows, resolve) = self.rows.assign(first_temporary);
        code.rows = rows;
        code.instructions.iter_mut().flat_map(|instruction| &mut instruction.operands).for_each(&resolve);
        self.calls.place(&mut code.steps, &resolve);
        code.is_straight = code.steps.iter().all(|step| matches!(step, Step::Lanes(_) | Step::Call(_)));
        fuse::fuse(&mut code);
        code
    }
}
