//! The one function of GNU's libcharset that libiconv exports too.

use crate::system::{locale, weaken};
use core::ffi::c_char;

/// Returns the name of the current locale's charset, which `iconv_open` takes. It is never null or empty,
/// and lasts until the locale is next changed.
#[unsafe(no_mangle)]
#[inline(never)]
pub extern "C" fn locale_charset() -> *const c_char {
    // A program that uses gnulib has one of its own.
    weaken!(locale_charset);
    locale::charset()
}
