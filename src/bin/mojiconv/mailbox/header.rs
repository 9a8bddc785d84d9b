//! A header as a list of fields, each of which is written as it was unless it is changed.

use super::lines::{LONGEST_LINE, Newline, fold, is_blank, lines, split_end, unfold};
use mail_parser::parsers::MessageStream;
use mail_parser::{HeaderName, MessageParser};
use std::borrow::Cow;
use std::sync::LazyLock;

/// It finds the fields, and reads none of them. Its default applies only once some field is named.
static PARSER: LazyLock<MessageParser> =
    LazyLock::new(|| MessageParser::new().ignore_header(HeaderName::Subject).default_header_ignore());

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
        let (mut found, mut fields, mut done) = (Vec::with_capacity(32), Vec::with_capacity(32), 0);
        // The parser's offsets have 32 bits.
        if u32::try_from(length).is_ok() {
            MessageStream::new(text).parse_headers(&PARSER, &mut found);
        }
        let stray = |text: &'a [u8]| (!text.is_empty()).then(|| Field { name: b"", text: text.into() });
        for range in found.iter().map(|field| field.offset_field as usize..field.offset_end as usize) {
            let starts_line = range.start == 0 || text[range.start - 1] == b'\n';
            if let Some(name) = name_of(&text[range.clone()]).filter(|_| starts_line) {
                fields.extend(stray(&text[done..range.start]));
                done = range.end;
                fields.push(Field { name, text: text[range].into() });
            }
        }
        fields.extend(stray(&text[done..]));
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
            self.fields.push(Field { name: name.as_bytes(), text });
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
