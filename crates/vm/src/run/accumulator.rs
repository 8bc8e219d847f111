//! The inner interpreter: straight-line instructions on an accumulator of up to eight vectors.
//!
//! Row-to-row arithmetic is bound by loads and stores: on Zen 4 a 512-bit store takes two cycles, in which four
//! operations could issue. Here the accumulator stays in registers from one dispatch to the next, and its eight
//! independent vectors hide both the latency of each operation and the cost of the dispatch. For that the loop must
//! hold no call on a hot path and no index into the accumulator that is not a constant.

use weft3d_simd::math::{Angle, ORDINARY_ANGLE};
use weft3d_simd::{F32, LaneMask, Mask, Row, Simd, Vector, outline};

use super::parts::{GROUP, Part};
use crate::code::{Instruction, Opcode};
use crate::kernels::{self, with_kernels};

/// Repeats a statement with `$i` as the number of each vector. A loop might be left rolled, which would put the
/// accumulator in memory.
#[cfg(not(debug_assertions))]
macro_rules! each {
    ($i:ident => $body:expr) => { each!($i in [0 1 2 3 4 5 6 7] => $body) };
    ($i:ident in [$($number:literal)*] => $body:expr) => {{
        $(if const { $number < N } {
            let $i: usize = $number;
            $body;
        })*
    }};
}

/// Unoptimised, every temporary has its own place on the stack, and eight copies of them all would take megabytes.
#[cfg(debug_assertions)]
macro_rules! each {
    ($i:ident => $body:expr) => { each!($i in [0 1 2 3 4 5 6 7] => $body) };
    ($i:ident in [$($number:literal)*] => $body:expr) => {{
        for &$i in [$($number),*].iter().take_while(|&&number| number < N) {
            $body;
        }
    }};
}

impl<S: Simd, const N: usize> Part<S, N> {
    #[inline(always)]
    pub fn run(self, code: &[Instruction], rows: &mut [Row], scalars: &[u32]) -> LaneMask {
        let s = self.s;
        let mut x = [s.f32(0.0); 8];
        let mut report = 0;

        // An operand is looked up once, and then read for each vector.
        macro_rules! operand {
            (row $number:expr) => {
                &rows[$number as usize]
            };
            (scalar $number:expr) => {
                s.u32(scalars[$number as usize]).as_f32()
            };
        }
        macro_rules! read {
            (row $operand:ident $i:ident) => {
                $operand.f32(s, self.lane($i))
            };
            (scalar $operand:ident $i:ident) => {
                $operand
            };
        }
        // Sets each vector of the accumulator to an expression of itself and of the operands.
        macro_rules! update {
            ($($kind:ident $name:ident = $number:expr),* => |$x:pat_param| $body:expr) => {{
                $(let $name = operand!($kind $number);)*
                each!(i => {
                    $(let $name = read!($kind $name i);)*
                    let $x = x[i];
                    x[i] = $body;
                })
            }};
        }
        macro_rules! test {
            ($($kind:ident $name:ident = $number:expr)? => |$x:ident| $body:expr) => {{
                $(let $name = operand!($kind $number);)?
                let mut masks = [s.mask(0); 8];
                each!(i => {
                    $(let $name = read!($kind $name i);)?
                    let $x = x[i];
                    masks[i] = $body;
                });
                report |= self.lanes_in(&masks);
            }};
        }
        // The ordinary product is right unless it is a NaN, which shows in the sum of four of them.
        macro_rules! zero_wins {
            ($($kind:ident $name:ident = $number:expr),* => |$x:ident, $product:ident| $factors:expr, $body:expr) => {{
                $(let $name = operand!($kind $number);)*
                let mut pairs = [(x[0], x[0]); 8];
                each!(i => {
                    $(let $name = read!($kind $name i);)*
                    let $x = x[i];
                    pairs[i] = $factors;
                });
                let mut products = x;
                each!(i => products[i] = pairs[i].0 * pairs[i].1);
                let mut sum = products[0] + products[1];
                each!(i in [2 4 6] => sum += products[i] + products[i + 1]);
                if sum.is_nan().any() {
                    unlikely();
                    each!(i => products[i] = kernels::mul_zero_wins(pairs[i].0, pairs[i].1));
                }
                each!(i => {
                    let ($x, $product) = (x[i], products[i]);
                    x[i] = $body;
                })
            }};
        }
        macro_rules! trigonometry {
            ($angles:expr, $kept:ident $(, $stored:ident in $number:expr)?) => {{
                each!(i => {
                    let angle = $angles(x[i]);
                    $(rows[$number as usize].set(self.lane(i), angle.$stored());)?
                    x[i] = angle.$kept();
                })
            }};
        }
        macro_rules! any_angle {
            ($may_be_huge:expr, $kept:ident $(, $stored:ident in $number:expr)?) => {
                if $may_be_huge != 0 && self.has_huge_angle(&x) {
                    unlikely();
                    let results = self.huge_angles(x);
                    each!(i => {
                        $(rows[$number as usize].set(self.lane(i), results.$stored[i]);)?
                        x[i] = results.$kept[i];
                    })
                } else {
                    trigonometry!(Angle::ordinary, $kept $(, $stored in $number)?)
                }
            };
        }

        for instruction in code {
            let Instruction { opcode, operands: [a, b, c, d], load, store } = instruction;
            if let Some(row) = rows.get(*load as usize) {
                each!(i => x[i] = row.f32(s, self.lane(i)));
            }
            macro_rules! execute {
                (
                    unary { $($unary:ident $unary_kernel:ident;)* }
                    binary { $($_op:ident $kernel:ident: $row:ident $scalar:ident $(, $row_first:ident $scalar_first:ident)?;)* }
                ) => {
                    match opcode {
                        $(Opcode::$unary => update!(=> |x| kernels::$unary_kernel(x)),)*
                        $(
                            Opcode::$row => update!(row a = *a => |x| kernels::$kernel(x, a)),
                            Opcode::$scalar => update!(scalar a = *a => |x| kernels::$kernel(x, a)),
                            $(
                                Opcode::$row_first => update!(row a = *a => |x| kernels::$kernel(a, x)),
                                Opcode::$scalar_first => update!(scalar a = *a => |x| kernels::$kernel(a, x)),
                            )?
                        )*
                        Opcode::LoadRow => update!(row a = *a => |_| a),
                        Opcode::LoadScalar => update!(scalar a = *a => |_| a),
                        Opcode::Store => {
                            let row = &mut rows[*a as usize];
                            each!(i => row.set(self.lane(i), x[i]))
                        }
                        Opcode::StoreMasked => self.store_masked(&x, &mut rows[*a as usize]),
                        Opcode::LoadElement => {
                            let index = scalars[*c as usize];
                            let row = if index < *b { &rows[(a + index) as usize] } else { &Row::ZERO };
                            each!(i => x[i] = row.f32(s, self.lane(i)))
                        }
                        Opcode::StoreElement if scalars[*c as usize] < *b => {
                            self.store_masked(&x, &mut rows[(a + scalars[*c as usize]) as usize])
                        }
                        Opcode::StoreElement => {}

                        Opcode::Test => test!(=> |x| !x.bits().eq(s.i32(0))),
                        Opcode::TestLtRow => test!(row a = *a => |x| x.lt(a)),
                        Opcode::TestLtScalar => test!(scalar a = *a => |x| x.lt(a)),
                        Opcode::TestGtRow => test!(row a = *a => |x| x.gt(a)),
                        Opcode::TestGtScalar => test!(scalar a = *a => |x| x.gt(a)),
                        Opcode::TestLeRow => test!(row a = *a => |x| x.le(a)),
                        Opcode::TestLeScalar => test!(scalar a = *a => |x| x.le(a)),
                        Opcode::TestGeRow => test!(row a = *a => |x| x.ge(a)),
                        Opcode::TestGeScalar => test!(scalar a = *a => |x| x.ge(a)),

                        Opcode::MulRowAddRow => update!(row a = *a, row b = *b => |x| x * a + b),
                        Opcode::MulRowAddScalar => update!(row a = *a, scalar b = *b => |x| x * a + b),
                        Opcode::MulScalarAddRow => update!(scalar a = *a, row b = *b => |x| x * a + b),
                        Opcode::MulScalarAddScalar => update!(scalar a = *a, scalar b = *b => |x| x * a + b),
                        Opcode::AddProductRow => update!(row a = *a, row b = *b => |x| x + a * b),
                        Opcode::AddProductScalar => update!(row a = *a, scalar b = *b => |x| x + a * b),
                        Opcode::FractionMulAdd => update!(scalar a = *a, scalar b = *b => |x| kernels::fraction(x) * a + b),
                        Opcode::Wrap => {
                            update!(scalar a = *a, scalar b = *b => |x| x * a + b);
                            update!(=> |x| kernels::fraction(x));
                            update!(scalar c = *c, scalar d = *d => |x| x * c + d)
                        }
                        Opcode::Square => update!(=> |x| x * x),
                        Opcode::SquareAddRow => update!(row a = *a => |x| x * x + a),
                        Opcode::AddSquareRow => update!(row a = *a => |x| x + a * a),

                        Opcode::MulZeroWinsRow => zero_wins!(row a = *a => |_x, p| (_x, a), p),
                        Opcode::MulZeroWinsScalar if is_normal(scalars[*a as usize]) => {
                            update!(scalar a = *a => |x| x * a)
                        }
                        Opcode::MulZeroWinsScalar => zero_wins!(scalar a = *a => |_x, p| (_x, a), p),
                        Opcode::AddZeroWinsProductRow => zero_wins!(row a = *a, row b = *b => |_x, p| (a, b), _x + p),
                        Opcode::AddZeroWinsProductScalar if is_normal(scalars[*b as usize]) => {
                            update!(row a = *a, scalar b = *b => |x| x + a * b)
                        }
                        Opcode::AddZeroWinsProductScalar => {
                            zero_wins!(row a = *a, scalar b = *b => |_x, p| (a, b), _x + p)
                        }

                        Opcode::SelectRowRow => update!(row a = *a, row b = *b => |x| kernels::select(x, a, b)),
                        Opcode::SelectRowScalar => update!(row a = *a, scalar b = *b => |x| kernels::select(x, a, b)),
                        Opcode::SelectScalarRow => update!(scalar a = *a, row b = *b => |x| kernels::select(x, a, b)),
                        Opcode::SelectScalarScalar => {
                            update!(scalar a = *a, scalar b = *b => |x| kernels::select(x, a, b))
                        }

                        Opcode::Sin => any_angle!(*b, sin),
                        Opcode::Cos => any_angle!(*b, cos),
                        Opcode::SinStoreCos => any_angle!(*b, sin, cos in *a),
                        Opcode::CosStoreSin => any_angle!(*b, cos, sin in *a),
                        Opcode::PrincipalSin => trigonometry!(Angle::principal, sin),
                        Opcode::PrincipalCos => trigonometry!(Angle::principal, cos),
                        Opcode::PrincipalSinStoreCos => trigonometry!(Angle::principal, sin, cos in *a),
                        Opcode::PrincipalCosStoreSin => trigonometry!(Angle::principal, cos, sin in *a),
                    }
                };
            }
            with_kernels!(execute);
            if let Some(row) = rows.get_mut(*store as usize) {
                each!(i => row.set(self.lane(i), x[i]));
            }
        }
        report
    }

    #[inline(always)]
    fn store_masked(self, x: &[F32<S>; 8], row: &mut Row) {
        each!(i => row.set(self.lane(i), self.executing(i).select(x[i], row.f32(self.s, self.lane(i)))));
    }

    #[inline(always)]
    fn lanes_in(self, masks: &[Mask<S>; 8]) -> LaneMask {
        let mut lanes = 0;
        each!(i => lanes |= LaneMask::from(masks[i].to_bits()) << (i * S::LANES));
        if N == 8 {
            return lanes << self.lane(0);
        }
        let mut placed = 0;
        each!(i => if (i * S::LANES).is_multiple_of(GROUP) {
            placed |= LaneMask::from((lanes >> (i * S::LANES)) as u16) << self.lane(i);
        });
        placed
    }

    /// Lanes that have left a loop go on computing junk, which must not send the others down the slow path.
    #[inline(always)]
    fn has_huge_angle(self, x: &[F32<S>; 8]) -> bool {
        // Bit 30 is set in the floats from 2 up. This keeps the test off the adders, which are the busier units.
        let mut scaled = self.s.i32(0);
        each!(i => scaled |= (x[i] * (2.0 / ORDINARY_ANGLE)).bits());
        if !(scaled << 1).is_negative().any() {
            return false;
        }
        let limit = self.s.f32(ORDINARY_ANGLE);
        let mut huge = self.s.mask(0);
        each!(i => huge |= x[i].abs().gt(limit) & self.executing(i));
        huge.any()
    }

    #[inline(always)]
    fn huge_angles(self, x: [F32<S>; 8]) -> SinesAndCosines<S> {
        let mut results = SinesAndCosines { sin: x, cos: x };
        outline!(self.s => {
            for (sin, cos) in results.sin[..N].iter_mut().zip(&mut results.cos) {
                let angle = Angle::new(*sin);
                (*sin, *cos) = (angle.sin(), angle.cos());
            }
        });
        results
    }
}

struct SinesAndCosines<S: Simd> {
    sin: [F32<S>; 8],
    cos: [F32<S>; 8],
}

/// Whether a factor is finite and not zero, so that zero cannot win.
#[inline(always)]
fn is_normal(bits: u32) -> bool {
    (1..255).contains(&(bits >> 23 & 255))
}

#[cold]
#[inline(always)]
fn unlikely() {}
