//! What spares an encoder's loop from trying each set in turn. It is worked out at compile time.

use super::Designation;
use super::profile::ASCII;
use crate::charset::{Cells, Code, Dense, Rare, Set};
use core::ops::Range;

const IDEOGRAPHS: Range<u32> = 0x4E00..0xA000;

/// One look-up. They are listed in the order of preference.
#[derive(Clone, Copy)]
enum Try {
    /// A set's common characters.
    Common(Designation, Cells),
    /// The rare characters of a table, which belong to this many sets from that place on.
    Rare { map: Rare, first: u8, count: u8 },
}

pub struct Shortcuts {
    /// The first sets to try for an ideograph, with their maps. The last repeats if there are fewer.
    ideographic: [(Designation, Dense); 3],
    /// For each scalar of Latin-1 beyond ASCII: the place of its set and its cell there, if it is common. Else 0.
    latin: [(u8, u16); 128],
    /// For each 256 scalars, and last for all beyond the BMP: a bit for each try that may find one.
    candidates: [u16; 257],
    tries: [Try; 16],
    /// Each with what stands before its codes in its table.
    sets: [(Designation, u16); 16],
}

impl Shortcuts {
    pub const NONE: Shortcuts = Shortcuts {
        ideographic: [(ASCII, Set::Ascii.cells().scalars); 3],
        latin: [(0, 0); 128],
        candidates: [0; 257],
        tries: [Try::Common(ASCII, Set::Ascii.cells()); 16],
        sets: [(ASCII, 0); 16],
    };

    pub const fn of(sets: &[Designation]) -> Shortcuts {
        let (mut shortcuts, mut at, mut tries) = (Shortcuts::NONE, 0, 0);
        shortcuts.list_ideographic(sets);
        while at < sets.len() {
            let (designation, set) = (sets[at], sets[at].set);
            shortcuts.sets[at] = (designation, set.prefix());
            if at == 0 || !set.is_rare_part_of(sets[at - 1].set) {
                shortcuts.add(&mut tries, Try::Common(designation, set.cells()));
                let mut count = 1;
                while at + count < sets.len() && sets[at + count].set.is_rare_part_of(set) {
                    count += 1;
                }
                assert!(set.width() == 2 || set.rare().is_empty(), "only two-byte sets have rare characters");
                shortcuts.add(&mut tries, Try::Rare { map: set.rare(), first: at as u8, count: count as u8 });
            }
            at += 1;
        }
        let mut scalar = 0x80;
        while scalar < 0x100 {
            (shortcuts.latin[scalar as usize - 0x80], scalar) = (first_common(sets, scalar), scalar + 1);
        }
        shortcuts
    }

    /// No one-byte set has an ideograph. A set that has rare ones cannot be passed over.
    const fn list_ideographic(&mut self, mut sets: &[Designation]) {
        let mut found = 0;
        while let ([next, later @ ..], ..3) = (sets, found) {
            sets = later;
            if next.set.width() == 2 {
                let (mut at, mut row) = (found, IDEOGRAPHS.start >> 8);
                while at < 3 {
                    (self.ideographic[at], at) = ((*next, next.set.cells().scalars), at + 1);
                }
                while row < IDEOGRAPHS.end >> 8 && next.set.rare().lacks_row(row as u8) {
                    row += 1;
                }
                found = if row < IDEOGRAPHS.end >> 8 { 3 } else { found + 1 };
            }
        }
    }

    /// The first two-byte set, which is the one that kernels follow.
    #[inline(always)]
    pub const fn first_wide(&self) -> &Designation {
        &self.ideographic[0].0
    }

    /// Whether `ideographic` has already tried a set's common characters in this row.
    const fn tries_first(&self, set: Set, row: u32) -> bool {
        let [(first, _), (second, _), (third, _)] = &self.ideographic;
        let is_listed = set as u8 == first.set as u8 || set as u8 == second.set as u8 || set as u8 == third.set as u8;
        is_listed && IDEOGRAPHS.start >> 8 <= row && row < IDEOGRAPHS.end >> 8
    }

    /// Lists a try, unless it can find nothing.
    const fn add(&mut self, count: &mut usize, next: Try) {
        let (mut row, mut is_needed) = (0, false);
        while row < self.candidates.len() {
            let may_find = match next {
                Try::Common(designation, _) if self.tries_first(designation.set, row as u32) => false,
                Try::Common(_, cells) => row < 256 && !cells.lacks_row(row as u8),
                Try::Rare { map, .. } if row < 256 => !map.lacks_row(row as u8),
                Try::Rare { map, .. } => !map.is_empty(),
            };
            self.candidates[row] |= (may_find as u16) << *count;
            (row, is_needed) = (row + 1, is_needed | may_find);
        }
        if is_needed {
            (self.tries[*count], *count) = (next, *count + 1);
        }
    }

    /// The first set that has a scalar beyond ASCII, or a sequence, and its cell there.
    #[inline(always)]
    pub fn choose(&self, text: u32) -> Option<(&Designation, Code)> {
        if IDEOGRAPHS.contains(&text) {
            for (designation, map) in &self.ideographic {
                if let code @ 1.. = map.cell((text >> 8) as u8, text as u8) {
                    return Some((designation, Code((code & 0x7F7F).into())));
                }
            }
        } else if text < 0x100
            && let (at, cell @ 1..) = self.latin[text as usize % 128]
        {
            return Some((&self.sets[usize::from(at % 16)].0, Code(cell.into())));
        }
        let mut candidates = self.candidates[(text as usize >> 8).min(256)];
        while candidates != 0 {
            match &self.tries[candidates.trailing_zeros() as usize] {
                Try::Common(designation, cells) if let cell @ 1.. = cells.get(text as u16) => {
                    return Some((designation, Code(cell.into())));
                }
                Try::Rare { map, first, count } if let found @ Some(_) = self.find_rare(map, *first, *count, text) => {
                    return found;
                }
                _ => candidates &= candidates - 1,
            }
        }
        None
    }

    #[inline(never)]
    fn find_rare(&self, map: &Rare, first: u8, count: u8, text: u32) -> Option<(&Designation, Code)> {
        let (prefix, cell) = map.get(text)?;
        let mut sets = self.sets.iter().skip(first.into()).take(count.into());
        sets.find(|(_, known)| *known == prefix).map(|(designation, _)| (designation, cell))
    }
}

/// The place of the first set that has a scalar and its cell there, if it is sure to be common. Else 0.
const fn first_common(sets: &[Designation], scalar: u16) -> (u8, u16) {
    let mut at = 0;
    while at < sets.len() {
        match sets[at].set.cells().get(scalar) {
            0 if !sets[at].set.rare().lacks_row(0) => break,
            0 => at += 1,
            cell => return (at as u8, cell),
        }
    }
    (0, 0)
}
