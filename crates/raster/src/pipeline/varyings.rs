//! The layout of a shaded vertex: its screen position, then the varyings that are read, four to a record.

use weft3d_vm::{Interpolation, Name, Port, Program, SystemValue};

use super::{PrimitiveKind, output_row, system_row};
use crate::RasterizerState;

/// One scalar of a record.
#[derive(Clone, Debug, PartialEq)]
pub struct Varying {
    name: Name,
    component: u8,
    /// The output row; without one the varying is 0.
    pub row: Option<usize>,
    /// The component of a point sprite's texture coordinate that replaces it.
    pub sprite: Option<usize>,
}

/// Up to four varyings that are interpolated alike.
#[derive(Debug)]
pub struct VaryingRecord {
    pub interpolation: Interpolation,
    pub varyings: Vec<Varying>,
}

/// What becomes of the outputs of the last stage before the clipper. Each number is an output row.
#[derive(Debug)]
pub struct VertexLayout {
    pub position: [Option<usize>; 4],
    pub records: Vec<VaryingRecord>,
    pub clip_distances: Vec<usize>,
    pub cull_distances: Vec<usize>,
    pub point_size: Option<usize>,
    pub viewport: Option<usize>,
    pub layer: Option<usize>,
}

impl VertexLayout {
    /// Records in a vertex.
    pub fn stride(&self) -> usize {
        1 + self.records.len()
    }
}

/// The outputs to ask of the last stage before the clipper.
pub fn wanted(pixel_inputs: &[Port]) -> Vec<(Name, u8)> {
    use SystemValue::{ClipDistance, CullDistance, Fog, PointSize, Position, RenderTargetIndex, ViewportIndex};
    let distances = (0..8).flat_map(|index| [ClipDistance(index), CullDistance(index)]);
    let scalars = [Fog, PointSize, RenderTargetIndex, ViewportIndex].into_iter().chain(distances);
    let systems = scalars.map(|value| (value, 0)).chain((0..4).map(|component| (Position, component)));
    let read = pixel_inputs.iter().map(|port| (port.name.clone(), port.component));
    systems.map(|(value, component)| (Name::System(value), component)).chain(read).collect()
}

/// Gives each varying its place.
pub struct Packer<'a> {
    program: &'a Program,
    primitive: PrimitiveKind,
    rasterizer: &'a RasterizerState,
    records: Vec<VaryingRecord>,
}

/// Where a varying was put, and how it is really interpolated.
pub struct Placed {
    pub record: usize,
    pub slot: usize,
    pub interpolation: Interpolation,
}

impl<'a> Packer<'a> {
    pub fn new(program: &'a Program, primitive: PrimitiveKind, rasterizer: &'a RasterizerState) -> Self {
        Self { program, primitive, rasterizer, records: Vec::new() }
    }

    pub fn is_written(&self, port: &Port) -> bool {
        output_row(self.program, &port.name, port.component).is_some()
    }

    pub fn place(&mut self, port: &Port) -> Placed {
        let is = |semantic: &str| matches!(&port.name, Name::Semantic(text, _) if **text == *semantic);
        let point = self.primitive == PrimitiveKind::Point;
        let sprite = (point && self.rasterizer.points.sprite && is("TEXCOORD")).then_some(port.component.into());
        let interpolation = match sprite {
            Some(_) => Interpolation::Linear,
            None if point || (self.rasterizer.flat_shading && is("COLOR")) => Interpolation::Constant,
            None => port.interpolation,
        };
        let row = output_row(self.program, &port.name, port.component);
        let varying = Varying { name: port.name.clone(), component: port.component, row, sprite };

        // Records fill up in order, so the first one with room comes after any that holds the varying already.
        let fits = |record: &VaryingRecord| {
            record.interpolation == interpolation && (record.varyings.len() < 4 || record.varyings.contains(&varying))
        };
        let index = self.records.iter().position(fits).unwrap_or_else(|| {
            self.records.push(VaryingRecord { interpolation, varyings: Vec::new() });
            self.records.len() - 1
        });
        let varyings = &mut self.records[index].varyings;
        let slot = varyings.iter().position(|held| *held == varying).unwrap_or_else(|| {
            varyings.push(varying);
            varyings.len() - 1
        });
        Placed { record: 1 + index, slot, interpolation }
    }

    pub fn finish(self) -> VertexLayout {
        let scalar = |value| system_row(self.program, value, 0);
        VertexLayout {
            position: [0, 1, 2, 3].map(|component| system_row(self.program, SystemValue::Position, component)),
            clip_distances: (0..8).filter_map(|index| scalar(SystemValue::ClipDistance(index))).collect(),
            cull_distances: (0..8).filter_map(|index| scalar(SystemValue::CullDistance(index))).collect(),
            point_size: scalar(SystemValue::PointSize),
            viewport: scalar(SystemValue::ViewportIndex),
            layer: scalar(SystemValue::RenderTargetIndex),
            records: self.records,
        }
    }
}
