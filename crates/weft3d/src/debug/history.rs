//! Everything that happened to a pixel in one pass.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use weft3d_raster::{self as raster, Probe};
use weft3d_vm::scalar::Settings;

use super::probe::PixelShaders;
use crate::error::check_limit;
use crate::limits::{HISTORY_FRAGMENTS, HISTORY_STEPS};
use crate::{Error, Invocation, Pass, Rect, Result, SampleValues, Verdict};

/// Every primitive that touched one pixel in one pass.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PixelHistory {
    /// The column and the row.
    pub pixel: [u32; 2],
    /// In drawing order.
    pub fragments: Vec<Fragment>,
}

/// One primitive at one pixel; with per-sample shading, at one sample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fragment {
    /// The index of the draw in its pass.
    pub draw: usize,
    /// `SV_InstanceID`.
    pub instance: u32,
    /// `SV_PrimitiveID`.
    pub primitive: u32,
    /// The layer of the attachments.
    pub layer: u32,
    /// Whether it is a front face.
    pub front_facing: bool,
    /// The samples that the primitive covers, sample 0 in the lowest bit.
    pub covered: u32,
    /// Those of them that passed every test.
    pub passed: u32,
    /// The sample that the other fields describe: the lowest that passed, or else the lowest covered.
    pub sample: u32,
    /// Why it was or was not drawn.
    pub verdict: Verdict,
    /// The depth that was tested.
    pub depth: f32,
    /// The sample before.
    pub before: SampleValues,
    /// The sample after.
    pub after: SampleValues,
    /// The run of the pixel shader, if there was one.
    pub trace: Option<Invocation>,
}

impl Pass<'_> {
    /// Like [`finish`](Self::finish), and gives the history of each of `pixels`. The picture is the same.
    ///
    /// ```
    /// use weft3d::{ColorAttachment, Format, Pipeline, Renderer, Shader, Verdict, VertexAttribute};
    ///
    /// let vs = Shader::new("vs", "vs_2_0\ndcl_position v0\nmov oPos, v0")?;
    /// let ps = Shader::new("ps", "ps_2_0\ndef c0, -1, 0, 0, 0\nmov r0, c0\ntexkill r0\nmov oC0, r0")?;
    /// let layout = [VertexAttribute::new("POSITION", Format::Rg32Float, 0)];
    /// let mut pass = Renderer::new().pass().size(8, 8).color(ColorAttachment::transient(Format::R8Unorm)).begin()?;
    /// pass.set_pipeline(&Pipeline::builder(&vs).pixel_shader(&ps).vertex_layout(layout).build()?);
    /// pass.set_vertices(0, &[[-1.0f32, -1.0], [-1.0, 3.0], [3.0, -1.0]])?;
    /// pass.draw(0..3, 0..1)?;
    /// assert_eq!(pass.debug_pixels(&[[4, 4]])?[0].fragments[0].verdict, Verdict::Discarded);
    /// # Ok::<(), weft3d::Error>(())
    /// ```
    pub fn debug_pixels(mut self, pixels: &[[u32; 2]]) -> Result<Vec<PixelHistory>> {
        let area = bounds(pixels, self.size())?;
        let draws = self.prepare_probe()?;
        let shaders = PixelShaders::new(&draws);
        let settings = self.renderer().debug_settings(Some(0), self.samples());
        let histories: Vec<Mutex<Vec<Fragment>>> = pixels.iter().map(|_| Mutex::default()).collect();
        let (count, steps) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let observer = |fragment: &raster::Fragment<'_>| {
            for (_, history) in pixels.iter().zip(&histories).filter(|(pixel, _)| **pixel == fragment.pixel) {
                if count.fetch_add(1, Relaxed) < HISTORY_FRAGMENTS {
                    let max_steps = settings.max_steps.min(HISTORY_STEPS.saturating_sub(steps.load(Relaxed)));
                    let run = shaders.run(fragment, Settings { max_steps, ..settings });
                    let trace = run.map(|(ps, run)| ps.describe(fragment, run));
                    steps.fetch_add(trace.as_ref().map_or(0, |trace| trace.steps.len()), Relaxed);
                    history.lock().unwrap_or_else(PoisonError::into_inner).push(Fragment::new(fragment, trace));
                }
            }
        };
        self.run(Some(Probe { area, observer: &observer }))?;
        check_limit("the number of fragments in pixel histories", count.into_inner() as u64, HISTORY_FRAGMENTS as u64)?;
        let fragments = histories.into_iter().map(|list| list.into_inner().unwrap_or_else(PoisonError::into_inner));
        Ok(pixels.iter().zip(fragments).map(|(&pixel, fragments)| PixelHistory { pixel, fragments }).collect())
    }
}

impl Fragment {
    fn new(fragment: &raster::Fragment<'_>, mut trace: Option<Invocation>) -> Self {
        for finding in trace.iter_mut().flat_map(|trace| &mut trace.findings) {
            (finding.draw, finding.pixel) = (Some(fragment.draw), Some(fragment.pixel));
        }
        let raster::Fragment {
            draw,
            instance,
            primitive,
            layer,
            front_facing,
            covered,
            passed,
            sample,
            verdict,
            depth,
            before,
            after,
            ..
        } = *fragment;
        Self {
            draw,
            instance,
            primitive,
            layer,
            front_facing,
            covered,
            passed,
            sample,
            verdict,
            depth,
            before,
            after,
            trace,
        }
    }
}

fn bounds(pixels: &[[u32; 2]], [width, height]: [u32; 2]) -> Result<Rect> {
    if let Some([x, y]) = pixels.iter().find(|[x, y]| *x >= width || *y >= height) {
        return Err(Error::argument(format!("the pixel {x},{y} is outside the {width}x{height} pass")));
    }
    let [(x, width), (y, height)] = [0, 1].map(|axis| {
        let first = pixels.iter().map(|pixel| pixel[axis]).min().unwrap_or(0);
        (first.cast_signed(), pixels.iter().map(|pixel| pixel[axis] + 1 - first).max().unwrap_or(0))
    });
    Ok(Rect::new(x, y, width, height))
}
