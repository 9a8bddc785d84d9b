//! What a text's bytes say of its charset with no statistics.

use super::charsets::named;
use super::declaration::declarations;
use super::reading::Text;
use crate::codec::ESC;
use crate::{Charset, Dialect};

/// How far into a document its declaration may be.
const DECLARATION_REACH: usize = 4096;

const BYTE_ORDER_MARKS: [(&[u8], &str); 6] = [
    (b"\xEF\xBB\xBF", "UTF-8"),
    (b"\xFF\xFE\0\0", "UTF-32"),
    (b"\0\0\xFE\xFF", "UTF-32"),
    (b"\xFF\xFE", "UTF-16"),
    (b"\xFE\xFF", "UTF-16"),
    (b"\x84\x31\x95\x33", "GB18030"),
];

pub fn byte_order_mark(text: &[u8]) -> Option<Charset> {
    named(BYTE_ORDER_MARKS.iter().find(|(mark, _)| text.starts_with(mark))?.1)
}

/// The family of the first designation. `ESC ( B` is none, as terminals write it too.
pub fn iso2022(text: &[u8]) -> Option<Charset> {
    let family = |at: usize| match text[at + 1..] {
        [b'$', b')', b'C', ..] => Some("ISO-2022-KR"),
        [b'$', b')', b'A' | b'E' | b'G', ..] | [b'$', b'*', b'H', ..] | [b'$', b'+', b'I'..=b'M', ..] => {
            Some("ISO-2022-CN")
        }
        [b'$', b'@'..=b'B', ..]
        | [b'$', b'(', b'@'..=b'D' | b'O'..=b'Q', ..]
        | [b'(', b'I' | b'J', ..]
        | [b'.', b'A' | b'F', ..] => Some("ISO-2022-JP"),
        _ => None,
    };
    named(memchr::memchr_iter(ESC, text).find_map(family)?)
}

/// Whether 7-bit text has nothing that UTF-16, HZ or UTF-7 would write.
pub fn is_plain_ascii(text: &[u8]) -> bool {
    !text.iter().any(|byte| b"\0~+".contains(byte))
}

/// Whether it is well-formed UTF-8, but for the surrogate pairs that lenient reading takes.
pub fn is_utf8(text: Text) -> bool {
    // Other charsets nearly always fail at once, and the converter is faster only over some length.
    let head = text.head(256);
    match str::from_utf8(head.bytes) {
        Ok(_) if head.bytes.len() == text.bytes.len() => true,
        Err(error) if error.error_len().is_some() && head.bytes[error.valid_up_to()] != 0xED => false,
        _ => text.is_leniently(Charset::UTF_8),
    }
}

/// The charset that HTML, XML or CSS says it is in. It said so in ASCII, so UTF-16 is not to be believed.
pub fn declared(text: Text) -> Option<Charset> {
    let head = text.head(DECLARATION_REACH).bytes;
    head.trim_ascii_start().first().filter(|first| b"<@".contains(first))?;
    let label = Charset::find_label(&head[declarations(head).next()?], Dialect::Gnu)?;
    Some(label.for_reading()).filter(|charset| charset.extends_ascii())
}
