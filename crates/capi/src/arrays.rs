//! Shaders over arrays, with no rasterizer

use std::ffi::c_void;

use weft3d::{Input, Output};

use crate::bindings::WeftBindings;
use crate::boundary::{Desc, Text, bytes, check_reserved, need, values, values_mut};
use crate::format::WeftFormat;
use crate::renderer::{WeftRenderer, WeftShader};
use crate::status::{Failure, Result, WeftStatus, guard};

/// An array that feeds one input of a shader. Components that it lacks come from (0, 0, 0, 1).
#[repr(C)]
pub struct WeftInput {
    struct_size: usize,
    /// A semantic or a register: "TEXCOORD1", "v0".
    name: Text,
    data: *const c_void,
    /// The bytes at `data`.
    size: usize,
    /// Bytes from one element to the next; 0 for tight elements.
    stride: usize,
    format: WeftFormat,
    /// Must be 0.
    reserved: u32,
}

/// An array that receives one output of a shader.
#[repr(C)]
pub struct WeftOutput {
    struct_size: usize,
    /// A semantic or a register. NULL asks instead for one byte for each invocation: 1 if it was discarded, else 0.
    name: Text,
    /// Receives `components` 32-bit values for each invocation.
    data: *mut c_void,
    /// From 1 to 4.
    components: usize,
}

growable!(WeftInput, WeftOutput);

impl WeftInput {
    fn input(&self) -> Result<Input<'_>> {
        check_reserved(self.reserved)?;
        // SAFETY: the header's rules for pointers.
        let (data, format) = (unsafe { bytes(self.data, self.size, "data") }?, self.format.get()?);
        let stride = if self.stride == 0 { format.bytes() } else { self.stride };
        Ok(Input::interleaved(self.name.get("name")?, data, format, 0).stride(stride))
    }
}

impl WeftOutput {
    /// # Safety
    /// `data` has room for `count` invocations.
    unsafe fn output(&self, count: usize) -> Result<Output<'_>> {
        let size = if self.name.is_null() { 1 } else { self.components.saturating_mul(4) };
        // SAFETY: passed on from the caller.
        let data = unsafe { values_mut(self.data.cast::<u8>(), count.saturating_mul(size), "data") }?;
        if self.name.is_null() {
            data.fill(0);
            // SAFETY: the same bytes, each of which is now `false`.
            return Ok(Output::discarded(unsafe { values_mut(data.as_mut_ptr().cast(), count, "data") }?));
        }
        let name = self.name.get("name")?;
        match self.components {
            1 => Ok(Output::new(name, data.as_chunks_mut::<4>().0)),
            2 => Ok(Output::new(name, data.as_chunks_mut::<8>().0)),
            3 => Ok(Output::new(name, data.as_chunks_mut::<12>().0)),
            4 => Ok(Output::new(name, data.as_chunks_mut::<16>().0)),
            other => Err(Failure::argument(format!("an output has 1 to 4 components, not {other}"))),
        }
    }
}

/// Runs a vertex or pixel shader `count` times. Every semantic that it reads needs an input. For derivatives, each
/// four consecutive invocations of a pixel shader are a quad.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_run_shader(
    renderer: Option<&WeftRenderer>,
    shader: Option<&WeftShader>,
    bindings: Option<&WeftBindings>,
    count: usize,
    inputs: Desc<WeftInput>,
    input_count: usize,
    outputs: Desc<WeftOutput>,
    output_count: usize,
) -> WeftStatus {
    guard(|| {
        let (renderer, shader, bindings) =
            (need(renderer, "renderer")?, need(shader, "shader")?, need(bindings, "bindings")?);
        // SAFETY: the header's rules for pointers.
        let (inputs, outputs) =
            unsafe { (inputs.array(input_count, "inputs")?, outputs.array(output_count, "outputs")?) };
        let inputs = inputs.iter().map(WeftInput::input).collect::<Result<Vec<_>>>()?;
        // SAFETY: as above; they also rule out that an output overlaps another array.
        let mut outputs = outputs.iter().map(|output| unsafe { output.output(count) }).collect::<Result<Vec<_>>>()?;
        Ok(renderer.run_shader(shader, bindings, count, &inputs, &mut outputs)?)
    })
}

/// Computes sines and cosines with the kernel that shaders use, to within 1e-6 for every finite float.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_sincos(
    angles: *const f32,
    sines: *mut f32,
    cosines: *mut f32,
    count: usize,
) -> WeftStatus {
    guard(|| {
        // SAFETY: the header's rules for pointers.
        let (angles, sines, cosines) = unsafe {
            (
                values(angles, count, "angles")?,
                values_mut(sines, count, "sines")?,
                values_mut(cosines, count, "cosines")?,
            )
        };
        Ok(weft3d::sincos(angles, sines, cosines)?)
    })
}
