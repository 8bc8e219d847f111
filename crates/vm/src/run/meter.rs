//! Counts the work of each lane in loops, so that an endless one ends.

use weft3d_simd::{BATCH, LaneMask, set_bits};

use crate::Fault;

/// Charges that are noted before they are added up for each lane.
const UNSETTLED: usize = 1024;

/// The verdict is exact for each lane, so it does not depend on how lanes were batched. But counts for each lane are
/// only made when the batch as a whole nears the limit, or has noted many charges.
#[derive(Debug, Default)]
pub struct Meter {
    unsettled: Vec<(LaneMask, u64)>,
    /// Empty until the first settlement.
    totals: Vec<u64>,
    /// No lane has done more than this.
    bound: u64,
}

impl Meter {
    #[inline]
    pub fn reset(&mut self) {
        self.unsettled.clear();
        self.totals.clear();
        self.bound = 0;
    }

    /// Fails once a lane is past the limit.
    #[inline(always)]
    pub fn charge(&mut self, lanes: LaneMask, cost: u64, limit: u64) -> Result<(), Fault> {
        match self.unsettled.last_mut() {
            Some((latest, sum)) if *latest == lanes => *sum += cost,
            _ => self.unsettled.push((lanes, cost)),
        }
        self.bound += cost;
        if self.bound > limit || self.unsettled.len() == UNSETTLED {
            self.settle();
        }
        if self.bound <= limit { Ok(()) } else { Err(Fault::InvocationLimit { limit }) }
    }

    /// All that these lanes were charged.
    #[inline(always)]
    pub fn sum(&self, lanes: LaneMask) -> u64 {
        let mut sum = if self.totals.is_empty() { 0 } else { set_bits(lanes).map(|lane| self.totals[lane]).sum() };
        for &(charged, cost) in &self.unsettled {
            sum += cost * u64::from((charged & lanes).count_ones());
        }
        sum
    }

    #[cold]
    fn settle(&mut self) {
        self.totals.resize(BATCH, 0);
        for (lanes, cost) in self.unsettled.drain(..) {
            set_bits(lanes).for_each(|lane| self.totals[lane] += cost);
        }
        self.bound = self.totals.iter().copied().max().unwrap_or(0);
    }
}
