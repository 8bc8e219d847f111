//! The float, integer and bit instructions of models 4 and 5.

use std::array::from_fn;

use weft3d_bytecode::d3d11::{Instruction, Opcode};

use super::Lowering;
use crate::ir::{Node, Op, Value};
use crate::lower::builder::Vector;

/// The instructions that are one operation on each component.
fn direct(opcode: Opcode) -> Option<Op> {
    use Opcode::*;
    Some(match opcode {
        Add => Op::Add,
        And => Op::And,
        BfRev => Op::ReverseBits,
        CountBits => Op::CountBits,
        DerivRtx | DerivRtxCoarse => Op::CoarseX,
        DerivRtxFine => Op::FineX,
        DerivRty | DerivRtyCoarse => Op::CoarseY,
        DerivRtyFine => Op::FineY,
        Div => Op::Div,
        Eq => Op::Eq,
        Exp => Op::Exp2,
        F16toF32 => Op::HalfToFloat,
        F32toF16 => Op::FloatToHalf,
        FirstBitHi => Op::FirstBitHigh,
        FirstBitLo => Op::FirstBitLow,
        Frc => Op::Fraction,
        FtoI => Op::FloatToInt,
        FtoU => Op::FloatToUint,
        IAdd => Op::IAdd,
        IEq => Op::IEq,
        ILt => Op::ILt,
        IMax => Op::IMax,
        IMin => Op::IMin,
        IShl => Op::Shl,
        IShr => Op::IShr,
        ItoF => Op::IntToFloat,
        Log => Op::Log2,
        Lt => Op::Lt,
        Max => Op::Max,
        Min => Op::Min,
        MovC => Op::Select,
        MSad => Op::MaskedDifferences,
        Mul => Op::Mul,
        Ne => Op::Ne,
        Or => Op::Or,
        RoundNe => Op::Round,
        RoundNi => Op::Floor,
        RoundPi => Op::Ceil,
        RoundZ => Op::Trunc,
        Sqrt => Op::Sqrt,
        ULt => Op::ULt,
        UMax => Op::UMax,
        UMin => Op::UMin,
        UShr => Op::UShr,
        UtoF => Op::UintToFloat,
        Xor => Op::Xor,
        _ => return None,
    })
}

impl Lowering<'_> {
    /// Applies an operation to each component of up to four sources.
    fn each(&self, instruction: &Instruction, operation: impl Fn([Value; 4]) -> Value) -> Vector {
        let count = instruction.sources.len();
        let sources: [Vector; 4] =
            from_fn(|it| if it < count { self.source(instruction, it) } else { [Value::ZERO; 4] });
        from_fn(|component| operation(sources.map(|source| source[component])))
    }

    /// `None` for the instructions that [`Self::resource`] lowers.
    pub(super) fn arithmetic(&self, instruction: &Instruction) -> Option<Vector> {
        use Opcode::*;
        let b = self.b;
        let each = |operation: &dyn Fn([Value; 4]) -> Value| self.each(instruction, operation);
        if let Some(op) = direct(instruction.opcode) {
            let apply = || each(&|[x, y, z, _]| b.push(Node::Pure(op, [x, y, z])));
            return Some(if op.is_derivative() { b.for_quad(apply) } else { apply() });
        }
        let dot = |size| [b.dot(Op::Mul, &self.source(instruction, 0)[..size], &self.source(instruction, 1)); 4];
        Some(match instruction.opcode {
            Mov => self.source(instruction, 0),
            Mad => each(&|[x, y, z, _]| b.add(b.mul(x, y), z)),
            Dp2 => dot(2),
            Dp3 => dot(3),
            Dp4 => dot(4),
            Rcp => each(&|[x, ..]| b.reciprocal(x)),
            Rsq => each(&|[x, ..]| b.reciprocal_root(x)),
            Ge => each(&|[x, y, ..]| b.le(y, x)),
            IMad | UMad => each(&|[x, y, z, _]| b.iadd(b.binary(Op::IMul, x, y), z)),
            INeg => each(&|[x, ..]| b.isub(Value::ZERO, x)),
            Not => each(&|[x, ..]| b.not(x)),
            INe => each(&|[x, y, ..]| b.not(b.ieq(x, y))),
            IGe => each(&|[x, y, ..]| b.not(b.binary(Op::ILt, x, y))),
            UGe => each(&|[x, y, ..]| b.not(b.binary(Op::ULt, x, y))),
            FirstBitShi => each(&|[x, ..]| b.unary(Op::FirstBitHigh, b.xor(x, b.binary(Op::IShr, x, b.bits(31))))),
            UBfe => each(&|[width, offset, x, _]| b.and(b.binary(Op::UShr, x, offset), self.low_bits(width))),
            IBfe => each(&|[width, offset, x, _]| self.sign_extend(b.binary(Op::IShr, x, offset), width)),
            Bfi => each(&|[width, offset, insert, base]| {
                let field = b.shl(self.low_bits(width), offset);
                b.or(b.and(b.shl(insert, offset), field), b.and(base, b.not(field)))
            }),
            CheckAccessFullyMapped => [b.bits(u32::MAX); 4],
            _ => return None,
        })
    }

    /// `None` unless the instruction has two destinations.
    pub(super) fn two_results(&self, instruction: &Instruction) -> Option<[Vector; 2]> {
        use Opcode::*;
        let b = self.b;
        let each = |operation: &dyn Fn([Value; 4]) -> Value| self.each(instruction, operation);
        let both = |ops: [Op; 2]| ops.map(|op| each(&|[x, y, ..]| b.binary(op, x, y)));
        let is_below = |x, y| b.and(b.binary(Op::ULt, x, y), b.bits(1));
        Some(match instruction.opcode {
            SinCos => both([Op::Sin, Op::Cos]),
            IMul => both([Op::IMulHigh, Op::IMul]),
            UMul => both([Op::UMulHigh, Op::IMul]),
            UDiv => both([Op::UDiv, Op::URem]),
            UAddC => [each(&|[x, y, ..]| b.iadd(x, y)), each(&|[x, y, ..]| is_below(b.iadd(x, y), x))],
            USubB => [each(&|[x, y, ..]| b.isub(x, y)), each(&|[x, y, ..]| is_below(x, y))],
            SwapC => [each(&|[swaps, x, y, _]| b.select(swaps, y, x)), each(&|[swaps, x, y, _]| b.select(swaps, x, y))],
            _ => return None,
        })
    }

    /// A mask of `width % 32` bits.
    fn low_bits(&self, width: Value) -> Value {
        self.b.not(self.b.shl(self.b.bits(u32::MAX), width))
    }

    /// The low `width % 32` bits as a signed number; 0 for no bits.
    pub(super) fn sign_extend(&self, value: Value, width: Value) -> Value {
        let b = self.b;
        let rest = b.isub(Value::ZERO, width);
        b.select(b.and(width, b.bits(31)), b.binary(Op::IShr, b.shl(value, rest), rest), Value::ZERO)
    }
}
