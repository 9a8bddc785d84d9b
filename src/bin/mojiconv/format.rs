//! Tells from a file's first bytes what kind of file it is.

use memchr::memmem;
use mojiconv::mail::{Concern, Item, Mailbox, Message, MessageOptions};

/// How many bytes are enough to tell.
pub const HEAD: usize = 16 << 10;

/// Fields that mail has, and that other files with lines of `Name: value` seldom do.
const MAIL_FIELDS: [&str; 12] = [
    "From",
    "To",
    "Cc",
    "Subject",
    "Received",
    "Return-Path",
    "Delivered-To",
    "Message-ID",
    "Newsgroups",
    "MIME-Version",
    "Content-Type",
    "Content-Transfer-Encoding",
];

/// Without what an editor may have put before the first line: a byte-order mark, and blank lines.
pub fn without_lead(head: &[u8]) -> &[u8] {
    let head = head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(head);
    &head[head.iter().take_while(|byte| b"\r\n".contains(byte)).count()..]
}

pub fn is_mbox(head: &[u8]) -> bool {
    let mut mailbox = Mailbox::new();
    mailbox.next_message(head, false).is_some() && mailbox.is_mbox()
}

/// Whether a file that was found in a folder is a message or an mbox. YAML, a Makefile and Debian's control files also
/// start with `name: value`, so the header must have a field of mail, unless the file's name already says so.
pub fn is_mail(head: &[u8], is_named_as_mail: bool) -> bool {
    let head = without_lead(head);
    let end = [&b"\n\n"[..], b"\n\r\n"].into_iter().filter_map(|blank| memmem::find(head, blank)).min();
    let header = &head[..end.map_or(head.len(), |end| end + 1)];
    let (mut has_header, mut has_sign) = (!header.is_empty(), is_named_as_mail || is_mbox(head));
    let visited = Message::new(header).visit(&MessageOptions::default(), |item| match item {
        Item::Warning(warning) if warning.concern == Concern::NotMail => has_header = false,
        Item::Field(field) if field.name.starts_with(char::is_uppercase) => {
            has_sign |= MAIL_FIELDS.iter().any(|name| name.eq_ignore_ascii_case(field.name));
        }
        _ => {}
    });
    visited.is_ok() && has_header && has_sign
}

/// Says what a file is and what to do with it, if it is compressed.
pub fn compressed(head: &[u8]) -> Option<&'static str> {
    match head {
        [0x1F, 0x8B, ..] => Some("it is compressed with gzip; read it through zcat"),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => {
            Some("it is compressed with bzip2; read it through bzcat")
        }
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some("it is compressed with xz; read it through xzcat"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => Some("it is compressed with zstd; read it through zstdcat"),
        _ => None,
    }
}
