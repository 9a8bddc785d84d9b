//! Joins a letter and its combining marks. The library does that between charsets, but knows nothing of charmaps.

/// A letter has at most three marks that compose with it.
pub const LONGEST_LETTER: usize = 4;

/// The accents, Hangul's vowels and finals, and kana's voicing marks.
pub fn is_mark(character: u32) -> bool {
    matches!(character, 0x0300..=0x036F | 0x1161..=0x11C2 | 0x3099 | 0x309A)
}

/// The one character that all of these make. Reading UTF-8-MAC composes.
pub fn composed(parts: &[u32]) -> Option<u32> {
    let text: String = parts.iter().map(|&part| char::from_u32(part)).collect::<Option<_>>()?;
    mojiconv::convert("UTF-8-MAC", "UTF-32BE", text.as_bytes()).ok()?.try_into().ok().map(u32::from_be_bytes)
}
