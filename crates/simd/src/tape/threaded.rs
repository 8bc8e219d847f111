//! The functions that a tape points to, with the calling convention of each back end.

use super::kernel::{Accumulator, Kernel, State, execute};
use super::{ADDRESS_WORDS, Word};
use crate::Portable;
#[cfg(target_arch = "x86_64")]
use crate::backend::{with_avx2, with_avx512};

/// The part of a back end that passes vectors in registers, which only code with its CPU features can do.
#[doc(hidden)]
pub trait Threaded {
    fn kernel_address<K: Kernel, const LOADS: bool, const STORES: bool>() -> *const ();

    /// What ends a chain: it returns the place of the next, or null if `LAST`.
    fn end_address<const LAST: bool>() -> *const ();

    /// # Safety
    /// `at` is the start of a chain for this back end, and the other pointers are those that `Tape::run` made.
    unsafe fn run_chain(self, at: *const Word, rows: *mut u8, scalars: *const u8, state: *mut State) -> *const Word;
}

macro_rules! with_no_features {
    ($($function:item)*) => { $($function)* };
}

macro_rules! threaded {
    ($S:ty, $abi:literal, $with_features:ident) => {
        #[allow(improper_ctypes_definitions, reason = "both sides are Rust; the ABI only chooses the registers")]
        #[allow(clippy::too_many_arguments, reason = "each is a register")]
        const _: () = {
            type V = <$S as crate::backend::Registers>::V;
            type At = *const Word;
            type Link = unsafe extern $abi fn(At, *mut u8, *const u8, *mut State, V, V, V, V, V, V, V, V) -> At;

            $with_features! {
                unsafe extern $abi fn kernel<K: Kernel, const LOADS: bool, const STORES: bool>(
                    at: At, rows: *mut u8, scalars: *const u8, state: *mut State,
                    a: V, b: V, c: V, d: V, e: V, f: V, g: V, h: V,
                ) -> At {
                    // SAFETY: only `run_chain` leads here, and it has a token, which is empty. A float vector is a
                    // register and a token. On a tape, every kernel is followed by another `Link`.
                    unsafe {
                        let mut x: Accumulator<$S> = std::mem::transmute([a, b, c, d, e, f, g, h]);
                        let next = execute::<$S, K, LOADS, STORES>(&mut x, at, rows, scalars, state);
                        let link = next.cast::<Link>().read_unaligned();
                        link(next, rows, scalars, state, x[0].0, x[1].0, x[2].0, x[3].0, x[4].0, x[5].0, x[6].0, x[7].0)
                    }
                }

                unsafe extern $abi fn end<const LAST: bool>(
                    at: At, _: *mut u8, _: *const u8, _: *mut State, _: V, _: V, _: V, _: V, _: V, _: V, _: V, _: V,
                ) -> At {
                    if LAST { std::ptr::null() } else { at.wrapping_add(ADDRESS_WORDS) }
                }

                #[inline]
                unsafe fn start(at: At, rows: *mut u8, scalars: *const u8, state: *mut State) -> At {
                    let x: V = bytemuck::Zeroable::zeroed();
                    // SAFETY: a chain starts with a `Link`.
                    unsafe { at.cast::<Link>().read_unaligned()(at, rows, scalars, state, x, x, x, x, x, x, x, x) }
                }
            }

            impl Threaded for $S {
                fn kernel_address<K: Kernel, const LOADS: bool, const STORES: bool>() -> *const () {
                    kernel::<K, LOADS, STORES> as Link as *const ()
                }

                fn end_address<const LAST: bool>() -> *const () {
                    end::<LAST> as Link as *const ()
                }

                #[inline(always)]
                unsafe fn run_chain(self, at: At, rows: *mut u8, scalars: *const u8, state: *mut State) -> At {
                    // SAFETY: `self` proves the CPU features, and the caller the rest.
                    unsafe { start(at, rows, scalars, state) }
                }
            }
        };
    };
}
#[cfg(not(target_arch = "x86_64"))]
threaded!(Portable, "C", with_no_features);
// Windows' own convention would pass the vectors in memory.
#[cfg(target_arch = "x86_64")]
threaded!(Portable, "sysv64", with_no_features);
#[cfg(target_arch = "x86_64")]
threaded!(crate::Avx2, "sysv64", with_avx2);
#[cfg(target_arch = "x86_64")]
threaded!(crate::Avx512, "sysv64", with_avx512);
