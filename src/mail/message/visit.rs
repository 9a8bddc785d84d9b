//! Shows a caller each field and part of a message. Where a rewrite leaves things alone, this reads what it can.

use super::entity::{DAMAGED_BASE64, Entity, Kind, Place, Role};
use super::envelope;
use super::header::{self, fields};
use super::lines::split_end;
use super::transfer::Decoded;
use super::walk::Walk;
use super::warning::{Concern, Stop, Warning};
use crate::Error;
use crate::mail::MAX_HEADER;
use crate::mail::growth::{Append, concat, lossy};
use crate::mail::header::name_length;
use alloc::string::String;
use alloc::vec::Vec;

/// What [`Message::visit`](super::Message::visit) shows. An entity's fields come first, then the entity itself as
/// a part, and then the entities inside it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Item<'a> {
    /// A header field.
    Field(Field<'a>),
    /// A message's body, or a part of it.
    Part(Part<'a>),
    /// Something that the user should be told about what comes next.
    Warning(&'a Warning),
}

/// A header field, decoded to UTF-8 and unfolded.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field<'a> {
    /// The number of its part, such as `1.2`. It is empty outside any multipart.
    pub part: &'a str,
    /// Whether it is in the header of a message, which may be an attached one, and not in that of a part.
    pub is_of_message: bool,
    /// Its name, with no colon. A line of the header that is no field has an empty name.
    pub name: &'a str,
    /// Its value, with U+FFFD for damage. Control characters that the sender did not encode are still there.
    pub value: &'a str,
}

/// A message's body, or a part of it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Part<'a> {
    /// Its number, such as `1.2`. It is empty outside any multipart.
    pub number: &'a str,
    /// Its type in lower case, such as `text/plain`. Like the file name, it is the sender's, and may be anything.
    pub media_type: &'a str,
    /// Its file name, decoded. Do not use it as a path: it may have slashes.
    pub file_name: Option<&'a str>,
    /// Whether it is a multipart or a message, whose entities are shown next.
    pub is_container: bool,
    /// Its body without the transfer encoding, and otherwise as it was sent.
    pub bytes: &'a [u8],
    /// Its text, if it is text, with U+FFFD for damage. For a multipart, that is any text outside its parts.
    pub text: Option<&'a str>,
}

pub struct Visitor<'a> {
    pub walk: Walk,
    pub show: &'a mut dyn FnMut(Item),
}

impl Visitor<'_> {
    fn flush(&mut self) {
        self.walk.warnings.drain(..).for_each(|warning| (self.show)(Item::Warning(&warning)));
    }

    fn warn(&mut self, stop: Stop) -> Result<(), Stop> {
        match stop {
            Stop::Stays(concern, reason) if concern != Concern::Limit => Ok(self.walk.warn(concern, b"", reason)?),
            _ => Err(stop),
        }
    }

    /// Shows bytes whose structure is not known as one part, after any warning of why.
    pub fn unread(&mut self, bytes: &[u8], why: Option<(Concern, &str)>, place: Place) -> Result<(), Stop> {
        why.map_or(Ok(()), |(concern, reason)| self.walk.warn(concern, b"", reason))?;
        let mut entity = Entity::parse(b"", place)?;
        (entity.body, entity.kind) = (bytes, Kind::Text);
        self.simple(&entity)
    }

    pub fn message(&mut self, bytes: &[u8], place: Place) -> Result<(), Stop> {
        let outer = self.walk.clues;
        match envelope::split(bytes, place.depth == 0) {
            Ok((_, rest)) => self.entity(rest, place),
            Err(why) => self.unread(bytes, Some(why), place),
        }?;
        self.walk.clues = outer;
        Ok(())
    }

    fn entity(&mut self, bytes: &[u8], place: Place) -> Result<(), Stop> {
        let mut entity = self.walk.enter(bytes, place)?;
        if entity.header.fields.first().is_some_and(|first| first.name.is_empty()) && place.role == Role::Part {
            return self.unread(bytes, Some((Concern::Ambiguous, envelope::NO_HEADER)), place);
        }
        entity.ambiguity().map_or(Ok(()), |stop| self.warn(stop))?;
        self.fields(&entity)?;
        if matches!(entity.kind, Kind::Multipart | Kind::Message) {
            match self.container(&entity) {
                Ok(()) => return Ok(()),
                Err(stop) => self.warn(stop)?,
            }
            entity.kind = Kind::Text;
        }
        self.simple(&entity)
    }

    #[inline(never)]
    fn fields(&mut self, entity: &Entity) -> Result<(), Error> {
        let (part, is_of_message) = (self.walk.part()?, entity.place.role == Role::Message);
        for field in &entity.header.fields {
            let text = self.field(field)?;
            let value =
                text[if field.name.is_empty() { 0 } else { name_length(text.as_bytes()).unwrap_or(0) }..].trim_ascii();
            let name = str::from_utf8(field.name).unwrap_or_default();
            self.flush();
            (self.show)(Item::Field(Field { part: &part, is_of_message, name, value }));
        }
        Ok(())
    }

    fn field(&mut self, field: &header::Field) -> Result<String, Error> {
        let (text, is_whole) = self.walk.read_field(field)?;
        if !is_whole {
            self.walk.warn(Concern::Damaged, field.name, "it cannot be decoded whole")?;
        }
        self.walk.repair_field(field, text)
    }

    fn container(&mut self, entity: &Entity) -> Result<(), Stop> {
        let unwrapped = entity.unwrap()?;
        let (body, place) = (unwrapped.as_deref().unwrap_or(entity.body), entity.inside(unwrapped.is_some()));
        if entity.kind == Kind::Message {
            self.part(entity, body, None)?;
            return self.message(body, place);
        }
        self.outside(entity, body)?;
        for (part, number) in entity.parts(body)?.zip(1..) {
            self.walk.numbers.append_checked(number)?;
            self.entity(&body[part], place)?;
            self.walk.numbers.pop();
        }
        Ok(())
    }

    /// Shows a multipart itself. A mailing list's footer, or a report's only prose, may stand outside its parts.
    #[inline(never)]
    fn outside(&mut self, entity: &Entity, body: &[u8]) -> Result<(), Stop> {
        let mut parts = entity.parts(body)?;
        parts.by_ref().for_each(drop);
        let outside = concat(&[&body[..parts.inside.start], &body[parts.inside.end..]])?;
        let decoded = Decoded { bytes: outside.trim_ascii().into(), footer: b"", damage: None };
        let hint = self.walk.clues.hint;
        let text = if decoded.bytes.is_empty() { None } else { self.text(entity, &decoded)? };
        self.walk.clues.hint = hint;
        Ok(self.part(entity, body, text)?)
    }

    #[inline(never)]
    fn simple(&mut self, entity: &Entity) -> Result<(), Stop> {
        let decoded = match entity.decode() {
            Ok(decoded) => decoded,
            Err(stop) => self.warn(stop).map(|()| Decoded { bytes: entity.body.into(), footer: b"", damage: None })?,
        };
        let text = if entity.kind == Kind::Other { None } else { self.text(entity, &decoded)? };
        if text.is_none() && (decoded.damage.is_some() || !decoded.footer.is_empty()) {
            self.walk.warn(Concern::Damaged, b"", DAMAGED_BASE64)?;
        }
        Ok(self.part(entity, &decoded.bytes, text)?)
    }

    /// `None` for binary data.
    fn text(&mut self, entity: &Entity, decoded: &Decoded) -> Result<Option<String>, Error> {
        let text = self.walk.read_text(entity, decoded)?;
        if text.is_binary {
            return Ok(None);
        }
        text.damage.map_or(Ok(()), |damage| self.walk.warn(Concern::Damaged, b"", damage))?;
        let utf8 = match entity.kind {
            Kind::Fields => self.decode_fields(&text.utf8)?,
            _ => self.walk.repair_text(text.utf8)?,
        };
        String::from_utf8(utf8).or_else(|error| lossy(error.as_bytes())).map(Some)
    }

    /// Decodes the fields that a text is made of.
    fn decode_fields(&mut self, text: &[u8]) -> Result<Vec<u8>, Error> {
        let mut output = Vec::new();
        for field in fields(text) {
            if field.name.is_empty() || field.text.len() > MAX_HEADER {
                output.append_checked(&field.text[..])?;
            } else {
                output.append_checked(self.field(&field)?.as_bytes())?;
                output.append_checked(split_end(&field.text).1)?;
            }
        }
        Ok(output)
    }

    #[inline(never)]
    fn part(&mut self, entity: &Entity, bytes: &[u8], text: Option<String>) -> Result<(), Error> {
        let (number, file_name) = (self.walk.part()?, entity.file_name(self.walk.clues)?);
        self.flush();
        (self.show)(Item::Part(Part {
            number: &number,
            media_type: entity.media_type(),
            file_name: file_name.as_deref(),
            is_container: matches!(entity.kind, Kind::Multipart | Kind::Message),
            bytes,
            text: text.as_deref(),
        }));
        Ok(())
    }
}
