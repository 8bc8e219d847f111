//! Replaces variables by single assignment, in one pass that also drops the code that no lane can reach.
//!
//! A value that is computed in a loop is read after it only through a phi. So a lane that has left keeps its results
//! in the phis, and everything else in the loop can be computed with no mask.

use std::collections::{BTreeMap, BTreeSet};

use super::Interval;
use super::simplify::Simplifier;
use crate::ir::{Array, Call, Condition, Graph, Label, Move, Node, Value, Variable};
use crate::{CompileError, MAX_OPERATIONS};

struct Block {
    label: Label,
    begin: Value,
    scope: usize,
    loops_before: usize,
    /// The variables written in the block so far, each with its value on entry.
    written: Vec<(Variable, Value)>,
    /// Each way to the block's end, with the values of what had been written by then.
    edges: Vec<(Value, Vec<Value>)>,
}

struct Promoter<'a> {
    lowered: &'a Graph,
    out: Simplifier,
    /// The new value of each lowered node.
    renamed: Vec<Value>,
    current: Vec<Value>,
    /// How many nodes there were at each variable's latest write.
    written_at: Vec<Value>,
    blocks: Vec<Block>,
    /// The phis of each open loop.
    loops: Vec<Vec<(Variable, Value)>>,
    loops_seen: usize,
    /// Memory that follows a variable under the lane mask, for derivatives in divergent flow.
    shadows: BTreeMap<Variable, Array>,
    reachable: bool,
    /// Values noted on edges, which count toward the size limit.
    edge_values: usize,
}

pub fn promote(lowered: Graph) -> Result<(Graph, Vec<Interval>), CompileError> {
    let mut promoter = Promoter {
        lowered: &lowered,
        out: Simplifier::new(),
        renamed: Vec::with_capacity(lowered.nodes.len()),
        current: vec![Value::ZERO; lowered.variables],
        written_at: vec![Value::ZERO; lowered.variables],
        blocks: Vec::new(),
        loops: Vec::new(),
        loops_seen: 0,
        shadows: BTreeMap::new(),
        reachable: true,
        edge_values: 0,
    };
    let graph = &mut promoter.out.graph;
    (graph.arrays, graph.labels) = (lowered.arrays.clone(), lowered.labels);
    for node in &lowered.nodes {
        if let Node::GetForQuad(variable) = *node {
            promoter.shadows.entry(variable).or_insert_with(|| graph.new_array(1));
        }
    }
    for (position, node) in lowered.iter() {
        let value = promoter.node(position, node)?;
        promoter.renamed.push(value);
        promoter.charge(0)?;
    }
    Ok((promoter.out.graph, promoter.out.intervals))
}

impl Promoter<'_> {
    fn charge(&mut self, edge_values: usize) -> Result<(), CompileError> {
        self.edge_values += edge_values;
        if self.out.graph.nodes.len() + self.edge_values > MAX_OPERATIONS {
            Err(CompileError::TooLarge)
        } else {
            Ok(())
        }
    }

    fn node(&mut self, position: Value, node: Node) -> Result<Value, CompileError> {
        match node {
            Node::Begin(label) => self.begin(label),
            Node::End(_) => self.end()?,
            Node::Loop => self.open_loop(position),
            Node::Repeat => self.repeat(),
            _ if !self.reachable => {}
            Node::Exit(label, condition) => self.exit(label, condition)?,
            Node::Set(variable, value) => self.set(variable, self.renamed[value]),
            Node::Discard(condition) => {
                if let Some(condition) = self.possible(condition) {
                    self.out.push(Node::Discard(condition));
                }
            }
            _ => return Ok(self.value(node)),
        }
        Ok(Value::ZERO)
    }

    fn value(&mut self, node: Node) -> Value {
        let renamed = |value: Value| self.renamed[value];
        match node {
            Node::Get(variable) => self.current[variable],
            Node::GetForQuad(variable) => self.get_for_quad(variable),
            Node::Pure(op, operands) => self.out.pure(op, operands.map(renamed)),
            Node::Constant { table, component, index } => {
                self.out.share(Node::Constant { table, component, index: renamed(index) })
            }
            Node::Call(call) => {
                let (call, arguments) = &self.lowered.calls[call];
                self.call(*call, arguments.iter().copied().map(renamed).collect())
            }
            Node::Result { call, index } => self.out.push(Node::Result { call: renamed(call), index }),
            Node::Output(port, value) => self.out.push(Node::Output(port, renamed(value))),
            _ => self.out.share(node),
        }
    }

    fn call(&mut self, call: Call, arguments: Vec<Value>) -> Value {
        self.out.graph.calls.push((call, arguments));
        self.out.push(Node::Call(self.out.graph.calls.len() - 1))
    }

    fn get_for_quad(&mut self, variable: Variable) -> Value {
        let direct = self.current[variable];
        if self.loops.is_empty() && self.blocks.iter().all(|block| block.edges.is_empty()) {
            return direct;
        }
        let call = self.call(Call::ArrayLoad(self.shadows[&variable]), vec![Value::ZERO]);
        let stored = self.out.push(Node::Result { call, index: 0 });
        self.out.push(Node::ForQuad { direct, stored })
    }

    fn set(&mut self, variable: Variable, value: Value) {
        if let Some(&shadow) = self.shadows.get(&variable) {
            self.call(Call::ArrayStore(shadow), vec![Value::ZERO, value]);
        }
        self.assign(variable, value);
    }

    fn assign(&mut self, variable: Variable, value: Value) {
        let previous = std::mem::replace(&mut self.current[variable], value);
        let written_at = std::mem::replace(&mut self.written_at[variable], self.out.graph.next_value());
        for block in self.blocks.iter_mut().rev().take_while(|block| block.begin >= written_at) {
            block.written.push((variable, previous));
        }
    }

    fn possible(&self, condition: Condition) -> Option<Condition> {
        let condition = self.out.condition(Condition { value: self.renamed[condition.value], ..condition });
        (condition != Condition::ALWAYS.inverse()).then_some(condition)
    }

    fn begin(&mut self, label: Label) {
        let (begin, scope) = (self.out.push(Node::Begin(label)), self.out.scope());
        self.blocks.push(Block { label, begin, scope, loops_before: self.loops_seen, written: vec![], edges: vec![] });
    }

    fn exit(&mut self, label: Label, condition: Condition) -> Result<(), CompileError> {
        let Some(condition) = self.possible(condition) else { return Ok(()) };
        let edge = self.out.push(Node::Exit(label, condition));
        self.reachable = condition != Condition::ALWAYS;
        let block = self.blocks.iter_mut().rfind(|block| block.label == label).expect("an exit is inside its block");
        block.edges.push((edge, block.written.iter().map(|&(variable, _)| self.current[variable]).collect()));
        let count = block.written.len();
        self.charge(count)
    }

    fn end(&mut self) -> Result<(), CompileError> {
        let mut block = self.blocks.pop().expect("blocks nest");
        // An exit to the very next node is no branch.
        if let Some(last) = self.out.graph.nodes.last_mut()
            && *last == Node::Exit(block.label, Condition::ALWAYS)
        {
            *last = Node::Nop;
            block.edges.pop();
            self.reachable = true;
        }
        self.shorten_guarded_exit(&mut block);
        if block.edges.is_empty() {
            self.out.graph.nodes[block.begin] = Node::Nop;
            return Ok(());
        }
        let end = self.out.push(Node::End(block.label));
        if std::mem::replace(&mut self.reachable, true) {
            block.edges.push((end, block.written.iter().map(|&(variable, _)| self.current[variable]).collect()));
        }
        self.out.forget_since(block.scope);
        self.charge(block.written.len() * block.edges.len())?;

        let has_loop = self.loops_seen > block.loops_before;
        for (index, &(variable, on_entry)) in block.written.iter().enumerate() {
            let sources: Vec<_> =
                block.edges.iter().map(|(_, values)| *values.get(index).unwrap_or(&on_entry)).collect();
            let first = sources[0];
            let is_stable = !has_loop || first < block.begin || self.out.is_invariant(first);
            self.current[variable] = if is_stable && sources.iter().all(|&source| source == first) {
                first
            } else {
                let phi = self.new_phi();
                block.edges.iter().zip(&sources).for_each(|((edge, _), &source)| self.feed(phi, *edge, source));
                let intervals = &mut self.out.intervals;
                intervals[phi] = sources.iter().fold(intervals[first], |all, &source| all.union(intervals[source]));
                phi
            };
        }
        Ok(())
    }

    /// A block that is only skipped, or else left for an outer one, is a conditional exit: `if c { break }`.
    fn shorten_guarded_exit(&mut self, block: &mut Block) {
        let nodes = &mut self.out.graph.nodes;
        let ([(guard, values)], false) = (block.edges.as_slice(), self.reachable) else { return };
        let [Node::Exit(_, skips), between @ .., Node::Exit(outer, Condition::ALWAYS)] = &nodes[guard.0 as usize..]
        else {
            return;
        };
        if between.iter().all(|node| matches!(node, Node::Nop | Node::Literal(_) | Node::Constant { .. })) {
            let (last, exit) = (nodes.len() - 1, Node::Exit(*outer, skips.inverse()));
            (nodes[*guard], nodes[last]) = (Node::Nop, exit);
            for (index, &(variable, on_entry)) in block.written.iter().enumerate() {
                self.current[variable] = *values.get(index).unwrap_or(&on_entry);
            }
            block.edges.clear();
            self.reachable = true;
        }
    }

    fn open_loop(&mut self, position: Value) {
        let mut phis = Vec::new();
        let edge = self.out.push(Node::Loop);
        self.loops_seen += 1;
        if self.reachable {
            for variable in self.written_in_loop(position) {
                let phi = self.new_phi();
                self.feed(phi, edge, self.current[variable]);
                self.assign(variable, phi);
                phis.push((variable, phi));
            }
        }
        self.loops.push(phis);
    }

    fn written_in_loop(&self, position: Value) -> BTreeSet<Variable> {
        let (mut depth, mut written) = (0, BTreeSet::new());
        for node in &self.lowered.nodes[position.0 as usize..] {
            match *node {
                Node::Loop => depth += 1,
                Node::Repeat if depth == 1 => break,
                Node::Repeat => depth -= 1,
                Node::Set(variable, _) => _ = written.insert(variable),
                _ => {}
            }
        }
        written
    }

    fn repeat(&mut self) {
        let edge = self.out.push(Node::Repeat);
        let phis = self.loops.pop().expect("loops nest");
        if std::mem::take(&mut self.reachable) {
            for (variable, phi) in phis {
                if self.current[variable] != phi {
                    self.feed(phi, edge, self.current[variable]);
                }
            }
        }
    }

    fn new_phi(&mut self) -> Value {
        self.out.graph.phis.push(Vec::new());
        self.out.push(Node::Phi(self.out.graph.phis.len() - 1))
    }

    fn feed(&mut self, phi: Value, edge: Value, source: Value) {
        let graph = &mut self.out.graph;
        if let Node::Phi(sources) = graph.nodes[phi] {
            graph.phis[sources].push(source);
        }
        graph.moves.entry(edge).or_default().push(Move { phi, source });
    }
}
