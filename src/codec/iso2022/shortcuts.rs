//! What spares an encoder's loop from trying each set in turn. It is worked out at compile time.

use super::Designation;
use super::profile::ASCII;
use crate::charset::{Code, Dense, Rare, Set};
use core::ops::Range;

const IDEOGRAPHS: Range<u16> = 0x4E00..0xA000;

pub struct Shortcuts {
    /// The sets to try for an ideograph, with their maps. The last repeats if there are fewer.
    ideographic: [(Designation, Dense); 3],
    /// How many of the first sets are sure to lack each 256 scalars.
    lacking: [u8; 256],
    /// For each scalar of Latin-1 beyond ASCII that is common: its place among `sets`, and its cell. Else 0.
    latin: [(u8, u16); 128],
    sets: [Designation; 16],
    /// The first two-byte sets that have rare characters, which are parts of one table: their places, that
    /// table's map, and by the low bits of a prefix, each set with its prefix.
    pub rare_sets: Range<u8>,
    rare: Rare,
    by_prefix: [(u16, u8); 16],
}

impl Shortcuts {
    pub const NONE: Shortcuts = Shortcuts {
        ideographic: [(ASCII, Set::Ascii.common_scalars()); 3],
        lacking: [0; 256],
        latin: [(0, 0); 128],
        sets: [ASCII; 16],
        rare_sets: 0..0,
        rare: Set::Ascii.rare(),
        by_prefix: [(u16::MAX, 0); 16],
    };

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
        shortcuts.sets.split_at_mut(sets.len()).0.copy_from_slice(sets);
        let mut row = 1;
        while row < 256 {
            match sets.split_at(shortcuts.lacking[row] as usize).1 {
                [next, ..] if !next.set.may_have((row as u16) << 8) => shortcuts.lacking[row] += 1,
                _ => row += 1,
            }
        }
        let (mut scalar, mut at) = (0x80, 0);
        while scalar < 0x100 {
            if at < sets.len() && !sets[at].set.may_have(scalar) {
                at += 1;
                continue;
            }
            if at < sets.len() {
                shortcuts.latin[scalar as usize - 0x80] = (at as u8, sets[at].set.common_cell(scalar));
            }
            (scalar, at) = (scalar + 1, 0);
        }
        while at < sets.len() && !sets[at].set.has_rare() {
            at += 1;
        }
        let first = at;
        while at < sets.len()
            && (at == first && sets[at].set.width() == 2 || sets[at].set.is_rare_part_of(sets[first].set))
        {
            let prefix = sets[at].set.prefix();
            (shortcuts.rare, shortcuts.by_prefix[prefix as usize % 16]) = (sets[at].set.rare(), (prefix, at as u8));
            at += 1;
        }
        shortcuts.rare_sets = first as u8..at as u8;
        shortcuts
    }

    /// The first two-byte set, which is the one that kernels follow.
    #[inline(always)]
    pub const fn first_wide(&self) -> &Designation {
        &self.ideographic[0].0
    }

    /// The first set that has a common ideograph or scalar of Latin-1, and its cell there.
    #[inline(always)]
    pub fn common(&self, scalar: u16) -> Option<(&Designation, Code)> {
        if scalar < 0x100 {
            let (at, cell @ 1..) = self.latin[usize::from(scalar & 0x7F)] else { return None };
            return Some((&self.sets[usize::from(at % 16)], Code(cell.into())));
        }
        if IDEOGRAPHS.contains(&scalar) {
            for (designation, map) in &self.ideographic {
                if let code @ 1.. = map.cell((scalar >> 8) as u8, scalar as u8) {
                    return Some((designation, Code((code & 0x7F7F).into())));
                }
            }
        }
        None
    }

    /// The one of [`Shortcuts::rare_sets`] that has this among its rare characters, and its cell there.
    #[inline(never)]
    pub fn rare(&self, text: u32) -> Option<(&Designation, Code)> {
        let (prefix, cell) = self.rare.get(text)?;
        let (known, at) = self.by_prefix[usize::from(prefix % 16)];
        (known == prefix).then_some((&self.sets[usize::from(at % 16)], cell))
    }

    /// How many of the first sets are sure to lack a scalar beyond ASCII.
    #[inline(always)]
    pub fn lacking(&self, scalar: u16) -> usize {
        self.lacking[usize::from(scalar >> 8)].into()
    }
}
