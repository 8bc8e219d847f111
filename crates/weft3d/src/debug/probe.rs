//! Running the pixel shader again for fragments that the rasterizer reports.

use weft3d_raster::{self as raster, Draw};
use weft3d_vm::Port;
use weft3d_vm::scalar::{self, Interpreter, Settings};

use crate::{Invocation, Pipeline, Shader, Stage};

/// An interpreter for the pixel shader of each run of draws with one pipeline.
pub(super) struct PixelShaders<'a> {
    draws: &'a [(Draw, Pipeline)],
    /// With the first draw of each run.
    runs: Vec<(usize, Option<PixelShader<'a>>)>,
}

pub(super) struct PixelShader<'a> {
    pub shader: &'a Shader,
    interpreter: Interpreter<'a>,
    ports: &'a [Port],
    needs_quads: bool,
}

impl PixelShader<'_> {
    pub fn describe(&self, fragment: &raster::Fragment<'_>, run: scalar::Invocation) -> Invocation {
        let inputs: Vec<u32> = fragment.inputs.iter().map(|quad| quad[fragment.lane]).collect();
        Invocation::new(self.shader, self.ports, &inputs, self.interpreter.outputs(), run)
    }
}

impl<'a> PixelShaders<'a> {
    pub fn new(draws: &'a [(Draw, Pipeline)]) -> Self {
        let pixel_shader = |(draw, pipeline): &'a (Draw, Pipeline)| {
            let (shader, program) = pipeline.shader(Stage::Pixel).zip(draw.pipeline.pixel_program())?;
            let interpreter = Interpreter::new(shader.validated(), program.inputs());
            Some(PixelShader { shader, interpreter, ports: program.inputs(), needs_quads: program.facts().needs_quads })
        };
        let starts = (0..draws.len()).filter(|&index| index == 0 || draws[index].1 != draws[index - 1].1);
        Self { draws, runs: starts.map(|index| (index, pixel_shader(&draws[index]))).collect() }
    }

    /// The invocation behind a fragment, if its shader ran. Any lane in `settings.traced` asks for its steps.
    pub fn run(
        &self,
        fragment: &raster::Fragment<'_>,
        settings: Settings,
    ) -> Option<(&PixelShader<'a>, scalar::Invocation)> {
        let shader = self.runs[self.runs.partition_point(|run| run.0 <= fragment.draw) - 1].1.as_ref()?;
        let unshaded = matches!(fragment.verdict, raster::Verdict::Culled | raster::Verdict::Scissored);
        if unshaded || fragment.inputs.len() != shader.ports.len() {
            return None;
        }
        let quad: [Vec<u32>; 4] = std::array::from_fn(|lane| fragment.inputs.iter().map(|port| port[lane]).collect());
        let quad = quad.each_ref().map(Vec::as_slice);
        let (lanes, own) =
            if shader.needs_quads { (&quad[..], fragment.lane) } else { (&quad[fragment.lane..][..1], 0) };
        let settings = Settings { traced: settings.traced.and(Some(own)), ..settings };
        let mut report = shader.interpreter.run(&self.draws[fragment.draw].0.pixel_bindings, lanes, &settings);
        Some((shader, report.invocations.swap_remove(own)))
    }
}
