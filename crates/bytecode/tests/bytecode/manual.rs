//! `docs/shaders.md` lists what the tables hold.

use std::collections::BTreeMap;

use weft3d_bytecode::{Profiles, d3d9, d3d11};

/// One row of a Markdown table for each set of profiles.
fn rows(instructions: impl Iterator<Item = (String, Profiles)>) -> Vec<String> {
    let mut groups: BTreeMap<String, Vec<String>> = BTreeMap::new();
    instructions.for_each(|(name, profiles)| groups.entry(profiles.to_string()).or_default().push(format!("`{name}`")));
    groups.iter().map(|(profiles, names)| format!("| {profiles} | {} |", names.join(" "))).collect()
}

#[test]
fn the_manual_lists_every_instruction_under_its_profiles() {
    let old = d3d9::Opcode::ALL.iter().map(|opcode| {
        (format!("{}{}", opcode.row().mnemonic, if opcode.compares() { "_*" } else { "" }), opcode.row().profiles)
    });
    let new = d3d11::Opcode::ALL.iter().map(|opcode| (opcode.row().mnemonic.to_owned(), opcode.row().profiles));
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/shaders.md")).unwrap();
    let missing: Vec<_> = [rows(old), rows(new)].concat().into_iter().filter(|row| !manual.contains(row)).collect();
    assert!(missing.is_empty(), "docs/shaders.md lacks these rows:\n{}", missing.join("\n"));
}
