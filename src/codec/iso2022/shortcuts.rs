//! What spares an encoder's loop from trying each set in turn. It is worked out at compile time.

use super::Designation;
use super::profile::ASCII;
use crate::charset::{Code, Dense, Set};
use core::ops::Range;

const IDEOGRAPHS: Range<u16> = 0x4E00..0xA000;

pub struct Shortcuts {
    /// The sets to try for an ideograph, with their maps. The last repeats if there are fewer.
    ideographic: [(Designation, Dense); 3],
    /// How many of the first sets are sure to lack each scalar of Latin-1, and then each 256 of the others.
    lacking: [u8; 512],
}

impl Shortcuts {
    pub const NONE: Shortcuts = Shortcuts { ideographic: [(ASCII, Set::Ascii.common_scalars()); 3], lacking: [0; 512] };

    pub const fn of(sets: &[Designation]) -> Shortcuts {
        let (mut shortcuts, mut rest, mut found) = (Shortcuts::NONE, sets, 0);
        // No one-byte set has an ideograph. A set that has rare ones cannot be passed over.
        while let ([next, later @ ..], ..3) = (rest, found) {
            rest = later;
            if next.set.width() == 2 {
                let mut at = found;
                while at < 3 {
                    (shortcuts.ideographic[at], at) = ((*next, next.set.common_scalars()), at + 1);
                }
                found = if next.set.may_have_rare_among(IDEOGRAPHS) { 3 } else { found + 1 };
            }
        }
        let mut key = 0x80;
        while key < 512 {
            let scalar = if key < 0x100 { key } else { key << 8 } as u16;
            match sets.split_at(shortcuts.lacking[key] as usize).1 {
                [next, ..] if !next.set.may_have(scalar) => shortcuts.lacking[key] += 1,
                _ => key += 1,
            }
        }
        shortcuts
    }

    /// The first two-byte set, which is the one that kernels follow.
    #[inline(always)]
    pub const fn first_wide(&self) -> &Designation {
        &self.ideographic[0].0
    }

    /// The first set that has a common ideograph, and its cell there.
    #[inline(always)]
    pub fn ideograph(&self, scalar: u16) -> Option<(&Designation, Code)> {
        if IDEOGRAPHS.contains(&scalar) {
            for (designation, map) in &self.ideographic {
                if let code @ 1.. = map.cell((scalar >> 8) as u8, scalar as u8) {
                    return Some((designation, Code((code & 0x7F7F).into())));
                }
            }
        }
        None
    }

    /// How many of the first sets are sure to lack a scalar beyond ASCII.
    #[inline(always)]
    pub fn lacking(&self, scalar: u16) -> usize {
        self.lacking[usize::from(if scalar < 0x100 { scalar } else { 0x100 + (scalar >> 8) })].into()
    }
}
