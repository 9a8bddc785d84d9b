//! Joins a letter and its combining marks into one character, where the target cannot hold them apart.
//!
//! Text from macOS is decomposed, so that `デ` is `テ` and U+3099, and legacy charsets have only the whole letter.
//! Composing must look past each letter, which `iconv` cannot do: it would have to hold the last letter of each call
//! back, and many callers never flush. So the converter's own step knows nothing of this.

use super::{Error, Source, Target};
use crate::charset::canonical::{compose, decompose, may_compose};
use crate::charset::translit;
use crate::codec::{Cause, Decoded, Decoder};
use alloc::borrow::Cow;
use alloc::string::String;
use arrayvec::ArrayVec;

/// How many bytes a letter and its marks may take, with any escape sequences between them.
pub const LONGEST_LETTER: usize = 48;
/// Greek has letters with this many.
const MOST_MARKS: usize = 3;
const DOT_BELOW: u32 = 0x323;

/// Whether a scalar may join the one before it: an accent, a hamza, a vowel or final of Hangul, or a voicing mark.
pub fn is_mark(scalar: u32) -> bool {
    matches!(scalar, 0x300..=0x345 | 0x653..=0x655 | 0x1161..=0x11C2 | 0x3099 | 0x309A | 0xFF9E | 0xFF9F)
}

/// False if valid UTF-8 is sure to have no such scalar. It has no branches, so that the compiler uses vectors.
pub fn may_have_marks(text: &[u8]) -> bool {
    let is_long = |[a, b, c]: [u8; 3]| {
        (a == 0xE1) & (b & 0xFC == 0x84)
            | (a == 0xE3) & (b == 0x82) & (c.wrapping_sub(0x99) < 2)
            | (a == 0xEF) & (b == 0xBE) & (c & 0xFE == 0x9E)
    };
    let is_short = |[a, b]: [u8; 2]| (a & 0xFE == 0xCC) | (a == 0xD9) & (b.wrapping_sub(0x93) < 3);
    let from = |start: usize| text.get(start..).unwrap_or_default().iter();
    let triples = from(0).zip(from(1)).zip(from(2));
    triples.fold(false, |found, ((&a, &b), &c)| found | is_short([a, b]) | is_long([a, b, c]))
        || text.last_chunk().is_some_and(|&last| is_short(last))
}

/// Vietnamese keyboards type a dot below after `ê` or `ă`, where Unicode's order has the dot first.
fn join(letter: u32, mark: u32) -> Option<u32> {
    compose(letter, mark).or_else(|| {
        let (base, above) = decompose(letter).filter(|_| mark == DOT_BELOW)?;
        compose(compose(base, mark)?, above?)
    })
}

impl Target {
    /// False for the forms of Unicode, which hold every mark.
    pub fn lacks_marks(&self) -> bool {
        ![0x302, 0x1161, 0x3099].into_iter().all(|mark| self.encoder.holds(mark))
    }

    /// The full-width twin of half-width kana, if `//TRANSLIT` would write that. Any other scalar is itself.
    fn widened(&self, scalar: u32) -> u32 {
        let twin = || translit::JIS.get(scalar)?.next()?.text().chars().next();
        match scalar {
            ..0xFF66 | 0xFFA0.. => scalar,
            _ if !self.policy.transliterate || self.encoder.holds(scalar) => scalar,
            0xFF9E | 0xFF9F => scalar - 0xFF9E + 0x3099,
            _ => twin().map_or(scalar, u32::from),
        }
    }

    /// The character to write for a letter and the first of its marks, and how many of those it takes.
    fn composed(&self, letter: u32, marks: impl Iterator<Item = u32> + Clone) -> Option<(u32, usize)> {
        // A fresh encoder holds no earlier letter back that a mark could join instead.
        let encoder = Target::of(self.charset, self.view.appendix).encoder;
        if marks.clone().chain([letter]).all(|part| encoder.holds(part)) {
            return None;
        }
        let wholes = marks.scan(self.widened(letter), |whole, mark| {
            *whole = join(*whole, self.widened(mark))?;
            Some(*whole)
        });
        // Part of a Hangul syllable is another syllable, so that is composed even if the target lacks it.
        wholes.zip(1..).filter(|&(whole, _)| matches!(whole, 0xAC00..=0xD7A3) || encoder.holds(whole)).last()
    }

    /// Like [`Source::decode`], but a letter comes with the marks that this target needs joined to it. Unless the
    /// input is the last, a letter that ends it is [`Decoded::Incomplete`].
    pub fn read_composed(&self, source: &Source, decoder: &mut Decoder, input: &[u8], is_last: bool) -> Decoded {
        let first = source.decode(decoder, input);
        let Decoded::Text(letter, mut end) = first else { return first };
        let (is_whole, input) = (is_last || input.len() >= LONGEST_LETTER, &input[..input.len().min(LONGEST_LETTER)]);
        let (mut ahead, mut marks) = (*decoder, ArrayVec::<_, MOST_MARKS>::new());
        while !marks.is_full() {
            match if end < input.len() { source.decode(&mut ahead, &input[end..]) } else { Decoded::Incomplete } {
                Decoded::Shift(length) => end += length,
                Decoded::Text(mark, length) if is_mark(mark) => {
                    end += length;
                    marks.push((mark, end, ahead));
                }
                Decoded::Incomplete if !is_whole && may_compose(self.widened(letter)) => return Decoded::Incomplete,
                _ => break,
            }
        }
        if marks.is_empty() {
            return first;
        }
        let Some((whole, count)) = self.composed(letter, marks.iter().map(|&(mark, ..)| mark)) else { return first };
        (_, end, *decoder) = marks[count - 1];
        Decoded::Text(whole, end)
    }

    /// A whole text, composed where this target needs it.
    pub fn compose<'a>(&self, text: &'a str) -> Result<Cow<'a, str>, Error> {
        if !may_have_marks(text.as_bytes()) || !self.lacks_marks() {
            return Ok(text.into());
        }
        // No letter is longer than its parts.
        let (mut composed, mut rest, mut decoder) = (String::new(), text.as_bytes(), Decoder::UTF_8);
        composed.try_reserve(text.len()).map_err(|_| Error::plain(Cause::OutOfMemory))?;
        while !rest.is_empty()
            && let Decoded::Text(scalar, length) = self.read_composed(&Source::BLANK, &mut decoder, rest, true)
        {
            composed.extend(char::from_u32(scalar));
            rest = &rest[length..];
        }
        Ok(composed.into())
    }
}

#[cfg(test)]
mod tests {
    use super::{is_mark, may_have_marks};
    use std::format;

    #[test]
    fn the_quick_search_finds_every_mark() {
        for mark in ('\0'..=char::MAX).filter(|&c| is_mark(c.into())) {
            assert!([format!("{mark}"), format!("a{mark}a")].iter().all(|text| may_have_marks(text.as_bytes())));
        }
        assert!(!may_have_marks("déjà データ 한글 Привет ｶ".as_bytes()));
    }
}
