//! Looking through a whole pass for what may differ on a GPU.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use weft3d_raster::{self as raster, Draw, Probe};
use weft3d_texture::decode_texel;
use weft3d_vm::scalar::{self, Interpreter, Settings};
use weft3d_vm::{Name, Port, SystemValue};

use super::probe::PixelShaders;
use crate::arrays::default_bits;
use crate::{Error, Finding, Pass, Pipeline, Rect, Result, Shader, Stage, Verdict, VertexAttribute, VertexStep};

/// The interpreter is hundreds of times slower than the VM, so a large pass is sampled.
const PIXELS: u32 = 1 << 16;
/// Shared between the draws of a pass.
const VERTICES: usize = 1 << 16;
/// Neighbours that are looked at together; enough to complete a primitive of any topology.
const VERTEX_RUN: usize = 12;

/// For each shader, instruction and kind, the finding of the first draw and the first pixel in reading order.
#[derive(Default)]
struct Findings(Mutex<BTreeMap<(usize, usize, scalar::FindingKind), Finding>>);

impl Pass<'_> {
    /// Like [`finish`](Self::finish), and reports what works here but may differ on a GPU.
    ///
    /// It examines an even spread of about 65,536 pixels and as many vertices, so all of a small pass. A NaN from a
    /// pixel shader counts only if its fragment is drawn.
    pub fn check(mut self) -> Result<Vec<Finding>> {
        let draws = self.prepare_probe()?;
        let (shaders, findings) = (PixelShaders::new(&draws), Findings::default());
        let renderer = self.renderer().clone();
        let settings = renderer.debug_settings(None, self.samples());
        let [width, height] = self.size();
        // An odd spacing reaches every place in a quad.
        let spacing = (width * height).div_ceil(PIXELS).isqrt() | 1;
        let observer = |fragment: &raster::Fragment<'_>| {
            let on_grid = fragment.pixel.iter().all(|place| place.is_multiple_of(spacing));
            let Some((ps, mut run)) = on_grid.then(|| shaders.run(fragment, settings)).flatten() else { return };
            let drawn = fragment.verdict == Verdict::Passed;
            run.findings.retain(|finding| drawn || finding.kind != scalar::FindingKind::NanOutput);
            findings.add(ps.shader, run.findings, fragment.draw, Some(fragment.pixel));
        };
        self.run(Some(Probe { area: Rect::new(0, 0, width, height), observer: &observer }))?;
        let runs = (VERTICES / VERTEX_RUN).div_ceil(draws.len().max(1));
        for (index, (draw, pipeline)) in draws.iter().enumerate() {
            if renderer.shared.cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            check_geometry(draw, pipeline, runs, &settings, |shader, found| findings.add(shader, found, index, None))?;
        }
        let mut findings: Vec<_> =
            findings.0.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect();
        findings.sort_by_key(|finding| (finding.draw, finding.stage as u8, finding.instruction, finding.kind));
        Ok(findings)
    }
}

impl Findings {
    fn add(&self, shader: &Shader, found: Vec<scalar::Finding>, draw: usize, pixel: Option<[u32; 2]>) {
        let order = |draw, pixel: Option<[u32; 2]>| (draw, pixel.map(|[x, y]| [y, x]));
        for finding in found {
            let key = (std::ptr::from_ref(shader.validated()).addr(), finding.instruction, finding.kind);
            let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            if all.get(&key).is_none_or(|known| order(Some(draw), pixel) < order(known.draw, known.pixel)) {
                all.insert(key, Finding { draw: Some(draw), pixel, ..Finding::new(shader, finding) });
            }
        }
    }
}

/// Runs the vertex and geometry shaders on at most `runs` runs of the draw's vertices.
fn check_geometry(
    draw: &Draw,
    pipeline: &Pipeline,
    runs: usize,
    settings: &Settings,
    report: impl Fn(&Shader, Vec<scalar::Finding>),
) -> Result<()> {
    let Some(vs) = pipeline.shader(Stage::Vertex) else { return Ok(()) };
    let ports: Vec<Port> = vs.signatures()[0].links.iter().flatten().map(|link| link.port.clone()).collect();
    let vertex = Interpreter::new(vs.validated(), &ports);
    let mut geometry = None;
    if let Some(gs) = pipeline.shader(Stage::Geometry) {
        let declared = gs.program()?.facts().geometry;
        let (corners, copies) = declared.map_or((1, 1), |it| (it.input.vertices() as usize, it.instances));
        let corner = |index| vertex.outputs().iter().map(move |port| Port { vertex: index as u8, ..port.clone() });
        let ids = [SystemValue::PrimitiveId, SystemValue::GsInstanceId].map(|id| Port::new(Name::System(id), 0));
        let ports: Vec<Port> = (0..corners).flat_map(corner).chain(ids).collect();
        geometry = Some((gs, corners, copies, Interpreter::new(gs.validated(), &ports)));
    }
    let instances = draw.instances.len() as u64;
    let total = draw.elements.len().div_ceil(VERTEX_RUN) as u64 * instances;
    let spacing = usize::try_from(total.div_ceil(runs as u64).max(1)).unwrap_or(usize::MAX);
    let chosen = (0..total).step_by(spacing);
    let starts = chosen.clone().map(|run| (run / instances) as u32 * VERTEX_RUN as u32);
    let assembled = draw.assemble(starts.map(|start| start..start.saturating_add(VERTEX_RUN as u32)));
    for (instance, (first_primitive, ids)) in chosen.map(|run| (run % instances) as u32).zip(assembled) {
        let mut shaded = BTreeMap::new();
        for &id in &ids {
            shaded.entry(id).or_insert_with(|| {
                let inputs: Vec<u32> =
                    ports.iter().map(|port| fetch(draw, pipeline.attributes(), port, id, instance)).collect();
                let run = vertex.run(&draw.vertex_bindings, &[&inputs], settings).invocations.swap_remove(0);
                report(vs, run.findings);
                run.outputs
            });
        }
        let Some((gs, corners, copies, interpreter)) = &geometry else { continue };
        for (ids, primitive) in ids.chunks_exact(*corners).zip(first_primitive..) {
            for copy in 0..*copies {
                let inputs: Vec<u32> =
                    ids.iter().flat_map(|id| &shaded[id]).copied().chain([primitive, copy]).collect();
                let mut run = interpreter.run(&draw.geometry_bindings, &[&inputs], settings);
                report(gs, run.invocations.swap_remove(0).findings);
            }
        }
    }
    Ok(())
}

fn fetch(draw: &Draw, attributes: &[VertexAttribute], port: &Port, id: u32, instance: u32) -> u32 {
    let component = usize::from(port.component);
    let attribute = match &port.name {
        Name::System(SystemValue::VertexId) => return id,
        Name::System(_) => return instance,
        Name::Semantic(text, index) => attributes
            .iter()
            .find(|attribute| attribute.semantic.eq_ignore_ascii_case(text) && attribute.semantic_index == *index),
    };
    let Some(&VertexAttribute { format, slot, offset, step, .. }) = attribute else {
        return default_bits(port, component);
    };
    let element = match step {
        VertexStep::Instance(rate) => draw.instances.start.wrapping_add(instance.checked_div(rate).unwrap_or(0)),
        _ if draw.indices.is_some() => id.wrapping_add_signed(draw.base_vertex),
        _ => id.wrapping_add(draw.elements.start),
    };
    let words = draw.streams.get(slot as usize).and_then(Option::as_ref).map_or([0; 4], |stream| {
        let start = u64::from(element) * u64::from(stream.stride) + u64::from(offset);
        words_at(&stream.bytes, start.saturating_add(stream.offset as u64), format.bytes())
    });
    decode_texel(format, words)[component]
}

/// Zeros, if the bytes reach past the end.
fn words_at(bytes: &[u8], start: u64, size: usize) -> [u32; 4] {
    let mut words = [0; 4];
    if let Some(bytes) = usize::try_from(start).ok().and_then(|start| bytes.get(start..)?.get(..size)) {
        bytemuck::bytes_of_mut(&mut words)[..size].copy_from_slice(bytes);
    }
    words
}
