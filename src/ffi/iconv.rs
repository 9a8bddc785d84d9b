//! POSIX's three functions, under GNU's names in GNU's dialect and under the plain ones in glibc's.

use super::buffers::Cursor;
use super::call::convert;
use super::descriptor::{Descriptor, Handle, libiconv_t};
use super::{FAILED, fail, keeping_errno};
use crate::Dialect;
use core::ffi::{CStr, c_char, c_int, c_void};

const NO_DESCRIPTOR: libiconv_t = core::ptr::without_provenance_mut(usize::MAX);

/// Opens a conversion to `tocode` from `fromcode`. Each is `CHARSET[; parameter=value]...[//SUFFIX]...`.
/// Returns `(iconv_t)-1` with `EINVAL` if a name is not known, or with `ENOMEM`.
///
/// # Safety
/// Each name is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn libiconv_open(tocode: *const c_char, fromcode: *const c_char) -> libiconv_t {
    // SAFETY: the caller's promise.
    unsafe { open(tocode, fromcode, Dialect::Gnu) }
}

/// Converts as much as it can, and advances both buffers. Returns the number of inexact conversions,
/// or `(size_t)-1` with `E2BIG`, `EILSEQ`, `EINVAL` (the input ends inside a character) or `EBADF`.
/// With no input it returns the output to its initial shift state; with no output either, it resets.
///
/// # Safety
/// - `cd` is open, and no other thread is using it.
/// - Each buffer is null or has the bytes that its count says. The two do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn libiconv(
    cd: libiconv_t,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    // SAFETY: the caller's promises.
    unsafe {
        match Descriptor::ours(cd) {
            Some(descriptor) => convert(descriptor, Cursor::new(inbuf, inbytesleft), Cursor::new(outbuf, outbytesleft)),
            None => fail(libc::EBADF, FAILED),
        }
    }
}

/// Frees a descriptor. Returns 0, or -1 with `EBADF`.
///
/// # Safety
/// `cd` is open, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn libiconv_close(cd: libiconv_t) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { Descriptor::ours(cd) }.map_or_else(|| fail(libc::EBADF, -1), close)
}

/// [`libiconv_open`] in glibc's dialect, for programs that were built against libc.
///
/// # Safety
/// As for [`libiconv_open`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn iconv_open(tocode: *const c_char, fromcode: *const c_char) -> libiconv_t {
    // SAFETY: the caller's promise.
    unsafe { open(tocode, fromcode, Dialect::Glibc) }
}

/// [`libiconv`], except that another library's descriptor goes to that library. glibc's own `iconv`
/// program gets one from a private function, and passes it here.
///
/// # Safety
/// As for [`libiconv`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn iconv(
    cd: libiconv_t,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    // SAFETY: the caller's promises.
    unsafe {
        match Descriptor::ours(cd) {
            Some(descriptor) => convert(descriptor, Cursor::new(inbuf, inbytesleft), Cursor::new(outbuf, outbytesleft)),
            None => forward(cd, inbuf, inbytesleft, outbuf, outbytesleft),
        }
    }
}

/// [`iconv`], for a descriptor that is not ours.
///
/// # Safety
/// As for [`libiconv`].
#[cold]
#[inline(never)]
unsafe fn forward(
    cd: libiconv_t,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    type Iconv = unsafe extern "C" fn(libiconv_t, *mut *mut c_char, *mut usize, *mut *mut c_char, *mut usize) -> usize;
    // SAFETY: the caller's promises, and POSIX gives the type of any library's `iconv`.
    unsafe {
        match Descriptor::identify(cd) {
            Handle::Foreign if let Some(next) = next_library::<Iconv>(c"iconv") => {
                next(cd, inbuf, inbytesleft, outbuf, outbytesleft)
            }
            _ => fail(libc::EBADF, FAILED),
        }
    }
}

/// [`libiconv_close`], except that another library's descriptor goes to that library.
///
/// # Safety
/// As for [`libiconv_close`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn iconv_close(cd: libiconv_t) -> c_int {
    type Close = unsafe extern "C" fn(libiconv_t) -> c_int;
    // SAFETY: the caller's promise, and POSIX gives the type of any library's `iconv_close`.
    unsafe {
        match Descriptor::identify(cd) {
            Handle::Ours(descriptor) => close(descriptor),
            Handle::Foreign if let Some(next) = next_library::<Close>(c"iconv_close") => next(cd),
            _ => fail(libc::EBADF, -1),
        }
    }
}

/// # Safety
/// `F` is the pointer type of the function with that name.
#[cold]
unsafe fn next_library<F>(name: &CStr) -> Option<F> {
    // SAFETY: the name is a C string.
    let address = keeping_errno(|| unsafe { libc::dlsym(libc::RTLD_NEXT, name.as_ptr()) });
    // SAFETY: the caller's promise.
    (!address.is_null()).then(|| unsafe { core::mem::transmute_copy::<*mut c_void, F>(&address) })
}

/// # Safety
/// Each name is null or a C string.
#[inline(never)]
unsafe fn open(to: *const c_char, from: *const c_char, dialect: Dialect) -> libiconv_t {
    // SAFETY: `malloc` takes any size.
    let block = keeping_errno(|| unsafe { libc::malloc(size_of::<Descriptor>()) });
    if block.is_null() {
        return fail(libc::ENOMEM, NO_DESCRIPTOR);
    }
    // SAFETY: the caller's promise. The block is fresh, large enough, and aligned for any type.
    unsafe {
        if let Some(descriptor) = Descriptor::open(to, from, dialect, block.cast()) {
            descriptor.is_allocated = true;
            return block;
        }
        libc::free(block);
    }
    fail(libc::EINVAL, NO_DESCRIPTOR)
}

fn close(descriptor: &mut Descriptor) -> c_int {
    if descriptor.is_allocated {
        let block = core::ptr::from_mut(descriptor).cast();
        // SAFETY: `open` got the block from `malloc`, and the caller gives it up.
        keeping_errno(|| unsafe { libc::free(block) });
    }
    0
}
