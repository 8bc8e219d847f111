//! The instruction table of models 1 to 3. `dcl` and the `def` family are [declarations](super::Declaration).

use crate::Model::{self, V1_1, V1_2, V1_3, V1_4, V2_0, V2Sw, V2X, V3_0, V3Sw};
use crate::error::{Error, Result};
use crate::keyword::opcodes;
use crate::{Mask, Profile, Profiles, Stage};

/// What the table says of an opcode.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The low 16 bits of the instruction token, and above them the control bits that tell `texld` forms apart.
    pub code: u32,
    /// The name in assembly, without a comparison or modifiers.
    pub mnemonic: &'static str,
    /// One letter for each operand: `D` is the destination; the sources are a value `v`, a sampler `s`, an `i#` `i`,
    /// a `b#` or `p0` `b`, `p0` alone `p`, a label `l` and the loop counter `a`.
    pub operands: &'static str,
    /// The profiles that have the instruction.
    pub profiles: Profiles,
}

pub(super) const fn vs(first: Model) -> Profiles {
    Profiles::span(Stage::Vertex, first, V3Sw)
}

pub(super) const fn ps(first: Model) -> Profiles {
    ps_only(first, V3Sw)
}

pub(super) const fn ps_only(first: Model, last: Model) -> Profiles {
    Profiles::span(Stage::Pixel, first, last)
}

pub(super) const fn both(first_vs: Model, first_ps: Model) -> Profiles {
    vs(first_vs).and(ps(first_ps))
}

const MODEL_2: Profiles = Profiles::span(Stage::Vertex, V2_0, V2Sw).and(ps_only(V2_0, V2Sw));

opcodes! {
    /// An operation of models 1 to 3. Forms that share a number but differ in operands have a value each.
    Opcode;

    Nop           0  "nop"          ""      both(V1_1, V1_1);
    Mov           1  "mov"          "Dv"    both(V1_1, V1_1);
    Add           2  "add"          "Dvv"   both(V1_1, V1_1);
    Sub           3  "sub"          "Dvv"   both(V1_1, V1_1);
    Mad           4  "mad"          "Dvvv"  both(V1_1, V1_1);
    Mul           5  "mul"          "Dvv"   both(V1_1, V1_1);
    Rcp           6  "rcp"          "Dv"    both(V1_1, V2_0);
    Rsq           7  "rsq"          "Dv"    both(V1_1, V2_0);
    Dp3           8  "dp3"          "Dvv"   both(V1_1, V1_1);
    Dp4           9  "dp4"          "Dvv"   both(V1_1, V1_2);
    Min           10 "min"          "Dvv"   both(V1_1, V2_0);
    Max           11 "max"          "Dvv"   both(V1_1, V2_0);
    Slt           12 "slt"          "Dvv"   vs(V1_1);
    Sge           13 "sge"          "Dvv"   vs(V1_1);
    Exp           14 "exp"          "Dv"    both(V1_1, V2_0);
    Log           15 "log"          "Dv"    both(V1_1, V2_0);
    Lit           16 "lit"          "Dv"    vs(V1_1);
    Dst           17 "dst"          "Dvv"   vs(V1_1);
    Lrp           18 "lrp"          "Dvvv"  both(V2_0, V1_1);
    Frc           19 "frc"          "Dv"    both(V1_1, V2_0);
    M4x4          20 "m4x4"         "Dvv"   both(V1_1, V2_0);
    M4x3          21 "m4x3"         "Dvv"   both(V1_1, V2_0);
    M3x4          22 "m3x4"         "Dvv"   both(V1_1, V2_0);
    M3x3          23 "m3x3"         "Dvv"   both(V1_1, V2_0);
    M3x2          24 "m3x2"         "Dvv"   both(V1_1, V2_0);
    Call          25 "call"         "l"     both(V2_0, V2X);
    CallNz        26 "callnz"       "lb"    both(V2_0, V2X);
    Loop          27 "loop"         "ai"    both(V2_0, V3_0);
    Ret           28 "ret"          ""      both(V2_0, V2X);
    EndLoop       29 "endloop"      ""      both(V2_0, V3_0);
    Label         30 "label"        "l"     both(V2_0, V2X);
    Pow           32 "pow"          "Dvv"   both(V2_0, V2_0);
    Crs           33 "crs"          "Dvv"   both(V2_0, V2_0);
    /// The last two sources are scratch registers, whose values do not matter.
    Sgn           34 "sgn"          "Dvvv"  vs(V2_0);
    Abs           35 "abs"          "Dv"    both(V2_0, V2_0);
    Nrm           36 "nrm"          "Dv"    both(V2_0, V2_0);
    /// The form of model 2, with two constant registers after the angle.
    SinCos2       37 "sincos"       "Dvvv"  MODEL_2;
    /// The form of model 3.
    SinCos        37 "sincos"       "Dv"    both(V3_0, V3_0);
    Rep           38 "rep"          "i"     both(V2_0, V2X);
    EndRep        39 "endrep"       ""      both(V2_0, V2X);
    If            40 "if"           "b"     both(V2_0, V2X);
    /// With a comparison, as in `if_gt`.
    IfC           41 "if"           "vv"    both(V2X, V2X);
    Else          42 "else"         ""      both(V2_0, V2X);
    EndIf         43 "endif"        ""      both(V2_0, V2X);
    Break         44 "break"        ""      both(V2X, V2X);
    /// With a comparison, as in `break_gt`.
    BreakC        45 "break"        "vv"    both(V2X, V2X);
    MovA          46 "mova"         "Dv"    vs(V2_0);
    TexCoord      64 "texcoord"     "D"     ps_only(V1_1, V1_3);
    TexCrd        64 "texcrd"       "Dv"    ps_only(V1_4, V1_4);
    /// Its operand is a destination token, but is only read.
    TexKill       65 "texkill"      "D"     ps(V1_1);
    Tex           66 "tex"          "D"     ps_only(V1_1, V1_3);
    /// The form of `ps_1_4`, where the number of the destination selects the sampler.
    TexLd14       66 "texld"        "Dv"    ps_only(V1_4, V1_4);
    TexLd         66 "texld"        "Dvs"   ps(V2_0);
    TexLdP   0x10042 "texldp"       "Dvs"   ps(V2_0);
    TexLdB   0x20042 "texldb"       "Dvs"   ps(V2_0);
    TexBem        67 "texbem"       "Dv"    ps_only(V1_1, V1_3);
    TexBemL       68 "texbeml"      "Dv"    ps_only(V1_1, V1_3);
    TexReg2Ar     69 "texreg2ar"    "Dv"    ps_only(V1_1, V1_3);
    TexReg2Gb     70 "texreg2gb"    "Dv"    ps_only(V1_1, V1_3);
    TexM3x2Pad    71 "texm3x2pad"   "Dv"    ps_only(V1_1, V1_3);
    TexM3x2Tex    72 "texm3x2tex"   "Dv"    ps_only(V1_1, V1_3);
    TexM3x3Pad    73 "texm3x3pad"   "Dv"    ps_only(V1_1, V1_3);
    TexM3x3Tex    74 "texm3x3tex"   "Dv"    ps_only(V1_1, V1_3);
    TexM3x3Spec   76 "texm3x3spec"  "Dvv"   ps_only(V1_1, V1_3);
    TexM3x3VSpec  77 "texm3x3vspec" "Dv"    ps_only(V1_1, V1_3);
    ExpP          78 "expp"         "Dv"    vs(V1_1);
    LogP          79 "logp"         "Dv"    vs(V1_1);
    Cnd           80 "cnd"          "Dvvv"  ps_only(V1_1, V1_4);
    TexReg2Rgb    82 "texreg2rgb"   "Dv"    ps_only(V1_2, V1_3);
    TexDp3Tex     83 "texdp3tex"    "Dv"    ps_only(V1_2, V1_3);
    TexM3x2Depth  84 "texm3x2depth" "Dv"    ps_only(V1_3, V1_3);
    TexDp3        85 "texdp3"       "Dv"    ps_only(V1_2, V1_3);
    TexM3x3       86 "texm3x3"      "Dv"    ps_only(V1_2, V1_3);
    TexDepth      87 "texdepth"     "D"     ps_only(V1_4, V1_4);
    Cmp           88 "cmp"          "Dvvv"  ps(V1_2);
    Bem           89 "bem"          "Dvv"   ps_only(V1_4, V1_4);
    Dp2Add        90 "dp2add"       "Dvvv"  ps(V2_0);
    Dsx           91 "dsx"          "Dv"    ps(V2X);
    Dsy           92 "dsy"          "Dv"    ps(V2X);
    TexLdD        93 "texldd"       "Dvsvv" ps(V2X);
    /// With a comparison, as in `setp_gt`.
    SetP          94 "setp"         "Dvv"   both(V2X, V2X);
    TexLdL        95 "texldl"       "Dvs"   both(V3_0, V3_0);
    BreakP        96 "breakp"       "p"     both(V2X, V2X);
    Phase     0xfffd "phase"        ""      ps_only(V1_4, V1_4);
}

impl Opcode {
    /// Of the opcodes that fit, the one that the profile has, or else the first.
    pub(super) fn choose(profile: Profile, fits: impl Fn(Self) -> bool) -> Option<Self> {
        let mut fitting = Self::ALL.iter().copied().filter(|&opcode| fits(opcode));
        fitting.clone().find(|opcode| opcode.row().profiles.contains(profile)).or_else(|| fitting.next())
    }

    pub(super) fn check_profile(self, profile: Profile) -> Result<()> {
        let Row { mnemonic, profiles, .. } = *self.row();
        match self {
            _ if profiles.contains(profile) => Ok(()),
            Self::SinCos | Self::SinCos2 => Err(Error::invalid(match profile.model.major() {
                1 => format!("sincos does not exist in {profile}: it needs shader model 2 or later"),
                2 => format!("sincos takes three sources in {profile}: the angle and two constant registers"),
                _ => format!("sincos takes one source in {profile}: only model 2 has the two constant registers"),
            })),
            _ => Err(profiles.lack(mnemonic, profile)),
        }
    }

    /// Whether the first operand is a destination token.
    pub fn has_destination(self) -> bool {
        self.row().operands.starts_with('D')
    }

    /// The letters of [`Row::operands`] that stand for sources.
    pub fn source_kinds(self) -> &'static str {
        self.row().operands.trim_start_matches('D')
    }

    /// Whether the instruction carries a [`Comparison`](super::Comparison).
    pub fn compares(self) -> bool {
        matches!(self, Self::IfC | Self::BreakC | Self::SetP)
    }

    /// The components that the instruction has a result for. It leaves the others alone, whatever its mask.
    pub fn computed_mask(self) -> Mask {
        match (self, self.matrix_size()) {
            (_, Some((_, rows))) => Mask::from_bits((1 << rows) - 1),
            (Self::Crs, _) => Mask::XYZ,
            (Self::Bem, _) => Mask::XY,
            _ => Mask::ALL,
        }
    }

    /// For `m4x4` and its kin: the components in each dot product, and the registers that the second source spans.
    pub fn matrix_size(self) -> Option<(usize, usize)> {
        match self {
            Self::M4x4 => Some((4, 4)),
            Self::M4x3 => Some((4, 3)),
            Self::M3x4 => Some((3, 4)),
            Self::M3x3 => Some((3, 3)),
            Self::M3x2 => Some((3, 2)),
            _ => None,
        }
    }
}
