//! Each ISO 2022 set's part of its table, resolved for loops and for working out shortcuts at compile time.

use super::packed::{Dense, Far, Plane, Sparse, entry};
use super::set::{PLACES, Place};
use super::{INVALID, Set, Table, View, id};

/// One set in one view.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Common {
    pairs: Dense,
    /// Where it has others.
    far_pairs: Dense,
    plane: Plane,
    singles: u16,
    high_bit: u8,
    has_prefix: bool,
    pub is_wide: bool,
    /// False if [`Set::decode_rare`] is sure to find nothing.
    pub has_rare_codes: bool,
}

/// Those of each set, in one view.
pub struct Commons([Common; 32]);

static COMMON: [Commons; 4] = [Commons::of(0), Commons::of(1), Commons::of(2), Commons::of(3)];

impl Commons {
    const fn of(view: usize) -> Commons {
        let none = Common { is_wide: true, ..Common::of(Set::Ascii, view) };
        let (mut all, mut at) = ([none; 32], 0);
        while at < PLACES.len() {
            (all[at + 1], at) = (Common::of(PLACES[at].set, view), at + 1);
        }
        Commons(all)
    }

    #[inline(always)]
    pub fn in_view(view: View) -> &'static Commons {
        &COMMON[view.position()]
    }

    #[inline(always)]
    pub fn get(&self, set: Set) -> &Common {
        &self.0[usize::from(set.number())]
    }

    /// By [`Set::number`]. For 0, it is a set with no characters.
    #[inline(always)]
    pub fn numbered(&self, number: u8) -> &Common {
        &self.0[usize::from(number % 32)]
    }
}

impl Common {
    const fn of(set: Set, view: usize) -> Common {
        let Place { tables, prefix, high_bits, .. } = *set.place();
        let Table { pairs, far_pairs, singles, .. } = *set.short_codes(view);
        Common {
            pairs,
            far_pairs,
            plane: match tables[view].planes.get(prefix.to_be_bytes()) {
                Some(plane) => plane,
                None => id::US_ASCII.plain().planes.get([0; 2]).expect("an empty plane"),
            },
            singles,
            high_bit: high_bits as u8,
            has_prefix: prefix != 0,
            is_wide: set.width() == 2,
            has_rare_codes: prefix != 0 || tables[view].has_rare_short_codes,
        }
    }

    /// The scalar of a one-byte set's 7-bit cell.
    #[inline(always)]
    pub fn single(&self, cell: u8) -> Option<u16> {
        Some(entry(self.singles, cell | self.high_bit)).filter(|&scalar| scalar < INVALID)
    }

    /// The scalar in a two-byte set's 7-bit row and any cell, or 0.
    #[inline(always)]
    pub fn pair(&self, row: u8, cell: u8) -> u16 {
        self.pairs.get_in_row(row, cell ^ 0x80)
    }

    /// The scalar or sequence there, if it is in the set's plane or among its far pairs.
    #[inline(always)]
    pub fn rare_pair(&self, row: u8, cell: u8) -> Option<u32> {
        if self.has_prefix {
            self.plane.get(row ^ 0x80, cell ^ 0x80)
        } else {
            Far::of(self.far_pairs.get_in_row(row, cell ^ 0x80)).map(Far::text)
        }
    }
}

/// The cells of a set's common scalars.
#[derive(Clone, Copy)]
pub struct Cells {
    /// Their codes, in EUC form.
    scalars: Dense,
    /// The code of cell 0x20. EUC's single shifts and the C1 controls come before that.
    least: u16,
    /// The bits that no code of the set has, once that is taken from it.
    other_bits: u16,
}

impl Cells {
    /// The cell of a scalar beyond ASCII.
    #[inline(always)]
    pub const fn get(&self, scalar: u16) -> Option<u16> {
        let code @ 1.. = self.scalars.cell((scalar >> 8) as u8, scalar as u8) else { return None };
        let offset = code.wrapping_sub(self.least);
        if offset & self.other_bits == 0 { Some(offset + 0x20) } else { None }
    }

    /// Whether it is sure to lack the scalars beyond ASCII with this high byte.
    pub const fn lacks_row(&self, high: u8) -> bool {
        if self.scalars.rows().lacks_row(high) {
            return true;
        }
        // A table may have several sets, so a row of it may have nothing of this one.
        let mut low = if high == 0 { 0x80 } else { 0 };
        while low < 0x100 && self.get((high as u16) << 8 | low).is_none() {
            low += 1;
        }
        low == 0x100
    }
}

/// The rare scalars and the sequences of a table, which several sets may be parts of.
#[derive(Clone, Copy)]
pub struct Rare(Sparse);

impl Rare {
    pub const fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it lacks the scalars of the BMP with this high byte.
    pub const fn lacks_row(&self, high: u8) -> bool {
        self.0.lacks_row(high)
    }

    pub const fn goes_beyond_bmp(&self) -> bool {
        self.0.has_long_keys()
    }

    /// The [`Set::plane`] of a text's code, and its cell there.
    #[inline(always)]
    pub fn get(&self, text: u32) -> Option<(u8, u16)> {
        let (plane, last) = match self.0.find(text)? {
            code @ 0x100_0000.. => ((code >> 8) as u8, code >> 16),
            code @ 0x1_0000.. => (1, code >> 8),
            code => (0, code),
        };
        let offset = (last as u16).wrapping_sub(0x80A0);
        (offset & 0x8080 == 0).then(|| (plane, offset + 0x20))
    }
}

impl Set {
    /// What has a prefix is all rare, so it borrows the maps of a table that has no short codes.
    const fn short_codes(self, view: usize) -> &'static Table {
        if self.place().prefix == 0 { self.place().tables[view] } else { id::JIS_X0212.plain() }
    }

    pub const fn cells(self, view: View) -> Cells {
        let Place { tables, prefix, high_bits, .. } = *self.place();
        let table = tables[view.position()];
        let is_second = prefix != 0 && prefix == table.second_prefix;
        Cells {
            scalars: if is_second { table.second_plane } else { self.short_codes(view.position()).scalars },
            least: high_bits + 0x20,
            other_bits: !if self.width() == 2 { 0x7F7F } else { 0x7F },
        }
    }

    pub const fn rare(self, view: View) -> Rare {
        Rare(self.place().tables[view.position()].other_scalars)
    }

    /// A number for what stands before each of its codes in its table. A table's sets have consecutive ones.
    pub const fn plane(self) -> u8 {
        match self.place().prefix {
            0 => 0,
            1..0x100 => 1,
            prefix => prefix as u8,
        }
    }

    /// Whether its characters are all among the rare ones of the other set's table.
    pub const fn is_rare_part_of(self, other: Set) -> bool {
        self.plane() == other.plane() + 1 && self.place().tables[0].views[0] == other.place().tables[0].views[0]
    }
}
