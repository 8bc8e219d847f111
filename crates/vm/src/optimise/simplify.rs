//! Builds pure nodes: folds constants, applies identities that keep every bit, and shares common terms.

use std::collections::HashMap;

use super::Interval;
use crate::evaluate::evaluate;
use crate::ir::{Condition, Graph, Node, Op, OpKind, Value};

/// A term from further back is computed again, because each one that waits to be shared keeps a row.
const SHARING_DISTANCE: u32 = 1 << 14;

/// A graph under construction.
pub struct Simplifier {
    pub graph: Graph,
    pub intervals: Vec<Interval>,
    /// For each value, the earliest one that is known to be a NaN exactly when it is.
    nan_origins: Vec<Value>,
    /// Whether the value depends only on literals and bindings.
    per_draw: Vec<bool>,
    /// The nodes that every path to here has computed.
    available: HashMap<Node, Value>,
    /// Those of them that were computed in an open block, in order.
    scoped: Vec<Node>,
}

impl Simplifier {
    pub fn new() -> Self {
        Self {
            graph: Graph::default(),
            intervals: vec![Interval::of_bits(0)],
            nan_origins: vec![Value::ZERO],
            per_draw: vec![true],
            available: HashMap::from([(Node::Literal(0), Value::ZERO)]),
            scoped: Vec::new(),
        }
    }

    /// Adds a node that is neither shared nor understood.
    pub fn push(&mut self, node: Node) -> Value {
        self.intervals.push(Interval::ANY);
        self.nan_origins.push(self.graph.next_value());
        self.per_draw.push(false);
        self.graph.push(node)
    }

    /// Marks the start of a block, for [`Self::forget_since`].
    pub fn scope(&self) -> usize {
        self.scoped.len()
    }

    /// Stops sharing what was computed in a block that some lanes left early.
    pub fn forget_since(&mut self, scope: usize) {
        for node in self.scoped.drain(scope..) {
            self.available.remove(&node);
        }
    }

    /// Adds a node whose value depends only on its operands, unless it is there already.
    pub fn share(&mut self, node: Node) -> Value {
        if let Some(&value) = self.available.get(&node)
            && (self.is_invariant(value) || self.graph.next_value().0 - value.0 < SHARING_DISTANCE)
        {
            return value;
        }
        let value = self.push(node);
        self.intervals[value] = match node {
            Node::Literal(bits) => Interval::of_bits(bits),
            Node::Pure(Op::Mul, [a, b, _]) if a == b => self.intervals[a].squared(),
            Node::Pure(op, operands) => Interval::of_operation(op, operands.map(|operand| self.intervals[operand])),
            _ => Interval::ANY,
        };
        self.nan_origins[value] = self.inherited_nan(value).unwrap_or(value);
        let is_input = matches!(node, Node::Input(_));
        self.per_draw[value] = !is_input && self.graph.operands(value).iter().all(|&operand| self.per_draw[operand]);
        if !is_input && !self.per_draw[value] {
            self.scoped.push(node);
        }
        self.available.insert(node, value);
        value
    }

    /// The origin of an operation's NaNs, if it makes none itself and has them from one place.
    fn inherited_nan(&self, value: Value) -> Option<Value> {
        let Node::Pure(Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::Abs, _) = self.graph.nodes[value] else {
            return None;
        };
        let operands = self.graph.operands(value).iter().copied();
        let mut origins = operands.clone().filter(|&it| self.intervals[it].nan).map(|it| self.nan_origins[it]);
        let first = origins.next()?;
        (operands.clone().all(|it| self.intervals[it].is_bounded()) && origins.all(|it| it == first)).then_some(first)
    }

    /// Whether one factor can be zero while the other is an infinity or a NaN.
    fn zero_may_win(&self, a: Value, b: Value) -> bool {
        let (range_a, range_b) = (self.intervals[a], self.intervals[b]);
        let share_nans = self.nan_origins[a] == self.nan_origins[b];
        let meets =
            |zero: Interval, other: Interval| zero.may_be_zero() && (!other.is_bounded() || (other.nan && !share_nans));
        a != b && (meets(range_a, range_b) || meets(range_b, range_a))
    }

    /// Whether the value is the same wherever in the program it is read.
    pub fn is_invariant(&self, value: Value) -> bool {
        self.per_draw[value] || matches!(self.graph.nodes[value], Node::Input(_))
    }

    /// Reduces a condition that is known to [`Condition::ALWAYS`] or to its inverse.
    pub fn condition(&self, condition: Condition) -> Condition {
        match (self.literal(condition.value), self.complemented(condition.value)) {
            (Some(bits), _) => Condition { value: Value::ZERO, when_zero: (bits == 0) == condition.when_zero },
            (_, Some(value)) => Condition { value, ..condition.inverse() },
            _ => condition,
        }
    }

    pub fn pure(&mut self, op: Op, mut operands: [Value; 3]) -> Value {
        if let [Some(a), Some(b), Some(c)] = operands.map(|operand| self.literal(operand)) {
            return self.share(Node::Literal(evaluate(op, [a, b, c])));
        }
        // One order for both spellings, with a literal last and a per-draw value after a varying one.
        let rank = |value| (self.literal(value).is_some(), self.per_draw[value], value);
        if op.commutes() && rank(operands[0]) > rank(operands[1]) {
            operands.swap(0, 1);
        }
        self.rewrite(op, operands).unwrap_or_else(|| self.share(Node::Pure(op, operands)))
    }

    fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        self.pure(op, [a, b, Value::ZERO])
    }

    fn negate(&mut self, a: Value) -> Value {
        self.binary(Op::Neg, a, Value::ZERO)
    }

    fn literal(&self, value: Value) -> Option<u32> {
        if let Node::Literal(bits) = self.graph.nodes[value] { Some(bits) } else { None }
    }

    fn made_by(&self, op: Op, value: Value) -> Option<[Value; 3]> {
        match self.graph.nodes[value] {
            Node::Pure(maker, operands) if maker == op => Some(operands),
            _ => None,
        }
    }

    /// The `a` of `-a`. A negated per-draw value costs nothing, and is left as it is.
    fn negated(&self, value: Value) -> Option<Value> {
        self.made_by(Op::Neg, value).filter(|_| !self.per_draw[value]).map(|[a, ..]| a)
    }

    /// The comparison whose complement is `value`.
    fn complemented(&self, value: Value) -> Option<Value> {
        let [a, b, _] = self.made_by(Op::Xor, value)?;
        let compares = matches!(self.graph.nodes[a], Node::Pure(op, _) if op.is_comparison());
        (compares && self.literal(b) == Some(u32::MAX)).then_some(a)
    }

    /// Each rule leads to a smaller or cheaper node, so this recurses only a few levels.
    fn rewrite(&mut self, op: Op, [a, b, c]: [Value; 3]) -> Option<Value> {
        let (range_a, range_b) = (self.intervals[a], self.intervals[b]);
        let scales = self.per_draw[b] && !self.per_draw[a];
        Some(match (op, self.negated(a), self.negated(b)) {
            (Op::Neg, Some(a), _) => a,
            (Op::Abs, Some(a), _) => self.binary(Op::Abs, a, b),
            (Op::Abs | Op::Saturate, ..) if self.made_by(op, a).is_some() => a,

            (Op::Add, ..) if a == b => {
                let two = self.share(Node::Literal(2f32.to_bits()));
                self.binary(Op::Mul, a, two)
            }
            (Op::Add, _, Some(b)) => self.binary(Op::Sub, a, b),
            (Op::Add, Some(a), _) => self.binary(Op::Sub, b, a),
            (Op::Sub, _, Some(b)) => self.binary(Op::Add, a, b),
            // Only sums fuse with products.
            (Op::Sub, None, _) if scales => {
                let b = self.negate(b);
                self.binary(Op::Add, a, b)
            }
            (Op::Mul | Op::MulZeroWins, Some(a), Some(b)) => self.binary(op, a, b),
            (Op::Mul | Op::MulZeroWins, Some(a), _) if scales => {
                let b = self.negate(b);
                self.binary(op, a, b)
            }
            (Op::MulZeroWins, ..) if !self.zero_may_win(a, b) => self.binary(Op::Mul, a, b),

            (Op::Min, ..) if !range_b.nan => self.binary(Op::MinOr, a, b),
            (Op::Max, ..) if !range_b.nan => self.binary(Op::MaxOr, a, b),
            // The order shows only in a tie of zeros.
            (Op::Min, ..) if !range_a.nan && !range_a.may_be_zero() => self.binary(Op::MinOr, b, a),
            (Op::Max, ..) if !range_a.nan && !range_a.may_be_zero() => self.binary(Op::MaxOr, b, a),
            (Op::MinOr, ..) if range_a.is_below(range_b) && self.is_flushed(a) => a,
            (Op::MaxOr, ..) if range_b.is_below(range_a) && self.is_flushed(a) => a,

            (Op::Select, ..) => match self.condition(Condition::nonzero(a)) {
                Condition::ALWAYS => b,
                Condition { value, .. } if value == Value::ZERO || b == c => c,
                Condition { value, when_zero: true } => self.pure(Op::Select, [value, c, b]),
                _ => return None,
            },
            (Op::IAdd | Op::ISub | Op::Or | Op::Xor | Op::Shl | Op::IShr | Op::UShr, ..) if b == Value::ZERO => a,
            (Op::And | Op::IMul, ..) if b == Value::ZERO => b,
            _ => return None,
        })
    }

    /// Whether the value cannot be a denormal.
    fn is_flushed(&self, value: Value) -> bool {
        matches!(self.graph.nodes[value], Node::Pure(op, _) if op.kind() == OpKind::Arithmetic || op == Op::Saturate)
    }
}
