//! GNU's hooks and fallbacks. `wchar_t` holds Unicode, so where one side is `WCHAR_T` the `wc` kinds
//! serve as the `uc` kinds do.

#![allow(non_camel_case_types)]

use crate::Converter;
use crate::convert::{Callbacks, Replacement};
use core::ffi::{c_char, c_uint, c_void};
use libc::wchar_t;

/// Called after each character that is converted.
pub type iconv_unicode_char_hook = Option<unsafe extern "C" fn(uc: c_uint, data: *mut c_void)>;
/// Likewise, if either charset is `WCHAR_T`.
pub type iconv_wide_char_hook = Option<unsafe extern "C" fn(wc: wchar_t, data: *mut c_void)>;

/// For `ICONV_SET_HOOKS`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct iconv_hooks {
    pub uc_hook: iconv_unicode_char_hook,
    pub wc_hook: iconv_wide_char_hook,
    pub data: *mut c_void,
}

/// Called for invalid input. It may write Unicode characters in its place.
pub type iconv_unicode_mb_to_uc_fallback = Option<
    unsafe extern "C" fn(
        inbuf: *const c_char,
        inbufsize: usize,
        write_replacement: unsafe extern "C" fn(buf: *const c_uint, buflen: usize, callback_arg: *mut c_void),
        callback_arg: *mut c_void,
        data: *mut c_void,
    ),
>;
/// Called for a character that the target lacks. It may write bytes of the target in its place.
pub type iconv_unicode_uc_to_mb_fallback = Option<
    unsafe extern "C" fn(
        code: c_uint,
        write_replacement: unsafe extern "C" fn(buf: *const c_char, buflen: usize, callback_arg: *mut c_void),
        callback_arg: *mut c_void,
        data: *mut c_void,
    ),
>;
/// Called for invalid input if the target is `WCHAR_T`, and there is no `mb_to_uc_fallback`.
pub type iconv_wchar_mb_to_wc_fallback = Option<
    unsafe extern "C" fn(
        inbuf: *const c_char,
        inbufsize: usize,
        write_replacement: unsafe extern "C" fn(buf: *const wchar_t, buflen: usize, callback_arg: *mut c_void),
        callback_arg: *mut c_void,
        data: *mut c_void,
    ),
>;
/// Called for a character that the target lacks if the source is `WCHAR_T`, and there is no `uc_to_mb_fallback`.
pub type iconv_wchar_wc_to_mb_fallback = Option<
    unsafe extern "C" fn(
        code: wchar_t,
        write_replacement: unsafe extern "C" fn(buf: *const c_char, buflen: usize, callback_arg: *mut c_void),
        callback_arg: *mut c_void,
        data: *mut c_void,
    ),
>;

/// For `ICONV_SET_FALLBACKS`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct iconv_fallbacks {
    pub mb_to_uc_fallback: iconv_unicode_mb_to_uc_fallback,
    pub uc_to_mb_fallback: iconv_unicode_uc_to_mb_fallback,
    pub mb_to_wc_fallback: iconv_wchar_mb_to_wc_fallback,
    pub wc_to_mb_fallback: iconv_wchar_wc_to_mb_fallback,
    pub data: *mut c_void,
}

/// What `iconvctl` was given, less what does not apply to the descriptor's charsets. Its caller
/// promised that each function can be called with its `data`.
pub struct Registered {
    hooks: iconv_hooks,
    fallbacks: iconv_fallbacks,
}

impl Registered {
    // SAFETY: all zeros is no function, and a null pointer.
    pub const NONE: Registered = unsafe { core::mem::zeroed() };

    pub fn set_hooks(&mut self, mut hooks: iconv_hooks, converter: &Converter) {
        let is_wide =
            [converter.source.charset, converter.target.charset].iter().any(|charset| charset.name() == "WCHAR_T");
        hooks.wc_hook = hooks.wc_hook.filter(|_| is_wide);
        self.hooks = hooks;
    }

    pub fn set_fallbacks(&mut self, mut fallbacks: iconv_fallbacks, converter: &Converter) {
        fallbacks.mb_to_wc_fallback =
            fallbacks.mb_to_wc_fallback.filter(|_| converter.target.charset.name() == "WCHAR_T");
        fallbacks.wc_to_mb_fallback =
            fallbacks.wc_to_mb_fallback.filter(|_| converter.source.charset.name() == "WCHAR_T");
        self.fallbacks = fallbacks;
    }
}

impl Callbacks for Registered {
    fn watches(&self) -> bool {
        self.hooks.uc_hook.is_some() || self.hooks.wc_hook.is_some()
    }

    fn converted(&self, scalar: u32) {
        let iconv_hooks { uc_hook, wc_hook, data } = self.hooks;
        // SAFETY: the promise made to `iconvctl`.
        unsafe {
            uc_hook.inspect(|hook| hook(scalar, data));
            wc_hook.inspect(|hook| hook(scalar as wchar_t, data));
        }
    }

    fn invalid(&self, bytes: &[u8], replacement: &mut Replacement) -> bool {
        let (input, argument) = (bytes.as_ptr().cast(), core::ptr::from_mut(replacement).cast());
        let iconv_fallbacks { mb_to_uc_fallback, mb_to_wc_fallback, data, .. } = self.fallbacks;
        // SAFETY: the promise made to `iconvctl`. The writers get the argument that they expect.
        unsafe {
            match (mb_to_uc_fallback, mb_to_wc_fallback) {
                (Some(fallback), _) => fallback(input, bytes.len(), write_scalars, argument, data),
                (_, Some(fallback)) => fallback(input, bytes.len(), write_wide, argument, data),
                _ => return false,
            }
        }
        true
    }

    fn unconvertible(&self, scalar: u32, replacement: &mut Replacement) -> bool {
        let argument = core::ptr::from_mut(replacement).cast();
        let iconv_fallbacks { uc_to_mb_fallback, wc_to_mb_fallback, data, .. } = self.fallbacks;
        // SAFETY: the promise made to `iconvctl`. The writer gets the argument that it expects.
        unsafe {
            match (uc_to_mb_fallback, wc_to_mb_fallback) {
                (Some(fallback), _) => fallback(scalar, write_bytes, argument, data),
                (_, Some(fallback)) => fallback(scalar as wchar_t, write_bytes, argument, data),
                _ => return false,
            }
        }
        true
    }
}

/// # Safety
/// `units` has `count` elements, and `argument` is the one that the running fallback was given.
unsafe fn write<T: Copy>(units: *const T, count: usize, argument: *mut c_void, write: impl Fn(&mut Replacement, T)) {
    for at in 0..count {
        // SAFETY: the caller's promise.
        unsafe { write(&mut *argument.cast(), *units.add(at)) };
    }
}

unsafe extern "C" fn write_scalars(units: *const c_uint, count: usize, argument: *mut c_void) {
    // SAFETY: a fallback passes its own buffer, and the argument that it was given.
    unsafe { write(units, count, argument, |to, scalar| to.write_scalar(scalar)) };
}

unsafe extern "C" fn write_wide(units: *const wchar_t, count: usize, argument: *mut c_void) {
    // SAFETY: likewise.
    unsafe { write(units, count, argument, |to, scalar| to.write_scalar(scalar as u32)) };
}

unsafe extern "C" fn write_bytes(units: *const c_char, count: usize, argument: *mut c_void) {
    // SAFETY: likewise.
    unsafe { write(units.cast(), count, argument, |to, byte| to.write_byte(byte)) };
}
