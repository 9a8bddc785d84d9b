//! What becomes of a field and of a text when a message is rewritten as UTF-8.

use super::declared;
use super::entity::{Entity, Kind, Role, is_signed_or_encrypted};
use super::header::{Field, fields};
use super::lines::{Newline, fold, unfold, with_newline};
use super::quoting::Hazards;
use super::rewrite::{Body, Goal};
use super::transfer::Transfer;
use super::walk::Walk;
use super::warning::{Concern, Stop};
use crate::Error;
use crate::mail::MAX_HEADER;
use crate::mail::clues::is_legacy;
use crate::mail::growth::{Append, with_room};
use alloc::string::String;
use alloc::vec::Vec;

pub struct Utf8;

impl Goal for Utf8 {
    fn is_seven_bit(&self) -> bool {
        false
    }

    fn field(&self, walk: &mut Walk, field: &mut Field, newline: Newline) -> Result<(), Error> {
        if !field.may_need_decoding() && !walk.repairs {
            return Ok(());
        }
        let (text, is_whole) = walk.read_field(field)?;
        if !is_whole {
            return walk.leave(Concern::Damaged, field.name, "it cannot be decoded whole");
        }
        let text = walk.repair_field(field, text)?;
        if text.as_bytes() == unfold(field.content())? {
            return Ok(());
        }
        match fold(text.as_bytes(), newline)? {
            Some(folded) => field.replace(folded),
            // Only encoded-words and RFC 2231's sections can break a line that has no spaces.
            None if !field.is_raw() => Ok(()),
            None => walk.leave(Concern::Unconvertible, field.name, "in UTF-8 it is too long for a line"),
        }
    }

    fn body(&self, walk: &mut Walk, entity: &Entity, boundaries: &[String]) -> Result<Body, Stop> {
        if entity.kind == Kind::Other || entity.is_file {
            return Ok(Body::Kept);
        }
        // A legacy label must not stay beside UTF-8 fields, where it would hint at how to read them.
        let is_ascii_message =
            || entity.place.role == Role::Message && entity.header.fields.iter().all(|field| field.text.is_ascii());
        if entity.body.is_empty() && (!entity.label().is_some_and(is_legacy) || is_ascii_message()) {
            return Ok(Body::Same);
        }
        let decoded = entity.decode()?;
        if is_signed_or_encrypted(&decoded.bytes) {
            return Ok(Body::Kept);
        }
        let text = walk.read_text(entity, &decoded)?;
        let transfer = entity.transfer.unwrap_or(Transfer::SevenBit);
        let is_same = text.utf8 == *decoded.bytes && !text.is_binary;
        let is_plain = is_same && !transfer.is_encoded() && text.utf8.is_ascii();
        let text = match text.whole(&decoded.bytes) {
            // Nothing would have changed, so there is nothing to warn of.
            Err(Stop::Stays(..)) if is_plain => return Ok(Body::Kept),
            text => text?,
        };
        let (text, is_same) = match (entity.kind, walk.repairs) {
            (Kind::Text, false) => (text, is_same),
            (kind, _) => {
                let text = if kind == Kind::Text {
                    walk.repair_text(text)?
                } else {
                    self.fields(walk, &text, entity.place.newline)?
                };
                let is_same = text == *decoded.bytes;
                (text, is_same)
            }
        };

        // Only text has a charset parameter.
        let label = entity.media_type().starts_with("text/").then_some("UTF-8");
        let is_ascii = text.is_ascii();
        let says_ascii = entity.content.charset.is_none() || entity.content.has_label("US-ASCII");
        let is_right = is_same && (label.is_none() || entity.content.has_label("UTF-8") || is_ascii && says_ascii);
        let is_wide_enough = transfer == Transfer::EightBit || transfer == Transfer::SevenBit && is_ascii;
        if is_right && is_wide_enough {
            return Ok(Body::Same);
        }
        let text = match declared::update(entity.media_type(), text, "UTF-8") {
            Err(Stop::Stays(..)) if is_same && is_ascii => return Ok(Body::Kept),
            text => text?,
        };
        let hazards = Hazards::of(boundaries, (transfer, entity.body), &text, entity.place.is_in_mbox)?;
        let (transfer, bytes) = match hazards.are_in(&text) {
            true if is_right && transfer.is_encoded() => return Ok(Body::Same),
            true if label.is_none() => return Err(Stop::new(Concern::Unconvertible, "it cannot be written in 8 bits")),
            true => (Transfer::QuotedPrintable, hazards.quote(&text, entity.place.newline)?),
            false if transfer.is_encoded() => (Transfer::EightBit, with_newline(&text, entity.place.newline)?),
            false => (if is_wide_enough { transfer } else { Transfer::EightBit }, text),
        };
        Ok(Body::New { bytes, transfer, label })
    }
}

impl Utf8 {
    /// Decodes the fields that a text is made of.
    fn fields(&self, walk: &mut Walk, text: &[u8], newline: Newline) -> Result<Vec<u8>, Error> {
        let mut output = with_room(text.len())?;
        for mut field in fields(text) {
            if field.is_clear() && field.text.len() <= MAX_HEADER {
                self.field(walk, &mut field, newline)?;
            }
            output.append_checked(&field.text[..])?;
        }
        Ok(output)
    }
}
