//! How each input row of the pixel stage is filled.

use std::ops::Range;

use weft3d_vm::{Interpolation, Location, Name, Port, SystemValue};

use super::output::OutputPlan;
use super::varyings::Packer;
use crate::FogMode;

/// One record of the vertices, and the row that gets each of its words.
#[derive(Debug)]
pub struct Read {
    pub record: usize,
    pub rows: [Option<u16>; 4],
}

/// Everything that is evaluated at one place in the pixel.
#[derive(Debug)]
pub struct Site {
    pub location: Location,
    pub perspective: Vec<Read>,
    pub linear: Vec<Read>,
    /// The rows for `SV_Position`. At a slope, the last one gets the slope of 1/w.
    pub position: [Option<u16>; 4],
}

/// An input that is not interpolated from the vertices' varyings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generated {
    Zero,
    PrimitiveId,
    IsFrontFace,
    SampleIndex,
    Coverage,
    SampleDepth(usize),
}

#[derive(Debug, Default)]
pub struct InputPlan {
    /// The usual inputs, which no site lists. They are interpolated at the centre with perspective, and these rows get
    /// the words of the first records in order.
    pub leading: Range<usize>,
    pub sites: Vec<Site>,
    pub flat: Vec<Read>,
    pub generated: Vec<(Generated, usize)>,
}

/// The row of the fixed inputs that holds the fog factor or distance. Rows before it hold each sample's depth.
pub const FOG_ROW: usize = crate::limits::MAX_SAMPLES;

impl InputPlan {
    pub fn new(ports: &[Port], packer: &mut Packer<'_>, samples: u32) -> Self {
        let mut plan = Self::default();
        for (row, port) in ports.iter().enumerate() {
            plan.add(port, row, packer, samples);
        }
        plan.take_leading();
        plan
    }

    /// Moves as many reads as follow each other without a gap from their site to [`Self::leading`].
    fn take_leading(&mut self) {
        let Some(centre) = self.sites.iter_mut().find(|site| site.location == Location::Center) else { return };
        let Some(first) = centre.perspective.first().and_then(|read| read.rows[0]).map(usize::from) else { return };
        self.leading = first..first;
        centre.perspective.retain(|read| {
            let count = read.rows.iter().flatten().count();
            let in_order = (self.leading.end..).zip(&read.rows[..count]).all(|(next, row)| *row == Some(next as u16));
            let follows = in_order && self.leading.len() == 4 * (read.record - 1);
            self.leading.end += if follows { count } else { 0 };
            !follows
        });
        self.sites
            .retain(|site| !(site.perspective.is_empty() && site.linear.is_empty() && site.position == [None; 4]));
    }

    /// The inputs of the stages that follow the shader.
    pub fn fixed(output: &OutputPlan, packer: &mut Packer<'_>, samples: u32) -> Self {
        let mut plan = Self::default();
        if let Some(fog) = output.fog {
            let port = match fog.mode {
                FogMode::Vertex => Port::new(Name::System(SystemValue::Fog), 0),
                _ => Port::new(Name::System(SystemValue::Position), if fog.eye_relative { 3 } else { 2 }),
            };
            plan.add(&port, FOG_ROW, packer, samples);
        }
        plan.generated.extend((0..samples as usize).map(|sample| (Generated::SampleDepth(sample), sample)));
        plan
    }

    /// Whether there are inputs besides [`Self::leading`].
    #[inline(always)]
    pub fn has_others(&self) -> bool {
        !(self.sites.is_empty() && self.flat.is_empty() && self.generated.is_empty())
    }

    /// Whether some input depends on which samples the primitive covers, hidden or not.
    pub fn needs_coverage(&self) -> bool {
        self.sites.iter().any(|site| site.location == Location::Centroid) || self.reads(Generated::Coverage)
    }

    pub fn reads(&self, wanted: Generated) -> bool {
        self.generated.iter().any(|(value, _)| *value == wanted)
    }

    fn add(&mut self, port: &Port, row: usize, packer: &mut Packer<'_>, samples: u32) {
        let location = match port.location {
            Location::Centroid | Location::Sample if samples == 1 => Location::Center,
            location => location,
        };
        let slope = location.is_slope();
        let component = usize::from(port.component & 3);
        let generated = match port.name {
            Name::System(SystemValue::IsFrontFace) => Generated::IsFrontFace,
            Name::System(SystemValue::SampleIndex) => Generated::SampleIndex,
            Name::System(SystemValue::Coverage) => Generated::Coverage,
            Name::System(SystemValue::PrimitiveId) if !packer.is_written(port) => Generated::PrimitiveId,
            Name::System(SystemValue::Position) if slope => Generated::Zero,
            Name::System(SystemValue::Position) => return self.site(location).position[component] = Some(row as u16),
            Name::System(SystemValue::PerspectiveSlope) => {
                let axis = if component == 0 { Location::SlopeX } else { Location::SlopeY };
                return self.site(axis).position[3] = Some(row as u16);
            }
            _ => {
                let placed = packer.place(port);
                let reads = match placed.interpolation {
                    Interpolation::Constant if slope => return self.generated.push((Generated::Zero, row)),
                    Interpolation::Constant => &mut self.flat,
                    Interpolation::Perspective => &mut self.site(location).perspective,
                    Interpolation::Linear => &mut self.site(location).linear,
                };
                let free = |read: &Read| read.record == placed.record && read.rows[placed.slot].is_none();
                let index = reads.iter().position(free).unwrap_or_else(|| {
                    reads.push(Read { record: placed.record, rows: [None; 4] });
                    reads.len() - 1
                });
                return reads[index].rows[placed.slot] = Some(row as u16);
            }
        };
        self.generated.push((generated, row));
    }

    fn site(&mut self, location: Location) -> &mut Site {
        let index = self.sites.iter().position(|site| site.location == location).unwrap_or_else(|| {
            self.sites.push(Site { location, perspective: Vec::new(), linear: Vec::new(), position: [None; 4] });
            self.sites.len() - 1
        });
        &mut self.sites[index]
    }
}
