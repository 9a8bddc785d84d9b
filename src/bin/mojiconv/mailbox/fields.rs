//! Decodes a header's fields to UTF-8, with the library's decoder.

use super::header::Field;
use super::lines::{Newline, fold, split_end, unfold};
use super::text::{ESC, reader};
use mojiconv::mail::recover_header;

/// Decodes a field, or leaves it as it was and says why. Each of `labels` in turn is tried for its raw text, and
/// then none, as on a second pass.
pub fn decode(field: &mut Field, labels: &[Option<&str>], newline: Newline) -> Result<(), String> {
    if !may_need_decoding(&field.text) {
        return Ok(());
    }
    let is_raw = field.is_raw();
    if field.name.is_empty() {
        return if is_raw { Err("the header has text that is in no field".to_owned()) } else { Ok(()) };
    }
    let (mut result, end) = (Ok(()), split_end(&field.text).1);
    for label in labels.iter().flatten().copied().filter(|label| is_raw && keeps_ascii(label)).chain(["UTF-8"]) {
        result = match recover_header(&reader(label)?, &field.text) {
            Err(error) => Err(error.to_string()),
            Ok(recovered) if !recovered.is_whole => Err("it cannot be decoded whole".to_owned()),
            Ok(recovered) => match split_end(&recovered.text).0 {
                line if line == unfold(&field.text) => return Ok(()),
                line => match fold(line, newline) {
                    Some(folded) => {
                        field.text = [&folded, end].concat().into();
                        return Ok(());
                    }
                    // Only encoded-words and RFC 2231's sections can break a line that has no spaces.
                    None if !is_raw => return Ok(()),
                    None => Err("in UTF-8 it is too long for a line".to_owned()),
                },
            },
        };
    }
    result.map_err(|cause| format!("{}: {cause}", String::from_utf8_lossy(field.name)))
}

/// A body may be in UTF-16, UTF-7 or EBCDIC, but a header cannot.
fn keeps_ascii(charset: &str) -> bool {
    let (ascii, mut read) = (b"a+b ~{", [0; 6]);
    reader(charset).is_ok_and(|mut converter| converter.convert(ascii, &mut read).read > 0) && read == *ascii
}

/// Whether a field has raw text, or what may be an encoded-word or one of RFC 2231's parameters. Most have not.
fn may_need_decoding(field: &[u8]) -> bool {
    let is_sign = |at: usize| field[at] != b'?' || field[..at].ends_with(b"=");
    memchr::memchr3_iter(b'?', b'*', ESC, field).any(is_sign) || !field.is_ascii()
}
