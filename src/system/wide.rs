//! `wchar_t`: a unit of UTF-16 on Windows, and a whole scalar elsewhere.

pub use libc::wchar_t;

/// Whether a character beyond U+FFFF takes two units.
pub const IS_UTF_16: bool = size_of::<wchar_t>() == 2;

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
