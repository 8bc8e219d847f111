//! What follows the pixel shader, and in which order a pipeline tests and shades.

use weft3d_texture::{Compare, Format};
use weft3d_vm::{Name, Program, SystemValue};

use super::system_row;
use crate::tile::bytes::ByteWriter;
use crate::{
    AlphaTest, BlendEquation, BlendFactor, DepthStencilState, Fog, FogMode, LinkError, States, TargetBlend,
    TargetFormats,
};

/// One target that the pipeline changes.
#[derive(Debug)]
pub struct TargetPlan {
    pub index: usize,
    pub format: Format,
    /// The output row of each channel; without one the channel is 0.
    pub rows: [Option<usize>; 4],
    pub blend: Option<TargetBlend>,
    /// The bits of each word that stay as they were, if there are any.
    pub kept_bits: Option<[u32; 4]>,
    /// The short way to write it, if there is one.
    pub bytes: Option<ByteWriter>,
}

#[derive(Debug)]
pub struct OutputPlan {
    pub targets: Vec<TargetPlan>,
    /// The second colour of dual-source blending.
    pub second_color: [Option<usize>; 4],
    /// The alpha for target 0, whether or not that is bound.
    pub alpha: Option<usize>,
    pub depth: Option<usize>,
    pub coverage: Option<usize>,
    pub alpha_test: Option<AlphaTest>,
    pub alpha_to_coverage: bool,
    pub fog: Option<Fog>,
    pub sample_mask: u32,
    /// The tests, without those whose buffer is missing.
    pub tests: DepthStencilState,
    /// The shader, or a test on its alpha, can take samples away.
    pub kills: bool,
    /// Depth and stencil must wait for the shader.
    pub late: bool,
    /// Each sample that passes gets wholly new colours, so only the last one to pass needs shading.
    pub opaque: bool,
}

fn is_dual_source(blend: &TargetBlend) -> bool {
    use BlendFactor::{InvSrc1Alpha, InvSrc1Color, Src1Alpha, Src1Color};
    let factors = [blend.color.source, blend.color.destination, blend.alpha.source, blend.alpha.destination];
    factors.iter().any(|factor| matches!(factor, Src1Color | InvSrc1Color | Src1Alpha | InvSrc1Alpha))
}

fn is_blended(blend: &TargetBlend) -> bool {
    blend.color != BlendEquation::REPLACE || blend.alpha != BlendEquation::REPLACE
}

/// The outputs to ask of the pixel shader.
pub fn wanted(states: &States, formats: TargetFormats) -> Vec<(Name, u8)> {
    let mut wanted = vec![(SystemValue::Depth, 0), (SystemValue::Coverage, 0)];
    for (index, (format, blend)) in (0..).zip(formats.colors.iter().zip(&states.blend.targets)) {
        let (Some(format), mask @ 1..) = (format, blend.write_mask.bits()) else { continue };
        let stored = |&channel: &u8| mask >> channel & 1 != 0 && format.has_channel(channel.into());
        let channels = (0..4).filter(|channel| stored(channel) || (*channel == 3 && is_blended(blend)));
        wanted.extend(channels.map(|channel| (SystemValue::Target(index), channel)));
    }
    if is_dual_source(&states.blend.targets[0]) {
        wanted.extend((0..4).map(|channel| (SystemValue::Target(1), channel)));
    }
    if states.alpha_test.is_some() || states.blend.alpha_to_coverage {
        wanted.push((SystemValue::Target(0), 3));
    }
    wanted.into_iter().map(|(value, component)| (Name::System(value), component)).collect()
}

impl OutputPlan {
    /// `last` is the last stage before the clipper.
    pub fn new(
        pixel: Option<&Program>,
        last: &Program,
        states: &States,
        formats: TargetFormats,
    ) -> Result<Self, LinkError> {
        let row = |value, component| system_row(pixel?, value, component);
        let color = |index: usize| [0, 1, 2, 3].map(|channel| row(SystemValue::Target(index as u8), channel));
        let dual_source = is_dual_source(&states.blend.targets[0]);
        let mut targets = Vec::new();
        for (index, format) in formats.colors.into_iter().enumerate().take(if dual_source { 1 } else { usize::MAX }) {
            let Some(format) = format else { continue };
            targets.extend(TargetPlan::new(index, format, color(index), states.blend.targets[index])?);
        }

        let facts = pixel.map(Program::facts);
        let (depth, coverage) = (row(SystemValue::Depth, 0), row(SystemValue::Coverage, 0));
        let alpha_test = states.alpha_test.filter(|test| test.compare != Compare::Always && pixel.is_some());
        // D3D11.3 §17.18: a shader's own coverage turns alpha to coverage off.
        let alpha_to_coverage = states.blend.alpha_to_coverage && coverage.is_none() && pixel.is_some();
        let has_fog = |fog: &Fog| fog.mode != FogMode::Vertex || system_row(last, SystemValue::Fog, 0).is_some();
        let fog = states.fog.filter(|fog| has_fog(fog) && facts.is_some_and(|facts| facts.model.major() < 3));

        let mut tests = states.depth_stencil;
        tests.depth_test = tests.depth_test.filter(|_| formats.depth.is_some());
        tests.depth_write &= tests.depth_test.is_some();
        tests.stencil = tests.stencil.filter(|_| formats.depth.is_some_and(Format::has_stencil));
        let discards = facts.is_some_and(|facts| facts.discards);
        let kills = discards || coverage.is_some() || alpha_test.is_some() || alpha_to_coverage;
        let late = (kills || depth.is_some()) && !facts.is_some_and(|facts| facts.early_depth_stencil);
        let replaces = |target: &TargetPlan| target.blend.is_none() && target.kept_bits.is_none();
        let bound = formats.colors.iter().flatten().count();
        Ok(Self {
            opaque: !kills && !late && targets.len() == bound && targets.iter().all(replaces),
            targets,
            second_color: if dual_source { color(1) } else { [None; 4] },
            alpha: color(0)[3],
            depth,
            coverage,
            alpha_test,
            alpha_to_coverage,
            fog,
            sample_mask: states.blend.sample_mask & ((1 << formats.samples) - 1),
            tests,
            kills,
            late,
        })
    }

    /// Whether running the pixel shader has any effect.
    pub fn needs_shading(&self) -> bool {
        self.late || !self.targets.is_empty()
    }
}

impl TargetPlan {
    /// `None` if the target stays as it is.
    fn new(
        index: usize,
        format: Format,
        rows: [Option<usize>; 4],
        blend: TargetBlend,
    ) -> Result<Option<Self>, LinkError> {
        let is_masked = |channel: &usize| blend.write_mask.bits() >> channel & 1 == 0;
        let stored = || (0..4).filter(|&channel| format.has_channel(channel));
        if rows == [None; 4] || stored().all(|channel| is_masked(&channel)) {
            return Ok(None);
        }
        if is_blended(&blend) && format.is_integer() {
            let reason = format!("target {index} has the integer format {}, which cannot be blended", format.name());
            return Err(LinkError::State(reason));
        }
        if index > 0 && is_dual_source(&blend) {
            return Err(LinkError::State(format!("target {index} blends with a second colour; only target 0 can")));
        }
        let masked_bits = stored().filter(is_masked).map(|channel| format.channel_bits(channel));
        let kept_bits = masked_bits.reduce(|a, b| std::array::from_fn(|word| a[word] | b[word]));
        let blend = is_blended(&blend).then_some(blend);
        let bytes = ByteWriter::new(format, blend, kept_bits.map_or(0, |bits: [u32; 4]| bits[0]));
        Ok(Some(Self { index, format, rows, blend, kept_bits, bytes }))
    }
}
