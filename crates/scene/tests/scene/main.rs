//! Scenes, models and images, from files in memory to pixels.

mod constants;
mod errors;
mod files;
mod frozen;
mod harness;
#[cfg(unix)]
mod hlsl;
mod images;
mod models;
mod mutations;
mod passes;
mod shapes;
