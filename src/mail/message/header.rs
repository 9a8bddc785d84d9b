//! A header as a list of fields, each of which is written as it was unless it is changed.

use super::lines::{Newline, fold, has_bare_cr, has_long_line, is_blank, is_space, lines, split_end, unfold};
use crate::Error;
use crate::codec::ESC;
use crate::mail::growth::{Append, concat, join, with_room};
use crate::mail::header::name_length;
use alloc::borrow::Cow;
use alloc::vec::Vec;

pub const TYPE: &str = "Content-Type";
pub const ENCODING: &str = "Content-Transfer-Encoding";
pub const DISPOSITION: &str = "Content-Disposition";
pub const LENGTH: &str = "Content-Length";
pub const VERSION: &str = "MIME-Version";

/// Whether a line starts with a name and a colon.
pub fn is_field(line: &[u8]) -> bool {
    name_length(line).is_some()
}

/// Whether bytes are legacy text, and neither ASCII nor UTF-8.
pub fn is_raw(text: &[u8]) -> bool {
    text.contains(&ESC) || str::from_utf8(text).is_err()
}

pub struct Field<'a> {
    /// Empty for stray lines that are no field.
    pub name: &'a [u8],
    /// All of it, with its line end.
    pub text: Cow<'a, [u8]>,
}

/// Splits a text into fields, each with the lines that continue it. A blank line is a field with no name.
pub fn fields(mut text: &[u8]) -> impl Iterator<Item = Field<'_>> {
    core::iter::from_fn(move || {
        let first = lines(text).next()?;
        let mut length = first.len();
        while !is_blank(first) && text.get(length).is_some_and(is_space) {
            length += lines(&text[length..]).next()?.len();
        }
        let name = name_length(first).map_or(&[][..], |length| first[..length - 1].trim_ascii_end());
        Some(Field { name, text: text.split_off(..length)?.into() })
    })
}

impl Field<'_> {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.as_bytes())
    }

    /// Whether it has legacy text outside any encoded-word.
    pub fn is_raw(&self) -> bool {
        is_raw(&self.text)
    }

    /// Whether it has raw text, or what may be an encoded-word or one of RFC 2231's parameters. Most have not.
    pub fn may_need_decoding(&self) -> bool {
        let is_sign = |at: usize| self.text[at] != b'?' || self.text[..at].ends_with(b"=");
        memchr::memchr3_iter(b'?', b'*', ESC, &self.text).any(is_sign) || !self.text.is_ascii()
    }

    /// Whether all readers take it for one field. Some end the header at a name with white space after it, and
    /// some end a line at a bare CR. A name that starts with two hyphens could become a boundary.
    pub fn is_clear(&self) -> bool {
        let has_name = !self.name.is_empty() && self.text[self.name.len()] == b':';
        has_name && !self.name.starts_with(b"--") && !has_bare_cr(&self.text)
    }

    /// Without its line end.
    pub fn content(&self) -> &[u8] {
        split_end(&self.text).0
    }

    pub fn value(&self) -> &[u8] {
        let content = self.content();
        &content[name_length(content).unwrap_or(0)..]
    }

    /// Puts other bytes in place of all but its line end.
    pub fn replace(&mut self, mut content: Vec<u8>) -> Result<(), Error> {
        content.append_checked(split_end(&self.text).1)?;
        self.text = content.into();
        Ok(())
    }
}

pub struct Header<'a> {
    pub fields: Vec<Field<'a>>,
    /// The blank line that ends it. An entity with no body may lack that.
    end: &'a [u8],
    pub newline: Newline,
}

impl<'a> Header<'a> {
    /// Splits an entity into its header and its body. `newline` is that of the entity around it. `None` if the
    /// header has more than `limit` bytes.
    pub fn parse(entity: &'a [u8], newline: Newline, limit: usize) -> Result<Option<(Header<'a>, &'a [u8])>, Error> {
        let (mut header, mut length) = (Header { fields: with_room(16)?, end: b"", newline }, 0);
        for field in fields(entity) {
            length += field.text.len();
            if length > limit {
                return Ok(None);
            }
            header.newline = Some(split_end(&field.text).1).filter(|end| !end.is_empty()).unwrap_or(header.newline);
            if is_blank(&field.text) {
                header.end = header.newline;
                break;
            }
            header.fields.append_checked(field)?;
        }
        Ok(Some((header, &entity[length..])))
    }

    pub fn named(&self, name: &str) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(move |field| field.is(name))
    }

    /// The value of the first field of that name.
    pub fn get(&self, name: &str) -> Option<&[u8]> {
        self.named(name).next().map(Field::value)
    }

    /// Whether two fields of that name differ. Readers do not agree on which counts.
    pub fn is_ambiguous(&self, name: &str) -> bool {
        let mut values = self.named(name).map(|field| field.value().trim_ascii());
        // A boundary's case matters.
        let is_same = |one: &[u8], other: &[u8]| one == other || name == ENCODING && one.eq_ignore_ascii_case(other);
        values.next().is_some_and(|first| values.any(|value| !is_same(first, value)))
    }

    /// Changes a field's value where it stands, or adds the field at the end.
    pub fn set(&mut self, name: &'static str, value: &[u8]) -> Result<(), Error> {
        if self.get(name).is_none() {
            if let Some(last) = self.fields.last_mut().filter(|last| !last.text.ends_with(b"\n")) {
                last.text = concat(&[&last.text[..], self.newline])?.into();
            }
            let text = concat(&[name.as_bytes(), b":", self.newline])?.into();
            self.fields.append_checked(Field { name: name.as_bytes(), text })?;
        }
        for field in self.fields.iter_mut().filter(|field| field.is(name)) {
            let text = concat(&[field.name, b":", value])?;
            let folded = if has_long_line(&text) { fold(&unfold(&text)?, self.newline)? } else { None };
            field.replace(folded.unwrap_or(text))?;
        }
        Ok(())
    }

    /// Its bytes, if any field has changed.
    pub fn changed(&self) -> Result<Option<Vec<u8>>, Error> {
        if self.fields.iter().all(|field| matches!(field.text, Cow::Borrowed(_))) {
            return Ok(None);
        }
        join(self.fields.iter().map(|field| &field.text[..]).chain([self.end])).map(Some)
    }
}

/// The number that a `Content-Length` gives.
pub fn stated_length(value: &[u8]) -> Option<usize> {
    str::from_utf8(value).ok()?.trim_ascii().parse().ok()
}
