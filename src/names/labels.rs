//! The names that lenient reading takes as well: any punctuation, and the labels of `data/labels.txt`.

use super::{Charset, key};
use crate::codec::Dialect;

struct Label {
    /// Where its letters and digits are in `LETTERS`. The labels are in their order.
    start: u16,
    length: u8,
    /// In GNU's dialect, and in glibc's.
    meaning: [Charset; 2],
}

include!(concat!(env!("OUT_DIR"), "/labels.rs"));

impl Charset {
    /// The charset that a sender means by a label.
    pub(crate) fn find_label(label: &[u8], dialect: Dialect) -> Option<Charset> {
        // An `x-` only says that the name is not registered.
        let registered = || match label.iter().position(u8::is_ascii_alphanumeric).map(|start| &label[start..])? {
            [b'x' | b'X', b'-' | b'_', rest @ ..] => find_letters(rest, dialect),
            _ => None,
        };
        Charset::find(label, dialect).or_else(|| find_letters(label, dialect)).or_else(registered)
    }
}

fn find_letters(label: &[u8], dialect: Dialect) -> Option<Charset> {
    let at = LABELS.binary_search_by(|known| {
        LETTERS[known.start.into()..][..known.length.into()].iter().copied().cmp(key::letters(label))
    });
    Some(LABELS[at.ok()?].meaning[dialect as usize])
}
