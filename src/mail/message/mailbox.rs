//! Splits a file into messages.

use super::envelope::{is_from_line, lead_length};
use super::header::{LENGTH, fields, stated_length};
use super::lines::{LONGEST_LINE, first_line, is_blank, is_cr_only, swap_line_ends};
use super::{Extent, MAX_MESSAGE, Message};
use crate::mail::MAX_HEADER;
use crate::mail::header::name_length;
use arrayvec::ArrayVec;
use memchr::memmem;

/// Enough to see a separator, and the name of the field after it.
const LOOKAHEAD: usize = 2 * LONGEST_LINE;

/// Splits a file, which is one message or an mbox, into messages. It holds no heap memory.
///
/// ```
/// use mojiconv::mail::Mailbox;
///
/// let mut rest = &b"From a\nSubject: one\n\n1\n\nFrom b\nSubject: two\n\n2\n"[..];
/// let mut mailbox = Mailbox::new();
/// while let Some(message) = mailbox.next_message(rest, false) {
///     rest = &rest[message.bytes().len()..];
/// }
/// assert_eq!(mailbox.count(), 2);
/// ```
#[derive(Clone, Default, Debug)]
pub struct Mailbox {
    /// Known once the file's start is.
    format: Option<Format>,
    /// How far into the unused bytes there is no separator.
    searched: usize,
    /// Whether the unused bytes are the rest of a message that was too large to wait for.
    is_inside: bool,
    count: u64,
}

#[derive(Clone, Copy, Debug)]
struct Format {
    is_mbox: bool,
    /// Whether its lines end in a bare CR.
    is_cr_only: bool,
    /// Whether its first separator has a date. The others are then expected to have one.
    has_dates: bool,
}

impl Mailbox {
    /// Starts on a file.
    pub fn new() -> Mailbox {
        Mailbox::default()
    }

    /// How many messages have been started. That is the number of the last one, from 1.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether the file is an mbox. It is `false` until a message has been returned.
    pub fn is_mbox(&self) -> bool {
        self.count > 0 && self.format.is_some_and(|format| format.is_mbox)
    }

    /// The message that `unused` starts with, with its separator and the blank line after it.
    ///
    /// Pass what follows [`Message::bytes`] to the next call. After `None`, pass the same bytes again with more
    /// of the file after them; or stop, if `has_more` was false. A message of more than [`MAX_MESSAGE`] bytes may
    /// come in several pieces, so that it need not fit in memory. No operation changes those.
    pub fn next_message<'a>(&mut self, unused: &'a [u8], has_more: bool) -> Option<Message<'a>> {
        let limit = if has_more { unused.len().checked_sub(LOOKAHEAD)? } else { unused.len() };
        let format = *self.format.get_or_insert_with(|| Format::of(unused));
        let end = match format.is_mbox.then(|| self.separator(unused, limit, has_more, format)).flatten() {
            None if !has_more => Some(unused.len()),
            end => end,
        };
        let is_too_large = self.is_inside || limit > MAX_MESSAGE;
        let length = end.or(is_too_large.then_some(limit)).filter(|&length| length > 0)?;
        let extent = match (self.is_inside, end) {
            (true, _) => Extent::Rest,
            (false, None) => Extent::Start,
            (false, Some(_)) => Extent::Whole,
        };
        self.count += u64::from(!self.is_inside);
        (self.searched, self.is_inside) = (0, end.is_none());
        Some(Message { bytes: &unused[..length], extent })
    }

    /// Where the next message starts, if that is known, and is no further than `limit`.
    fn separator(&mut self, bytes: &[u8], limit: usize, has_more: bool, format: Format) -> Option<usize> {
        let start = if self.is_inside { self.searched } else { self.searched.max(lead_length(bytes)) };
        let needle = if format.is_cr_only { b"\rFrom " } else { b"\nFrom " };
        let mut candidates =
            memmem::find_iter(&bytes[start..], needle).map(|at| start + at + 1).take_while(|&at| at <= limit);
        let found = candidates.find(|&at| format.is_separator(&bytes[at..]));
        self.searched = found.map_or(start.max(limit), |at| at - 1);
        let found = found?;
        // A `Content-Length` that is right outranks the `From ` lines before its end.
        match (!self.is_inside).then(|| stated_end(&bytes[..found])).flatten().filter(|&end| end > found) {
            Some(end) if has_more && end + 4 > limit => None,
            Some(end) => Some(format.start_after(bytes, end).unwrap_or(found)),
            None => Some(found),
        }
    }
}

impl Format {
    fn of(bytes: &[u8]) -> Format {
        let start = &bytes[..bytes.len().min(LOOKAHEAD)];
        let format = Format { is_mbox: false, is_cr_only: is_cr_only(start), has_dates: false };
        let start = format.window(start);
        let first = first_line(&start[lead_length(&start)..]);
        Format { is_mbox: is_from_line(first), has_dates: has_date(first), ..format }
    }

    /// The start of the bytes, with LF for a line end.
    fn window(self, bytes: &[u8]) -> ArrayVec<u8, LOOKAHEAD> {
        let mut window = ArrayVec::try_from(&bytes[..bytes.len().min(LOOKAHEAD)]).unwrap_or_default();
        if self.is_cr_only {
            swap_line_ends(&mut window);
        }
        window
    }

    /// Where the next message starts or the file ends, if at most two line ends stand between that and `end`.
    fn start_after(self, bytes: &[u8], end: usize) -> Option<usize> {
        let start = end + bytes.get(end..)?.iter().take(4).take_while(|byte| b"\r\n".contains(byte)).count();
        (start == bytes.len() || bytes[start - 1] == b'\n' && self.is_separator(&bytes[start..])).then_some(start)
    }

    /// Not all mailers quote a `From ` in the text. A real separator has a date (RFC 4155), or else it has a
    /// sender, and a header follows it.
    fn is_separator(self, bytes: &[u8]) -> bool {
        let window = self.window(bytes);
        let (line, rest) = window.split_at(first_line(&window).len());
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).skip(1);
        let is_sender =
            |word: &[u8]| word == b"-" || word.contains(&b'@') || word.eq_ignore_ascii_case(b"MAILER-DAEMON");
        let has_sender = words.next().is_some_and(is_sender) || !self.has_dates && words.next().is_none();
        let has_field = name_length(first_line(rest)).is_some_and(|length| !rest[length..].starts_with(b"//"));
        is_from_line(line) && (has_date(line) || has_sender && has_field)
    }
}

fn has_date(line: &[u8]) -> bool {
    let words = || line.split(|&byte| byte == b',' || byte.is_ascii_whitespace());
    let has = |shape: &str| {
        let fits = |(&byte, mark): (&u8, u8)| byte == mark || mark == b'0' && byte.is_ascii_digit();
        words().any(|word| word.len() == shape.len() && word.iter().zip(shape.bytes()).all(fits))
    };
    let has_day = words().any(|word| matches!(word, b"Mon" | b"Tue" | b"Wed" | b"Thu" | b"Fri" | b"Sat" | b"Sun"));
    has_day && (has("00:00:00") || has("00:00") && has("0000"))
}

/// Where a message ends by its `Content-Length`, if it has a usable one.
fn stated_end(message: &[u8]) -> Option<usize> {
    let (mut at, mut length) = (lead_length(message), None::<usize>);
    for field in fields(&message[at..message.len().min(MAX_HEADER)]) {
        at += field.text.len();
        if is_blank(&field.text) {
            return length?.checked_add(at).filter(|&end| end <= MAX_MESSAGE - 4);
        }
        length = length.or_else(|| field.is(LENGTH).then(|| stated_length(field.value())).flatten());
    }
    None
}
