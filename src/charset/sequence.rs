//! Characters that Unicode spells with several scalars. Tables hold each as one number among the surrogates.
//! That indexes `SEQUENCES`, which has up to four scalars of the BMP in each word, from the top.

use super::built::SEQUENCES;
use super::layout::FIRST_SEQUENCE as FIRST;

#[inline]
pub fn is_sequence(text: u32) -> bool {
    text >> 8 == FIRST >> 8
}

/// The scalars of a sequence.
#[inline(always)]
pub fn units(sequence: u32) -> impl Iterator<Item = u16> + Clone {
    let word = SEQUENCES[(sequence - FIRST) as usize];
    core::iter::successors(Some(word), |word| Some(word << 16).filter(|&rest| rest != 0))
        .map(|word| (word >> 48) as u16)
}

/// The scalars of a sequence, or a scalar by itself.
pub fn scalars(text: u32) -> impl Iterator<Item = u32> + Clone {
    let sequence = is_sequence(text).then(|| units(text).map(u32::from));
    sequence.into_iter().flatten().chain(Some(text).filter(|&text| !is_sequence(text)))
}

/// The sequence that is `text` and then `next`, if any charset has it. `text` is not NUL.
#[inline(always)]
pub fn extend(text: u32, next: u32) -> Option<u32> {
    let first =
        if is_sequence(text) { SEQUENCES[(text - FIRST) as usize] } else { u64::from(u16::try_from(text).ok()?) << 48 };
    let (next, place) =
        (u16::try_from(next).ok().filter(|&unit| unit != 0)?, (first.trailing_zeros() & !15).checked_sub(16)?);
    let word = first | u64::from(next) << place;
    let mut slot = slot(word);
    loop {
        let number = SLOTS[slot % SLOTS.len()];
        if *SEQUENCES.get(usize::from(number))? == word {
            return Some(FIRST + u32::from(number));
        }
        slot += 1;
    }
}

/// A hash table of their numbers. An empty slot has one past the end.
static SLOTS: [u8; 2048] = {
    assert!(SEQUENCES.len() < u8::MAX as usize);
    let (mut slots, mut number) = ([u8::MAX; 2048], 0);
    while number < SEQUENCES.len() {
        let mut at = slot(SEQUENCES[number]);
        while slots[at % 2048] != u8::MAX {
            at += 1;
        }
        (slots[at % 2048], number) = (number as u8, number + 1);
    }
    slots
};

#[inline(always)]
const fn slot(word: u64) -> usize {
    ((word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 53) as usize
}
