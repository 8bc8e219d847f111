//! Backward passes: which values matter at all, and of which the exact bits matter.

use super::Interval;
use crate::ir::{Call, Graph, Node, Op, OpKind, Value};

/// Turns what no effect depends on into `Nop`s, and counts the uses of the rest.
pub fn remove_dead_code(graph: &mut Graph) -> Vec<u32> {
    let mut stores = vec![Vec::new(); graph.arrays.len()];
    let mut pending = vec![Value::ZERO];
    for (value, node) in graph.iter() {
        match node {
            Node::Call(call) => match graph.calls[call].0 {
                Call::ArrayStore(array) => stores[array].push(value),
                Call::Emit | Call::Cut => pending.push(value),
                _ => {}
            },
            Node::Begin(_) | Node::Exit(..) | Node::End(_) | Node::Loop | Node::Repeat => pending.push(value),
            Node::Discard(_) | Node::Output(..) => pending.push(value),
            _ => {}
        }
    }
    let mut live = vec![false; graph.nodes.len()];
    let mut uses = vec![0; graph.nodes.len()];
    while let Some(value) = pending.pop() {
        if std::mem::replace(&mut live[value], true) {
            continue;
        }
        for &operand in graph.operands(value) {
            uses[operand] += 1;
            pending.push(operand);
        }
        if let Node::Call(call) = graph.nodes[value]
            && let Call::ArrayLoad(array) = graph.calls[call].0
        {
            pending.append(&mut stores[array]);
        }
    }
    graph.nodes.iter_mut().zip(&live).filter(|(_, live)| !**live).for_each(|(node, _)| *node = Node::Nop);
    graph.moves.values_mut().for_each(|moves| moves.retain(|entry| live[entry.phi]));
    uses
}

/// Arithmetic leaves NaNs as the CPU makes them. This finds the results whose bits something can see.
pub fn canonicalisers(graph: &Graph, intervals: &[Interval], any_nan: &[bool]) -> Vec<Option<Op>> {
    let (mut exact, mut numbers) = (Vec::new(), Vec::new());
    for (value, node) in graph.iter() {
        match node {
            Node::Pure(Op::Select, [condition, ..]) => exact.push(condition),
            Node::Output(port, source) if any_nan[port as usize] => numbers.push(source),
            Node::Pure(op, _) if op.kind() != OpKind::Integer => {}
            Node::Phi(_) => {}
            // A sampler treats all NaNs alike.
            Node::Call(call) if matches!(graph.calls[call].0, Call::Sample { .. }) => {}
            _ => exact.extend(graph.operands(value)),
        }
    }
    let mut seen = vec![false; graph.nodes.len()];
    let mut canonicalisers = vec![None; graph.nodes.len()];
    for (mut pending, sees_nans) in [(exact, true), (numbers, false)] {
        while let Some(value) = pending.pop() {
            if std::mem::replace(&mut seen[value], true) {
                continue;
            }
            let shows_nan = sees_nans && intervals[value.0 as usize].nan;
            match graph.nodes[value] {
                Node::Pure(op, _) if op.kind() == OpKind::Arithmetic && !shows_nan => {}
                Node::Pure(op, _) if op.kind() != OpKind::Transparent => canonicalisers[value] = op.canonicaliser(),
                Node::Pure(..) | Node::Phi(_) => pending.extend(graph.operands(value)),
                _ => {}
            }
        }
    }
    canonicalisers
}
