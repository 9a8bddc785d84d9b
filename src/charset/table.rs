//! A table-driven charset: its codes, its scalars, and the shapes that its codes may have.

use super::built::{RANGES, TABLES};
use super::packed::{Dense, Page, Sparse, entry, page};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct TableId(pub(super) u16);

/// Which of a table's derived versions to use. `build/views.rs` makes them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[repr(align(2))]
pub struct View {
    /// Also read the superset that senders really use.
    pub lenient: bool,
    /// Follow RFC 1922's appendix between Big5 and CNS 11643.
    pub appendix: bool,
}

impl View {
    pub const PLAIN: View = View { lenient: false, appendix: false };
}

impl TableId {
    #[inline]
    pub fn view(self, view: View) -> &'static Table {
        if view == View::PLAIN {
            return self.plain();
        }
        &TABLES[usize::from(self.plain().views[usize::from(view.lenient) + 2 * usize::from(view.appendix)])]
    }

    #[inline]
    pub fn plain(self) -> &'static Table {
        &TABLES[usize::from(self.0)]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    SingleByte,
    Multibyte,
    /// Single bytes, some of which merge with the next into one character.
    Composing,
    /// Single bytes, and pairs between SO and SI.
    Shifted,
}

/// One to four bytes, the first in the low bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Code(pub u32);

impl Code {
    /// From its bytes as a big-endian number.
    fn from_number(number: u32) -> Code {
        Code(number.swap_bytes() >> ((number | 1).leading_zeros() & !7))
    }

    #[inline]
    pub fn bytes(self) -> [u8; 4] {
        self.0.to_le_bytes()
    }

    /// Only NUL ends in a zero byte.
    #[inline]
    pub fn len(self) -> usize {
        (self.0 | 1).ilog2() as usize / 8 + 1
    }
}

/// How the start of some input fits a table's multibyte forms.
pub enum Shape {
    Whole(usize),
    Cut,
    Malformed,
}

pub struct Table {
    pub kind: Kind,
    /// The page of each byte's scalar, or 0xFFFF.
    pub(super) singles: u16,
    /// Two-byte codes, to scalars of the BMP.
    pub pairs: Dense,
    pub(super) other_codes: Sparse,
    /// Scalars of the BMP, to codes of one or two bytes. Those that start a sequence are not here.
    pub scalars: Dense,
    pub(super) other_scalars: Sparse,
    /// The page whose bit `4 * form + position` says that a byte may stand there.
    pub(super) classes: u16,
    /// The same bits, for the position at which each form ends. The longest form is first.
    pub(super) form_ends: u16,
    pub(super) ranges: [u16; 2],
    pub(super) code_prefixes: Sparse,
    pub(super) text_prefixes: Sparse,
    /// If the low half is ASCII but for at most three bytes: those, padded with 0x80.
    pub odd_ascii: Option<[u8; 3]>,
    /// Whether each byte is its own scalar.
    pub is_latin1: bool,
    pub(super) views: [u16; 4],
}

impl Table {
    /// Whether the low half is all ASCII.
    #[inline]
    pub fn is_ascii_below(&self) -> bool {
        matches!(self.odd_ascii, Some([0x80, ..]))
    }

    #[inline]
    pub fn singles(&self) -> &'static Page {
        page(self.singles)
    }

    /// The scalar of a byte that is a whole character, and never a lead.
    #[inline]
    pub fn single(&self, byte: u8) -> Option<u32> {
        Some(entry(self.singles, byte).into()).filter(|&scalar| scalar != 0xFFFF)
    }

    #[inline(always)]
    pub fn pair(&self, lead: u8, trail: u8) -> Option<u32> {
        self.pairs.get(lead, trail).map(u32::from)
    }

    /// The scalar or sequence of any code, given as a big-endian number.
    pub fn decode(&self, code: u32) -> Option<u32> {
        match code.to_be_bytes() {
            [0, 0, 0, byte] => self.single(byte),
            [0, 0, lead, trail] => self.pair(lead, trail),
            _ => None,
        }
        .or_else(|| self.decode_rare(code))
    }

    /// The same, for a code that [`Table::single`] and [`Table::pair`] lack.
    #[inline(always)]
    pub fn decode_rare(&self, code: u32) -> Option<u32> {
        match self.other_codes.get(code) {
            None if self.has_ranges() => self.decode_in_range(code),
            text => text,
        }
    }

    /// The text and length of a rare code of the table's longest form, if these bytes start with one.
    #[inline(always)]
    pub fn longest(&self, bytes: [u8; 4]) -> Option<(u32, usize)> {
        let length = (self.form_ends | 8).trailing_zeros() + 1;
        Some((self.other_codes.get(u32::from_be_bytes(bytes) >> (32 - 8 * length))?, length as usize))
    }

    /// The code of a scalar, if it is short and starts no sequence.
    #[inline(always)]
    pub fn encode_common(&self, scalar: u32) -> Option<Code> {
        let [high, low] = u16::try_from(scalar).ok()?.to_be_bytes();
        self.scalars.get(high, low).map(|code| Code(code.into()))
    }

    #[inline(always)]
    pub fn encode(&self, scalar: u32) -> Option<Code> {
        if let Some(code) = self.encode_common(scalar) {
            return Some(code);
        }
        match self.other_scalars.get(scalar) {
            None if self.has_ranges() => self.encode_in_range(scalar),
            number => number.map(Code::from_number),
        }
    }

    #[inline(always)]
    pub fn shape(&self, input: &[u8]) -> Shape {
        // One bit for each form that the bytes so far allow.
        let mut fitting = 0x1111;
        let mut whole = Shape::Malformed;
        for position in 0..4 {
            let Some(&byte) = input.get(position) else { return Shape::Cut };
            fitting &= entry(self.classes, byte) >> position;
            let ending = fitting & self.form_ends >> position;
            if ending != 0 {
                (whole, fitting) = (Shape::Whole(position + 1), fitting ^ ending);
            }
            if fitting == 0 {
                break;
            }
        }
        whole
    }

    /// Whether a longer code begins with this one.
    pub fn is_code_prefix(&self, code: u32) -> bool {
        self.code_prefixes.get(code).is_some()
    }

    /// Whether a sequence with a code of its own begins with this scalar or sequence.
    pub fn is_text_prefix(&self, text: u32) -> bool {
        self.text_prefixes.get(text).is_some()
    }

    #[inline]
    pub fn classes(&self) -> &'static Page {
        page(self.classes)
    }

    /// False if [`Table::decode_rare`] is sure to find nothing for this code of one or two bytes.
    #[inline]
    pub fn may_have_rare_code(&self, code: u16) -> bool {
        self.other_codes.may_have(code.into())
    }

    /// False if this scalar's only possible code is in [`Table::scalars`].
    #[inline]
    pub fn may_have_rare_scalar(&self, scalar: u32) -> bool {
        self.other_scalars.may_have(scalar) || self.has_ranges()
    }

    pub fn has_sequences(&self) -> bool {
        !self.text_prefixes.is_empty()
    }

    pub fn is_in_appendix(&self) -> bool {
        self.views[0] != self.views[2]
    }

    #[inline]
    fn has_ranges(&self) -> bool {
        self.ranges[0] != self.ranges[1]
    }

    fn ranges(&self) -> &'static [[u32; 3]] {
        &RANGES[usize::from(self.ranges[0])..usize::from(self.ranges[1])]
    }

    /// `code` must be well-formed.
    #[inline(never)]
    fn decode_in_range(&self, code: u32) -> Option<u32> {
        let ranges = self.ranges();
        let [first_code, first, last] = *ranges[..ranges.partition_point(|range| range[0] <= code)].last()?;
        Some(first + ordinal(code) - ordinal(first_code)).filter(|&scalar| scalar <= last)
    }

    #[inline(never)]
    fn encode_in_range(&self, scalar: u32) -> Option<Code> {
        let ranges = self.ranges();
        let [first_code, first, last] = *ranges[..ranges.partition_point(|range| range[1] <= scalar)].last()?;
        let n = (scalar <= last).then(|| ordinal(first_code) + scalar - first)?;
        let digits = [n / 12600 + 0x81, n / 1260 % 10 + 0x30, n / 10 % 126 + 0x81, n % 10 + 0x30];
        Some(Code(u32::from_le_bytes(digits.map(|digit| digit as u8))))
    }
}

/// Whether a byte can start a code of several, by a table's [`Table::classes`].
#[inline]
pub fn is_lead(classes: &Page, byte: u8) -> bool {
    u16::from_le_bytes(classes[usize::from(byte)]) & 0x1111 != 0
}

/// The position of a four-byte code of GB 18030 among them all.
fn ordinal(code: u32) -> u32 {
    let [a, b, c, d] = code.wrapping_sub(0x8130_8130).to_be_bytes().map(u32::from);
    ((a * 10 + b) * 126 + c) * 10 + d
}
