//! The graphic sets that ISO 2022 can designate, each a part of a table in EUC form.

use super::packed::{Dense, Sparse, entry};
use super::{Code, INVALID, Table, TableId, View, id};
use core::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Set {
    Ascii,
    JisRoman,
    JisKana,
    Latin1,
    Greek,
    JisX0208,
    JisX0212,
    JisX0213Plane1,
    JisX0213Plane2,
    JisX0208Ms,
    JisX0212Ms,
    JisX0208Windows,
    Gb2312,
    IsoIr165,
    IsoIr165Glibc,
    KsX1001,
    Cns1,
    Cns2,
    Cns3,
    Cns4,
    Cns5,
    Cns6,
    Cns7,
}

/// Where a set lies in its table.
struct Place {
    set: Set,
    name: &'static str,
    /// Each version of the table.
    tables: [&'static Table; 4],
    /// What stands before each code, as a big-endian number.
    prefix: u16,
    /// The bits that each code has set there: 0x8080 for a 94x94 set.
    high_bits: u16,
    /// The same facts about a [`Code`]: its value for cell 0, the bits besides the cell, and where that starts.
    first_code: u32,
    other_bits: u32,
    cell_shift: u32,
}

const fn place(set: Set, name: &'static str, table: TableId, prefix: u16, high_bits: u16) -> Place {
    let (before, cell_shift) = match prefix {
        0 => (0, 0),
        1..0x100 => (prefix, 8),
        _ => (prefix.swap_bytes(), 16),
    };
    let first_code = before as u32 | (high_bits as u32) << cell_shift;
    let other_bits = !(if high_bits == 0x8080 { 0x7F7F } else { 0x7F } << cell_shift);
    let tables = [table.version(0), table.version(1), table.version(2), table.version(3)];
    Place { set, name, tables, prefix, high_bits, first_code, other_bits, cell_shift }
}

static PLACES: [Place; 23] = [
    place(Set::Ascii, "ASCII", id::US_ASCII, 0, 0),
    place(Set::JisRoman, "JIS-Roman", id::JIS_X0201, 0, 0),
    place(Set::JisKana, "JIS X 0201 kana", id::JIS_X0201, 0, 0x80),
    place(Set::Latin1, "ISO 8859-1", id::ISO_8859_1, 0, 0x80),
    place(Set::Greek, "ISO 8859-7", id::ISO_8859_7, 0, 0x80),
    place(Set::JisX0208, "JIS X 0208", id::JIS_X0208, 0, 0x8080),
    place(Set::JisX0212, "JIS X 0212", id::JIS_X0212_PLANE, 0, 0x8080),
    place(Set::JisX0213Plane1, "JIS X 0213 plane 1", id::EUC_JISX0213, 0, 0x8080),
    place(Set::JisX0213Plane2, "JIS X 0213 plane 2", id::EUC_JISX0213, 0x8F, 0x8080),
    place(Set::JisX0208Ms, "JIS X 0208", id::JIS_MS, 0, 0x8080),
    place(Set::JisX0212Ms, "JIS X 0212", id::JIS_MS, 0x8F, 0x8080),
    place(Set::JisX0208Windows, "JIS X 0208", id::CP50220, 0, 0x8080),
    place(Set::Gb2312, "GB 2312", id::GB_2312, 0, 0x8080),
    place(Set::IsoIr165, "ISO-IR-165", id::ISO_IR_165, 0, 0x8080),
    place(Set::IsoIr165Glibc, "ISO-IR-165", id::ISO_IR_165_GLIBC, 0, 0x8080),
    place(Set::KsX1001, "KS X 1001", id::KS_X_1001, 0, 0x8080),
    place(Set::Cns1, "CNS 11643 plane 1", id::CNS_PLANE_1, 0, 0x8080),
    place(Set::Cns2, "CNS 11643 plane 2", id::CNS_PLANE_2, 0, 0x8080),
    place(Set::Cns3, "CNS 11643 plane 3", id::EUC_TW, 0x8EA3, 0x8080),
    place(Set::Cns4, "CNS 11643 plane 4", id::EUC_TW, 0x8EA4, 0x8080),
    place(Set::Cns5, "CNS 11643 plane 5", id::EUC_TW, 0x8EA5, 0x8080),
    place(Set::Cns6, "CNS 11643 plane 6", id::EUC_TW, 0x8EA6, 0x8080),
    place(Set::Cns7, "CNS 11643 plane 7", id::EUC_TW, 0x8EA7, 0x8080),
];

const _: () = {
    let mut at = 0;
    while at < PLACES.len() {
        assert!(PLACES[at].set as usize == at, "the rows are in the order of the enum");
        assert!((PLACES[at].set.width() == 2) == (PLACES[at].high_bits == 0x8080), "the one-byte sets come first");
        at += 1;
    }
};

/// The common characters of one set in one view, laid out for a loop.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Common {
    pairs: Dense,
    singles: u16,
    scalars: Dense,
    other_scalars: Sparse,
    high_bits: u16,
    /// The bits of a code that must be as in `high_bits`, if it is to be the set's.
    other_bits: u16,
}

/// Those of each set, by its number.
pub type Commons = [Common; PLACES.len()];

/// For each view.
static COMMON: [Commons; 4] = {
    let (mut all, mut at) = ([[Common::of(Set::Ascii, 0); PLACES.len()]; 4], 0);
    while at < 4 * PLACES.len() {
        all[at % 4][at / 4] = Common::of(PLACES[at / 4].set, at % 4);
        at += 1;
    }
    all
};

impl Common {
    const fn of(set: Set, view: usize) -> Common {
        let Place { tables, prefix, high_bits, other_bits, .. } = *set.place();
        // What has a prefix is all rare.
        let Table { pairs, singles, scalars, .. } = *if prefix == 0 { tables[view] } else { id::JIS_X0212.plain() };
        Common {
            pairs,
            singles,
            scalars,
            other_scalars: tables[view].other_scalars,
            high_bits,
            other_bits: other_bits as u16,
        }
    }

    #[inline(always)]
    pub fn all(view: View) -> &'static Commons {
        &COMMON[view.position()]
    }

    /// The scalar of a one-byte set's 7-bit cell.
    #[inline(always)]
    pub fn single(&self, cell: u8) -> Option<u16> {
        Some(entry(self.singles, cell | self.high_bits as u8)).filter(|&scalar| scalar < INVALID)
    }

    /// The scalar in a two-byte set's 7-bit row and any cell, or 0.
    #[inline(always)]
    pub fn pair(&self, row: u8, cell: u8) -> u16 {
        self.pairs.get(row | 0x80, cell ^ 0x80)
    }

    /// The cell of a scalar beyond ASCII, or 0.
    #[inline(always)]
    pub const fn cell(&self, scalar: u16) -> u16 {
        let cell = match self.scalars.cell((scalar >> 8) as u8, scalar as u8) {
            0 => return 0,
            code => code ^ self.high_bits,
        };
        if cell & self.other_bits == 0 && cell as u8 >= 0x20 { cell } else { 0 }
    }

    /// False if the set is sure to lack a scalar that [`Common::cell`] lacks.
    #[inline(always)]
    pub const fn may_have_rare(&self, scalar: u32) -> bool {
        self.other_scalars.may_have(scalar)
    }
}

impl Set {
    /// The map of the set's common scalars, in EUC form.
    pub const fn common_scalars(self) -> Dense {
        Common::of(self, 0).scalars
    }

    /// False if that map is sure to have all of these scalars that the set has.
    pub const fn may_have_rare_among(self, mut scalars: Range<u16>) -> bool {
        while scalars.start < scalars.end && !Common::of(self, 0).may_have_rare(scalars.start as u32) {
            scalars.start += 0x100;
        }
        scalars.start < scalars.end
    }

    /// False if the set is sure to lack this scalar of Latin-1, or all that share the high byte of any other.
    pub const fn may_have(self, scalar: u16) -> bool {
        let common = Common::of(self, 0);
        let has_common = if scalar < 0x100 {
            common.cell(scalar) != 0
        } else {
            !common.scalars.rows().lacks_row((scalar >> 8) as u8)
        };
        has_common || common.may_have_rare(scalar as u32) || common.may_have_rare(scalar as u32 | 0xFF)
    }

    #[inline]
    const fn place(self) -> &'static Place {
        &PLACES[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.place().name
    }

    /// Bytes a character.
    #[inline]
    pub const fn width(self) -> usize {
        if (self as u8) < Set::JisX0208 as u8 { 1 } else { 2 }
    }

    /// Whether a byte can be part of one of the set's characters.
    #[inline]
    pub fn uses(self, byte: u8) -> bool {
        match self {
            Set::Latin1 | Set::Greek => matches!(byte, 0x20..=0x7F),
            _ => matches!(byte, 0x21..=0x7E),
        }
    }

    /// Whether controls and space belong between the set's characters, as they do in ASCII.
    #[inline]
    pub fn is_ascii_like(self) -> bool {
        matches!(self, Set::Ascii | Set::JisRoman)
    }

    #[inline]
    pub fn table(self, view: View) -> &'static Table {
        self.place().tables[view.position()]
    }

    /// The set's table, if the set is exactly that table's two-byte codes from 0xA1A1 on.
    #[inline]
    pub fn as_pairs(self, view: View) -> Option<&'static Table> {
        matches!(self.place(), Place { prefix: 0, high_bits: 0x8080, .. }).then(|| self.table(view))
    }

    /// The scalar or sequence that [`Common::pair`] lacks.
    #[inline(always)]
    pub fn decode_rare(self, bytes: [u8; 2], view: View) -> Option<u32> {
        self.table(view)
            .decode_rare(u32::from(self.place().prefix) << 16 | u32::from(u16::from_be_bytes(bytes)) | 0x8080)
    }

    /// The cell of a scalar or sequence, as its one or two 7-bit bytes.
    #[inline(always)]
    pub fn encode(self, text: u32, view: View) -> Option<Code> {
        self.cell(self.table(view).encode(text)?)
    }

    /// Whether the two are planes of one table.
    #[inline(always)]
    pub fn shares_table(self, other: Set) -> bool {
        self.min(other) >= Set::Cns3
    }

    /// The cell of a code of the set's table, if the code is in the set.
    #[inline(always)]
    pub fn cell(self, code: Code) -> Option<Code> {
        let place = self.place();
        let difference = code.0 ^ place.first_code;
        let cell = difference >> place.cell_shift;
        // EUC's single shifts are high bytes too, and so are C1 controls.
        if difference & place.other_bits == 0 && cell as u8 >= 0x20 { Some(Code(cell)) } else { None }
    }
}
