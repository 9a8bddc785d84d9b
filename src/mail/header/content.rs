//! Reads what a MIME field says of the body, and changes `Content-Type`'s charset.

use super::field::Syntax;
use super::parameter::{Parameter, Value, split_run_on};
use super::token::{Kind, Tokens};
use super::word::words;
use super::{Append, Effort};
use crate::Error;
use alloc::string::String;

/// The value of `Content-Type`, `Content-Disposition` or `Content-Transfer-Encoding`.
#[derive(Default)]
pub struct Content {
    /// What stands before the parameters, such as `text/plain` or `base64`: in lower case, and with no white space.
    pub kind: String,
    pub charset: Option<String>,
    pub boundary: Option<String>,
    /// The parameter `name` or `filename`. It is as it was written, unless the field has been decoded.
    pub file_name: Option<String>,
    /// Whether all readers find the same charset, and the same boundary.
    pub is_charset_clear: bool,
    pub is_boundary_clear: bool,
}

/// The type or a parameter, whether or not a semicolon sets it off.
struct Piece<'a> {
    tokens: Tokens<'a>,
    parameter: Parameter<'a>,
    follows_semicolon: bool,
    /// Whether the next piece follows it with no semicolon.
    runs_on: bool,
}

fn pieces(value: &str) -> impl Iterator<Item = Piece<'_>> {
    let (mut rest, mut run_on) = (Some(Tokens::new(value, Syntax::Parameters, Effort::Strict)), None::<Tokens>);
    core::iter::from_fn(move || {
        let follows_semicolon = run_on.is_none();
        let part = run_on.take().or_else(|| {
            let (part, end) = rest.as_mut()?.take_through(|kind| kind == Kind::Special(b';'));
            rest.take_if(|_| end.is_none());
            Some(part)
        })?;
        let tokens;
        (tokens, run_on) = split_run_on(&part);
        Some(Piece {
            parameter: Parameter::parse(tokens.clone()),
            tokens,
            follows_semicolon,
            runs_on: run_on.is_some(),
        })
    })
}

impl Piece<'_> {
    fn is(&self, name: &str) -> bool {
        self.parameter.key().eq(name.bytes())
    }

    fn text(&self) -> &str {
        &self.tokens.value[self.tokens.position()..]
    }

    /// Whether it is `name=value` or `name="value"`, with nothing that parsers treat in different ways.
    fn is_plain(&self) -> bool {
        let (parameter, value) = (&self.parameter, self.parameter.value());
        let unsafe_marks = if parameter.form == Value::Quoted { "\\\r\n" } else { "\\\r\n \t\"" };
        self.follows_semicolon
            && !self.runs_on
            && !parameter.name().contains('*')
            && !self.tokens.has(Kind::Comment)
            && !value.contains(|c| unsafe_marks.contains(c))
            && words(value.as_bytes(), false, Effort::Lenient).next().is_none()
    }
}

impl Content {
    pub fn parse(value: &str) -> Result<Content, Error> {
        let (mut content, mut pieces) = (Content::default(), pieces(value));
        for token in pieces.next().into_iter().flat_map(|first| first.tokens).filter(|token| !token.is_filler()) {
            content.kind.append_checked(&value[token.range])?;
        }
        content.kind.make_ascii_lowercase();
        for piece in pieces {
            let (found, is_clear) = match () {
                () if piece.is("charset") => (&mut content.charset, &mut content.is_charset_clear),
                () if piece.is("boundary") => (&mut content.boundary, &mut content.is_boundary_clear),
                () if piece.is("name") || piece.is("filename") => (&mut content.file_name, &mut false),
                () => continue,
            };
            let mut text = piece.parameter.plain()?;
            text.truncate(text.trim_ascii_end().len());
            *is_clear = piece.is_plain() && found.as_ref().is_none_or(|first| *is_clear && *first == text);
            found.get_or_insert(text);
        }
        if let Some(label) = &mut content.charset {
            // RFC 2231's form has a charset and a language of its own before the value.
            label.drain(..label.trim_end_matches('\'').rfind('\'').map_or(0, |at| at + 1));
        }
        content.file_name.take_if(|name| name.is_empty());
        Ok(content)
    }

    /// Whether every reader takes it to have this label.
    pub fn has_label(&self, label: &str) -> bool {
        self.is_charset_clear && self.charset.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(label))
    }
}

/// A `Content-Type`'s value with another charset, and all else as it was. `None` if it is too malformed for that.
pub fn with_charset(value: &str, label: &str) -> Result<Option<String>, Error> {
    let (mut output, mut has_charset, mut follows_charset) = (String::new(), false, false);
    for (number, piece) in pieces(value).enumerate() {
        let (Parameter { whole, name, value: own, .. }, is_charset) =
            (&piece.parameter, number > 0 && piece.is("charset"));
        // A quote mark that is never closed takes all the rest of the field.
        if piece.tokens.has(Kind::Broken) && (!is_charset || piece.text().contains(';')) {
            return Ok(None);
        }
        if is_charset && has_charset {
            follows_charset = true;
            continue;
        }
        if number > 0 && (piece.follows_semicolon || is_charset || follows_charset) {
            output.append_checked(';')?;
        }
        let changed =
            [&value[whole.start..name.start], piece.parameter.base_name(), "=", label, &value[own.end..whole.end]];
        let parts = if is_charset { &changed[..] } else { &[piece.text()] };
        parts.iter().try_for_each(|part| output.append_checked(*part))?;
        (has_charset, follows_charset) = (has_charset || is_charset, is_charset);
    }
    if !has_charset {
        output.truncate(output.trim_end_matches([' ', '\t', '\r', '\n', ';']).len());
        let kind = if output.is_empty() { " text/plain" } else { "" };
        [kind, "; charset=", label].into_iter().try_for_each(|part| output.append_checked(part))?;
    }
    Ok(Some(output))
}
