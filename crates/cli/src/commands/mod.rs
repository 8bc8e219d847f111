//! One module for each command, with its flags and its work.

pub mod assembly;
pub mod bench;
pub mod check;
pub mod completions;
pub mod debug;
pub mod diff;
pub mod info;
pub mod render;
pub mod run;

/// The outcome of a command that judges its input, and has already said why.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Passed,
    Failed,
}

impl Verdict {
    fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}
