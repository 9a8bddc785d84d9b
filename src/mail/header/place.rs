//! Puts decoded text in the place of its words, quoted so that it is only text there.

use super::Append;
use super::aliases::AsciiAliases;
use super::field::{append_unfolded, is_space};
use super::token::{append_unescaped, is_balanced};
use super::word::Word;
use crate::Error;
use alloc::string::String;
use core::ops::Range;

/// RFC 5322's specials but the dot, which old and new parsers alike allow in a phrase.
pub const SPECIALS: &str = "()<>[]:;@\\,\"";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Text,
    /// Among the atoms of a display name or a keyword.
    Phrase,
    /// Inside a quoted string.
    Quoted,
    /// Inside a comment.
    Comment,
}

impl Place {
    pub fn has_escapes(self) -> bool {
        matches!(self, Place::Quoted | Place::Comment)
    }

    /// Whether taking a word of the text away leaves the rest meaning what it did.
    pub fn allows(self, word: &Word, text: &[u8]) -> bool {
        let inside = &text[word.range.clone()];
        match self {
            Place::Text => true,
            // The end of a token is no sign that a word was cut off.
            _ if !word.is_closed || inside.contains(&b'\\') => false,
            Place::Comment => is_balanced(inside, *b"()"),
            Place::Phrase | Place::Quoted => true,
        }
    }

    /// What the text says, without its backslashes.
    pub fn unescaped(self, text: &str) -> Result<String, Error> {
        let mut plain = String::new();
        if self.has_escapes() { append_unescaped(&mut plain, text) } else { plain.append_checked(text) }?;
        Ok(plain)
    }

    /// Appends text where the marks around it are there already.
    pub fn append_escaped(self, output: &mut String, text: &str, aliases: &AsciiAliases) -> Result<(), Error> {
        let marks = if self == Place::Comment { "()" } else { "\"" };
        for c in text.chars() {
            match aliases.seen_as(c) {
                '\\' => output.append_checked(c)?,
                // A reader that found an encoded-word here would decode again, and might read past the closing mark.
                seen if marks.contains(seen) || seen == '?' && output.ends_with('=') => output.append_checked('\\')?,
                _ => {}
            }
            output.append_checked(c)?;
        }
        Ok(())
    }
}

pub fn append_quoted(output: &mut String, text: &str, aliases: &AsciiAliases) -> Result<(), Error> {
    output.append_checked('"')?;
    Place::Quoted.append_escaped(output, text, aliases)?;
    output.append_checked('"')
}

/// Whether text needs no quoting, wherever in a structured field a parser thinks it is.
pub fn is_inert(text: &str, aliases: &AsciiAliases) -> bool {
    let could_start_word = text.contains("=?") || text.starts_with('?') || text.ends_with('=');
    // Even the obsolete syntax has no phrase that starts with a dot.
    let starts_well = text.trim_ascii_start().starts_with(|c| c != '.');
    starts_well && !could_start_word && !text.chars().any(|c| SPECIALS.contains(aliases.seen_as(c)))
}

/// Copies a text, unfolded, with some of its words replaced.
pub struct Splice<'a> {
    text: &'a str,
    place: Place,
    aliases: &'a AsciiAliases,
    output: &'a mut String,
    /// How much of the text has been dealt with.
    done: usize,
    /// What the latest neighbouring words gave. The next may still join them.
    pending: Option<String>,
}

impl<'a> Splice<'a> {
    pub fn new(text: &'a str, place: Place, aliases: &'a AsciiAliases, output: &'a mut String) -> Splice<'a> {
        Splice { text, place, aliases, output, done: 0, pending: None }
    }

    pub fn replace(&mut self, words: Range<usize>, decoded: &str) -> Result<(), Error> {
        // White space between two decoded words is not text.
        if self.pending.is_none() || !self.text[self.done..words.start].bytes().all(is_space) {
            self.copy_until(words.start)?;
        }
        self.done = words.end;
        self.pending.get_or_insert_default().append_checked(decoded)
    }

    /// Returns whether anything was replaced.
    pub fn finish(mut self) -> Result<bool, Error> {
        let has_replaced = self.done > 0;
        self.copy_until(self.text.len()).map(|()| has_replaced)
    }

    fn copy_until(&mut self, end: usize) -> Result<(), Error> {
        let plain = &self.text[self.done..end];
        match (self.pending.take(), self.place) {
            (None, _) => {}
            (Some(pending), Place::Phrase) if !is_inert(&pending, self.aliases) => {
                append_quoted(self.output, &pending, self.aliases)?
            }
            (Some(pending), Place::Text | Place::Phrase) => self.output.append_checked(&pending[..])?,
            (Some(pending), place) => {
                place.append_escaped(self.output, &pending, self.aliases)?;
                if self.output.ends_with('=') && plain.starts_with('?') {
                    self.output.append_checked('\\')?;
                }
            }
        }
        append_unfolded(self.output, plain)
    }
}
