//! Each limit admits its own value and refuses the next, by name.

use weft3d_bytecode::{ErrorKind, limits};

use crate::{accept, container, lines, refuse};

#[track_caller]
fn assert_limit(limit: usize, what: &str, source: impl Fn(usize) -> String) {
    accept(&source(limit));
    assert_past(lines(&source(limit + 1)).as_bytes(), what);
}

#[track_caller]
fn assert_past(bytes: &[u8], what: &str) {
    let error = refuse(bytes);
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(what), "{what}: {error}");
}

#[test]
fn declared_counts_are_limited() {
    let geometry = "gs_5_0 | dcl_inputprimitive point | dcl_outputtopology pointlist";
    let counts = [
        (limits::TEMPS, "temporary registers", "ps_4_0 | dcl_temps #"),
        (limits::TEMPS - 6, "temporary registers", "ps_4_0 | dcl_temps 6 | dcl_indexableTemp x0[#], 4"),
        (limits::CONSTANT_BUFFERS - 1, "constant buffers", "ps_4_0 | dcl_constantbuffer cb#[1]"),
        (limits::CONSTANT_BUFFER_ELEMENTS, "elements in a constant buffer", "ps_4_0 | dcl_constantbuffer cb0[#]"),
        (limits::RESOURCES - 1, "resources", "ps_4_0 | dcl_resource_raw t#"),
        (limits::SAMPLERS - 1, "samplers", "ps_4_0 | dcl_sampler s#"),
        (limits::STRUCTURE_STRIDE, "bytes in a structure", "ps_4_0 | dcl_resource_structured t0, #"),
        (limits::VARYINGS - 1, "input or output registers", "vs_4_1 | dcl_input v#.x"),
        (limits::TARGETS - 1, "render targets", "ps_4_0 | dcl_output o#.x"),
        (limits::GS_OUTPUT_VERTICES, "vertices", &format!("{geometry} | dcl_maxout #")),
        (limits::GS_OUTPUT_SCALARS / 4, "scalars", &format!("{geometry} | dcl_output o0.xyzw | dcl_maxout #")),
        (limits::GS_INSTANCES, "instances", &format!("{geometry} | dcl_maxout 1 | dcl_gsinstances #")),
    ];
    for (limit, what, source) in counts {
        assert_limit(limit as usize, what, |count| source.replace('#', &count.to_string()));
    }
}

#[test]
fn nesting_is_limited() {
    let loops = |depth, body| format!("{}{body}{}", "loop | ".repeat(depth), "endloop | ".repeat(depth));
    assert_limit(limits::FLOW_NESTING, "nested flow control", |depth| format!("ps_4_0 | {}", loops(depth, "")));
    assert_limit(limits::CALL_NESTING, "nested calls", |depth| {
        (0..depth).fold("ps_4_0".into(), |text, label| format!("{text} | call l{label} | ret | label l{label}"))
    });
    assert_limit(limits::INDEX_NESTING, "relative indices", |depth| {
        format!("ps_4_0 | dcl_indexableTemp x0[1], 1 | retc_z {}0{}", "x0[".repeat(depth + 1), "].x".repeat(depth + 1))
    });
    assert_limit(limits::DIRECTIVE_NESTING - 1, "parentheses", |depth| {
        format!("ps_4_0 | #if {}1{} | #endif", "(".repeat(depth), ")".repeat(depth))
    });
}

#[test]
fn calls_cannot_multiply_a_small_program_without_bound() {
    let routine = |text, label| format!("{text} | call l{label} | call l{label} | ret | label l{label}");
    assert_past(lines(&(0..30).fold("vs_3_0".into(), routine)).as_bytes(), "with all calls expanded");
}

#[test]
fn macros_cannot_multiply_a_small_text_without_bound() {
    let padding = " ".repeat(4096);
    let define = |text, level| format!("{text}\n#define M{} M{level}{padding}M{level}", level + 1);
    assert_past(((0..40).fold("ps_2_0\n#define M0".into(), define) + "\nM40").as_bytes(), "expanded macros");
}

#[test]
fn names_cannot_multiply_one_large_type_without_bound() {
    let rows = "// big c0 1 | ".repeat(100);
    let shader = accept(&format!("// Parameters: | // float4x4 big[65535]; | // Registers: | // --- | {rows}vs_3_0"));
    assert!(shader.warnings()[0].contains("bytes of reflection data"));
}

#[test]
fn instructions_and_files_are_limited() {
    assert_past(&container::program(0x40, &vec![0x0100_003a; limits::INSTRUCTIONS + 1]), "instructions");
    assert_past(&vec![0; limits::FILE_BYTES + 1], "bytes in a shader file");
}
