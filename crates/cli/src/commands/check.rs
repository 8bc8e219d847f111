//! `weft check`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::{Value as Json, json};
use weft3d::{Finding, FindingKind, Renderer, Stage};
use weft3d_scene::{Files, InputKind};

use super::Verdict;
use crate::args::ReportArgs;
use crate::terminal::{self, counted, escape_name};
use crate::trace;

const EXAMPLES: &str = "\
Examples:
  weft check shaders/*.cso scene.toml
  weft check --strict scene.toml --time 12
  weft check --strict wave.ps.asm --set c0=3.5

Exit status: 0 if every file passes, 1 for an error or a finding of --strict.";

/// Load, validate and compile shaders, scenes or models without drawing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Shaders, scenes or models
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also run the shaders, and report what works here but may differ on a GPU
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    report: ReportArgs,
}

/// A file that loads and compiles.
struct Checked {
    /// A shader's profile, or what else the file is.
    kind: String,
    findings: Vec<Finding>,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let renderer = args.report.renderer.builder().build()?;
    let (mut passed, mut reports) = (true, Vec::new());
    for path in &args.files {
        let result = check(args, &renderer, path);
        passed &= result.as_ref().is_ok_and(|checked| checked.findings.is_empty());
        match &result {
            _ if args.report.json => reports.push(report_json(path, &result)),
            Ok(checked) => terminal::print(&report_text(path, checked))?,
            Err(error) => terminal::error(error),
        }
    }
    if args.report.json {
        terminal::print_json(&reports.into())?;
    }
    Ok(Verdict::of(passed))
}

fn check(args: &Args, renderer: &Renderer, path: &Path) -> Result<Checked> {
    let kind = match InputKind::of(path) {
        InputKind::Shader => return check_shader(args, renderer, path),
        InputKind::Scene => "scene",
        InputKind::Model => "model",
    };
    Ok(Checked { kind: kind.into(), findings: check_scene(args, renderer, path)? })
}

fn check_shader(args: &Args, renderer: &Renderer, path: &Path) -> Result<Checked> {
    let shader = args.report.scene.hlsl.load(path, &mut Files::default())?;
    shader.compile()?;
    let findings = match (args.strict, shader.stage()) {
        (false, _) => Vec::new(),
        // A pixel shader runs over the screen, as `weft render` would draw it.
        (true, Stage::Pixel) => check_scene(args, renderer, path)?,
        // With every input and constant at zero, a sound shader may well divide 0 by 0.
        (true, _) => {
            let mut findings = super::run::invoke(renderer, &shader, &args.report.scene)?.findings;
            findings.retain(|finding| {
                finding.kind != FindingKind::NanOutput || !args.report.scene.options().set.is_empty()
            });
            findings
        }
    };
    Ok(Checked { kind: shader.profile().into(), findings })
}

fn check_scene(args: &Args, renderer: &Renderer, path: &Path) -> Result<Vec<Finding>> {
    let scene = args.report.scene.load(path, &mut Files::default())?;
    let mut prepared = scene.prepare(renderer)?;
    Ok(if args.strict { prepared.check(renderer, args.report.scene.time_of(0))? } else { Vec::new() })
}

fn report_text(path: &Path, Checked { kind, findings }: &Checked) -> String {
    let outcome = if findings.is_empty() { "ok".into() } else { counted(findings.len() as u64, "finding") };
    let findings: String = findings.iter().map(|finding| trace::finding_text(finding) + "\n").collect();
    format!("{findings}{}: {outcome} ({kind})\n", escape_name(&path.to_string_lossy()))
}

fn report_json(path: &Path, result: &Result<Checked>) -> Json {
    let findings = result.as_ref().map_or(&[][..], |checked| &checked.findings);
    json!({
        "file": path.to_string_lossy(),
        "ok": result.is_ok() && findings.is_empty(),
        "kind": result.as_ref().ok().map(|checked| &checked.kind),
        "error": result.as_ref().err().map(terminal::describe),
        "findings": findings.iter().map(trace::finding_json).collect::<Json>(),
    })
}
