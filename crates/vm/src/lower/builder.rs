//! What both families lower with: nodes as expressions, registers as variables, and structured control flow.

use std::array::from_fn;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use super::{Lowered, OwnConstants};
use crate::ir::{Array, Call, Condition, Graph, Label, Node, Op, Table, Value, Variable};
use crate::linkage::{Linkage, Register};
use crate::{CompileError, MAX_OPERATIONS, Options, Port};

/// The four components of a register.
pub type Vector = [Value; 4];

/// Its methods take `&self`, so that calls can nest like the expressions that they build. They have hundreds of
/// callers, so inlining them would only slow the build.
pub struct Builder<'a> {
    pub linkage: &'a Linkage,
    graph: RefCell<Graph>,
    inputs: RefCell<HashMap<Port, u32>>,
    outputs: Vec<(Register, usize, Port)>,
    /// The variable of each register's x. The other components follow it.
    registers: RefCell<HashMap<(Register, u32), Variable>>,
    for_quad: Cell<bool>,
    has_branched: Cell<bool>,
}

/// An open `if`.
pub struct If {
    end: Label,
    /// Ends at the `else`.
    then: Option<Label>,
}

/// An open loop.
#[derive(Clone, Copy)]
pub struct Loop {
    /// The target of `break`.
    pub end: Label,
    /// The target of `continue`.
    pub turn: Label,
}

macro_rules! binary_operations {
    ($($method:ident $op:ident)*) => {$(
        pub fn $method(&self, a: Value, b: Value) -> Value {
            self.binary(Op::$op, a, b)
        }
    )*};
}

impl<'a> Builder<'a> {
    pub fn new(linkage: &'a Linkage, options: &Options) -> Self {
        let wanted = linkage.outputs.iter().filter(|(_, port)| options.wants(port));
        Self {
            linkage,
            graph: RefCell::default(),
            inputs: RefCell::default(),
            outputs: wanted.map(|(&(register, component), port)| (register, component, port.clone())).collect(),
            registers: RefCell::default(),
            for_quad: Cell::new(false),
            has_branched: Cell::new(false),
        }
    }

    pub fn finish(self, constants: OwnConstants) -> Lowered {
        let mut inputs: Vec<_> = self.inputs.into_inner().into_iter().collect();
        inputs.sort_unstable_by_key(|&(_, number)| number);
        Lowered {
            graph: self.graph.into_inner(),
            inputs: inputs.into_iter().map(|(port, _)| port).collect(),
            outputs: self.outputs.into_iter().map(|(.., port)| port).collect(),
            constants,
        }
    }

    pub fn check_size(&self) -> Result<(), CompileError> {
        if self.graph.borrow().nodes.len() > MAX_OPERATIONS { Err(CompileError::TooLarge) } else { Ok(()) }
    }

    #[inline(never)]
    pub fn push(&self, node: Node) -> Value {
        self.graph.borrow_mut().push(node)
    }

    #[inline(never)]
    pub fn bits(&self, bits: u32) -> Value {
        self.push(Node::Literal(bits))
    }

    pub fn float(&self, value: f32) -> Value {
        self.bits(value.to_bits())
    }

    pub fn unary(&self, op: Op, a: Value) -> Value {
        self.binary(op, a, Value::ZERO)
    }

    #[inline(never)]
    pub fn binary(&self, op: Op, a: Value, b: Value) -> Value {
        self.push(Node::Pure(op, [a, b, Value::ZERO]))
    }

    binary_operations! {
        add Add  sub Sub  mul Mul  div Div  min Min  max Max  lt Lt  le Le  eq Eq
        iadd IAdd  isub ISub  ieq IEq  and And  or Or  xor Xor  shl Shl
    }

    #[inline(never)]
    pub fn select(&self, condition: Value, set: Value, clear: Value) -> Value {
        self.push(Node::Pure(Op::Select, [condition, set, clear]))
    }

    pub fn not(&self, a: Value) -> Value {
        self.xor(a, self.bits(u32::MAX))
    }

    pub fn reciprocal(&self, a: Value) -> Value {
        self.div(self.float(1.0), a)
    }

    pub fn reciprocal_root(&self, a: Value) -> Value {
        self.unary(Op::ReciprocalRoot, a)
    }

    /// Sums from x on, with `product` as the multiplication.
    pub fn dot(&self, product: Op, a: &[Value], b: &[Value]) -> Value {
        let products = a.iter().zip(b).map(|(&a, &b)| self.binary(product, a, b));
        products.reduce(|sum, product| self.add(sum, product)).unwrap_or(Value::ZERO)
    }

    #[inline(never)]
    pub fn constants(&self, table: Table, index: Value) -> Vector {
        from_fn(|component| self.push(Node::Constant { table, component: component as u8, index }))
    }

    pub fn call<const RESULTS: usize>(&self, call: Call, arguments: &[Value]) -> [Value; RESULTS] {
        let call = self.graph.borrow_mut().push_call(call, arguments.to_vec());
        from_fn(|index| self.push(Node::Result { call, index: index as u8 }))
    }

    pub fn new_array(&self, elements: u32) -> Array {
        self.graph.borrow_mut().new_array(elements)
    }

    #[inline(never)]
    pub fn input(&self, port: Port) -> Value {
        let mut inputs = self.inputs.borrow_mut();
        let next = inputs.len() as u32;
        self.push(Node::Input(*inputs.entry(port).or_insert(next)))
    }

    /// An input register, with `read` applied to the port of each component that has one.
    pub fn input_register(&self, register: Register, read: impl Fn(Port) -> Value) -> Vector {
        from_fn(|component| self.linkage.inputs.get(&(register, component)).cloned().map_or(Value::ZERO, &read))
    }

    /// The candidate whose number is `index`, or zeros.
    pub fn choose(&self, index: Value, candidates: impl Iterator<Item = (u32, Vector)>) -> Vector {
        candidates.fold([Value::ZERO; 4], |others, (number, candidate)| {
            let is_chosen = self.ieq(index, self.bits(number));
            from_fn(|component| self.select(is_chosen, candidate[component], others[component]))
        })
    }

    /// Writes every wanted output port from its register, through `finish`.
    pub fn write_outputs(&self, finish: impl Fn(Register, Value) -> Value) {
        for (number, &(register, component, _)) in self.outputs.iter().enumerate() {
            let value = finish(register, self.get(self.register(register, 0) + component));
            self.push(Node::Output(number as u32, value));
        }
    }

    fn new_variables(&self, count: usize) -> Variable {
        let variables = &mut self.graph.borrow_mut().variables;
        *variables += count;
        *variables - count
    }

    pub fn new_variable(&self, value: Value) -> Variable {
        let variable = self.new_variables(1);
        self.set(variable, value);
        variable
    }

    /// The variable of the x of a register, or of one element if the register is an array.
    #[inline(never)]
    pub fn register(&self, register: Register, element: u32) -> Variable {
        *self.registers.borrow_mut().entry((register, element)).or_insert_with(|| self.new_variables(4))
    }

    #[inline(never)]
    pub fn get(&self, variable: Variable) -> Value {
        self.push(if self.for_quad.get() { Node::GetForQuad(variable) } else { Node::Get(variable) })
    }

    #[inline(never)]
    pub fn get_vector(&self, first: Variable) -> Vector {
        from_fn(|component| self.get(first + component))
    }

    #[inline(never)]
    pub fn set(&self, variable: Variable, value: Value) {
        self.push(Node::Set(variable, value));
    }

    pub fn set_if(&self, condition: Value, variable: Variable, value: Value) {
        self.set(variable, self.select(condition, value, self.get(variable)));
    }

    /// Reads the operand of a derivative, which the quad's idle lanes supply too.
    pub fn for_quad<T>(&self, read: impl FnOnce() -> T) -> T {
        self.for_quad.set(self.has_branched.get());
        let operand = read();
        self.for_quad.set(false);
        operand
    }

    #[inline(never)]
    pub fn begin(&self) -> Label {
        let mut graph = self.graph.borrow_mut();
        let label = graph.labels;
        graph.labels += 1;
        graph.push(Node::Begin(label));
        label
    }

    pub fn exit(&self, label: Label, condition: Condition) {
        self.has_branched.set(true);
        self.push(Node::Exit(label, condition));
    }

    pub fn end(&self, label: Label) {
        self.push(Node::End(label));
    }

    pub fn begin_if(&self, condition: Condition) -> If {
        let (end, then) = (self.begin(), self.begin());
        self.exit(then, condition.inverse());
        If { end, then: Some(then) }
    }

    pub fn begin_else(&self, open: &mut If) {
        self.exit(open.end, Condition::ALWAYS);
        open.then.take().into_iter().for_each(|then| self.end(then));
    }

    pub fn end_if(&self, open: If) {
        open.then.into_iter().chain([open.end]).for_each(|label| self.end(label));
    }

    pub fn begin_loop(&self) -> Loop {
        self.has_branched.set(true);
        let end = self.begin();
        self.push(Node::Loop);
        Loop { end, turn: self.begin() }
    }

    pub fn end_loop(&self, open: Loop) {
        self.end(open.turn);
        self.push(Node::Repeat);
        self.end(open.end);
    }
}

/// Splits a program at its labels into the main routine and the subroutines.
pub fn routines<T>(instructions: &[T], label: impl Fn(&T) -> Option<u32>) -> (&[T], HashMap<u32, &[T]>) {
    let mut bodies = instructions.split(|instruction| label(instruction).is_some());
    let main = bodies.next().unwrap_or_default();
    (main, instructions.iter().filter_map(&label).zip(bodies).collect())
}
