//! The current locale.

use core::ffi::{CStr, c_char};

/// Calls `with` on the name of the current locale's charset.
pub fn with_locale_charset<T>(with: impl FnOnce(&[u8]) -> T) -> T {
    // SAFETY: the C string lives until the locale is next changed, and the borrow ends with this call.
    with(unsafe { CStr::from_ptr(charset()) }.to_bytes())
}

/// Calls `with` on the name of the locale that LC_CTYPE comes from, which is empty if the system does not say.
pub fn with_locale_name<T>(with: impl FnOnce(&[u8]) -> T) -> T {
    // SAFETY: `nl_langinfo` takes any item. This one is glibc's and musl's `_NL_LOCALE_NAME(LC_CTYPE)`, which unlike
    // `setlocale` follows a thread's `uselocale`.
    #[cfg(target_os = "linux")]
    let name = unsafe { libc::nl_langinfo(libc::LC_CTYPE << 16 | 0xFFFF) };
    // SAFETY: with no name, it only asks.
    #[cfg(any(windows, all(unix, not(target_os = "linux"))))]
    let name = unsafe { libc::setlocale(libc::LC_CTYPE, core::ptr::null()) };
    #[cfg(not(any(unix, windows)))]
    let name = core::ptr::null::<c_char>();
    // SAFETY: the C string lives until the locale is next changed, and the borrow ends with this call.
    with(if name.is_null() { b"" } else { unsafe { CStr::from_ptr(name) }.to_bytes() })
}

/// The name of the locale's charset, as a C string that lives until the locale is next changed.
#[cfg(not(any(windows, target_os = "android")))]
pub fn charset() -> *const c_char {
    // SAFETY: `nl_langinfo` takes any item, and returns a C string, which has at least its NUL.
    unsafe {
        match libc::nl_langinfo(libc::CODESET) {
            name if *name != 0 => name,
            // macOS names none for a locale such as "ja_JP", and means UTF-8.
            _ if cfg!(target_vendor = "apple") => c"UTF-8".as_ptr(),
            _ => c"ASCII".as_ptr(),
        }
    }
}

/// Android has no other, and no `nl_langinfo` before API level 26.
#[cfg(target_os = "android")]
pub fn charset() -> *const c_char {
    c"UTF-8".as_ptr()
}

/// The ANSI code page. These are all that Windows can have as one.
#[cfg(windows)]
pub fn charset() -> *const c_char {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn GetACP() -> u32;
    }
    let name = match GetACP() {
        874 => c"CP874",
        932 => c"CP932",
        936 => c"CP936",
        949 => c"CP949",
        950 => c"CP950",
        1250 => c"CP1250",
        1251 => c"CP1251",
        1252 => c"CP1252",
        1253 => c"CP1253",
        1254 => c"CP1254",
        1255 => c"CP1255",
        1256 => c"CP1256",
        1257 => c"CP1257",
        1258 => c"CP1258",
        1361 => c"CP1361",
        65001 => c"UTF-8",
        _ => c"ASCII",
    };
    name.as_ptr()
}
