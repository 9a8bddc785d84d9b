//! GB 18030's four-byte codes, which stand for runs of consecutive scalars.

use super::built::{RANGE_HINTS, RANGES};
use super::ordinal::{HINT_STEP, code, is_well_formed, ordinal};

/// Some of [`RANGES`], each the ordinal of its first code, its first scalar and its length. They start
/// with an empty one at 0, and end with one that no key reaches.
pub struct Ranges {
    pub(super) start: u16,
    /// Where [`RANGE_HINTS`] gives, for each few ordinals and for each few scalars, the last range that starts
    /// no later than they do. The hint for 0x10000 serves all that follow.
    pub(super) hints: [u16; 2],
}

const ORDINAL: usize = 0;
const SCALAR: usize = 1;

impl Ranges {
    /// From a key of one kind to the other kind.
    #[inline(always)]
    fn cross<const FROM: usize>(&self, key: u32) -> Option<u32> {
        let hint = *RANGE_HINTS.get(usize::from(self.hints[FROM]) + key.min(0x1_0000) as usize / HINT_STEP)?;
        let mut rest = RANGES.get(usize::from(self.start) + usize::from(hint)..)?.iter();
        let mut range = rest.next()?;
        for later in rest.take_while(|later| later[FROM] <= key) {
            range = later;
        }
        let offset = key - range[FROM];
        (offset < range[2]).then(|| range[1 - FROM] + offset)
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
