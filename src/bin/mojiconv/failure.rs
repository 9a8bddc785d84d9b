//! What can go wrong, and how the command says it.

use crate::arguments::is_iconv;
use std::io::{self, Write};

pub enum Failure {
    UnknownCharset(String),
    /// A file's name, and what the system said of it.
    File(String, io::Error),
    /// A place in the input, and what is wrong there.
    Text(String, mojiconv::Error),
    /// The same, in the command's own words.
    Described(String),
    /// `//IGNORE` skipped something, in glibc's dialect.
    Skipped,
    /// The output is complete, but the status must show what was met: a breach under `--check`, a part that
    /// `--mail` left as it was, or text that `iconv -c` dropped.
    Findings,
    /// The message has been given already.
    Reported,
}

impl Failure {
    pub fn report(&self, is_silent: bool) {
        let message = match self {
            Failure::UnknownCharset(name) if name.is_empty() => {
                "the locale's charset is not known; give -f and -t".to_owned()
            }
            Failure::UnknownCharset(name) => match mojiconv::missing_group(name) {
                Some(group) => format!("{name} is not in this build; add the group \"{group}\" to make's CHARSETS"),
                None => format!("unknown charset {name:?}; did you mean {}? (-l lists them all)", nearest(name)),
            },
            // Windows has no SIGPIPE to end the command quietly.
            Failure::File(_, error) if error.kind() == io::ErrorKind::BrokenPipe => return,
            Failure::File(name, error) => {
                format!("{name}: {}", error.to_string().split(" (os error").next().unwrap_or_default())
            }
            Failure::Text(place, error) if !is_silent => format!("{place}: {error}"),
            Failure::Described(message) if !is_silent => message.clone(),
            Failure::Skipped if !is_silent => "//IGNORE skipped invalid or unconvertible input".to_owned(),
            _ => return,
        };
        complain(&message);
    }
}

/// Writes a line to standard error, after the command's name.
pub fn complain(message: &str) {
    say(&format!("{}: {message}\n", if is_iconv() { "iconv" } else { "mojiconv" }));
}

/// Writes to standard error. If that fails, there is nobody left to tell.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// The known name that is fewest edits away, with punctuation counted last.
fn nearest(name: &str) -> &'static str {
    let wanted: String =
        name.split(['/', ';']).next().unwrap_or_default().to_ascii_uppercase().chars().take(64).collect();
    let letters = |name: &str| name.replace(|c: char| !c.is_ascii_alphanumeric(), "");
    let distance = |known: &&str| {
        (strsim::damerau_levenshtein(&letters(known), &letters(&wanted)), strsim::damerau_levenshtein(known, &wanted))
    };
    mojiconv::charsets().flat_map(|charset| charset.names()).min_by_key(distance).unwrap_or_default()
}
