//! Taking pointers, structs and enumerations from C.
//!
//! The pointer types here have no constructor, so each value came from a C caller and obeys the header's rules.

use std::ffi::{CStr, c_char, c_void};
use std::mem::{MaybeUninit, zeroed};
use std::slice;

use crate::status::{Failure, Result, WeftStatus, guard};

/// Declares a C enumeration whose names are those of a Rust one. In C, 0 stands for a default.
macro_rules! enumeration {
    ($(#[doc = $doc:literal])* #[of($rust:ty)] enum $name:ident { $($variant:ident = $value:literal,)* }) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub struct $name(u32);

        impl $name {
            pub(crate) fn get(self) -> $crate::status::Result<Option<$rust>> {
                match self.0 {
                    0 => Ok(None),
                    $($value => Ok(Some(<$rust>::$variant)),)*
                    other => Err($crate::status::Failure::argument(format!("{other} is no {}", stringify!($name)))),
                }
            }
        }
    };
}

/// Marks structs as [`Growable`].
macro_rules! growable {
    ($($name:ty),*) => {$(
        // SAFETY: each is `repr(C)`, starts with `struct_size`, and holds only numbers, enumerations that wrap a
        // number, and pointers that may be null. A test compiles the header with `-Wpadded`.
        unsafe impl $crate::boundary::Growable for $name {}
    )*};
}

/// A struct that later versions may extend.
///
/// # Safety
/// It starts with its size as a `usize`, has no padding, and is valid when any tail of it is zero.
pub unsafe trait Growable: Sized {}

/// `const char *`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    pub(crate) fn get(&self, name: &str) -> Result<&str> {
        check_pointer(self.0, 1, name)?;
        // SAFETY: not null, so by the header's rules a string that ends in NUL and outlives the call.
        let text = unsafe { CStr::from_ptr(self.0) };
        text.to_str().map_err(|_| Failure::argument(format!("`{name}` is not UTF-8")))
    }

    pub(crate) fn is_null(self) -> bool {
        self.0.is_null()
    }
}

/// `const T *`, where the caller's `T` may be shorter or longer than ours.
#[repr(transparent)]
pub struct Desc<T>(*const T);

impl<T: Growable> Desc<T> {
    pub(crate) fn get(&self, name: &str) -> Result<T> {
        // SAFETY: by the header's rules it is null or points to a struct.
        unsafe { self.element(0, name) }
    }

    pub(crate) fn optional(&self, name: &str) -> Result<Option<T>> {
        (!self.0.is_null()).then(|| self.get(name)).transpose()
    }

    /// The struct, or the defaults if the pointer is null.
    pub(crate) fn or_default(&self, name: &str) -> Result<T> {
        // SAFETY: zeros are a valid `Growable`.
        Ok(self.optional(name)?.unwrap_or(unsafe { zeroed() }))
    }

    /// # Safety
    /// `count` is the length that the caller gave with this pointer.
    pub(crate) unsafe fn array(&self, count: usize, name: &str) -> Result<Vec<T>> {
        // SAFETY: each index is below the length.
        (0..count).map(|index| unsafe { self.element(index, name) }).collect()
    }

    /// # Safety
    /// The pointer is null, or points to more than `index` structs.
    unsafe fn element(&self, index: usize, name: &str) -> Result<T> {
        // SAFETY: passed on from the caller.
        let size = unsafe { struct_size(self.0, name) }?;
        // SAFETY: the elements of an array are as large as its first.
        let bytes = unsafe { slice::from_raw_parts(self.0.cast::<u8>().add(index * size), size) };
        let (known, unknown) = bytes.split_at(size.min(size_of::<T>()));
        if unknown.iter().any(|&byte| byte != 0) {
            return Err(Failure::argument(format!("`{name}` sets fields that this version of the library lacks")));
        }
        let mut value = MaybeUninit::<T>::zeroed();
        // SAFETY: `known` fits, and ends between two pointers; with a zero tail that is a valid `Growable`.
        unsafe {
            value.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(known.as_ptr(), known.len());
            Ok(value.assume_init())
        }
    }
}

/// `T *`, to be filled as far as its `struct_size` says.
#[repr(transparent)]
pub struct Report<T>(*mut T);

impl<T: Growable> Report<T> {
    pub(crate) fn is_null(&self) -> bool {
        self.0.is_null()
    }

    pub(crate) fn fill(&self, value: &T, name: &str) -> Result<()> {
        // SAFETY: by the header's rules it is null or points to a struct.
        let size = unsafe { struct_size(self.0, name) }?.min(size_of::<T>());
        const SKIPPED: usize = size_of::<usize>();
        // SAFETY: both structs have `size` bytes, which is at least `SKIPPED`, and ours has no padding.
        unsafe {
            let fields = std::ptr::from_ref(value).cast::<u8>().add(SKIPPED);
            self.0.cast::<u8>().add(SKIPPED).copy_from_nonoverlapping(fields, size - SKIPPED);
        }
        Ok(())
    }
}

/// # Safety
/// `pointer` is null or points to a struct that starts with its size.
unsafe fn struct_size<T>(pointer: *const T, name: &str) -> Result<usize> {
    const LARGEST: usize = 4096;
    check_pointer(pointer, 1, name)?;
    // SAFETY: checked to be aligned and not null.
    let size = unsafe { pointer.cast::<usize>().read() };
    if (1..=LARGEST).contains(&size) && size.is_multiple_of(size_of::<usize>()) {
        Ok(size)
    } else {
        Err(Failure::argument(format!("the struct_size of `{name}` is {size}; set it to the sizeof of the struct")))
    }
}

/// `T **`, which receives a new object.
pub type Created<'a, T> = Option<&'a mut MaybeUninit<Option<Box<T>>>>;

/// The body of a function that creates an object.
pub(crate) fn create<T>(result: Created<'_, T>, make: impl FnOnce() -> Result<T>) -> WeftStatus {
    guard(|| {
        let result = need(result, "result")?.write(None);
        *result = Some(Box::new(make()?));
        Ok(())
    })
}

/// The body of a function that destroys an object.
pub(crate) fn destroy<T>(object: Option<Box<T>>) {
    guard(|| {
        drop(object);
        Ok(())
    });
}

pub(crate) fn need<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| Failure::new(WeftStatus::NullPointer, format!("`{name}` is NULL")))
}

fn check_pointer<T>(pointer: *const T, count: usize, name: &str) -> Result<()> {
    need((!pointer.is_null()).then_some(()), name)?;
    if pointer.is_aligned() && count <= isize::MAX as usize / size_of::<T>() {
        Ok(())
    } else {
        Err(Failure::argument(format!("`{name}` is misaligned, or longer than any array")))
    }
}

/// # Safety
/// `pointer` is null or points to `count` values, which nothing changes during `'a`.
pub(crate) unsafe fn values<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_pointer(pointer, count, name)?;
    // SAFETY: checked to be aligned, not null and not too long; the rest is the caller's promise.
    Ok(unsafe { slice::from_raw_parts(pointer, count) })
}

/// # Safety
/// `pointer` is null or points to `count` values, which nothing else uses during `'a`. Weft only writes those that the
/// caller has not initialised.
pub(crate) unsafe fn values_mut<'a, T>(pointer: *mut T, count: usize, name: &str) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check_pointer(pointer, count, name)?;
    // SAFETY: as in `values`.
    Ok(unsafe { slice::from_raw_parts_mut(pointer, count) })
}

/// # Safety
/// As for [`values`].
pub(crate) unsafe fn bytes<'a>(pointer: *const c_void, size: usize, name: &str) -> Result<&'a [u8]> {
    // SAFETY: passed on from the caller.
    unsafe { values(pointer.cast(), size, name) }
}

/// Keeps a field that fills a struct's padding free for a later version.
pub(crate) fn check_reserved(reserved: u32) -> Result<()> {
    if reserved == 0 { Ok(()) } else { Err(Failure::argument("a reserved field is not 0")) }
}
