//! Checks the structure of flow control, which is the same in both families.

use std::collections::{HashMap, HashSet};

use crate::error::{Error, require};
use crate::limits;

/// What an instruction means to the structure of a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Plain,
    Open(Block),
    Close(Block),
    Else,
    /// `None` is `default`.
    Case(Option<u32>),
    Break,
    Continue,
    /// A `ret` that cannot stand inside a block, as in models 1 to 3.
    FinalReturn,
    Label(u32),
    Call(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Block {
    If,
    Loop,
    Rep,
    Switch,
}

impl Block {
    fn name(self) -> &'static str {
        match self {
            Self::If => "if",
            Self::Loop => "loop",
            Self::Rep => "rep",
            Self::Switch => "switch",
        }
    }
}

/// An error, and the index of the instruction that has it.
type Checked<T> = Result<T, (usize, Error)>;

/// How far a listing indents each instruction. The flow need not be valid.
pub(crate) fn depths(flow: impl Iterator<Item = Flow>) -> impl Iterator<Item = usize> {
    flow.scan(0usize, |depth, step| {
        *depth = depth.saturating_sub(usize::from(matches!(step, Flow::Close(_) | Flow::Else)));
        let own = *depth;
        *depth += usize::from(matches!(step, Flow::Open(_) | Flow::Else));
        Some(own.min(limits::FLOW_NESTING))
    })
}

pub(crate) fn check(flow: impl Iterator<Item = Flow>) -> Checked<()> {
    let mut structure = Structure { routines: vec![Routine::default()], ..Structure::default() };
    for (index, step) in flow.enumerate() {
        if let Flow::Label(_) = step {
            structure.check_closed()?;
        }
        structure.step(index, step).map_err(|error| (index, error))?;
    }
    structure.check_closed()?;
    let mut extents = vec![Visit::NotYet; structure.routines.len()];
    (0..extents.len()).try_for_each(|routine| structure.extent(routine, 0, &mut extents).map(drop))
}

struct OpenBlock {
    block: Block,
    index: usize,
    /// The values of a `switch` so far. An `else` counts as the default of its `if`.
    cases: HashSet<Option<u32>>,
}

struct Call {
    index: usize,
    label: u32,
    depth: usize,
}

#[derive(Default)]
struct Routine {
    own: Extent,
    calls: Vec<Call>,
}

/// The size of a routine.
#[derive(Clone, Copy, Default)]
struct Extent {
    instructions: usize,
    nesting: usize,
    call_depth: usize,
}

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    Underway,
    Done(Extent),
}

#[derive(Default)]
struct Structure {
    open: Vec<OpenBlock>,
    /// The main routine first.
    routines: Vec<Routine>,
    labels: HashMap<u32, usize>,
}

impl Structure {
    fn check_closed(&self) -> Checked<()> {
        let Some(open) = self.open.last() else { return Ok(()) };
        Err((open.index, Error::invalid(format!("this {0} has no end{0}", open.block.name()))))
    }

    fn step(&mut self, index: usize, step: Flow) -> Result<(), Error> {
        let awaits_case = self.open.last().is_some_and(|open| open.block == Block::Switch && open.cases.is_empty());
        let refuse = |message: &str| Err(Error::invalid(message));
        match step {
            Flow::Close(block) => {
                self.innermost(block, &format!("end{}", block.name()))?;
                self.open.pop();
            }
            Flow::Case(value) => {
                let switch = self.innermost(Block::Switch, if value.is_some() { "case" } else { "default" })?;
                require!(switch.cases.insert(value), "the switch already has this case");
            }
            _ if awaits_case => return refuse("a switch must start with case or default"),
            Flow::Else => {
                let branch = self.innermost(Block::If, "else")?;
                require!(branch.cases.insert(None), "the if already has an else");
            }
            Flow::Open(_) if self.open.len() >= limits::FLOW_NESTING => {
                return Err(Error::limit("levels of nested flow control", limits::FLOW_NESTING));
            }
            Flow::Open(block) => self.open.push(OpenBlock { block, index, cases: HashSet::new() }),
            Flow::Break if !self.is_inside(&[Block::Loop, Block::Rep, Block::Switch]) => {
                return refuse("this break has no loop or switch to leave");
            }
            Flow::Continue if !self.is_inside(&[Block::Loop]) => return refuse("this continue is not inside a loop"),
            Flow::FinalReturn if !self.open.is_empty() => {
                return refuse("before shader model 4, ret cannot stand inside an if or a loop");
            }
            Flow::Label(label) => {
                if self.labels.insert(label, self.routines.len()).is_some() {
                    return refuse("this label is already defined");
                }
                self.routines.push(Routine::default());
            }
            _ => {}
        }
        if let Some(routine) = self.routines.last_mut() {
            routine.own.instructions += 1;
            routine.own.nesting = routine.own.nesting.max(self.open.len());
            if let Flow::Call(label) = step {
                routine.calls.push(Call { index, label, depth: self.open.len() });
            }
        }
        Ok(())
    }

    fn is_inside(&self, blocks: &[Block]) -> bool {
        self.open.iter().any(|open| blocks.contains(&open.block))
    }

    /// The innermost block, which `word` needs to be a `block`.
    fn innermost(&mut self, block: Block, word: &str) -> Result<&mut OpenBlock, Error> {
        match self.open.last_mut() {
            Some(open) if open.block == block => Ok(open),
            Some(open) => Err(Error::invalid(format!("expected end{} before this {word}", open.block.name()))),
            None => Err(Error::invalid(format!("this {word} has no {}", block.name()))),
        }
    }

    /// The size of a routine with its calls expanded. `depth` counts the calls that lead to it.
    fn extent(&self, routine: usize, depth: usize, visits: &mut [Visit]) -> Checked<Extent> {
        if let Visit::Done(extent) = visits[routine] {
            return Ok(extent);
        }
        visits[routine] = Visit::Underway;
        let mut total = self.routines[routine].own;
        for call in &self.routines[routine].calls {
            let refuse = |error| Err((call.index, error));
            let too_deep = || refuse(Error::limit("levels of nested calls", limits::CALL_NESTING));
            let callee = match self.labels.get(&call.label).map(|&callee| (callee, visits[callee])) {
                None => return refuse(Error::invalid(format!("there is no label l{}", call.label))),
                Some((_, Visit::Underway)) => {
                    return refuse(Error::invalid("this call is recursive, which Direct3D forbids"));
                }
                Some(_) if depth >= limits::CALL_NESTING => return too_deep(),
                Some((callee, _)) => self.extent(callee, depth + 1, visits)?,
            };
            total.instructions += callee.instructions;
            total.nesting = total.nesting.max(call.depth + 1 + callee.nesting);
            total.call_depth = total.call_depth.max(1 + callee.call_depth);
            if total.call_depth > limits::CALL_NESTING {
                return too_deep();
            } else if total.instructions > limits::EXPANDED_INSTRUCTIONS {
                return refuse(Error::limit("instructions with all calls expanded", limits::EXPANDED_INSTRUCTIONS));
            } else if total.nesting > limits::EXPANDED_NESTING {
                return refuse(Error::limit("levels of flow control across calls", limits::EXPANDED_NESTING));
            }
        }
        visits[routine] = Visit::Done(total);
        Ok(total)
    }
}
