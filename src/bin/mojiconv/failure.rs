//! What can go wrong, and how the command says it.

use crate::arguments::is_iconv;
use crate::meter::say;
use std::fmt::Display;
use std::io;

pub enum Failure {
    UnknownCharset(String),
    /// A file's name, and what the system said of it.
    File(String, io::Error),
    /// A place in the input, and what is wrong there.
    Text(String, mojiconv::Error),
    /// The same, in the command's own words.
    Described(String),
    /// The name of a file that is not text, and what it is instead.
    Binary(String, &'static str),
    /// `//IGNORE` skipped something, in glibc's dialect.
    Skipped,
    /// The output is complete, but the status must show what was met: a breach under `--check`, a part that
    /// `--mail` left as it was, bytes that `--repair` could not recover, or text that `iconv -c` dropped.
    Findings,
    /// The message has been given already.
    Reported,
}

impl Failure {
    pub const SKIPPED: &str = "//IGNORE skipped invalid or unconvertible input";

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
            Failure::File(name, error) => format!("{name}: {}", reason(error)),
            Failure::Binary(name, what) => format!("{name}: {what}"),
            Failure::Text(place, error) if !is_silent => format!("{place}: {error}"),
            Failure::Described(message) if !is_silent => message.clone(),
            Failure::Skipped if !is_silent => Failure::SKIPPED.to_owned(),
            _ => return,
        };
        complain(&message);
    }
}

/// Writes a line to standard error, after the command's name.
pub fn complain(message: &str) {
    say(&format!("{}: {}\n", if is_iconv() { "iconv" } else { "mojiconv" }, masked(message)));
}

/// Puts `?` for each character of a name that a terminal would act on: controls, and those that reorder the line.
pub fn masked(text: impl Display) -> String {
    let is_active = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.to_string().replace(is_active, "?")
}

/// What the system said, without its number.
pub fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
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
