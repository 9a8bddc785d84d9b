//! The graphic sets that ISO 2022 can designate, each a part of a table in EUC form.

use super::{Code, Table, TableId, View, id};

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
    /// As the edition of 2000 has it. It reads the later characters too.
    JisX0213Plane1Of2000,
    JisX0213Plane2,
    JisX0208Ms,
    JisX0208MsTwins,
    JisX0212Ms,
    JisX0208Windows,
    JisX0208Kddi,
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
pub(super) struct Place {
    pub set: Set,
    name: &'static str,
    /// Each version of the table.
    pub tables: [&'static Table; 4],
    /// What stands before each code, as a big-endian number.
    pub prefix: u16,
    /// The bits that each code has set there: 0x8080 for a 94x94 set.
    pub high_bits: u16,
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

pub(super) static PLACES: [Place; 26] = [
    place(Set::Ascii, "ASCII", id::US_ASCII, 0, 0),
    place(Set::JisRoman, "JIS-Roman", id::JIS_X0201, 0, 0),
    place(Set::JisKana, "JIS X 0201 kana", id::JIS_X0201, 0, 0x80),
    place(Set::Latin1, "ISO 8859-1", id::ISO_8859_1, 0, 0x80),
    place(Set::Greek, "ISO 8859-7", id::ISO_8859_7, 0, 0x80),
    place(Set::JisX0208, "JIS X 0208", id::JIS_X0208, 0, 0x8080),
    place(Set::JisX0212, "JIS X 0212", id::JIS_X0212_PLANE, 0, 0x8080),
    place(Set::JisX0213Plane1, "JIS X 0213 plane 1", id::EUC_JISX0213, 0, 0x8080),
    place(Set::JisX0213Plane1Of2000, "JIS X 0213 plane 1", id::EUC_JISX0213, 0, 0x8080),
    place(Set::JisX0213Plane2, "JIS X 0213 plane 2", id::EUC_JISX0213, 0x8F, 0x8080),
    place(Set::JisX0208Ms, "JIS X 0208", id::JIS_MS, 0, 0x8080),
    place(Set::JisX0208MsTwins, "JIS X 0208", id::JIS_MS_TWINS, 0, 0x8080),
    place(Set::JisX0212Ms, "JIS X 0212", id::JIS_MS, 0x8F, 0x8080),
    place(Set::JisX0208Windows, "JIS X 0208", id::CP50220, 0, 0x8080),
    place(Set::JisX0208Kddi, "JIS X 0208", id::JIS_KDDI, 0, 0x8080),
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

/// What JIS X 0213:2004 added to plane 1: the characters that glibc writes after `ESC $ ( Q`.
const ADDED_IN_2004: &str = "\u{4FF1}\u{525D}\u{20B9F}\u{541E}\u{5653}\u{59F8}\u{5C5B}\u{5E77}\u{7626}\u{7E6B}";

const _: () = {
    let mut at = 0;
    while at < PLACES.len() {
        assert!(PLACES[at].set as usize == at, "the rows are in the order of the enum");
        assert!((PLACES[at].set.width() == 2) == (PLACES[at].high_bits == 0x8080), "the one-byte sets come first");
        at += 1;
    }
};

impl Set {
    #[inline]
    pub(super) const fn place(self) -> &'static Place {
        &PLACES[self as usize]
    }

    /// It is never 0, and is less than 32.
    #[inline(always)]
    pub const fn number(self) -> u8 {
        self as u8 + 1
    }

    #[inline(always)]
    pub fn numbered(number: u8) -> Option<Set> {
        static SETS: [Option<Set>; 32] = {
            let (mut sets, mut at) = ([None; 32], 0);
            while at < PLACES.len() {
                (sets[at + 1], at) = (Some(PLACES[at].set), at + 1);
            }
            sets
        };
        SETS[usize::from(number % 32)]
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
    pub const fn uses(self, byte: u8) -> bool {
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

    /// Whether it is JIS X 0208, with any vendor's rows.
    pub fn is_jis_x_0208(self) -> bool {
        matches!(
            self,
            Set::JisX0208 | Set::JisX0208Ms | Set::JisX0208MsTwins | Set::JisX0208Windows | Set::JisX0208Kddi
        )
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

    /// The scalar in a one-byte set's cell.
    #[inline(always)]
    pub fn decode_single(self, cell: u8, view: View) -> Option<u32> {
        self.table(view).single(cell | self.place().high_bits as u8)
    }

    /// The scalar or sequence in a two-byte set's row and cell.
    #[inline(always)]
    pub fn decode_pair(self, bytes: [u8; 2], view: View) -> Option<u32> {
        self.table(view).decode(u32::from(self.place().prefix) << 16 | u32::from(u16::from_be_bytes(bytes)) | 0x8080)
    }

    /// The cell of a scalar or sequence, as its one or two 7-bit bytes.
    #[inline(always)]
    pub fn encode(self, text: u32, view: View) -> Option<Code> {
        self.cell_for(text, self.table(view).encode(text)?)
    }

    /// The same, given its code in the set's table.
    #[inline(always)]
    pub fn cell_for(self, text: u32, code: Code) -> Option<Code> {
        let is_too_new = || ADDED_IN_2004.chars().any(|added| u32::from(added) == text);
        self.cell(code).filter(|_| self != Set::JisX0213Plane1Of2000 || !is_too_new())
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
