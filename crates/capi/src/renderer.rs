//! Renderers and shaders

use std::ffi::c_void;

use weft3d::{Frame, Renderer, Shader, Simd};

use crate::boundary::{Created, Desc, Text, bytes, create, destroy, need};
use crate::status::{WeftStatus, guard};

/// Creates resources and runs passes. Renderers share nothing with each other.
pub type WeftRenderer = Renderer;

/// Passes that share one allowance of work.
pub type WeftFrame = Frame;

/// A validated vertex, geometry or pixel shader of any model from 1.1 to 5.0. It belongs to no renderer.
pub type WeftShader = Shader;

enumeration! {
    /// An instruction set. All give the same bits.
    #[of(Simd)]
    enum WeftSimd {
        Portable = 1,
        Avx2 = 2,
        Avx512 = 3,
    }
}

/// The choices for a renderer. None of them changes a picture.
#[repr(C)]
pub struct WeftRendererDesc {
    struct_size: usize,
    /// 0 starts one thread for each core. 1 starts none: the calling thread does the work.
    threads: u32,
    /// 0 takes the best that the CPU has.
    simd: WeftSimd,
    /// The most scalar operations of one shader invocation; 0 for the default.
    invocation_work_limit: u64,
    /// The most scalar operations of one frame; 0 for the default.
    frame_work_limit: u64,
    /// The most bytes in buffers, textures and recorded draws; 0 for the default.
    memory_limit: u64,
}

growable!(WeftRendererDesc);

/// Creates a renderer. `desc` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn weft_renderer_create(desc: Desc<WeftRendererDesc>, result: Created<WeftRenderer>) -> WeftStatus {
    create(result, || {
        let desc = desc.or_default("desc")?;
        let mut limits = weft3d::Limits::default();
        for (limit, given) in [
            (&mut limits.invocation_work, desc.invocation_work_limit),
            (&mut limits.frame_work, desc.frame_work_limit),
            (&mut limits.memory, desc.memory_limit),
        ] {
            *limit = if given == 0 { *limit } else { given };
        }
        let simd = desc.simd.get()?.unwrap_or_else(Simd::best);
        Ok(Renderer::builder().threads(desc.threads as usize).simd(simd).limits(limits).build()?)
    })
}

/// Its threads have ended once the renderer and all its textures, frames and passes are destroyed.
#[unsafe(no_mangle)]
pub extern "C" fn weft_renderer_destroy(renderer: Option<Box<WeftRenderer>>) {
    destroy(renderer);
}

/// Makes running and later work end with WEFT_STATUS_CANCELLED, until weft_renderer_resume(). Any thread may call it.
#[unsafe(no_mangle)]
pub extern "C" fn weft_renderer_cancel(renderer: Option<&WeftRenderer>) -> WeftStatus {
    guard(|| need(renderer, "renderer").map(|renderer| renderer.cancel_handle().cancel()))
}

/// Lets a cancelled renderer work again.
#[unsafe(no_mangle)]
pub extern "C" fn weft_renderer_resume(renderer: Option<&WeftRenderer>) -> WeftStatus {
    guard(|| need(renderer, "renderer").map(|renderer| renderer.cancel_handle().reset()))
}

/// Starts a frame, to be named in the WeftPassDesc of each of its passes.
#[unsafe(no_mangle)]
pub extern "C" fn weft_frame_create(renderer: Option<&WeftRenderer>, result: Created<WeftFrame>) -> WeftStatus {
    create(result, || Ok(need(renderer, "renderer")?.frame()))
}

/// Passes that were begun in it go on.
#[unsafe(no_mangle)]
pub extern "C" fn weft_frame_destroy(frame: Option<Box<WeftFrame>>) {
    destroy(frame);
}

/// Reads bytecode, assembly text or an fxc /Fh header, told apart by content. `name` stands in error messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_shader_create(
    name: Text,
    source: *const c_void,
    size: usize,
    result: Created<WeftShader>,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    create(result, || Ok(Shader::new(name.get("name")?, unsafe { bytes(source, size, "source") }?)?))
}

/// Pipelines that use it keep working.
#[unsafe(no_mangle)]
pub extern "C" fn weft_shader_destroy(shader: Option<Box<WeftShader>>) {
    destroy(shader);
}
