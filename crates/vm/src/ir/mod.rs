//! The scalar intermediate form that both shader families lower to.
//!
//! A program is one flat list of nodes, so no pass recurses. All control flow is made of two shapes: a block, which
//! lanes may leave early for its end, and a loop, which repeats until every lane has left through a block around it.

mod call;
mod op;

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

pub use call::{Array, Call, DoubleOp, LodSource, TextureSlots};
pub use op::{Op, OpKind};

/// A node, and the 32 bits that it computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub u32);

impl Value {
    /// Every graph starts with the literal 0.
    pub const ZERO: Self = Self(0);
}

impl<T> Index<Value> for Vec<T> {
    type Output = T;
    fn index(&self, value: Value) -> &T {
        &self[value.0 as usize]
    }
}

impl<T> IndexMut<Value> for Vec<T> {
    fn index_mut(&mut self, value: Value) -> &mut T {
        &mut self[value.0 as usize]
    }
}

/// A register component, or a counter that lowering made. It starts as 0.
pub type Variable = usize;

/// The number of a block.
pub type Label = usize;

/// A test on the bits of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    pub value: Value,
    pub when_zero: bool,
}

impl Condition {
    pub const ALWAYS: Self = Self::zero(Value::ZERO);

    pub const fn zero(value: Value) -> Self {
        Self { value, when_zero: true }
    }

    pub const fn nonzero(value: Value) -> Self {
        Self { value, when_zero: false }
    }

    pub const fn inverse(self) -> Self {
        Self { when_zero: !self.when_zero, ..self }
    }
}

/// Read-only memory, of which an index selects four words. Words past its end read as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Table {
    /// `cb#`
    Buffer(u8),
    /// `icb`
    Immediate,
    /// The host's `c#`.
    Floats,
    /// The host's `c#`, with the shader's `def`s over them.
    DefinedFloats,
    /// The raw or structured buffer in a `t#`.
    Resource(u8),
}

impl Table {
    /// The number of the first word that an index selects.
    #[inline]
    pub fn first_word(self, index: u32) -> usize {
        (index as usize).saturating_mul(if matches!(self, Self::Resource(_)) { 1 } else { 4 }).min(usize::MAX - 3)
    }
}

/// One number from the bindings that is not in a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    Integer {
        index: u16,
        component: u8,
    },
    /// All ones or 0.
    Boolean(u16),
    /// The four numbers of the matrix, then the luminance scale and offset.
    Bump {
        stage: u8,
        field: u8,
    },
    /// The samples in each texel of a `t#`.
    SampleCount(u8),
    /// The elements in a buffer. A stride of 0 stands for that of the view's format.
    BufferLength {
        resource: u8,
        stride: u16,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Literal(u32),
    /// The number of an input port.
    Input(u32),
    State(State),
    Constant {
        table: Table,
        component: u8,
        index: Value,
    },
    /// Operands past the operation's arity are [`Value::ZERO`].
    Pure(Op, [Value; 3]),
    /// An entry of [`Graph::calls`]. Its results follow it directly.
    Call(usize),
    Result {
        call: Value,
        index: u8,
    },

    /// Only before promotion to single assignment, like the next two.
    Get(Variable),
    /// As `Get`, but also right in the lanes that are not executing: the operand of a derivative.
    GetForQuad(Variable),
    Set(Variable, Value),

    /// An entry of [`Graph::phis`]. It follows the `End` or `Loop` at which its sources meet.
    Phi(usize),
    /// `direct` where the lanes of a quad cannot have parted, else `stored`.
    ForQuad {
        direct: Value,
        stored: Value,
    },

    Begin(Label),
    /// The lanes that meet the condition go to the end of an enclosing block.
    Exit(Label, Condition),
    End(Label),
    Loop,
    Repeat,
    Discard(Condition),
    /// Writes the output port of this number.
    Output(u32, Value),
    Nop,
}

/// A value that flows into a phi.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub phi: Value,
    pub source: Value,
}

#[derive(Debug)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// Each call and its arguments.
    pub calls: Vec<(Call, Vec<Value>)>,
    /// The sources of each phi.
    pub phis: Vec<Vec<Value>>,
    /// The moves that lanes make as they take an `Exit`, run into an `End`, enter a `Loop` or `Repeat` it.
    pub moves: BTreeMap<Value, Vec<Move>>,
    /// The elements in each array.
    pub arrays: Vec<u32>,
    pub variables: usize,
    pub labels: usize,
}

impl Default for Graph {
    fn default() -> Self {
        let nodes = vec![Node::Literal(0)];
        Self { nodes, calls: vec![], phis: vec![], moves: BTreeMap::new(), arrays: vec![], variables: 0, labels: 0 }
    }
}

impl Graph {
    /// The value that the next node will have.
    pub fn next_value(&self) -> Value {
        Value(self.nodes.len() as u32)
    }

    pub fn push(&mut self, node: Node) -> Value {
        let value = self.next_value();
        self.nodes.push(node);
        value
    }

    pub fn push_call(&mut self, call: Call, arguments: Vec<Value>) -> Value {
        self.calls.push((call, arguments));
        self.push(Node::Call(self.calls.len() - 1))
    }

    pub fn new_array(&mut self, elements: u32) -> Array {
        self.arrays.push(elements);
        self.arrays.len() - 1
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Value, Node)> {
        self.nodes.iter().enumerate().map(|(index, &node)| (Value(index as u32), node))
    }

    pub fn moves_at(&self, edge: Value) -> &[Move] {
        self.moves.get(&edge).map_or(&[], Vec::as_slice)
    }

    /// The values that a node reads.
    pub fn operands(&self, value: Value) -> &[Value] {
        match &self.nodes[value] {
            Node::Pure(op, operands) => &operands[..op.arity()],
            Node::Call(call) => &self.calls[*call].1,
            Node::Phi(phi) => &self.phis[*phi],
            Node::Constant { index: operand, .. }
            | Node::Result { call: operand, .. }
            | Node::Exit(_, Condition { value: operand, .. })
            | Node::Discard(Condition { value: operand, .. })
            | Node::Output(_, operand) => std::slice::from_ref(operand),
            _ => &[],
        }
    }
}
