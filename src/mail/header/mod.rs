//! Header fields: RFC 2047's encoded-words, and RFC 2231's parameters.
//!
//! `filter` finds the fields of a text, `field` their names, and `token` the parts of a structured value. Only
//! then does `decode` look for words, within a token, and `place` quotes what they give for where it stands.
//! So decoded text is never structure.

mod aliases;
mod content;
mod decode;
mod encode;
mod field;
mod filter;
mod fold;
mod lines;
mod parameter;
mod payload;
mod place;
mod raw;
mod reader;
mod sections;
mod single;
mod token;
mod word;
mod writer;

pub(super) use content::{Content, with_charset};
pub(super) use encode::{Style, encode};
pub(super) use field::name_length;
pub use filter::HeaderFilter;
pub(super) use single::{first_domain, read_field, repair_field};
pub(super) use word::{escaped, hexadecimal};

use super::growth::Append;
use crate::{Cause, Converter, Error};
use alloc::string::String;
use alloc::vec::Vec;

/// The longest header field that is accepted, in bytes: 1 MiB.
pub const MAX_HEADER: usize = 1 << 20;

/// How an encoded-word spells its bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum WordEncoding {
    /// Base64.
    B,
    /// Much like quoted-printable.
    Q,
}

/// Encodes one header field, or a bare value, from a converter's source charset to the MIME form of its
/// target charset. The default `encoding` is Q for single-byte charsets, and B for all others.
///
/// Only the words that need it are encoded, and never an address. A parameter takes RFC 2231's form. Lines
/// are folded at their own white space, to 76 columns where it allows, with CRLF if the field has one and
/// else with LF. A CR or LF that neither folds nor ends the field is encoded, so it cannot start another.
///
/// # Errors
/// If the field is too long, invalid or unconvertible, or is not ASCII where it has to be.
pub fn encode_header(converter: &Converter, encoding: Option<WordEncoding>, field: &[u8]) -> Result<Vec<u8>, Error> {
    if field.len() > MAX_HEADER {
        return Err(Error::plain(Cause::TooLong));
    }
    let mut text = String::new();
    raw::Raw::new(converter).convert(field, true, &mut text)?;
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let field = text.strip_suffix("\r\n").or(text.strip_suffix('\n')).unwrap_or(&text);
    let mut header = encode::encode(converter, encoding.into(), field, newline)?;
    header.append_checked(&text.as_bytes()[field.len()..]).map(|()| header)
}

/// Unfolds a header field, or a bare value, and decodes its encoded-words and RFC 2231's parameters to a
/// converter's target charset. The text between them is in the converter's source charset. Given several
/// fields it decodes each, and a body after them passes as it is.
///
/// The output has the same fields, addresses and parameters as the input, and no decoded control but a tab.
/// A word that cannot be decoded, or that the target cannot hold, stays as it was. If the converter is
/// lenient, damaged words are mended, and raw text that is not in the source charset is guessed at.
///
/// # Errors
/// If a field is too long, or the text outside its words is invalid or unconvertible.
pub fn decode_header(converter: &Converter, field: &[u8]) -> Result<Vec<u8>, Error> {
    HeaderFilter::decoding(converter).apply(field).map(|decoded| decoded.text)
}

/// What [`recover_header`] makes of a field.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// The decoded field.
    pub text: Vec<u8>,
    /// Whether it can take the field's place with nothing lost: all was decoded, nothing became U+FFFD, and
    /// a reader would not take decoded text for an encoded-word.
    pub is_whole: bool,
}

/// Like [`decode_header`], but always lenient, and with a [`guess`](super::guess) at each word's charset. Raw
/// text is UTF-8 if it is well-formed, and else the converter's source charset is its label.
///
/// # Errors
/// If a field is too long, or the target cannot hold the text outside its words.
pub fn recover_header(converter: &Converter, field: &[u8]) -> Result<Recovered, Error> {
    HeaderFilter::recovering(converter).apply(field)
}

/// How far decoding goes to read a field.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    Strict,
    Lenient,
    Guessing,
}

impl Effort {
    fn is_lenient(self) -> bool {
        self != Effort::Strict
    }
}

fn character(scalar: u32) -> char {
    char::from_u32(scalar).unwrap_or(char::REPLACEMENT_CHARACTER)
}
