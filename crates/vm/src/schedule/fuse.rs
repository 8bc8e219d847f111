//! Joins neighbouring instructions, so that there are fewer to dispatch. Every rounding stays.

use crate::code::{Code, Instruction, NO_ROW, Opcode};

pub fn fuse(code: &mut Code) {
    let mut fused = Vec::with_capacity(code.instructions.len());
    for stretch in &mut code.stretches {
        let start = fused.len();
        for &instruction in &code.instructions[stretch.clone()] {
            let mut next = instruction;
            while let Some(pair) = fused[start..].last().and_then(|&previous| join(previous, next)) {
                fused.pop();
                next = pair;
            }
            fused.push(next);
        }
        *stretch = start..fused.len();
    }
    code.instructions = fused;
}

fn join(first: Instruction, second: Instruction) -> Option<Instruction> {
    use Opcode::*;
    if first.store != NO_ROW || second.load != NO_ROW {
        return None;
    }
    let ([a, b, ..], [c, d, ..]) = (first.operands, second.operands);
    let (opcode, operands) = match (first.opcode, second.opcode) {
        (_, Store) if second.store == NO_ROW => return Some(Instruction { store: c, ..first }),
        (LoadRow, _) if first.load == NO_ROW => return Some(Instruction { load: a, ..second }),
        (Fraction, MulScalarAddScalar) => (FractionMulAdd, second.operands),
        (Fraction, ExactMulAdd) => (FractionExactMulAdd, second.operands),
        (MulScalarAddScalar | ExactMulAdd, FractionMulAdd) => (Wrap, [a, b, c, d]),
        _ => return None,
    };
    Some(Instruction { opcode, operands, load: first.load, store: second.store })
}
