//! POSIX's three functions, under GNU's names in GNU's dialect and under the plain ones in glibc's.

use super::buffers::Cursor;
use super::descriptor::{Descriptor, Handle, libiconv_t};
use super::report::Outcome;
use super::{FAILED, fail, keeping_errno};
use crate::Dialect;
use crate::codec::few::Way;
use crate::convert::{AfterError, Call, Callbacks, Halt};
use crate::simd::{Buffer, Stage};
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

#[inline(always)]
fn convert(descriptor: &mut Descriptor, input: Option<Cursor>, output: Option<Cursor>) -> usize {
    match input {
        Some(input) if descriptor.has_callbacks => convert_with_callbacks(descriptor, input, output),
        Some(input) if matches!(descriptor.last, Outcome::Failed) => {
            descriptor.converter.after_error::<Resume>()(descriptor, input, output)
        }
        Some(input) => convert_short(descriptor, input, output),
        None if descriptor.converter.finish_silently() => descriptor.conclude(Outcome::Success, 0),
        None => finish(descriptor, output),
    }
}

#[inline(never)]
fn convert_with_callbacks(descriptor: &mut Descriptor, input: Cursor, output: Option<Cursor>) -> usize {
    convert_all(descriptor, &mut Stage::buffer(), input, output)
}

#[inline(never)]
fn convert_short(descriptor: &mut Descriptor, input: Cursor, mut output: Option<Cursor>) -> usize {
    let buffer = &mut Stage::buffer();
    let (read, written) = descriptor.converter.convert_short(buffer, input.input(), Cursor::output(&mut output));
    input.advance(read);
    output.as_ref().inspect(|output| output.advance(written));
    if input.input().is_empty() {
        return descriptor.conclude(Outcome::Success, 0);
    }
    convert_all(descriptor, buffer, input, output)
}

struct Resume;

impl AfterError for Resume {
    type Function = fn(&mut Descriptor, Cursor, Option<Cursor>) -> usize;

    #[inline(always)]
    fn with<W: Way>() -> Self::Function {
        convert_after_error::<W>
    }
}

#[inline(never)]
fn convert_after_error<W: Way>(descriptor: &mut Descriptor, input: Cursor, mut output: Option<Cursor>) -> usize {
    let buffer = &mut Stage::buffer();
    let (read, written, has_failed) = descriptor.converter.convert_to_error::<W>(
        buffer,
        input.input(),
        Cursor::output(&mut output),
        &mut descriptor.error,
    );
    input.advance(read);
    output.as_ref().inspect(|output| output.advance(written));
    if has_failed { descriptor.fail_with(libc::EILSEQ) } else { convert_all(descriptor, buffer, input, output) }
}

#[inline(never)]
fn convert_all(descriptor: &mut Descriptor, buffer: &mut Buffer, input: Cursor, output: Option<Cursor>) -> usize {
    let (result, read) = perform(
        descriptor,
        buffer,
        output,
        #[inline(always)]
        |call| call.convert(input.input()),
    );
    input.advance(read);
    result
}

#[inline(never)]
fn finish(descriptor: &mut Descriptor, mut output: Option<Cursor>) -> usize {
    let buffer = &mut Stage::buffer();
    match (descriptor.converter.finish_short(buffer, Cursor::output(&mut output)), output) {
        (Some(written), Some(output)) => output.advance(written),
        (Some(_), None) => {}
        (None, None) => descriptor.converter.reset(),
        (None, output) => return perform(descriptor, buffer, output, |call| call.finish()).0,
    }
    descriptor.conclude(Outcome::Success, 0)
}

/// Returns iconv's result, and how much was read.
#[inline(never)]
fn perform(
    descriptor: &mut Descriptor,
    buffer: &mut Buffer,
    mut output: Option<Cursor>,
    work: impl FnOnce(&mut Call) -> Result<(), Halt>,
) -> (usize, usize) {
    let Descriptor { converter, callbacks, has_callbacks, error, .. } = descriptor;
    let callbacks = Some(&*callbacks as &dyn Callbacks).filter(|_| *has_callbacks);
    let (halt, tally) = converter.call(buffer, Cursor::output(&mut output), callbacks, error, work);
    output.inspect(|output| output.advance(tally.written));
    let outcome = match halt {
        Ok(()) if tally.skipped && converter.source.dialect == Dialect::Glibc => Outcome::Skipped,
        Ok(()) => Outcome::Success,
        Err(Halt::OutputFull) => Outcome::OutputFull,
        Err(Halt::Error) => Outcome::Failed,
    };
    (descriptor.conclude(outcome, tally.inexact), tally.read)
}
