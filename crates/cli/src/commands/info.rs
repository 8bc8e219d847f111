//! `weft info`.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value as Json, json};
use weft3d::{Constant, Parameter, Resource, ResourceKind, Shader, Type};
use weft3d_scene::Files;

use crate::args::HlslArgs;
use crate::terminal::{self, counted, escape_name, table};
use crate::trace::{float_text, mask_text, numbers_json, semantic_text, snake_case, tuple_text};

const EXAMPLES: &str = "\
Examples:
  weft info water.ps.cso
  weft info water.ps.cso --json";

/// Show a shader's profile, inputs, outputs, constants and resources
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Bytecode, assembly, an fxc /Fh header or HLSL
    shader: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hlsl: HlslArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let shader = args.hlsl.load(&args.shader, &mut Files::default())?;
    if args.json { terminal::print_json(&shader_json(&shader)) } else { terminal::print(&shader_text(&shader)) }
}

fn shader_text(shader: &Shader) -> String {
    let instructions = counted(shader.instruction_count() as u64, "instruction");
    let mut text = format!("{}: {}, {instructions}\n", escape_name(shader.name()), shader.profile());
    let sections: [(&str, Vec<Vec<String>>); 4] = [
        ("Inputs", shader.inputs().iter().map(parameter_row).collect()),
        ("Outputs", shader.outputs().iter().map(parameter_row).collect()),
        ("Constants", shader.constants().iter().flat_map(constant_rows).collect()),
        ("Resources", shader.resources().iter().map(resource_row).collect()),
    ];
    for (title, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty()) {
        text += &format!("\n{title}\n{}", table("  ", rows));
    }
    text
}

fn parameter_row(parameter: &Parameter) -> Vec<String> {
    let Parameter { register, mask, scalar, .. } = parameter;
    vec![semantic_text(parameter), scalar.to_string(), format!("{register}.{}", mask_text(*mask))]
}

fn default_numbers(constant: &Constant) -> Option<Vec<String>> {
    let text = |&number: &f64| match number as f32 {
        narrow if f64::from(narrow) == number && number.fract() != 0.0 => float_text(narrow),
        _ => number.to_string(),
    };
    Some(constant.default.as_ref()?.iter().map(text).collect())
}

fn constant_rows(constant: &Constant) -> Vec<Vec<String>> {
    let default = default_numbers(constant).map(|numbers| format!("= {}", tuple_text(&numbers))).unwrap_or_default();
    let mut rows = vec![vec![constant.name.clone(), constant.ty.to_string(), constant.place.to_string(), default]];
    push_member_rows(&constant.ty, "  ", &mut rows);
    rows
}

fn push_member_rows(ty: &Type, indent: &str, rows: &mut Vec<Vec<String>>) {
    for member in &ty.members {
        rows.push(vec![format!("{indent}.{}", member.name), member.ty.to_string()]);
        push_member_rows(&member.ty, &format!("{indent}  "), rows);
    }
}

fn resource_row(resource: &Resource) -> Vec<String> {
    let count = if resource.count > 1 { format!("[{}]", resource.count) } else { String::new() };
    vec![resource.name.clone(), format!("{}{count}", resource.kind), resource_register(resource)]
}

fn resource_register(resource: &Resource) -> String {
    let file = match resource.kind {
        ResourceKind::ConstantBuffer { .. } => "cb",
        kind if kind.takes_sampler() => "s",
        _ => "t",
    };
    format!("{file}{}", resource.slot)
}

fn shader_json(shader: &Shader) -> Json {
    let parameter = |parameter: &Parameter| {
        json!({
            "semantic": parameter.semantic,
            "index": parameter.index,
            "register": parameter.register,
            "mask": mask_text(parameter.mask),
            "type": parameter.scalar.to_string(),
            "system_value": parameter.system_value,
        })
    };
    let constant = |constant: &Constant| {
        let default = default_numbers(constant);
        json!({
            "name": constant.name,
            "type": constant.ty.to_string(),
            "register": constant.place.to_string(),
            "buffer": constant.buffer,
            "used": constant.used,
            "default": default.map(|numbers| numbers_json(&numbers)),
            "members": members_json(&constant.ty),
        })
    };
    let resource = |resource: &Resource| {
        let Resource { name, kind, slot, count, .. } = resource;
        let register = resource_register(resource);
        json!({ "name": name, "kind": kind.to_string(), "register": register, "slot": slot, "count": count })
    };
    json!({
        "profile": shader.profile(),
        "stage": snake_case(&shader.stage()),
        "instructions": shader.instruction_count(),
        "inputs": shader.inputs().iter().map(parameter).collect::<Json>(),
        "outputs": shader.outputs().iter().map(parameter).collect::<Json>(),
        "constants": shader.constants().iter().map(constant).collect::<Json>(),
        "resources": shader.resources().iter().map(resource).collect::<Json>(),
    })
}

fn members_json(ty: &Type) -> Json {
    let members = ty.members.iter();
    members
        .map(
            |member| json!({ "name": member.name, "type": member.ty.to_string(), "members": members_json(&member.ty) }),
        )
        .collect()
}
