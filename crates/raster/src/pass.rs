//! Runs a pass: geometry jobs until they fill the memory budget, then every tile; and again until the draws are done.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use weft3d_simd::float_mode;

use crate::geometry::bins::{Job, Store, Wave};
use crate::geometry::plan::{JOB_WEIGHT, Planner};
use crate::geometry::{ELEMENT_WORK, GeometryWorker};
use crate::screen::Bounds;
use crate::tile::planes::{Plane, PlaneLayout, TILE_PIXELS};
use crate::tile::transfer::Targets;
use crate::tile::{Spill, Task, TileWorker};
use crate::workers::{self, Shares};
use crate::{Control, Counts, Draw, Fault, Framebuffer, Statistics, check};

/// Each tile looks at every job of a wave, so their number is bounded.
const WAVE_JOBS: usize = 1024;
/// Workers report their work about this often, so that they seldom share the counter's cache line.
const REPORTED_WORK: u64 = 1 << 22;

/// What all workers of a pass share.
pub(crate) struct Context<'a> {
    pub draws: &'a [Draw],
    pub control: &'a Control<'a>,
    /// The pixels of the targets.
    pub target: Bounds,
    pub layers: u32,
    pub samples: u32,
    pub planes: PlaneLayout,
    /// Whether to look for cuts in lists of primitives, and whether one has turned up without that.
    pub cuts_in_lists: bool,
    met_cut: AtomicBool,
    work: AtomicU64,
    failed: AtomicBool,
    draw_counts: Mutex<Vec<Counts>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Context<'_> {
    /// Once enough work has gathered in `tally`, moves it to the pass's total and says whether to go on.
    #[inline(always)]
    pub fn checkpoint(&self, tally: &mut Statistics) -> Result<(), Fault> {
        if tally.work < REPORTED_WORK { Ok(()) } else { self.report(std::mem::take(&mut tally.work)) }
    }

    fn report(&self, work: u64) -> Result<(), Fault> {
        let cancelled = self.control.cancel.is_some_and(|cancel| cancel.load(Ordering::Relaxed));
        if cancelled || self.failed.load(Ordering::Relaxed) {
            return Err(Fault::Cancelled);
        }
        let total = self.work.fetch_add(work, Ordering::Relaxed).saturating_add(work);
        if total > self.control.work_limit { Err(Fault::WorkLimit) } else { Ok(()) }
    }

    /// Ends this try at the pass. The targets are still untouched, since only the last wave stores.
    pub fn start_over_with_cuts(&self) -> Fault {
        self.met_cut.store(true, Ordering::Relaxed);
        Fault::Cancelled
    }

    /// Adds to a draw's own counts, if it has them.
    pub fn count(&self, draw: usize, counts: Counts) {
        if self.draws[draw].counted {
            lock(&self.draw_counts)[draw] += counts;
        }
    }

    /// Runs `work` on each worker at once, in the flushing mode. When one fails, the others stop soon.
    fn on_each(
        &self,
        workers: &mut [Worker],
        work: impl Fn(usize, &mut Worker) -> Result<(), Fault> + Sync,
    ) -> Result<(), Fault> {
        workers::on_each(workers, 0, &|index, worker| {
            let result = float_mode::flushing(|| work(index, worker));
            let result = result.and_then(|()| self.report(std::mem::take(&mut worker.tally.work)));
            result.inspect_err(|_| self.failed.store(true, Ordering::Relaxed))
        })
    }
}

#[derive(Debug, Default)]
struct Worker {
    geometry: GeometryWorker,
    store: Store,
    tile: TileWorker,
    tally: Statistics,
}

/// Runs passes, and keeps their working memory for the next.
#[derive(Debug, Default)]
pub struct Rasterizer {
    workers: Vec<Worker>,
    jobs: Vec<Job>,
    /// The workers' stores, while all of them read those.
    stores: Vec<Store>,
    shares: Shares,
    spills: Vec<Mutex<Spill>>,
    draw_counts: Vec<Counts>,
}

impl Rasterizer {
    /// Clears, draws, resolves and stores.
    pub fn run(
        &mut self,
        framebuffer: Framebuffer<'_>,
        draws: &[Draw],
        control: &Control<'_>,
    ) -> Result<Statistics, Fault> {
        let formats = framebuffer.formats();
        float_mode::ieee(|| {
            check::framebuffer(&framebuffer)?;
            let check_draw =
                |(index, draw)| check::draw(draw, formats).map_err(|reason| format!("draw {index}: {reason}"));
            draws.iter().enumerate().try_for_each(check_draw)
        })
        .map_err(Fault::Invalid)?;
        let mut context = Context {
            draws,
            control,
            target: Bounds { min: [0, 0], max: [framebuffer.width as i32 - 1, framebuffer.height as i32 - 1] },
            layers: framebuffer.layers,
            samples: framebuffer.samples,
            planes: PlaneLayout::new(formats),
            // A probe must not see anything twice.
            cuts_in_lists: control.probe.is_some(),
            met_cut: AtomicBool::new(false),
            work: AtomicU64::new(0),
            failed: AtomicBool::new(false),
            draw_counts: Mutex::new(std::mem::take(&mut self.draw_counts)),
        };
        let targets = float_mode::flushing(|| Targets::new(framebuffer, context.planes, control.level));
        let mut result = self.run_waves(&context, &targets);
        if *context.met_cut.get_mut() {
            (context.cuts_in_lists, context.work, context.failed) = (true, 0.into(), false.into());
            result = self.run_waves(&context, &targets);
        }
        self.draw_counts = std::mem::take(&mut lock(&context.draw_counts));
        let mut total =
            Statistics { draws: draws.len() as u64, work: context.work.into_inner(), ..Statistics::default() };
        self.workers.iter().for_each(|worker| total += worker.tally);
        result.map(|()| total)
    }

    fn run_waves(&mut self, context: &Context<'_>, targets: &Targets<'_>) -> Result<(), Fault> {
        let (draws, control) = (context.draws, context.control);
        self.stores.clear();
        lock(&context.draw_counts).clear();
        lock(&context.draw_counts).resize(draws.len(), Counts::default());
        self.workers.resize_with(control.threads.max(1), Worker::default);
        self.workers.iter_mut().for_each(|worker| worker.tally = Statistics::default());

        let tiles = context.target.tiles().size().iter().product::<usize>() * context.layers as usize;
        context.report(tiles as u64 * (context.planes.count * TILE_PIXELS) as u64)?;
        let elements = draws.iter().map(|draw| u128::from(draw.element_count()) * u128::from(draw.instance_count()));
        if elements.sum::<u128>() * u128::from(ELEMENT_WORK) > u128::from(control.work_limit) {
            return Err(Fault::WorkLimit);
        }
        let (mut planner, mut spilling) = (Planner::new(draws, context.cuts_in_lists), false);
        loop {
            let count = run_geometry(context, &mut planner, &mut self.jobs, &mut self.workers)?;
            if !spilling && !planner.is_done() {
                prepare_spills(context, tiles, &mut self.spills)?;
                spilling = true;
            }
            let threads = self.workers.len().min(tiles);
            self.shares.cut(tiles, threads);
            self.stores.extend(self.workers.iter_mut().map(|worker| std::mem::take(&mut worker.store)));
            let (wave, spills) = (
                Wave { jobs: &self.jobs[..count], stores: &self.stores },
                if spilling { &self.spills[..] } else { &[] },
            );
            let result = run_tiles(
                context,
                targets,
                wave,
                spills,
                planner.is_done(),
                &self.shares,
                &mut self.workers[..threads],
            );
            self.workers.iter_mut().zip(self.stores.drain(..)).for_each(|(worker, store)| worker.store = store);
            result?;
            if planner.is_done() {
                return Ok(());
            }
        }
    }

    /// For each draw of the last pass, its counts if it was [`counted`](Draw::counted), else zeros.
    pub fn draw_counts(&self) -> &[Counts] {
        &self.draw_counts
    }
}

/// Runs one wave's jobs, and returns how many there are. They run in rounds that are sure to fit what is left of the
/// budget, so that where a wave ends does not depend on the threads.
fn run_geometry(
    context: &Context<'_>,
    planner: &mut Planner<'_>,
    jobs: &mut Vec<Job>,
    workers: &mut [Worker],
) -> Result<usize, Fault> {
    let (budget, mut count) = (context.control.geometry_budget, 0);
    let (mut room, share) = (budget, 2 * budget.div_ceil(workers.len()));
    workers.iter_mut().for_each(|worker| worker.store.reset());
    loop {
        let first = count;
        while count < WAVE_JOBS.min(first + (room / JOB_WEIGHT).max(1)) && !planner.is_done() {
            jobs.resize_with(jobs.len().max(count + 1), Job::default);
            planner.next_job(&mut jobs[count].pieces);
            count += 1;
        }
        let (threads, queue) = (workers.len().min(count - first).max(1), Mutex::new(jobs[first..count].iter_mut()));
        context.on_each(&mut workers[..threads], |index, Worker { geometry, store, tally, .. }| {
            // A store never shrinks, so only one worker may take much more than its share.
            while index == 0 || store.bytes() < share {
                let Some(job) = lock(&queue).next() else { break };
                job.store = index;
                geometry.run(context, job, store, tally)?;
            }
            Ok(())
        })?;
        let stored: usize = workers.iter().map(|worker| worker.store.bytes()).sum();
        room = budget.saturating_sub(stored + jobs[..count].iter().map(Job::bytes).sum::<usize>());
        if planner.is_done() || count == WAVE_JOBS || room <= budget / 4 {
            return Ok(count);
        }
    }
}

fn prepare_spills(context: &Context<'_>, tiles: usize, spills: &mut Vec<Mutex<Spill>>) -> Result<(), Fault> {
    let bytes = tiles.saturating_mul(context.planes.count * size_of::<Plane>());
    if bytes > context.control.spill_limit || spills.try_reserve(tiles.saturating_sub(spills.len())).is_err() {
        return Err(Fault::OutOfMemory { bytes });
    }
    spills.resize_with(tiles, Mutex::default);
    spills.iter().for_each(|spill| lock(spill).is_held = false);
    Ok(())
}

fn run_tiles(
    context: &Context<'_>,
    targets: &Targets<'_>,
    wave: Wave<'_>,
    spills: &[Mutex<Spill>],
    is_last_wave: bool,
    shares: &Shares,
    workers: &mut [Worker],
) -> Result<(), Fault> {
    let [columns, rows] = context.target.tiles().size();
    context.on_each(workers, |worker_index, worker| {
        shares.tasks(worker_index).try_for_each(|index| {
            let (tile, layer) =
                ([(index % columns) as i32, (index / columns % rows) as i32], (index / columns / rows) as u32);
            let mut spill = spills.get(index).map(lock);
            let task = Task { tile, layer, wave, spill: spill.as_deref_mut(), is_last_wave };
            worker.tile.run(context, targets, task, &mut worker.tally)?;
            context.report(std::mem::take(&mut worker.tally.work))
        })
    })
}
