//! Reads a field's own bytes, those outside its words, as text.

use super::field::name_length;
use super::reader::Reader;
use super::word::{escaped, words};
use super::{Append, Effort, WordEncoding, character};
use crate::codec::{Decoded, ESC, SO};
use crate::guess::guess_under;
use crate::mail::scanner::{Scanner, Token};
use crate::{Charset, Converter, Error};
use alloc::string::String;
use alloc::vec::Vec;

/// Reads in the source charset, whose state lasts from one field to the next.
#[derive(Clone)]
pub struct Raw(Scanner);

impl Raw {
    pub fn new(converter: &Converter) -> Raw {
        Raw(Scanner::new(converter))
    }

    /// Appends the text, without a byte-order mark at its start.
    pub fn convert(&mut self, bytes: &[u8], is_last: bool, text: &mut String) -> Result<(), Error> {
        let mut visit = |converter: &mut Converter, token: Token| {
            let is_text = |&scalar: &u32| !(scalar == 0xFEFF && converter.source.is_at_start);
            token.scalars(converter)?.filter(is_text).try_for_each(|scalar| text.append_checked(character(scalar)))
        };
        self.0.feed(bytes, &mut visit)?;
        if is_last { self.0.finish(&mut visit) } else { Ok(()) }
    }
}

pub fn has_shifts(field: &[u8]) -> bool {
    memchr::memchr2(ESC, SO, field).is_some()
}

/// Appends the text of one field, in the source charset if that is plausible, and else by a guess. It fails only
/// for want of memory.
pub fn read_leniently(reader: &mut Reader, field: &[u8], text: &mut String) -> Result<(), Error> {
    let source = reader.converter.source.charset;
    let utf8 = str::from_utf8(field).ok().filter(|_| !has_shifts(field));
    if let Some(utf8) =
        utf8.filter(|utf8| utf8.is_ascii() || source == Charset::UTF_8 || reader.effort == Effort::Guessing)
    {
        return text.append_checked(utf8);
    }
    let guess = |field: &[u8]| {
        Some(guess_under(Some(source), field).charset)
            .filter(|charset| charset.extends_ascii())
            .unwrap_or(Charset::UTF_8)
    };
    read_by_guess(reader, guess, field, text)
}

/// Appends the text of one field, in the charset that `guess` finds for it.
pub fn read_by_guess(
    reader: &mut Reader,
    guess: impl FnOnce(&[u8]) -> Charset,
    field: &[u8],
    text: &mut String,
) -> Result<(), Error> {
    let source = reader.converter.source.charset;
    let utf8 = str::from_utf8(field).ok().filter(|_| !has_shifts(field));
    let mut protected = Vec::new();
    let field = if utf8.is_some() { field } else { protect_words(field, &mut protected).map(|()| &protected[..])? };
    match (guess(field), utf8) {
        (Charset::UTF_8, Some(utf8)) => return text.append_checked(utf8),
        (charset, _) => append_lossily(reader, charset, field, text)?,
    }
    // Escapes vanish, so those inside a name, or alone on a line, would make a field or end the header.
    let is_forged = name_length(field).is_none() && name_length(text.as_bytes()).is_some()
        || text.bytes().next().is_none_or(|first| first.is_ascii_whitespace() && first != field[0]);
    if is_forged && source.scheme().profile().is_none() {
        text.clear();
        append_lossily(reader, Charset::UTF_8, field, text)?;
    }
    Ok(())
}

fn append_lossily(reader: &mut Reader, charset: Charset, field: &[u8], text: &mut String) -> Result<(), Error> {
    let mut scanner = reader.scanner(charset);
    let mut visit = |converter: &mut Converter, token: Token| {
        if matches!(token.kind, Decoded::Invalid(..) | Decoded::Incomplete) {
            return reader.append_damage(text);
        }
        token.scalars(converter)?.map(character).try_for_each(|c| match c {
            '\t' | '\r' | '\n' if token.bytes.len() == 1 => text.append_checked(c),
            _ if c.is_control() => reader.append_replacement(text),
            _ => text.append_checked(c),
        })
    };
    scanner.feed(field, &mut visit).and_then(|()| scanner.finish(&mut visit))
}

/// Copies a field with the 8-bit bytes and escapes in its Q words spelt as they should be: those are in the
/// word's charset, and not in the field's.
fn protect_words(field: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
    let mut done = 0;
    for word in words(field, false, Effort::Lenient).filter(|word| word.is_closed && word.encoding == WordEncoding::Q) {
        output.append_checked(&field[done..word.payload.start])?;
        let payload = &field[word.payload.clone()];
        // Between ISO 2022's escapes, every byte is half of a character.
        let is_all_raw = payload.contains(&ESC);
        for &byte in payload {
            match !byte.is_ascii() || is_all_raw && matches!(byte, ESC | b'=' | b'_' | b'?') {
                true => output.append_checked(&escaped(b'=', byte)[..]),
                false => output.append_checked(byte),
            }?;
        }
        done = word.payload.end;
    }
    output.append_checked(&field[done..])
}
