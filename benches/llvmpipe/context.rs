//! An OpenGL 4.5 context on llvmpipe, through an EGL that is loaded at run time.

#![allow(unsafe_code, reason = "calls C libraries")]

use anyhow::{Context, Result, ensure};
use glow::HasContext;
use khronos_egl as egl;

const INSTALL: &str = "this comparison needs Mesa's EGL and llvmpipe: install libegl1, libegl-mesa0 and \
    libgl1-mesa-dri (Debian, Ubuntu), mesa-libEGL and mesa-dri-drivers (Fedora), or mesa (Arch)";
const PLATFORM_SURFACELESS_MESA: egl::Enum = 0x31dd;

/// A context that is current on this thread, with Direct3D's conventions: y runs down, and depth from 0 to 1.
pub struct OpenGl {
    pub functions: glow::Context,
    /// The renderer and its version.
    pub name: String,
}

impl OpenGl {
    /// Call this before the process starts any thread.
    pub fn on_llvmpipe(threads: usize) -> Result<Self> {
        // With no threads of its own, llvmpipe draws on the caller's.
        let workers = if threads == 1 { 0 } else { threads }.to_string();
        let settings = [
            ("LIBGL_ALWAYS_SOFTWARE", "1"),
            ("GALLIUM_DRIVER", "llvmpipe"),
            ("MESA_SHADER_CACHE_DISABLE", "true"),
            ("LP_NUM_THREADS", &workers),
        ];
        for (name, value) in settings {
            // SAFETY: there is no other thread yet.
            unsafe { std::env::set_var(name, value) };
        }
        Self::create().context(INSTALL)
    }

    fn create() -> Result<Self> {
        // SAFETY: the system's libEGL has the EGL interface. Leaking it keeps the functions below valid.
        let egl = Box::leak(Box::new(unsafe { egl::DynamicInstance::<egl::EGL1_5>::load_required() }?));
        // SAFETY: the surfaceless platform takes no native display.
        let display =
            unsafe { egl.get_platform_display(PLATFORM_SURFACELESS_MESA, egl::DEFAULT_DISPLAY, &[egl::ATTRIB_NONE]) }?;
        egl.initialize(display)?;
        egl.bind_api(egl::OPENGL_API)?;
        let wanted = [egl::SURFACE_TYPE, egl::PBUFFER_BIT, egl::RENDERABLE_TYPE, egl::OPENGL_BIT, egl::NONE];
        let config = egl.choose_first_config(display, &wanted)?.context("EGL offers no OpenGL")?;
        let version = [egl::CONTEXT_MAJOR_VERSION, 4, egl::CONTEXT_MINOR_VERSION, 5, egl::NONE];
        egl.make_current(display, None, None, Some(egl.create_context(display, config, None, &version)?))?;

        let clip_control = egl.get_proc_address("glClipControl").context("OpenGL lacks glClipControl")?;
        // SAFETY: the context is current, and OpenGL 4.5 gives `glClipControl`, which glow lacks, this signature.
        unsafe {
            let find =
                |name: &str| egl.get_proc_address(name).map_or(std::ptr::null(), |function| function as *const _);
            let functions = glow::Context::from_loader_function(find);
            let clip_control: extern "system" fn(u32, u32) = std::mem::transmute(clip_control);
            clip_control(glow::UPPER_LEFT, glow::ZERO_TO_ONE);
            functions.front_face(glow::CW);
            let [renderer, version] = [glow::RENDERER, glow::VERSION].map(|name| functions.get_parameter_string(name));
            ensure!(renderer.starts_with("llvmpipe"), "EGL chose {renderer}");
            let mesa = version.find("Mesa").map_or(&*version, |start| &version[start..]);
            Ok(Self { name: format!("{renderer}, {mesa}"), functions })
        }
    }
}
