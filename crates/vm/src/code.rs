//! The executable form of a program.
//!
//! [`Step`]s work on lane masks and scalars. Between them run stretches of [`Instruction`]s for an accumulator
//! machine, whose operands are rows and scalars, each named by its number.

use std::ops::Range;

use arrayvec::ArrayVec;
use weft3d_simd::Loan;

use crate::ir::{Call, Op, State, Table, TextureSlots};
use crate::kernels::with_kernels;

macro_rules! opcodes {
    (
        unary { $($unary:ident $_unary_kernel:ident;)* }
        binary { $($op:ident $_kernel:ident: $row:ident $scalar:ident $(, $row_first:ident $scalar_first:ident)?;)* }
    ) => {
        /// What an instruction does to the accumulator `x`, with its operands `a` to `d`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opcode {
            LoadRow,
            LoadScalar,
            Store,
            /// Stores only the executing lanes.
            StoreMasked,
            /// Loads the row `a + c`, where `c` is a scalar, or zeros if `c` is not below `b`.
            LoadElement,
            /// Stores the executing lanes in that row, if there is one.
            StoreElement,
            /// Adds the lanes that are not 0 to the report of the stretch.
            Test,
            /// Adds the lanes where `x < a`.
            TestLtRow,
            TestLtScalar,
            TestGtRow,
            TestGtScalar,
            TestLeRow,
            TestLeScalar,
            TestGeRow,
            TestGeScalar,
            MulZeroWinsRow,
            MulZeroWinsScalar,
            /// `x * a + b`, in two roundings like all that follow.
            MulRowAddRow,
            MulRowAddScalar,
            MulScalarAddRow,
            MulScalarAddScalar,
            /// `x + a * b`, where `a` is a row.
            AddProductRow,
            AddProductScalar,
            AddZeroWinsProductRow,
            AddZeroWinsProductScalar,
            /// `frc(x) * a + b`, on scalars.
            FractionMulAdd,
            /// `MulScalarAddScalar` and `FractionMulAdd`, with literals for which one rounding gives the same as two.
            ExactMulAdd,
            FractionExactMulAdd,
            /// `frc(x * a + b) * c + d`, on scalars: how models 2 and 3 bring an angle into range.
            Wrap,
            Square,
            /// `x * x + a`
            SquareAddRow,
            /// `x + a * a`
            AddSquareRow,
            /// `x != 0 ? a : b`
            SelectRowRow,
            SelectRowScalar,
            SelectScalarRow,
            SelectScalarScalar,
            /// For any angle. If `b` is 0, none is beyond the ordinary range.
            Sin,
            Cos,
            /// As `Sin`, and stores the cosine in `a`.
            SinStoreCos,
            CosStoreSin,
            /// The same four, for angles in the principal range.
            PrincipalSin,
            PrincipalCos,
            PrincipalSinStoreCos,
            PrincipalCosStoreSin,
            $($unary,)*
            $($row, $scalar, $($row_first, $scalar_first,)?)*
        }

        impl Opcode {
            pub fn unary(op: Op) -> Option<Self> {
                match op {
                    $(Op::$unary => Some(Self::$unary),)*
                    _ => None,
                }
            }

            /// The forms with the first operand in the accumulator, and the second in a row or a scalar.
            pub fn binary(op: Op) -> Option<[Self; 2]> {
                match op {
                    $(Op::$op => Some([Self::$row, Self::$scalar]),)*
                    Op::MulZeroWins => Some([Self::MulZeroWinsRow, Self::MulZeroWinsScalar]),
                    _ => None,
                }
            }

            /// The forms with the second operand in the accumulator.
            pub fn reversed(op: Op) -> Option<[Self; 2]> {
                match op {
                    $($(Op::$op => Some([Self::$row_first, Self::$scalar_first]),)?)*
                    _ => Self::binary(op).filter(|_| op.commutes()),
                }
            }
        }
    };
}
with_kernels!(opcodes);

/// Past the rows of any machine.
pub const NO_ROW: u32 = i32::MAX as u32;

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    /// The row to load first. Frequent opcodes do that, and `store`, in the same kernel.
    pub load: u32,
    pub opcode: Opcode,
    pub operands: [u32; 4],
    /// The row in which to store the result.
    pub store: u32,
}

/// How to compute one scalar from others.
#[derive(Clone, Copy, Debug)]
pub enum Formula {
    Pure(Op, [u32; 3]),
    Constant { table: Table, component: u8, index: u32 },
    State(State),
}

#[derive(Clone, Copy, Debug)]
pub struct Assignment {
    pub scalar: u32,
    pub formula: Formula,
}

/// Which of the executing lanes meet a condition.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    /// `None` stands for the report of the instructions just before.
    pub scalar: Option<u32>,
    pub when_zero: bool,
}

/// An out-of-line operation on rows. No result shares its row with an argument.
#[derive(Clone, Debug)]
pub struct RowCall {
    pub call: Call,
    /// An argument without a row is zeros, and a result without one is not needed.
    pub loan: Loan<MAX_ARGUMENTS, MAX_TEXTURES>,
    /// What a sample reads, with a set of results for each. Samples that differ in nothing else make one call.
    pub textures: ArrayVec<SampledTexture, MAX_TEXTURES>,
}

#[derive(Clone, Copy, Debug)]
pub struct SampledTexture {
    pub slots: TextureSlots,
    /// Its place in [`Code::samples`], or one past any.
    pub plan: usize,
}

/// The most textures of one call.
pub const MAX_TEXTURES: usize = 4;

/// What a draw needs of a `sample` instruction to plan it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SampleKind {
    pub slots: TextureSlots,
    pub offset: [i8; 3],
    pub compares: bool,
}

/// The arguments of `sample_d`.
pub const MAX_ARGUMENTS: usize = 11;

/// Each `idle` is the step to go to once no lane is executing. Each `depth` names an open block.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Step {
    /// Runs one of the stretches.
    Lanes(usize),
    Scalar(Assignment),
    /// The scalar work of a counted loop has steps of its own, which need no second dispatch.
    Copy {
        to: u32,
        from: u32,
    },
    Add {
        to: u32,
        terms: [u32; 2],
    },
    /// A [`Take`](Self::Take) of all lanes or none, by whether one integer is less than another.
    TakeIfLess {
        sides: [u32; 2],
        when_zero: bool,
        idle: usize,
    },
    Call(Box<RowCall>),
    /// Only the lanes that meet the test execute the steps up to the next `Leave`; `idle` is the step after that.
    Take {
        test: Test,
        idle: usize,
    },
    /// The executing lanes wait for the end of a block, and those that `Take` set aside go on.
    Leave {
        depth: usize,
        idle: usize,
    },
    /// The lanes that wait for this block go on.
    Join {
        depth: usize,
        idle: usize,
    },
    /// Charges the executing lanes for a turn of a loop, and starts the next.
    Repeat {
        start: usize,
        cost: u32,
    },
    Discard {
        test: Test,
        idle: usize,
    },
}

/// Constants at fixed places in one table.
#[derive(Clone, Debug)]
pub struct Loads {
    pub table: Table,
    /// Each word's number in the table, and the scalar that receives it.
    pub words: Vec<(usize, u32)>,
}

/// The rows of a machine are the inputs, the outputs, the arrays and then the temporaries.
#[derive(Debug, Default)]
pub struct Code {
    /// Every scalar, with the literals filled in.
    pub scalars: Vec<u32>,
    /// What a draw does first.
    pub loads: Vec<Loads>,
    /// What a draw does next.
    pub per_draw: Vec<Assignment>,
    /// The distinct samples that may be plain ones, which a draw plans.
    pub samples: Vec<SampleKind>,
    pub steps: Vec<Step>,
    pub instructions: Vec<Instruction>,
    /// The instructions between one step and the next.
    pub stretches: Vec<Range<usize>>,
    /// The rows of each array. One that is never read has none.
    pub arrays: Vec<Range<usize>>,
    pub rows: usize,
    /// Whether every step is a stretch or a call, so that a run needs no masks and no scalars of its own.
    pub is_straight: bool,
    /// The most blocks that are open at once.
    pub depth: usize,
    /// Operations in the program, with each loop counted once.
    pub cost: u32,
}
