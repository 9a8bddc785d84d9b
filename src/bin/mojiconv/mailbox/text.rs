//! Reads a text part's bytes, whatever its label says.

use super::lines::lines;
use memchr::memmem::Finder;
use mojiconv::mail::guess;
use mojiconv::{Converter, Options, Stop};
use std::sync::LazyLock;

pub const ESC: u8 = 0x1B;

/// A lenient converter to UTF-8.
pub fn reader(charset: &str) -> Result<Converter, String> {
    let mut options = Options::default();
    options.lenient = true;
    Converter::with_options(charset, "UTF-8", options).map_err(|error| error.to_string())
}

/// The text in UTF-8, and the charset that it was in.
pub fn read(label: Option<&str>, bytes: &[u8]) -> Result<(Vec<u8>, &'static str), String> {
    let charset = guess(label, bytes).charset.name();
    let (mut converter, mut rest) = (reader(charset)?, bytes);
    let (mut text, mut length) = (vec![0; bytes.len() + bytes.len() / 2 + 64], 0);
    loop {
        let (room, is_end) = (&mut text[length..], rest.is_empty());
        let progress = if is_end { converter.finish(room) } else { converter.convert(rest, room) };
        (rest, length) = (&rest[progress.read..], length + progress.written);
        match progress.stop {
            Stop::Error(error) | Stop::Incomplete(error) => {
                let cause = error.to_string();
                // The advice after the cause is for plain conversion.
                let cause = cause.split("; ").next().unwrap_or_default();
                return Err(format!("byte {} of the text: {cause}", error.offset()));
            }
            Stop::OutputFull => text.resize(2 * text.len(), 0),
            _ if is_end => break,
            _ => {}
        }
    }
    text.truncate(length);
    // A second pass would read it again.
    if memchr::memchr(ESC, &text).is_some() && guess(Some("UTF-8"), &text).charset.name() != "UTF-8" {
        return Err(format!("read as {charset}, the text still has the escapes of ISO 2022"));
    }
    Ok((text, charset))
}

/// Whether it has OpenPGP's armour (RFC 4880, section 6.2), whose signature covers the bytes as they are.
pub fn is_signed_or_encrypted(text: &[u8]) -> bool {
    static ARMOUR: LazyLock<Finder> = LazyLock::new(|| Finder::new("-----BEGIN PGP "));
    let is_armour = |line: &[u8]| {
        matches!(line.trim_ascii_end(), b"-----BEGIN PGP SIGNED MESSAGE-----" | b"-----BEGIN PGP MESSAGE-----")
    };
    ARMOUR.find(text).is_some() && lines(text).any(is_armour)
}
