//! Finds encoded-words: `=?charset?encoding?payload?=`.

use super::field::is_space;
use super::{Effort, WordEncoding};
use core::ops::Range;

const LONGEST_LABEL: usize = 80;

pub struct Word<'a> {
    pub range: Range<usize>,
    /// Without the language that RFC 2231 lets follow it.
    pub label: &'a [u8],
    pub encoding: WordEncoding,
    pub payload: Range<usize>,
    /// Whether it has its `?=`. Lenient reading takes one that was cut off.
    pub is_closed: bool,
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    text: &'a [u8],
    is_lenient: bool,
}

impl<'a> Parser<'a> {
    /// The position after these bytes, if they are next. When lenient, a fold may come before each.
    fn after(self, at: usize, expected: &[u8]) -> Option<usize> {
        expected.iter().try_fold(at, |mut at, expected| {
            if self.is_lenient && matches!(self.text.get(at), Some(b'\r' | b'\n')) {
                at += self.text[at..].iter().take_while(|&&byte| is_space(byte)).count();
            }
            self.text.get(at)?.eq_ignore_ascii_case(expected).then_some(at + 1)
        })
    }

    /// The label, the encoding, and where the payload starts.
    fn head(self, at: usize) -> Option<(&'a [u8], WordEncoding, usize)> {
        let start = (*self.text.get(at)? == b'=').then(|| self.after(at + 1, b"?"))??;
        let end = start + self.text[start..].iter().take(LONGEST_LABEL).position(|byte| b"?=".contains(byte))?;
        let label = &self.text[start..end];
        let is_folded = self.is_lenient && label.iter().any(|byte| b"\r\n".contains(byte));
        if !label.iter().all(|&byte| byte.is_ascii_graphic() || is_folded && is_space(byte)) {
            return None;
        }
        let (encoding, payload) = match self.after(end, b"?B?") {
            Some(payload) => (WordEncoding::B, payload),
            None => (WordEncoding::Q, self.after(end, b"?Q?")?),
        };
        Some((label.split(|&byte| byte == b'*').next()?, encoding, payload))
    }

    /// Where the payload ends, and where the word does if it is closed.
    fn tail(self, start: usize, encoding: WordEncoding) -> Option<(usize, Option<usize>)> {
        let text = self.text;
        if !self.is_lenient {
            let end = start + memchr::memchr(b'?', &text[start..])?;
            return Some((end, Some(self.after(end, b"?=")?)));
        }
        // A `?=` before two digits may be a stray `?` and an escape, if another follows in the same word.
        let (mut doubtful, mut at) = (None, start);
        while at < text.len() && self.head(at).is_none() && !(doubtful.is_some() && is_space(text[at])) {
            if text[at] == b'?'
                && let Some(after) = self.after(at, b"?=")
            {
                if encoding == WordEncoding::B || hexadecimal(&text[after..]).is_none() {
                    return Some((at, Some(after)));
                }
                doubtful = Some((at, Some(after)));
            }
            at += 1;
        }
        let payload = text[start..at].trim_ascii_end();
        let is_cut_off = !payload.is_empty() && !payload.iter().any(|&byte| is_space(byte));
        doubtful.or(is_cut_off.then_some((start + payload.len(), None)))
    }
}

impl Word<'_> {
    /// The word that starts at a position, if one does.
    pub fn at(text: &[u8], at: usize, effort: Effort) -> Option<Word<'_>> {
        let parser = Parser { text, is_lenient: effort.is_lenient() };
        let (label, encoding, start) = parser.head(at)?;
        let (end, after) = parser.tail(start, encoding)?;
        Some(Word { range: at..after.unwrap_or(end), label, encoding, payload: start..end, is_closed: after.is_some() })
    }

    /// Whether some reader could take the text at a position for the start of a word.
    pub fn could_start(text: &[u8], at: usize) -> bool {
        Parser { text, is_lenient: true }.head(at).is_some()
    }
}

/// The words of a text. Where a backslash `escapes`, none starts at an escaped character.
pub fn words(text: &[u8], escapes: bool, effort: Effort) -> impl Iterator<Item = Word<'_>> {
    let mut at = 0;
    core::iter::from_fn(move || {
        loop {
            at += memchr::memchr2(b'=', b'\\', text.get(at..)?)?;
            if let Some(word) = Word::at(text, at, effort) {
                at = word.range.end;
                return Some(word);
            }
            at += if escapes && text[at] == b'\\' { 2 } else { 1 };
        }
    })
}

/// The byte that the first two digits of a text spell.
pub fn hexadecimal(text: &[u8]) -> Option<u8> {
    let [high, low] = text.first_chunk()?.map(|digit| char::from(digit).to_digit(16));
    Some((high? << 4 | low?) as u8)
}

/// A mark, and a byte's two digits.
pub fn escaped(mark: u8, byte: u8) -> [u8; 3] {
    let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value)];
    [mark, digit(byte >> 4), digit(byte & 15)]
}
