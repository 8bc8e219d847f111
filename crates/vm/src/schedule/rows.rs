//! Gives values rows, and reuses them so that the live ones fit the L1 cache.
//!
//! Code is first written with provisional numbers, each use of which is noted here. Then one linear scan assigns rows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::ir::Value;

/// Set in a provisional row number, and in no other operand.
const PROVISIONAL: u32 = 1 << 31;

#[derive(Clone, Copy)]
enum Home {
    Unused,
    /// An input or an output.
    Fixed(u32),
    /// Shares the row of a loop's phi.
    Merged(Value),
    /// Needed from `first` to `last`, and to the end of a loop that reads it but starts after `first`.
    Temporary {
        first: u32,
        last: u32,
        through_loop: Option<u32>,
    },
}

#[derive(Default)]
pub struct Rows {
    homes: Vec<Home>,
    now: u32,
    /// The start and the number of each open loop.
    open_loops: Vec<(u32, u32)>,
    loop_ends: Vec<u32>,
}

impl Rows {
    pub fn new(values: usize) -> Self {
        Self { homes: vec![Home::Unused; values], ..Self::default() }
    }

    /// A value that no node has.
    pub fn scratch(&mut self) -> Value {
        self.homes.push(Home::Unused);
        Value(self.homes.len() as u32 - 1)
    }

    /// Puts a value in a row of the caller's choice, if it has none yet.
    pub fn fix(&mut self, value: Value, row: u32) -> bool {
        let is_free = matches!(self.homes[value], Home::Unused);
        if is_free {
            self.homes[value] = Home::Fixed(row);
        }
        is_free
    }

    /// Moves on to the next instruction or call. Values that one of them uses never share a row.
    pub fn advance(&mut self) {
        self.now += 1;
    }

    /// Notes a read or a write, and gives the operand for it.
    pub fn operand(&mut self, value: Value) -> u32 {
        let first = match self.homes[value] {
            Home::Fixed(row) => return row,
            Home::Merged(phi) => return self.operand(phi),
            Home::Unused => self.now,
            Home::Temporary { first, .. } => first,
        };
        let outermost = self.open_loops.get(self.open_loops.partition_point(|&(start, _)| start <= first));
        let through_loop = outermost.map(|&(_, number)| number);
        self.homes[value] = Home::Temporary { first, last: self.now, through_loop };
        value.0 | PROVISIONAL
    }

    pub fn loop_depth(&self) -> usize {
        self.open_loops.len()
    }

    /// Keeps a phi's row from the start of the open loop at `depth`, if there is one: lanes fill it in different turns.
    pub fn hold_from_loop(&mut self, phi: Value, depth: usize) {
        if let (Some(&(start, _)), Home::Unused) = (self.open_loops.get(depth), self.homes[phi]) {
            self.homes[phi] = Home::Temporary { first: start, last: self.now, through_loop: None };
        }
    }

    pub fn open_loop(&mut self) {
        self.advance();
        self.open_loops.push((self.now, self.loop_ends.len() as u32));
        self.loop_ends.push(0);
        self.advance();
    }

    pub fn close_loop(&mut self) {
        if let Some((_, number)) = self.open_loops.pop() {
            self.loop_ends[number as usize] = self.now;
        }
        self.advance();
    }

    /// Lets `next` be computed straight into the row of the innermost loop's `phi`, if that is no longer read by then.
    pub fn merge(&mut self, next: Value, phi: Value) -> bool {
        let (Home::Temporary { first, .. }, Home::Temporary { last, .. }) = (self.homes[next], self.homes[phi]) else {
            return false;
        };
        let fits = last < first && self.open_loops.last().is_some_and(|&(start, _)| start < first);
        if fits {
            self.homes[next] = Home::Merged(phi);
            self.operand(phi);
        }
        fits
    }

    /// Assigns rows from `first_free` on. Gives the number of rows in all, and what makes any operand final.
    pub fn assign(self, first_free: u32) -> (usize, impl Fn(&mut u32)) {
        let mut spans = Vec::new();
        for (value, home) in self.homes.iter().enumerate() {
            if let Home::Temporary { first, last, through_loop } = *home {
                spans.push((first, through_loop.map_or(last, |number| self.loop_ends[number as usize]), value));
            }
        }
        spans.sort_unstable();
        let mut assigned = vec![0; self.homes.len()];
        let (mut count, mut free, mut busy) = (first_free, Vec::new(), BinaryHeap::new());
        for (first, last, value) in spans {
            while let Some(&Reverse((until, row))) = busy.peek()
                && until < first
            {
                busy.pop();
                free.push(row);
            }
            // The row that was freed last is the likeliest to be in the cache.
            assigned[value] = free.pop().unwrap_or(count);
            count = count.max(assigned[value] + 1);
            busy.push(Reverse((last, assigned[value])));
        }
        let resolve = move |operand: &mut u32| {
            if *operand & PROVISIONAL != 0 {
                let value = Value(*operand & !PROVISIONAL);
                *operand = assigned[if let Home::Merged(phi) = self.homes[value] { phi } else { value }];
            }
        };
        (count as usize, resolve)
    }
}
