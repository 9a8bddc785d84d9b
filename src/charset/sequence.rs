//! Characters that Unicode spells with several scalars. Tables hold each as one number among the surrogates.

use super::built::{SEQUENCE_MULTIPLIER, SEQUENCE_NUMBERS, SEQUENCE_PARTS, SEQUENCES};
pub use super::layout::is_sequence;
use super::layout::{FIRST_SEQUENCE as FIRST, sequence_parts, sequence_slot};

#[repr(align(32))]
pub struct Sequence {
    /// Its scalars, each as four little-endian bytes.
    pub scalars: [u8; 16],
    pub count: u8,
    pub utf8: [u8; 12],
    pub utf8_length: u8,
}

#[inline(always)]
pub fn get(text: u32) -> Option<&'static Sequence> {
    SEQUENCES.get(text.wrapping_sub(FIRST) as usize)
}

/// The sequence whose number has this low byte.
pub fn numbered(low: u8) -> u32 {
    FIRST + u32::from(low)
}

/// The scalars of a sequence, or a scalar by itself.
pub fn scalars(text: u32) -> impl Iterator<Item = u32> + Clone {
    let parts = get(text).into_iter().flat_map(|sequence| &sequence.scalars.as_chunks().0[..sequence.count.into()]);
    parts.map(|&scalar| u32::from_le_bytes(scalar)).chain(Some(text).filter(|&text| !is_sequence(text)))
}

/// The sequence that is `text` and then `next`, if any charset has it.
#[inline(always)]
pub fn extend(text: u32, next: u32) -> Option<u32> {
    let parts = sequence_parts(text, next);
    let number = SEQUENCE_NUMBERS[sequence_slot(parts, SEQUENCE_MULTIPLIER)];
    (SEQUENCE_PARTS[usize::from(number)] == parts).then_some(FIRST + u32::from(number))
}
