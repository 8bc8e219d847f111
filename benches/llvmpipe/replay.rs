//! Draws a workload with OpenGL. Everything is uploaded first, so that a frame only binds and draws.
//!
//! Every `unsafe` block here rests on the same two facts: [`OpenGl`] keeps its context current, and each slice that is
//! passed has the size that the call names.

#![allow(unsafe_code, reason = "calls OpenGL")]

use std::collections::HashMap;
use std::hash::Hash;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Error, Result, ensure};
use glow::{Buffer, Framebuffer, HasContext, PixelPackData, PixelUnpackData, Program, Sampler, Texture, VertexArray};

use crate::context::OpenGl;
use crate::workload::{self, Address, Blend, Cull, Depth, Filter, Format, Mesh, Workload};

/// A workload in OpenGL's objects, which live as long as the process.
pub struct Replay<'a> {
    gl: &'a glow::Context,
    workload: &'a Workload,
    image: Texture,
    passes: Vec<(Framebuffer, Vec<Draw>)>,
    pub compile_milliseconds: f64,
}

struct Draw {
    program: Program,
    /// With its number of indices.
    mesh: (VertexArray, i32),
    /// For the vertex and the pixel shader.
    constants: [Option<Buffer>; 2],
    textures: Vec<(u32, Texture, Sampler)>,
}

/// Creates objects, and remembers those that draws share.
struct Uploader<'a> {
    gl: &'a glow::Context,
    workload: &'a Workload,
    /// With whether it has mip levels.
    textures: HashMap<&'a str, (Texture, bool)>,
    meshes: HashMap<&'a str, (VertexArray, i32)>,
    programs: HashMap<[&'a Path; 2], Program>,
    samplers: HashMap<(Filter, Address, bool), Sampler>,
    compile_milliseconds: f64,
}

impl<'a> Replay<'a> {
    pub fn new(gl: &'a OpenGl, workload: &'a Workload) -> Result<Self> {
        let gl = &gl.functions;
        let mut uploader = Uploader::new(gl, workload)?;
        let image = texture(gl, glow::RGBA8, workload.size, 1)?;
        let mut passes = Vec::new();
        for pass in &workload.pass {
            let colour = pass.target.as_ref().map_or(Ok(image), |name| uploader.texture(name).map(|found| found.0))?;
            // A pass that tests no depth pays for no depth buffer.
            let has_depth = pass.draw.iter().any(|draw| draw.depth.is_some());
            let depth = has_depth.then(|| texture(gl, glow::DEPTH_COMPONENT32F, workload.size, 1)).transpose()?;
            let draws = pass.draw.iter().map(|draw| uploader.draw(draw)).collect::<Result<_>>()?;
            passes.push((framebuffer(gl, colour, depth)?, draws));
        }
        Ok(Self { gl, workload, image, passes, compile_milliseconds: uploader.compile_milliseconds })
    }

    /// Draws `frames` frames, and waits only for the last.
    pub fn render(&self, frames: u32) -> Result<()> {
        (0..frames).for_each(|_| self.frame(0.0));
        // SAFETY: see the top of the file.
        let error = unsafe {
            self.gl.finish();
            self.gl.get_error()
        };
        ensure!(error == glow::NO_ERROR, "OpenGL error {error:#x}");
        Ok(())
    }

    /// RGBA bytes from the top. Half a pixel of viewport gives OpenGL the pixel centres of Direct3D 9.
    pub fn picture(&self) -> Result<Vec<u8>> {
        self.frame(if self.workload.is_direct3d_9()? { 0.5 } else { 0.0 });
        let mut bytes = vec![0; 4 * self.workload.size.map(|side| side as usize).iter().product::<usize>()];
        // SAFETY: see the top of the file.
        unsafe {
            self.gl.bind_texture(glow::TEXTURE_2D, Some(self.image));
            let pixels = PixelPackData::Slice(Some(&mut bytes));
            self.gl.get_tex_image(glow::TEXTURE_2D, 0, glow::RGBA, glow::UNSIGNED_BYTE, pixels);
        }
        Ok(bytes)
    }

    fn frame(&self, shift: f32) {
        let (gl, [width, height]) = (self.gl, self.workload.size);
        // SAFETY: see the top of the file.
        unsafe {
            gl.viewport_f32_slice(0, 1, &[[shift, shift, width as f32, height as f32]]);
            for (pass, (framebuffer, draws)) in self.workload.pass.iter().zip(&self.passes) {
                gl.bind_framebuffer(glow::FRAMEBUFFER, Some(*framebuffer));
                let [red, green, blue, alpha] = pass.clear.unwrap_or_default();
                gl.clear_color(red, green, blue, alpha);
                gl.clear(glow::DEPTH_BUFFER_BIT | pass.clear.map_or(0, |_| glow::COLOR_BUFFER_BIT));
                pass.draw.iter().zip(draws).for_each(|(state, draw)| self.draw(state, draw));
            }
            gl.flush();
        }
    }

    fn draw(&self, state: &workload::Draw, draw: &Draw) {
        let gl = self.gl;
        // SAFETY: see the top of the file.
        unsafe {
            let switch = |capability, is_on| if is_on { gl.enable(capability) } else { gl.disable(capability) };
            // OpenGL starts with "less", and with culling back faces.
            switch(glow::CULL_FACE, matches!(state.cull, Some(Cull::Ccw)));
            switch(glow::DEPTH_TEST, matches!(state.depth, Some(Depth::Less)));
            switch(glow::BLEND, matches!(state.blend, Some(Blend::Alpha)));
            gl.blend_func_separate(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA, glow::ONE, glow::ONE_MINUS_SRC_ALPHA);
            gl.use_program(Some(draw.program));
            for (binding, buffer) in (0..).zip(draw.constants) {
                gl.bind_buffer_base(glow::UNIFORM_BUFFER, binding, buffer);
            }
            for &(slot, texture, sampler) in &draw.textures {
                gl.bind_texture_unit(slot, Some(texture));
                gl.bind_sampler(slot, Some(sampler));
            }
            gl.bind_vertex_array(Some(draw.mesh.0));
            gl.draw_elements(glow::TRIANGLES, draw.mesh.1, glow::UNSIGNED_INT, 0);
        }
    }
}

impl<'a> Uploader<'a> {
    fn new(gl: &'a glow::Context, workload: &'a Workload) -> Result<Self> {
        let mut meshes = HashMap::from([("fullscreen", vertex_array(gl, &Mesh::fullscreen())?)]);
        for (name, mesh) in &workload.meshes {
            meshes.insert(name, vertex_array(gl, &workload.mesh(&mesh.file)?)?);
        }
        let mut textures = HashMap::new();
        for (name, workload::Target { format: Format::Rgba8 }) in &workload.targets {
            textures.insert(name.as_str(), (texture(gl, glow::RGBA8, workload.size, 1)?, false));
        }
        for (name, image) in &workload.textures {
            textures.insert(name, (mipmapped(gl, &workload.mips(&image.file)?)?, true));
        }
        let (programs, samplers) = Default::default();
        Ok(Self { gl, workload, textures, meshes, programs, samplers, compile_milliseconds: 0.0 })
    }

    fn texture(&self, name: &str) -> Result<(Texture, bool)> {
        self.textures.get(name).copied().with_context(|| format!("no texture or target is called {name}"))
    }

    fn draw(&mut self, draw: &'a workload::Draw) -> Result<Draw> {
        let (gl, workload) = (self.gl, self.workload);
        let program = cached(&mut self.programs, [&draw.vs, &draw.ps], || {
            let [vertex, pixel] = [&draw.vs, &draw.ps].map(|file| workload.read_file(&file.with_extension("glsl")));
            let (sources, start) = ([String::from_utf8(vertex?)?, String::from_utf8(pixel?)?], Instant::now());
            let program = link(gl, &sources);
            self.compile_milliseconds += start.elapsed().as_secs_f64() * 1e3;
            program
        })?;
        let [vertex, pixel] = [&draw.vs_constants, &draw.ps_constants].map(|constants| {
            constants.as_ref().map(|given| buffer(gl, glow::UNIFORM_BUFFER, bytemuck::cast_slice(&given.floats)))
        });
        let mut textures = Vec::new();
        for binding in &draw.textures {
            let (texture, has_mips) = self.texture(&binding.texture)?;
            let state = (binding.filter, binding.address, has_mips);
            textures.push((binding.slot, texture, cached(&mut self.samplers, state, || sampler(gl, state))?));
        }
        let mesh = *self.meshes.get(&*draw.mesh).with_context(|| format!("no mesh is called {}", draw.mesh))?;
        Ok(Draw { program, mesh, constants: [vertex.transpose()?, pixel.transpose()?], textures })
    }
}

fn cached<K: Eq + Hash, V: Copy>(cache: &mut HashMap<K, V>, key: K, create: impl FnOnce() -> Result<V>) -> Result<V> {
    let value = cache.get(&key).copied().map_or_else(create, Ok)?;
    cache.insert(key, value);
    Ok(value)
}

/// Leaves the buffer bound.
fn buffer(gl: &glow::Context, target: u32, bytes: &[u8]) -> Result<Buffer> {
    // SAFETY: see the top of the file.
    unsafe {
        let buffer = gl.create_buffer().map_err(Error::msg)?;
        gl.bind_buffer(target, Some(buffer));
        gl.buffer_data_u8_slice(target, bytes, glow::STATIC_DRAW);
        Ok(buffer)
    }
}

/// Leaves the texture bound.
fn texture(gl: &glow::Context, format: u32, [width, height]: [u32; 2], mips: usize) -> Result<Texture> {
    // SAFETY: see the top of the file.
    unsafe {
        let texture = gl.create_texture().map_err(Error::msg)?;
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        gl.tex_storage_2d(glow::TEXTURE_2D, mips as i32, format, width as i32, height as i32);
        Ok(texture)
    }
}

fn mipmapped(gl: &glow::Context, mips: &[image::RgbaImage]) -> Result<Texture> {
    let texture = texture(gl, glow::RGBA8, mips[0].dimensions().into(), mips.len())?;
    for (level, mip) in (0..).zip(mips) {
        let (width, height, texels) = (mip.width() as i32, mip.height() as i32, PixelUnpackData::Slice(Some(mip)));
        // SAFETY: see the top of the file.
        unsafe {
            gl.tex_sub_image_2d(glow::TEXTURE_2D, level, 0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, texels);
        }
    }
    Ok(texture)
}

fn framebuffer(gl: &glow::Context, colour: Texture, depth: Option<Texture>) -> Result<Framebuffer> {
    // SAFETY: see the top of the file.
    unsafe {
        let framebuffer = gl.create_named_framebuffer().map_err(Error::msg)?;
        gl.named_framebuffer_texture(Some(framebuffer), glow::COLOR_ATTACHMENT0, Some(colour), 0);
        gl.named_framebuffer_texture(Some(framebuffer), glow::DEPTH_ATTACHMENT, depth, 0);
        Ok(framebuffer)
    }
}

fn vertex_array(gl: &glow::Context, mesh: &Mesh) -> Result<(VertexArray, i32)> {
    let stride = 4 * mesh.attributes.iter().map(|&(_, floats)| floats as i32).sum::<i32>();
    // SAFETY: see the top of the file.
    unsafe {
        let array = gl.create_vertex_array().map_err(Error::msg)?;
        gl.bind_vertex_array(Some(array));
        buffer(gl, glow::ARRAY_BUFFER, bytemuck::cast_slice(&mesh.vertices))?;
        buffer(gl, glow::ELEMENT_ARRAY_BUFFER, bytemuck::cast_slice(&mesh.indices))?;
        let mut offset = 0;
        for &(location, floats) in &mesh.attributes {
            gl.enable_vertex_attrib_array(location);
            gl.vertex_attrib_pointer_f32(location, floats as i32, glow::FLOAT, false, stride, offset);
            offset += 4 * floats as i32;
        }
        Ok((array, mesh.indices.len() as i32))
    }
}

fn sampler(gl: &glow::Context, (filter, address, has_mips): (Filter, Address, bool)) -> Result<Sampler> {
    let minify = match filter {
        _ if !has_mips => glow::LINEAR,
        Filter::Bilinear => glow::LINEAR_MIPMAP_NEAREST,
        Filter::Trilinear => glow::LINEAR_MIPMAP_LINEAR,
    };
    let wrap = if address == Address::Wrap { glow::REPEAT } else { glow::CLAMP_TO_EDGE };
    // SAFETY: see the top of the file.
    unsafe {
        let sampler = gl.create_sampler().map_err(Error::msg)?;
        for (name, value) in
            [(glow::TEXTURE_MIN_FILTER, minify), (glow::TEXTURE_WRAP_S, wrap), (glow::TEXTURE_WRAP_T, wrap)]
        {
            gl.sampler_parameter_i32(sampler, name, value as i32);
        }
        Ok(sampler)
    }
}

fn link(gl: &glow::Context, sources: &[String; 2]) -> Result<Program> {
    // SAFETY: see the top of the file.
    unsafe {
        let program = gl.create_program().map_err(Error::msg)?;
        for (stage, source) in [glow::VERTEX_SHADER, glow::FRAGMENT_SHADER].into_iter().zip(sources) {
            let shader = gl.create_shader(stage).map_err(Error::msg)?;
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            ensure!(gl.get_shader_compile_status(shader), "{}", gl.get_shader_info_log(shader));
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        ensure!(gl.get_program_link_status(program), "{}", gl.get_program_info_log(program));
        Ok(program)
    }
}
