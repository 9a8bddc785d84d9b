//! Reads a payload's bytes as text that the target holds, with no control but a tab.

use super::payload::Payload;
use super::{Append, Effort, character};
use crate::codec::{Decoded, Scheme};
use crate::mail::clues::Clues;
use crate::mail::scanner::{Scanner, Token};
use crate::{Cause, Charset, Converter, Error};
use alloc::string::String;
use core::ops::Range;
use unicode_width::UnicodeWidthChar;

pub struct Reader<'a> {
    pub converter: &'a Converter,
    pub effort: Effort,
    /// Whether all so far was decoded, and nothing was replaced or skipped.
    pub is_whole: bool,
    pub clues: Clues,
}

/// GNU libiconv takes `ks_c_5601-1987` for the bare set. In mail it is always what lenient reading makes of it.
fn is_korean_set(charset: Charset) -> bool {
    matches!(charset.scheme(), Scheme::Bare(_)) && charset.name() == "KSC_5601"
}

/// Whether a word has nothing but NULs from this token on. Some mailers encode the terminator of a C string.
fn is_terminator(token: &Token) -> bool {
    let rest = token.ahead.strip_suffix(b"\x1b(B").unwrap_or(token.ahead);
    matches!(token.kind, Decoded::Text(0, _)) && rest.len() <= 4 && rest.iter().all(|&byte| byte == 0)
}

impl<'a> Reader<'a> {
    pub fn new(converter: &'a Converter, effort: Effort) -> Reader<'a> {
        Reader { converter, effort, is_whole: true, clues: Clues::default() }
    }

    /// Passes on the text of each word that can be read, and its place. Those that were cut inside a character or
    /// an escape come as one.
    pub fn words(
        &mut self,
        payload: &Payload,
        mut found: impl FnMut(Range<usize>, &str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (parts, is_lenient) = (&payload.parts, self.effort.is_lenient());
        let Some(charset) = (!parts.is_empty()).then(|| self.charset(payload)).flatten() else {
            self.is_whole &= parts.is_empty();
            return Ok(());
        };
        // These carry a shift state from one word to the next.
        let has_shifts = matches!(charset.scheme(), Scheme::Iso2022(_) | Scheme::Hz);
        let (mut continued, mut text, mut first, mut next) = (None, String::new(), 0, 0);
        // The last word's text waits, as the next word may start with a mark that belongs to its last letter.
        let mut waiting: Option<(Range<usize>, String)> = None;
        while let Some(part) = parts.get(next) {
            let is_fresh = continued.is_none();
            let mut scanner = continued.take().unwrap_or_else(|| self.scanner(charset));
            let mut visit = |_: &mut Converter, token: Token| self.append_token(&token, &mut text);
            let fed = scanner.feed(&payload.bytes[part.bytes.clone()], &mut visit);
            let is_inside = scanner.is_inside_character();
            let is_open = is_inside && !(is_lenient && (part.is_cut || next + 1 == parts.len()));
            match fed.and_then(|()| if is_open { Ok(()) } else { scanner.finish(&mut visit) }) {
                Ok(()) if is_open => (continued, next) = (Some(scanner), next + 1),
                Ok(()) => {
                    if part.is_cut && !is_inside {
                        self.append_replacement(&mut text)?;
                    }
                    let (place, text) = (parts[first].place.start..part.place.end, core::mem::take(&mut text));
                    match &mut waiting {
                        Some((before, letters)) if text.starts_with(|c: char| c.width() == Some(0)) => {
                            before.end = place.end;
                            letters.append_checked(&text[..])?;
                        }
                        _ => self.release(waiting.replace((place, text)), &mut found)?,
                    }
                    (continued, first, next) = ((has_shifts && !is_inside).then_some(scanner), next + 1, next + 1);
                }
                Err(error) if error.cause() == Cause::OutOfMemory => return Err(error),
                // The words that waited for this one stay, and it is tried by itself. None is read more than twice.
                Err(_) => {
                    self.release(waiting.take(), &mut found)?;
                    text.clear();
                    next += usize::from(is_fresh);
                    (first, self.is_whole) = (next, false);
                }
            }
        }
        self.is_whole &= first == parts.len();
        self.release(waiting, &mut found)
    }

    /// Passes on a word's text as the target will write it, unless the target cannot.
    fn release(
        &mut self,
        word: Option<(Range<usize>, String)>,
        found: &mut impl FnMut(Range<usize>, &str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (Some((place, text)), target) = (word, &self.converter.target) else { return Ok(()) };
        if matches!(target.charset.scheme(), Scheme::Utf8) {
            return found(place, &text);
        }
        // A stand-in is spelt now, as it may be a special.
        let mut spelt = String::new();
        for c in target.compose(&text)?.chars() {
            let Some(spelling) = target.spell(c.into(), false) else {
                self.is_whole = false;
                return Ok(());
            };
            spelling
                .map(character)
                .filter(|&c| c == '\t' || !c.is_control())
                .try_for_each(|c| spelt.append_checked(c))?;
        }
        found(place, &spelt)
    }

    pub fn find(&self, label: &[u8]) -> Option<Charset> {
        let find = if self.effort.is_lenient() { Charset::find_label } else { Charset::find };
        find(label, self.converter.source.dialect)
    }

    fn charset(&self, payload: &Payload) -> Option<Charset> {
        let (bytes, dialect) = (&payload.bytes[..], self.converter.source.dialect);
        let label = self.find(payload.label);
        if self.effort == Effort::Guessing || payload.has_raw_text {
            let is_wide = label.is_some_and(|label| matches!(label.scheme(), Scheme::Units(_)));
            let text = bytes.strip_suffix(b"\0").filter(|_| !is_wide).unwrap_or(bytes);
            return Charset::find(self.clues.of_word(label, text).name().as_bytes(), dialect);
        }
        let is_plain = || bytes.iter().all(|&byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
        match label {
            // Only a word that has seven bits, and no escape, can be in a bare set.
            Some(label) if is_korean_set(label) || is_plain() => Some(label),
            Some(label) => Some(label.for_reading()),
            None => (self.effort.is_lenient() && is_plain()).then_some(Charset::ASCII),
        }
    }

    /// A scanner for text in a charset.
    pub fn scanner(&self, charset: Charset) -> Scanner {
        let mut scanner = Scanner::new(self.converter);
        let source = &mut scanner.converter.source;
        source.view.lenient = self.effort.is_lenient() || is_korean_set(charset);
        source.view.appendix = charset.scheme().is_bridged_to(self.converter.target.charset.scheme());
        (source.charset, source.swaps_newlines) = (charset, false);
        source.restart();
        scanner
    }

    fn append_token(&mut self, token: &Token, text: &mut String) -> Result<(), Error> {
        if self.effort.is_lenient() && matches!(token.kind, Decoded::Invalid(..) | Decoded::Incomplete) {
            return self.append_damage(text);
        }
        if self.effort.is_lenient() && !text.is_empty() && is_terminator(token) {
            return Ok(());
        }
        for scalar in token.scalars(self.converter)? {
            match character(scalar) {
                '\n'..='\r' | '\u{85}' => text.append_checked(' ')?,
                c if c.is_control() && c != '\t' => self.append_replacement(text)?,
                c => text.append_checked(c)?,
            }
        }
        Ok(())
    }

    /// What lenient reading writes for invalid bytes.
    pub fn append_damage(&mut self, text: &mut String) -> Result<(), Error> {
        self.is_whole = false;
        if self.converter.target.policy.skip_invalid { Ok(()) } else { self.append_replacement(text) }
    }

    pub fn append_replacement(&mut self, text: &mut String) -> Result<(), Error> {
        self.is_whole = false;
        text.append_checked(if self.converter.target.encoder.holds(0xFFFD) { '\u{FFFD}' } else { '?' })
    }
}
