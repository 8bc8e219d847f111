//! What the debugger saw, as text and as JSON: values, traces and findings. `run`, `debug` and `check` share it.

use serde_json::{Value as Json, json};
use weft3d::{ChannelKind, Finding, Format, Invocation, Parameter, Scalar, Step, Value};

use crate::terminal::{counted, escape_name, table};

/// The shortest text that reads back as the same float.
pub fn float_text(value: f32) -> String {
    let plain = value == 0.0 || !value.is_finite() || (1e-4..1e9).contains(&value.abs());
    if plain { value.to_string() } else { format!("{value:e}") }
}

/// JSON has no NaN or infinity, so those become strings.
pub fn number_json(text: &str) -> Json {
    text.parse().map_or_else(|_| text.into(), Json::Number)
}

/// A list of [`number_json`].
pub fn numbers_json(texts: &[String]) -> Json {
    texts.iter().map(|text| number_json(text)).collect()
}

/// The channels of a texel of `format`, from the bits that a shader would read.
pub fn channel_texts(format: Format, bits: [u32; 4]) -> [String; 4] {
    bits.map(|bits| match format.kind() {
        ChannelKind::Uint => bits.to_string(),
        ChannelKind::Sint => bits.cast_signed().to_string(),
        _ => float_text(f32::from_bits(bits)),
    })
}

/// `TEXCOORD0`, but `SV_Position` without its 0.
pub fn semantic_text(parameter: &Parameter) -> String {
    let Parameter { semantic, index, .. } = parameter;
    let bare = *index == 0 && semantic.to_ascii_uppercase().starts_with("SV_");
    if bare { semantic.clone() } else { format!("{semantic}{index}") }
}

/// The letters of a component mask: `xz`.
pub fn mask_text(mask: u8) -> String {
    components(mask).map(|component| ['x', 'y', 'z', 'w'][component]).collect()
}

fn components(mask: u8) -> impl Iterator<Item = usize> {
    (0..4).filter(move |component| mask >> component & 1 == 1)
}

/// The numbers of the components that `value` has. A double takes two components.
fn numbers(value: &Value) -> Vec<String> {
    let number = |component: usize| {
        let bits = value.bits[component];
        match value.scalar {
            Scalar::Int => Some(bits.cast_signed().to_string()),
            Scalar::Uint | Scalar::Bool => Some(bits.to_string()),
            Scalar::Double if component % 2 == 1 => None,
            Scalar::Double => {
                Some(format!("{:?}", f64::from_bits(u64::from(value.bits[component + 1]) << 32 | u64::from(bits))))
            }
            _ => Some(float_text(f32::from_bits(bits))),
        }
    };
    components(value.mask).filter_map(number).collect()
}

/// `0.5`, or `(0.5, 1)` for several.
pub fn tuple_text(numbers: &[String]) -> String {
    if let [number] = numbers { number.clone() } else { format!("({})", numbers.join(", ")) }
}

fn value_text(value: &Value) -> String {
    let mask = if value.mask == 0b1111 { String::new() } else { format!(".{}", mask_text(value.mask)) };
    format!("{}{mask} = {}", escape_name(&value.name), tuple_text(&numbers(value)))
}

/// One value a line.
pub fn values_text(indent: &str, values: &[Value]) -> String {
    values.iter().map(|value| format!("{indent}{}\n", value_text(value))).collect()
}

fn values_json(values: &[Value]) -> Json {
    let value_json = |value: &Value| {
        json!({
            "name": value.name,
            "mask": mask_text(value.mask),
            "value": numbers_json(&numbers(value)),
            "bits": components(value.mask).map(|component| value.bits[component]).collect::<Json>(),
        })
    };
    values.iter().map(value_json).collect()
}

/// The inputs, then each instruction that ran, with its number and what it wrote.
pub fn steps_text(indent: &str, invocation: &Invocation) -> String {
    let rows = invocation.steps.iter().map(|step| {
        let writes: Vec<String> = step.writes.iter().map(value_text).collect();
        vec![format!("{:>4}", step.instruction), step.text.clone(), writes.join("; ")]
    });
    let rest = invocation.instructions.saturating_sub(invocation.steps.len() as u64);
    let rest =
        (rest > 0).then(|| format!("{indent}and {} that the trace has no room for\n", counted(rest, "instruction")));
    values_text(indent, &invocation.inputs) + &table(indent, rows) + &rest.unwrap_or_default()
}

/// An invocation's results, and its steps if `with_steps`.
pub fn invocation_json(invocation: &Invocation, with_steps: bool) -> Json {
    let mut object = json!({
        "inputs": values_json(&invocation.inputs),
        "outputs": values_json(&invocation.outputs),
        "vertices": invocation.vertices.iter().map(|vertex| values_json(vertex)).collect::<Json>(),
        "cuts": invocation.cuts,
        "instructions": invocation.instructions,
        "discarded": invocation.discarded,
        "findings": invocation.findings.iter().map(finding_json).collect::<Json>(),
    });
    if with_steps {
        let step_json = |Step { instruction, text, writes, .. }: &Step| json!({ "instruction": instruction, "text": text, "writes": values_json(writes) });
        object["trace"] = invocation.steps.iter().map(step_json).collect();
    }
    object
}

/// Where a finding is and what it says, then its instruction on a line of its own.
pub fn finding_text(finding: &Finding) -> String {
    let Finding { instruction, message, .. } = finding;
    let pixel = finding.pixel.map(|[x, y]| format!(", at pixel {x},{y}")).unwrap_or_default();
    let (shader, text) = (escape_name(&finding.shader), escape_name(&finding.text));
    let line = finding.line.map(|line| format!(":{line}")).unwrap_or_default();
    format!("{shader}{line}: instruction {instruction}{pixel}: {message}\n    {text}")
}

pub fn finding_json(finding: &Finding) -> Json {
    json!({
        "kind": snake_case(&finding.kind),
        "shader": finding.shader,
        "instruction": finding.instruction,
        "line": finding.line,
        "text": finding.text,
        "message": finding.message,
        "pixel": finding.pixel,
    })
}

/// The name of a variant in JSON: `depth_failed` for `DepthFailed`.
pub fn snake_case(variant: &impl std::fmt::Debug) -> String {
    let mut text = String::new();
    for character in format!("{variant:?}").chars() {
        if character.is_uppercase() && !text.is_empty() {
            text.push('_');
        }
        text.push(character.to_ascii_lowercase());
    }
    text
}
