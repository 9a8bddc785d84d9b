//! Characters that Unicode spells with several scalars. Tables hold each as one number past U+10FFFF.

use super::built::SEQUENCES;

const FIRST: u32 = 0x11_0000;

#[inline]
pub fn is_sequence(text: u32) -> bool {
    text >= FIRST
}

/// The scalars of a sequence, or a scalar by itself.
pub fn scalars(text: u32) -> impl Iterator<Item = u32> + Clone {
    let parts = match text.checked_sub(FIRST) {
        Some(number) => SEQUENCES[number as usize].map(u32::from),
        None => [text, 0, 0, 0],
    };
    parts.into_iter().take(1 + parts[1..].iter().filter(|&&part| part != 0).count())
}

/// The sequence that is `text` and then `next`, if any charset has it.
pub fn extend(text: u32, next: u32) -> Option<u32> {
    let mut parts = [0; 4];
    for (at, scalar) in scalars(text).chain([next]).enumerate() {
        *parts.get_mut(at)? = u16::try_from(scalar).ok().filter(|&unit| unit != 0)?;
    }
    SEQUENCES.binary_search(&parts).ok().map(|number| FIRST + number as u32)
}
