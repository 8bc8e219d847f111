//! The instruction table of models 4 and 5. The `dcl_*` family are [declarations](super::Declaration).

use crate::Model::{self, V4_0, V4_1, V5_0};
use crate::keyword::opcodes;
use crate::{Profiles, Stage};

/// What the table says of an opcode.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The low 11 bits of the opcode token.
    pub code: u32,
    /// The name in assembly, without suffixes.
    pub mnemonic: &'static str,
    /// One letter for each operand, in upper case for destinations. Values are float `f`, signed `i`, unsigned `u`,
    /// bit patterns `b`, double `d`, or of any type `x`. The rest are a condition `c` (with `_z` or `_nz`), a resource
    /// `t`, a sampler `s`, a label `l`, a stream `m` and an input register `v`.
    pub operands: &'static str,
    /// The profiles that have the instruction.
    pub profiles: Profiles,
}

pub(super) const fn gs(first: Model) -> Profiles {
    Profiles::span(Stage::Geometry, first, V5_0)
}

pub(super) const fn ps(first: Model) -> Profiles {
    Profiles::span(Stage::Pixel, first, V5_0)
}

pub(super) const fn all(first: Model) -> Profiles {
    Profiles::span(Stage::Vertex, first, V5_0).and(gs(first)).and(ps(first))
}

// In the order of the codes, for a binary search.
opcodes! {
    /// An operation of models 4 and 5.
    Opcode;

    Add               0   "add"                "Fff"    all(V4_0);
    And               1   "and"                "Bbb"    all(V4_0);
    Break             2   "break"              ""       all(V4_0);
    BreakC            3   "breakc"             "c"      all(V4_0);
    Call              4   "call"               "l"      all(V4_0);
    CallC             5   "callc"              "cl"     all(V4_0);
    /// Its operand is a literal.
    Case              6   "case"               "i"      all(V4_0);
    Continue          7   "continue"           ""       all(V4_0);
    ContinueC         8   "continuec"          "c"      all(V4_0);
    Cut               9   "cut"                ""       gs(V4_0);
    Default           10  "default"            ""       all(V4_0);
    DerivRtx          11  "deriv_rtx"          "Ff"     ps(V4_0);
    DerivRty          12  "deriv_rty"          "Ff"     ps(V4_0);
    Discard           13  "discard"            "c"      ps(V4_0);
    Div               14  "div"                "Fff"    all(V4_0);
    Dp2               15  "dp2"                "Fff"    all(V4_0);
    Dp3               16  "dp3"                "Fff"    all(V4_0);
    Dp4               17  "dp4"                "Fff"    all(V4_0);
    Else              18  "else"               ""       all(V4_0);
    Emit              19  "emit"               ""       gs(V4_0);
    EmitThenCut       20  "emit_then_cut"      ""       gs(V4_0);
    EndIf             21  "endif"              ""       all(V4_0);
    EndLoop           22  "endloop"            ""       all(V4_0);
    EndSwitch         23  "endswitch"          ""       all(V4_0);
    Eq                24  "eq"                 "Bff"    all(V4_0);
    Exp               25  "exp"                "Ff"     all(V4_0);
    Frc               26  "frc"                "Ff"     all(V4_0);
    FtoI              27  "ftoi"               "If"     all(V4_0);
    FtoU              28  "ftou"               "Uf"     all(V4_0);
    Ge                29  "ge"                 "Bff"    all(V4_0);
    IAdd              30  "iadd"               "Iii"    all(V4_0);
    If                31  "if"                 "c"      all(V4_0);
    IEq               32  "ieq"                "Bii"    all(V4_0);
    IGe               33  "ige"                "Bii"    all(V4_0);
    ILt               34  "ilt"                "Bii"    all(V4_0);
    IMad              35  "imad"               "Iiii"   all(V4_0);
    IMax              36  "imax"               "Iii"    all(V4_0);
    IMin              37  "imin"               "Iii"    all(V4_0);
    /// The high half, then the low half.
    IMul              38  "imul"               "IIii"   all(V4_0);
    INe               39  "ine"                "Bii"    all(V4_0);
    INeg              40  "ineg"               "Ii"     all(V4_0);
    IShl              41  "ishl"               "Iii"    all(V4_0);
    IShr              42  "ishr"               "Iii"    all(V4_0);
    ItoF              43  "itof"               "Fi"     all(V4_0);
    Label             44  "label"              "l"      all(V4_0);
    Ld                45  "ld"                 "Xit"    all(V4_0);
    LdMs              46  "ldms"               "Xiti"   all(V4_0);
    Log               47  "log"                "Ff"     all(V4_0);
    Loop              48  "loop"               ""       all(V4_0);
    Lt                49  "lt"                 "Bff"    all(V4_0);
    Mad               50  "mad"                "Ffff"   all(V4_0);
    Min               51  "min"                "Fff"    all(V4_0);
    Max               52  "max"                "Fff"    all(V4_0);
    Mov               54  "mov"                "Xx"     all(V4_0);
    MovC              55  "movc"               "Xxxx"   all(V4_0);
    Mul               56  "mul"                "Fff"    all(V4_0);
    Ne                57  "ne"                 "Bff"    all(V4_0);
    Nop               58  "nop"                ""       all(V4_0);
    Not               59  "not"                "Bb"     all(V4_0);
    Or                60  "or"                 "Bbb"    all(V4_0);
    ResInfo           61  "resinfo"            "Xut"    all(V4_0);
    Ret               62  "ret"                ""       all(V4_0);
    RetC              63  "retc"               "c"      all(V4_0);
    RoundNe           64  "round_ne"           "Ff"     all(V4_0);
    RoundNi           65  "round_ni"           "Ff"     all(V4_0);
    RoundPi           66  "round_pi"           "Ff"     all(V4_0);
    RoundZ            67  "round_z"            "Ff"     all(V4_0);
    Rsq               68  "rsq"                "Ff"     all(V4_0);
    Sample            69  "sample"             "Ffts"   ps(V4_0);
    SampleC           70  "sample_c"           "Fftsf"  ps(V4_0);
    SampleCLz         71  "sample_c_lz"        "Fftsf"  all(V4_0);
    SampleL           72  "sample_l"           "Fftsf"  all(V4_0);
    SampleD           73  "sample_d"           "Fftsff" all(V4_0);
    SampleB           74  "sample_b"           "Fftsf"  ps(V4_0);
    Sqrt              75  "sqrt"               "Ff"     all(V4_0);
    Switch            76  "switch"             "i"      all(V4_0);
    /// The sine, then the cosine.
    SinCos            77  "sincos"             "FFf"    all(V4_0);
    /// The quotient, then the remainder.
    UDiv              78  "udiv"               "UUuu"   all(V4_0);
    ULt               79  "ult"                "Buu"    all(V4_0);
    UGe               80  "uge"                "Buu"    all(V4_0);
    /// The high half, then the low half.
    UMul              81  "umul"               "UUuu"   all(V4_0);
    UMad              82  "umad"               "Uuuu"   all(V4_0);
    UMax              83  "umax"               "Uuu"    all(V4_0);
    UMin              84  "umin"               "Uuu"    all(V4_0);
    UShr              85  "ushr"               "Uuu"    all(V4_0);
    UtoF              86  "utof"               "Fu"     all(V4_0);
    Xor               87  "xor"                "Bbb"    all(V4_0);
    Lod               108 "lod"                "Ffts"   ps(V4_1);
    /// The sampler's selection gives the channel, as in all the `gather4` forms.
    Gather4           109 "gather4"            "Xfts"   all(V4_1);
    /// The resource may be `rasterizer`.
    SamplePos         110 "samplepos"          "Ftu"    all(V4_1);
    /// The resource may be `rasterizer`.
    SampleInfo        111 "sampleinfo"         "Xt"     all(V4_1);
    EmitStream        117 "emit_stream"        "m"      gs(V5_0);
    CutStream         118 "cut_stream"         "m"      gs(V5_0);
    EmitThenCutStream 119 "emit_then_cut_stream" "m"    gs(V5_0);
    BufInfo           121 "bufinfo"            "Ut"     all(V4_0);
    DerivRtxCoarse    122 "deriv_rtx_coarse"   "Ff"     ps(V5_0);
    DerivRtxFine      123 "deriv_rtx_fine"     "Ff"     ps(V5_0);
    DerivRtyCoarse    124 "deriv_rty_coarse"   "Ff"     ps(V5_0);
    DerivRtyFine      125 "deriv_rty_fine"     "Ff"     ps(V5_0);
    Gather4C          126 "gather4_c"          "Fftsf"  all(V5_0);
    Gather4Po         127 "gather4_po"         "Xfits"  all(V5_0);
    Gather4PoC        128 "gather4_po_c"       "Ffitsf" all(V5_0);
    Rcp               129 "rcp"                "Ff"     all(V5_0);
    F32toF16          130 "f32tof16"           "Uf"     all(V5_0);
    F16toF32          131 "f16tof32"           "Fu"     all(V5_0);
    /// The sum, then the carry.
    UAddC             132 "uaddc"              "UUuu"   all(V5_0);
    /// The difference, then the borrow.
    USubB             133 "usubb"              "UUuu"   all(V5_0);
    CountBits         134 "countbits"          "Uu"     all(V5_0);
    FirstBitHi        135 "firstbit_hi"        "Uu"     all(V5_0);
    FirstBitLo        136 "firstbit_lo"        "Uu"     all(V5_0);
    FirstBitShi       137 "firstbit_shi"       "Ui"     all(V5_0);
    UBfe              138 "ubfe"               "Uuuu"   all(V5_0);
    IBfe              139 "ibfe"               "Iiii"   all(V5_0);
    Bfi               140 "bfi"                "Uuuuu"  all(V5_0);
    BfRev             141 "bfrev"              "Uu"     all(V5_0);
    SwapC             142 "swapc"              "XXxxx"  all(V5_0);
    LdRaw             165 "ld_raw"             "Xut"    all(V4_0);
    LdStructured      167 "ld_structured"      "Xuut"   all(V4_0);
    DAdd              191 "dadd"               "Ddd"    all(V5_0);
    DMax              192 "dmax"               "Ddd"    all(V5_0);
    DMin              193 "dmin"               "Ddd"    all(V5_0);
    DMul              194 "dmul"               "Ddd"    all(V5_0);
    DEq               195 "deq"                "Bdd"    all(V5_0);
    DGe               196 "dge"                "Bdd"    all(V5_0);
    DLt               197 "dlt"                "Bdd"    all(V5_0);
    DNe               198 "dne"                "Bdd"    all(V5_0);
    DMov              199 "dmov"               "Dd"     all(V5_0);
    DMovC             200 "dmovc"              "Dxdd"   all(V5_0);
    DtoF              201 "dtof"               "Fd"     all(V5_0);
    FtoD              202 "ftod"               "Df"     all(V5_0);
    EvalSnapped       203 "eval_snapped"       "Fvi"    ps(V5_0);
    EvalSampleIndex   204 "eval_sample_index"  "Fvi"    ps(V5_0);
    EvalCentroid      205 "eval_centroid"      "Fv"     ps(V5_0);
    /// Meant for a debugger; does nothing on a device.
    Abort             207 "abort"              ""       all(V4_0);
    /// Meant for a debugger; does nothing on a device.
    DebugBreak        208 "debug_break"        ""       all(V4_0);
    DDiv              210 "ddiv"               "Ddd"    all(V5_0);
    DFma              211 "dfma"               "Dddd"   all(V5_0);
    DRcp              212 "drcp"               "Dd"     all(V5_0);
    MSad              213 "msad"               "Uuuu"   all(V5_0);
    DtoI              214 "dtoi"               "Id"     all(V5_0);
    DtoU              215 "dtou"               "Ud"     all(V5_0);
    ItoD              216 "itod"               "Di"     all(V5_0);
    UtoD              217 "utod"               "Du"     all(V5_0);
    /// True whatever its source, because no resource is tiled.
    CheckAccessFullyMapped 234 "check_access_fully_mapped" "Bu" all(V5_0);
}

/// Direct3D 11.2 gave these instructions a second number, for a form with a status result after the destination.
/// Where the last column says so, that form also ends with a level-of-detail clamp.
const FEEDBACK_FORMS: [(Opcode, u32, bool); 14] = [
    (Opcode::Gather4, 219, false),
    (Opcode::Gather4C, 220, false),
    (Opcode::Gather4Po, 221, false),
    (Opcode::Gather4PoC, 222, false),
    (Opcode::Ld, 223, false),
    (Opcode::LdMs, 224, false),
    (Opcode::LdRaw, 226, false),
    (Opcode::LdStructured, 227, false),
    (Opcode::SampleL, 228, false),
    (Opcode::SampleCLz, 229, false),
    (Opcode::Sample, 230, true),
    (Opcode::SampleB, 231, true),
    (Opcode::SampleD, 232, true),
    (Opcode::SampleC, 233, true),
];

impl Opcode {
    /// The opcode with this number, and whether the number is that of its feedback form.
    pub(super) fn from_code(code: u32) -> Option<(Self, bool)> {
        let plain = TABLE.binary_search_by_key(&code, |row| row.code).ok().map(|index| (Self::ALL[index], false));
        plain.or_else(|| FEEDBACK_FORMS.iter().find(|form| form.1 == code).map(|form| (form.0, true)))
    }

    /// The number of the feedback form, and whether that form has a clamp.
    pub(super) fn feedback_form(self) -> Option<(u32, bool)> {
        FEEDBACK_FORMS.iter().find(|form| form.0 == self).map(|form| (form.1, form.2))
    }

    /// A letter for each operand that stands in bytecode or assembly.
    pub(super) fn operand_kinds(self, has_feedback: bool) -> impl Iterator<Item = char> {
        let (status, clamp) = match self.feedback_form().filter(|_| has_feedback) {
            Some((_, has_clamp)) => ("U", if has_clamp { "f" } else { "" }),
            None => ("", ""),
        };
        [self.destination_kinds(), status, self.source_kinds(), clamp].into_iter().flat_map(str::chars)
    }

    /// The letters of [`Row::operands`] that stand for destinations.
    pub fn destination_kinds(self) -> &'static str {
        self.row().operands.trim_end_matches(char::is_lowercase)
    }

    /// The letters of [`Row::operands`] that stand for sources.
    pub fn source_kinds(self) -> &'static str {
        self.row().operands.trim_start_matches(char::is_uppercase)
    }

    /// Whether the instruction tests its first source for zero or non-zero.
    pub fn tests(self) -> bool {
        self.row().operands.starts_with('c')
    }
}
