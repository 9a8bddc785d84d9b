//! Look-ups in the language models that `build/languages.rs` packs from `data/languages/`. Costs are in tenths of a bit.

use super::charsets::Region;
use core::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// No letter: a space, a digit, punctuation, a symbol or a control.
    Sign,
    /// A small letter, or one of a script that has no capitals.
    Small,
    Capital,
    /// An accent or a vowel point.
    Mark,
}

/// What the models know of a character.
#[derive(Clone, Copy)]
pub struct Kind {
    pub form: Form,
    pub class: u8,
    pub script: u8,
    /// What it costs in any language.
    pub bits: u8,
    /// A little more than it costs, all told, in sound text.
    pub usual: u8,
    /// Where `SYMBOLS` has its symbol in each language of its script.
    pub row: u16,
}

/// The row of the symbol that stands before and after a word.
pub const EDGE: u16 = 0;

pub struct Language {
    /// Where `PAIRS` has its square of costs: one for each symbol after each other.
    start: u32,
    symbols: u8,
    /// What a text pays for being in it.
    pub prior: u8,
    /// The region whose charsets it is mostly written in, if those of other regions have its letters too.
    pub home: Option<Region>,
}

include!(concat!(env!("OUT_DIR"), "/languages.rs"));

#[inline]
pub fn kind(scalar: u32) -> Kind {
    // The tables end with the BMP. Past it, a character counts as a rare one of its sort.
    let scalar = match scalar {
        ..=0xFFFF => scalar as usize,
        0x1_F000..0x1_FB00 | 0xE_0000..0xE_0200 => '❤' as usize,
        0x1_0000..0x2_0000 => '⨀' as usize,
        0x2_0000..0x3_2400 => '㐀' as usize,
        _ => 0xFFFF,
    };
    KINDS[usize::from(BLOCKS[usize::from(BLOCK_OF[scalar / 64])][scalar % 64])]
}

#[inline]
pub fn class_cost(before: u8, class: u8) -> u8 {
    CLASS_PAIRS[usize::from(before)][usize::from(class)]
}

/// The numbers of a script's languages. Most scripts have none.
#[inline]
pub fn languages_of(script: u8) -> Range<usize> {
    match SCRIPT_STARTS.get(script.into()..) {
        Some(&[start, end, ..]) => start.into()..end.into(),
        _ => 0..0,
    }
}

#[inline]
pub fn languages() -> &'static [Language; LANGUAGE_COUNT] {
    &LANGUAGES
}

/// What a letter costs after another, in each of these languages. Both are given by their rows.
#[inline]
pub fn pair_costs(languages: Range<usize>, before: u16, letter: u16) -> impl Iterator<Item = u8> {
    let symbols = SYMBOLS[before.into()..].iter().zip(&SYMBOLS[letter.into()..]);
    LANGUAGES[languages].iter().zip(symbols).map(|(language, (&before, &letter))| {
        PAIRS[language.start as usize + usize::from(before) * usize::from(language.symbols) + usize::from(letter)]
    })
}

/// What an East Asian character costs once its group is known, in each of those languages.
#[inline]
pub fn costs_within_group(scalar: u32) -> [u8; 4] {
    // A bit says whether the character is listed, and the bits before that one say where.
    let (word, bit) = (scalar as usize / 64, 1 << (scalar % 64));
    let steps = match LISTED.get(word) {
        Some(listed) if listed & bit != 0 => {
            WITHIN[usize::from(RANKS[word]) + (listed & (bit - 1)).count_ones() as usize]
        }
        _ => u16::MAX,
    };
    [0, 4, 8, 12].map(|shift| STEPS[usize::from(steps >> shift & 15)])
}
