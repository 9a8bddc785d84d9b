//! Tells what a message or a part is. MIME calls both an entity: a header, and a body.

use super::header::{DISPOSITION, ENCODING, Field, Header, LENGTH, TYPE, is_raw};
use super::lines::{Newline, lines_starting};
use super::multipart::Parts;
use super::transfer::{Decoded, Transfer};
use super::warning::{Concern, Stop};
use crate::mail::clues::Clues;
use crate::mail::header::{Content, name_length, read_field};
use crate::mail::{MAX_HEADER, growth};
use crate::{Charset, Dialect, Error};
use alloc::string::String;
use alloc::vec::Vec;

pub const DAMAGED_BASE64: &str = "its base64 is damaged";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Message,
    Part,
    /// It is a message, unless it says otherwise.
    PartOfDigest,
}

/// Where an entity stands.
#[derive(Clone, Copy)]
pub struct Place {
    pub role: Role,
    /// How many entities are around it, and how many of those are in base64 or quoted-printable.
    pub depth: usize,
    pub encoded_depth: usize,
    pub newline: Newline,
    /// Whether its lines are an mbox's, and so may have been quoted.
    pub is_in_mbox: bool,
    /// Whether its last line must have an end, as an mbox's separator comes next.
    pub must_end_line: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Multipart,
    Message,
    Text,
    /// Text that is a list of header fields, as in a report on a delivery.
    Fields,
    Other,
}

pub struct Entity<'a> {
    pub header: Header<'a>,
    pub body: &'a [u8],
    /// Its `Content-Type`.
    pub content: Content,
    pub kind: Kind,
    /// Whether it is a file that the message carries, and not the message's own text.
    pub is_file: bool,
    /// `None` if it is not known.
    pub transfer: Option<Transfer>,
    pub place: Place,
}

/// Legacy text may hold the bytes of quote marks and semicolons, so it is decoded before the tokens are read.
fn read(field: Option<&Field>) -> Result<Content, Error> {
    match field.map(|field| (field, str::from_utf8(field.value()))) {
        None => Ok(Content::default()),
        Some((field, Ok(value))) if !field.is_raw() => Content::parse(value),
        Some((field, _)) => read_decoded(field, Clues::default()),
    }
}

fn read_decoded(field: &Field, clues: Clues) -> Result<Content, Error> {
    let (text, _) = read_field(field.content(), clues)?;
    Content::parse(&text[name_length(text.as_bytes()).unwrap_or(0)..])
}

impl<'a> Entity<'a> {
    pub fn parse(bytes: &'a [u8], place: Place) -> Result<Entity<'a>, Stop> {
        let Some((header, body)) = Header::parse(bytes, place.newline, MAX_HEADER)? else {
            return Err(Stop::new(Concern::Limit, "a header is longer than 1 MiB"));
        };
        let content = read(header.named(TYPE).next())?;
        let transfer = Transfer::parse(&read(header.named(ENCODING).next())?.kind);
        let mut is_file = content.file_name.is_some();
        for field in header.named(DISPOSITION) {
            // RFC 2183, section 2.8: a disposition that is not known counts as `attachment`.
            let disposition = read(Some(field))?;
            is_file |= disposition.kind != "inline" || disposition.file_name.is_some();
        }
        let kind = match content.kind.split_once('/').unwrap_or((&content.kind, "")) {
            ("multipart", _) => Kind::Multipart,
            ("message", "rfc822" | "global" | "news") => Kind::Message,
            ("", "") if place.role == Role::PartOfDigest => Kind::Message,
            ("text", "rfc822-headers") => Kind::Fields,
            ("message", "global-headers" | "delivery-status" | "global-delivery-status") => Kind::Fields,
            ("message", "disposition-notification" | "feedback-report") => Kind::Fields,
            ("text", subtype) if subtype.starts_with(|c: char| !c.is_ascii_alphanumeric()) => Kind::Other,
            // A field that has parameters but no type is malformed, and some readers then see no text.
            ("", "") if header.get(TYPE).is_some_and(|value| !value.trim_ascii().is_empty()) => Kind::Other,
            ("text", _) | ("", "") => Kind::Text,
            _ => Kind::Other,
        };
        Ok(Entity { place: Place { newline: header.newline, ..place }, header, body, content, kind, is_file, transfer })
    }

    pub fn media_type(&self) -> &str {
        match (&self.content.kind[..], self.kind) {
            ("", Kind::Message) => "message/rfc822",
            ("" | "text", _) => "text/plain",
            (named, _) => named,
        }
    }

    /// Whether a signature or a cipher covers its body as it is (RFC 1847).
    pub fn is_sealed(&self) -> bool {
        matches!(self.media_type(), "multipart/signed" | "multipart/encrypted")
    }

    pub fn label(&self) -> Option<Charset> {
        Charset::find_label(self.content.charset.as_ref()?.as_bytes(), Dialect::Gnu)
    }

    /// Its file name, decoded.
    pub fn file_name(&self, clues: Clues) -> Result<Option<String>, Error> {
        let mut fields = self.header.named(DISPOSITION).chain(self.header.named(TYPE));
        fields.find_map(|field| read_decoded(field, clues).map(|content| content.file_name).transpose()).transpose()
    }

    /// Why readers would not all find the same fields and parts in it, if they would not.
    pub fn ambiguity(&self) -> Option<Stop> {
        let ambiguous = |reason: &str| Some(Stop::new(Concern::Ambiguous, reason));
        if !self.header.fields.iter().all(Field::is_clear) {
            return ambiguous("the header has text that is in no field");
        }
        for name in [TYPE, ENCODING, LENGTH] {
            if self.header.is_ambiguous(name) {
                return Some(Stop::new(Concern::Ambiguous, format_args!("it has two {name} fields that differ")));
            }
            // Escapes vanish when they are decoded, so what no reader knew could become a type that all know.
            if self.header.get(name).and_then(|value| value.split(|&byte| byte == b';').next()).is_some_and(is_raw) {
                return Some(Stop::new(Concern::Ambiguous, format_args!("its {name} is not ASCII")));
            }
        }
        let has_boundary = self.kind == Kind::Multipart && self.content.boundary.is_some();
        let is_clear = || self.content.is_boundary_clear && !self.header.named(TYPE).any(Field::is_raw);
        if has_boundary && !is_clear() { ambiguous("readers would disagree about its boundary") } else { None }
    }

    /// Its body without the transfer encoding.
    pub fn decode(&self) -> Result<Decoded<'a>, Stop> {
        let Some(transfer) = self.transfer else {
            let name = self.header.get(ENCODING).unwrap_or_default().trim_ascii();
            let name = name[..name.len().min(40)].escape_ascii();
            return Err(Stop::new(Concern::Damaged, format_args!("the transfer encoding \"{name}\" is not known")));
        };
        Ok(transfer.decode(self.body, self.place.is_in_mbox)?)
    }

    /// The same, unless something is missing from it.
    pub fn decode_whole(&self) -> Result<Decoded<'a>, Stop> {
        let decoded = self.decode()?;
        if decoded.damage.is_some() { Err(Stop::new(Concern::Damaged, DAMAGED_BASE64)) } else { Ok(decoded) }
    }

    /// The parts of a multipart, in its body or in what [`Entity::unwrap`] made of that.
    pub fn parts<'b>(&'b self, body: &'b [u8]) -> Result<Parts<'b>, Stop> {
        let boundary = self.content.boundary.as_deref().filter(|boundary| !boundary.is_empty());
        let boundary = boundary.ok_or_else(|| Stop::new(Concern::Damaged, "it is a multipart with no boundary"))?;
        Parts::new(body, boundary)
            .ok_or_else(|| Stop::new(Concern::Damaged, "it is a multipart whose boundary starts no part"))
    }

    /// The decoded body of a multipart or a message, if that is itself in base64 or quoted-printable. Some
    /// multiparts only claim to be.
    pub fn unwrap(&self) -> Result<Option<Vec<u8>>, Stop> {
        let is_bare = self.transfer.is_some_and(|transfer| !transfer.is_encoded());
        if is_bare || self.kind == Kind::Multipart && self.parts(self.body).is_ok() {
            return Ok(None);
        }
        let Decoded { bytes, footer, .. } = self.decode_whole()?;
        Ok(Some(growth::concat(&[&bytes[..], footer])?))
    }

    /// Where the entities in its body stand.
    pub fn inside(&self, is_unwrapped: bool) -> Place {
        let role = match (self.kind, self.media_type()) {
            (Kind::Message, _) => Role::Message,
            (_, "multipart/digest") => Role::PartOfDigest,
            _ => Role::Part,
        };
        let Place { depth, encoded_depth, newline, is_in_mbox, must_end_line, .. } = self.place;
        Place {
            role,
            depth: depth + 1,
            encoded_depth: encoded_depth + usize::from(is_unwrapped),
            newline,
            is_in_mbox: is_in_mbox && !is_unwrapped,
            must_end_line: must_end_line && !is_unwrapped,
        }
    }
}

/// Whether it has OpenPGP's armour (RFC 4880, section 6.2), whose signature covers the bytes as they are.
pub fn is_signed_or_encrypted(text: &[u8]) -> bool {
    let is_armour = |line: &[u8]| {
        matches!(line.trim_ascii_end(), b"-----BEGIN PGP SIGNED MESSAGE-----" | b"-----BEGIN PGP MESSAGE-----")
    };
    lines_starting(text, b"-----BEGIN PGP ").any(is_armour)
}
