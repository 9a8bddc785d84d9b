//! Reads the MIME fields, and changes `Content-Type`'s charset.

use super::lines::unfold;
use mail_parser::parsers::MessageStream;
use mail_parser::{ContentType, HeaderValue};

/// The parser's time grows with the square of the number of parameters. No real field comes near this.
pub const LONGEST_FIELD: usize = 16 << 10;

/// What a `Content-Type` says, or a field of the same shape. The types are in lower case, and empty if missing.
#[derive(Default, PartialEq, Eq)]
pub struct Content {
    pub kind: String,
    pub subtype: String,
    pub charset: Option<String>,
    pub boundary: Option<String>,
}

impl Content {
    pub fn parse(value: &[u8]) -> Content {
        let mut line = unfold(&parameters(value).join(&b';'));
        line.push(b'\n');
        let HeaderValue::ContentType(parsed) = MessageStream::new(&line).parse_content_type() else {
            return Content::default();
        };
        let parameter = |name| ContentType::attribute(&parsed, name).map(|value| value.trim_ascii_end().to_owned());
        Content {
            kind: parsed.ctype().to_owned(),
            subtype: parsed.subtype().unwrap_or_default().to_owned(),
            charset: parameter("charset"),
            boundary: parameter("boundary"),
        }
    }

    pub fn is_utf8(&self) -> bool {
        self.charset.as_ref().is_some_and(|charset| charset.eq_ignore_ascii_case("UTF-8"))
    }
}

/// A `Content-Type`'s value with UTF-8 for its charset, and all else as it was. `None` if it is too malformed.
pub fn with_utf8(value: &[u8]) -> Option<Vec<u8>> {
    let (mut kept, mut has_charset) = (Vec::new(), false);
    for (number, parameter) in parameters(value).into_iter().enumerate() {
        let (space, text) = parameter.split_at(parameter.len() - parameter.trim_ascii_start().len());
        // RFC 2231 allows `charset*` and `charset*0`.
        let name = text.split(|byte| b"=*".contains(byte)).next().unwrap_or_default().trim_ascii_end();
        if number == 0 || !name.eq_ignore_ascii_case(b"charset") {
            kept.push(parameter.to_vec());
        } else if !std::mem::replace(&mut has_charset, true) {
            kept.push([space, name, b"=UTF-8", what_follows(text)].concat());
        }
    }
    if !has_charset {
        kept.pop_if(|last| last.trim_ascii().is_empty());
        kept.push(b" charset=UTF-8".to_vec());
    }
    let changed = kept.join(&b';');
    let expected = Content { charset: Some("UTF-8".to_owned()), ..Content::parse(value) };
    (Content::parse(&changed) == expected).then_some(changed)
}

/// Splits at each semicolon that is in no quotes or comment. Some mailers leave that out before `charset` or `boundary`.
fn parameters(value: &[u8]) -> Vec<&[u8]> {
    let (mut parameters, mut start) = (Vec::new(), 0);
    let (mut is_quoted, mut is_escaped, mut comments) = (false, false, 0_usize);
    let starts_known = |rest: &[u8]| {
        let starts = |name: &str| rest.get(..name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name.as_bytes()));
        starts("charset=") || starts("boundary=")
    };
    for (at, &byte) in value.iter().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' if comments == 0 => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'(' => comments += 1,
            b')' => comments = comments.saturating_sub(1),
            _ if comments > 0 => {}
            b';' => parameters.push(&value[std::mem::replace(&mut start, at + 1)..at]),
            b' ' | b'\t' if starts_known(&value[at + 1..]) && !value[start..at].trim_ascii().is_empty() => {
                let end = value[..at].trim_ascii_end().len();
                parameters.push(&value[std::mem::replace(&mut start, end)..end]);
            }
            _ => {}
        }
    }
    parameters.push(&value[start..]);
    parameters
}

/// What stands after a parameter's value: a comment, or another parameter that lacks its semicolon.
fn what_follows(parameter: &[u8]) -> &[u8] {
    let value = parameter.splitn(2, |&byte| byte == b'=').nth(1).unwrap_or_default().trim_ascii_start();
    let length = match value {
        [b'"', rest @ ..] => memchr::memchr(b'"', rest).map(|at| at + 2),
        _ => value.iter().position(|&byte| byte.is_ascii_whitespace() || byte == b'('),
    };
    &value[length.unwrap_or(value.len())..]
}
