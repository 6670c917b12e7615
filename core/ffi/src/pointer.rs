//! The only place where a caller's pointers are checked and followed.
//!
//! Each `unsafe` function here asks that a pointer which is aligned and not null be valid for as
//! long, and for as many bytes, as the header says.

use core::mem::MaybeUninit;
use core::{ptr, slice};

use crate::status::{CatchmentStatus, Outcome};

pub(crate) fn check<T>(pointer: *const T) -> Outcome {
    match pointer {
        _ if pointer.is_null() => Err(CatchmentStatus::Null),
        _ if !pointer.is_aligned() => Err(CatchmentStatus::Misaligned),
        _ => Ok(()),
    }
}

pub(crate) fn check_array<T>(first: *const T, count: usize) -> Outcome {
    check(first)?;
    let fits = count <= isize::MAX as usize / size_of::<T>();
    if fits { Ok(()) } else { Err(CatchmentStatus::Invalid) }
}

/// An array, which may be null if it is empty.
pub(crate) unsafe fn array<'a, T>(first: *const T, count: usize) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(first, count)?;
    // SAFETY: checked above, and promised by the caller.
    Ok(unsafe { slice::from_raw_parts(first, count) })
}

pub(crate) unsafe fn put<T>(to: *mut T, value: T) -> Outcome {
    check(to)?;
    // SAFETY: checked above, and promised by the caller.
    unsafe { to.write(value) };
    Ok(())
}

/// A struct to which later releases may add fields.
///
/// # Safety
///
/// It is `repr(C)`, and begins with its size as a `usize`. If it is read, any bits are valid.
pub(crate) unsafe trait Growing {
    /// Its size in the first release, which every program supplies at least.
    const FIRST_SIZE: usize;
}

/// Makes a struct [`Growing`], given the last field that it had in the first release.
macro_rules! growing {
    ($name:ident, $last:ident) => {
        // SAFETY: `size` is checked to come first, and a test pins the other fields.
        unsafe impl $crate::pointer::Growing for $name {
            const FIRST_SIZE: usize = core::mem::offset_of!($name, $last) + 8;
        }
        // The last field is eight bytes wide, so a new one cannot land in an old program's padding.
        const _: () = assert!(core::mem::offset_of!($name, size) == 0);
        const _: () =
            assert!(<$name as $crate::pointer::Growing>::FIRST_SIZE <= size_of::<$name>());
    };
}
pub(crate) use growing;

/// A larger `size` than this was never set.
const GREATEST_SIZE: usize = 4096;

/// The size that the caller gave a struct.
pub(crate) unsafe fn size<T: Growing>(of: *const T) -> Outcome<usize> {
    check(of)?;
    // SAFETY: checked above, and every such struct begins with its size.
    let size = unsafe { of.cast::<usize>().read() };
    if (T::FIRST_SIZE..=GREATEST_SIZE).contains(&size) {
        Ok(size)
    } else {
        Err(CatchmentStatus::Size)
    }
}

/// Fields that the program does not know are zero. Those that the library does not know must be.
pub(crate) unsafe fn read<T: Growing>(from: *const T) -> Outcome<T> {
    // SAFETY: the caller promises `size` bytes, and any bits are a valid `T`.
    unsafe {
        let (size, from) = (size(from)?, from.cast::<u8>());
        let known = size.min(size_of::<T>());
        if (known..size).any(|offset| from.add(offset).read() != 0) {
            return Err(CatchmentStatus::Size);
        }
        let mut value = MaybeUninit::<T>::zeroed();
        ptr::copy_nonoverlapping(from, value.as_mut_ptr().cast(), known);
        Ok(value.assume_init())
    }
}

/// Fills the fields that the program knows, with zero for those that the library does not.
pub(crate) unsafe fn fill<T: Growing>(to: *mut T, value: &T) -> Outcome {
    // SAFETY: the caller promises `size` bytes, and no more are written.
    unsafe {
        let (size, to) = (size(to)?, to.cast::<u8>());
        let known = size.min(size_of::<T>());
        ptr::copy_nonoverlapping(ptr::from_ref(value).cast(), to, known);
        to.add(known).write_bytes(0, size - known);
        to.cast::<usize>().write(size);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A struct after a later release has added a field.
    #[repr(C)]
    #[derive(Debug, PartialEq)]
    struct Grown {
        size: usize,
        old: u64,
        new: u64,
    }
    growing!(Grown, old);

    #[test]
    fn a_later_library_stays_within_an_older_program_s_struct() {
        let size = Grown::FIRST_SIZE;
        // `new` stands for whatever lies after the older struct.
        let mut memory = Grown { size, old: 1, new: 99 };
        // SAFETY: `memory` is longer than its `size`.
        unsafe {
            assert_eq!(read(&raw const memory), Ok(Grown { size, old: 1, new: 0 }));
            assert_eq!(fill(&raw mut memory, &Grown { size: 0, old: 2, new: 3 }), Ok(()));
        }
        assert_eq!(memory, Grown { size, old: 2, new: 99 });
    }
}
