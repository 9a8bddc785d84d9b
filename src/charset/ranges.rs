//! GB 18030's four-byte codes, which stand for runs of consecutive scalars.

use super::built::{RANGE_HINTS, RANGES};
use super::layout::{code, hint_for, is_well_formed, ordinal};

/// Some of [`RANGES`], each the ordinal of its first code, its first scalar and its length. They end
/// with one that no key reaches.
pub struct Ranges {
    /// Which of [`RANGE_HINTS`] gives, for the ordinals and for the scalars that each hint serves, the first range
    /// that ends after one of them.
    pub(super) hints: u8,
}

const ORDINAL: usize = 0;
const SCALAR: usize = 1;

impl Ranges {
    /// From a key of one kind to the other kind.
    #[inline(always)]
    fn cross<const FROM: usize>(&self, key: u32) -> Option<u32> {
        let mut at = RANGE_HINTS.get(usize::from(self.hints))?[hint_for(key)][FROM];
        loop {
            let range = &RANGES[usize::from(at)];
            let offset = key.checked_sub(range[FROM])?;
            if offset < range[2] {
                return Some(range[1 - FROM] + offset);
            }
            at = at.checked_add(1)?;
        }
    }

    /// `code` is a big-endian number.
    #[inline(always)]
    pub fn decode(&self, code: u32) -> Option<u32> {
        is_well_formed(code).then(|| self.cross::<ORDINAL>(ordinal(code)))?
    }

    #[inline(always)]
    pub fn encode(&self, scalar: u32) -> Option<u32> {
        self.cross::<SCALAR>(scalar).map(code)
    }
}
