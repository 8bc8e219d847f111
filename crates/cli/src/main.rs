//! The `weft` command: see, test and debug Direct3D shaders on the CPU.
//!
//! This crate parses arguments, writes images and words reports. `weft3d-scene` reads every input file, and `weft3d`
//! does all the drawing.

mod args;
mod commands;
mod image;
mod output;
mod progress;
mod terminal;
mod trace;
mod watch;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command, UsageError};
use commands::Verdict;

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(Verdict::Passed) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::FAILURE,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::error(&error);
            ExitCode::from(if error.is::<UsageError>() { 2 } else { 1 })
        }
    }
}

fn run(command: Command) -> anyhow::Result<Verdict> {
    match command {
        Command::Check(args) => return commands::check::run(&args),
        Command::Diff(args) => return commands::diff::run(&args),
        Command::Render(args) => commands::render::run(&args),
        Command::Bench(args) => commands::bench::run(&args),
        Command::Info(args) => commands::info::run(&args),
        Command::Disasm(args) => commands::assembly::disassemble(&args),
        Command::Asm(args) => commands::assembly::assemble(&args),
        Command::Run(args) => commands::run::run(&args),
        Command::Debug(args) => commands::debug::run(&args),
        Command::Schema => terminal::print(&weft3d_scene::json_schema()),
        Command::Completions(args) => commands::completions::run(&args),
    }?;
    Ok(Verdict::Passed)
}
