//! How a charset's name is reduced and hashed. `build.rs` uses this file too.

/// A name's byte in upper case, unless it is one that glibc overlooks, such as a space or a quote.
pub fn fold(byte: u8) -> Option<u8> {
    (byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"-_.:/,;".contains(&byte)).then(|| byte.to_ascii_uppercase())
}

/// What is left of a label without its punctuation, in upper case. A hyphen stays between the numbers of a name from
/// the ISO-IR register, where 9-1 and 91 are different charsets.
pub fn letters(label: &[u8]) -> impl Iterator<Item = u8> + Clone {
    let is_kept = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let is_numbered = label.iter().filter(|byte| is_kept(byte)).map(u8::to_ascii_uppercase).take(5).eq(*b"ISOIR");
    let words = label.split(move |byte| !is_kept(byte)).filter(|word| !word.is_empty());
    let joined = words.scan(false, move |follows_digit, word| {
        let hyphen = (is_numbered && *follows_digit && word[0].is_ascii_digit()).then_some(b'-');
        *follows_digit = word.last().is_some_and(u8::is_ascii_digit);
        Some(hyphen.into_iter().chain(word.iter().map(u8::to_ascii_uppercase)))
    });
    joined.flatten()
}

/// A name's first and last bytes, with its letters in upper case. Given its length, that is all of a
/// name of up to 16 bytes.
#[inline]
pub fn ends(name: &[u8]) -> [u64; 2] {
    let words = match (name.first_chunk().zip(name.last_chunk()), name.first_chunk().zip(name.last_chunk())) {
        (Some((&first, &last)), _) => [first, last].map(u64::from_le_bytes),
        (_, Some((&first, &last))) => [first, last].map(|word| u32::from_le_bytes(word).into()),
        _ => [name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0],
    };
    words.map(|word| word & !((word & 0x4040_4040_4040_4040) >> 1))
}

/// The first of the 4,096 slots to try.
#[inline]
pub fn slot([first, last]: [u64; 2]) -> usize {
    ((first ^ last.rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 52) as usize
}
