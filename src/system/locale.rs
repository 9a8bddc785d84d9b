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

/// The code page that `setlocale` chose, or in the "C" locale the ANSI code page.
#[cfg(windows)]
pub fn charset() -> *const c_char {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn GetACP() -> u32;
    }
    unsafe extern "C" {
        /// It is 0 in the "C" locale.
        safe fn ___lc_codepage_func() -> u32;
    }
    let page = match ___lc_codepage_func() {
        0 => GetACP(),
        page => page,
    };
    code_page_name(page).as_ptr().cast()
}

/// The charset of a code page that a locale can have, with a NUL. For any other, ASCII at least gives no wrong text.
#[cfg(any(windows, test))]
fn code_page_name(page: u32) -> &'static str {
    const NAMED_BY_NUMBER: &str = "\
        CP437\0CP737\0CP775\0CP850\0CP852\0CP855\0CP857\0CP858\0CP860\0CP861\0CP862\0CP863\0CP864\0CP865\0CP866\0\
        CP869\0CP874\0CP932\0CP936\0CP949\0CP950\0CP1250\0CP1251\0CP1252\0CP1253\0CP1254\0CP1255\0CP1256\0CP1257\0\
        CP1258\0CP1361\0";
    match page {
        10000 => "MACINTOSH\0",
        20866 => "KOI8-R\0",
        21866 => "KOI8-U\0",
        20932 => "EUC-JP\0",
        20936 => "GB2312\0",
        28591 => "ISO-8859-1\0",
        28592 => "ISO-8859-2\0",
        28593 => "ISO-8859-3\0",
        28594 => "ISO-8859-4\0",
        28595 => "ISO-8859-5\0",
        28596 => "ISO-8859-6\0",
        28597 => "ISO-8859-7\0",
        28598 => "ISO-8859-8\0",
        28599 => "ISO-8859-9\0",
        28603 => "ISO-8859-13\0",
        28605 => "ISO-8859-15\0",
        51949 => "EUC-KR\0",
        54936 => "GB18030\0",
        65001 => "UTF-8\0",
        _ => {
            let mut names = NAMED_BY_NUMBER.split_inclusive('\0');
            names.find(|name| name[2..name.len() - 1].parse() == Ok(page)).unwrap_or("ASCII\0")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::code_page_name;

    #[test]
    fn each_code_page_of_windows_names_a_charset_that_opens() {
        assert_eq!([65001, 932, 1252, 7].map(code_page_name), ["UTF-8\0", "CP932\0", "CP1252\0", "ASCII\0"]);
        for name in (0..=0xFFFF).map(code_page_name).filter(|&name| name != "ASCII\0") {
            assert!(crate::convert(name.strip_suffix('\0').unwrap(), "UTF-8", b"a").is_ok(), "{name}");
        }
    }
}
