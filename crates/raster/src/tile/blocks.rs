//! Lists the blocks that the primitives of a setup may touch.
//!
//! With the list in hand, coverage is one loop whose steps are all alike. Loops over each small triangle's own blocks
//! would spend most of their time on mispredicted branches.

use bytemuck::must_cast as cast;
use weft3d_simd::{I32, Portable, Simd, Vector, outline};

use super::setup::{CHUNK, Setup};
use crate::screen::TILE;

/// Blocks along a side of a tile.
pub const SIDE: usize = TILE as usize / 4;
/// A primitive is *compact* if it stays within this many blocks in each direction.
const COMPACT: i32 = 4;

/// One block of one primitive: the block's index in the tile, the lane of the setup, and a flag.
#[derive(Clone, Copy, Debug, Default)]
pub struct Touch(u16);

impl Touch {
    #[inline(always)]
    fn new(lane: usize, block: usize, is_inside: bool) -> Self {
        Self((block | lane << 8 | usize::from(is_inside) << 12) as u16)
    }

    #[inline(always)]
    pub fn block(self) -> usize {
        usize::from(self.0 & 0xff)
    }

    #[inline(always)]
    pub fn lane(self) -> usize {
        usize::from(self.0 >> 8 & 15)
    }

    /// Whether every sample of the block is inside all three edges.
    #[inline(always)]
    pub fn is_inside(self) -> bool {
        self.0 >> 12 != 0
    }
}

/// The top left pixel of a block.
#[inline(always)]
pub fn corner(block: usize) -> [i32; 2] {
    [(block % SIDE * 4) as i32, (block / SIDE * 4) as i32]
}

/// The most touches of a setup.
const CAPACITY: usize = CHUNK * SIDE * SIDE;

/// It has room past the last touch for [`Writer::append`] to write too much.
type List = [Touch; CAPACITY + 16];

/// For each choice of blocks in two rows of a compact grid, how far each of them is from the first.
static CHOSEN: [[u16; 8]; 256] = {
    let (mut table, mut index) = ([[0; 8]; 256], 0);
    while index < 8 * table.len() {
        let (choice, bit) = (index / 8, index % 8);
        if choice >> bit & 1 != 0 {
            table[choice][(choice & ((1 << bit) - 1)).count_ones() as usize] = (bit / 4 * SIDE + bit % 4) as u16;
        }
        index += 1;
    }
    table
};

/// In the order of the primitives.
#[derive(Debug)]
pub struct Touches {
    list: Box<List>,
    count: usize,
    /// The columns and rows of blocks that the primitives span.
    pub columns: u16,
    pub rows: u16,
}

impl Default for Touches {
    fn default() -> Self {
        Self { list: Box::new([Touch(0); _]), count: 0, columns: 0, rows: 0 }
    }
}

/// How much an edge function can rise above, and fall below, its value at a block's first pixel.
#[inline(always)]
fn swing<S: Simd>(s: S, a: I32<S>, b: I32<S>, multisampled: bool) -> [I32<S>; 2] {
    let (rise, fall) = (a.max(s.i32(0)) + b.max(s.i32(0)), a.min(s.i32(0)) + b.min(s.i32(0)));
    let margin = if multisampled { ((rise - fall) >> 1) + 1 } else { s.i32(0) };
    [(rise << 1) + rise + margin, (fall << 1) + fall - margin]
}

impl Touches {
    pub fn as_slice(&self) -> &[Touch] {
        &self.list[..self.count]
    }

    #[inline(always)]
    pub fn find<S: Simd>(&mut self, s: S, setup: &Setup, multisampled: bool) {
        let mut out = Writer { list: &mut self.list, count: 0 };
        let (mut grids, mut firsts, mut wide) = ([0u32; CHUNK], [0u32; CHUNK], 0);
        let mut spanned = s.i32(0);
        for lane in (0..setup.count).step_by(S::LANES) {
            spanned |= spans(s, setup, lane % CHUNK);
            wide |= compact_grids(s, setup, lane % CHUNK, multisampled, &mut grids, &mut firsts) << lane;
        }
        let spanned = spanned.to_array::<u32>().into_iter().fold(0, |all, one| all | one);
        (self.columns, self.rows) = (spanned as u16, (spanned >> 16) as u16);
        for lane in 0..setup.count.min(CHUNK) {
            if wide >> lane & 1 != 0 {
                out.count =
                    outline!(s => Writer { list: out.list, count: out.count }.wide(s, setup, lane, multisampled));
            } else {
                out.compact(grids[lane], firsts[lane]);
            }
        }
        self.count = out.count;
    }
}

/// For each live primitive, a bit for each column of blocks that it spans, and above those for each row.
#[inline(always)]
fn spans<S: Simd>(s: S, setup: &Setup, lane: usize) -> I32<S> {
    let mut bits = s.i32(0);
    for axis in 0..2 {
        let (first, last) = (s.load_i32(&setup.min[axis][lane..]) >> 2, s.load_i32(&setup.max[axis][lane..]) >> 2);
        bits |= (s.i32(2).shl_each(last) - s.i32(1).shl_each(first)) << (16 * axis as u32);
    }
    s.mask(setup.live >> lane).keep(bits)
}

/// For a vector of primitives: the touch of the first block of each in both halves of a word, and if it is compact, one
/// bit for each block of a 4x4 grid from there that it may touch. Returns the live ones that are not compact.
#[inline(always)]
fn compact_grids<S: Simd>(
    s: S,
    setup: &Setup,
    lane: usize,
    multisampled: bool,
    grids: &mut [u32; CHUNK],
    firsts: &mut [u32; CHUNK],
) -> u32 {
    let (left, top) = (s.load_i32(&setup.min[0][lane..]) >> 2, s.load_i32(&setup.min[1][lane..]) >> 2);
    let (columns, rows) =
        ((s.load_i32(&setup.max[0][lane..]) >> 2) - left, (s.load_i32(&setup.max[1][lane..]) >> 2) - top);
    let live = s.mask(setup.live >> lane);
    let compact = live & columns.max(rows).lt(s.i32(COMPACT));
    let first = live.keep(left + top * SIDE as i32) | (s.lane_indices() + lane as i32) << 8;
    (first | first << 16).store(&mut firsts[lane..]);
    if !compact.any() {
        return live.to_bits();
    }

    let (mut right, mut down, mut row) = ([s.i32(0); 3], [s.i32(0); 3], [s.i32(0); 3]);
    for (e, edge) in setup.edges.iter().enumerate() {
        let (a, b) = (s.load_i32(&edge.a[lane..]), s.load_i32(&edge.b[lane..]));
        (right[e], down[e]) = (a << 2, b << 2);
        row[e] = s.load_i32(&edge.value[lane..]) + right[e] * left + down[e] * top + swing(s, a, b, multisampled)[0];
    }
    let mut grid = s.i32(0);
    for y in 0..COMPACT {
        let (mut at, in_row) = (row, compact & rows.gt(s.i32(y - 1)));
        if !in_row.any() {
            break;
        }
        for x in 0..COMPACT {
            let touched = in_row & (at[0] | at[1] | at[2] | (columns - x)).gt(s.i32(-1));
            grid |= touched.keep(s.i32(1 << (COMPACT * y + x)));
            at = [at[0] + right[0], at[1] + right[1], at[2] + right[2]];
        }
        row = [row[0] + down[0], row[1] + down[1], row[2] + down[2]];
    }
    grid.store(&mut grids[lane..]);
    (live ^ compact).to_bits()
}

struct Writer<'a> {
    list: &'a mut List,
    count: usize,
}

impl Writer<'_> {
    /// Appends the first `count` of the touches that lie these `steps` after one. `first` holds that twice.
    #[inline(always)]
    fn append(&mut self, first: u32, steps: [u16; 8], count: usize) {
        let [a, b, c, d, ..] = (Portable.load_i32(&cast::<_, [u32; 4]>(steps)) + Portable.u32(first)).to_array::<u32>();
        self.list[self.count.min(CAPACITY + 8)..][..8].copy_from_slice(&cast::<_, [u16; 8]>([a, b, c, d]).map(Touch));
        self.count += count;
    }

    /// Appends the blocks of a row that have a bit, which are neighbours. `row` is the touch of the row's first.
    #[inline(always)]
    fn neighbours(&mut self, row: Touch, columns: u32) {
        let (first, count) =
            ((u32::from(row.0) + columns.trailing_zeros() % SIDE as u32) * 0x1_0001, columns.count_ones());
        self.append(first, [0, 1, 2, 3, 4, 5, 6, 7], 8);
        self.append(first, [8, 9, 10, 11, 12, 13, 14, 15], 0);
        self.count = self.count - 8 + count as usize;
    }

    /// The blocks of one grid, with no branch. `first` holds the touch of its first block twice.
    #[inline(always)]
    fn compact(&mut self, grid: u32, first: u32) {
        for (half, choice) in [grid as u8, (grid >> 8) as u8].into_iter().enumerate() {
            self.append(
                first + (half * 2 * SIDE) as u32 * 0x1_0001,
                CHOSEN[usize::from(choice)],
                choice.count_ones() as usize,
            );
        }
    }

    /// One primitive, with a row of blocks across the lanes. Returns the new count.
    #[inline(always)]
    fn wide<S: Simd>(mut self, s: S, setup: &Setup, lane: usize, multisampled: bool) -> usize {
        let [left, top, right, bottom] =
            [setup.min[0], setup.min[1], setup.max[0], setup.max[1]].map(|ends| ends[lane] as usize / 4);
        let columns = (2u32 << right) - (1 << left);
        let (mut across, mut swings) = ([s.i32(0); 3], [[s.i32(0); 2]; 3]);
        for (e, edge) in setup.edges.iter().enumerate() {
            across[e] = (s.lane_indices() << 2) * edge.a[lane];
            swings[e] = swing(s, s.i32(edge.a[lane]), s.i32(edge.b[lane]), multisampled);
        }
        let mut cut_blocks = [[0; 2]; SIDE];
        for y in top..bottom + 1 {
            let (mut missed, mut cut) = (0, 0);
            for first in (0..SIDE).step_by(S::LANES) {
                let (mut highest, mut lowest) = (s.i32(0), s.i32(0));
                for (e, edge) in setup.edges.iter().enumerate() {
                    let values =
                        across[e] + (edge.value[lane] + 4 * (edge.a[lane] * first as i32 + edge.b[lane] * y as i32));
                    highest |= values + swings[e][0];
                    lowest |= values + swings[e][1];
                }
                missed |= highest.is_negative().to_bits() << first;
                cut |= lowest.is_negative().to_bits() << first;
            }
            // A primitive is convex, so the blocks inside it are neighbours, as are the cut ones on each side.
            let (touched, inside) = (columns & !missed, columns & !cut);
            self.neighbours(Touch::new(lane, y * SIDE, true), inside);
            let before = touched & (inside.wrapping_sub(1) & !inside);
            cut_blocks[y % SIDE] = [before, touched & !inside & !before];
        }
        // With the two kinds apart, the branches that tell them apart later are easy to predict.
        for (y, sides) in (top..).zip(&cut_blocks[top..=bottom]) {
            for &side in sides {
                self.neighbours(Touch::new(lane, y * SIDE, false), side);
            }
        }
        self.count
    }
}
