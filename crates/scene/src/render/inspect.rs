//! A frame seen through the debugger.

use std::collections::HashSet;

use weft3d::{Finding, Format, PixelHistory, Renderer, Shader, Stage};

use super::{Prepared, Recorded};
use crate::error::{Error, Result};
use crate::options::Time;
use crate::plan::IMAGE;
use crate::suggest::unknown;

/// What one pass did to a pixel.
#[derive(Debug)]
pub struct ProbedPass {
    /// Its position among the scene's passes, from 0.
    pub pass: usize,
    /// The name of the target; the picture's is `image`.
    pub target: String,
    /// The target's format.
    pub format: Format,
    /// The target's position among the pass's colour targets; 0 for its depth target.
    pub slot: usize,
    /// All its draws, in order.
    pub draws: Vec<DrawInfo>,
    /// The fragments that met the pixel.
    pub history: PixelHistory,
}

/// Where a draw stands in its scene, and what it draws. A shader's name is its file's.
#[derive(Debug, Clone)]
pub struct DrawInfo {
    /// Its line in the scene file.
    pub line: Option<usize>,
    /// The name of its mesh.
    pub mesh: String,
    /// Its vertex shader.
    pub vs: Option<Shader>,
    /// Its geometry shader.
    pub gs: Option<Shader>,
    /// Its pixel shader.
    pub ps: Option<Shader>,
}

impl Prepared {
    /// Draws the frame at `time`, and follows a pixel through each pass that draws to `target`, or to the picture.
    ///
    /// # Errors
    /// There is no such target or pixel, or drawing fails.
    pub fn probe(
        &mut self,
        renderer: &Renderer,
        time: Time,
        pixel: [u32; 2],
        target: Option<&str>,
    ) -> Result<Vec<ProbedPass>> {
        let plan = self.plan.clone();
        let targets = || plan.images.iter().enumerate().filter(|(_, image)| image.texels.is_none());
        let find = |name| {
            targets()
                .rfind(|(_, image)| image.name == name)
                .ok_or_else(|| unknown("target", name, targets().map(|(_, image)| &*image.name)))
        };
        let (index, image) =
            target.map_or(Ok((IMAGE, &plan.images[IMAGE])), find).map_err(|cause| Error::in_file(&plan.path, cause))?;
        let ([x, y], width, height) = (pixel, image.desc.width, image.desc.height);
        if x >= width || y >= height {
            return Err(Error::in_file(
                &plan.path,
                format!("the pixel {x},{y} is outside the {width}x{height} of `{}`", image.name),
            ));
        }

        let mut found = Vec::new();
        self.run(renderer, time, |Recorded { pass, step }| {
            let planned = step.and_then(|step| plan.steps[step].as_pass());
            let slot = planned.and_then(|planned| {
                Some(planned.surfaces().position(|surface| surface.image == index)? % planned.colors.len().max(1))
            });
            let [width, height] = pass.size();
            match step.zip(slot).filter(|_| x < width && y < height) {
                Some((step, slot)) => {
                    found.extend(pass.debug_pixels(&[pixel])?.pop().map(|history| (step, slot, history)))
                }
                None => drop(pass.finish()?),
            }
            Ok(())
        })?;
        let probed = |(pass, slot, history)| ProbedPass {
            pass,
            target: image.name.clone(),
            format: image.desc.format,
            slot,
            draws: self.draw_infos(pass),
            history,
        };
        Ok(found.into_iter().map(probed).collect())
    }

    /// Draws the frame at `time`, and reports once each instruction that may act otherwise on a GPU.
    ///
    /// # Errors
    /// Drawing fails.
    pub fn check(&mut self, renderer: &Renderer, time: Time) -> Result<Vec<Finding>> {
        let mut findings = Vec::new();
        self.run(renderer, time, |recorded| recorded.pass.check().map(|found| findings.extend(found)))?;
        let mut seen = HashSet::new();
        findings
            .retain(|finding| seen.insert((finding.shader.clone(), finding.stage, finding.instruction, finding.kind)));
        Ok(findings)
    }

    fn draw_infos(&self, step: usize) -> Vec<DrawInfo> {
        let planned = self.plan.steps[step].as_pass().into_iter().flat_map(|pass| &pass.draws);
        let infos = planned.zip(&self.draws[step]).map(|(draw, prepared)| {
            let [vs, gs, ps] =
                [Stage::Vertex, Stage::Geometry, Stage::Pixel].map(|stage| prepared.pipeline.shader(stage).cloned());
            DrawInfo { line: draw.origin.line(), mesh: self.plan.meshes[draw.mesh].name.clone(), vs, gs, ps }
        });
        infos.collect()
    }
}
