//! Finds a profile's escape sequences in one step, however many it has.

use super::profile::ASCII;
use super::{Designation, Profile};

/// The ways of reading, as bits.
pub const STRICT: u8 = 1;
pub const GLIBC: u8 = 2;
pub const LENIENT: u8 = 4;

const SLOTS: usize = 64;

/// A perfect hash table, which is built at compile time.
pub struct Escapes {
    multiplier: u32,
    designations: [Designation; SLOTS],
    /// The ways of reading that accept each.
    readers: [u8; SLOTS],
}

impl Escapes {
    pub const NONE: Escapes = Escapes { multiplier: 1, designations: [ASCII; SLOTS], readers: [0; SLOTS] };

    pub const fn of(profile: &Profile) -> Escapes {
        let mut multiplier = 1u32;
        loop {
            multiplier = multiplier.wrapping_mul(0x9E37_79B9);
            let mut escapes = Escapes { multiplier, ..Escapes::NONE };
            if escapes.add(profile.sets, STRICT)
                && escapes.add(profile.read_only, STRICT)
                && escapes.add(profile.glibc_reads, GLIBC)
                && escapes.add(profile.lenient_reads, LENIENT)
            {
                return escapes;
            }
        }
    }

    /// Returns false if two escapes need one slot. An escape that is listed again keeps its first meaning.
    const fn add(&mut self, mut list: &[Designation], reader: u8) -> bool {
        while let [designation, rest @ ..] = list {
            let escape = u32::from_le_bytes(designation.escape);
            let slot = self.slot(escape);
            if self.readers[slot] == 0 {
                self.designations[slot] = *designation;
            } else if u32::from_le_bytes(self.designations[slot].escape) != escape {
                return false;
            }
            (self.readers[slot], list) = (self.readers[slot] | reader, rest);
        }
        true
    }

    #[inline(always)]
    const fn slot(&self, escape: u32) -> usize {
        (escape.wrapping_mul(self.multiplier) >> (32 - SLOTS.ilog2())) as usize
    }

    /// The designation with this [`Designation::escape`], if one of these ways of reading accepts it.
    #[inline(always)]
    pub fn get(&self, escape: u32, readers: u8) -> Option<&Designation> {
        let slot = self.slot(escape);
        let designation = &self.designations[slot];
        (u32::from_le_bytes(designation.escape) == escape && self.readers[slot] & readers != 0).then_some(designation)
    }
}
