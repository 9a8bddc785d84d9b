//! Decodes a field's value, one token at a time.

use super::aliases::AsciiAliases;
use super::field::{Syntax, append_unfolded};
use super::parameter::{Parameter, Value, parameters};
use super::payload::Payload;
use super::place::{Place, Splice, append_quoted, is_inert};
use super::reader::Reader;
use super::sections::{self, Outcome, WordDecoder};
use super::token::{Kind, Token, Tokens};
use super::word::words;
use super::{Append, Effort};
use crate::Error;
use crate::guess::{Repaired, repair};
use alloc::string::String;
use alloc::vec::Vec;

pub struct Decoder<'a> {
    pub reader: Reader<'a>,
    pub aliases: &'a AsciiAliases,
    /// Whether parsers may disagree on the tokens. No quoting then suits them all, so words that need any stay.
    pub is_in_doubt: bool,
    /// If this is given, the field is decoded already. Its text is repaired, and each repair is listed here.
    pub repairs: Option<&'a mut Vec<Repaired>>,
}

impl<'a> WordDecoder<'a> for Decoder<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        &mut self.reader
    }

    fn is_in_doubt(&self) -> bool {
        self.is_in_doubt
    }

    fn decoded(&mut self, text: &str) -> Result<String, Error> {
        let mut decoded = String::new();
        self.words(text, Place::Text, &mut decoded).map(|_| decoded)
    }
}

impl Decoder<'_> {
    pub fn value(&mut self, value: &str, syntax: Syntax, output: &mut String) -> Result<(), Error> {
        let tokens = Tokens::new(value, syntax, self.reader.effort);
        self.is_in_doubt |= syntax != Syntax::Text && tokens.has(Kind::Broken);
        match syntax {
            Syntax::Text => self.words(value, Place::Text, output).map(drop),
            Syntax::Addresses | Syntax::Phrases => self.list(tokens, syntax, output),
            Syntax::Parameters => self.parameters(tokens, output),
            Syntax::Structured => self.comments(tokens, output),
        }
    }

    /// Copies text that is all in one place, with its words decoded. Returns whether any were.
    fn words(&mut self, text: &str, place: Place, output: &mut String) -> Result<bool, Error> {
        if self.repairs.is_some() {
            return self.repair(text, place, output);
        }
        let (bytes, effort, start) = (text.as_bytes(), self.reader.effort, output.len());
        let (mut splice, mut payload) = (Splice::new(text, place, self.aliases, output), Payload::default());
        for word in words(bytes, place.has_escapes(), effort) {
            if !payload.is_continued_by(&word, bytes, |label| self.reader.find(label)) {
                self.read(&core::mem::take(&mut payload), &mut splice)?;
            }
            let is_added = place.allows(&word, bytes) && payload.add(&word, bytes, effort)?;
            self.reader.is_whole &= is_added && word.is_closed;
        }
        self.read(&payload, &mut splice)?;
        let has_decoded = splice.finish()?;
        // Where nothing can be escaped, decoded text may make a word that the next reader would decode.
        let written = &output.as_bytes()[start..];
        self.reader.is_whole &= !has_decoded || words(written, place.has_escapes(), Effort::Guessing).next().is_none();
        Ok(has_decoded)
    }

    /// Copies text that is all in one place, repaired if it is mojibake. Returns whether it was.
    fn repair(&mut self, text: &str, place: Place, output: &mut String) -> Result<bool, Error> {
        let (start, inner) = (text.len() - text.trim_ascii_start().len(), text.trim_ascii());
        let is_usable = |repaired: &Repaired| {
            let has_word = words(repaired.text.as_bytes(), false, Effort::Guessing).next().is_some();
            let has_control = repaired.text.contains(|c: char| c.is_control() && c != '\t');
            !has_word && !has_control && (!self.is_in_doubt || is_inert(&repaired.text, self.aliases))
        };
        let mut splice = Splice::new(text, place, self.aliases, output);
        if let Some(repaired) = repair(&place.unescaped(inner)?)?.filter(is_usable) {
            splice.replace(start..start + inner.len(), &repaired.text)?;
            self.repairs.as_mut().map_or(Ok(()), |repairs| repairs.append_checked(repaired))?;
        }
        splice.finish()
    }

    fn read(&mut self, payload: &Payload, splice: &mut Splice) -> Result<(), Error> {
        let mut is_all_used = true;
        self.reader.words(payload, |place, text| {
            let is_usable = !self.is_in_doubt || is_inert(text, self.aliases);
            is_all_used &= is_usable;
            if is_usable { splice.replace(place, text) } else { Ok(()) }
        })?;
        self.reader.is_whole &= is_all_used;
        Ok(())
    }

    /// Runs `decode` as if the tokens were in doubt.
    fn doubting(&mut self, decode: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        let before = core::mem::replace(&mut self.is_in_doubt, true);
        decode(self).map(|()| self.is_in_doubt = before)
    }

    /// Decodes between a token's first and last marks.
    fn enclosed(&mut self, token: &str, place: Place, output: &mut String) -> Result<(), Error> {
        let last = token.len() - 1;
        output.append_checked(&token[..1])?;
        self.words(&token[1..last], place, output)?;
        output.append_checked(&token[last..])
    }

    /// Copies tokens, and decodes only in their comments.
    fn comments(&mut self, mut tokens: Tokens, output: &mut String) -> Result<(), Error> {
        let value = tokens.value;
        tokens.try_for_each(|Token { kind, range }| match kind {
            Kind::Comment => self.enclosed(&value[range], Place::Comment, output),
            _ => append_unfolded(output, &value[range]),
        })
    }

    /// What lies between separators and angle brackets is an address if it has an `@`, and else a phrase.
    fn list(&mut self, mut tokens: Tokens, syntax: Syntax, output: &mut String) -> Result<(), Error> {
        loop {
            let (mut part, end) =
                tokens.take_through(|kind| matches!(kind, Kind::Angle | Kind::Special(b',' | b';' | b':')));
            // An encoder has to set a word off from the comma after it.
            if syntax == Syntax::Phrases && end.as_ref().is_some_and(|end| end.kind == Kind::Special(b',')) {
                let trimmed = part.value.trim_ascii_end();
                if trimmed.ends_with("?=") {
                    part = part.within(part.position()..trimmed.len());
                }
            }
            let is_name = end.as_ref().is_some_and(|end| matches!(end.kind, Kind::Angle | Kind::Special(b':')));
            match syntax {
                Syntax::Addresses if part.has(Kind::Special(b'@')) => self.comments(part, output),
                // A name with no address is a local part to some parsers, which drop its quote marks.
                Syntax::Addresses if !is_name => self.doubting(|this| this.phrase(part, output)),
                _ => self.phrase(part, output),
            }?;
            let Some(end) = end else { return Ok(()) };
            append_unfolded(output, &tokens.value[end.range])?;
        }
    }

    fn phrase(&mut self, mut tokens: Tokens, output: &mut String) -> Result<(), Error> {
        loop {
            let (atoms, end) = tokens.take_through(|kind| !matches!(kind, Kind::Atom | Kind::Space));
            self.words(&atoms.value[atoms.position()..], Place::Phrase, output)?;
            let Some(Token { kind, range }) = end else { return Ok(()) };
            let token = &tokens.value[range];
            match kind {
                Kind::Quoted => self.enclosed(token, Place::Quoted, output),
                Kind::Comment => self.enclosed(token, Place::Comment, output),
                Kind::Literal => self.doubting(|this| this.enclosed(token, Place::Phrase, output)),
                _ => append_unfolded(output, token),
            }?;
        }
    }

    fn parameters(&mut self, tokens: Tokens, output: &mut String) -> Result<(), Error> {
        let mut all = Vec::new();
        parameters(tokens.clone()).try_for_each(|parameter| all.append_checked(parameter))?;
        let outcomes = sections::join(self, &all)?;
        for (number, (parameter, outcome)) in all.iter().zip(outcomes).enumerate() {
            let Parameter { whole, name, value, .. } = parameter;
            // Many parsers of parameters know no comments.
            let copy = |this: &mut Self, range, output: &mut String| {
                this.doubting(|this| this.comments(tokens.within(range), output))
            };
            if number > 0 && outcome != Outcome::Merged {
                output.append_checked(';')?;
            }
            match outcome {
                Outcome::Merged => {}
                Outcome::Joined(text) => {
                    copy(self, whole.start..name.start, output)?;
                    output.append_checked(parameter.base_name())?;
                    output.append_checked('=')?;
                    append_quoted(output, &text, self.aliases)?;
                }
                Outcome::Alone => {
                    copy(self, whole.start..value.start, output)?;
                    self.parameter_value(parameter, output)?;
                }
            }
            copy(self, value.end..whole.end, output)?;
        }
        Ok(())
    }

    fn parameter_value(&mut self, parameter: &Parameter, output: &mut String) -> Result<(), Error> {
        let (text, mut decoded) = (parameter.value(), String::new());
        match parameter.form {
            _ if !parameter.is_text() || parameter.name().contains('*') => append_unfolded(output, text),
            Value::Quoted => self.enclosed(text, Place::Quoted, output),
            Value::Bare if !self.is_in_doubt && self.words(text, Place::Quoted, &mut decoded)? => {
                ["\"", &decoded, "\""].into_iter().try_for_each(|part| output.append_checked(part))
            }
            Value::Bare | Value::Malformed => {
                self.reader.is_whole &= words(text.as_bytes(), false, self.reader.effort).next().is_none();
                append_unfolded(output, text)
            }
        }
    }
}
