//! The parameters of `Content-Type` and `Content-Disposition` (RFC 2045, section 5.1).

use super::Append;
use super::field::{append_unfolded, is_listed};
use super::token::{Kind, Token, Tokens, append_unquoted};
use crate::Error;
use alloc::string::String;
use core::ops::Range;

/// These tell a reader how to take the body, so they must mean the same to one that decodes and one that does not.
const NOT_TEXT: &str = "boundary charset format delsp protocol micalg type start id number total report-type smime-type access-type method";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Quoted,
    /// With no quote mark or backslash, though mailers leave spaces and specials in it.
    Bare,
    /// Anything else, or none. That includes a value and another parameter, with no semicolon between them.
    Malformed,
}

/// What lies between two semicolons. The type is one too, with an empty name and value at its end.
pub struct Parameter<'a> {
    text: &'a str,
    pub whole: Range<usize>,
    pub name: Range<usize>,
    /// Without the white space and comments around it.
    pub value: Range<usize>,
    pub form: Value,
}

pub fn parameters(tokens: Tokens) -> impl Iterator<Item = Parameter> {
    let mut rest = Some(tokens);
    core::iter::from_fn(move || {
        let (part, end) = rest.as_mut()?.take_through(|kind| kind == Kind::Special(b';'));
        rest.take_if(|_| end.is_none());
        Some(Parameter::parse(part))
    })
}

/// Splits off the first of several parameters that a mailer wrote with no semicolon between them.
pub fn split_run_on<'a>(part: &Tokens<'a>) -> (Tokens<'a>, Option<Tokens<'a>>) {
    let is_name = |atom: &Token| {
        part.value[atom.range.clone()].bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_*".contains(&byte))
    };
    let (mut tokens, mut count, mut awaits_value) = (part.clone(), 0, false);
    while let Some(token) = tokens.next() {
        if !token.is_filler() {
            count += 1;
            awaits_value = count == 2 && token.kind == Kind::Special(b'=');
        } else if token.kind == Kind::Space
            && count > 0
            && !awaits_value
            && let mut ahead = tokens.clone()
            && ahead.next().is_some_and(|name| name.kind == Kind::Atom && is_name(&name))
            && ahead.next().is_some_and(|equals| equals.kind == Kind::Special(b'='))
        {
            let at = token.range.start;
            return (part.within(part.position()..at), Some(part.within(at..part.value.len())));
        }
    }
    (part.clone(), None)
}

impl<'a> Parameter<'a> {
    pub fn parse(tokens: Tokens<'a>) -> Parameter<'a> {
        let (text, end, runs_on) = (tokens.value, tokens.value.len(), split_run_on(&tokens).1.is_some());
        let nameless =
            Parameter { text, whole: tokens.position()..end, name: end..end, value: end..end, form: Value::Malformed };
        let mut tokens = tokens.filter(|token| !token.is_filler());
        let (Some(Token { kind: Kind::Atom, range: name }), Some(Token { kind: Kind::Special(b'='), range: equals })) =
            (tokens.next(), tokens.next())
        else {
            return nameless;
        };
        let first = tokens.next();
        let last = tokens.last().or(first.clone());
        let value = first
            .as_ref()
            .zip(last.as_ref())
            .map_or(equals.end..equals.end, |(first, last)| first.range.start..last.range.end);
        let form = match first {
            Some(Token { kind: Kind::Quoted, range }) if range == value => Value::Quoted,
            _ if runs_on || text[value.clone()].contains(['"', '\\']) => Value::Malformed,
            _ => Value::Bare,
        };
        Parameter { name, value, form, ..nameless }
    }

    pub fn name(&self) -> &'a str {
        &self.text[self.name.clone()]
    }

    /// Its name without RFC 2231's marks.
    pub fn base_name(&self) -> &'a str {
        self.name().split('*').next().unwrap_or_default()
    }

    /// Its base name in lower case, to compare.
    pub fn key(&self) -> impl Iterator<Item = u8> {
        self.base_name().bytes().map(|byte| byte.to_ascii_lowercase())
    }

    pub fn value(&self) -> &'a str {
        &self.text[self.value.clone()]
    }

    /// Whether its value is for people to read, as a file's name is.
    pub fn is_text(&self) -> bool {
        let name = self.base_name();
        let is_name = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_graphic());
        is_name && !is_listed(name, NOT_TEXT)
    }

    /// Its value without quoting. Any folds are still there.
    pub fn unquoted(&self) -> Result<String, Error> {
        let mut text = String::new();
        match self.form {
            Value::Quoted => append_unquoted(&mut text, self.value()),
            _ => text.append_checked(self.value()),
        }?;
        Ok(text)
    }

    /// The same, unfolded.
    pub fn plain(&self) -> Result<String, Error> {
        let mut text = String::new();
        append_unfolded(&mut text, &self.unquoted()?).map(|()| text)
    }
}
