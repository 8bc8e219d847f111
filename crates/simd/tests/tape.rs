//! Threaded code and loans: the two safe types that hand out rows without checking each use.

use std::panic::catch_unwind;

use weft3d_simd::tape::{Accumulator, Kernel, Operands, Tape, VECTORS};
use weft3d_simd::{BATCH, LaneMask, Level, Loan, Portable, Row, Simd, Vector, dispatch};

/// `x * 3 + row + scalar`, in integers.
struct Step<const FUSES: bool>;

impl<const FUSES: bool> Kernel for Step<FUSES> {
    const ROWS: usize = 1;
    const SCALARS: usize = 1;
    const FUSES: bool = FUSES;

    #[inline(always)]
    fn run<S: Simd>(x: &mut Accumulator<S>, operands: &mut Operands<'_, S>) {
        for (vector, x) in x.iter_mut().enumerate() {
            *x = (x.bits() * 3 + operands.row(0).get(vector).bits() + operands.scalar(0) as i32).as_f32();
        }
    }
}

/// Reports the executing lanes if the element that its scalar names exists.
struct HasElement;

impl Kernel for HasElement {
    const ROWS: usize = 2;
    const SCALARS: usize = 1;

    #[inline(always)]
    fn run<S: Simd>(_: &mut Accumulator<S>, operands: &mut Operands<'_, S>) {
        if operands.element(operands.scalar(0)).is_some() {
            operands.report(&std::array::from_fn(|vector| operands.executing(vector)));
        }
    }
}

fn width<S: Simd>(_: S) -> usize {
    VECTORS * S::LANES
}

#[test]
fn a_stretch_of_any_length_keeps_its_accumulator_and_to_its_lanes() {
    for (level, length) in Level::available().flat_map(|level| [1, 2, 130, 20_000].map(|length| (level, length))) {
        let mut tape = Tape::new(level);
        tape.push::<Step<true>>(Some(1), &[1], &[1], Some(0));
        tape.end_stretch();
        for step in 0..length {
            let (load, store) = ((step == 0).then_some(0), (step == length - 1).then_some(2));
            match step % 3 {
                0 => tape.push::<Step<true>>(load, &[1], &[0], store),
                _ => tape.push::<Step<false>>(load, &[1], &[0], store),
            }
        }
        tape.end_stretch();

        let mut rows = [Row::splat(5), Row(std::array::from_fn(|lane| lane as u32)), Row::splat(9)];
        let first = dispatch!(level, s => {
            tape.run(s, 1, (&mut rows, &[7, 8]), BATCH - width(s), 0);
            BATCH - width(s)
        });
        for lane in 0..BATCH {
            let result = (0..length).fold(5u32, |x, _| x.wrapping_mul(3).wrapping_add(lane as u32 + 7));
            assert_eq!(rows[2].0[lane], if lane < first { 9 } else { result }, "lane {lane} of {length} on {level}");
        }
        assert_eq!(rows[0], Row::splat(5));
    }
}

#[test]
fn an_element_exists_only_between_the_kernels_two_rows() {
    for level in Level::available() {
        let mut tape = Tape::new(level);
        tape.push::<HasElement>(None, &[1, 3], &[0], None);
        tape.end_stretch();
        let reports = [0, 2, 3, 1 << 23, u32::MAX]
            .map(|element| dispatch!(level, s => tape.run(s, 0, (&mut [Row::ZERO; 5], &[element]), 0, 0x8001_0003)));
        assert_eq!(reports, [0x8001_0003, 0x8001_0003, 0, 0, 0 as LaneMask], "{level}");
    }
}

#[test]
fn a_tape_refuses_to_run_on_too_little() {
    let mut tape = Tape::new(Level::PORTABLE);
    tape.push::<Step<true>>(None, &[0], &[1], Some(2));
    tape.end_stretch();
    let runs = |stretch, rows: usize, scalars: usize, first| {
        catch_unwind(|| tape.run(Portable, stretch, (&mut vec![Row::ZERO; rows], &vec![0; scalars]), first, 0)).is_ok()
    };
    assert!(runs(0, 3, 2, 96));
    assert_eq!([runs(1, 3, 2, 0), runs(0, 2, 2, 0), runs(0, 3, 1, 0), runs(0, 3, 2, 97)], [false; 4]);
    for level in Level::available().skip(1) {
        assert!(catch_unwind(|| dispatch!(level, s => tape.run(s, 0, (&mut [Row::ZERO; 3], &[0; 2]), 0, 0))).is_err());
    }
}

#[test]
fn a_loan_lends_each_written_row_once() {
    let first = [Some(0), None, None, None];
    assert!(Loan::<2, 1>::new(&[Some(0)], &[first]).is_none());
    assert!(Loan::<2, 1>::new(&[], &[[Some(0), None, Some(0), None]]).is_none());
    assert!(Loan::<2, 2>::new(&[], &[first, first]).is_none());
    assert!(Loan::<2, 1>::new(&[], &[first, [None; 4]]).is_none());
    assert!(Loan::<2, 1>::new(&[None; 3], &[]).is_none());
    assert!(Loan::<2, 1>::new(&[Some(u32::MAX)], &[]).is_none());

    let loan = Loan::<3, 2>::new(&[Some(1), None, Some(1)], &[[None, Some(2), Some(3), None], first]).unwrap();
    let mut rows = [1, 2, 3, 4].map(Row::splat);
    let firsts = |written: [Option<&mut Row>; 4]| written.map(|row| row.map_or(0, |row| row.0[0]));
    let (read, written) = loan.take(&mut rows, 0);
    assert_eq!((read.several(0).map(|row| row.0[0]), firsts(written)), ([2, 0, 2], [0, 3, 4, 0]));
    assert_eq!(loan.take_all(&mut rows).1.map(firsts).collect::<Vec<_>>(), [[0, 3, 4, 0], [1, 0, 0, 0]]);
    assert!(catch_unwind(|| loan.take(&mut [Row::ZERO; 3], 1).1.len()).is_err());
}
