//! One invocation's registers, and the record of what happened to them.

use std::fmt::Display;

use weft3d_bytecode::Mask;

use super::{Bits, Context, Emission, Finding, FindingKind, Invocation, Step, ValueKind, Write, find_port};
use crate::{Port, ScalarType};

/// Where a register is kept. Each family numbers its own banks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub bank: usize,
    pub index: usize,
}

/// A component's bits, and where they came from.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    pub bits: u32,
    pub state: State,
    /// For a NaN, the instruction that first made it.
    nan_origin: Option<u32>,
}

/// Whether Direct3D defines a component. Here it has a value in any case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum State {
    #[default]
    Unwritten,
    Defined,
    LeftBySinCos,
    LostAtPhase,
    OutOfRange,
    NeverDefined,
}

impl Cell {
    pub fn new(bits: u32, state: State) -> Self {
        Self { bits, state, nan_origin: None }
    }

    pub fn defined(bits: u32) -> Self {
        Self::new(bits, State::Defined)
    }
}

/// One invocation.
pub(super) struct Lane<'a> {
    pub context: Context<'a>,
    /// Its place in the quad.
    pub position: usize,
    /// `aL`.
    pub loop_counter: i32,
    inputs: &'a [u32],
    banks: Vec<Vec<[Cell; 4]>>,
    /// Writes wait here until the instruction, and its co-issued partner, have read all their sources.
    pending: Vec<(Slot, usize, Cell)>,
    at: usize,
    /// False while it only lends its registers to the quad.
    is_active: bool,
    /// Whether the current instruction is the last of the recorded steps.
    is_recording: bool,
    /// The origin of the first NaN that the current computation has read.
    nan_read: Option<u32>,
    emitted_vertices: u32,
    record: Invocation,
}

impl<'a> Lane<'a> {
    pub fn new(context: Context<'a>, position: usize, inputs: &'a [u32]) -> Self {
        let mut lane = Self {
            context,
            position,
            loop_counter: 0,
            inputs,
            banks: Vec::new(),
            pending: Vec::new(),
            at: 0,
            is_active: false,
            is_recording: false,
            nan_read: None,
            emitted_vertices: 0,
            record: Invocation::default(),
        };
        for &(slot, component, input) in &context.interpreter.loads {
            *lane.cell_mut(slot, component) = Cell::defined(lane.input_at(input));
        }
        lane
    }

    /// Starts on an instruction, which the lane itself may be skipping.
    pub fn begin(&mut self, at: usize, is_active: bool) {
        let settings = self.context.settings;
        (self.at, self.is_active, self.nan_read) = (at, is_active, None);
        self.record.instructions += u64::from(is_active);
        self.is_recording =
            is_active && settings.traced == Some(self.position) && self.record.steps.len() < settings.max_steps;
        if self.is_recording {
            self.record.steps.push(Step { instruction: at, writes: Vec::new() });
        }
    }

    pub fn instructions(&self) -> u64 {
        self.record.instructions
    }

    /// The value of an input port, which need not be in a register.
    pub fn input(&self, port: &Port) -> u32 {
        self.input_at(find_port(&self.context.interpreter.inputs, port))
    }

    fn input_at(&self, position: Option<usize>) -> u32 {
        position.and_then(|position| self.inputs.get(position).copied()).unwrap_or(0)
    }

    pub fn cell(&self, slot: Slot, component: usize) -> Cell {
        let register = self.banks.get(slot.bank).and_then(|bank| bank.get(slot.index));
        register.map_or_else(Cell::default, |register| register[component])
    }

    pub fn cell_mut(&mut self, slot: Slot, component: usize) -> &mut Cell {
        if self.banks.len() <= slot.bank {
            self.banks.resize(slot.bank + 1, Vec::new());
        }
        let bank = &mut self.banks[slot.bank];
        if bank.len() <= slot.index {
            bank.resize(slot.index + 1, Default::default());
        }
        &mut bank[slot.index][component]
    }

    /// The bits of a component on which the current instruction's result depends.
    pub fn consume(&mut self, cell: Cell, register: impl Display, component: usize) -> u32 {
        self.nan_read = self.nan_read.or(cell.nan_origin);
        let reason = match cell.state {
            State::Defined => return cell.bits,
            State::Unwritten => "has not been written",
            State::LeftBySinCos => "a model 2 sincos left undefined",
            State::LostAtPhase => "is lost at `phase`",
            State::OutOfRange => "lies outside its array",
            State::NeverDefined => "Direct3D does not define",
        };
        self.report(FindingKind::UndefinedRead, || {
            format!("reads {register}.{}, which {reason}", Mask::single(component))
        });
        cell.bits
    }

    /// Evaluates something that the result does not depend on, so that its reads leave no mark.
    pub fn unobserved<T>(&mut self, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (self.is_active, self.nan_read);
        self.is_active = false;
        let value = evaluate(self);
        (self.is_active, self.nan_read) = saved;
        value
    }

    /// Computes each component of `mask`. A NaN among them is blamed on a NaN that was read for it, or else, where
    /// the result `may_be_float`, on this instruction.
    pub fn compute(
        &mut self,
        mask: Mask,
        may_be_float: bool,
        mut component: impl FnMut(&mut Self, usize) -> u32,
    ) -> [Cell; 4] {
        let read_for_all = self.nan_read;
        let mut cells = [Cell::default(); 4];
        for c in mask.components() {
            cells[c] = Cell::defined(component(self, c));
            if f32::from_bits(cells[c].bits).is_nan() {
                cells[c].nan_origin = self.nan_read.or(may_be_float.then_some(self.at as u32));
            }
            self.nan_read = read_for_all;
        }
        cells
    }

    /// Writes the components of `mask` at the next [`commit`](Self::commit).
    pub fn write(&mut self, slot: Slot, register: impl Display, mask: Mask, cells: [Cell; 4], kind: ValueKind) {
        self.pending.extend(mask.components().map(|c| (slot, c, cells[c])));
        if let Some(step) = self.record.steps.last_mut().filter(|_| self.is_recording && !mask.is_empty()) {
            let bits = [0, 1, 2, 3].map(|c| if mask.contains(c) { cells[c].bits } else { 0 });
            step.writes.push(Write { register: register.to_string(), mask, bits, kind });
        }
    }

    pub fn commit(&mut self) {
        for index in 0..self.pending.len() {
            let (slot, component, cell) = self.pending[index];
            *self.cell_mut(slot, component) = cell;
        }
        self.pending.clear();
    }

    /// Notes a finding against the current instruction.
    pub fn report(&mut self, kind: FindingKind, message: impl FnOnce() -> String) {
        if self.is_active && !self.record.discarded {
            self.report_at(self.at, kind, message);
        }
    }

    fn report_at(&mut self, instruction: usize, kind: FindingKind, message: impl FnOnce() -> String) {
        let findings = &mut self.record.findings;
        if let Err(place) = findings.binary_search_by_key(&(instruction, kind), |found| (found.instruction, found.kind))
        {
            findings.insert(place, Finding { kind, instruction, message: message() });
        }
    }

    pub fn discard(&mut self) {
        self.record.discarded = true;
    }

    pub fn is_discarded(&self) -> bool {
        self.record.discarded
    }

    pub fn emit(&mut self, max_vertices: u32) {
        if self.emitted_vertices < max_vertices {
            self.emitted_vertices += 1;
            let vertex = self.outputs();
            self.record.emissions.push(Emission::Vertex(vertex));
        }
    }

    pub fn cut(&mut self) {
        if matches!(self.record.emissions.last(), Some(Emission::Vertex(_))) {
            self.record.emissions.push(Emission::Cut);
        }
    }

    /// The outputs as they leave the shader.
    fn outputs(&mut self) -> Vec<u32> {
        let interpreter = self.context.interpreter;
        for ((&(register, _), port), &(slot, component)) in interpreter.linkage.outputs.iter().zip(&interpreter.stores)
        {
            let is_float = port.scalar_type == ScalarType::Float;
            if let Some(origin) = self.cell(slot, component).nan_origin.filter(|_| is_float && !self.record.discarded) {
                let message = || format!("gives a NaN that reaches {register}.{}", Mask::single(component));
                self.report_at(origin as usize, FindingKind::NanOutput, message);
            }
        }
        interpreter.stores.iter().map(|&(slot, component)| self.cell(slot, component).bits).collect()
    }

    pub fn finish(mut self) -> Invocation {
        self.record.outputs = self.outputs();
        self.record
    }
}

/// A component of the register at `index` in a block of constants; 0 past its end.
pub(super) fn constant(bytes: &[u8], index: u32, component: usize) -> u32 {
    word(bytes, 16 * u64::from(index) + 4 * component as u64)
}

/// The little-endian word at `offset`; 0 unless all of it is there.
pub(super) fn word(bytes: &[u8], offset: u64) -> u32 {
    let rest = usize::try_from(offset).ok().and_then(|offset| bytes.get(offset..));
    rest.and_then(<[u8]>::first_chunk).map_or(0, |word| u32::from_le_bytes(*word))
}

/// The first `count` components, and zeros after them.
pub(super) fn first(count: usize, mut component: impl FnMut(usize) -> u32) -> Bits {
    [0, 1, 2, 3].map(|c| if c < count { component(c) } else { 0 })
}
