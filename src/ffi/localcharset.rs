//! GNU's libcharset. libiconv exports its `locale_charset` too.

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

/// Does nothing, since the library reads no file.
#[unsafe(no_mangle)]
pub extern "C" fn libcharset_set_relocation_prefix(_orig_prefix: *const c_char, _curr_prefix: *const c_char) {}
