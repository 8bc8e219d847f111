//! Runs out-of-line operations: lends each its rows, and does those that need no resource.

use std::ops::Range;

use weft3d_simd::{BATCH, LaneMask, Lent, Level, Row, Simd, dispatch, set_bits};
use weft3d_texture::Outputs;

use super::uniforms::{Sources, word};
use super::{doubles, resources};
use crate::Emitter;
use crate::code::{MAX_ARGUMENTS, RowCall};
use crate::evaluate::lane_function;
use crate::ir::{Call, Table};

/// The rows of a call's arguments.
pub type Arguments<'a> = Lent<'a, MAX_ARGUMENTS>;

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
        Call::ArrayLoad(array) => load_elements(call, rows, program.code.arrays[array].clone()),
        Call::ArrayStore(array) => store_elements(call, rows, program.code.arrays[array].clone(), lanes),
        operation => {
            let (arguments, mut results) = call.loan.take(rows, 0);
            match (operation, &mut results) {
                (Call::Constants(table), _) => {
                    gather_constants(level, table, sources.table(table), arguments.get(0), lanes, results);
                }
                (Call::Double(op), _) => doubles::run(op, arguments.several(0), lanes, results),
                (Call::EachLane(op), [Some(result), ..]) => {
                    let function = lane_function(op).expect("only such operations are called for each lane");
                    let [a, b, c] = arguments.several(0);
                    set_bits(lanes).for_each(|lane| result.0[lane] = function(a.0[lane], b.0[lane], c.0[lane]));
                }
                _ => resources::read(level, operation, sources, &arguments, lanes, results),
            }
        }
    }
}

/// A derivative may read the results of the quad's idle lanes, so every lane gets one.
#[inline(never)]
fn load_elements(call: &RowCall, rows: &mut [Row], array: Range<usize>) {
    let Some(result) = call.loan.first_written() else { return };
    let (index, elements) = (argument(call, 0, rows), &rows[array]);
    let element = |lane: usize| elements.get(index.0[lane] as usize).map_or(0, |row| row.0[lane]);
    rows[result] = Row(std::array::from_fn(element));
}

#[inline(never)]
fn store_elements(call: &RowCall, rows: &mut [Row], array: Range<usize>, lanes: LaneMask) {
    let (index, value) = (*argument(call, 0, rows), *argument(call, 1, rows));
    let elements = &mut rows[array];
    for lane in set_bits(lanes) {
        if let Some(element) = elements.get_mut(index.0[lane] as usize) {
            element.0[lane] = value.0[lane];
        }
    }
}

fn argument<'a>(call: &RowCall, index: usize, rows: &'a [Row]) -> &'a Row {
    call.loan.read(index).map_or(&Row::ZERO, |row| &rows[row])
}

#[inline(never)]
fn gather_constants(level: Level, table: Table, bytes: &[u8], index: &Row, lanes: LaneMask, mut results: Outputs<'_>) {
    let (words, _) = bytes.as_chunks::<4>();
    dispatch!(level, s => gather(
        s,
        #[inline(always)]
        |index| match words.get(table.first_word(index)..).and_then(<[_]>::first_chunk::<4>) {
            Some(&four) => bytemuck::cast::<_, [u32; 4]>(four).map(u32::from_le),
            None => words_at_end(bytes, table.first_word(index)),
        },
        index,
        lanes,
        &mut results,
    ));
}

#[cold]
fn words_at_end(bytes: &[u8], first: usize) -> [u32; 4] {
    std::array::from_fn(|component| word(bytes, first + component))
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
