//! Random programs of `ps_1_3` and `ps_1_4`.

use fastrand::Rng;

use super::{Source, pick, values};

/// Each fills `t1` to `t3` from `t0`.
const TEXTURE_SEQUENCES: [&str; 9] = [
    "texbem t1, t0 / texbeml t2, t0 / texcoord t3",
    "texreg2ar t1, t0 / texreg2gb t2, t1 / texreg2rgb t3, t0",
    "texdp3 t1, t0 / texdp3tex t2, t0_bx2 / tex t3",
    "texm3x2pad t1, t0 / texm3x2tex t2, t0 / texkill t3",
    "tex t1 / texm3x2pad t2, t0 / texm3x2depth t3, t0",
    "texm3x3pad t1, t0 / texm3x3pad t2, t0 / texm3x3 t3, t0",
    "texm3x3pad t1, t0_bx2 / texm3x3pad t2, t0_bx2 / texm3x3tex t3, t0_bx2",
    "texm3x3pad t1, t0 / texm3x3pad t2, t0 / texm3x3spec t3, t0, c1",
    "texm3x3pad t1, t0 / texm3x3pad t2, t0 / texm3x3vspec t3, t0",
];

pub fn generate(rng: &mut Rng) -> Source {
    let is_1_4 = rng.bool();
    let mut lines: Vec<String> = Vec::new();
    if is_1_4 {
        for register in 1..6 {
            let source = format!("t{}{}", rng.u8(..4), pick(rng, " .xyz _dw.xyw"));
            let mask = if source.contains("_dw") { "xy" } else { "xyz" };
            lines.push(if rng.bool() {
                format!("texld r{register}, {source}")
            } else {
                format!("texcrd r{register}.{mask}, {source}")
            });
        }
        lines.push("bem r1.rg, r2, r3".into());
        arithmetic(rng, &mut lines, "r0 r1 r2 r3 r5", true);
        lines.extend(["phase", pick(rng, "nop texkill_r1 texdepth_r5")].map(|line| line.replace('_', " ")));
        lines.push(format!("texld r{}, r{}{}", rng.u8(..4), rng.u8(..4), pick(rng, " _dz")));
        arithmetic(rng, &mut lines, "r0 r1 r2 r3", true);
    } else {
        lines.push(format!("{} t0", pick(rng, "tex texcoord")));
        lines.extend(TEXTURE_SEQUENCES[rng.usize(..TEXTURE_SEQUENCES.len())].split(" / ").map(String::from));
        arithmetic(rng, &mut lines, "r0 r1 t0 t1 t2 t3", false);
    }
    lines.push(format!("add_d4 r0, r0, {}", if is_1_4 { "r1" } else { "t3" }));
    Source { declarations: format!("ps_1_{}\ndef c0, {}", 3 + u8::from(is_1_4), values::literal(rng)), lines }
}

fn arithmetic(rng: &mut Rng, lines: &mut Vec<String>, temporaries: &str, is_1_4: bool) {
    for _ in 0..rng.usize(1..5) {
        let is_pair = rng.bool();
        for (prefix, mask) in if is_pair { &[("", ".rgb"), ("+", ".a")][..] } else { &[("", "")] } {
            let (mnemonic, sources) =
                pick(rng, "mov:1 add:2 sub:2 mul:2 mad:3 lrp:3 dp3:2 dp4:2 cmp:3 cnd:3").split_once(':').unwrap();
            let suffixes = [pick(rng, "   _x2 _x4 _d2"), pick(rng, "  _sat")].concat();
            let mut line = format!("{prefix}{mnemonic}{suffixes} {}{mask}", pick(rng, temporaries));
            for source in 0..sources.parse().unwrap() {
                let register = if rng.u8(..3) == 0 { pick(rng, "c0 c1 v0 v1") } else { pick(rng, temporaries) };
                let modified =
                    pick(rng, if is_1_4 { "r r -r 1-r r_bias -r_bx2 r_x2" } else { "r r -r 1-r -r_bias r_bx2" });
                let operand =
                    modified.replacen('r', register, 1) + pick(rng, if is_1_4 { "  .r .g .b .a" } else { "  .a .b" });
                line += &format!(", {}", if mnemonic == "cnd" && source == 0 && !is_1_4 { "r0.a" } else { &operand });
            }
            lines.push(line);
        }
    }
}
