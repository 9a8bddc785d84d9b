//! POSIX's three functions, under GNU's names and in GNU's dialect.

use super::buffers::{Input, Output};
use super::call::convert;
use super::descriptor::{Descriptor, Whole, libiconv_t};
use super::{FAILED, fail, keeping_errno};
use crate::Dialect;
use crate::system::errno;
use core::ffi::{c_char, c_int};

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
            Some(descriptor) => convert(descriptor, Input::new(inbuf, inbytesleft), Output::new(outbuf, outbytesleft)),
            None => fail(errno::EBADF, FAILED),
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
    unsafe { if Descriptor::ours(cd).is_some() { close(cd) } else { fail(errno::EBADF, -1) } }
}

/// # Safety
/// Each name is null or a C string.
#[inline(always)]
pub(super) unsafe fn open(to: *const c_char, from: *const c_char, dialect: Dialect) -> libiconv_t {
    // SAFETY: `malloc` takes any size.
    let block = keeping_errno(|| unsafe { libc::malloc(size_of::<Whole>()) });
    if block.is_null() {
        return fail(errno::ENOMEM, NO_DESCRIPTOR);
    }
    // SAFETY: the caller's promise. The block is fresh, large enough, and aligned for any type.
    unsafe {
        if Descriptor::open(to, from, dialect, block, true) {
            return block;
        }
        libc::free(block);
    }
    fail(errno::EINVAL, NO_DESCRIPTOR)
}

/// # Safety
/// `cd` is an open descriptor of ours. No reference to it lives, and it is not used again.
#[inline(always)]
pub(super) unsafe fn close(cd: libiconv_t) -> c_int {
    // SAFETY: the caller's promise. If the descriptor says that it is allocated, `open` got it from `malloc`.
    unsafe {
        if Descriptor::ours(cd).is_some_and(|descriptor| descriptor.is_allocated) {
            keeping_errno(|| libc::free(cd));
        }
    }
    0
}
