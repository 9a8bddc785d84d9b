//! GNU's hooks and fallbacks. `wchar_t` holds Unicode, so where one side is `WCHAR_T` the `wc` kinds
//! serve as the `uc` kinds do, but for taking a unit of UTF-16 at a time on Windows.

#![allow(non_camel_case_types)]

use crate::convert::{Callbacks, Replacement};
use crate::system::wide::{self, wchar_t};
use crate::{Charset, Converter};
use core::ffi::{c_char, c_uint, c_void};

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
///
/// It is packed, and keeps one fallback of each pair, so that a descriptor fits GNU's storage on 32 bits.
#[repr(C, packed(2))]
pub struct Registered {
    /// Which member of each union is in use.
    invalid_is_wide: bool,
    unconvertible_is_wide: bool,
    hooks: iconv_hooks,
    invalid: Either<iconv_unicode_mb_to_uc_fallback, iconv_wchar_mb_to_wc_fallback>,
    unconvertible: Either<iconv_unicode_uc_to_mb_fallback, iconv_wchar_wc_to_mb_fallback>,
    data: *mut c_void,
}

#[derive(Clone, Copy)]
#[repr(C)]
union Either<U: Copy, W: Copy> {
    unicode: U,
    wide: W,
}

fn is_wide(charset: Charset) -> bool {
    charset.name() == "WCHAR_T"
}

impl Registered {
    // SAFETY: all zeros is no function, a null pointer, and false.
    pub const NONE: Registered = unsafe { core::mem::zeroed() };

    #[inline(always)]
    pub fn has_any(&self) -> bool {
        // SAFETY: both members of each union are a pointer to a function, or null.
        self.watches() | unsafe { { self.invalid.unicode }.is_some() | { self.unconvertible.unicode }.is_some() }
    }

    /// # Safety
    /// Each hook can be called with `data` until it is replaced.
    pub unsafe fn set_hooks(&mut self, mut hooks: iconv_hooks, Converter { source, target, .. }: &Converter) {
        hooks.wc_hook = hooks.wc_hook.filter(|_| is_wide(source.charset) || is_wide(target.charset));
        self.hooks = hooks;
    }

    /// # Safety
    /// Each fallback can be called with `data` until it is replaced, and passes its writer only what that expects.
    pub unsafe fn set_fallbacks(&mut self, given: iconv_fallbacks, Converter { source, target, .. }: &Converter) {
        (self.invalid_is_wide, self.invalid) = match given.mb_to_uc_fallback {
            None if is_wide(target.charset) => (true, Either { wide: given.mb_to_wc_fallback }),
            unicode => (false, Either { unicode }),
        };
        (self.unconvertible_is_wide, self.unconvertible) = match given.uc_to_mb_fallback {
            None if is_wide(source.charset) => (true, Either { wide: given.wc_to_mb_fallback }),
            unicode => (false, Either { unicode }),
        };
        self.data = given.data;
    }
}

impl Callbacks for Registered {
    #[inline(always)]
    fn watches(&self) -> bool {
        let iconv_hooks { uc_hook, wc_hook, .. } = self.hooks;
        uc_hook.is_some() || wc_hook.is_some()
    }

    fn converted(&self, scalar: u32) {
        let iconv_hooks { uc_hook, wc_hook, data } = self.hooks;
        // SAFETY: the promise made to `set_hooks`.
        unsafe {
            uc_hook.inspect(|hook| hook(scalar, data));
            wc_hook.inspect(|hook| wide::units(scalar).for_each(|unit| hook(unit, data)));
        }
    }

    fn invalid(&self, bytes: &[u8], mut replacement: &mut dyn Replacement) -> bool {
        let (input, argument) = (bytes.as_ptr().cast(), core::ptr::from_mut(&mut replacement).cast());
        // SAFETY: the flag says which member was set, and the caller of `set_fallbacks` promised that it can be
        // called. The writers get the argument that they expect.
        unsafe {
            match (self.invalid_is_wide, self.invalid) {
                (false, Either { unicode: Some(call) }) => call(input, bytes.len(), write_scalars, argument, self.data),
                (true, Either { wide: Some(call) }) => call(input, bytes.len(), write_wide, argument, self.data),
                _ => return false,
            }
        }
        true
    }

    fn unconvertible(&self, scalar: u32, mut replacement: &mut dyn Replacement) -> bool {
        let argument = core::ptr::from_mut(&mut replacement).cast();
        // SAFETY: as in `invalid`.
        unsafe {
            match (self.unconvertible_is_wide, self.unconvertible) {
                (false, Either { unicode: Some(call) }) => call(scalar, write_bytes, argument, self.data),
                (true, Either { wide: Some(call) }) => {
                    wide::units(scalar).for_each(|unit| call(unit, write_bytes, argument, self.data));
                }
                _ => return false,
            }
        }
        true
    }
}

/// The arguments of a fallback's call to its writer. The buffer may be null if it is empty.
///
/// # Safety
/// `units` has `count` elements, and `argument` is the one that the calling fallback was given.
unsafe fn arguments<'a, T, R>(units: *const T, count: usize, argument: *mut c_void) -> (&'a [T], &'a mut R) {
    // SAFETY: the caller's promises.
    unsafe { (if count == 0 { &[] } else { core::slice::from_raw_parts(units, count) }, &mut *argument.cast()) }
}

unsafe extern "C" fn write_scalars(units: *const c_uint, count: usize, argument: *mut c_void) {
    // SAFETY: a fallback passes its own buffer, and the argument that it was given.
    let (units, to): (_, &mut &mut dyn Replacement) = unsafe { arguments(units, count, argument) };
    units.iter().for_each(|&scalar| to.write_scalar(scalar));
}

unsafe extern "C" fn write_wide(units: *const wchar_t, count: usize, argument: *mut c_void) {
    // SAFETY: likewise.
    let (units, to): (_, &mut &mut dyn Replacement) = unsafe { arguments(units, count, argument) };
    wide::scalars(units.iter().copied()).for_each(|scalar| to.write_scalar(scalar));
}

unsafe extern "C" fn write_bytes(units: *const c_char, count: usize, argument: *mut c_void) {
    // SAFETY: likewise.
    let (units, to): (_, &mut &mut dyn Replacement) = unsafe { arguments(units.cast(), count, argument) };
    units.iter().for_each(|&byte| to.write_byte(byte));
}
