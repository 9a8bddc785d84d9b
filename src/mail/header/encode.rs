//! Decides which parts of a field become encoded-words, or RFC 2231's parameters.

use super::field::{Field, Syntax, WHITE_SPACE};
use super::fold::Folder;
use super::parameter::{Parameter, Value, parameters};
use super::token::{Kind, Token, Tokens, append_unquoted};
use super::word::Word;
use super::{Append, Effort, WordEncoding};
use crate::{Cause, Converter, Error};
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

#[derive(Clone, Copy)]
pub struct Style {
    pub encoding: Option<WordEncoding>,
    /// A longer word or value is encoded even if it is ASCII, since it can then be folded.
    pub longest_word: usize,
}

impl From<Option<WordEncoding>> for Style {
    fn from(encoding: Option<WordEncoding>) -> Style {
        Style { encoding, longest_word: usize::MAX }
    }
}

/// Encodes a field that is without its line end, and folds it with `newline`.
pub fn encode(
    converter: &Converter,
    Style { encoding, longest_word }: Style,
    field: &str,
    newline: &'static str,
) -> Result<Vec<u8>, Error> {
    let text = unfolded(field, newline)?;
    let Field { name, value, syntax } = Field::parse(&text);
    // A line end before the colon is no part of a name.
    let (name, value) = if name.contains(is_unsafe) { ("", &text[..]) } else { (name, value) };
    let value = value.trim_matches(WHITE_SPACE);
    let mut encoder = Encoder {
        folder: Folder::new(converter, encoding, newline, name)?,
        value,
        longest_word,
        last_word_end: value.rfind("?="),
        space: if name.is_empty() { "" } else { " " },
        pending: None,
    };
    let tokens = Tokens::new(value, syntax, Effort::Strict);
    match syntax {
        _ if name.is_empty() => encoder.text(),
        Syntax::Text => encoder.text(),
        Syntax::Addresses | Syntax::Phrases => encoder.list(tokens, syntax),
        Syntax::Parameters => encoder.parameters(tokens),
        Syntax::Structured => encoder.comments(tokens),
    }?;
    encoder.flush()?;
    Ok(encoder.folder.finish())
}

/// Takes away each line end that white space follows. A bare CR is one only where it is the `newline`.
fn unfolded(field: &str, newline: &str) -> Result<String, Error> {
    let mut text = String::new();
    for c in field.chars() {
        if WHITE_SPACE.contains(&c) {
            text.truncate(["\r\n", "\n", newline].iter().find_map(|end| text.strip_suffix(end)).unwrap_or(&text).len());
        }
        text.append_checked(c)?;
    }
    Ok(text)
}

fn is_unsafe(c: char) -> bool {
    !matches!(c, ' '..='~' | '\t')
}

struct Encoder<'a> {
    folder: Folder,
    value: &'a str,
    longest_word: usize,
    /// Where the value's last `?=` is.
    last_word_end: Option<usize>,
    /// The white space before what comes next.
    space: &'a str,
    /// Neighbouring words to encode, and the white space before them. A reader drops the space between
    /// two encoded-words, so that goes inside.
    pending: Option<(&'a str, String)>,
}

impl<'a> Encoder<'a> {
    fn cannot_stand(&self, text: &str) -> bool {
        text.len() > self.longest_word || text.contains(is_unsafe)
    }

    /// Text that a reader could take for an encoded-word must be encoded too, or it would be decoded.
    fn needs_encoding(&self, range: Range<usize>) -> bool {
        let could_be_word = |at| self.last_word_end > Some(at) || Word::could_start(self.value.as_bytes(), at);
        let text = &self.value[range.clone()];
        self.cannot_stand(text) || text.match_indices("=?").any(|(at, _)| could_be_word(range.start + at))
    }

    fn text(&mut self) -> Result<(), Error> {
        let (value, mut at) = (self.value, 0);
        while at < value.len() {
            let end = value[at..].find(WHITE_SPACE).map_or(value.len(), |length| at + length);
            match self.needs_encoding(at..end) {
                true => self.gather()?.append_checked(&value[at..end]),
                false => self.plain(&value[at..end]),
            }?;
            at = value.len() - value[end..].trim_start_matches(WHITE_SPACE).len();
            self.space = &value[end..at];
        }
        Ok(())
    }

    /// Copies tokens, and encodes only their comments.
    fn comments(&mut self, mut tokens: Tokens<'a>) -> Result<(), Error> {
        tokens.try_for_each(|token| self.token(token))
    }

    fn token(&mut self, Token { kind, range }: Token) -> Result<(), Error> {
        let text = &self.value[range.clone()];
        if kind == Kind::Comment && self.needs_encoding(range) {
            let mut inside = String::new();
            append_unquoted(&mut inside, text)?;
            self.plain("(")?;
            return self.folder.comment(&inside);
        }
        if let Some(c) = text.chars().find(|&c| is_unsafe(c)) {
            return Err(Error::plain(Cause::NotEncodable).about(c));
        }
        if kind == Kind::Space {
            self.space = text;
            return Ok(());
        }
        self.plain(text)
    }

    fn list(&mut self, mut tokens: Tokens<'a>, syntax: Syntax) -> Result<(), Error> {
        let is_separator = |kind| match syntax {
            Syntax::Phrases => kind == Kind::Special(b','),
            _ => matches!(kind, Kind::Angle | Kind::Special(b',' | b';' | b':')),
        };
        loop {
            let (mut part, end) = tokens.take_through(is_separator);
            // In the name of an address or a group, an `@` is only text.
            let is_name = end.as_ref().is_some_and(|end| matches!(end.kind, Kind::Angle | Kind::Special(b':')));
            while part.position() < part.value.len() {
                let (word, filler) = part.take_through(|kind| matches!(kind, Kind::Space | Kind::Comment));
                let text = &word.value[word.position()..];
                let is_text = syntax == Syntax::Phrases || is_name || !text.contains('@');
                if is_text && self.needs_encoding(word.position()..word.value.len()) {
                    self.gather_tokens(word)?;
                } else {
                    self.comments(word)?;
                }
                filler.into_iter().try_for_each(|filler| self.token(filler))?;
            }
            let Some(end) = end else { return Ok(()) };
            self.token(end)?;
        }
    }

    fn parameters(&mut self, tokens: Tokens<'a>) -> Result<(), Error> {
        let (mut all, mut extended) = (Vec::new(), Vec::new());
        parameters(tokens.clone()).try_for_each(|parameter| all.append_checked(parameter))?;
        all.iter()
            .filter(|parameter| parameter.name().contains('*'))
            .try_for_each(|one| extended.append_checked(one))?;
        extended.sort_unstable_by(|a: &&Parameter, b| a.key().cmp(b.key()));
        for (number, parameter) in all.iter().enumerate() {
            let Parameter { whole, name, value, form, .. } = parameter;
            if number > 0 {
                self.plain(";")?;
            }
            // A name can have RFC 2231's form only once.
            let is_taken = || extended.binary_search_by(|other| other.key().cmp(parameter.key())).is_ok();
            if !self.cannot_stand(parameter.value()) || *form == Value::Malformed || !parameter.is_text() || is_taken()
            {
                self.comments(tokens.within(whole.clone()))?;
                continue;
            }
            self.comments(tokens.within(whole.start..name.start))?;
            self.space = "";
            self.folder.parameter(parameter.name(), &parameter.unquoted()?)?;
            self.comments(tokens.within(value.end..whole.end))?;
        }
        Ok(())
    }

    /// The text to encode, for the next word to be added to.
    fn gather(&mut self) -> Result<&mut String, Error> {
        let space = core::mem::take(&mut self.space);
        let (outside, inside) = if self.pending.is_some() { ("", space) } else { space.split_at(space.len().min(1)) };
        let (_, text) = self.pending.get_or_insert((outside, String::new()));
        text.append_checked(inside).map(|()| text)
    }

    fn gather_tokens(&mut self, mut tokens: Tokens) -> Result<(), Error> {
        let (value, text) = (self.value, self.gather()?);
        tokens.try_for_each(|Token { kind, range }| match kind {
            Kind::Quoted => append_unquoted(text, &value[range]),
            _ => text.append_checked(&value[range]),
        })
    }

    /// Returns whether there was anything to write.
    fn flush(&mut self) -> Result<bool, Error> {
        let Some((space, text)) = self.pending.take() else { return Ok(false) };
        // RFC 2047, section 5: white space sets an encoded-word off from its neighbours.
        self.folder.space(if space.is_empty() && !self.folder.is_empty() { " " } else { space })?;
        self.folder.words(&text, 0).map(|()| true)
    }

    fn plain(&mut self, text: &str) -> Result<(), Error> {
        let space = core::mem::take(&mut self.space);
        let space = if self.flush()? && space.is_empty() { " " } else { space };
        self.folder.space(space)?;
        self.folder.plain(text)
    }
}
