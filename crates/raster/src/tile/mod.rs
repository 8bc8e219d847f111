//! The tile phase. A tile's entries go from `queue` through `setup`, `blocks` and `cover` or `depth_pass`; opaque ones
//! then wait in `visibility`. Pixels are put into batches by `pack`, and `shade` takes each batch through
//! `interpolate`, the shader, `late` and `merge`.

mod blend;
mod blocks;
pub mod bytes;
mod cover;
pub mod depth_bias;
mod depth_pass;
mod depth_stencil;
mod group;
mod interpolate;
mod late;
mod merge;
mod pack;
pub mod planes;
mod primitives;
mod probe;
mod queue;
mod resolve;
mod setup;
mod shade;
mod state;
mod stripes;
pub mod transfer;
mod visibility;

use weft3d_simd::dispatch;

use self::blocks::Touches;
use self::cover::cover;
use self::depth_pass::DepthPass;
use self::pack::{InOrder, Packer};
use self::planes::{BLOCK, Plane};
use self::primitives::Primitives;
use self::queue::Queue;
use self::setup::{CHUNK, Setup, Source};
use self::shade::Shading;
use self::state::{Order, State};
use self::stripes::Destination;
use self::transfer::Targets;
use self::visibility::{Marker, Visibility};
use crate::geometry::bins::{Entry, Shape, Wave};
use crate::pass::Context;
use crate::screen::Bounds;
use crate::statistics::Stopwatch;
use crate::{Fault, Statistics};

/// What setting up an entry counts as toward the cap on work.
const ENTRY_WORK: u64 = 64;

/// One thread's memory for the tile phase.
#[derive(Debug, Default)]
pub struct TileWorker {
    planes: Vec<Plane>,
    queue: Queue,
    setup: Setup,
    touches: Touches,
    primitives: Primitives,
    visibility: Visibility,
    packer: Packer,
    shading: Shading,
}

/// A tile's samples between two waves of geometry.
#[derive(Debug, Default)]
pub struct Spill {
    planes: Vec<Plane>,
    pub is_held: bool,
}

/// One tile of one layer in one wave.
pub struct Task<'a> {
    pub tile: [i32; 2],
    pub layer: u32,
    pub wave: Wave<'a>,
    /// Present if the pass has more than one wave.
    pub spill: Option<&'a mut Spill>,
    pub is_last_wave: bool,
}

impl TileWorker {
    pub fn run(
        &mut self,
        context: &Context<'_>,
        targets: &Targets<'_>,
        mut task: Task<'_>,
        tally: &mut Statistics,
    ) -> Result<(), Fault> {
        let mut watch = Stopwatch::start(context.control.timed);
        let pixels = Bounds::of_tile(task.tile).intersection(context.target);
        tally.work += self.queue.fill(task.wave, task.tile, task.layer, context.layers);
        watch.lap(&mut tally.times.coverage);
        let held = task.spill.as_mut().filter(|spill| spill.is_held);
        let drawn = !self.queue.is_empty() || held.is_some();
        if self.queue.is_empty() && !task.is_last_wave {
            return Ok(());
        }
        if let Some(spill) = held {
            std::mem::swap(&mut self.planes, &mut spill.planes);
        } else {
            let missing = context.planes.count.saturating_sub(self.planes.len());
            self.planes
                .try_reserve_exact(missing)
                .map_err(|_| Fault::OutOfMemory { bytes: missing * size_of::<Plane>() })?;
            self.planes.resize_with(self.planes.len() + missing, || Plane::ZERO);
            targets.load(task.layer, pixels, drawn, &mut self.planes);
        }
        watch.lap(&mut tally.times.transfer);

        let Self { planes, queue, setup, touches, primitives, visibility, packer, shading } = self;
        let probed = context.control.probe.is_some_and(|probe| !pixels.intersection(probe.area.into()).is_empty());
        let (wave, origin, watch) = (task.wave, pixels.min, &mut watch);
        let mut tile = Tile {
            context,
            wave,
            origin,
            pixels,
            probed,
            destination: targets.destination(task.layer, pixels),
            planes,
            primitives,
            visibility,
            packer,
            shading,
            tally,
            watch,
        };
        tile.draw(queue, setup, touches)?;

        match task.spill {
            Some(spill) if !task.is_last_wave => {
                std::mem::swap(&mut self.planes, &mut spill.planes);
                spill.is_held = true;
            }
            _ => targets.store(task.layer, pixels, drawn, &mut self.planes),
        }
        watch.lap(&mut tally.times.transfer);
        Ok(())
    }
}

/// A tile that is being drawn.
struct Tile<'a> {
    context: &'a Context<'a>,
    wave: Wave<'a>,
    origin: [i32; 2],
    pixels: Bounds,
    probed: bool,
    destination: Destination,
    planes: &'a mut [Plane],
    primitives: &'a mut Primitives,
    visibility: &'a mut Visibility,
    packer: &'a mut Packer,
    shading: &'a mut Shading,
    tally: &'a mut Statistics,
    watch: &'a mut Stopwatch,
}

impl<'a> Tile<'a> {
    fn draw(&mut self, queue: &mut Queue, setup: &mut Setup, touches: &mut Touches) -> Result<(), Fault> {
        self.packer.reset();
        self.forget_primitives();
        let mut current: Option<State<'a>> = None;
        while let Some((job, entries)) = queue.next(self.wave) {
            let index = entries[0].segment as usize;
            let segment = &self.wave.jobs[job].segments[index];
            if segment.shape == Shape::Culled && !self.probed {
                continue;
            }
            let state = match &mut current {
                Some(state) if state.continues_with(segment) => {
                    state.advance(self.wave.jobs, job, index);
                    state
                }
                current => {
                    current.as_ref().map_or(Ok(()), |previous| self.drain_in_order(previous))?;
                    current.insert(State::new(self.context, self.wave.jobs, job, index, self.probed))
                }
            };
            let is_full = !self.primitives.has_room(CHUNK * primitives::stride(&state.pipeline.layout));
            if is_full || (state.order == Order::Immediate && self.visibility.is_pending()) {
                self.drain_in_order(state)?;
                self.settle()?;
            }

            let before = self.tally.counts;
            self.draw_chunk(state, entries, queue.is_done(), setup, touches)?;
            if state.draw.counted {
                self.drain_in_order(state)?;
                self.context.count(segment.draw, self.tally.counts.pixel_stage_since(before));
            }
        }
        if let Some(state) = &current {
            self.drain_in_order(state)?;
        }
        self.settle()
    }

    /// Shades the batch that an in-order draw has begun. Such a draw's time all counts as pixel time.
    fn drain_in_order(&mut self, state: &State<'a>) -> Result<(), Fault> {
        if state.order == Order::Immediate {
            self.drain(state)?;
            self.watch.lap(&mut self.tally.times.pixel);
        }
        Ok(())
    }

    /// Shades what is visible, after which nothing refers to the primitives so far.
    fn settle(&mut self) -> Result<(), Fault> {
        self.watch.lap(&mut self.tally.times.coverage);
        self.shade_visible()?;
        self.forget_primitives();
        self.watch.lap(&mut self.tally.times.pixel);
        Ok(())
    }

    fn forget_primitives(&mut self) {
        self.visibility.reset(self.context.samples as usize, std::mem::take(&mut self.primitives.len));
    }

    fn draw_chunk(
        &mut self,
        state: &State<'a>,
        entries: &[Entry],
        is_last: bool,
        setup: &mut Setup,
        touches: &mut Touches,
    ) -> Result<(), Fault> {
        let (level, segment, rules) = (self.context.control.level, state.segment, &state.rules);
        let source = Source {
            pipeline: state.pipeline,
            arena: &self.wave.store(state.job).arena,
            shape: segment.shape,
            is_shaded: state.order != Order::Unshaded,
            needs_identity: self.probed || state.pipeline.needs_identity,
            is_plain: rules.plain_samples() == Some(1),
            origin: self.origin,
            bounds: self.pixels.intersection(if self.probed { segment.unscissored } else { segment.bounds }),
        };
        dispatch!(level, s => setup.run(s, &source, entries, self.primitives));
        dispatch!(level, s => touches.find(s, setup, rules.samples > 1));
        let (found, touches) = (&*touches, touches.as_slice());

        macro_rules! cover_into {
            ($sink:expr) => {
                match rules.plain_samples() {
                    Some(1) => dispatch!(level, s => cover::<_, 1>(s, setup, touches, rules, &mut $sink)),
                    Some(4) => dispatch!(level, s => cover::<_, 4>(s, setup, touches, rules, &mut $sink)),
                    _ => dispatch!(level, s => cover::<_, { cover::ANY }>(s, setup, touches, rules, &mut $sink)),
                }?
            };
        }
        let hides_all = is_last && state.order == Order::Deferred && self.is_filled_by(setup, touches, rules);
        let passed = match state.order {
            _ if hides_all => self.shade_whole(state, setup)?,
            Order::Immediate | Order::Probed => cover_into!(InOrder { tile: self, state }),
            Order::Unshaded | Order::Deferred => {
                let (depth, epoch) = (&mut self.planes[self.context.planes.depth..], self.visibility.epoch);
                let marks = if state.order == Order::Deferred { &mut self.visibility.marks[..] } else { &mut [] };
                if DepthPass::serves(setup, rules) {
                    let first_mark = epoch + setup.first as u32;
                    dispatch!(level, s => DepthPass { setup, rules, depth, marks, first_mark }.run(s, touches))
                } else {
                    cover_into!(Marker { depth, marks, epoch })
                }
            }
        };
        if state.order == Order::Deferred && passed > 0 && !hides_all {
            self.visibility.record(state, setup, found);
        }
        if !state.pipeline.output.late && !self.probed {
            self.tally.counts.samples_passed += passed;
        }
        self.tally.work +=
            entries.len() as u64 * ENTRY_WORK + touches.len() as u64 * BLOCK as u64 * u64::from(rules.samples);
        self.context.checkpoint(self.tally)
    }
}
