//! The graphic sets that ISO 2022 can designate, each a part of a table in EUC form.

use super::table::Code;
use super::{Table, TableId, View, id};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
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
    table: TableId,
    /// What stands before each code, as a big-endian number.
    prefix: u16,
    /// The bits that each code has set there: 0x8080 for a 94x94 set.
    high_bits: u16,
    /// The same facts about a [`Code`]: its value for cell 0, the bits that hold the cell, and where they start.
    first_code: u32,
    cell_bits: u32,
    cell_shift: u32,
}

const fn place(set: Set, name: &'static str, table: TableId, prefix: u16, high_bits: u16) -> Place {
    let (before, cell_shift) = match prefix {
        0 => (0, 0),
        1..0x100 => (prefix, 8),
        _ => (prefix.swap_bytes(), 16),
    };
    let first_code = before as u32 | (high_bits as u32) << cell_shift;
    let cell_bits = if high_bits == 0x8080 { 0x7F7F } else { 0x7F } << cell_shift;
    Place { set, name, table, prefix, high_bits, first_code, cell_bits, cell_shift }
}

static PLACES: [Place; 23] = [
    place(Set::Ascii, "ASCII", id::US_ASCII, 0, 0),
    place(Set::JisRoman, "JIS-Roman", id::JIS_X0201, 0, 0),
    place(Set::JisKana, "JIS X 0201 kana", id::JIS_X0201, 0, 0x80),
    place(Set::Latin1, "ISO 8859-1", id::ISO_8859_1, 0, 0x80),
    place(Set::Greek, "ISO 8859-7", id::ISO_8859_7, 0, 0x80),
    place(Set::JisX0208, "JIS X 0208", id::JIS_X0208, 0, 0x8080),
    place(Set::JisX0212, "JIS X 0212", id::JIS_X0212, 0x8F, 0x8080),
    place(Set::JisX0213Plane1, "JIS X 0213 plane 1", id::EUC_JISX0213, 0, 0x8080),
    place(Set::JisX0213Plane2, "JIS X 0213 plane 2", id::EUC_JISX0213, 0x8F, 0x8080),
    place(Set::JisX0208Ms, "JIS X 0208", id::JIS_MS, 0, 0x8080),
    place(Set::JisX0212Ms, "JIS X 0212", id::JIS_MS, 0x8F, 0x8080),
    place(Set::JisX0208Windows, "JIS X 0208", id::CP50220, 0, 0x8080),
    place(Set::Gb2312, "GB 2312", id::GB_2312, 0, 0x8080),
    place(Set::IsoIr165, "ISO-IR-165", id::ISO_IR_165, 0, 0x8080),
    place(Set::IsoIr165Glibc, "ISO-IR-165", id::ISO_IR_165_GLIBC, 0, 0x8080),
    place(Set::KsX1001, "KS X 1001", id::KS_X_1001, 0, 0x8080),
    place(Set::Cns1, "CNS 11643 plane 1", id::EUC_TW, 0, 0x8080),
    place(Set::Cns2, "CNS 11643 plane 2", id::EUC_TW, 0x8EA2, 0x8080),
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
        at += 1;
    }
};

impl Set {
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
        if self.place().high_bits == 0x8080 { 2 } else { 1 }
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
        self.place().table.view(view)
    }

    /// The set's table, if the set is exactly that table's two-byte codes from 0xA1A1 on.
    #[inline]
    pub fn as_pairs(self, view: View) -> Option<&'static Table> {
        matches!(self.place(), Place { prefix: 0, high_bits: 0x8080, .. }).then(|| self.table(view))
    }

    /// The scalar or sequence in a cell: one 7-bit byte, or two as a big-endian number.
    #[inline(always)]
    pub fn decode(self, cell: u16, view: View) -> Option<u32> {
        let place = self.place();
        let (table, code) = (place.table.view(view), cell | place.high_bits);
        if place.high_bits != 0x8080 {
            return table.single(code as u8);
        }
        if place.prefix == 0
            && let Some(scalar) = table.pair((code >> 8) as u8, code as u8)
        {
            return Some(scalar);
        }
        table.decode_rare(u32::from(place.prefix) << 16 | u32::from(code))
    }

    #[inline(always)]
    pub fn encode(self, text: u32, view: View) -> Option<u16> {
        self.cell(self.table(view).encode(text)?)
    }

    /// Whether the two are parts of one table.
    #[inline]
    pub fn shares_table(self, other: Set) -> bool {
        self.place().table == other.place().table
    }

    /// The cell of a code of the set's table, if the code is in the set.
    #[inline(always)]
    pub fn cell(self, code: Code) -> Option<u16> {
        let place = self.place();
        let (difference, shift) = (code.0 ^ place.first_code, place.cell_shift);
        let bytes = (difference >> shift) as u16;
        // EUC's single shifts are high bytes too, and so are C1 controls.
        let is_ours = difference & !place.cell_bits == 0 && bytes as u8 >= 0x20;
        is_ours.then(|| if self.width() == 2 { bytes.swap_bytes() } else { bytes })
    }
}
