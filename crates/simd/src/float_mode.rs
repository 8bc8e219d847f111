//! The CPU's floating-point mode.
//!
//! Direct3D flushes denormals, which the CPU does for free in its flush-to-zero mode. Rust leaves code that runs under
//! a changed mode formally undefined, so this module is Weft's one named exception. The work is called through a
//! pointer that the compiler cannot see through, so no float operation moves across the switch, and memory safety
//! never rests on a float's value. The caller's mode comes back afterwards, also on a panic.
//!
//! Architectures other than x86-64 and AArch64 keep their mode, and so their denormals.

use std::hint::black_box;

/// Runs `work` with denormals flushed, rounding to nearest and exceptions masked.
pub fn flushing<R>(work: impl FnOnce() -> R) -> R {
    in_mode(register::FLUSHING, work)
}

/// Runs `work` in the default IEEE 754 mode, as doubles and the host's callbacks need.
pub fn ieee<R>(work: impl FnOnce() -> R) -> R {
    in_mode(register::IEEE, work)
}

fn in_mode<R>(mode: register::Mode, work: impl FnOnce() -> R) -> R {
    let (mut work, mut result) = (Some(work), None);
    call_in_mode(mode, &mut || result = work.take().map(|work| work()));
    result.expect("the work was called once")
}

#[inline(never)]
fn call_in_mode(mode: register::Mode, work: &mut dyn FnMut()) {
    struct Restore(register::Mode);
    impl Drop for Restore {
        fn drop(&mut self) {
            register::write(self.0);
        }
    }
    let _restore = Restore(register::read());
    register::write(mode);
    black_box(work)();
}

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub type Mode = u32;
    /// MXCSR with every exception masked.
    pub const IEEE: Mode = 0x1f80;
    /// Adds flush-to-zero and denormals-are-zero.
    pub const FLUSHING: Mode = IEEE | 0x8040;

    pub fn read() -> Mode {
        let mut mode = 0;
        // SAFETY: stores four bytes into a local of that size.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack, preserves_flags)) };
        mode
    }

    pub fn write(mode: Mode) {
        // SAFETY: the value is one of the constants above or was read from the register, so no reserved bit is set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub type Mode = u64;
    pub const IEEE: Mode = 0;
    /// FPCR.FZ.
    pub const FLUSHING: Mode = 1 << 24;

    pub fn read() -> Mode {
        let mode;
        // SAFETY: reads a register that user code may read.
        unsafe { asm!("mrs {}, fpcr", out(reg) mode, options(nostack, preserves_flags)) };
        mode
    }

    pub fn write(mode: Mode) {
        // SAFETY: the value is one of the constants above or was read from the register, so no reserved bit is set.
        unsafe { asm!("msr fpcr, {}", in(reg) mode, options(nostack)) };
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type Mode = u8;
    pub const IEEE: Mode = 0;
    pub const FLUSHING: Mode = 0;

    pub fn read() -> Mode {
        IEEE
    }

    pub fn write(_: Mode) {}
}
