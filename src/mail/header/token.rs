//! The tokens of a structured value (RFC 5322, section 3.2; RFC 2045, section 5.1).

use super::field::{Syntax, is_space};
use super::word::Word;
use super::{Append, Effort};
use crate::Error;
use alloc::string::String;
use core::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Space,
    /// With any dots.
    Atom,
    Quoted,
    /// With those that are nested in it.
    Comment,
    /// In square brackets.
    Literal,
    /// An address or an identifier, in angle brackets.
    Angle,
    /// One of `@,;:`, or among parameters one of `;=`.
    Special(u8),
    /// A mark that closes nothing, or all that follows one that is never closed. Parsers disagree on it.
    Broken,
}

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

impl Token {
    /// Whether it is white space or a comment, which may stand between any two others.
    pub fn is_filler(&self) -> bool {
        matches!(self.kind, Kind::Space | Kind::Comment)
    }
}

/// An iterator over tokens that together are the whole value.
#[derive(Clone)]
pub struct Tokens<'a> {
    pub value: &'a str,
    at: usize,
    syntax: Syntax,
    effort: Effort,
}

impl<'a> Tokens<'a> {
    pub fn new(value: &'a str, syntax: Syntax, effort: Effort) -> Tokens<'a> {
        Tokens { value, at: 0, syntax, effort }
    }

    /// Those of a part of the value, which starts and ends between tokens.
    pub fn within(&self, range: Range<usize>) -> Tokens<'a> {
        Tokens { value: &self.value[..range.end], at: range.start, ..*self }
    }

    pub fn position(&self) -> usize {
        self.at
    }

    /// Takes those up to the first that `is_end`, and returns them without it.
    pub fn take_through(&mut self, is_end: impl Fn(Kind) -> bool) -> (Tokens<'a>, Option<Token>) {
        let (start, end) = (self.at, self.find(|token| is_end(token.kind)));
        (self.within(start..end.as_ref().map_or(self.at, |end| end.range.start)), end)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.clone().any(|token| token.kind == kind)
    }

    fn is_mark(&self, byte: u8) -> bool {
        match byte {
            b'"' | b'(' | b')' | b'\\' | b';' => true,
            b'=' => self.syntax == Syntax::Parameters,
            b'<' | b'>' | b'[' | b']' | b'@' | b',' | b':' => self.syntax != Syntax::Parameters,
            _ => false,
        }
    }

    fn atom_length(&self, rest: &[u8]) -> usize {
        let (mut length, has_phrases) = (0, matches!(self.syntax, Syntax::Addresses | Syntax::Phrases));
        while let Some(&byte) = rest.get(length).filter(|&&byte| !is_space(byte) && !self.is_mark(byte)) {
            let word = (byte == b'=' && has_phrases).then(|| Word::at(rest, length, self.effort)).flatten();
            length = word.filter(|word| is_one_atom(word, rest)).map_or(length + 1, |word| word.range.end);
        }
        length
    }
}

/// Mailers leave specials in a Q word, as in `=?latin1?Q?M=FCller,_Jo?=`. It counts as an atom all the same,
/// unless a parser that splits it there could find an address with a domain, or lose its place.
fn is_one_atom(word: &Word, text: &[u8]) -> bool {
    let (inside, after) = (&text[word.range.clone()], text[word.range.end..].trim_ascii_start());
    word.is_closed
        && !inside.iter().any(|byte| b"\"\\<>;:".contains(byte))
        && is_balanced(inside, *b"()")
        && is_balanced(inside, *b"[]")
        && (!inside.contains(&b'@') || !inside.contains(&b',') && after.starts_with(b"<"))
}

pub fn is_balanced(text: &[u8], [open, close]: [u8; 2]) -> bool {
    let step = |depth: usize, &byte: &u8| (depth + usize::from(byte == open)).checked_sub(usize::from(byte == close));
    text.iter().try_fold(0, step) == Some(0)
}

/// The length of the quoted string, comment or angle brackets that start a text, if they are closed.
fn enclosed_length(text: &[u8]) -> Option<usize> {
    let (mut is_quoted, mut comments, mut bytes) = (false, 0, text.iter().enumerate());
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' if is_quoted || comments > 0 => _ = bytes.next(),
            b'"' if comments == 0 => is_quoted = !is_quoted,
            b'(' if !is_quoted => comments += 1,
            b')' if !is_quoted && comments > 0 => comments -= 1,
            _ => {}
        }
        if !is_quoted && comments == 0 && (text[0] != b'<' || *byte == b'>') {
            return Some(at + 1);
        }
    }
    None
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = &self.value.as_bytes()[self.at..];
        let enclosed = |kind| enclosed_length(rest).map_or((Kind::Broken, rest.len()), |length| (kind, length));
        let (kind, length) = match *rest.first()? {
            byte if is_space(byte) => (Kind::Space, rest.iter().take_while(|&&byte| is_space(byte)).count()),
            byte if !self.is_mark(byte) => (Kind::Atom, self.atom_length(rest)),
            b'"' => enclosed(Kind::Quoted),
            b'(' => enclosed(Kind::Comment),
            b'<' => enclosed(Kind::Angle),
            b'[' => match rest[1..].iter().position(|byte| *byte != b':' && self.is_mark(*byte)) {
                Some(inside) if rest[1 + inside] == b']' => (Kind::Literal, inside + 2),
                _ => (Kind::Broken, 1),
            },
            b')' | b'>' | b']' | b'\\' => (Kind::Broken, 1),
            byte => (Kind::Special(byte), 1),
        };
        self.at += length;
        Some(Token { kind, range: self.at - length..self.at })
    }
}

/// Appends what a quoted string or a comment says, without its outer marks and its backslashes.
pub fn append_unquoted(output: &mut String, token: &str) -> Result<(), Error> {
    append_unescaped(output, &token[1..token.len() - 1])
}

pub fn append_unescaped(output: &mut String, text: &str) -> Result<(), Error> {
    let mut characters = text.chars();
    while let Some(c) = characters.next() {
        output.append_checked(if c == '\\' { characters.next().unwrap_or(c) } else { c })?;
    }
    Ok(())
}
