//! The shader core: a program over the caller's arrays, with no rasterizer.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytemuck::Pod;
use rayon::prelude::*;
use weft3d_simd::{BATCH, Row, float_mode};
use weft3d_texture::decode_rows;
use weft3d_vm::{self as vm, Batch, Machine, Name, Port, Program, ScalarType, SystemValue, Uniforms};

use crate::bindings::Snapshot;
use crate::shader::Link;
use crate::{Bindings, Error, Format, Renderer, Result, Shader, Stage};

/// The invocations that one thread takes at a time.
const JOB: usize = 32 * BATCH;

/// An array that feeds one input of [`Renderer::run_shader`]. Components that it lacks come from (0, 0, 0, 1).
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    name: &'a str,
    bytes: &'a [u8],
    stride: usize,
    offset: usize,
    /// Without one, the elements are 32-bit words of the input's own type.
    format: Option<Format>,
}

impl<'a> Input<'a> {
    /// Elements of one to four 32-bit values, such as `[f32; 3]`. `name` is a semantic or a register.
    pub fn new<T: Pod>(name: &'a str, elements: &'a [T]) -> Self {
        Self { name, bytes: bytemuck::cast_slice(elements), stride: size_of::<T>(), offset: 0, format: None }
    }

    /// One attribute of interleaved vertices: an element of `format` at the byte `offset` of each.
    pub fn interleaved<T: Pod>(name: &'a str, vertices: &'a [T], format: Format, offset: usize) -> Self {
        Self { offset, format: Some(format), ..Self::new(name, vertices) }
    }

    /// Sets the bytes from one element to the next. With 0, every invocation reads the first.
    #[must_use]
    pub fn stride(self, stride: usize) -> Self {
        let format = self.format.or_else(|| words_format(self.stride));
        Self { stride, format, ..self }
    }

    fn checked_format(&self, count: usize) -> Result<Format> {
        let format = self.format.or_else(|| words_format(self.stride)).filter(|format| !format.is_compressed());
        let format = format.ok_or_else(|| element_error(self.name))?;
        let needed =
            self.stride.saturating_mul(count.max(1) - 1).saturating_add(self.offset).saturating_add(format.bytes());
        if count > 0 && self.bytes.len() < needed { Err(short_error(self.name, count)) } else { Ok(format) }
    }
}

/// An array that receives one output of [`Renderer::run_shader`].
#[derive(Debug)]
pub struct Output<'a>(Sink<'a>);

#[derive(Debug)]
enum Sink<'a> {
    Values { name: &'a str, bytes: &'a mut [u8], size: usize },
    Discarded(&'a mut [bool]),
}

impl<'a> Output<'a> {
    /// Elements of one to four 32-bit values. `name` is a semantic or a register. What is never written is 0.
    pub fn new<T: Pod>(name: &'a str, elements: &'a mut [T]) -> Self {
        Self(Sink::Values { name, bytes: bytemuck::cast_slice_mut(elements), size: size_of::<T>() })
    }

    /// Whether a pixel shader discarded each invocation. The other outputs of such an invocation are 0.
    pub fn discarded(flags: &'a mut [bool]) -> Self {
        Self(Sink::Discarded(flags))
    }
}

/// Where one of the program's input ports comes from.
enum Feed {
    Array { input: usize, link: Link },
    Index,
    Constant(u32),
}

struct Plan<'a> {
    renderer: &'a Renderer,
    shader: &'a Shader,
    program: &'a Program,
    bindings: vm::Bindings,
    uniforms: Uniforms,
    inputs: Vec<(Input<'a>, Format)>,
    feeds: Vec<Feed>,
    /// For each output and each of its words, the program's port.
    taps: Vec<[Option<usize>; 4]>,
    work: AtomicU64,
}

impl Renderer {
    /// Runs a vertex or pixel shader `count` times over arrays, as an emulator's software vertex processing would.
    ///
    /// Every semantic that the shader reads needs an input; spare inputs are allowed. `SV_VertexID` defaults to the
    /// index of the invocation, and other system values to 0. For derivatives, each four consecutive invocations of a
    /// pixel shader are a quad: top left, top right, bottom left, bottom right.
    ///
    /// ```
    /// use weft3d::{Bindings, Input, Output, Renderer, Shader};
    ///
    /// let shader = Shader::new("move", "vs_2_0\ndcl_position v0\nadd oPos, v0, c0")?;
    /// let mut bindings = Bindings::new();
    /// bindings.set_floats(0, &[10.0f32, 0.0, 0.0, 0.0])?;
    /// let (points, mut moved) = ([[1.0f32, 2.0], [3.0, 4.0]], [[0.0f32; 4]; 2]);
    /// let outputs = &mut [Output::new("oPos", &mut moved)];
    /// Renderer::new().run_shader(&shader, &bindings, 2, &[Input::new("POSITION", &points)], outputs)?;
    /// assert_eq!(moved, [[11.0, 2.0, 0.0, 1.0], [13.0, 4.0, 0.0, 1.0]]);
    /// # Ok::<(), weft3d::Error>(())
    /// ```
    pub fn run_shader(
        &self,
        shader: &Shader,
        bindings: &Bindings,
        count: usize,
        inputs: &[Input<'_>],
        outputs: &mut [Output<'_>],
    ) -> Result<()> {
        if shader.stage() == Stage::Geometry {
            return Err(Error::argument(format!("{} is a geometry shader, which needs a pipeline", shader.name())));
        }
        let program = shader.program()?;
        let mut plan = Plan {
            renderer: self,
            shader,
            program,
            bindings: Snapshot::of(bindings)?,
            uniforms: Uniforms::default(),
            inputs: inputs.iter().map(|input| Ok((*input, input.checked_format(count)?))).collect::<Result<_>>()?,
            feeds: feeds(shader, program, inputs)?,
            taps: outputs.iter().map(|output| taps(shader, program, &output.0, count)).collect::<Result<_>>()?,
            work: AtomicU64::new(0),
        };
        float_mode::flushing(|| program.prepare(&plan.bindings, &mut plan.uniforms));
        let mut rest: Vec<Sink<'_>> = outputs.iter_mut().map(|output| output.0.reborrow()).collect();
        let jobs = (0..count).step_by(JOB).map(|first| {
            let length = JOB.min(count - first);
            (first, length, rest.iter_mut().map(|sink| sink.split_off(length)).collect::<Vec<_>>())
        });
        let run = |machine: &mut Machine, (first, length, mut sinks): (_, _, Vec<Sink<'_>>)| {
            float_mode::flushing(|| plan.run(machine, first, length, &mut sinks))
        };
        if count <= JOB || self.threads() == 1 {
            let mut machine = Machine::default();
            return { jobs }.try_for_each(|job| run(&mut machine, job));
        }
        self.shared.workers.install(|_| jobs.par_bridge().try_for_each_init(Machine::default, run))
    }
}

impl Plan<'_> {
    fn run(&self, machine: &mut Machine, first: usize, count: usize, sinks: &mut [Sink<'_>]) -> Result<()> {
        let shared = &*self.renderer.shared;
        for start in (0..count).step_by(BATCH) {
            if shared.cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let lanes = BATCH.min(count - start);
            self.load(machine.inputs_mut(self.program), first + start, lanes);
            let (invocation_limit, cancel) = (shared.limits.invocation_work, Some(&*shared.cancel.0));
            let batch = Batch { invocation_limit, cancel, ..Batch::first(lanes) };
            let outcome = machine.run(shared.level, self.program, &self.uniforms, &self.bindings, batch, None);
            let outcome = outcome.map_err(|fault| Error::stopped(self.shader, fault))?;
            let work = outcome.work + lanes as u64;
            if self.work.fetch_add(work, Relaxed).saturating_add(work) > shared.limits.frame_work {
                return Err(Error::FrameWorkExceeded { limit: shared.limits.frame_work });
            }
            for (sink, taps) in sinks.iter_mut().zip(&self.taps) {
                let rows = taps.map(|tap| tap.map_or(&Row::ZERO, |port| machine.output(self.program, port)));
                sink.split_off(lanes).store(rows, outcome.survivors);
            }
        }
        Ok(())
    }

    fn load(&self, rows: &mut [Row], first: usize, lanes: usize) {
        let (mut words, mut channels, mut decoded) = ([Row::ZERO; 4], [Row::ZERO; 4], None);
        for ((row, feed), port) in rows.iter_mut().zip(&self.feeds).zip(self.program.inputs()) {
            match feed {
                Feed::Constant(bits) => *row = Row::splat(*bits),
                Feed::Index => *row = Row(std::array::from_fn(|lane| (first + lane) as u32)),
                Feed::Array { input: index, link } => {
                    let (input, format) = &self.inputs[*index];
                    if decoded.replace(*index) != Some(*index) {
                        gather(input, format.bytes(), first, lanes, &mut words);
                        decode_rows(self.renderer.shared.level, *format, &words, &mut channels, 0..BATCH);
                    }
                    let lacking = format.is_integer() && !format.has_channel(link.position);
                    let values =
                        if lacking { &Row::splat(default_bits(port, link.position)) } else { &channels[link.position] };
                    *row = Row(values.0.map(|bits| link.port_bits(bits)));
                }
            }
        }
    }
}

/// Spare lanes repeat the last element, so that the last quad's derivatives are defined.
fn gather(input: &Input<'_>, size: usize, first: usize, lanes: usize, words: &mut [Row; 4]) {
    let element = |lane: usize| &input.bytes[input.offset + (first + lane.min(lanes - 1)) * input.stride..][..size];
    for (start, row) in (0..size).step_by(4).zip(words) {
        for (lane, word) in row.0.iter_mut().enumerate() {
            let bytes = &element(lane)[start..];
            let partial = || bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
            *word = bytes.first_chunk().map_or_else(partial, |&whole| u32::from_le_bytes(whole));
        }
    }
}

impl<'a> Sink<'a> {
    fn reborrow(&mut self) -> Sink<'_> {
        match self {
            Self::Values { name, bytes, size } => Sink::Values { name, bytes, size: *size },
            Self::Discarded(flags) => Sink::Discarded(flags),
        }
    }

    /// Takes the first `count` elements away.
    fn split_off(&mut self, count: usize) -> Self {
        match self {
            Self::Values { name, bytes, size } => {
                Self::Values { name, bytes: bytes.split_off_mut(..count * *size).unwrap_or_default(), size: *size }
            }
            Self::Discarded(flags) => Self::Discarded(flags.split_off_mut(..count).unwrap_or_default()),
        }
    }

    fn store(self, rows: [&Row; 4], survivors: u128) {
        let survived = |lane: usize| survivors >> lane & 1 == 1;
        match self {
            Self::Discarded(flags) => flags.iter_mut().enumerate().for_each(|(lane, flag)| *flag = !survived(lane)),
            Self::Values { bytes, size, .. } => {
                for (lane, element) in bytes.chunks_exact_mut(size).enumerate() {
                    let keep = u32::MAX * u32::from(survived(lane));
                    for (word, row) in element.as_chunks_mut().0.iter_mut().zip(rows) {
                        *word = (row.0[lane] & keep).to_le_bytes();
                    }
                }
            }
        }
    }
}

fn feeds(shader: &Shader, program: &Program, inputs: &[Input<'_>]) -> Result<Vec<Feed>> {
    let links = |(index, input): (usize, &Input<'_>)| {
        shader.signatures()[0].find(input.name).into_iter().flatten().map(move |link| (index, link))
    };
    let links: Vec<(usize, Link)> = inputs.iter().enumerate().flat_map(links).collect();
    let feed = |port: &Port| {
        let is_slope = port.location.is_slope();
        match (links.iter().find(|(_, link)| link.serves(port)), &port.name) {
            _ if is_slope => Ok(Feed::Constant(0)),
            (Some((input, link)), _) => Ok(Feed::Array { input: *input, link: link.clone() }),
            (None, Name::System(SystemValue::VertexId)) => Ok(Feed::Index),
            (None, Name::System(_)) => Ok(Feed::Constant(0)),
            (None, name) => Err(Error::argument(format!("{} reads {name}, but no input has that name", shader.name()))),
        }
    };
    program.inputs().iter().map(feed).collect()
}

fn taps(shader: &Shader, program: &Program, sink: &Sink<'_>, count: usize) -> Result<[Option<usize>; 4]> {
    let mut taps = [None; 4];
    match *sink {
        Sink::Discarded(ref flags) if flags.len() < count => return Err(short_error("discarded", count)),
        Sink::Discarded(_) => {}
        Sink::Values { name, ref bytes, size } => {
            words_format(size).ok_or_else(|| element_error(name))?;
            if bytes.len() / size < count {
                return Err(short_error(name, count));
            }
            let signature = &shader.signatures()[1];
            for link in signature.find(name).ok_or_else(|| shader.unknown("output", name, signature.names()))? {
                taps[link.position] = program.outputs().iter().position(|port| link.serves(port));
            }
        }
    }
    Ok(taps)
}

/// One of (0, 0, 0, 1), in the port's type.
pub(crate) fn default_bits(port: &Port, position: usize) -> u32 {
    match port.scalar_type {
        _ if position < 3 => 0,
        ScalarType::Float => 1.0f32.to_bits(),
        ScalarType::Int | ScalarType::Uint => 1,
    }
}

/// The format that passes `size` bytes of 32-bit words as they are.
fn words_format(size: usize) -> Option<Format> {
    [Format::R32Uint, Format::Rg32Uint, Format::Rgb32Uint, Format::Rgba32Uint]
        .into_iter()
        .find(|format| format.bytes() == size)
}

fn element_error(name: &str) -> Error {
    Error::argument(format!("the elements of {name:?} must be one to four 32-bit values, or of a vertex format"))
}

fn short_error(name: &str, count: usize) -> Error {
    Error::argument(format!("the array for {name:?} has fewer than {count} elements"))
}
