//! Rewrites a message part by part. MIME calls both an entity: a header, and a body.

use super::header::{Header, is_field};
use super::lines::{Newline, first_line, lines, newline_of, split_end, with_newline};
use super::parameters::{Content, LONGEST_FIELD, with_utf8};
use super::transfer::{Hazards, Transfer, to_base64};
use super::{fields, multipart, text};
use std::borrow::Cow;

const DEEPEST: usize = 100;
const TYPE: &str = "Content-Type";
const ENCODING: &str = "Content-Transfer-Encoding";
const DISPOSITION: &str = "Content-Disposition";
/// The fields that say what to do with the body.
const MIME_FIELDS: [&str; 3] = [TYPE, ENCODING, DISPOSITION];

/// Output, of which all that does not change is borrowed from the input.
pub type Pieces<'a> = Vec<Cow<'a, [u8]>>;

/// Where an entity stands.
#[derive(Clone, Copy)]
struct Place {
    role: Role,
    depth: usize,
    newline: Newline,
    /// Whether its last line must have an end, as an mbox's separator comes next.
    must_end_line: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Message,
    Part,
    /// It is a message, unless it says otherwise.
    PartOfDigest,
}

/// What has become of a body, or of an entity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    None,
    SevenBit,
    EightBit,
}

impl Change {
    fn to(new: &[u8]) -> Change {
        if new.is_ascii() { Change::SevenBit } else { Change::EightBit }
    }
}

pub struct Rewriter {
    /// The label for text that has none.
    default: Option<String>,
    /// The charset of the message's first text that was not UTF-8. Raw text in its headers is likely the same.
    hint: Option<&'static str>,
    /// For each multipart around the entity in hand, its boundary after two hyphens, and the number of the part.
    delimiters: Vec<Vec<u8>>,
    numbers: Vec<usize>,
    warnings: Vec<String>,
}

impl Rewriter {
    pub fn new(label: Option<&str>) -> Rewriter {
        let default = label.map(str::to_owned);
        Rewriter { default, hint: None, delimiters: Vec::new(), numbers: Vec::new(), warnings: Vec::new() }
    }

    /// Returns the warnings.
    pub fn rewrite<'a>(
        &mut self,
        bytes: &'a [u8],
        newline: Newline,
        is_mbox: bool,
        out: &mut Pieces<'a>,
    ) -> Vec<String> {
        let must_end_line = is_mbox && bytes.ends_with(b"\n");
        self.message(bytes, Place { role: Role::Message, depth: 0, newline, must_end_line }, out);
        std::mem::take(&mut self.warnings)
    }

    fn warn(&mut self, cause: &str) {
        let numbers: Vec<String> = self.numbers.iter().map(usize::to_string).collect();
        let part = if numbers.is_empty() { String::new() } else { format!("part {}: ", numbers.join(".")) };
        self.warnings.push(format!("{part}{cause}"));
    }

    fn message<'a>(&mut self, bytes: &'a [u8], place: Place, out: &mut Pieces<'a>) -> Change {
        let is_envelope = |line: &&[u8]| (line.starts_with(b"From ") || line.starts_with(b">From ")) && !is_field(line);
        let (envelope, rest) = bytes.split_at(lines(bytes).take_while(is_envelope).map(<[u8]>::len).sum());
        let first = split_end(first_line(rest)).0;
        // New fields straight after a `From ` line would make a separator of it. Only the mbox's own may be one.
        let may_be_bare = lines(envelope).count() <= usize::from(place.depth == 0);
        let fault = match first {
            _ if split_end(first_line(bytes)).0.trim_ascii_end().contains(&b'\r') => "its lines end in a bare CR",
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] | [_, 0, ..] => {
                "it looks like UTF-16, which mail never is (convert it first, with --guess)"
            }
            _ if !(is_field(first) || first.is_empty() && may_be_bare) => "it does not start with a header",
            _ => {
                out.push(envelope.into());
                let outer = self.hint.take();
                let change = self.entity(rest, Place { role: Role::Message, ..place }, out);
                self.hint = outer;
                return change;
            }
        };
        self.warn(fault);
        out.push(bytes.into());
        Change::None
    }

    fn entity<'a>(&mut self, bytes: &'a [u8], place: Place, out: &mut Pieces<'a>) -> Change {
        if place.depth > DEEPEST {
            self.warn(&format!("it is nested more than {DEEPEST} levels deep"));
            out.push(bytes.into());
            return Change::None;
        }
        let (mut header, body) = Header::parse(bytes, place.newline);
        let (old_header, slot) = (&bytes[..bytes.len() - body.len()], out.len());
        out.push(old_header.into());
        // Raw text may hold quotes and semicolons, so these are decoded before they are read.
        self.decode_fields(&mut header, true);
        let change = self.body(&mut header, body, place, out).unwrap_or_else(|cause| {
            self.warn(&cause);
            Change::None
        });
        if change == Change::None {
            out.truncate(slot + 1);
            out.push(body.into());
        } else {
            update_length(&mut header, body.len(), &out[slot + 1..]);
        }
        self.decode_fields(&mut header, false);
        if header.fields.iter().all(|field| matches!(field.text, Cow::Borrowed(_))) {
            return change;
        }
        out[slot] = header.to_bytes().into();
        change.max(Change::to(&out[slot]))
    }

    /// Decodes either [`MIME_FIELDS`], or the others.
    fn decode_fields(&mut self, header: &mut Header, are_mime: bool) {
        let labels = [self.hint, self.default.as_deref()];
        let chosen = header.fields.iter_mut().filter(|field| MIME_FIELDS.iter().any(|name| field.is(name)) == are_mime);
        let causes: Vec<_> = chosen.filter_map(|field| fields::decode(field, &labels, header.newline).err()).collect();
        causes.iter().for_each(|cause| self.warn(cause));
    }

    /// Writes a new body, and changes the header to suit. Whatever it has written is void unless there is a change.
    fn body<'a>(
        &mut self,
        header: &mut Header,
        body: &'a [u8],
        place: Place,
        out: &mut Pieces<'a>,
    ) -> Result<Change, String> {
        // With no blank line before it, the start of the text is among the fields. Half of it must not be converted.
        if body.is_empty() || header.fields.last().is_some_and(|last| last.name.is_empty() && last.is_raw()) {
            return Ok(Change::None);
        }
        let read = |name| match header.get(name).unwrap_or_default() {
            value if value.len() > LONGEST_FIELD => Err(format!("its {name} is too long")),
            value => Ok(Content::parse(value)),
        };
        let (content, transfer) = (read(TYPE)?, Transfer::parse(&read(ENCODING)?.kind));
        let inner = Place { role: Role::Part, depth: place.depth + 1, newline: header.newline, ..place };
        let is_message = match (&content.kind[..], &content.subtype[..]) {
            ("multipart", "signed" | "encrypted") => return Ok(Change::None),
            ("multipart", _) => {
                let change = self.multipart(&content, body, inner, out)?;
                return Ok(widen(header, transfer.ok(), change));
            }
            ("message", "rfc822" | "global" | "news") => true,
            ("", _) if place.role == Role::PartOfDigest => true,
            ("text" | "", _) if read(DISPOSITION)?.kind != "attachment" => false,
            _ => return Ok(Change::None),
        };
        let new = match transfer? {
            transfer if is_message && !transfer.is_encoded() => {
                return Ok(widen(header, Some(transfer), self.message(body, inner, out)));
            }
            transfer if is_message => self.encoded_message(header, transfer, body, inner)?,
            transfer => self.text(header, &content, transfer, body, place.role)?,
        };
        let Some(mut new) = new else { return Ok(Change::None) };
        if place.must_end_line && !new.is_empty() && !new.ends_with(b"\n") {
            new.extend_from_slice(header.newline);
        }
        let change = Change::to(&new);
        out.push(new.into());
        Ok(change)
    }

    fn multipart<'a>(
        &mut self,
        content: &Content,
        body: &'a [u8],
        place: Place,
        out: &mut Pieces<'a>,
    ) -> Result<Change, String> {
        let boundary = content.boundary.as_ref().ok_or("it is a multipart with no boundary")?;
        let delimiter = format!("--{boundary}").into_bytes();
        let parts = multipart::parts(body, &delimiter);
        if parts.is_empty() {
            return Err("it is a multipart whose boundary starts no part".to_owned());
        }
        let role = if content.subtype == "digest" { Role::PartOfDigest } else { Role::Part };
        let (mut change, mut done) = (Change::None, 0);
        self.delimiters.push(delimiter);
        for (part, number) in parts.into_iter().zip(1..) {
            out.push(body[done..part.start].into());
            done = part.end;
            let place = Place { role, must_end_line: place.must_end_line && done == body.len(), ..place };
            self.numbers.push(number);
            change = change.max(self.entity(&body[part], place, out));
            self.numbers.pop();
        }
        self.delimiters.pop();
        out.push(body[done..].into());
        Ok(change)
    }

    /// Returns the new body, unless the old one serves.
    fn text(
        &mut self,
        header: &mut Header,
        content: &Content,
        transfer: Transfer,
        body: &[u8],
        role: Role,
    ) -> Result<Option<Vec<u8>>, String> {
        let bytes = transfer.decode(body)?;
        if text::is_signed_or_encrypted(&bytes) {
            return Ok(None);
        }
        let (text, charset) = text::read(content.charset.as_deref().or(self.default.as_deref()), &bytes)?;
        if !matches!(charset, "UTF-8" | "US-ASCII") {
            self.hint.get_or_insert(charset);
        }
        let is_ascii = text.is_ascii();
        let says_ascii = content.charset.as_ref().is_none_or(|label| label.eq_ignore_ascii_case("US-ASCII"));
        let is_labelled_right = text == *bytes && (content.is_utf8() || is_ascii && says_ascii);
        let is_wide_enough = transfer == Transfer::EightBit || transfer == Transfer::SevenBit && is_ascii;
        if is_labelled_right && is_wide_enough {
            return Ok(None);
        }
        let hazards = Hazards::new(&self.delimiters, body, &text);
        let (new_transfer, new) = match hazards.are_in(&text) {
            true if is_labelled_right && transfer.is_encoded() => return Ok(None),
            true => (Transfer::QuotedPrintable, hazards.quote(&text, header.newline)),
            false if transfer.is_encoded() => (Transfer::EightBit, with_newline(&text, header.newline)),
            false => (if is_wide_enough { transfer } else { Transfer::EightBit }, text),
        };
        refuse_if_ambiguous(header)?;
        let new_type = match header.get(TYPE) {
            _ if content.is_utf8() => None,
            Some(value) if !value.trim_ascii().is_empty() => {
                Some(with_utf8(value).ok_or("its Content-Type is too malformed to take a new charset")?)
            }
            _ => Some(b" text/plain; charset=UTF-8".to_vec()),
        };
        if role == Role::Message && header.get("MIME-Version").is_none() {
            header.set("MIME-Version", b" 1.0");
        }
        if let Some(value) = new_type {
            header.set(TYPE, &value);
        }
        if new_transfer != transfer {
            header.set(ENCODING, new_transfer.value());
        }
        Ok(Some(new))
    }

    /// Returns the new body of a message that is itself in base64 or quoted-printable, unless the old one serves.
    fn encoded_message(
        &mut self,
        header: &mut Header,
        transfer: Transfer,
        body: &[u8],
        place: Place,
    ) -> Result<Option<Vec<u8>>, String> {
        refuse_if_ambiguous(header)?;
        let (bytes, mut pieces) = (transfer.decode(body)?, Vec::new());
        let warnings = self.warnings.len();
        let change = self.message(&bytes, place, &mut pieces);
        let message = pieces.concat();
        // Mixed line ends may be those of a binary part.
        let is_uniform = newline_of(&message).is_some_and(|newline| with_newline(&message, newline) == message);
        let is_whole = self.warnings.len() == warnings;
        if is_whole && is_uniform && !Hazards::new(&self.delimiters, body, &message).are_in(&message) {
            header.set(ENCODING, Transfer::EightBit.value());
            return Ok(Some(with_newline(&message, header.newline)));
        }
        Ok((change != Change::None).then(|| {
            header.set(ENCODING, Transfer::Base64.value());
            to_base64(&message, header.newline)
        }))
    }
}

fn refuse_if_ambiguous(header: &Header) -> Result<(), String> {
    let name = [TYPE, ENCODING].into_iter().find(|name| header.is_ambiguous(name));
    name.map_or(Ok(()), |name| Err(format!("it has two {name} fields that differ")))
}

/// An entity that holds 8-bit parts must say so too (RFC 2045, section 6.4).
fn widen(header: &mut Header, transfer: Option<Transfer>, change: Change) -> Change {
    if change == Change::EightBit && transfer == Some(Transfer::SevenBit) {
        header.set(ENCODING, Transfer::EightBit.value());
    }
    change
}

/// Some readers of an mbox find the next message by `Content-Length`. Writers differ on whether the last line end counts.
fn update_length(header: &mut Header, old: usize, new: &[Cow<[u8]>]) {
    let stated = header.get("Content-Length").and_then(|value| str::from_utf8(value).ok()?.trim().parse().ok());
    if let Some(stated) = stated.filter(|stated: &usize| stated.abs_diff(old) <= 2) {
        let length = (stated + new.iter().map(|piece| piece.len()).sum::<usize>()).saturating_sub(old);
        header.set("Content-Length", format!(" {length}").as_bytes());
    }
}
