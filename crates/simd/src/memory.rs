//! Hints to the cache and to the operating system.

/// Starts loading `items` into the cache. On CPUs other than x86-64 it does nothing.
#[inline(always)]
pub fn prefetch<T>(items: &[T]) {
    for line in 0..size_of_val(items).div_ceil(64) {
        prefetch_at(items, 64 * line);
    }
}

/// [`prefetch`] for the cache line this many bytes into `items`. Past their end it is harmless.
#[inline(always)]
pub fn prefetch_at<T>(items: &[T], offset: usize) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 CPU has the instruction, and it cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().cast::<i8>().wrapping_add(offset)) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, offset);
}

/// Starts loading the line at any address into the second-level cache, for a use that is still far off.
#[inline(always)]
pub fn prefetch_for_later(address: usize) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: a prefetch is only a hint, and never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address)) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Asks Linux to back a large allocation with huge pages, before it is first written. That takes a five-hundredth of
/// the page faults and TLB entries. Elsewhere it does nothing.
pub fn prefer_huge_pages<T>(items: &[T]) {
    #[cfg(target_os = "linux")]
    {
        use std::ffi::{c_int, c_void};
        unsafe extern "C" {
            fn madvise(address: *mut c_void, length: usize, advice: c_int) -> c_int;
        }
        const MADV_HUGEPAGE: c_int = 14;
        const HUGE_PAGE: usize = 2 << 20;
        let skipped = items.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let length = size_of_val(items).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if length > 0 {
            // SAFETY: the range lies within `items`, and this advice leaves its contents alone. A refusal is harmless.
            unsafe { madvise(items.as_ptr().cast::<c_void>().cast_mut().byte_add(skipped), length, MADV_HUGEPAGE) };
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = items;
}
