//! The double-precision instructions of model 5. A register holds one double in x and y, and one in z and w.

use weft3d_bytecode::d3d11::Opcode;
use weft3d_simd::float_mode;

use super::Execution;
use crate::scalar::float::{self, result, truth};

const NAN: u64 = 0x7ff8 << 48;

impl Execution<'_, '_> {
    pub(super) fn run_double(&mut self) {
        let mask = self.instruction.destinations[0].mask();
        let gives_doubles = self.instruction.opcode.destination_kinds() == "D";
        // Doubles keep their denormals (D3D11.3 §3.1.4).
        float_mode::ieee(|| {
            self.write(0, |execution, c| {
                if gives_doubles {
                    (execution.wide_result(c / 2) >> (32 * (c % 2))) as u32
                } else {
                    execution.narrow_result(mask.components().take_while(|&earlier| earlier < c).count() % 2)
                }
            });
        });
    }

    /// The first or the second double of a source.
    fn double(&mut self, source: usize, half: usize) -> f64 {
        f64::from_bits(u64::from(self.bits(source, 2 * half)) | u64::from(self.bits(source, 2 * half + 1)) << 32)
    }

    fn wide_result(&mut self, half: usize) -> u64 {
        let opcode = self.instruction.opcode;
        let value = match opcode {
            Opcode::DMov => self.double(0, half),
            Opcode::DMovC => {
                let holds = self.bits(0, half) != 0;
                self.double(if holds { 1 } else { 2 }, half)
            }
            Opcode::DAdd => self.double(0, half) + self.double(1, half),
            Opcode::DMul => self.double(0, half) * self.double(1, half),
            Opcode::DDiv => self.double(0, half) / self.double(1, half),
            Opcode::DRcp => 1.0 / self.double(0, half),
            Opcode::DFma => self.double(0, half).mul_add(self.double(1, half), self.double(2, half)),
            Opcode::DMin => float::min(self.double(0, half), self.double(1, half)),
            Opcode::DMax => float::max(self.double(0, half), self.double(1, half)),
            Opcode::FtoD => self.float(0, half).into(),
            Opcode::ItoD => self.signed(0, half).into(),
            Opcode::UtoD => self.bits(0, half).into(),
            _ => unreachable!("{opcode:?} gives no double"),
        };
        if self.instruction.saturate {
            float::min(float::max(value, 0.0), 1.0).to_bits()
        } else if value.is_nan() && !matches!(opcode, Opcode::DMov | Opcode::DMovC) {
            NAN
        } else {
            value.to_bits()
        }
    }

    /// The first component of the mask gets the first double's result, and the second the second's.
    fn narrow_result(&mut self, half: usize) -> u32 {
        let a = self.double(0, half);
        match self.instruction.opcode {
            Opcode::DEq => truth(a == self.double(1, half)),
            Opcode::DNe => truth(a != self.double(1, half)),
            Opcode::DLt => truth(a < self.double(1, half)),
            Opcode::DGe => truth(a >= self.double(1, half)),
            Opcode::DtoF => result(a as f32),
            Opcode::DtoI => (a as i32).cast_unsigned(),
            Opcode::DtoU => a as u32,
            opcode => unreachable!("{opcode:?} takes no double"),
        }
    }
}
