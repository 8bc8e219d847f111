//! A few instructions, with operands and the results that Direct3D defines for them.

use std::sync::Arc;

use weft3d_bytecode::{Model, Profile, Stage, Validated};
use weft3d_vm::linkage::{Linkage, Register};
use weft3d_vm::scalar::{Emission, Invocation};
use weft3d_vm::{Batch, Bindings, Port};

use super::notation::{Value, registers, show};
use super::{Trial, load};

/// The first `c#`, and the `cb#`, that carry operands.
const FIRST_CONSTANT: usize = 20;
const CONSTANT_BUFFER: usize = 13;

/// Instructions that find their operands in `r1` to `r4`, and leave a result in `r0` and perhaps one in `r5`.
///
/// `ps_1_x` finds each operand in the `t#`, `v#` and `c#` of its number, from 0, and its second result is the depth. A
/// geometry shader's results are the `o0` of each vertex, with a register of `T` for a cut.
pub struct Case {
    profiles: Vec<Profile>,
    body: String,
    rows: Vec<Row>,
    bindings: Bindings,
    extra_input: fn(&Port) -> Option<u32>,
    is_quad: bool,
}

#[derive(Clone)]
struct Row {
    operands: Vec<[u32; 4]>,
    /// `None` for a discarded pixel.
    results: Option<Vec<[Value; 4]>>,
    text: String,
}

/// How the operands arrive. Each way leads through other code of the VM.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Delivery {
    /// Neighbouring lanes get different rows, so that flow diverges.
    Inputs,
    Constants,
    Literals,
}

/// A case for each of `profiles`, which spaces separate. ` / ` separates the lines of `body`.
pub fn case(profiles: &str, body: &str) -> Case {
    let named = |name| Profile::all().find(|profile| profile.to_string() == name).expect("a profile");
    let profiles = profiles.split(' ').map(named).collect();
    let body = body.replace(" / ", "\n");
    Case { profiles, body, rows: Vec::new(), bindings: Bindings::default(), extra_input: |_| None, is_quad: false }
}

impl Case {
    /// Adds operands and their results, or the word `discarded`, in the [notation](super::notation) of registers.
    pub fn row(mut self, operands: &str, results: &str) -> Self {
        self.rows.push(Row {
            operands: registers(operands).into_iter().map(|register| register.map(Value::bits)).collect(),
            results: (results != "discarded").then(|| registers(results)),
            text: format!("`{operands}` should give `{results}`"),
        });
        self
    }

    pub fn with(mut self, bind: impl FnOnce(&mut Bindings)) -> Self {
        bind(&mut self.bindings);
        self
    }

    /// Supplies the ports that are no operands.
    pub fn with_input(self, extra_input: fn(&Port) -> Option<u32>) -> Self {
        Self { extra_input, ..self }
    }

    /// The four rows are the pixels of one quad.
    pub fn quad(self) -> Self {
        Self { is_quad: true, ..self }
    }

    /// The shaders that the case runs.
    pub fn shaders(&self) -> impl Iterator<Item = Validated> {
        self.profiles.iter().map(|&profile| load(&self.source(profile, Delivery::Inputs, &self.rows[0])))
    }

    pub fn check(&self) {
        assert!(!self.rows.is_empty(), "a case needs a row");
        for &profile in &self.profiles {
            if !profile.is_ps_1() || self.is_quad {
                self.check_rows(profile, Delivery::Inputs, &self.rows);
            }
            for row in self.rows.chunks(1).filter(|_| !self.is_quad) {
                self.check_rows(profile, Delivery::Constants, row);
                if !profile.is_ps_1() {
                    self.check_rows(profile, Delivery::Literals, row);
                }
            }
        }
    }

    fn check_rows(&self, profile: Profile, delivery: Delivery, rows: &[Row]) {
        let source = self.source(profile, delivery, &rows[0]);
        let shader = load(&source);
        let linkage = Linkage::new(shader.code());
        let input = |lane: usize, port: &Port| {
            let same = |(_, other): &(_, &Port)| (&other.name, other.component) == (&port.name, port.component);
            let operand = linkage.inputs.iter().find(same).and_then(|(&(register, component), _)| {
                Some(rows[lane % rows.len()].operands.get(number(register) + usize::from(port.vertex))?[component])
            });
            (self.extra_input)(port).or(operand).unwrap_or(0)
        };
        let bindings = self.bindings_for(profile, &rows[0]);
        let trial = Trial { batch: Batch::first(rows.len().max(32)), ..Trial::new(&shader, &bindings, &input) };
        let results = trial.compare().unwrap_or_else(|error| panic!("{error}\n{source}"));
        for (row, invocation) in rows.iter().zip(&results.invocations) {
            let actual = result_registers(&linkage, invocation, profile.stage);
            let agrees = |(expected, actual): (&[Value; 4], &[u32; 4])| (0..4).all(|c| expected[c].matches(actual[c]));
            let passes = row.results.as_ref().map_or(invocation.discarded, |expected| {
                let is_complete = expected.len() == actual.len() || profile.stage != Stage::Geometry;
                !invocation.discarded && is_complete && expected.iter().zip(&actual).all(agrees)
            });
            let (actual, discarded) = (show(actual.as_flattened()), invocation.discarded);
            assert!(passes, "{}, not {actual}; discarded: {discarded}\n{source}", row.text);
        }
    }

    fn bindings_for(&self, profile: Profile, row: &Row) -> Bindings {
        let mut bindings = self.bindings.clone();
        let operands: Vec<u8> = row.operands.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect();
        let mut floats = bindings.float_constants().to_vec();
        floats.resize(if profile.is_ps_1() { 0 } else { 16 * FIRST_CONSTANT }, 0);
        floats.extend(&operands);
        bindings.floats = Some(Arc::new(floats));
        bindings.constant_buffers[CONSTANT_BUFFER] = Some(Arc::new(operands));
        bindings
    }

    fn source(&self, profile: Profile, delivery: Delivery, row: &Row) -> String {
        if profile.is_ps_1() {
            return format!("{profile}\n{}\n", self.body);
        }
        let (declarations, code): (Vec<_>, Vec<_>) = self.body.lines().map(str::trim).partition(|line| {
            line.starts_with("dcl") || line.starts_with("def ") || line.starts_with("defi") || line.starts_with("defb")
        });
        let (main, subroutines) =
            code.split_at(code.iter().position(|line| line.starts_with("label")).unwrap_or(code.len()));
        let (mut head, mut loads) = (vec![profile.to_string()], Vec::new());
        for (index, &bits) in row.operands.iter().enumerate() {
            let (declaration, source) = operand(profile, delivery, index, bits);
            head.extend(declaration);
            loads.push(format!("mov r{}, {source}", index + 1));
        }
        if !profile.model.is_d3d9() {
            head.push(format!("dcl_constantbuffer cb{CONSTANT_BUFFER}[4], immediateIndexed\ndcl_temps 8"));
        }
        let (outputs, stores) = frame(profile);
        let ret = if subroutines.is_empty() && profile.model.is_d3d9() { "" } else { "ret" };
        let parts = [head, loads].map(|lines| lines.join("\n"));
        let [declarations, main, subroutines] = [&declarations, main, subroutines].map(|lines| lines.join("\n"));
        format!("{}\n{declarations}\n{outputs}\n{}\n{main}\n{stores}\n{ret}\n{subroutines}\n", parts[0], parts[1])
    }
}

/// The declaration that an operand needs, and the source that holds it.
fn operand(profile: Profile, delivery: Delivery, i: usize, bits: [u32; 4]) -> (Option<String>, String) {
    let (constant, literal) = (FIRST_CONSTANT + i, bits.map(|word| format!("{word:#010x}")).join(", "));
    match (delivery, profile.model.is_d3d9(), profile.stage) {
        (Delivery::Constants, true, _) => (None, format!("c{constant}")),
        (Delivery::Constants, false, _) => (None, format!("cb{CONSTANT_BUFFER}[{i}]")),
        (Delivery::Literals, true, _) => (Some(format!("def c{constant}, {literal}")), format!("c{constant}")),
        (Delivery::Literals, false, _) => (None, format!("l({literal})")),
        (_, true, Stage::Pixel) if profile.model < Model::V3_0 => (Some(format!("dcl t{i}")), format!("t{i}")),
        (_, true, _) => (Some(format!("dcl_texcoord{i} v{i}")), format!("v{i}")),
        (_, _, Stage::Vertex) => (Some(format!("dcl_input v{i}.xyzw")), format!("v{i}")),
        (_, _, Stage::Pixel) => (Some(format!("dcl_input_ps linear v{i}.xyzw")), format!("v{i}")),
        (_, _, Stage::Geometry) => ((i == 0).then(|| "dcl_input v[3][0].xyzw".into()), format!("v[{i}][0]")),
    }
}

/// The declarations of the outputs, and the instructions that store the results in them.
fn frame(profile: Profile) -> (&'static str, &'static str) {
    match (profile.model.major(), profile.stage) {
        (_, Stage::Geometry) => ("dcl_inputprimitive triangle\ndcl_maxout 4", ""),
        (4.., _) => ("dcl_output o0.xyzw\ndcl_output o1.xyzw", "mov o0, r0\nmov o1, r5"),
        (_, Stage::Pixel) => ("", "mov oC0, r0\nmov oC1, r5"),
        (3, _) => ("dcl_position o0\ndcl_texcoord o1", "mov o0, r0\nmov o1, r5"),
        _ => ("", "mov oPos, r0\nmov oT1, r5"),
    }
}

fn number(register: Register) -> usize {
    match register {
        Register::D3d9(register) if register.file == weft3d_bytecode::d3d9::File::DepthOut => 1,
        Register::D3d9(register) => register.index as usize,
        Register::D3d11(_, number) => number as usize,
    }
}

/// The output registers by their number, or a geometry shader's strips.
fn result_registers(linkage: &Linkage, invocation: &Invocation, stage: Stage) -> Vec<[u32; 4]> {
    let gather = |outputs: &[u32]| {
        let mut registers = vec![[0; 4]; 4];
        linkage.outputs.keys().zip(outputs).for_each(|(&(register, c), &bits)| registers[number(register)][c] = bits);
        registers
    };
    let strip = |emission: &Emission| match emission {
        Emission::Vertex(outputs) => gather(outputs)[0],
        Emission::Cut => [u32::MAX; 4],
    };
    if stage == Stage::Geometry {
        invocation.emissions.iter().map(strip).collect()
    } else {
        gather(&invocation.outputs)
    }
}
