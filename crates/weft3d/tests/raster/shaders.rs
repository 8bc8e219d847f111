//! Shaders as assembly text. Every vertex has a `POSITION` and one value, `TEXCOORD0`.

use weft3d::Shader;

/// The `SysValue` of each system semantic in a listing, and whether it has a register of its own.
const SYSTEM_VALUES: [(&str, &str, Option<&str>); 14] = [
    ("SV_Position", "POS", None),
    ("SV_Target", "TARGET", None),
    ("SV_ClipDistance", "CLIPDST", None),
    ("SV_CullDistance", "CULLDST", None),
    ("SV_VertexID", "VERTID", None),
    ("SV_InstanceID", "INSTID", None),
    ("SV_PrimitiveID", "PRIMID", None),
    ("SV_IsFrontFace", "FFACE", None),
    ("SV_SampleIndex", "SAMPLE", None),
    ("SV_RenderTargetArrayIndex", "RTINDEX", None),
    ("SV_ViewportArrayIndex", "VPINDEX", None),
    ("SV_Depth", "DEPTH", Some("oDepth")),
    ("SV_DepthGreaterEqual", "DEPTHGE", Some("oDepthGE")),
    ("SV_Coverage", "COVERAGE", Some("oMask")),
];

/// A signature as fxc lists it. Each word of `elements` takes the next register: `TEXCOORD1` is a float4, and
/// `SV_VertexID:uint.x` a single integer.
fn signature(title: &str, elements: &str) -> String {
    let mut text = format!(
        "// {title} signature:\n//\n// Name Index Mask Register SysValue Format Used\n\
         // -------------------- ----- ------ -------- -------- ------- ------\n"
    );
    for (register, element) in elements.split_whitespace().enumerate() {
        let (element, mask) = element.split_once('.').unwrap_or((element, "xyzw"));
        let (element, format) = element.split_once(':').unwrap_or((element, "float"));
        let name = element.trim_end_matches(char::is_numeric);
        let index = element[name.len()..].parse().unwrap_or(0);
        let (_, system, own) = SYSTEM_VALUES.into_iter().find(|row| row.0 == name).unwrap_or((name, "NONE", None));
        let (mask, register, used) = own.map_or((mask, register.to_string(), mask), |own| ("N/A", own.into(), "YES"));
        text += &format!("// {name:20} {index:5}   {mask:4} {register:>8} {system:>8} {format:>7}   {used}\n");
    }
    text + "//\n"
}

/// Assembles `code`, in which `|` also ends a line.
pub fn assemble(code: &str) -> Shader {
    Shader::new("test", code.replace('|', "\n")).unwrap_or_else(|error| panic!("{error}"))
}

/// A model 4 or 5 shader with these signatures.
pub fn with_signatures(inputs: &str, outputs: &str, code: &str) -> Shader {
    assemble(&format!("{}{}{code}\nret\n", signature("Input", inputs), signature("Output", outputs)))
}

/// A vertex shader that passes the position and the value on, and then runs `more` for the `extra` outputs from o2.
pub fn vertex_with(extra: &str, more: &str) -> Shader {
    let (declarations, code) = more.split_once("||").unwrap_or(("", more));
    let code = format!(
        "vs_5_0 | dcl_input v0.xyzw | dcl_input v1.xyzw | dcl_output_siv o0.xyzw, position | dcl_output o1.xyzw
         {declarations} | mov o0.xyzw, v0.xyzw | mov o1.xyzw, v1.xyzw | {code}"
    );
    with_signatures("POSITION TEXCOORD", &format!("SV_Position TEXCOORD {extra}"), &code)
}

/// A pixel shader with the position in v0, the value in v1 and the `extra` inputs from v2, for one target.
pub fn pixel_with(extra: &str, code: &str) -> Shader {
    let inputs = format!("SV_Position TEXCOORD {extra}");
    with_signatures(&inputs, "SV_Target", &format!("ps_5_0 | dcl_output o0.xyzw | {code}"))
}

/// Writes the value, interpolated in `mode`.
pub fn show_value(mode: &str) -> Shader {
    pixel_with("", &format!("dcl_input_ps {mode} v1.xyzw | mov o0.xyzw, v1.xyzw"))
}

/// Writes the leading vertex's value to the colour, and its x to `output`, such as `SV_Depth` in `oDepth`.
pub fn also_writing(output: &str, register: &str, instruction: &str) -> Shader {
    let code = format!(
        "ps_5_0 | dcl_input_ps constant v1.xyzw | dcl_output o0.xyzw | dcl_output {register}
         mov o0.xyzw, v1.xyzw | {instruction} {register}, v1.x"
    );
    with_signatures("SV_Position TEXCOORD", &format!("SV_Target {output}"), &code)
}

/// A geometry shader that hands each triangle on, with the first vertex's value.w as the integer `output`.
pub fn routing(output: &str, system_name: &str) -> Shader {
    let emit =
        |v| format!("mov o0.xyzw, v[{v}][0].xyzw | mov o1.xyzw, v[{v}][1].xyzw | ftou o2.x, v[{v}][1].w | emit\n");
    let code = format!(
        "gs_4_0 | dcl_input_siv v[3][0].xyzw, position | dcl_input v[3][1].xyzw | dcl_inputprimitive triangle
         dcl_outputtopology trianglestrip | dcl_output_siv o0.xyzw, position | dcl_output o1.xyzw
         {system_name} | dcl_maxout 3 | {}",
        [0, 1, 2].map(emit).concat()
    );
    with_signatures("SV_Position TEXCOORD", &format!("SV_Position TEXCOORD {output}:uint.x"), &code)
}
