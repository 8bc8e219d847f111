//! The inner interpreter: straight-line instructions as kernels on an accumulator of eight vectors.
//!
//! Row-to-row arithmetic is bound by loads and stores: on Zen 4 a 512-bit store takes two cycles, in which four
//! operations could issue. Here the accumulator stays in registers from one kernel to the next, and its eight
//! independent vectors hide both the latency of each operation and the cost of the dispatch. For that a kernel must
//! hold no call on a hot path and no index into the accumulator that is not a constant.

use weft3d_simd::math::{Angle, InStep, ORDINARY_ANGLE, reciprocal_roots, square_roots};
use weft3d_simd::tape::{Accumulator, Kernel, Operands, RowPart, Tape, VECTORS};
use weft3d_simd::{F32, Level, Simd, Vector, each, outline, unlikely};

use crate::code::{Code, Instruction, NO_ROW, Opcode};
use crate::ir::Op;
use crate::kernels::{self, with_kernels};

/// Puts a program's instructions on a tape for one level, stretch by stretch.
pub fn link(code: &Code, level: Level) -> Tape {
    let mut tape = Tape::new(level);
    for stretch in &code.stretches {
        code.instructions[stretch.clone()].iter().for_each(|instruction| push(&mut tape, instruction));
        tape.end_stretch();
    }
    tape
}

fn push(tape: &mut Tape, &Instruction { load, opcode, operands: [a, b, c, d], store }: &Instruction) {
    let [load, store] = [load, store].map(|row| (row != NO_ROW).then_some(row));

    // Defines a kernel, and pushes it. Each name is bound to the row or the splatted scalar of that number.
    macro_rules! kernel {
        ($fuses:expr; [$($row:ident = $row_number:expr),*] [$($scalar:ident = $scalar_number:expr),*]
            |$x:ident, $operands:ident| $body:expr) => {{
            struct This;
            impl Kernel for This {
                const ROWS: usize = <[&str]>::len(&[$(stringify!($row)),*]);
                const SCALARS: usize = <[&str]>::len(&[$(stringify!($scalar)),*]);
                const FUSES: bool = $fuses;

                #[inline(always)]
                fn run<S: Simd>($x: &mut Accumulator<S>, $operands: &mut Operands<'_, S>) {
                    bind!(0; $($row)*; |index| $operands.row(index));
                    bind!(0; $($scalar)*; |index| $x[0].simd().u32($operands.scalar(index)).as_f32());
                    $body
                }
            }
            tape.push::<This>(load, &[$($row_number),*], &[$($scalar_number),*], store)
        }};
    }
    macro_rules! bind {
        ($next:expr; ; $($rest:tt)*) => {};
        ($next:expr; $name:ident $($names:ident)*; |$index:ident| $value:expr) => {
            let $index = $next;
            let $name = $value;
            bind!($next + 1; $($names)*; |$index| $value);
        };
    }
    // Sets each vector of the accumulator to an expression of itself and of the operands.
    macro_rules! update {
        ([$($rows:tt)*] $scalars:tt |$x:pat_param| $body:expr) => { update!(true; [$($rows)*] $scalars |$x| $body) };
        ($fuses:expr; [$($row:ident = $row_number:expr),*] $scalars:tt |$x:pat_param| $body:expr) => {
            kernel!($fuses; [$($row = $row_number),*] $scalars |x, _operands| each!(i => {
                $(let $row = $row.get(i);)*
                let $x = x[i];
                x[i] = $body;
            }))
        };
    }
    macro_rules! test {
        ([$($row:ident = $row_number:expr)?] $scalars:tt |$x:ident| $body:expr) => {
            kernel!(false; [$($row = $row_number)?] $scalars |x, operands| {
                let mut masks = [x[0].simd().mask(0); VECTORS];
                each!(i => {
                    $(let $row = $row.get(i);)?
                    let $x = x[i];
                    masks[i] = $body;
                });
                operands.report(&masks);
            })
        };
    }
    // Adds each product to `x`, or replaces `x` by it. The ordinary product is right unless it is a NaN, which shows in
    // the sum of them all, and a factor that is finite and not zero rules that out.
    macro_rules! zero_wins {
        ([$($row:ident = $row_number:expr),*] [$($scalar:ident = $scalar_number:expr)?]
            |$x:ident, $product:ident| ($first:expr, $second:expr), $body:expr) => {
            kernel!(true; [$($row = $row_number),*] [$($scalar = $scalar_number)?] |x, _operands| {
                let (mut pairs, mut products) = ([(x[0], x[0]); VECTORS], *x);
                each!(i => {
                    $(let $row = $row.get(i);)*
                    let $x = x[i];
                    pairs[i] = ($first, $second);
                    products[i] = pairs[i].0 * pairs[i].1;
                });
                let is_safe = This::SCALARS == 1 && is_normal(_operands.scalar(0));
                if !is_safe && has_nan(&products) {
                    unlikely();
                    each!(i => products[i] = kernels::mul_zero_wins(pairs[i].0, pairs[i].1));
                }
                each!(i => {
                    let ($x, $product) = (x[i], products[i]);
                    x[i] = $body;
                })
            })
        };
    }
    macro_rules! trigonometry {
        ($reduce:path, $kept:ident $(, $stored:ident in $row:ident = $number:expr)?) => {
            kernel!(false; [$($row = $number)?] [] |x, _operands| angles!(x, $reduce, $kept $(, $stored in $row)?))
        };
    }
    // As many vectors go in step as the registers have room for.
    macro_rules! angles {
        ($x:ident, $($form:tt)*) => {
            if const { S::LANES > 8 } {
                each!(i in [0 4] => angles!(4 from i; $x, $($form)*))
            } else {
                each!(i in [0 2 4 6] => angles!(2 from i; $x, $($form)*))
            }
        };
        ($count:literal from $first:ident; $x:ident, $reduce:path, $kept:ident $(, $stored:ident in $row:ident)?) => {{
            let vectors = &mut $x.as_chunks_mut::<$count>().0[$first / $count];
            let angle = $reduce(InStep(*vectors));
            $(for (vector, value) in ($first..).zip(angle.$stored().0) {
                $row.set(vector, value);
            })?
            *vectors = angle.$kept().0;
        }};
    }
    macro_rules! any_angle {
        ($kept:ident $(, $stored:ident in $row:ident = $number:expr)?) => {
            kernel!(false; [$($row = $number)?] [] |x, operands| if has_huge_angle(x, operands) {
                unlikely();
                let s = x[0].simd();
                $(operands.out_of_line(x, |x| {
                    outline!(s => store_each(x, $row, #[inline(always)] |x| kernels::$stored(x)))
                });)?
                operands.out_of_line(x, |x| outline!(s => for x in x {
                    *x = kernels::$kept(*x);
                }));
            } else {
                angles!(x, Angle::ordinary, $kept $(, $stored in $row)?)
            })
        };
    }
    macro_rules! choose {
        (
            unary { $($unary:ident $unary_kernel:ident;)* }
            binary { $($op:ident $kernel:ident: $row:ident $scalar:ident $(, $row_first:ident $scalar_first:ident)?;)* }
        ) => {
            #[allow(unreachable_patterns, reason = "the roots are in the table too, for single values")]
            match opcode {
                Opcode::Sqrt => kernel!(true; [] [] |x, _operands| square_roots(x)),
                Opcode::ReciprocalRoot => kernel!(true; [] [] |x, _operands| reciprocal_roots(x)),
                $(Opcode::$unary => update!(Op::$unary.is_frequent(); [] [] |x| kernels::$unary_kernel(x)),)*
                $(
                    Opcode::$row => update!(Op::$op.is_frequent(); [a = a] [] |x| kernels::$kernel(x, a)),
                    Opcode::$scalar => update!(Op::$op.is_frequent(); [] [a = a] |x| kernels::$kernel(x, a)),
                    $(
                        Opcode::$row_first => {
                            update!(Op::$op.is_frequent(); [a = a] [] |x| kernels::$kernel(a, x))
                        }
                        Opcode::$scalar_first => {
                            update!(Op::$op.is_frequent(); [] [a = a] |x| kernels::$kernel(a, x))
                        }
                    )?
                )*
                Opcode::LoadRow => update!([a = a] [] |_| a),
                Opcode::LoadScalar => update!([] [a = a] |_| a),
                Opcode::Store => kernel!(false; [a = a] [] |x, _operands| each!(i => a.set(i, x[i]))),
                Opcode::StoreMasked => kernel!(false; [a = a] [] |x, operands| store_masked(x, a, operands)),
                // An array that is never read has no rows.
                Opcode::StoreElement if b == 0 => kernel!(false; [] [] |_x, _operands| ()),
                Opcode::LoadElement if b == 0 => update!(false; [] [] |x| x.simd().f32(0.0)),
                Opcode::LoadElement => kernel!(false; [_first = a, _last = a + b - 1] [_index = c] |x, operands| {
                    match operands.element(operands.scalar(0)) {
                        Some(row) => each!(i => x[i] = row.get(i)),
                        None => *x = [x[0].simd().f32(0.0); VECTORS],
                    }
                }),
                Opcode::StoreElement => kernel!(false; [_first = a, _last = a + b - 1] [_index = c] |x, operands| {
                    if let Some(row) = operands.element(operands.scalar(0)) {
                        store_masked(x, row, operands);
                    }
                }),

                Opcode::Test => test!([] [] |x| !x.bits().eq(x.simd().i32(0))),
                Opcode::TestLtRow => test!([a = a] [] |x| x.lt(a)),
                Opcode::TestLtScalar => test!([] [a = a] |x| x.lt(a)),
                Opcode::TestGtRow => test!([a = a] [] |x| x.gt(a)),
                Opcode::TestGtScalar => test!([] [a = a] |x| x.gt(a)),
                Opcode::TestLeRow => test!([a = a] [] |x| x.le(a)),
                Opcode::TestLeScalar => test!([] [a = a] |x| x.le(a)),
                Opcode::TestGeRow => test!([a = a] [] |x| x.ge(a)),
                Opcode::TestGeScalar => test!([] [a = a] |x| x.ge(a)),

                Opcode::MulRowAddRow => update!([a = a, b = b] [] |x| x * a + b),
                Opcode::MulRowAddScalar => update!([a = a] [b = b] |x| x * a + b),
                Opcode::MulScalarAddRow => update!([b = b] [a = a] |x| x * a + b),
                Opcode::MulScalarAddScalar => update!([] [a = a, b = b] |x| x * a + b),
                Opcode::AddProductRow => update!([a = a, b = b] [] |x| x + a * b),
                Opcode::AddProductScalar => update!([a = a] [b = b] |x| x + a * b),
                Opcode::FractionMulAdd => update!([] [a = a, b = b] |x| kernels::fraction(x) * a + b),
                Opcode::ExactMulAdd => update!([] [a = a, b = b] |x| x.exact_mul_add(a, b)),
                Opcode::FractionExactMulAdd => update!([] [a = a, b = b] |x| kernels::fraction(x).exact_mul_add(a, b)),
                Opcode::Wrap => kernel!(false; [] [a = a, b = b, c = c, d = d] |x, _operands| {
                    each!(i => x[i] = x[i] * a + b);
                    each!(i => x[i] = kernels::fraction(x[i]));
                    each!(i => x[i] = x[i] * c + d)
                }),
                Opcode::Square => update!([] [] |x| x * x),
                Opcode::SquareAddRow => update!([a = a] [] |x| x * x + a),
                Opcode::AddSquareRow => update!([a = a] [] |x| x + a * a),

                Opcode::MulZeroWinsRow => zero_wins!([a = a] [] |_x, p| (_x, a), p),
                Opcode::MulZeroWinsScalar => zero_wins!([] [a = a] |_x, p| (_x, a), p),
                Opcode::AddZeroWinsProductRow => zero_wins!([a = a, b = b] [] |_x, p| (a, b), _x + p),
                Opcode::AddZeroWinsProductScalar => zero_wins!([a = a] [b = b] |_x, p| (a, b), _x + p),

                Opcode::SelectRowRow => update!(false; [a = a, b = b] [] |x| kernels::select(x, a, b)),
                Opcode::SelectRowScalar => update!(false; [a = a] [b = b] |x| kernels::select(x, a, b)),
                Opcode::SelectScalarRow => update!(false; [b = b] [a = a] |x| kernels::select(x, a, b)),
                Opcode::SelectScalarScalar => update!(false; [] [a = a, b = b] |x| kernels::select(x, a, b)),

                Opcode::Sin if b == 0 => trigonometry!(Angle::ordinary, sin),
                Opcode::Cos if b == 0 => trigonometry!(Angle::ordinary, cos),
                Opcode::SinStoreCos if b == 0 => trigonometry!(Angle::ordinary, sin, cos in a = a),
                Opcode::CosStoreSin if b == 0 => trigonometry!(Angle::ordinary, cos, sin in a = a),
                Opcode::Sin => any_angle!(sin),
                Opcode::Cos => any_angle!(cos),
                Opcode::SinStoreCos => any_angle!(sin, cos in a = a),
                Opcode::CosStoreSin => any_angle!(cos, sin in a = a),
                Opcode::PrincipalSin => trigonometry!(Angle::principal, sin),
                Opcode::PrincipalCos => trigonometry!(Angle::principal, cos),
                Opcode::PrincipalSinStoreCos => trigonometry!(Angle::principal, sin, cos in a = a),
                Opcode::PrincipalCosStoreSin => trigonometry!(Angle::principal, cos, sin in a = a),
            }
        };
    }
    with_kernels!(choose);
}

#[inline(always)]
fn store_masked<S: Simd>(x: &Accumulator<S>, row: RowPart<'_, S>, operands: &Operands<'_, S>) {
    each!(i => row.set(i, operands.executing(i).merge(x[i], row.get(i))));
}

#[inline(always)]
fn store_each<S: Simd>(x: &Accumulator<S>, row: RowPart<'_, S>, function: impl Fn(F32<S>) -> F32<S>) {
    for (vector, &x) in x.iter().enumerate() {
        row.set(vector, function(x));
    }
}

#[inline(always)]
fn has_nan<S: Simd>(x: &Accumulator<S>) -> bool {
    ((x[0].unordered(x[1]) | x[2].unordered(x[3])) | (x[4].unordered(x[5]) | x[6].unordered(x[7]))).any()
}

/// Lanes that have left a loop go on computing junk, which must not send the others down the slow path.
#[inline(always)]
fn has_huge_angle<S: Simd>(x: &Accumulator<S>, operands: &Operands<'_, S>) -> bool {
    let s = x[0].simd();
    // Bit 30 is set in the floats from 2 up. This keeps the test off the adders, which are the busier units.
    let mut scaled = s.i32(0);
    each!(i => scaled |= (x[i] * (2.0 / ORDINARY_ANGLE)).bits());
    if !(scaled << 1).is_negative().any() {
        return false;
    }
    let mut huge = s.mask(0);
    each!(i => huge |= x[i].abs().gt(s.f32(ORDINARY_ANGLE)) & operands.executing(i));
    huge.any()
}

/// Whether a factor is finite and not zero, so that zero cannot win.
#[inline(always)]
fn is_normal(bits: u32) -> bool {
    (1..255).contains(&(bits >> 23 & 255))
}
