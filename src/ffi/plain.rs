//! POSIX's three functions, under their plain names and in glibc's dialect. They exist to be preloaded.

crate::system::preload::where_preloaded!(
    use super::buffers::{Input, Output};
    use super::call::convert;
    use super::descriptor::{Descriptor, Handle, libiconv_t};
    use super::iconv::{close, open};
    use super::{FAILED, fail};
    use crate::Dialect;
    use crate::system::errno;
    use crate::system::preload::next_library;
    use core::ffi::{c_char, c_int};

    /// `libiconv_open` in glibc's dialect, for programs that were built against libc.
    ///
    /// # Safety
    /// As for `libiconv_open`.
    #[unsafe(no_mangle)]
    pub unsafe extern "C" fn iconv_open(tocode: *const c_char, fromcode: *const c_char) -> libiconv_t {
        // SAFETY: the caller's promise.
        unsafe { open(tocode, fromcode, Dialect::Glibc) }
    }

    /// `libiconv`, except that another library's descriptor goes to that library. glibc's own `iconv`
    /// program gets one from a private function, and passes it here.
    ///
    /// # Safety
    /// As for `libiconv`.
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
                Some(descriptor) => {
                    convert(descriptor, Input::new(inbuf, inbytesleft), Output::new(outbuf, outbytesleft))
                }
                None => forward(cd, inbuf, inbytesleft, outbuf, outbytesleft),
            }
        }
    }

    /// [`iconv`], for a descriptor that is not ours.
    ///
    /// # Safety
    /// As for `libiconv`.
    #[cold]
    #[inline(never)]
    unsafe fn forward(
        cd: libiconv_t,
        inbuf: *mut *mut c_char,
        inbytesleft: *mut usize,
        outbuf: *mut *mut c_char,
        outbytesleft: *mut usize,
    ) -> usize {
        type Iconv =
            unsafe extern "C" fn(libiconv_t, *mut *mut c_char, *mut usize, *mut *mut c_char, *mut usize) -> usize;
        // SAFETY: the caller's promises, and POSIX gives the type of any library's `iconv`.
        unsafe {
            match Descriptor::identify(cd) {
                Handle::Foreign => match next_library::<Iconv>(c"iconv") {
                    Some(next) => next(cd, inbuf, inbytesleft, outbuf, outbytesleft),
                    None => fail(errno::EBADF, FAILED),
                },
                _ => fail(errno::EBADF, FAILED),
            }
        }
    }

    /// `libiconv_close`, except that another library's descriptor goes to that library.
    ///
    /// # Safety
    /// As for `libiconv_close`.
    #[unsafe(no_mangle)]
    pub unsafe extern "C" fn iconv_close(cd: libiconv_t) -> c_int {
        type Close = unsafe extern "C" fn(libiconv_t) -> c_int;
        // SAFETY: the caller's promise, and POSIX gives the type of any library's `iconv_close`.
        unsafe {
            match Descriptor::identify(cd) {
                Handle::Ours(_) => close(cd),
                Handle::Foreign => match next_library::<Close>(c"iconv_close") {
                    Some(next) => next(cd),
                    None => fail(errno::EBADF, -1),
                },
                _ => fail(errno::EBADF, -1),
            }
        }
    }
);
