//! Decides which parts of a field become encoded-words.

use super::field::{Field, Syntax, WHITE_SPACE, append_unquoted, split_part, split_space, split_word};
use super::fold::{Folder, WIDTH};
use super::{Append, WordEncoding};
use crate::{Cause, Converter, Error};
use alloc::string::String;
use alloc::vec::Vec;

/// Encodes one header field, or a bare value, from a converter's source charset to encoded-words in
/// its target charset. The default `encoding` is Q for single-byte charsets, and B for all others.
///
/// Only the words that need it are encoded, and never an address. Each encoded-word starts and ends in
/// ASCII. Lines are folded to 76 columns, with CRLF if the field has one and else with LF; only a
/// longer address or identifier can pass that. A CR or LF that neither folds nor ends the field is
/// encoded, so it cannot start another field.
///
/// # Errors
/// If the field is too long, invalid or unconvertible, or is not ASCII where it has to be.
pub fn encode_header(converter: &Converter, encoding: Option<WordEncoding>, field: &[u8]) -> Result<Vec<u8>, Error> {
    let field = Field::read(converter, field)?;
    let (name, value) = field.text.split_at(field.value_start);
    let encoding =
        encoding.unwrap_or(if converter.target.charset.is_single_byte() { WordEncoding::Q } else { WordEncoding::B });
    let mut writer = Writer { folder: Folder::new(converter, encoding, field.newline), pending: None };
    writer.folder.plain("", name)?;
    let (mut rest, mut space) = (value.trim_matches(WHITE_SPACE), if name.is_empty() { "" } else { " " });
    let mut mailbox: Option<Mailbox> = None;
    while !rest.is_empty() {
        let (part, after) = match field.syntax {
            Syntax::Text => split_word(rest),
            _ => split_part(rest),
        };
        if field.syntax == Syntax::Addresses && mailbox.is_none_or(|mailbox| rest.len() < mailbox.left) {
            mailbox = Some(Mailbox::starting(rest));
        }
        match (field.syntax, part.as_bytes()[0]) {
            (Syntax::Text, _) if needs_encoding(part) || space.len() + part.len() > WIDTH => {
                writer.gather(space, part, false)?
            }
            (Syntax::Text, _) => writer.plain(space, part)?,
            (_, b'(') if needs_encoding(part) => writer.comment(space, part)?,
            (Syntax::Addresses, first) if first != b'<' && is_encoded_name(part, mailbox) => {
                writer.gather(space, part, true)?
            }
            _ => match part.chars().find(|&c| is_unsafe(c)) {
                Some(c) => return Err(Error::plain(Cause::NotEncodable).about(c)),
                // Any white space means the same here, and a long stretch of it would not fit.
                None => writer.plain(&space[..space.len().min(1)], part)?,
            },
        }
        (space, rest) = split_space(after);
    }
    writer.flush()?;
    writer.folder.finish(field.terminator)
}

/// The words up to the next of `<,;:`.
#[derive(Clone, Copy)]
struct Mailbox {
    /// How much of the value is left there.
    left: usize,
    /// Whether they name an address or a group, so that an `@` among them is only text.
    is_name: bool,
}

impl Mailbox {
    fn starting(mut rest: &str) -> Mailbox {
        while !rest.is_empty() && !rest.starts_with(['<', ',', ';', ':']) {
            rest = split_part(rest).1.trim_start_matches(WHITE_SPACE);
        }
        Mailbox { left: rest.len(), is_name: rest.starts_with(['<', ':']) }
    }
}

fn is_encoded_name(word: &str, mailbox: Option<Mailbox>) -> bool {
    let is_name = mailbox.is_some_and(|mailbox| mailbox.is_name);
    let is_too_long = !word.starts_with('(') && word.split(WHITE_SPACE).any(|piece| piece.len() >= WIDTH);
    if is_name { needs_encoding(word) || is_too_long } else { needs_encoding(word) && !word.contains('@') }
}

fn is_unsafe(c: char) -> bool {
    !matches!(c, ' '..='~' | '\t')
}

/// Text that looks like an encoded-word must be encoded too, or it would be decoded.
fn needs_encoding(word: &str) -> bool {
    word.chars().any(is_unsafe) || word.contains("=?")
}

struct Writer<'a> {
    folder: Folder<'a>,
    /// Neighbouring words to encode, and the white space before them. A reader drops the space between
    /// two encoded-words, so that goes inside.
    pending: Option<(&'a str, String)>,
}

impl<'a> Writer<'a> {
    fn gather(&mut self, space: &'a str, word: &str, is_quotable: bool) -> Result<(), Error> {
        let (outside, inside) = if self.pending.is_some() { ("", space) } else { space.split_at(space.len().min(1)) };
        let (_, text) = self.pending.get_or_insert((outside, String::new()));
        text.append_checked(inside)?;
        if is_quotable { append_unquoted(text, word) } else { text.append_checked(word) }
    }

    /// Returns whether there was anything to write.
    fn flush(&mut self) -> Result<bool, Error> {
        let Some((space, text)) = self.pending.take() else { return Ok(false) };
        // RFC 2047, section 5: white space sets an encoded-word off from its neighbours.
        self.folder.encoded(if space.is_empty() && !self.folder.is_empty() { " " } else { space }, &text)?;
        Ok(true)
    }

    fn plain(&mut self, space: &str, text: &str) -> Result<(), Error> {
        let space = if self.flush()? && space.is_empty() { " " } else { space };
        self.folder.plain(space, text)
    }

    fn comment(&mut self, space: &str, comment: &str) -> Result<(), Error> {
        let mut text = String::new();
        append_unquoted(&mut text, comment)?;
        self.plain(&space[..space.len().min(1)], "(")?;
        self.folder.encoded("", text[1..].strip_suffix(')').unwrap_or(&text[1..]))?;
        self.folder.plain("", ")")
    }
}
