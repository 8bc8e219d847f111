//! Flow control, which is the same in both families.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::Family;
use super::lane::Lane;

/// The part that an instruction plays in the flow of control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    If,
    Else,
    Loop(Counting),
    EndLoop,
    Switch,
    Case(u32),
    Default,
    /// `endif` or `endswitch`.
    End,
    Break,
    Continue,
    Call(u32),
    Return,
    Label(u32),
}

/// How a loop ends by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counting {
    /// `loop` of models 4 and 5.
    Never,
    /// `rep`.
    Repeat,
    /// `loop` of models 2 and 3, which also steps `aL`.
    Counter,
}

/// One invocation's place in the program.
#[derive(Clone, Debug, Default)]
pub(super) struct Cursor {
    pub at: usize,
    /// For each open call: its position, and how many loops were open then.
    calls: Vec<(usize, usize)>,
    loops: Vec<OpenLoop>,
}

#[derive(Clone, Copy, Debug)]
struct OpenLoop {
    /// Iterations left, the current one included.
    remaining: Option<u32>,
    step: i32,
    /// The `aL` to restore when the loop ends, if it has its own.
    outer_counter: Option<i32>,
}

impl Cursor {
    /// Orders two places as they would stand with every call expanded.
    pub fn progress(&self, other: &Self) -> Ordering {
        self.path().cmp(other.path())
    }

    fn path(&self) -> impl Iterator<Item = usize> {
        self.calls.iter().map(|call| call.0).chain([self.at])
    }

    fn close_loops(&mut self, keep: usize, lane: &mut Lane<'_>) {
        let outermost = self.loops.drain(keep..).find_map(|open| open.outer_counter);
        lane.loop_counter = outermost.unwrap_or(lane.loop_counter);
    }
}

/// Where each flow instruction leads.
pub(super) struct Jumps {
    roles: Vec<Role>,
    /// The `else` or the end of what an instruction opens, or the opening of what it ends, leaves or continues.
    partners: Vec<usize>,
    /// By the position of the `switch` and the value, which is `None` for `default`.
    cases: HashMap<(usize, Option<u32>), usize>,
    labels: HashMap<u32, usize>,
}

impl Jumps {
    pub fn new(roles: Vec<Role>) -> Self {
        let (mut partners, mut cases, mut labels) = (vec![0; roles.len()], HashMap::new(), HashMap::new());
        let mut open: Vec<usize> = Vec::new();
        for (at, &role) in roles.iter().enumerate() {
            let innermost = |wanted: fn(Role) -> bool| open.iter().copied().rfind(|&i| wanted(roles[i])).unwrap_or(at);
            match role {
                Role::If | Role::Loop(_) | Role::Switch => open.push(at),
                Role::Else | Role::EndLoop | Role::End => {
                    let opening = open.pop().unwrap_or(at);
                    (partners[opening], partners[at]) = (at, opening);
                    open.extend((role == Role::Else).then_some(at));
                }
                Role::Case(value) => cases.extend([((innermost(|role| role == Role::Switch), Some(value)), at)]),
                Role::Default => cases.extend([((innermost(|role| role == Role::Switch), None), at)]),
                Role::Break => partners[at] = innermost(|role| matches!(role, Role::Loop(_) | Role::Switch)),
                Role::Continue => partners[at] = innermost(|role| matches!(role, Role::Loop(_))),
                Role::Label(label) => labels.extend([(label, at)]),
                Role::Plain | Role::Call(_) | Role::Return => {}
            }
        }
        Self { roles, partners, cases, labels }
    }

    pub fn is_plain(&self, at: usize) -> bool {
        self.roles[at] == Role::Plain
    }

    pub fn is_finished(&self, cursor: &Cursor) -> bool {
        matches!(self.roles.get(cursor.at), None | Some(Role::Label(_)))
    }

    /// Moves past the instruction under the cursor.
    pub fn advance(&self, cursor: &mut Cursor, family: &dyn Family, lane: &mut Lane<'_>) {
        let (at, partner) = (cursor.at, self.partners[cursor.at]);
        cursor.at = match self.roles[at] {
            Role::If if !family.holds(at, lane) => partner + 1,
            Role::Else => partner + 1,
            Role::Loop(Counting::Never) => {
                cursor.loops.push(OpenLoop { remaining: None, step: 0, outer_counter: None });
                at + 1
            }
            Role::Loop(counting) => {
                let [count, start, step, _] = family.flow_operand(at, lane);
                1 + if count == 0 {
                    partner
                } else {
                    let has_counter = counting == Counting::Counter;
                    let outer_counter = has_counter.then(|| std::mem::replace(&mut lane.loop_counter, start as i32));
                    let step = if has_counter { step as i32 } else { 0 };
                    cursor.loops.push(OpenLoop { remaining: Some(count), step, outer_counter });
                    at
                }
            }
            Role::EndLoop => 1 + if repeats(cursor, lane) { partner } else { at },
            Role::Switch => {
                let case = |value| self.cases.get(&(at, value)).copied();
                case(Some(family.flow_operand(at, lane)[0])).or(case(None)).unwrap_or(partner)
            }
            Role::Break if family.holds(at, lane) => {
                if self.roles[partner] != Role::Switch {
                    cursor.close_loops(cursor.loops.len().saturating_sub(1), lane);
                }
                self.partners[partner] + 1
            }
            Role::Continue if family.holds(at, lane) => self.partners[partner],
            Role::Call(label) if family.holds(at, lane) => {
                cursor.calls.push((at, cursor.loops.len()));
                self.labels.get(&label).map_or(self.roles.len(), |label| label + 1)
            }
            Role::Return if family.holds(at, lane) => self.roles.len(),
            _ => at + 1,
        };
        while self.is_finished(cursor) {
            let Some((call, open_loops)) = cursor.calls.pop() else { break };
            cursor.close_loops(open_loops, lane);
            cursor.at = call + 1;
        }
    }
}

/// Ends an iteration of the innermost loop, and says whether there is another.
fn repeats(cursor: &mut Cursor, lane: &mut Lane<'_>) -> bool {
    let Some(open) = cursor.loops.last_mut() else { return false };
    lane.loop_counter = lane.loop_counter.wrapping_add(open.step);
    open.remaining = open.remaining.map(|remaining| remaining - 1);
    let is_done = open.remaining == Some(0);
    if is_done {
        cursor.close_loops(cursor.loops.len() - 1, lane);
    }
    !is_done
}
