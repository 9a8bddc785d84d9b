//! The names that lenient reading takes as well: any punctuation, and the labels of `data/labels.txt`.

use super::{Charset, key};
use crate::codec::Dialect;
use arrayvec::ArrayVec;

struct Label {
    /// Where its letters and digits are in `LETTERS`. The labels are in their order.
    start: u16,
    length: u8,
    /// In GNU's dialect, and in glibc's.
    meaning: [Charset; 2],
}

include!(concat!(env!("OUT_DIR"), "/labels.rs"));

/// A line for each name and label that a small build leaves out: its letters and digits, and a group that has it.
const LEFT_OUT: &str = include_str!(concat!(env!("OUT_DIR"), "/left-out.txt"));

/// A label, and what follows its `x-`, which only says that it is not registered.
fn spellings(label: &[u8]) -> impl Iterator<Item = &[u8]> {
    let registered = match label.iter().position(u8::is_ascii_alphanumeric).map(|start| &label[start..]) {
        Some([b'x' | b'X', b'-' | b'_', rest @ ..]) => Some(rest),
        _ => None,
    };
    [label].into_iter().chain(registered)
}

impl Charset {
    /// The charset that a sender means by a label.
    pub(crate) fn find_label(label: &[u8], dialect: Dialect) -> Option<Charset> {
        let by_letters = |label: &[u8]| {
            let mut letters = ArrayVec::<u8, 64>::new();
            key::letters(label).try_for_each(|letter| letters.try_push(letter)).ok()?;
            let at =
                LABELS.binary_search_by(|known| LETTERS[known.start.into()..][..known.length.into()].cmp(&letters));
            Some(LABELS[at.ok()?].meaning[dialect as usize])
        };
        Charset::find(label, dialect).or_else(|| spellings(label).find_map(by_letters))
    }
}

/// If the name is that of a charset which this build leaves out: a group that has it, such as `chinese`.
///
/// A build has every charset, unless the environment variable `MOJICONV_CHARSETS` listed some groups.
pub fn missing_group(name: &str) -> Option<&'static str> {
    let label = super::split(name.as_bytes(), Dialect::Gnu)?.0.split(|&byte| byte == b';').next()?;
    let mut lines = LEFT_OUT.lines().filter_map(|line| line.split_once(' '));
    lines.find(|(known, _)| spellings(label).any(|label| key::letters(label).eq(known.bytes()))).map(|(_, group)| group)
}
