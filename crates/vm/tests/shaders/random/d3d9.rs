//! Random vertex programs of models 1 to 3, and pixel programs of models 2 and 3.

use fastrand::Rng;
use weft3d_bytecode::d3d9::Opcode;
use weft3d_bytecode::{Model, Profile, Stage};

use super::{Derivatives, Source, component, mask, pick, swizzle, values};

const SUBROUTINES: u8 = 2;
/// Sequences that the compiler writes, and that the VM may fuse. `A` is any source, `R` and `S` temporaries.
const IDIOMS: [&str; 8] = [
    "mad R.x, A, c7.x, c7.y / frc R.x, R.x / mad R.x, R.x, c7.z, c7.w / sincos S.xy, R.x",
    "mad R, A, c7.x, c7.y / frc R, R / mad R, R, c7.z, c7.w / sincos S.y, R.z",
    "dp3 R.w, S, S / rsq R.w, R.w / mul R.xyz, S, R.w",
    "frc R, A / mad S, R, c7.z, c7.w / mul S, S, R / mad S, S, R, c7.y",
    "frc R, A / add S, R.yxzw, -R / mul S, S, R.xyyw",
    "rcp R.x, S.y / mul S, A, R.x",
    "max R, A, c6.x / min R, R, c6.y / mul S, R, A",
    "mul R, A, A / mad R, A, A, R / mad_sat S, A, A, R",
];

struct Generator<'a> {
    rng: &'a mut Rng,
    profile: Profile,
    derivatives: Derivatives,
    lines: Vec<String>,
    /// Routines may call only those with this label or a higher one.
    first_callable: u8,
}

/// What encloses an instruction.
#[derive(Clone, Copy, Default)]
struct Scope {
    depth: u8,
    in_loop: bool,
    has_counter: bool,
}

pub fn generate(rng: &mut Rng, profile: &str, derivatives: Derivatives) -> Source {
    let profile = Profile::all().find(|known| known.to_string() == profile).unwrap();
    let mut generator = Generator { rng, profile, derivatives, lines: Vec::new(), first_callable: 0 };
    let declarations = generator.declarations();
    for register in 0..4 {
        generator.lines.push(format!("mov r{register}, {}{register}", generator.input_file()));
    }
    generator.block(Scope::default());
    for register in 0..4 {
        generator.lines.push(format!("mov {}, r{register}", generator.output(register)));
    }
    for label in (0..SUBROUTINES).filter(|_| Opcode::Call.row().profiles.contains(profile)) {
        generator.first_callable = label + 1;
        generator.lines.extend((label == 0).then(|| "ret".into()));
        generator.lines.push(format!("label l{label}"));
        generator.block(Scope { depth: 2, ..Scope::default() });
        generator.lines.push("ret".into());
    }
    Source { declarations, lines: generator.lines }
}

impl Generator<'_> {
    fn has(&self, opcode: Opcode) -> bool {
        opcode.row().profiles.contains(self.profile)
    }

    fn is_pixel(&self) -> bool {
        self.profile.stage == Stage::Pixel
    }

    fn is_model_3(&self) -> bool {
        self.profile.model >= Model::V3_0
    }

    fn input_file(&self) -> &'static str {
        if self.is_pixel() && !self.is_model_3() { "t" } else { "v" }
    }

    fn output(&self, index: usize) -> String {
        match (self.is_pixel(), self.is_model_3()) {
            (true, _) => format!("oC{index}"),
            (false, true) => format!("o{index}"),
            (false, false) => ["oPos", "oT0", "oT1", "oD0"][index].into(),
        }
    }

    fn declarations(&mut self) -> String {
        let mut lines = vec![self.profile.to_string()];
        lines.extend((3..6).map(|index| format!("def c{index}, {}", values::literal(self.rng))));
        lines.push("def c6, 0, 1, -1, 0.5\ndef c7, 0.159154937, 0.5, 6.28318548, -3.14159274".into());
        if self.has(Opcode::Rep) {
            let (count, start, step) = (self.rng.u8(..5), self.rng.u8(..4), self.rng.i8(-1..3));
            lines.push(format!("defi i2, {count}, {start}, {step}, 0\ndefb b2, {}", self.rng.bool()));
        }
        for i in 0..4 {
            lines.push(if self.input_file() == "t" { format!("dcl t{i}") } else { format!("dcl_texcoord{i} v{i}") });
            lines.extend((self.is_model_3() && !self.is_pixel()).then(|| format!("dcl_texcoord{i} o{i}")));
        }
        lines.extend((self.is_model_3() && self.is_pixel()).then(|| "dcl vPos.xy\ndcl vFace".into()));
        lines.extend((self.is_model_3() || self.is_pixel()).then(|| "dcl_2d s0\ndcl_cube s1\ndcl_volume s2".into()));
        lines.join("\n")
    }

    fn temporary(&mut self) -> String {
        format!("r{}", self.rng.u8(..5))
    }

    fn register(&mut self, scope: Scope) -> String {
        let index = self.rng.u8(..4);
        match self.rng.u8(..16) {
            0..3 => format!("c{}", self.rng.u8(..8)),
            3 | 4 => format!("{}{index}", self.input_file()),
            5 if self.profile.model == Model::V1_1 => format!("c[a0.x + {index}]"),
            5 if !self.is_pixel() => format!("c[a0.{} + {index}]", component(self.rng)),
            6 if scope.has_counter && !self.is_pixel() => format!("c[aL + {index}]"),
            7 if scope.has_counter && self.is_model_3() => format!("v[aL + {index}]"),
            8 if self.is_model_3() && self.is_pixel() && index == 0 => pick(self.rng, "vPos vFace").into(),
            _ => self.temporary(),
        }
    }

    fn modified(&mut self, scope: Scope) -> String {
        let abs = if self.is_model_3() { pick(self.rng, "     _abs") } else { "" };
        format!("{}{}{abs}", pick(self.rng, "   -"), self.register(scope))
    }

    fn vector(&mut self, scope: Scope) -> String {
        format!("{}.{}", self.modified(scope), swizzle(self.rng))
    }

    fn scalar(&mut self, scope: Scope) -> String {
        format!("{}.{}", self.modified(scope), component(self.rng))
    }

    fn predicate(&mut self) -> String {
        format!("{}p0.{}", pick(self.rng, " !"), component(self.rng))
    }

    fn boolean(&mut self) -> String {
        if self.has(Opcode::SetP) && self.rng.bool() { self.predicate() } else { pick(self.rng, "b0 b1 !b1 b2").into() }
    }

    fn comparison(&mut self, scope: Scope) -> String {
        format!("{} {}, {}", pick(self.rng, "gt lt ge le gt lt eq ne"), self.scalar(scope), self.scalar(scope))
    }

    fn block(&mut self, scope: Scope) {
        for _ in 0..self.rng.usize(1..if scope.depth == 0 { 24 } else { 6 }) {
            match self.rng.u8(..20) {
                0..5 if self.has(Opcode::If) => self.flow(scope),
                5 if self.has(Opcode::Nrm) => self.idiom(scope),
                _ => self.instruction(scope),
            }
        }
    }

    fn flow(&mut self, scope: Scope) {
        let (inner, is_dynamic) = (Scope { depth: scope.depth + 1, ..scope }, self.has(Opcode::IfC));
        let integer = self.rng.u8(..3);
        let line = match self.rng.u8(..8) {
            0..3 if scope.depth < 4 => {
                let test = if is_dynamic && self.rng.bool() {
                    format!("if_{}", self.comparison(scope))
                } else {
                    format!("if {}", self.boolean())
                };
                self.nest(test, inner);
                if self.rng.bool() {
                    self.nest("else".into(), inner);
                }
                "endif".into()
            }
            3 if scope.depth < 3 && self.has(Opcode::Loop) => {
                self.nest(format!("loop aL, i{integer}"), Scope { in_loop: true, has_counter: true, ..inner });
                "endloop".into()
            }
            4 if scope.depth < 3 => {
                self.nest(format!("rep i{integer}"), Scope { in_loop: true, ..inner });
                "endrep".into()
            }
            5 if self.first_callable < SUBROUTINES => {
                let label = self.rng.u8(self.first_callable..SUBROUTINES);
                if self.rng.bool() { format!("call l{label}") } else { format!("callnz l{label}, {}", self.boolean()) }
            }
            _ if scope.in_loop && is_dynamic => match self.rng.u8(..5) {
                0 => "break".into(),
                1 => format!("breakp {}", self.predicate()),
                _ => format!("break_{}", self.comparison(scope)),
            },
            _ => return,
        };
        self.lines.push(line);
    }

    fn nest(&mut self, opening: String, scope: Scope) {
        self.lines.push(opening);
        self.block(scope);
    }

    fn idiom(&mut self, scope: Scope) {
        let first = self.rng.u8(..5);
        let idiom = IDIOMS[self.rng.usize(..IDIOMS.len())]
            .replace('R', &format!("r{first}"))
            .replace('S', &format!("r{}", (first + 1) % 5));
        for line in idiom.split(" / ") {
            let mut line: String = line.chars().map(|c| if c == 'A' { self.vector(scope) } else { c.into() }).collect();
            if line.starts_with("sincos") && !self.is_model_3() {
                line += ", c0, c1";
            }
            self.lines.push(line);
        }
    }

    fn instruction(&mut self, scope: Scope) {
        use Opcode::*;
        let common = [Mov, Add, Mul, Mad, Mad, SetP, Cmp];
        let choices = if self.rng.bool() { &common[..] } else { Opcode::ALL };
        let opcode = choices[self.rng.usize(..choices.len())];
        let takes_derivatives = matches!(opcode, Dsx | Dsy | TexLd | TexLdB | TexLdP);
        let is_barred = takes_derivatives && scope.depth > 0 && self.derivatives == Derivatives::OutsideFlow;
        if !self.has(opcode) || !opcode.has_destination() || is_barred {
            return;
        }
        let (mnemonic, temporary) = (opcode.row().mnemonic, self.temporary());
        let line = match opcode {
            Mov if self.profile.model == Model::V1_1 && self.rng.bool() => format!("mov a0.x, {}", self.scalar(scope)),
            Mov if scope.has_counter && self.is_model_3() && !self.is_pixel() => {
                format!("mov o[aL + 1], {}", self.vector(scope))
            }
            MovA => format!("mova a0.{}, {}", mask(self.rng), self.vector(scope)),
            SetP => format!(
                "setp_{} p0.{}, {}, {}",
                pick(self.rng, "gt lt ge le eq ne"),
                mask(self.rng),
                self.vector(scope),
                self.vector(scope)
            ),
            TexKill => format!("texkill {temporary}.{}", component(self.rng)),
            SinCos => format!("sincos {temporary}.{}, {}", pick(self.rng, "x y xy"), self.scalar(scope)),
            SinCos2 => format!("sincos {temporary}.{}, {}, c0, c1", pick(self.rng, "x y xy"), self.scalar(scope)),
            Sgn => format!("sgn {temporary}.{}, {}, r8, r9", mask(self.rng), self.vector(scope)),
            Crs => format!("crs {temporary}.{}, {}, {}", mask(self.rng), self.modified(scope), self.modified(scope)),
            M4x4 | M4x3 | M3x4 | M3x3 | M3x2 => {
                let (mask, vector) = (mask(self.rng), self.vector(scope));
                format!("{mnemonic} {temporary}.{mask}, {vector}, {}", pick(self.rng, "c0 c2 c5 r0"))
            }
            _ => {
                let saturate = if self.profile.model == Model::V1_1 { "" } else { pick(self.rng, "     _sat") };
                let mut line = format!("{mnemonic}{saturate} {temporary}.{}", mask(self.rng));
                for (position, kind) in opcode.source_kinds().chars().enumerate() {
                    let is_scalar = matches!(opcode, Rcp | Rsq | Exp | ExpP | Log | LogP | Pow)
                        || (opcode == Dp2Add && position == 2);
                    line += ", ";
                    line += &match kind {
                        's' => format!("s{}.{}", self.rng.u8(..3), swizzle(self.rng)),
                        _ if is_scalar => self.scalar(scope),
                        _ => self.vector(scope),
                    };
                }
                line
            }
        };
        let predicate = match self.rng.u8(..10) {
            0 if self.has(SetP) => format!("({}) ", self.predicate()),
            1 if self.has(SetP) && opcode != SinCos2 => "(p0) ".into(),
            _ => String::new(),
        };
        self.lines.push(predicate + &line);
    }
}
