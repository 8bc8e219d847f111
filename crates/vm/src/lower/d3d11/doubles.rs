//! The double-precision instructions of model 5. A register holds one double in xy and one in zw.

use weft3d_bytecode::d3d11::{Instruction, Opcode};

use super::Lowering;
use crate::ir::{Call, DoubleOp, Value};
use crate::lower::builder::Vector;

impl Lowering<'_> {
    pub(super) fn doubles(&self, instruction: &Instruction) -> Vector {
        let results = [0, 1].map(|half| self.double(instruction, half));
        if instruction.opcode.destination_kinds() == "D" {
            let saturate = |words: [Value; 2]| self.b.call(Call::Double(DoubleOp::Saturate), &words);
            let [[x, y], [z, w]] = if instruction.saturate { results.map(saturate) } else { results };
            return [x, y, z, w];
        }
        // Results of 32 bits go to the components of the mask in turn.
        let mut register = [Value::ZERO; 4];
        for (component, [result, _]) in instruction.destinations[0].mask().components().zip(results) {
            register[component] = result;
        }
        register
    }

    /// The result for the first or the second double of the operands.
    fn double(&self, instruction: &Instruction, half: usize) -> [Value; 2] {
        use Opcode::*;

        use crate::ir::Call;
        let b = self.b;
        let mut words = Vec::new();
        if instruction.opcode == DRcp {
            let one = 1f64.to_bits();
            words.extend([b.bits(one as u32), b.bits((one >> 32) as u32)]);
        }
        for (index, kind) in instruction.opcode.source_kinds().chars().enumerate() {
            let source = self.source(instruction, index);
            words.extend(if kind == 'd' { &source[2 * half..][..2] } else { &source[half..][..1] });
        }
        let op = match instruction.opcode {
            DAdd => DoubleOp::Add,
            DMul => DoubleOp::Mul,
            DDiv | DRcp => DoubleOp::Div,
            DFma => DoubleOp::Fma,
            DMin => DoubleOp::Min,
            DMax => DoubleOp::Max,
            DEq => DoubleOp::Eq,
            DNe => DoubleOp::Ne,
            DLt => DoubleOp::Lt,
            DGe => DoubleOp::Ge,
            DtoF => DoubleOp::ToFloat,
            DtoI => DoubleOp::ToInt,
            DtoU => DoubleOp::ToUint,
            FtoD => DoubleOp::FromFloat,
            ItoD => DoubleOp::FromInt,
            UtoD => DoubleOp::FromUint,
            DMov => return [words[0], words[1]],
            DMovC => return [1, 2].map(|word| b.select(words[0], words[word], words[word + 2])),
            opcode => unreachable!("{opcode:?} has no double operand"),
        };
        b.call(Call::Double(op), &words)
    }
}
