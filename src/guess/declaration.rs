//! Finds the charset labels that HTML, XML and CSS carry inside their own text.

use core::ops::Range;

/// Where the labels are, in order: that of an XML declaration or of CSS's `@charset`, and those of HTML's `meta` tags.
pub fn declarations(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let start = text.len() - text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text).trim_ascii_start().len();
    let first = match &text[start..] {
        rest if starts_with(rest, "<?xml") => value_after("encoding", text, tag_at(text, start)),
        rest if starts_with(rest, "@charset \"") => label_at(text, start + "@charset \"".len()),
        _ => None,
    };
    first.into_iter().chain(meta_tags(text).filter_map(|tag| value_after("charset", text, tag)))
}

/// The `meta` tags that are in no comment.
fn meta_tags(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    core::iter::from_fn(move || {
        loop {
            at += memchr::memchr(b'<', &text[at..])?;
            let rest = &text[at..];
            if starts_with(rest, "<meta") && rest.get(5).is_some_and(|&byte| byte.is_ascii_whitespace() || byte == b'/')
            {
                let tag = tag_at(text, at);
                at = tag.end;
                return Some(tag);
            }
            at += if rest.starts_with(b"<!--") { memchr::memmem::find(rest, b"-->")? } else { 1 };
        }
    })
}

fn tag_at(text: &[u8], start: usize) -> Range<usize> {
    start..memchr::memchr(b'>', &text[start..]).map_or(text.len(), |length| start + length)
}

/// The label after `name=` in a tag. That finds `charset="x"` and `content="text/html; charset=x"` alike.
fn value_after(name: &str, text: &[u8], tag: Range<usize>) -> Option<Range<usize>> {
    let text = &text[..tag.end];
    tag.filter(|&at| starts_with(&text[at..], name)).find_map(|at| {
        let value = text[at + name.len()..].trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start();
        let value = value.strip_prefix(b"\"").or(value.strip_prefix(b"'")).unwrap_or(value);
        label_at(text, text.len() - value.len())
    })
}

fn label_at(text: &[u8], start: usize) -> Option<Range<usize>> {
    let length = text[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte)).count();
    (length > 0).then_some(start..start + length)
}

fn starts_with(text: &[u8], start: &str) -> bool {
    text.get(..start.len()).is_some_and(|found| found.eq_ignore_ascii_case(start.as_bytes()))
}
