//! The charsets and their names, as `data/charsets.txt` lists them.

use super::key;
use crate::charset::id;
use crate::codec::{Dialect, Scheme};
use core::fmt;

struct Entry {
    /// Of the folded name.
    ends: [u64; 2],
    length: u16,
    /// Where that is in `LONG_KEYS`, if its ends do not cover it.
    start: u16,
    /// In GNU's dialect, and in glibc's.
    meaning: [Charset; 2],
}

/// The names of each charset in turn, each ended by a NUL.
const NAMES: &str = include_str!(concat!(env!("OUT_DIR"), "/names.txt"));

include!(concat!(env!("OUT_DIR"), "/registry.rs"));

/// A charset that mojiconv knows. It parses from any of its names, and prints as the canonical one.
///
/// ```
/// let charset: mojiconv::Charset = "latin1".parse()?;
/// assert_eq!(charset.name(), "ISO-8859-1");
/// assert_eq!(charset.decode(b"caf\xE9")?, "café");
/// # Ok::<(), mojiconv::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Charset(
    /// Twice its line in the registry, plus one for glibc's version of it.
    pub(super) u16,
);

/// Every charset.
///
/// ```
/// assert!(mojiconv::charsets().any(|charset| charset.names().any(|name| name == "GB2312")));
/// ```
pub fn charsets() -> impl Iterator<Item = Charset> {
    (0..SCHEMES.len() as u16).step_by(2).map(Charset)
}

impl Charset {
    /// The registry starts with these.
    pub(crate) const ASCII: Charset = Charset(0);
    /// UTF-8, which every build has.
    pub const UTF_8: Charset = Charset(2);

    /// Its canonical name.
    pub fn name(self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// Its canonical name, and then its aliases.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.terminated_names().map(|name| name.trim_end_matches('\0'))
    }

    /// Its names, each with a NUL.
    pub(crate) fn terminated_names(self) -> impl Iterator<Item = &'static str> {
        let [start, end] = [0, 1].map(|next| usize::from(NAME_STARTS[usize::from(self.0 / 2) + next]));
        NAMES[start..end].split_inclusive('\0')
    }

    pub(super) fn dialect(self) -> Dialect {
        if self.0.is_multiple_of(2) { Dialect::Gnu } else { Dialect::Glibc }
    }

    /// The one value that the public API gives for it, so that charsets compare equal whatever their dialects.
    pub(crate) fn in_any_dialect(self) -> Charset {
        Charset(self.0 & !1)
    }

    #[inline]
    pub(crate) fn scheme(self) -> &'static Scheme {
        &SCHEMES[usize::from(self.0)]
    }

    pub(crate) fn find(name: &[u8], dialect: Dialect) -> Option<Charset> {
        Charset::find_folded(name.iter().copied().filter_map(key::fold), dialect)
    }

    pub(super) fn find_folded(name: impl Iterator<Item = u8>, dialect: Dialect) -> Option<Charset> {
        let (mut folded, mut length) = ([0; 64], 0);
        for byte in name {
            *folded.get_mut(length)? = byte;
            length += 1;
        }
        Charset::find_exact(&folded[..length], dialect)
    }

    /// Finds a name that differs from its listed form in case alone, as nearly all do.
    #[inline(always)]
    pub(super) fn find_exact(name: &[u8], dialect: Dialect) -> Option<Charset> {
        // Nearly every name is short, and in its own slot.
        let ends = key::ends(name);
        match ENTRIES.get(usize::from(SLOTS[key::slot(ends)]))? {
            entry if entry.ends == ends && usize::from(entry.length) == name.len() && name.len() <= 16 => {
                Some(entry.meaning[dialect as usize])
            }
            _ => Charset::probe(name, dialect),
        }
    }

    #[inline(never)]
    fn probe(name: &[u8], dialect: Dialect) -> Option<Charset> {
        let ends = key::ends(name);
        let mut slot = key::slot(ends);
        loop {
            // An empty slot holds a position past the end.
            let entry = ENTRIES.get(usize::from(SLOTS[slot % SLOTS.len()]))?;
            let middle_matches = || LONG_KEYS[entry.start.into()..][..name.len()].eq_ignore_ascii_case(name);
            if entry.ends == ends && usize::from(entry.length) == name.len() && (name.len() <= 16 || middle_matches()) {
                return Some(entry.meaning[dialect as usize]);
            }
            slot += 1;
        }
    }
}

impl fmt::Debug for Charset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}
