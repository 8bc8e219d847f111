//! Fills batches. A block that is mostly covered stays whole, which suits samplers and stores; what is left of the
//! others is collected quad by quad, or pixel by pixel if the shader takes no derivatives.

use weft3d_simd::{BATCH, I32, Portable, Simd, Vector};

use super::Tile;
use super::cover::{BlockSamples, Sink};
use super::group::{Group, PASSED_BITS, PASSED_SHIFT, Placement, SAMPLE_SHIFT, Sharing, places};
use super::planes::{BLOCK, Plane, TILE_PIXELS};
use super::state::{Order, State};
use crate::Fault;

pub const GROUPS: usize = BATCH / BLOCK;

/// A block with some live pixels, on its way to a batch. Each array has one vector for each part of the block.
#[derive(Clone, Copy)]
pub struct Offer<S: Simd> {
    pub block: usize,
    pub live: u32,
    pub sharing: Sharing,
    pub primitives: [I32<S>; 4],
    pub places: [I32<S>; 4],
}

impl<S: Simd> Offer<S> {
    /// The pixels of one primitive, with a bit for each sample that `passed` and that it `covered`.
    #[inline(always)]
    pub fn of_one(s: S, block: usize, live: u32, primitive: u32, passed: &[I32<S>; 4], covered: &[I32<S>; 4]) -> Self {
        let mut offer = Self { block, live, sharing: Sharing::All, primitives: [s.u32(primitive); 4], places: *passed };
        for part in 0..BLOCK / S::LANES {
            offer.places[part] = places(s, block, part * S::LANES, passed[part], covered[part]);
        }
        offer
    }

    #[inline(always)]
    fn write(&self, group: &mut Group) {
        for part in 0..BLOCK / S::LANES {
            self.primitives[part].store(&mut group.primitives[part * S::LANES..]);
            self.places[part].store(&mut group.places[part * S::LANES..]);
        }
        (group.live, group.placement, group.sharing) = (self.live, Placement::Block, self.sharing);
        group.offsets[0] = (self.block * BLOCK) as u16;
    }
}

#[derive(Debug, Default)]
pub struct Packer {
    pub groups: [Group; GROUPS],
    pub count: usize,
    /// A block that does not go straight into the batch.
    pub staged: Group,
    loose: Loose,
}

impl Packer {
    /// Forgets what a pass that failed left behind.
    pub fn reset(&mut self) {
        self.count = 0;
        if self.loose.lanes > 0 {
            self.loose = Loose::default();
        }
    }
}

/// Quads or pixels that wait for a group.
#[derive(Debug)]
struct Loose {
    primitives: [u32; 2 * BLOCK],
    places: [u32; 2 * BLOCK],
    offsets: [u16; 2 * BLOCK / 4],
    live: u32,
    lanes: usize,
    /// For each block of the tile, its pixels in the waiting quads, unless order does not matter.
    waiting: [u16; TILE_PIXELS / BLOCK],
}

impl Default for Loose {
    fn default() -> Self {
        Self { primitives: [0; _], places: [0; _], offsets: [0; _], live: 0, lanes: 0, waiting: [0; _] }
    }
}

impl Loose {
    #[inline(always)]
    fn add_quads(&mut self, block: &Group) {
        let (mut lanes, mut all_live) = (self.lanes, self.live);
        for first in (0..BLOCK).step_by(4) {
            let (at, live) = (lanes & (2 * BLOCK - 4), block.live >> first & 15);
            self.primitives[at..at + 4].copy_from_slice(&block.primitives[first..first + 4]);
            self.places[at..at + 4].copy_from_slice(&block.places[first..first + 4]);
            self.offsets[at / 4] = block.offsets[0] + first as u16;
            all_live |= live << at;
            lanes += if live != 0 { 4 } else { 0 };
        }
        (self.lanes, self.live) = (lanes, all_live);
    }

    #[inline(always)]
    fn add_pixels(&mut self, block: &Group) {
        let (mut pending, mut lanes) = (block.live, self.lanes);
        while pending != 0 {
            let (lane, at) = (pending.trailing_zeros() as usize % BLOCK, lanes % (2 * BLOCK));
            pending &= pending - 1;
            (self.primitives[at], self.places[at]) = (block.primitives[lane], block.places[lane]);
            lanes += 1;
        }
        (self.lanes, self.live) = (lanes, (1 << lanes) - 1);
    }

    /// Moves the first sixteen lanes, or as many as there are, into `group`.
    #[inline(always)]
    fn take(&mut self, quads: bool, group: &mut Group) {
        for lane in self.lanes..BLOCK {
            (self.primitives[lane], self.places[lane]) = (self.primitives[0], 0);
        }
        group.primitives.copy_from_slice(&self.primitives[..BLOCK]);
        group.places.copy_from_slice(&self.places[..BLOCK]);
        group.offsets.copy_from_slice(&self.offsets[..4]);
        group.live = self.live & 0xffff;
        (group.placement, group.sharing) =
            if quads { (Placement::Quads, Sharing::Quad) } else { (Placement::Pixels, Sharing::None) };
        for (quad, offset) in self.offsets[..4].iter().map(|&offset| usize::from(offset) % TILE_PIXELS).enumerate() {
            self.waiting[offset / BLOCK] &= !((self.live >> (4 * quad) & 15) << (offset % BLOCK)) as u16;
        }
        self.primitives.copy_within(BLOCK.., 0);
        self.places.copy_within(BLOCK.., 0);
        self.offsets.copy_within(4.., 0);
        (self.live, self.lanes) = (self.live >> BLOCK, self.lanes.saturating_sub(BLOCK));
    }
}

#[inline(always)]
fn live_quads(live: u32) -> u32 {
    let pairs = live | live >> 1;
    ((pairs | pairs >> 2) & 0x1111).count_ones()
}

impl Tile<'_> {
    /// Queues a block, and shades each batch that fills up. `ORDERED` keeps each pixel's fragments in order.
    #[inline(always)]
    pub fn offer<S: Simd, const ORDERED: bool>(&mut self, state: &State<'_>, offer: Offer<S>) -> Result<(), Fault> {
        if state.per_sample || (ORDERED && state.order == Order::Probed) {
            offer.write(&mut self.packer.staged);
            return self.offer_staged(state);
        }
        self.queue::<S, ORDERED>(state, offer)
    }

    /// Offers the staged block once for each sample if the shader runs for each, and to the probe if there is one.
    #[inline(never)]
    fn offer_staged(&mut self, state: &State<'_>) -> Result<(), Fault> {
        let all = self.packer.staged;
        for sample in 0..if state.per_sample { state.rules.samples } else { 1 } {
            let kept = if state.per_sample { 1 << (PASSED_SHIFT + sample) } else { PASSED_BITS };
            let (zero, block) = (Portable.i32(0), usize::from(all.offsets[0]) / BLOCK);
            let mut offer = Offer { block, live: 0, sharing: all.sharing, primitives: [zero; 4], places: [zero; 4] };
            for part in 0..4 {
                let places = all.places(Portable, 4 * part);
                offer.primitives[part] = Portable.load_i32(&all.primitives[4 * part..]);
                offer.places[part] = places & (kept | !PASSED_BITS) | Portable.u32(sample << SAMPLE_SHIFT);
                offer.live |= (places & kept).gt(zero).to_bits() << (4 * part);
            }
            match state.order {
                _ if offer.live == 0 => {}
                Order::Probed => {
                    offer.write(&mut self.packer.staged);
                    self.probe(state)?;
                }
                Order::Deferred => self.queue::<_, false>(state, offer)?,
                _ => self.queue::<_, true>(state, offer)?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn queue<S: Simd, const ORDERED: bool>(&mut self, state: &State<'_>, offer: Offer<S>) -> Result<(), Fault> {
        let (block, live) = (offer.block % (TILE_PIXELS / BLOCK), offer.live);
        if ORDERED && self.packer.loose.waiting[block] & live as u16 != 0 {
            self.close_loose(state)?;
        }
        let (packer, quads) = (&mut *self.packer, ORDERED || state.packs_quads);
        if live == 0xffff || if quads { 4 * live_quads(live) } else { live.count_ones() } >= state.whole_block_lanes {
            offer.write(&mut packer.groups[packer.count % GROUPS]);
            return self.close_group(state);
        }
        offer.write(&mut packer.staged);
        if quads {
            packer.loose.add_quads(&packer.staged);
        } else {
            packer.loose.add_pixels(&packer.staged);
        }
        if ORDERED {
            packer.loose.waiting[block] |= live as u16;
        }
        if packer.loose.lanes >= BLOCK { self.close_loose(state) } else { Ok(()) }
    }

    #[inline(always)]
    fn close_loose(&mut self, state: &State<'_>) -> Result<(), Fault> {
        let packer = &mut *self.packer;
        packer.loose.take(state.packs_quads, &mut packer.groups[packer.count % GROUPS]);
        self.close_group(state)
    }

    #[inline(always)]
    fn close_group(&mut self, state: &State<'_>) -> Result<(), Fault> {
        self.packer.count += 1;
        if self.packer.count == GROUPS { self.shade(state) } else { Ok(()) }
    }

    /// Shades whatever is queued.
    pub fn drain(&mut self, state: &State<'_>) -> Result<(), Fault> {
        if self.packer.loose.lanes > 0 {
            self.close_loose(state)?;
        }
        if self.packer.count > 0 { self.shade(state) } else { Ok(()) }
    }
}

/// Sends each primitive's pixels straight to the packer.
pub struct InOrder<'a, 'b> {
    pub tile: &'a mut Tile<'b>,
    pub state: &'a State<'b>,
}

impl<S: Simd> Sink<S> for InOrder<'_, '_> {
    #[inline(always)]
    fn depth_planes(&mut self) -> &mut [Plane] {
        &mut self.tile.planes[self.tile.context.planes.depth..]
    }

    #[inline(always)]
    fn block(
        &mut self,
        s: S,
        primitive: usize,
        block: usize,
        live: u32,
        samples: &BlockSamples<S>,
    ) -> Result<(), Fault> {
        if live == 0 {
            return Ok(());
        }
        let offer = Offer::of_one(s, block, live, primitive as u32, &samples.passed, &samples.covered);
        self.tile.offer::<S, true>(self.state, offer)
    }
}
