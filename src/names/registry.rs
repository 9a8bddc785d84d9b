//! The charsets and their names, as `data/charsets.txt` lists them.

use super::key;
use crate::charset::id;
use crate::codec::{Dialect, Scheme};
use core::fmt;

struct Row {
    /// Where its names lie in `NAMES`, each ended by a NUL.
    names: [u16; 2],
    /// In GNU's dialect, and in glibc's.
    schemes: [Scheme; 2],
}

struct Entry {
    /// Where the folded name lies in `KEYS`.
    key: [u16; 2],
    /// In GNU's dialect, and in glibc's.
    meaning: [Charset; 2],
}

include!(concat!(env!("OUT_DIR"), "/registry.rs"));

static FOLDED: [Option<u8>; 256] = {
    let (mut table, mut byte) = ([None; 256], 0);
    while byte < 256 {
        table[byte] = key::fold(byte as u8);
        byte += 1;
    }
    table
};

/// A charset that mojiconv knows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Charset {
    row: u16,
    /// Whose version of it.
    tables: Dialect,
}

/// Every charset.
pub fn charsets() -> impl Iterator<Item = Charset> {
    (0..ROWS.len() as u16).map(|row| Charset { row, tables: Dialect::Gnu })
}

impl Charset {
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
        let [start, end] = ROWS[usize::from(self.row)].names.map(usize::from);
        NAMES[start..end].split_inclusive('\0')
    }

    pub(super) fn dialect(self) -> Dialect {
        self.tables
    }

    #[inline]
    pub(crate) fn scheme(self) -> Scheme {
        ROWS[usize::from(self.row)].schemes[self.tables as usize]
    }

    #[inline]
    pub(crate) fn find(name: &[u8], dialect: Dialect) -> Option<Charset> {
        Charset::find_folded(name.iter().filter_map(|&byte| FOLDED[usize::from(byte)]), dialect)
    }

    #[inline]
    pub(super) fn find_folded(name: impl Iterator<Item = u8>, dialect: Dialect) -> Option<Charset> {
        let (mut folded, mut length, mut hash) = ([0; 64], 0, 0);
        for byte in name {
            *folded.get_mut(length)? = byte;
            (length, hash) = (length + 1, key::mix(hash, byte));
        }
        let mut slot = key::slot(hash);
        loop {
            // An empty slot holds a position past the end.
            let entry = ENTRIES.get(usize::from(SLOTS[slot % SLOTS.len()]))?;
            if KEYS[entry.key[0].into()..entry.key[1].into()].iter().eq(&folded[..length]) {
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
