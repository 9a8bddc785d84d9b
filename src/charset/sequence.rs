//! Characters that Unicode spells with several scalars. Tables hold each as one number past U+10FFFF.
//! That indexes `SEQUENCES`, which has up to four scalars of the BMP in each word, from the top.

use super::built::SEQUENCES;

const FIRST: u32 = 0x11_0000;

#[inline]
pub fn is_sequence(text: u32) -> bool {
    text >= FIRST
}

/// The scalars of a sequence, or a scalar by itself.
pub fn scalars(text: u32) -> impl Iterator<Item = u32> + Clone {
    let parts = match text.checked_sub(FIRST) {
        Some(number) => [48, 32, 16, 0].map(|shift| u32::from((SEQUENCES[number as usize] >> shift) as u16)),
        None => [text, 0, 0, 0],
    };
    parts.into_iter().take(1 + parts[1..].iter().filter(|&&part| part != 0).count())
}

/// The sequence that is `text` and then `next`, if any charset has it. `text` is not NUL.
pub fn extend(text: u32, next: u32) -> Option<u32> {
    let first = match text.checked_sub(FIRST) {
        Some(number) => SEQUENCES[number as usize],
        None => u64::from(u16::try_from(text).ok()?) << 48,
    };
    let (next, place) =
        (u16::try_from(next).ok().filter(|&unit| unit != 0)?, (first.trailing_zeros() & !15).checked_sub(16)?);
    SEQUENCES.binary_search(&(first | u64::from(next) << place)).ok().map(|number| FIRST + number as u32)
}
