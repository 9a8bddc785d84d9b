//! One field of a message, read to UTF-8.

use super::aliases::AsciiAliases;
use super::decode::Decoder;
use super::field::{Field, Syntax};
use super::raw::{has_shifts, read_by_guess};
use super::reader::Reader;
use super::token::{Kind, Tokens};
use super::{Append, Effort};
use crate::guess::Repaired;
use crate::mail::clues::Clues;
use crate::{Converter, Error};
use alloc::string::String;
use alloc::vec::Vec;

/// Decodes and unfolds a field that is without its line end. Also returns whether nothing was lost.
pub fn read_field(field: &[u8], clues: Clues) -> Result<(String, bool), Error> {
    let (mut reader, mut raw) = (Reader { clues, ..Reader::new(&Converter::BLANK, Effort::Guessing) }, String::new());
    let text = match str::from_utf8(field) {
        Ok(ascii) if ascii.is_ascii() && !has_shifts(field) => ascii,
        _ => read_by_guess(&mut reader, |raw| clues.of_raw(raw), field, &mut raw).map(|()| &raw[..])?,
    };
    decode(text, reader, None)
}

/// Repairs the mojibake in a decoded field, wherever an encoded-word could stand. Also returns the repairs.
pub fn repair_field(field: &str) -> Result<(String, Vec<Repaired>), Error> {
    let mut repairs = Vec::new();
    let (text, _) = decode(field, Reader::new(&Converter::BLANK, Effort::Guessing), Some(&mut repairs))?;
    Ok((text, repairs))
}

fn decode(field: &str, reader: Reader, repairs: Option<&mut Vec<Repaired>>) -> Result<(String, bool), Error> {
    let (Field { name, value, syntax }, mut output) = (Field::parse(field), String::new());
    let mut decoder = Decoder { reader, aliases: &AsciiAliases::of(&Converter::BLANK), is_in_doubt: false, repairs };
    output.append_checked(name)?;
    decoder.value(value, syntax, &mut output)?;
    Ok((output, decoder.reader.is_whole))
}

/// The domain of the first address in a field's value.
pub fn first_domain(value: &str) -> Option<&str> {
    let mut tokens = Tokens::new(value, Syntax::Addresses, Effort::Strict);
    match tokens.clone().find(|token| token.kind == Kind::Angle) {
        Some(angle) => Some(value[angle.range].trim_end_matches('>').rsplit_once('@')?.1.trim_ascii()),
        None => {
            tokens.take_through(|kind| kind == Kind::Special(b'@')).1.and(tokens.next()).map(|atom| &value[atom.range])
        }
    }
}
