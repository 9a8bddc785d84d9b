//! Reads a text part's bytes, whatever its label says.

use super::declared;
use super::entity::{DAMAGED_BASE64, Entity};
use super::lines::{has_line_starting, lines};
use super::transfer::Decoded;
use super::walk::Walk;
use super::warning::{Concern, Stop};
use crate::codec::ESC;
use crate::guess::{repair, stretches_under};
use crate::mail::clues::is_legacy;
use crate::mail::growth::{Append, to_string, with_room};
use crate::{Cause, Charset, Converter, Error, Options};
use alloc::string::String;
use alloc::vec::Vec;

#[derive(Default)]
pub struct Text {
    /// With U+FFFD for any damage.
    pub utf8: Vec<u8>,
    /// What the first damage is.
    pub damage: Option<String>,
    /// Whether the bytes are no text at all. The rest then means nothing.
    pub is_binary: bool,
}

impl Walk {
    pub fn read_text(&mut self, entity: &Entity, decoded: &Decoded) -> Result<Text, Error> {
        let Decoded { bytes, footer, damage } = decoded;
        let label = self.clues.label(entity.label().or_else(|| declared::label(entity.media_type(), bytes)));
        let (mut text, (before, after)) = (Text::default(), bytes.split_at(damage.unwrap_or(bytes.len())));
        self.append(label, before, &mut text)?;
        if damage.is_some() {
            text.damage = Some(to_string(DAMAGED_BASE64)?);
            text.utf8.append_checked("\u{FFFD}".as_bytes())?;
            self.append(label, after, &mut text)?;
        }
        if !footer.is_empty() {
            if !text.utf8.ends_with(b"\n") {
                text.utf8.append_checked(entity.place.newline)?;
            }
            self.append(label.filter(|label| label.extends_ascii()), footer, &mut text)?;
        }
        Ok(text)
    }

    /// Reads each stretch of the bytes in its own charset.
    fn append(&mut self, label: Option<Charset>, bytes: &[u8], text: &mut Text) -> Result<(), Error> {
        for stretch in stretches_under(label, bytes) {
            if stretch.guess.is_binary {
                text.is_binary = true;
                break;
            }
            let (start, bytes) = (stretch.range.start as u64, &bytes[stretch.range]);
            let charset = self.clues.settle(stretch.guess.charset, bytes);
            self.clues.hint = self.clues.hint.or(is_legacy(charset).then_some(charset));
            text.append(charset, bytes, start)?;
        }
        Ok(())
    }

    /// Repairs each line that is mojibake, if that was asked for.
    pub fn repair_text(&mut self, utf8: Vec<u8>) -> Result<Vec<u8>, Error> {
        if !self.repairs {
            return Ok(utf8);
        }
        let mut output = with_room(utf8.len())?;
        for (line, number) in lines(&utf8).zip(1_usize..) {
            let repaired = str::from_utf8(line).map_or(Ok(None), repair)?;
            output.append_checked(repaired.as_ref().map_or(line, |repaired| repaired.text.as_bytes()))?;
            repaired.iter().try_for_each(|repaired| {
                self.note_repair(b"", format_args!("line {number} of the text: "), repaired)
            })?;
        }
        Ok(output)
    }
}

impl Text {
    /// Appends bytes of one charset, which start at an offset in their part.
    fn append(&mut self, charset: Charset, mut bytes: &[u8], offset: u64) -> Result<(), Error> {
        let mut converter = Converter::between(charset, Charset::UTF_8, Options::new().lenient(true))?;
        // A call makes room for all of its input, so after an error the calls start small again.
        let mut size = bytes.len();
        while !bytes.is_empty() {
            let is_last = size >= bytes.len();
            let progress = converter.append(&bytes[..size.min(bytes.len())], &mut self.utf8);
            (bytes, size) = (&bytes[progress.read..], size.saturating_mul(2));
            let (error, skipped) = match progress.stop {
                crate::Stop::Error(error) if error.cause() == Cause::OutOfMemory => return Err(error),
                crate::Stop::Error(error) => (error, error.bytes().len()),
                crate::Stop::Incomplete(error) if is_last => (error, bytes.len()),
                _ => continue,
            };
            if self.damage.is_none() {
                let (at, reason) = (offset + error.offset(), error.reason());
                self.damage = Some(to_string(format_args!("byte {at} of the text: {reason}"))?);
            }
            self.utf8.append_checked("\u{FFFD}".as_bytes())?;
            (bytes, size) = (&bytes[skipped..], 64);
            // The fault is then in what the converter holds back.
            if skipped == 0 {
                converter.reset();
            }
        }
        converter.append_last(b"", &mut self.utf8)
    }

    /// The text, if it can take the place of its bytes with nothing lost.
    pub fn whole(self, bytes: &[u8]) -> Result<Vec<u8>, Stop> {
        // Some mailers end a text with the NUL of a C string.
        let has_nul = || memchr::memchr(0, &self.utf8).is_some_and(|at| !self.utf8[at + 1..].trim_ascii().is_empty());
        let has_escapes = || {
            let is_read_again = |charset| ![Charset::UTF_8, Charset::ASCII].contains(&charset);
            memchr::memchr(ESC, &self.utf8).is_some()
                && stretches_under(Some(Charset::UTF_8), &self.utf8).any(|stretch| is_read_again(stretch.guess.charset))
        };
        match &self.damage {
            _ if has_line_starting(bytes, b"=ybegin ") => {
                Err(Stop::new(Concern::Unconvertible, "it holds a file in yEnc"))
            }
            _ if self.is_binary || has_nul() => Err(Stop::new(Concern::Unconvertible, "it holds binary data")),
            Some(damage) => Err(Stop::new(Concern::Damaged, damage)),
            None if has_escapes() => {
                Err(Stop::new(Concern::Damaged, "once read, it still has the escapes of ISO 2022"))
            }
            None => Ok(self.utf8),
        }
    }
}
