//! End-to-end tests: each starts the `weft` binary in an empty folder, as a user would.

mod animation;
mod assembly;
mod bench;
mod conformance;
mod debugger;
mod diff;
mod folder;
mod hlsl;
mod limits;
mod manners;
mod manual;
mod memory;
mod outputs;
mod pictures;
mod saved_files;
mod scenes;
mod strict;
