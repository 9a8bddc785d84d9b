//! What becomes of a field and of a body when a draft is rewritten as 7-bit mail.

use super::declared;
use super::entity::{Entity, Kind, is_signed_or_encrypted};
use super::header::Field;
use super::lines::{LONGEST_LINE, Newline, is_line_data, lines_starting, split_end, with_newline};
use super::quoting::{Hazards, to_base64};
use super::rewrite::{Body, Goal};
use super::transfer::{Decoded, Transfer};
use super::walk::Walk;
use super::warning::{Concern, Stop};
use crate::convert::Target;
use crate::mail::growth::{concat, lossy, to_string};
use crate::mail::header::{Style, encode};
use crate::mail::label;
use crate::{Cause, Charset, Converter, Error};
use alloc::string::String;
use alloc::vec::Vec;

/// It holds a converter from UTF-8 to the charset that was asked for.
pub struct Sending(pub Converter);

pub fn is_seven_bit(bytes: &[u8]) -> bool {
    bytes.is_ascii() && is_line_data(bytes)
}

fn writer(charset: Charset) -> Converter {
    let mut converter = Converter::BLANK;
    converter.target = Target::of(charset, false);
    converter
}

impl Sending {
    /// The narrowest charset of the family that holds a text, and the text as it will be written. With none, that is
    /// UTF-8, and there is a warning.
    fn fit(&self, walk: &mut Walk, field: &[u8], text: &str) -> Result<(Charset, String), Error> {
        label::fit(&self.0.target, text)?.or_else(|lacking| {
            let (scalar, name) = (u32::from(lacking), self.0.target.charset.name());
            walk.warn(Concern::SentAsUtf8, field, format_args!("U+{scalar:04X} is not in {name}; sent as UTF-8"))?;
            Ok((Charset::UTF_8, to_string(text)?))
        })
    }

    /// Puts a body that is not the message's text in base64, unless it can be sent as it is.
    fn data(&self, entity: &Entity, boundaries: &[String]) -> Result<Body, Stop> {
        if is_seven_bit(entity.body) && !has_lone_dot(entity.body) {
            return Ok(Body::Kept);
        }
        let Decoded { bytes, footer, .. } = entity.decode_whole()?;
        let bytes = concat(&[&bytes[..], footer])?;
        Hazards::of(boundaries, (Transfer::Base64, entity.body), b"", false)?;
        // With no label, a reader would take it for ASCII.
        let is_utf8_text = entity.kind == Kind::Text && !bytes.is_ascii() && str::from_utf8(&bytes).is_ok();
        let label = (is_utf8_text && entity.content.charset.is_none()).then_some("UTF-8");
        Ok(Body::New { bytes: to_base64(&bytes, entity.place.newline)?, transfer: Transfer::Base64, label })
    }
}

/// Such a line ends the message, for a `sendmail` that was not told otherwise.
fn has_lone_dot(text: &[u8]) -> bool {
    lines_starting(text, b".").any(|line| split_end(line).0 == b".")
}

impl Goal for Sending {
    fn is_seven_bit(&self) -> bool {
        true
    }

    fn field(&self, walk: &mut Walk, field: &mut Field, newline: Newline) -> Result<(), Error> {
        let is_sendable = is_seven_bit(&field.text) && !field.is_raw();
        if is_sendable && !field.may_need_decoding() {
            return Ok(());
        }
        let (text, is_whole) = walk.read_field(field)?;
        if is_sendable && (!is_whole || text.is_ascii()) {
            return Ok(());
        }
        if !is_whole {
            return walk.leave(Concern::Damaged, field.name, "it cannot be decoded whole");
        }
        let text = walk.repair_field(field, text)?;
        // The encoder spells the stand-ins itself, inside its words, where they cannot be taken for structure.
        let mut converter = writer(self.fit(walk, field.name, &text)?.0);
        converter.target.policy = self.0.target.policy;
        let style = Style { encoding: None, longest_word: LONGEST_LINE - 100 };
        match encode(&converter, style, &text, if newline == b"\n" { "\n" } else { "\r\n" }) {
            Ok(encoded) if is_line_data(&encoded) => field.replace(encoded),
            Ok(_) => walk.leave(Concern::Unconvertible, field.name, "it is too long for a line"),
            Err(error) if error.cause() == Cause::OutOfMemory => Err(error),
            Err(error) => walk.leave(Concern::Unconvertible, field.name, error),
        }
    }

    fn body(&self, walk: &mut Walk, entity: &Entity, boundaries: &[String]) -> Result<Body, Stop> {
        if entity.kind != Kind::Text || entity.is_file {
            return self.data(entity, boundaries);
        }
        let decoded = entity.decode()?;
        if is_signed_or_encrypted(&decoded.bytes) {
            return self.data(entity, boundaries);
        }
        let text = match walk.read_text(entity, &decoded)?.whole(&decoded.bytes) {
            Err(Stop::Stays(Concern::Unconvertible, _)) => return self.data(entity, boundaries),
            text => lossy(&walk.repair_text(text?)?)?,
        };
        let (charset, text) = self.fit(walk, b"", text.strip_prefix('\u{FEFF}').unwrap_or(&text))?;
        let text = match declared::update(entity.media_type(), text.into_bytes(), charset.label()) {
            Err(Stop::Stays(..)) => return self.data(entity, boundaries),
            text => text?,
        };
        let write = |newline| {
            let mut bytes = Vec::new();
            writer(charset).append_last(&with_newline(&text, newline)?, &mut bytes).map(|()| bytes)
        };
        let (newline, old) = (entity.place.newline, (entity.transfer.unwrap_or(Transfer::SevenBit), entity.body));
        let bytes = write(newline)?;
        let is_in_mbox = entity.place.is_in_mbox;
        let mut hazards = Hazards::of(boundaries, old, &bytes, is_in_mbox)?;
        hazards.from_lines &= is_in_mbox;
        hazards.quoted_from_lines &= is_in_mbox;
        let has_lines = charset.extends_ascii() || bytes.is_ascii() && !bytes.contains(&0);
        let is_mostly_ascii = bytes.iter().filter(|byte| !byte.is_ascii()).count() <= bytes.len() / 6;
        let (transfer, bytes) = match () {
            () if has_lines && bytes.is_ascii() && !hazards.are_in(&bytes) && !has_lone_dot(&bytes) => {
                (Transfer::SevenBit, bytes)
            }
            () if has_lines && is_mostly_ascii => (Transfer::QuotedPrintable, hazards.quote(&bytes, newline)?),
            // RFC 2045, section 6.8: text in base64 has CRLF for its line ends.
            () => (Transfer::Base64, to_base64(&write(b"\r\n")?, newline)?),
        };
        Ok(Body::New { bytes, transfer, label: Some(charset.label()) })
    }
}
