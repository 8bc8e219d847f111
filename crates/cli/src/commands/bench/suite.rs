//! The scenes that `weft bench` carries within it.

use weft3d_scene::Files;

macro_rules! embedded {
    ($($name:literal),*) => {
        &[$(($name, include_bytes!(concat!("../../../suite/", $name)))),*]
    };
}

const FILES: &[(&str, &[u8])] = embedded![
    "waves.toml",
    "waves.ps.cso",
    "march.toml",
    "march.ps.cso",
    "meshes.toml",
    "meshes.vs.cso",
    "meshes.ps.cso",
    "sprites.toml",
    "sprites.vs.cso",
    "sprites.ps.cso"
];

pub fn files() -> Files {
    Files::in_memory(FILES.iter().copied())
}

/// The scenes' names, without `.toml`.
pub fn scenes() -> impl Iterator<Item = &'static str> {
    FILES.iter().filter_map(|(name, _)| name.strip_suffix(".toml"))
}
