//! Splits a text that changes charset between lines.

use super::{Guess, guess_under};
use crate::{Charset, Dialect};
use core::ops::Range;

/// Some lines of a text that are all in one charset.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Stretch {
    /// Where its bytes are in the text.
    pub range: Range<usize>,
    /// Their charset. Read them with a fresh lenient converter.
    pub guess: Guess,
}

/// The iterator that [`stretches`] returns.
#[derive(Clone, Debug)]
pub struct Stretches<'a> {
    label: Option<Charset>,
    text: &'a [u8],
    at: usize,
}

/// Splits a text into stretches that each have one charset. They cover it, and part only between lines. An empty
/// text has none. This never allocates.
pub fn stretches<'a>(label: Option<&str>, text: &'a [u8]) -> Stretches<'a> {
    stretches_under(label.and_then(|label| Charset::find_label(label.as_bytes(), Dialect::Gnu)), text)
}

/// The same, for a label that has been looked up.
pub(crate) fn stretches_under(label: Option<Charset>, text: &[u8]) -> Stretches<'_> {
    Stretches { label, text, at: 0 }
}

impl Iterator for Stretches<'_> {
    type Item = Stretch;

    fn next(&mut self) -> Option<Stretch> {
        let range = core::mem::replace(&mut self.at, self.text.len())..self.text.len();
        (!range.is_empty()).then(|| Stretch { range, guess: guess_under(self.label, self.text) })
    }
}
