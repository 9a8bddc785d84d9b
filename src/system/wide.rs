//! `wchar_t`: a unit of UTF-16 on Windows, and a whole scalar elsewhere.

pub use libc::wchar_t;

/// Whether a character beyond U+FFFF takes two units.
pub const IS_UTF_16: bool = size_of::<wchar_t>() == 2;

/// Whether `wchar_t` holds Unicode in the current locale. On macOS, the BSDs and Solaris it holds the locale's own
/// codes, such as those of EUC-JP, so `WCHAR_T` must not open unless those codes are Unicode's.
#[inline]
pub fn is_unicode() -> bool {
    cfg!(any(target_os = "linux", target_os = "android", target_family = "wasm", not(unix)))
        || super::with_locale_charset(has_codes_of_unicode)
}

/// The names are those that `nl_langinfo` gives on these systems.
fn has_codes_of_unicode(charset: &[u8]) -> bool {
    matches!(charset, b"UTF-8" | b"US-ASCII" | b"ASCII" | b"646" | b"ISO8859-1" | b"ISO-8859-1")
}

/// The units that stand for a scalar.
pub fn units(scalar: u32) -> impl Iterator<Item = wchar_t> {
    let (first, second) = match scalar.checked_sub(0x1_0000) {
        Some(beyond) if IS_UTF_16 => (0xD800 | beyond >> 10, Some(0xDC00 | beyond & 0x3FF)),
        _ => (scalar, None),
    };
    [first].into_iter().chain(second).map(|unit| unit as wchar_t)
}

/// The scalars that units stand for. A unit that stands for none is passed on as it is.
#[allow(clippy::unnecessary_cast, reason = "`wchar_t` differs by system")]
pub fn scalars(units: impl Iterator<Item = wchar_t>) -> impl Iterator<Item = u32> {
    let mut units = units.map(|unit| unit as u32).peekable();
    core::iter::from_fn(move || {
        let first = units.next()?;
        let second = units.next_if(|second| IS_UTF_16 && first >> 10 == 0x36 && second >> 10 == 0x37);
        Some(second.map_or(first, |second| 0x1_0000 + ((first & 0x3FF) << 10 | second & 0x3FF)))
    })
}

#[cfg(test)]
mod tests {
    use super::has_codes_of_unicode;

    #[test]
    fn only_unicode_and_its_first_blocks_have_its_codes() {
        assert!(["UTF-8", "US-ASCII", "646", "ISO8859-1"].iter().all(|name| has_codes_of_unicode(name.as_bytes())));
        assert!(!["eucJP", "SJIS", "ISO8859-15", "KOI8-R"].iter().any(|name| has_codes_of_unicode(name.as_bytes())));
    }
}
