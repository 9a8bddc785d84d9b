//! What every operation keeps track of as it goes through a message: limits, clues and warnings.

use super::MessageOptions;
use super::entity::{Entity, Kind, Place, Role, is_signed_or_encrypted};
use super::header::Field;
use super::warning::{Concern, Stop, Warning};
use crate::guess::{Guess, Repaired, guess_under};
use crate::mail::clues::{Carrier, Clues, is_legacy};
use crate::mail::growth::{Append, lossy, to_string};
use crate::mail::header::{first_domain, read_field, repair_field};
use crate::{Charset, Dialect, Error};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

const DEEPEST: usize = 100;
const MOST_ENTITIES: usize = 10_000;
/// Each level that is encoded again is a third larger than the one inside it.
const DEEPEST_ENCODED: usize = 4;

pub struct Walk {
    pub clues: Clues,
    pub repairs: bool,
    /// The number of the part in hand, within each multipart around it.
    pub numbers: Vec<usize>,
    entities: usize,
    pub warnings: Vec<Warning>,
}

impl Walk {
    pub fn new(options: &MessageOptions) -> Result<Walk, Error> {
        let find = |name: Option<&str>| {
            let find = |name: &str| {
                let found = Charset::find_label(name.as_bytes(), Dialect::Gnu).map(Charset::for_reading);
                found.ok_or_else(|| Error::unknown_charset(name.as_bytes()))
            };
            name.map(find).transpose()
        };
        // As with any other label, one that is not known counts as none.
        let default = find(options.label).unwrap_or_default();
        let clues = Clues { default, assumed: find(options.assume)?, ..Clues::default() };
        Ok(Walk { clues, repairs: options.repair, numbers: Vec::new(), entities: 0, warnings: Vec::new() })
    }

    /// Parses the next entity, and notes its clues.
    #[inline(never)]
    pub fn enter<'a>(&mut self, bytes: &'a [u8], place: Place) -> Result<Entity<'a>, Stop> {
        self.entities += 1;
        for (count, most, what) in [
            (place.depth, DEEPEST, "levels of parts"),
            (place.encoded_depth, DEEPEST_ENCODED, "levels of encoded messages"),
            (self.entities, MOST_ENTITIES, "parts"),
        ] {
            if count > most {
                return Err(Stop::new(Concern::Limit, format_args!("it has more than {most} {what}")));
            }
        }
        let entity = Entity::parse(bytes, place)?;
        if place.role == Role::Message {
            let from = entity.header.get("From").unwrap_or_default();
            (self.clues.hint, self.clues.carrier) = (None, first_domain(&lossy(from)?).and_then(Carrier::of));
        }
        if self.clues.hint.is_none() && !bytes[..bytes.len() - entity.body.len()].is_ascii() {
            self.clues.hint = self.first_charset(&entity, 4);
        }
        Ok(entity)
    }

    /// The legacy charset of the text that an entity starts with, no more than so many levels down. Text that a
    /// rewrite leaves alone gives none: on a second pass, it would hint at how to read fields that are UTF-8 by then.
    fn first_charset(&self, entity: &Entity, levels: usize) -> Option<Charset> {
        match entity.kind {
            _ if entity.is_file || entity.is_sealed() => None,
            Kind::Multipart => {
                let first = &entity.body[entity.parts(entity.body).ok()?.next()?];
                self.first_charset(&Entity::parse(first, entity.inside(false)).ok()?, levels.checked_sub(1)?)
            }
            Kind::Text => {
                let (label, bytes) = (self.clues.label(entity.label()), entity.decode_whole().ok()?.bytes);
                let is_converted = |guess: &Guess| !guess.is_binary && !is_signed_or_encrypted(&bytes);
                let guess = Some(guess_under(label, &bytes)).filter(is_converted)?.charset;
                (if guess == Charset::ASCII { label } else { Some(guess) }).filter(|&charset| is_legacy(charset))
            }
            _ => None,
        }
    }

    /// The number of the part in hand, such as `1.2`.
    pub fn part(&self) -> Result<String, Error> {
        let mut part = String::new();
        for number in &self.numbers {
            part.append_checked(&to_string(format_args!("{}{number}", if part.is_empty() { "" } else { "." }))?[..])?;
        }
        Ok(part)
    }

    pub fn warn(&mut self, concern: Concern, field: &[u8], message: impl Display) -> Result<(), Error> {
        let field = lossy(&field[..field.len().min(80)])?;
        let warning = Warning { concern, part: self.part()?, field, message: to_string(message)? };
        self.warnings.append_checked(warning)
    }

    /// Warns that a field, or else the entity in hand, stays as it is.
    pub fn leave(&mut self, concern: Concern, field: &[u8], reason: impl Display) -> Result<(), Error> {
        self.warn(concern, field, format_args!("{reason}; left as it was"))
    }

    pub fn note_repair(&mut self, field: &[u8], place: impl Display, repaired: &Repaired) -> Result<(), Error> {
        let Warning { concern, message, .. } = Warning::of_repair(repaired, place)?;
        self.warn(concern, field, message)
    }

    /// A field in UTF-8 on one line, with no end, and whether nothing was lost.
    pub fn read_field(&self, field: &Field) -> Result<(String, bool), Error> {
        let read = read_field(field.content(), self.clues)?;
        if read.1 || !field.is_raw() {
            return Ok(read);
        }
        // That is what a second pass would try, once the body is UTF-8.
        let unhinted = read_field(field.content(), Clues { hint: None, ..self.clues })?;
        Ok(if unhinted.1 { unhinted } else { read })
    }

    /// A decoded field with its mojibake repaired, if that was asked for. Most fields that are all ASCII are for
    /// machines, and are not touched.
    pub fn repair_field(&mut self, field: &Field, text: String) -> Result<String, Error> {
        if !self.repairs || text.is_ascii() && !field.is("Subject") {
            return Ok(text);
        }
        let (repaired, repairs) = repair_field(&text)?;
        repairs.iter().try_for_each(|repair| self.note_repair(field.name, "", repair))?;
        Ok(if repairs.is_empty() { text } else { repaired })
    }
}
