//! Shaders and states, linked.
mod description;
use crate::{LinkError, TargetFormats};
pub use description::{Shaders, States};
use weft3d_vm::Program;

/// Compiled shaders and the plans that connect them, for targets of given formats.
#[derive(Debug)]
pub struct Pipeline {}

impl Pipeline {
    /// Compiles the shaders and matches their ports by semantic. With `all_inputs`, a probe sees every input that the
    /// pixel shader declares, not only those that its results depend on.
    pub fn link(
        _shaders: Shaders<'_>,
        _states: &States,
        _formats: TargetFormats,
        _all_inputs: bool,
    ) -> Result<Self, LinkError> {
        todo!()
    }

    /// The pixel shader as it was compiled; [`Fragment::inputs`](crate::Fragment::inputs) follows its ports.
    pub fn pixel_program(&self) -> Option<&Program> {
        todo!()
    }
}
