//! Runs out-of-line operations: lends each its rows, and does those that need no resource.

use std::ops::Range;

use weft3d_simd::{BATCH, LaneMask, Level, Row, Simd, dispatch};
use weft3d_texture::Outputs;

use super::uniforms::{Sources, word};
use super::{doubles, lanes_of, resources};
use crate::Emitter;
use crate::code::RowCall;
use crate::evaluate::lane_function;
use crate::ir::Call;

/// The rows of a call's arguments: the machine's rows, less those of the results.
pub struct Arguments<'a> {
    numbers: &'a [Option<u32>],
    /// The runs of rows between the results, each with the number of its first row.
    runs: [(usize, &'a [Row]); 5],
}

impl<'a> Arguments<'a> {
    fn split(call: &'a RowCall, mut rows: &'a mut [Row]) -> (Self, Outputs<'a>) {
        let mut order = [0, 1, 2, 3];
        order.sort_unstable_by_key(|&index| call.results[index]);
        let (mut runs, mut results) = ([(0, &[][..]); 5], [None, None, None, None]);
        let mut first = 0;
        for index in order {
            let Some(number) = call.results[index] else { continue };
            let (before, rest) = rows.split_at_mut(number as usize - first);
            let (result, after) = rest.split_first_mut().expect("the machine has every row of the program");
            (runs[index + 1], results[index]) = ((first, &*before), Some(result));
            (first, rows) = (number as usize + 1, after);
        }
        runs[0] = (first, rows);
        (Self { numbers: &call.arguments, runs }, results)
    }

    pub fn get(&self, index: usize) -> &'a Row {
        let Some(&Some(number)) = self.numbers.get(index) else { return &Row::ZERO };
        let row = self.runs.iter().find_map(|&(first, run)| run.get((number as usize).wrapping_sub(first)));
        row.expect("no argument shares its row with a result")
    }

    /// `N` arguments in a row.
    pub fn from<const N: usize>(&self, first: usize) -> [&'a Row; N] {
        std::array::from_fn(|index| self.get(first + index))
    }
}

#[inline(never)]
pub fn run(
    level: Level,
    call: &RowCall,
    sources: &Sources<'_>,
    rows: &mut [Row],
    lanes: LaneMask,
    emitter: &mut Option<&mut dyn Emitter>,
) {
    let program = sources.program;
    match call.call {
        Call::Emit => emitter.iter_mut().for_each(|emitter| emitter.emit(lanes, &rows[program.output_rows()])),
        Call::Cut => emitter.iter_mut().for_each(|emitter| emitter.cut(lanes)),
        Call::ArrayLoad(array) => load_elements(call, rows, program.code.arrays[array].clone(), lanes),
        Call::ArrayStore(array) => store_elements(level, call, rows, program.code.arrays[array].clone(), lanes),
        operation => {
            let (arguments, mut results) = Arguments::split(call, rows);
            match (operation, &mut results) {
                (Call::Constants(table), _) => {
                    gather_registers(level, sources.table(table), arguments.get(0), lanes, results);
                }
                (Call::Double(op), _) => doubles::run(op, arguments.from(0), lanes, results),
                (Call::EachLane(op), [Some(result), ..]) => {
                    let function = lane_function(op).expect("only such operations are called for each lane");
                    let [a, b, c] = arguments.from(0);
                    lanes_of(lanes).for_each(|lane| result.0[lane] = function(a.0[lane], b.0[lane], c.0[lane]));
                }
                _ => resources::run(level, operation, sources, &arguments, lanes, results),
            }
        }
    }
}

/// A derivative may read the results of the quad's idle lanes, so every lane gets one.
fn load_elements(call: &RowCall, rows: &mut [Row], array: Range<usize>, lanes: LaneMask) {
    let Some(result) = call.results[0] else { return };
    let index = call.arguments[0].map_or(&Row::ZERO, |row| &rows[row as usize]);
    let elements = &rows[array];
    let quads = super::whole_quads(lanes);
    rows[result as usize] = match common_value(index, quads) {
        Some(index) => elements.get(index as usize).copied().unwrap_or_default(),
        None => Row(std::array::from_fn(|lane| elements.get(index.0[lane] as usize).map_or(0, |row| row.0[lane]))),
    };
}

fn store_elements(level: Level, call: &RowCall, rows: &mut [Row], array: Range<usize>, lanes: LaneMask) {
    let [index, value] = [0, 1].map(|argument| call.arguments[argument].map_or(Row::ZERO, |row| rows[row as usize]));
    let elements = &mut rows[array];
    if let Some(index) = common_value(&index, lanes) {
        let Some(element) = elements.get_mut(index as usize) else { return };
        return dispatch!(level, s => blend(s, element, &value, lanes));
    }
    for lane in lanes_of(lanes) {
        if let Some(element) = elements.get_mut(index.0[lane] as usize) {
            element.0[lane] = value.0[lane];
        }
    }
}

#[inline(always)]
fn blend<S: Simd>(s: S, row: &mut Row, value: &Row, lanes: LaneMask) {
    for lane in (0..BATCH).step_by(S::LANES) {
        row.set(lane, s.mask((lanes >> lane) as u32).select(value.i32(s, lane), row.i32(s, lane)));
    }
}

/// The value of the lanes from the first of `lanes` to the last, if they agree.
fn common_value(row: &Row, lanes: LaneMask) -> Option<u32> {
    let span = row.0.get(lanes.trailing_zeros() as usize..BATCH - lanes.leading_zeros() as usize)?;
    let first = *span.first()?;
    (span.iter().fold(0, |differences, &value| differences | (value ^ first)) == 0).then_some(first)
}

fn gather_registers(level: Level, table: &[u8], index: &Row, lanes: LaneMask, mut results: Outputs<'_>) {
    let register = |index: u32| match table.as_chunks::<16>().0.get(index as usize) {
        Some(bytes) => bytemuck::cast::<_, [u32; 4]>(*bytes).map(u32::from_le),
        None => partial_register(table, index),
    };
    dispatch!(level, s => gather(s, register, index, lanes, &mut results));
}

#[cold]
fn partial_register(table: &[u8], index: u32) -> [u32; 4] {
    std::array::from_fn(|component| word(table, (index as usize).saturating_mul(4) | component))
}

#[inline(always)]
fn gather<S: Simd>(s: S, register: impl Fn(u32) -> [u32; 4], index: &Row, lanes: LaneMask, results: &mut Outputs<'_>) {
    for first in (0..BATCH).step_by(S::LANES) {
        if (lanes >> first) as u32 & weft3d_simd::Mask::<S>::ALL_BITS == 0 {
            continue;
        }
        let components = s.load_records(
            #[inline(always)]
            |lane| register(index.0[(first + lane) % BATCH]),
        );
        for (result, component) in results.iter_mut().zip(components) {
            if let Some(result) = result {
                result.set(first, component);
            }
        }
    }
}
