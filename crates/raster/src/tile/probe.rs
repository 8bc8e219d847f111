//! Takes one block of one primitive through the same steps as `shade`, and reports what each did to the watched pixels.

use weft3d_simd::float_mode;
use weft3d_texture::decode_texel;

use super::Tile;
use super::depth_stencil::DepthEncoding;
use super::group::{COVERED_SHIFT, Group, PASSED_SHIFT, offset_of, pixel_of};
use super::planes::BLOCK;
use super::primitives::IDENTITY;
use super::state::State;
use crate::geometry::bins::Shape;
use crate::screen::Bounds;
use crate::{Fault, Fragment, SampleValues, Verdict};

fn passed_samples(place: u32) -> u32 {
    place >> PASSED_SHIFT & 0xff
}

/// Each lane's verdict so far.
struct Verdicts {
    live: u32,
    of_lane: [Verdict; BLOCK],
}

impl Verdicts {
    /// Gives `reason(lane)` to the lanes that `group` has lost since the last call.
    fn blame(&mut self, group: &Group, reason: impl Fn(usize) -> Verdict) {
        (0..BLOCK)
            .filter(|lane| (self.live & !group.live) >> lane & 1 != 0)
            .for_each(|lane| self.of_lane[lane] = reason(lane));
        self.live = group.live;
    }
}

impl Tile<'_> {
    #[inline(never)]
    pub fn probe(&mut self, state: &State<'_>) -> Result<(), Fault> {
        let Some(probe) = self.context.control.probe else { return Ok(()) };
        let (offered, samples) = (self.packer.staged, state.rules.samples as usize);
        let is_watched = |&lane: &usize| {
            offered.live >> lane & 1 != 0 && Bounds::from(probe.area).contains(self.pixel(offered.places[lane]))
        };
        let watched: Vec<_> = (0..BLOCK).filter(is_watched).collect();
        let values = |tile: &Self, lane: usize, sample| tile.values(state, offset_of(offered.places[lane]), sample);
        let before: Vec<Vec<_>> =
            watched.iter().map(|&lane| (0..samples).map(|sample| values(self, lane, sample)).collect()).collect();

        let (verdicts, shaded) = self.follow(state)?;
        self.packer.count = 0;
        let program = state.pipeline.pixel_program();
        for (lane, before) in watched.into_iter().zip(before) {
            let (covered, passed) =
                (passed_samples(offered.places[lane]), passed_samples(self.packer.groups[0].places[lane]));
            let sample = if passed != 0 { passed } else { covered }.trailing_zeros();
            let program = program.filter(|_| shaded >> lane & 1 != 0);
            let written = program.zip(state.pipeline.output.depth.filter(|_| state.pipeline.output.late));
            let machine = &mut self.shading.machine;
            let depth =
                written.map_or(&self.shading.fixed[sample as usize], |(program, row)| machine.output(program, row));
            let depth = depth.floats()[lane].max(state.tests.range[0]).min(state.tests.range[1]);
            let rows = program.map_or(&mut [][..], |program| machine.inputs_mut(program));
            let inputs: Vec<_> = rows.iter().map(|row| row.0.as_chunks().0[lane / 4]).collect();
            let [primitive, front, ..] = self.primitives.record(offered.primitives[lane], IDENTITY);
            let fragment = Fragment {
                pixel: self.pixel(offered.places[lane]).map(i32::cast_unsigned),
                layer: state.segment.layer,
                draw: state.segment.draw,
                instance: state.segment.instance,
                primitive,
                front_facing: front != 0,
                covered,
                passed,
                sample,
                verdict: verdicts.of_lane[lane],
                depth,
                before: before[sample as usize],
                after: values(self, lane, sample as usize),
                inputs: &inputs,
                lane: lane % 4,
            };
            float_mode::ieee(|| (probe.observer)(&fragment));
        }
        self.context.checkpoint(self.tally)
    }

    /// Draws the offered block as the packer's only group. Returns the verdicts, and the lanes that were shaded.
    fn follow(&mut self, state: &State<'_>) -> Result<(Verdicts, u32), Fault> {
        let (output, mut group) = (&state.pipeline.output, self.packer.staged);
        let mut verdicts = Verdicts { live: group.live, of_lane: [Verdict::Passed; BLOCK] };
        let mut reasons = [Verdict::Masked; BLOCK];
        for (lane, reason) in reasons.iter_mut().enumerate() {
            if state.segment.shape == Shape::Culled {
                *reason = Verdict::Culled;
            } else if !state.segment.bounds.contains(self.pixel(group.places[lane])) {
                *reason = Verdict::Scissored;
            }
            let kept = if *reason == Verdict::Masked { output.sample_mask } else { 0 };
            group.places[lane] &= kept << COVERED_SHIFT | kept << PASSED_SHIFT | 0xffff;
            group.live &= !(u32::from(passed_samples(group.places[lane]) == 0) << lane);
        }
        verdicts.blame(&group, |lane| reasons[lane]);
        (self.packer.groups[0], self.packer.count) = (group, 1);
        self.interpolate_fixed(state);

        let test = |tile: &mut Self, verdicts: &mut Verdicts, written| {
            let stencil_passed = tile.test(state, written);
            let reason = |lane: usize| {
                if stencil_passed >> lane & 1 != 0 { Verdict::DepthFailed } else { Verdict::StencilFailed }
            };
            verdicts.blame(&tile.packer.groups[0], reason);
        };
        if !output.late {
            test(self, &mut verdicts, None);
        }
        let shaded = verdicts.live;
        let Some(stage) = state.pipeline.pixel.as_ref().filter(|_| shaded != 0 && output.needs_shading()) else {
            return Ok((verdicts, 0));
        };
        let survivors = self.run_shader(weft3d_simd::Portable, state, stage)?;
        let alpha_failed = self.kill(state, &stage.program, survivors);
        verdicts.blame(&self.packer.groups[0], |lane| match (survivors >> lane & 1, alpha_failed >> lane & 1) {
            (0, _) => Verdict::Discarded,
            (_, 1) => Verdict::AlphaTestFailed,
            _ => Verdict::Masked,
        });
        if output.late {
            test(self, &mut verdicts, output.depth.map(|row| (&stage.program, row)));
        }
        self.merge(state, &stage.program);
        Ok((verdicts, shaded))
    }

    fn pixel(&self, place: u32) -> [i32; 2] {
        let [x, y] = pixel_of(place);
        [self.origin[0] + x as i32, self.origin[1] + y as i32]
    }

    fn values(&self, state: &State<'_>, offset: usize, sample: usize) -> SampleValues {
        let (formats, layout) = (state.pipeline.formats, self.context.planes);
        let word = |plane: usize| self.planes[plane].words()[offset];
        let colors = std::array::from_fn(|target| {
            let format = formats.colors[target]?;
            let first = layout.colors[target] + sample * format.words();
            Some(decode_texel(format, std::array::from_fn(|index| word(first + index.min(format.words() - 1)))))
        });
        let first = layout.depth + sample * layout.depth_words;
        let steps = DepthEncoding::of(formats.depth).steps();
        SampleValues {
            colors,
            depth: formats.depth.map(|_| steps.map_or(f32::from_bits(word(first)), |steps| word(first) as f32 / steps)),
            stencil: (layout.depth_words == 2).then(|| word(first + 1) as u8),
        }
    }
}
