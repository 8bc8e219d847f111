//! Fills batches. A block that is mostly covered stays whole, which suits samplers and stores; what is left of the
//! others is collected quad by quad, or pixel by pixel if the shader takes no derivatives.

use weft3d_simd::{BATCH, I32, Simd, Vector};

use super::Tile;
use super::cover::Sink;
use super::group::{Group, PASSED_BITS, PASSED_SHIFT, Placement, SAMPLE_SHIFT, Sharing, offset_of, places};
use super::planes::{BLOCK, Plane};
use super::setup::Primitive;
use super::state::{Order, State};
use crate::Fault;

pub const GROUPS: usize = BATCH / BLOCK;

#[derive(Debug, Default)]
pub struct Packer {
    pub groups: [Group; GROUPS],
    pub count: usize,
    /// The block that is being offered.
    pub offered: Group,
    loose: Loose,
}

/// Quads or pixels that wait for a group.
#[derive(Debug, Default)]
struct Loose {
    primitives: [u32; 2 * BLOCK],
    places: [u32; 2 * BLOCK],
    live: u32,
    lanes: usize,
}

impl Loose {
    /// Whether some waiting quad has a pixel that `block` has too.
    #[inline(always)]
    fn overlaps(&self, block: &Group) -> bool {
        (0..self.lanes).step_by(4).any(|lane| {
            let within = offset_of(self.places[lane % BLOCK]).wrapping_sub(block.block());
            within < BLOCK && (self.live >> lane) & (block.live >> within) & 15 != 0
        })
    }

    #[inline(always)]
    fn add_quads(&mut self, block: &Group) {
        for first in (0..BLOCK).step_by(4) {
            let (at, live) = (self.lanes.min(2 * BLOCK - 4), block.live >> first & 15);
            self.primitives[at..at + 4].copy_from_slice(&block.primitives[first..first + 4]);
            self.places[at..at + 4].copy_from_slice(&block.places[first..first + 4]);
            self.live |= live << at;
            self.lanes += if live != 0 { 4 } else { 0 };
        }
    }

    #[inline(always)]
    fn add_pixels(&mut self, block: &Group) {
        let mut pending = block.live;
        while pending != 0 {
            let (lane, at) = (pending.trailing_zeros() as usize % BLOCK, self.lanes % (2 * BLOCK));
            pending &= pending - 1;
            (self.primitives[at], self.places[at]) = (block.primitives[lane], block.places[lane]);
            self.live |= 1 << at;
            self.lanes += 1;
        }
    }

    /// Moves the first sixteen lanes, or as many as there are, into `group`.
    #[inline(always)]
    fn take(&mut self, quads: bool, group: &mut Group) {
        for lane in self.lanes..BLOCK {
            (self.primitives[lane], self.places[lane]) = (self.primitives[0], 0);
        }
        group.primitives.copy_from_slice(&self.primitives[..BLOCK]);
        group.places.copy_from_slice(&self.places[..BLOCK]);
        group.live = self.live & 0xffff;
        (group.placement, group.sharing) =
            if quads { (Placement::Quads, Sharing::Quad) } else { (Placement::Pixels, Sharing::None) };
        self.primitives.copy_within(BLOCK.., 0);
        self.places.copy_within(BLOCK.., 0);
        (self.live, self.lanes) = (self.live >> BLOCK, self.lanes.saturating_sub(BLOCK));
    }
}

#[inline(always)]
fn live_quads(live: u32) -> u32 {
    let pairs = live | live >> 1;
    ((pairs | pairs >> 2) & 0x1111).count_ones()
}

impl Tile<'_> {
    /// Queues [`Packer::offered`], which has a live lane, and shades each batch that fills up.
    #[inline(always)]
    pub fn offer(&mut self, state: &State<'_>) -> Result<(), Fault> {
        if state.per_sample { self.offer_each_sample(state) } else { self.offer_once(state) }
    }

    #[inline(never)]
    fn offer_each_sample(&mut self, state: &State<'_>) -> Result<(), Fault> {
        let all = self.packer.offered.places;
        for sample in 0..state.rules.samples {
            let (offered, bit) = (&mut self.packer.offered, 1 << (PASSED_SHIFT + sample));
            offered.places = all.map(|place| place & (bit | !PASSED_BITS as u32) | sample << SAMPLE_SHIFT);
            offered.live = (0..BLOCK).map(|lane| u32::from(all[lane] & bit != 0) << lane).sum();
            if offered.live != 0 {
                self.offer_once(state)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn offer_once(&mut self, state: &State<'_>) -> Result<(), Fault> {
        if state.order != Order::Deferred {
            if state.order == Order::Probed {
                return self.probe(state);
            }
            if self.packer.loose.overlaps(&self.packer.offered) {
                self.close_loose(state)?;
            }
        }
        let packer = &mut *self.packer;
        let live = packer.offered.live;
        let used = if state.packs_quads { 4 * live_quads(live) } else { live.count_ones() };
        if used >= state.whole_block_lanes {
            packer.groups[packer.count % GROUPS] = packer.offered;
            return self.close_group(state);
        }
        if state.packs_quads {
            packer.loose.add_quads(&packer.offered);
        } else {
            packer.loose.add_pixels(&packer.offered);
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

impl Packer {
    /// Forgets what a pass that failed left behind.
    pub fn reset(&mut self) {
        (self.count, self.loose.lanes, self.loose.live) = (0, 0, 0);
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
    fn primitive(&self, index: usize) -> &Primitive {
        &self.tile.primitives.list[index]
    }

    #[inline(always)]
    fn block(
        &mut self,
        s: S,
        primitive: usize,
        pixel: [i32; 2],
        passed: &[I32<S>],
        covered: &[I32<S>],
    ) -> Result<(), Fault> {
        let mut live = 0;
        for (part, passed) in passed.iter().enumerate() {
            live |= passed.gt(s.i32(0)).to_bits() << (part * S::LANES);
        }
        if live == 0 {
            return Ok(());
        }
        let offered = &mut self.tile.packer.offered;
        for (part, (&passed, &covered)) in passed.iter().zip(covered).enumerate() {
            let lane = part * S::LANES;
            places(s, pixel, lane, passed, covered).store(&mut offered.places[lane..]);
        }
        (offered.primitives, offered.live, offered.sharing) = ([primitive as u32; BLOCK], live, Sharing::All);
        self.tile.offer(self.state)
    }
}
