//! Recognises the opcodes, registers and words of the features that Weft leaves out.

use crate::scope::{CLASS_LINKAGE, COMPUTE, INNER_COVERAGE, STENCIL_REFERENCE, TESSELLATION, UAVS};

pub(super) fn opcode(code: u32) -> Option<&'static str> {
    match code {
        113..=116 | 147..=154 => Some(TESSELLATION),
        120 | 144..=146 => Some(CLASS_LINKAGE),
        155 | 159 | 160 => Some(COMPUTE),
        156..=158 | 163 | 164 | 166 | 168..=190 | 225 => Some(UAVS),
        _ => None,
    }
}

pub(super) fn register_file(code: u32) -> Option<&'static str> {
    match code {
        17..=21 | 29 => Some(CLASS_LINKAGE),
        22..=28 => Some(TESSELLATION),
        30 => Some(UAVS),
        31..=34 | 36 => Some(COMPUTE),
        41 => Some(STENCIL_REFERENCE),
        42 => Some(INNER_COVERAGE),
        _ => None,
    }
}

pub(super) fn system_value(code: u32) -> Option<&'static str> {
    match code {
        11..=22 => Some(TESSELLATION),
        69 => Some(STENCIL_REFERENCE),
        70 => Some(INNER_COVERAGE),
        _ => None,
    }
}

/// By a mnemonic, a register or a system value in assembly.
pub(super) fn word(word: &str) -> Option<&'static str> {
    const PREFIXES: [(&[&str], &str); 6] = [
        (&["dcl_uav", "ld_uav", "store_", "atomic_", "imm_atomic_", "sync"], UAVS),
        (&["dcl_function_", "dcl_interface", "fcall"], CLASS_LINKAGE),
        (&["hs_", "dcl_hs_", "dcl_tessellator_", "dcl_input_control_", "dcl_output_control_"], TESSELLATION),
        (&["dcl_thread_group", "dcl_tgsm_", "vThread"], COMPUTE),
        (&["oStencilRef"], STENCIL_REFERENCE),
        (&["vInnerCoverage"], INNER_COVERAGE),
    ];
    let is_prefix = |prefix: &&str| word.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
    PREFIXES.iter().find(|(prefixes, _)| prefixes.iter().any(is_prefix)).map(|&(_, feature)| feature)
}
