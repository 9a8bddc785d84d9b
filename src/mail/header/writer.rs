//! Converts decoded fields to the target charset, which must not give them new structure either.

use super::aliases::AsciiAliases;
use super::place::SPECIALS;
use super::{Append, character};
use crate::codec::Scheme;
use crate::{Cause, Charset, Converter, Error, Stop};
use alloc::string::String;

pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), Error>;

/// One conversion for all the fields, so that a byte-order mark comes once.
#[derive(Clone)]
pub struct Writer {
    converter: Converter,
    pub aliases: AsciiAliases,
}

impl Writer {
    pub fn new(converter: &Converter) -> Writer {
        let mut converter = converter.clone();
        converter.source = Converter::BLANK.source;
        converter.reset();
        Writer { aliases: AsciiAliases::of(&converter), converter }
    }

    /// A structured field, with `?` for each character whose stand-in, or whose absence, would change its tokens.
    /// Decoded text has its stand-ins already, so these are the field's own.
    pub fn defused(&self, field: String) -> Result<String, Error> {
        let target = &self.converter.target;
        if !target.policy.transliterate && !target.policy.skip_unconvertible {
            return Ok(field);
        }
        let mut output = String::new();
        for c in field.chars() {
            let spelling = target.spell(c.into(), false).filter(|_| !target.encoder.holds(c.into()));
            let is_harmful = spelling.is_some_and(|mut spelling| {
                output.ends_with('\\') || spelling.any(|scalar| SPECIALS.contains(character(scalar)) || scalar == 0x3D)
            });
            output.append_checked(if is_harmful { '?' } else { c })?;
        }
        Ok(output)
    }

    /// Writes all of a text, or none of it if the target lacks a character.
    pub fn write(&mut self, text: &str, sink: Sink) -> Result<(), Error> {
        if self.converter.target.charset == Charset::UTF_8 {
            return sink(text.as_bytes());
        }
        self.clone().convert(text, &mut |_| Ok(()))?;
        self.convert(text, sink)
    }

    fn convert(&mut self, text: &str, sink: Sink) -> Result<(), Error> {
        let (mut rest, mut buffer) = (text.as_bytes(), [0; 512]);
        while !rest.is_empty() {
            let progress = self.converter.convert(rest, &mut buffer);
            sink(&buffer[..progress.written])?;
            if let Stop::Error(error) = progress.stop {
                let character = error.character().map(u32::from);
                self.converter.reset();
                return Err(Error::at(Cause::Unconvertible, &self.converter, &[], 0..0, character));
            }
            rest = &rest[progress.read..];
        }
        Ok(())
    }

    /// Returns the output to its initial shift state. Unicode's units have none, and must not be marked again.
    pub fn finish(&mut self, sink: Sink) -> Result<(), Error> {
        if matches!(self.converter.target.charset.scheme(), Scheme::Units(_)) {
            return Ok(());
        }
        let mut buffer = [0; 64];
        let written = self.converter.finish(&mut buffer).written;
        sink(&buffer[..written])
    }
}
