//! A header field's parts, and the syntax that its name gives its value (RFC 5322).

use super::Append;
use crate::Error;
use alloc::string::String;

pub const WHITE_SPACE: [char; 2] = [' ', '\t'];
pub const LINE_ENDS: [char; 2] = ['\r', '\n'];

/// White space, or the line end of a fold.
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// Where a field's value may have encoded-words (RFC 2047, section 5).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// Anywhere.
    Text,
    /// In display names and comments.
    Addresses,
    /// In comments, and in the phrases between its commas.
    Phrases,
    /// In comments and, whatever the RFC says, in parameters' values.
    Parameters,
    /// In comments.
    Structured,
}

const SYNTAXES: [(Syntax, &str); 4] = [
    (
        Syntax::Addresses,
        "from sender reply-to to cc bcc author approved list-id mail-followup-to mail-reply-to errors-to \
         disposition-notification-to return-receipt-to delivered-to apparently-to envelope-to envelope-from \
         original-from original-sender original-to",
    ),
    (Syntax::Phrases, "keywords"),
    (Syntax::Parameters, "content-type content-disposition"),
    (
        Syntax::Structured,
        "date message-id in-reply-to references supersedes received received-spf return-path mime-version \
         content-transfer-encoding content-id content-language content-md5 accept-language auto-submitted \
         original-recipient final-recipient dkim-signature arc-seal arc-message-signature authentication-results \
         arc-authentication-results list-help list-unsubscribe list-subscribe list-post list-owner list-archive",
    ),
];

/// Whether a name is among some that spaces separate, in any case.
pub fn is_listed(name: &str, names: &str) -> bool {
    names.as_bytes().split(|&byte| byte == b' ').any(|known| known.eq_ignore_ascii_case(name.as_bytes()))
}

impl Syntax {
    fn of(name: &str) -> Syntax {
        let without = |prefix: &str| {
            let (start, rest) = name.split_at_checked(prefix.len())?;
            start.eq_ignore_ascii_case(prefix).then_some(rest)
        };
        let find = |name: &str| SYNTAXES.iter().find(|(_, names)| is_listed(name, names)).map(|&(syntax, _)| syntax);
        match without("x-") {
            // Such as X-Original-To and X-Sender.
            Some(rest) => find(rest).filter(|&syntax| syntax == Syntax::Addresses),
            None => find(without("resent-").unwrap_or(name)),
        }
        .unwrap_or(Syntax::Text)
    }
}

/// The length of the name and colon that start a field. White space before the colon is obsolete, but allowed.
pub fn name_length(field: &[u8]) -> Option<usize> {
    let length = field.iter().position(|&byte| byte == b':' || !byte.is_ascii_graphic())?;
    let colon = length + field[length..].iter().position(|&byte| !is_space(byte))?;
    let is_word = field[..length].windows(2).any(|pair| pair == b"=?");
    (length > 0 && field[colon] == b':' && !is_word).then_some(colon + 1)
}

pub struct Field<'a> {
    /// With its colon. A bare value has none.
    pub name: &'a str,
    pub value: &'a str,
    pub syntax: Syntax,
}

impl Field<'_> {
    /// `text` is without its line end.
    pub fn parse(text: &str) -> Field<'_> {
        let (name, value) = text.split_at(name_length(text.as_bytes()).unwrap_or(0));
        Field { name, value, syntax: Syntax::of(name.trim_end_matches(':').trim_ascii_end()) }
    }
}

/// Appends a text without its folds, where it has no other line end.
pub fn append_unfolded(output: &mut String, text: &str) -> Result<(), Error> {
    text.split(LINE_ENDS).try_for_each(|line| output.append_checked(line))
}
