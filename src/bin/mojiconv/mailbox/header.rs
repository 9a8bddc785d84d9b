//! A header as a list of fields, each of which is written as it was unless it is changed.

use super::lines::{LONGEST_LINE, Newline, fold, is_blank, lines, split_end, unfold};
use super::text::ESC;
use mail_parser::parsers::MessageStream;
use std::borrow::Cow;

/// Whether a line starts with a name and a colon.
pub fn is_field(line: &[u8]) -> bool {
    name_of(line).is_some()
}

fn name_of(line: &[u8]) -> Option<&[u8]> {
    let (name, rest) = line.split_at(line.iter().position(|&byte| !byte.is_ascii_graphic() || byte == b':')?);
    (!name.is_empty() && rest.iter().find(|byte| !b" \t".contains(byte)) == Some(&b':')).then_some(name)
}

pub struct Field<'a> {
    /// Empty for stray lines that are no field.
    pub name: &'a [u8],
    /// All of it, with its line end.
    pub text: Cow<'a, [u8]>,
}

impl Field<'_> {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.as_bytes())
    }

    /// Whether it has legacy text outside any encoded-word.
    pub fn is_raw(&self) -> bool {
        self.text.contains(&ESC) || str::from_utf8(&self.text).is_err()
    }

    /// The name with its colon, the value, and the line end.
    fn split(&self) -> (&[u8], &[u8], Newline) {
        let (text, end) = split_end(&self.text);
        let (name, value) = text.split_at(memchr::memchr(b':', text).map_or(0, |at| at + 1));
        (name, value, end)
    }
}

pub struct Header<'a> {
    pub fields: Vec<Field<'a>>,
    /// The blank line that ends it. An entity with no body may lack that.
    pub end: &'a [u8],
    pub newline: Newline,
}

impl<'a> Header<'a> {
    /// Splits an entity into its header and its body. `newline` is that of the entity around it.
    pub fn parse(entity: &'a [u8], newline: Newline) -> (Header<'a>, &'a [u8]) {
        let length = lines(entity).take_while(|line| !is_blank(line)).map(<[u8]>::len).sum();
        let (text, rest) = entity.split_at(length);
        let (end, body) = rest.split_at(lines(rest).next().map_or(0, <[u8]>::len));
        let (mut stream, mut fields) = (MessageStream::new(text), Vec::with_capacity(32));
        while stream.offset() < length {
            let start = stream.offset();
            stream.parse_and_ignore();
            let text = &text[start..stream.offset()];
            fields.push(Field { name: name_of(text).unwrap_or_default(), text: text.into() });
        }
        let own = split_end(&entity[..length + end.len()]).1;
        (Header { fields, end, newline: if own.is_empty() { newline } else { own } }, body)
    }

    /// The value of the first field of that name.
    pub fn get(&self, name: &str) -> Option<&[u8]> {
        self.fields.iter().find(|field| field.is(name)).map(|field| field.split().1)
    }

    /// Whether two fields of that name differ. Readers do not agree on which counts.
    pub fn is_ambiguous(&self, name: &str) -> bool {
        let mut values = self.fields.iter().filter(|field| field.is(name)).map(|field| field.split().1.trim_ascii());
        values.next().is_some_and(|first| values.any(|value| !value.eq_ignore_ascii_case(first)))
    }

    /// Changes a field's value where it stands, or adds the field at the end.
    pub fn set(&mut self, name: &'static str, value: &[u8]) {
        if self.get(name).is_none() {
            let text = [name.as_bytes(), b":", self.newline].concat().into();
            // Some readers take a stray line for the start of the body.
            let is_stray = |field: &Field| field.name.is_empty() && !field.text[0].is_ascii_whitespace();
            let at = self.fields.iter().position(is_stray).unwrap_or(self.fields.len());
            self.fields.insert(at, Field { name: name.as_bytes(), text });
        }
        for field in self.fields.iter_mut().filter(|field| field.is(name)) {
            let (start, _, end) = field.split();
            let text = [start, value].concat();
            let is_long = lines(&text).any(|line| split_end(line).0.len() > LONGEST_LINE);
            let folded = is_long.then(|| fold(&unfold(&text), self.newline)).flatten();
            field.text = [&folded.unwrap_or(text), end].concat().into();
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.fields.iter().map(|field| &field.text[..]).chain([self.end]).collect::<Vec<_>>().concat()
    }
}
