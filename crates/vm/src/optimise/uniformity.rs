//! Finds the values that are the same in every lane, and the blocks in which lanes stay together.

use crate::ir::{Graph, Label, Node, Op, Value};

/// How often a value must be computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rate {
    /// Once for a draw.
    Draw,
    /// Once for all the lanes that reach it together, as a loop counter is.
    Batch,
    Lane,
}

/// Only a value that goes round a loop needs another pass. Real shaders settle in three or four.
const MAX_PASSES: usize = 12;

struct Classifier {
    rates: Vec<Rate>,
    divergent: Vec<bool>,
    /// Each open block, and how many open blocks there are up to the innermost divergent one.
    open: Vec<(Label, usize)>,
    changed: bool,
}

/// The rate of each value, and which labels are divergent. Also resolves every [`Node::ForQuad`].
pub fn classify(graph: &mut Graph) -> (Vec<Rate>, Vec<bool>) {
    let (rates, divergent) = (vec![Rate::Draw; graph.nodes.len()], vec![false; graph.labels]);
    let mut classifier = Classifier { rates, divergent, open: Vec::new(), changed: true };
    let mut copies = Vec::new();
    for pass in 0.. {
        if pass == MAX_PASSES {
            classifier.give_up(graph);
        }
        copies = classifier.pass(graph);
        if !classifier.changed {
            break;
        }
    }
    for (value, source) in copies {
        graph.nodes[value] = Node::Pure(Op::Copy, [source, Value::ZERO, Value::ZERO]);
    }
    (classifier.rates, classifier.divergent)
}

impl Classifier {
    /// Assumes the worst, which is always correct, so that compile time stays in step with the shader.
    fn give_up(&mut self, graph: &Graph) {
        self.divergent.fill(true);
        graph.iter().filter(|(_, node)| matches!(node, Node::Phi(_))).for_each(|(phi, _)| self.rates[phi] = Rate::Lane);
    }

    fn parted_depth(&self) -> usize {
        self.open.last().map_or(0, |&(_, depth)| depth)
    }

    /// Gives the choice for each `ForQuad`.
    fn pass(&mut self, graph: &Graph) -> Vec<(Value, Value)> {
        self.changed = false;
        let mut copies = Vec::new();
        let mut phi_rate = Rate::Batch;
        for (value, node) in graph.iter() {
            let operands = graph.operands(value).iter().map(|&operand| self.rates[operand]).max().unwrap_or(Rate::Draw);
            let mut rate = operands;
            match node {
                Node::Input(_) | Node::Call(_) => rate = Rate::Lane,
                Node::Phi(_) => rate = rate.max(phi_rate),
                Node::ForQuad { direct, stored } => {
                    let source = if self.parted_depth() == 0 { direct } else { stored };
                    rate = self.rates[source];
                    copies.push((value, source));
                }
                Node::Begin(label) => {
                    let depth = if self.divergent[label] { self.open.len() + 1 } else { self.parted_depth() };
                    self.open.push((label, depth));
                }
                Node::Exit(label, _) => self.exit(label, operands == Rate::Lane),
                Node::End(label) => {
                    self.open.pop();
                    phi_rate = if self.divergent[label] { Rate::Lane } else { Rate::Batch };
                }
                Node::Loop => phi_rate = Rate::Batch,
                _ => {}
            }
            if rate > self.rates[value] {
                self.rates[value] = rate;
                self.changed = true;
            }
        }
        copies
    }

    /// An exit parts the lanes if only some take it, or if some are waiting at the end of a block inside its own.
    fn exit(&mut self, label: Label, varies: bool) {
        let position = self.open.iter().rposition(|&(open, _)| open == label).expect("an exit is inside its block");
        if !self.divergent[label] && (varies || self.parted_depth() > position + 1) {
            self.divergent[label] = true;
            self.changed = true;
            self.open[position..].iter_mut().for_each(|(_, depth)| *depth = (position + 1).max(*depth));
        }
    }
}
