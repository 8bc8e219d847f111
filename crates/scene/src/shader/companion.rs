//! The vertex shader for a draw that has none, written as assembly to match the pixel shader's inputs.
//!
//! It places the mesh with the draw's camera and transform, but leaves `fullscreen` where it is. Each input gets the
//! mesh's attribute of the same semantic. Failing that, a colour is white, a normal faces the viewer, and anything else
//! is `TEXCOORD0`.

use std::sync::Arc;

use weft3d::{Parameter, Scalar, Shader, Stage};

use crate::error::Origin;
use crate::expression::{BuiltIn, Expression};
use crate::mesh::{Mesh, Semantic};
use crate::plan::{Need, Setting};

/// The first registers of the three matrices.
const MATRICES: [(u32, BuiltIn); 3] =
    [(0, BuiltIn::WorldViewProjection), (4, BuiltIn::NormalMatrix), (8, BuiltIn::World)];

enum Source {
    White,
    Facing,
    Zero,
    /// An input register as it is.
    Input(usize),
    /// An input register's direction, turned by the matrix that starts at a register.
    Turned(usize, u32),
}

struct Outline {
    /// By register; the first is the position.
    inputs: Vec<Semantic>,
    outputs: Vec<(Semantic, Scalar, Source)>,
    transforms: bool,
}

/// The shader and its constants.
pub(crate) fn companion(pixel_shader: Option<&Shader>, mesh: &Mesh) -> Result<(Shader, Vec<Arc<Setting>>), String> {
    let mut outline =
        Outline { inputs: vec![Semantic::parse("POSITION")], outputs: Vec::new(), transforms: !mesh.in_clip_space };
    let wanted = pixel_shader.iter().flat_map(|shader| shader.inputs()).filter(|input| !input.system_value);
    wanted.for_each(|input| outline.supply(input, mesh));
    let model = pixel_shader.map_or(4, |shader| shader.model().0);
    let text = if model >= 4 { outline.model_4() } else { outline.model_2_or_3(model == 3) };
    let shader = Shader::new("the generated vertex shader", text)
        .map_err(|error| format!("{error}; give a `vs` of your own"))?;
    let setting = |(register, matrix)| {
        let path = if model >= 4 { format!("cb0[{register}]") } else { format!("c{register}") };
        let values = vec![Expression::of(matrix).into()];
        Arc::new(Setting { origin: Origin::File, stage: Some(Stage::Vertex), path, values, need: Need::Here })
    };
    Ok((shader, if outline.transforms { MATRICES.map(setting).into() } else { Vec::new() }))
}

impl Outline {
    fn supply(&mut self, input: &Parameter, mesh: &Mesh) {
        let semantic = Semantic { name: input.semantic.to_ascii_uppercase(), index: input.index };
        if self.outputs.iter().any(|(known, ..)| *known == semantic) {
            return;
        }
        let turn = self.transforms;
        let source = match (semantic.name.as_str(), mesh.has(&semantic)) {
            ("NORMAL", true) if turn => Source::Turned(self.input(&semantic), MATRICES[1].0),
            ("TANGENT", true) if turn => Source::Turned(self.input(&semantic), MATRICES[2].0),
            (_, true) => Source::Input(self.input(&semantic)),
            _ if input.scalar != Scalar::Float => Source::Zero,
            ("COLOR", false) => Source::White,
            ("NORMAL", false) => Source::Facing,
            _ => Source::Input(self.input(&Semantic::parse("TEXCOORD"))),
        };
        self.outputs.push((semantic, input.scalar, source));
    }

    fn input(&mut self, semantic: &Semantic) -> usize {
        let known = self.inputs.iter().position(|known| known == semantic);
        known.unwrap_or_else(|| crate::plan::add(&mut self.inputs, semantic.clone()))
    }

    /// The instructions, which read alike in both families but for the names of registers.
    fn body(
        &self,
        position: &str,
        outputs: &[String],
        constant: fn(u32) -> String,
        literals: [&str; 3],
    ) -> Vec<String> {
        let rows = |operation: &str, count: usize, output: &str, input: usize, first: u32| -> Vec<String> {
            let row = |(axis, register)| format!("{operation} {output}.{axis}, v{input}, {}", constant(register));
            "xyzw".chars().zip(first..).take(count).map(row).collect()
        };
        let mut lines =
            if self.transforms { rows("dp4", 4, position, 0, 0) } else { vec![format!("mov {position}, v0")] };
        for ((.., source), output) in self.outputs.iter().zip(outputs) {
            let [white, facing, zero] = literals;
            match *source {
                Source::White => lines.push(format!("mov {output}, {white}")),
                Source::Facing => lines.push(format!("mov {output}, {facing}")),
                Source::Zero => lines.push(format!("mov {output}, {zero}")),
                Source::Input(input) => lines.push(format!("mov {output}, v{input}")),
                Source::Turned(input, first) => {
                    lines.extend(rows("dp3", 3, output, input, first));
                    lines.push(format!("mov {output}.w, v{input}"));
                }
            }
        }
        lines
    }

    fn model_2_or_3(&self, is_model_3: bool) -> String {
        let declare =
            |semantic: &Semantic, register: &str| format!("dcl_{} {register}", semantic.to_string().to_lowercase());
        let register = |(position, (semantic, ..)): (usize, &(Semantic, _, _))| match &*semantic.name {
            _ if is_model_3 => format!("o{}", position + 1),
            "COLOR" => format!("oD{}", semantic.index),
            _ => format!("oT{}", semantic.index),
        };
        let outputs: Vec<String> = self.outputs.iter().enumerate().map(register).collect();
        let mut lines = vec![if is_model_3 { "vs_3_0\ndcl_position o0" } else { "vs_2_0" }.to_owned()];
        lines.extend(self.inputs.iter().enumerate().map(|(input, semantic)| declare(semantic, &format!("v{input}"))));
        lines.extend(
            self.outputs
                .iter()
                .zip(&outputs)
                .filter(|_| is_model_3)
                .map(|((semantic, ..), output)| declare(semantic, output)),
        );
        lines.push("def c12, 1, 0, -1, 0".into());
        let position = if is_model_3 { "o0" } else { "oPos" };
        lines.extend(self.body(position, &outputs, |register| format!("c{register}"), ["c12.x", "c12.yyzy", "c12.y"]));
        lines.join("\n")
    }

    fn model_4(&self) -> String {
        let heading = |side: &str| {
            format!(
                "// {side} signature:\n//\n// Name Index Mask Register SysValue Format Used\n\
                 // ---- ----- ---- -------- -------- ------ ----"
            )
        };
        let element = |Semantic { name, index }: &Semantic, register: usize, scalar: Scalar| {
            format!("// {name} {index} xyzw {register} NONE {scalar} xyzw")
        };
        let type_of = |input: usize| {
            let passed_on =
                self.outputs.iter().find(|(.., source)| matches!(source, Source::Input(own) if *own == input));
            passed_on.map_or(Scalar::Float, |&(_, scalar, _)| scalar)
        };
        let outputs: Vec<String> = (1..=self.outputs.len()).map(|register| format!("o{register}")).collect();
        let mut lines = vec![heading("Input")];
        lines.extend(self.inputs.iter().enumerate().map(|(input, semantic)| element(semantic, input, type_of(input))));
        lines.extend(["//".into(), heading("Output"), "// SV_Position 0 xyzw 0 POS float xyzw".into()]);
        lines.extend(
            (1..).zip(&self.outputs).map(|(register, (semantic, scalar, _))| element(semantic, register, *scalar)),
        );
        lines.push("//\nvs_4_1".into());
        lines.extend(self.transforms.then(|| "dcl_constantbuffer cb0[12], immediateIndexed".into()));
        lines.extend((0..self.inputs.len()).map(|input| format!("dcl_input v{input}.xyzw")));
        lines.push("dcl_output_siv o0.xyzw, position".into());
        lines.extend(outputs.iter().map(|output| format!("dcl_output {output}.xyzw")));
        let literals = ["l(1.0, 1.0, 1.0, 1.0)", "l(0, 0, -1.0, 0)", "l(0, 0, 0, 0)"];
        lines.extend(self.body("o0", &outputs, |register| format!("cb0[{register}]"), literals));
        lines.join("\n") + "\nret"
    }
}
