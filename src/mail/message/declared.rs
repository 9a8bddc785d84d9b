//! The charset that a text declares inside itself, which must change when the text's charset does.

use super::lines::lines;
use super::warning::{Concern, Stop};
use crate::guess::declaration::declarations;
use crate::mail::growth::{Append, with_room};
use crate::{Charset, Dialect};
use alloc::vec::Vec;
use core::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Plain,
    Markup,
    Card,
    /// It names its charset in a way of its own, and may spell bytes of that charset in ASCII.
    Opaque,
}

impl Format {
    fn of(media_type: &str, text: &[u8]) -> Format {
        let subtype = media_type.split_once('/').map_or("", |(_, subtype)| subtype);
        match subtype.strip_prefix("x-").unwrap_or(subtype) {
            "rtf" | "tex" | "python" | "po" | "gettext-translation" => Format::Opaque,
            _ if text.starts_with(b"{\\rtf") => Format::Opaque,
            "vcard" | "vcalendar" | "calendar" | "directory" => Format::Card,
            subtype if subtype == "css" || subtype.contains("html") || subtype.contains("xml") => Format::Markup,
            _ => Format::Plain,
        }
    }

    /// Where the labels are, in order.
    fn labels(self, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let only_if = |format| if self == format { text } else { &[][..] };
        declarations(only_if(Format::Markup)).chain(card_labels(only_if(Format::Card)))
    }
}

/// The `CHARSET` parameters of vCard 2.1. A property with a transfer encoding of its own spells its bytes in ASCII,
/// so those stay in their charset, and their label is left out.
fn card_labels(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    lines(text).filter_map(move |line| {
        let mut at = start;
        start += line.len();
        let (mut label, mut is_encoded) = (None, false);
        for parameter in line[..memchr::memchr(b':', line)?].split(|&byte| byte == b';') {
            let value = parameter.rsplit(|&byte| byte == b'=').next().unwrap_or_default();
            let name = parameter[..parameter.len() - value.len()].trim_ascii_start();
            at += parameter.len() + 1;
            if name.eq_ignore_ascii_case(b"CHARSET=") {
                label = Some(at - 1 - value.len()..at - 1);
            }
            is_encoded |=
                ["QUOTED-PRINTABLE", "BASE64", "B"].iter().any(|name| value.eq_ignore_ascii_case(name.as_bytes()));
        }
        label.filter(|_| !(is_encoded && line.is_ascii()))
    })
}

/// The first charset that a text declares.
pub fn label(media_type: &str, text: &[u8]) -> Option<Charset> {
    let label = Charset::find_label(&text[Format::of(media_type, text).labels(text).next()?], Dialect::Gnu)?;
    // The declaration was found in ASCII, so the text cannot be in UTF-16, whatever it says.
    label.extends_ascii().then_some(label)
}

/// The text with `label` in each of its declarations.
///
/// # Errors
/// If its format has declarations that we cannot change.
pub fn update(media_type: &str, text: Vec<u8>, label: &str) -> Result<Vec<u8>, Stop> {
    let format = Format::of(media_type, &text);
    if format == Format::Opaque {
        return Err(Stop::new(Concern::Unconvertible, "its format names a charset inside the text, as RTF does"));
    }
    let is_stale = |range: &Range<usize>| !text[range.clone()].eq_ignore_ascii_case(label.as_bytes());
    if !format.labels(&text).any(|range| is_stale(&range)) {
        return Ok(text);
    }
    let (mut output, mut done) = (with_room(text.len())?, 0);
    for range in format.labels(&text).filter(is_stale) {
        // A `meta` tag can stand inside a damaged XML declaration.
        if let Some(before) = text.get(done..range.start) {
            [before, label.as_bytes()].into_iter().try_for_each(|part| output.append_checked(part))?;
            done = range.end;
        }
    }
    output.append_checked(&text[done..])?;
    Ok(output)
}
