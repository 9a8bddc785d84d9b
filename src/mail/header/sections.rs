//! Joins and decodes RFC 2231's parameters: `name*=`, and the sections `name*0=`, `name*1*=` and so on.

use super::parameter::{Parameter, Value};
use super::payload::Payload;
use super::reader::Reader;
use super::word::hexadecimal;
use super::{Append, Effort};
use crate::Error;
use alloc::string::String;
use alloc::vec::Vec;

#[derive(PartialEq, Eq)]
pub enum Outcome {
    /// It stays a parameter of its own.
    Alone,
    /// It is the first of its name, and takes their whole text.
    Joined(String),
    /// An earlier one has its text.
    Merged,
}

/// What follows the base name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Plain,
    /// `name*` is a first section that has no others.
    Section {
        number: u32,
        is_extended: bool,
    },
    Malformed,
}

impl Mark {
    fn of(parameter: &Parameter) -> Mark {
        let Some((_, marks)) = parameter.name().split_once('*') else { return Mark::Plain };
        let digits = if marks.is_empty() { "0" } else { marks.strip_suffix('*').unwrap_or(marks) };
        match digits.parse() {
            Ok(number) if parameter.form != Value::Malformed && !digits.starts_with('+') => {
                Mark::Section { number, is_extended: parameter.name().ends_with('*') }
            }
            _ => Mark::Malformed,
        }
    }
}

struct Member<'a> {
    parameter: &'a Parameter<'a>,
    mark: Mark,
    position: usize,
}

/// What joining needs from the decoder of the field.
pub trait WordDecoder<'a> {
    fn reader(&mut self) -> &mut Reader<'a>;
    /// Whether parsers may disagree on the field's tokens.
    fn is_in_doubt(&self) -> bool;
    /// A text with its encoded-words decoded.
    fn decoded(&mut self, text: &str) -> Result<String, Error>;
}

/// What becomes of each parameter.
pub fn join<'a>(decoder: &mut impl WordDecoder<'a>, parameters: &[Parameter]) -> Result<Vec<Outcome>, Error> {
    let (mut outcomes, mut members) = (Vec::new(), Vec::new());
    for (position, parameter) in parameters.iter().enumerate() {
        outcomes.append_checked(Outcome::Alone)?;
        if parameter.is_text() {
            members.append_checked(Member { parameter, mark: Mark::of(parameter), position })?;
        }
    }
    members.sort_unstable_by(|a, b| a.parameter.key().cmp(b.parameter.key()).then(a.mark.cmp(&b.mark)));
    for namesakes in members.chunk_by(|a, b| a.parameter.key().eq(b.parameter.key())) {
        let (plain, sections) = namesakes.split_at(namesakes.partition_point(|member| member.mark == Mark::Plain));
        if sections.is_empty() {
            continue;
        }
        let Some(text) = text(decoder, sections)? else {
            decoder.reader().is_whole = false;
            continue;
        };
        // Parsers disagree on which of two values counts, so both stay unless they say the same.
        let mut agrees = plain.len() < 2;
        if let [twin] = plain {
            agrees = decoder.decoded(&twin.parameter.unquoted()?)? == text;
        }
        if let Some(first) = namesakes.iter().map(|member| member.position).min().filter(|_| agrees) {
            namesakes.iter().for_each(|member| outcomes[member.position] = Outcome::Merged);
            outcomes[first] = Outcome::Joined(text);
        }
    }
    Ok(outcomes)
}

/// What sorted sections say, unless one is missing, repeated or misspelt.
fn text<'a>(decoder: &mut impl WordDecoder<'a>, sections: &[Member]) -> Result<Option<String>, Error> {
    let effort = decoder.reader().effort;
    let first_number = match sections[0].mark {
        Mark::Section { number: 1, .. } if effort.is_lenient() => 1,
        _ => 0,
    };
    let (mut label, mut bytes, mut has_escapes, mut has_raw_text) = (String::new(), Vec::new(), false, false);
    for (expected, member) in (first_number..).zip(sections) {
        let Mark::Section { number, is_extended } = member.mark else { return Ok(None) };
        let value = member.parameter.plain()?;
        let mut value = &value[..];
        if number != expected || decoder.is_in_doubt() {
            return Ok(None);
        }
        if is_extended && number == first_number {
            match value.split_once('\'').and_then(|(label, rest)| Some((label, rest.split_once('\'')?.1))) {
                Some((named, rest)) => value = label.append_checked(named).map(|()| rest)?,
                None if effort.is_lenient() => {}
                None => return Ok(None),
            }
        }
        has_escapes |= is_extended && !value.starts_with("=?");
        has_raw_text |= !value.is_ascii();
        if !append_bytes(&mut bytes, value.as_bytes(), is_extended, effort)? {
            return Ok(None);
        }
    }
    if !has_escapes
        && let Ok(joined) = str::from_utf8(&bytes)
        && !joined.contains(char::is_control)
    {
        // Some mailers cut encoded-words into sections.
        return decoder.decoded(joined).map(Some);
    }
    let (label, mut text, mut is_read) = (if label.is_empty() { "UTF-8" } else { &label }, String::new(), false);
    decoder.reader().words(&Payload::whole(label.as_bytes(), bytes, has_raw_text)?, |_, read| {
        is_read = true;
        text.append_checked(read)
    })?;
    Ok(is_read.then_some(text))
}

/// Returns false at a `%` that starts no escape, unless lenient.
fn append_bytes(bytes: &mut Vec<u8>, mut value: &[u8], is_extended: bool, effort: Effort) -> Result<bool, Error> {
    while let [first, rest @ ..] = value {
        let byte;
        (byte, value) = match (is_extended && *first == b'%').then(|| hexadecimal(rest)) {
            Some(Some(byte)) => (byte, &rest[2..]),
            Some(None) if !effort.is_lenient() => return Ok(false),
            _ => (*first, rest),
        };
        bytes.append_checked(byte)?;
    }
    Ok(true)
}
