//! Unicode's canonical decompositions, as far as the file names of macOS have them.

// `DECOMPOSITIONS` has a scalar and its two parts, of which the second may be 0. `COMPOSITIONS` has the parts and
// then the scalar. Both are in order.
include!(concat!(env!("OUT_DIR"), "/decompositions.rs"));

// Hangul, by section 3.12 of Unicode. The first final stands for none.
const SYLLABLE: u32 = 0xAC00;
const INITIAL: u32 = 0x1100;
const VOWEL: u32 = 0x1161;
const FINAL: u32 = 0x11A7;
const INITIALS: u32 = 19;
const VOWELS: u32 = 21;
const FINALS: u32 = 28;

fn offset(scalar: u32, first: u32, count: u32) -> Option<u32> {
    scalar.checked_sub(first).filter(|&offset| offset < count)
}

fn syllable(scalar: u32) -> Option<u32> {
    offset(scalar, SYLLABLE, INITIALS * VOWELS * FINALS)
}

/// A scalar's first part and its second, if any. Each may have parts of its own.
pub fn decompose(scalar: u32) -> Option<(u32, Option<u32>)> {
    if let Some(index) = syllable(scalar) {
        return Some(match index % FINALS {
            0 => (INITIAL + index / FINALS / VOWELS, Some(VOWEL + index / FINALS % VOWELS)),
            last => (scalar - last, Some(FINAL + last)),
        });
    }
    let at = DECOMPOSITIONS.binary_search_by_key(&scalar, |row| row[0].into()).ok()?;
    let [_, first, second] = DECOMPOSITIONS[at].map(u32::from);
    Some((first, (second != 0).then_some(second)))
}

/// The scalar that these are the parts of.
pub fn compose(first: u32, second: u32) -> Option<u32> {
    if let Some(vowel) = offset(second, VOWEL, VOWELS) {
        return Some(SYLLABLE + (offset(first, INITIAL, INITIALS)? * VOWELS + vowel) * FINALS);
    }
    if let Some(last @ 1..) = offset(second, FINAL, FINALS) {
        return (syllable(first)? % FINALS == 0).then_some(first + last);
    }
    // No second part comes before the combining accents.
    let parts = (second >= 0x300).then_some([first, second])?;
    let at = COMPOSITIONS.binary_search_by_key(&parts, |row| [row[0], row[1]].map(u32::from)).ok()?;
    Some(COMPOSITIONS[at][2].into())
}

/// Whether [`compose`] has anything with this first part.
pub fn may_compose(first: u32) -> bool {
    match syllable(first) {
        Some(index) => index % FINALS == 0,
        None => {
            offset(first, INITIAL, INITIALS).is_some()
                || COMPOSITIONS.binary_search_by_key(&first, |row| row[0].into()).is_ok()
        }
    }
}
