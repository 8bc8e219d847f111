//! Random programs of models 4 and 5.

use fastrand::Rng;
use weft3d_bytecode::d3d11::Opcode;
use weft3d_bytecode::{Model, Profile, Stage};

use super::{Derivatives, Source, component, mask, pick, swizzle, values};

const SUBROUTINES: u8 = 2;
/// The temporaries that instructions work on. `r5` takes indices, `r6` conditions, and the rest count iterations.
const TEMPORARIES: u8 = 5;
const FIRST_COUNTER: u8 = 7;
const MAX_DEPTH: u8 = 4;

const DECLARATIONS: &str = "dcl_constantbuffer cb0[12], dynamicIndexed
dcl_sampler s0, mode_default
dcl_sampler s1, mode_comparison
dcl_resource_texture2d (float,float,float,float) t0
dcl_resource_texturecube (float,float,float,float) t1
dcl_resource_texture3d (float,float,float,float) t2
dcl_resource_texture2darray (float,float,float,float) t3
dcl_resource_buffer (float,float,float,float) t4
dcl_resource_raw t5
dcl_resource_structured t6, 12
dcl_resource_texture2dms(0) (float,float,float,float) t7
dcl_temps 20
dcl_indexableTemp x0[4], 4";

/// Sequences that the compiler writes, and that the VM may fuse. `A` is any source, `R` and `S` temporaries.
const IDIOMS: [&str; 8] = [
    "dp3 R.w, S, S / rsq R.w, R.w / mul R.xyz, S, R.w",
    "dp2 R.x, S, S / sqrt R.x, R.x / add R.x, R.x, A / min S.x, S.x, R.x",
    "log R, A / mul R, R, A / exp S, R",
    "lt R, A, A / movc S, R, A, A",
    "ge R.x, A, A / and S, R.x, l(0x3f800000)",
    "lt R, A, A / ne S, A, A / or R, R, S / not S, R / iadd S, S, -R",
    "frc R, A / mad R, R, l(6.283185), l(-3.141593) / sincos S, R, R",
    "mul_sat R, A, A / max R, R, A / ftou S, R",
];

struct Generator<'a> {
    rng: &'a mut Rng,
    profile: Profile,
    derivatives: Derivatives,
    lines: Vec<String>,
    /// 0 in the main routine, else one more than its label. A routine may call only later ones.
    routine: u8,
    /// After a `ret` inside flow control, nothing is uniform any more.
    has_returned: bool,
}

/// What encloses an instruction.
#[derive(Clone, Copy, Default)]
struct Scope {
    depth: u8,
    can_break: bool,
    /// The counter of the innermost loop.
    counter: Option<u8>,
}

pub fn generate(rng: &mut Rng, profile: &str, derivatives: Derivatives) -> Source {
    let profile = Profile::all().find(|known| known.to_string() == profile).unwrap();
    let mut generator = Generator { rng, profile, derivatives, lines: Vec::new(), routine: 0, has_returned: false };
    let declarations = generator.declarations();
    for register in 0..4 {
        let input = generator.input(&register.to_string());
        generator.lines.push(format!("mov r{register}, {input}"));
    }
    generator.block(Scope::default());
    generator.lines.extend((0..4).map(|register| format!("mov o{register}, r{register}")));
    generator.lines.extend((profile.stage == Stage::Geometry).then(|| "emit".into()));
    for label in 0..SUBROUTINES {
        generator.routine = label + 1;
        generator.lines.extend(["ret".into(), format!("label l{label}")]);
        generator.block(Scope { depth: 2, ..Scope::default() });
    }
    generator.lines.push("ret".into());
    Source { declarations, lines: generator.lines }
}

impl Generator<'_> {
    fn declarations(&mut self) -> String {
        let table = [(); 3].map(|()| format!("{{ {} }}", values::literal(self.rng))).join(", ");
        let mut lines = vec![format!("{}\ndcl_immediateConstantBuffer {{ {table} }}\n{DECLARATIONS}", self.profile)];
        for i in 0..4 {
            lines.push(match self.profile.stage {
                Stage::Vertex => format!("dcl_input v{i}.xyzw"),
                Stage::Geometry => format!("dcl_input v[3][{i}].xyzw"),
                Stage::Pixel => {
                    format!("dcl_input_ps {} v{i}.xyzw", ["linear", "linear", "linear noperspective", "constant"][i])
                }
            });
        }
        if self.profile.stage == Stage::Geometry {
            lines.push("dcl_inputprimitive triangle\ndcl_outputtopology linestrip\ndcl_maxout 8".into());
        } else {
            lines.push("dcl_indexrange v0.xyzw 2".into());
        }
        lines.extend((0..4).map(|i| format!("dcl_output o{i}.xyzw")));
        lines.join("\n")
    }

    fn input(&mut self, index: &str) -> String {
        match self.profile.stage {
            Stage::Geometry => format!("v[{}][{index}]", self.rng.u8(..3)),
            _ => format!("v{index}"),
        }
    }

    fn temporary(&mut self) -> String {
        format!("r{}", self.rng.u8(..TEMPORARIES))
    }

    /// A relative index that is mostly small. It may put an instruction in front of the one that uses it.
    fn index(&mut self, scope: Scope, bits: u8) -> String {
        let offset = self.rng.u8(..2);
        match (self.rng.u8(..6), scope.counter) {
            (0 | 1, Some(counter)) => format!("r{counter}.x + {offset}"),
            (2, _) => format!("{}.{} + {offset}", self.temporary(), component(self.rng)),
            _ => {
                let (value, target) = (self.temporary(), component(self.rng));
                self.lines.push(format!("and r5.{target}, {value}.{}, l({bits})", component(self.rng)));
                format!("r5.{target} + {offset}")
            }
        }
    }

    fn register(&mut self, scope: Scope) -> String {
        let number = self.rng.u8(..4);
        match self.rng.u8(..32) {
            0..4 => format!("cb0[{}]", self.rng.u8(..12)),
            4..8 => self.input(&number.to_string()),
            8 => format!("cb0[{}]", self.index(scope, 15)),
            9 => format!("icb[{}]", self.index(scope, 3)),
            10 => format!("x0[{}]", self.index(scope, 3)),
            11 => format!("x0[{number}]"),
            12 if self.profile.stage == Stage::Geometry => format!("v[{}][{number}]", self.index(scope, 3)),
            12 => {
                let value = self.temporary();
                self.lines.push(format!("and r6.w, {value}.x, l(1)"));
                "v[r6.w + 0]".into()
            }
            13 => scope.counter.map_or("r6".into(), |counter| format!("r{counter}")),
            _ => self.temporary(),
        }
    }

    /// A source for a letter of the instruction table.
    fn source(&mut self, kind: char, is_scalar: bool, scope: Scope) -> String {
        if kind != 'd' && self.rng.u8(..6) == 0 {
            return match (is_scalar || self.rng.bool(), "iub".contains(kind) && self.rng.bool()) {
                (_, true) => format!("l({})", self.rng.i32(-1..34)),
                (true, _) => format!("l({:#010x})", values::word(self.rng)),
                _ => format!("l({})", values::literal(self.rng)),
            };
        }
        let selection = match kind {
            'd' => pick(self.rng, "xyzw xyxy zwxy zwzw").into(),
            _ if is_scalar => component(self.rng).into(),
            _ => swizzle(self.rng),
        };
        let modified = match kind {
            'f' | 'd' | 'x' => pick(self.rng, "R R R R R -R |R| -|R|"),
            'i' => pick(self.rng, "R R R -R"),
            _ => "R",
        };
        modified.replace('R', &format!("{}.{selection}", self.register(scope)))
    }

    fn destination(&mut self, mask: &str, scope: Scope) -> String {
        match self.rng.u8(..24) {
            0 => format!("x0[{}].{mask}", self.index(scope, 3)),
            1 => format!("x0[{}].{mask}", self.rng.u8(..4)),
            2 => format!("o{}.{mask}", self.rng.u8(..4)),
            _ => format!("{}.{mask}", self.temporary()),
        }
    }

    /// `_z` or `_nz`, and a condition that lanes are likely to disagree on.
    fn test(&mut self, scope: Scope) -> String {
        let (test, target) = (pick(self.rng, "z nz"), pick(self.rng, "x y z"));
        if self.rng.u8(..5) == 0 {
            return format!("{test} {}", self.source('u', true, scope));
        }
        let (a, b) = (self.source('f', true, scope), self.source('f', true, scope));
        self.lines.push(format!("{} r6.{target}, {a}, {b}", pick(self.rng, "lt lt ge ge ne eq")));
        format!("{test} r6.{target}")
    }

    fn block(&mut self, scope: Scope) {
        for _ in 0..self.rng.usize(1..if scope.depth == 0 { 24 } else { 6 }) {
            match self.rng.u8(..20) {
                0..3 if scope.depth < MAX_DEPTH => self.construct(scope),
                3 | 4 => self.jump(scope),
                5 => self.idiom(scope),
                _ => self.instruction(scope),
            }
        }
    }

    fn nest(&mut self, opening: String, scope: Scope) {
        self.lines.push(opening);
        self.block(scope);
    }

    fn construct(&mut self, scope: Scope) {
        let inner = Scope { depth: scope.depth + 1, ..scope };
        match self.rng.u8(..7) {
            0..4 => {
                let test = self.test(scope);
                self.nest(format!("if_{test}"), inner);
                if self.rng.bool() {
                    self.nest("else".into(), inner);
                }
                self.lines.push("endif".into());
            }
            4 | 5 => {
                let (counter, trips) =
                    (FIRST_COUNTER + self.routine * MAX_DEPTH + scope.depth, self.source('u', true, scope));
                // Long loops let lanes leave at very different times.
                let most = if scope.depth == 0 { pick(self.rng, "3 31") } else { "3" };
                // One entry, so that shrinking cannot make the loop endless.
                let head = format!(
                    "and r{counter}.x, {trips}, l({most})\nloop
                     breakc_z r{counter}.x\niadd r{counter}.x, r{counter}.x, l(-1)"
                );
                let counted = format!(
                    "mov r{counter}.x, l(-1)\nloop\niadd r{counter}.x, r{counter}.x, l(1)
                     ige r{counter}.y, r{counter}.x, l(3)\nbreakc_nz r{counter}.y"
                );
                let head = if self.rng.bool() { head } else { counted };
                self.nest(head, Scope { can_break: true, counter: Some(counter), ..inner });
                self.lines.push("endloop".into());
            }
            _ => {
                let selector = self.source('u', true, scope);
                self.lines.extend([format!("and r6.w, {selector}, l(3)"), "switch r6.w".into()]);
                let mut labels = ["case l(0)", "case l(1)", "case l(3)", "default"];
                self.rng.shuffle(&mut labels);
                for label in &labels[..self.rng.usize(1..=4)] {
                    self.nest((*label).into(), Scope { can_break: true, ..inner });
                    if self.profile.model >= Model::V5_0 || self.rng.u8(..4) > 0 {
                        self.lines.push("break".into());
                    }
                }
                self.lines.push("endswitch".into());
            }
        }
    }

    fn jump(&mut self, scope: Scope) {
        let (mnemonic, operand) = match self.rng.u8(..8) {
            0..3 if scope.can_break => ("break", String::new()),
            3 if scope.counter.is_some() => ("continue", String::new()),
            4 if scope.depth > 0 => ("ret", String::new()),
            5 if self.routine < SUBROUTINES => ("call", format!("l{}", self.rng.u8(self.routine..SUBROUTINES))),
            6 if self.profile.stage == Stage::Pixel && self.rng.bool() => ("discard", String::new()),
            6 | 7 if self.profile.stage == Stage::Geometry => {
                let line = format!(
                    "mov o{}, {}\n{}",
                    self.rng.u8(..4),
                    self.temporary(),
                    pick(self.rng, "emit emit cut emit_then_cut")
                );
                return self.lines.push(line);
            }
            _ => return,
        };
        self.has_returned |= mnemonic == "ret";
        let line = match mnemonic {
            "discard" => format!("discard_{}", self.test(scope)),
            _ if self.rng.u8(..4) == 0 => format!("{mnemonic} {operand}"),
            _ => format!("{mnemonic}c_{}, {operand}", self.test(scope)),
        };
        self.lines.push(line.trim_end_matches([',', ' ']).into());
    }

    fn idiom(&mut self, scope: Scope) {
        let first = self.rng.u8(..TEMPORARIES);
        let (r, s) = (format!("r{first}"), format!("r{}", (first + 1) % TEMPORARIES));
        for line in IDIOMS[self.rng.usize(..IDIOMS.len())].replace('R', &r).replace('S', &s).split(" / ") {
            let line = line.chars().map(|c| if c == 'A' { self.source('f', false, scope) } else { c.into() }).collect();
            self.lines.push(line);
        }
    }

    fn instruction(&mut self, scope: Scope) {
        use Opcode::*;
        let common = [Mov, Mov, Add, Add, Mul, Mul, Mad, Mad, Min, Max, MovC, Dp3, IAdd];
        let choices = if self.rng.bool() { &common[..] } else { Opcode::ALL };
        let opcode = choices[self.rng.usize(..choices.len())];
        let (row, kinds) = (opcode.row(), opcode.destination_kinds());
        let takes_derivatives = matches!(opcode, Sample | SampleB | SampleC | Lod) || row.mnemonic.starts_with("deriv");
        let may_diverge = scope.depth > 0 || self.has_returned;
        if !row.profiles.contains(self.profile)
            || kinds.is_empty()
            || (takes_derivatives && may_diverge && self.derivatives == Derivatives::OutsideFlow)
        {
            return;
        }
        let mut operands = Vec::new();
        for kind in kinds.chars() {
            let mask = match kind {
                'D' => pick(self.rng, "xy zw xyzw"),
                _ if row.operands.contains('d') => pick(self.rng, "x w xy yw"),
                _ => mask(self.rng),
            };
            let is_null = kinds.len() == 2 && self.rng.u8(..4) == 0;
            operands.push(if is_null { "null".into() } else { self.destination(mask, scope) });
        }
        for (position, kind) in opcode.source_kinds().char_indices() {
            let follows_resource = opcode.source_kinds()[..position].contains('t') && opcode != SampleD;
            let is_scalar = follows_resource || matches!(opcode, ResInfo | LdRaw | LdStructured | EvalSampleIndex);
            operands.push(match kind {
                't' => format!("{}.{}", self.resource(opcode), swizzle(self.rng)),
                's' if matches!(opcode, Gather4 | Gather4Po) => format!("s0.{}", component(self.rng)),
                's' => (if row.mnemonic.contains("_c") { "s1" } else { "s0" }).into(),
                'v' => format!("v{}.{}", self.rng.u8(..4), swizzle(self.rng)),
                _ => self.source(kind, is_scalar, scope),
            });
        }
        let suffix = match opcode {
            Sample | SampleB | SampleC | SampleD if self.profile.model >= Model::V5_0 && self.rng.bool() => {
                operands.insert(1, "null".into());
                operands.push(self.source('f', true, scope));
                "_cl_s"
            }
            Sample | SampleL | Ld | Gather4 if operands[2].starts_with("t0") => pick(self.rng, " _aoffimmi(-2,1,0)"),
            ResInfo => pick(self.rng, " _uint _rcpFloat"),
            SampleInfo => pick(self.rng, " _uint"),
            _ if kinds.starts_with(['F', 'D']) || matches!(opcode, Mov | MovC) => pick(self.rng, "      _sat"),
            _ => "",
        };
        self.lines.push(format!("{}{suffix} {}", row.mnemonic, operands.join(", ")));
    }

    fn resource(&mut self, opcode: Opcode) -> &'static str {
        use Opcode::*;
        let choices = match opcode {
            Ld => "t0 t2 t3 t4",
            LdRaw => "t5",
            LdStructured => "t6",
            BufInfo => "t4 t5 t6",
            SampleInfo | SamplePos if self.profile.stage == Stage::Pixel => "t7 rasterizer",
            LdMs | SampleInfo | SamplePos => "t7",
            Gather4Po | Gather4PoC => "t0 t3",
            Gather4 | Gather4C | SampleC | SampleCLz => "t0 t1 t3",
            _ => "t0 t1 t2 t3",
        };
        pick(self.rng, choices)
    }
}
