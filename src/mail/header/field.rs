//! A header field's parts, and the syntax that its name gives its value (RFC 5322).

use super::{Append, MAX_HEADER, append_scalar};
use crate::mail::scanner::{Scanner, Token};
use crate::{Cause, Converter, Error};
use alloc::string::String;

pub const WHITE_SPACE: [char; 2] = [' ', '\t'];

/// The text before the first white space, and the rest.
pub fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(WHITE_SPACE).unwrap_or(text.len()))
}

/// The white space that a text starts with, and the rest.
pub fn split_space(text: &str) -> (&str, &str) {
    text.split_at(text.len() - text.trim_start_matches(WHITE_SPACE).len())
}

/// Where a field's value may have encoded-words (RFC 2047, section 5).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// Anywhere.
    Text,
    /// In display names and comments.
    Addresses,
    /// In comments.
    Structured,
}

const ADDRESS_FIELDS: &str = "from sender reply-to to cc bcc mail-followup-to mail-reply-to \
    disposition-notification-to return-receipt-to errors-to delivered-to list-id";
const STRUCTURED_FIELDS: &str = "date message-id in-reply-to references received return-path mime-version \
    content-type content-disposition content-transfer-encoding content-id content-language dkim-signature \
    authentication-results list-help list-unsubscribe list-subscribe list-post list-owner list-archive";

pub struct Field {
    /// Unfolded, and without its line end.
    pub text: String,
    /// The length of the name and its colon, or 0 for a bare value.
    pub value_start: usize,
    pub syntax: Syntax,
    /// CRLF if the field has one anywhere, or else LF.
    pub newline: &'static str,
    /// Its own line end, if it had one.
    pub terminator: &'static str,
}

impl Field {
    /// Reads a field in the converter's source charset.
    pub fn read(converter: &Converter, bytes: &[u8]) -> Result<Field, Error> {
        if bytes.len() > MAX_HEADER {
            return Err(Error::plain(Cause::TooLong));
        }
        let (mut scanner, mut text, mut has_crlf) = (Scanner::new(converter), String::new(), false);
        let mut visit = |converter: &mut Converter, token: Token| {
            for scalar in token.scalars(converter)? {
                has_crlf |= scalar == 0x0A && text.ends_with('\r');
                if matches!(scalar, 0x09 | 0x20) {
                    strip_line_end(&mut text);
                }
                if !(scalar == 0xFEFF && converter.source.is_at_start) {
                    append_scalar(&mut text, scalar)?;
                }
            }
            Ok(())
        };
        scanner.feed(bytes, &mut visit).and_then(|()| scanner.finish(&mut visit))?;
        let terminator = strip_line_end(&mut text);
        let is_name =
            |name: &&str| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_graphic()) && !name.contains("=?");
        let name = text.split_once(':').map(|(name, _)| name).filter(is_name);
        let newline = if has_crlf { "\r\n" } else { "\n" };
        let (value_start, syntax) = name.map_or((0, Syntax::Text), |name| (name.len() + 1, syntax_of(name)));
        Ok(Field { text, value_start, syntax, newline, terminator })
    }
}

fn strip_line_end(text: &mut String) -> &'static str {
    let end = ["\r\n", "\n"].into_iter().find(|end| text.ends_with(end)).unwrap_or("");
    text.truncate(text.len() - end.len());
    end
}

fn syntax_of(name: &str) -> Syntax {
    let name = name
        .split_at_checked(7)
        .filter(|(start, _)| start.eq_ignore_ascii_case("resent-"))
        .map_or(name, |(_, rest)| rest);
    let is_in = |names: &str| names.split_whitespace().any(|known| known.eq_ignore_ascii_case(name));
    match () {
        () if is_in(ADDRESS_FIELDS) => Syntax::Addresses,
        () if is_in(STRUCTURED_FIELDS) => Syntax::Structured,
        () => Syntax::Text,
    }
}

/// Where a structured value stands: in a quoted string, in comments, or in neither.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub is_quoted: bool,
    pub comments: usize,
    is_escaped: bool,
}

impl Context {
    pub fn is_outside(self) -> bool {
        !self.is_quoted && self.comments == 0
    }

    /// Moves past a character. Returns whether it is text, not a quote mark or a backslash that escapes.
    pub fn read(&mut self, c: char) -> bool {
        match c {
            _ if core::mem::take(&mut self.is_escaped) => {}
            '\\' if !self.is_outside() => self.is_escaped = true,
            '"' if self.comments == 0 => {
                self.is_quoted = !self.is_quoted;
                return false;
            }
            '(' if !self.is_quoted => self.comments += 1,
            ')' if !self.is_quoted => self.comments = self.comments.saturating_sub(1),
            _ => {}
        }
        !self.is_escaped
    }
}

/// Splits off the first part of a structured value, which is not empty and does not start with white
/// space: a comment, an address in angle brackets, one of `,;:`, or a word with any quoted strings.
pub fn split_part(value: &str) -> (&str, &str) {
    let (mut context, first) = (Context::default(), value.chars().next());
    for (at, c) in value.char_indices() {
        let was_outside = context.is_outside();
        context.read(c);
        match (first, c) {
            (Some('('), _) if context.is_outside() => return value.split_at(at + 1),
            (Some('<'), '>') | (Some(',' | ';' | ':'), _) if was_outside => return value.split_at(at + 1),
            (Some('(' | '<'), _) => {}
            (_, ' ' | '\t' | '(' | '<' | ',' | ';' | ':') if was_outside => return value.split_at(at),
            _ => {}
        }
    }
    (value, "")
}

/// Appends a word or a comment without its quoting.
pub fn append_unquoted(text: &mut String, part: &str) -> Result<(), Error> {
    let mut context = Context::default();
    part.chars().filter(|&c| context.read(c)).try_for_each(|c| text.append_checked(c.encode_utf8(&mut [0; 4])))
}
