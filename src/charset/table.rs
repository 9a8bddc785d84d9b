//! A table-driven charset: its codes, its scalars, and the shapes that its codes may have.

use super::built::TABLES;
use super::layout::INVALID;
use super::packed::{Dense, Far, Handful, Page, Planes, Rows, Sparse, WidePage, entry, page};
use super::ranges;
use super::sequence::is_sequence;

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
    pub const APPENDIX: View = View { lenient: false, appendix: true };

    /// Its position among a table's versions.
    #[inline(always)]
    pub(super) const fn position(self) -> usize {
        self.lenient as usize + 2 * self.appendix as usize
    }
}

impl TableId {
    #[inline]
    pub fn view(self, view: View) -> &'static Table {
        if view == View::PLAIN { self.plain() } else { self.version(view.position()) }
    }

    #[inline]
    pub(super) const fn version(self, position: usize) -> &'static Table {
        &TABLES[self.plain().views[position] as usize]
    }

    #[inline]
    pub const fn plain(self) -> &'static Table {
        &TABLES[self.0 as usize]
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
    #[inline]
    pub fn bytes(self) -> [u8; 4] {
        self.0.to_le_bytes()
    }

    /// Only NUL ends in a zero byte. Baseline x86-64 counts leading zeros slowly on AMD's processors.
    #[inline]
    pub fn len(self) -> usize {
        1 + usize::from(self.0 > 0xFF) + usize::from(self.0 > 0xFFFF) + usize::from(self.0 > 0xFF_FFFF)
    }
}

/// How the start of some input fits a table's multibyte forms.
pub enum Shape {
    /// The code as a big-endian number, and its length.
    Whole(u32, usize),
    Cut,
    Malformed,
}

/// What a table's sequences are made of.
#[derive(Clone, Copy)]
pub struct Joins {
    /// The scalars that start one, and the sequences that start a longer one.
    pub firsts: Handful,
    pub beginnings: Handful,
    /// The codes of the first scalars, and of the sequences.
    pub(super) codes: [WidePage; 2],
}

impl Joins {
    /// For a first scalar, or for any sequence. It is 0 if the table lacks that.
    #[inline(always)]
    pub fn code(&self, text: u32) -> Code {
        Code(if is_sequence(text) { self.codes[1] } else { self.codes[0] }.get(text as u8))
    }
}

pub struct Table {
    pub kind: Kind,
    /// The page of each byte's scalar. A byte with none has [`INVALID`], plus the length of the longest code
    /// that it starts.
    pub(super) singles: u16,
    /// Two-byte codes, to scalars of the BMP.
    pub pairs: Dense,
    /// Two-byte codes, to sequences and to plane 2. See [`Far`].
    pub(super) far_pairs: Dense,
    /// Most of the longer codes.
    pub(super) planes: Planes,
    pub(super) other_codes: Sparse,
    /// Whether any code of one or two bytes is in neither `singles` nor `pairs`.
    pub has_rare_short_codes: bool,
    /// Scalars of the BMP, to codes of one or two bytes. No sequence has its first two scalars here.
    pub scalars: Dense,
    /// Whether NUL has code 0, which that map cannot say.
    pub(super) has_nul: bool,
    /// More of them, to the pair that follows a prefix: JIS X 0212, or plane 2 of CNS 11643. The prefix is as
    /// in a [`Code`], or 0 if there is none.
    pub(super) second_plane: Dense,
    pub(super) second_prefix: u16,
    /// The rest, but for the ranges. Where there are those or a second plane, it claims that it may have anything.
    pub(super) other_scalars: Sparse,
    /// A bit for each byte from 0xC0 on that starts the UTF-8 of a scalar that has a code.
    pub utf8_leads: u64,
    /// The page whose bit `4 * form + position` says that a byte may stand there. In a table that composes,
    /// form 0 is that of its three-byte codes.
    pub(super) classes: u16,
    /// The same bits, for the position at which each form ends.
    pub(super) form_ends: u16,
    pub has_ranges: bool,
    pub(super) code_prefixes: Sparse,
    /// If it encodes any sequence.
    pub joins: Option<Joins>,
    /// If the low half is ASCII but for at most three bytes: those, padded with 0x80.
    pub odd_ascii: Option<[u8; 3]>,
    /// A mask, and a value that those have under it, and as few other bytes as can be. With more odd bytes, all do.
    pub odd_pattern: [u8; 2],
    /// Whether the low half is all ASCII.
    pub is_ascii_below: bool,
    pub(super) views: [u16; 4],
}

impl Table {
    #[inline]
    pub fn singles(&self) -> &'static Page {
        page(self.singles)
    }

    /// The scalar of a byte that is a whole character, and never a lead.
    #[inline]
    pub fn single(&self, byte: u8) -> Option<u32> {
        Some(entry(self.singles, byte).into()).filter(|&scalar| scalar < INVALID.into())
    }

    #[inline(always)]
    pub fn pair(&self, lead: u8, trail: u8) -> Option<u32> {
        match self.pairs.get(lead, trail) {
            0 => None,
            scalar => Some(scalar.into()),
        }
    }

    /// The scalar or sequence of any code outside the ranges, given as a big-endian number.
    #[inline(always)]
    pub fn decode(&self, code: u32) -> Option<u32> {
        let common = match code.to_be_bytes() {
            [0, 0, 0, byte] => self.single(byte),
            [0, 0, lead, trail] => self.pair(lead, trail),
            _ => None,
        };
        if common.is_some() { common } else { self.decode_rare(code) }
    }

    /// The same, for a code that [`Table::single`] and [`Table::pair`] lack.
    #[inline(always)]
    pub fn decode_rare(&self, code: u32) -> Option<u32> {
        let text = match code.to_be_bytes() {
            [0, 0, lead, trail] => self.far_pair(lead, trail).map(Far::text),
            bytes => self.decode_in_plane(bytes),
        };
        if text.is_some() { text } else { self.other_codes.get(code) }
    }

    /// The same, if it has two bytes and stands for a sequence or an ideograph of plane 2.
    #[inline(always)]
    pub fn far_pair(&self, lead: u8, trail: u8) -> Option<Far> {
        Far::of(self.far_pairs.get(lead, trail))
    }

    /// The same, if it is in one of the planes.
    #[inline(always)]
    pub fn decode_in_plane(&self, [high, low, row, cell]: [u8; 4]) -> Option<u32> {
        self.planes.get([high, low])?.get(row, cell)
    }

    /// The same, if it is neither, for a caller that is not itself inlined.
    #[inline(always)]
    pub fn decode_rarest(&self, code: u32) -> Option<u32> {
        self.other_codes.find(code)
    }

    /// False if two bytes that are no pair are sure to be no code, nor the first of them.
    #[inline(always)]
    pub fn may_have_rarest(&self, code: u16) -> bool {
        self.other_codes.may_have(code.into()) || self.may_have_lone_leads()
    }

    /// The length of its longest form, if that is more than two bytes.
    #[inline(always)]
    pub fn long_form(&self) -> Option<usize> {
        (self.form_ends & 0xCCCC != 0).then_some(if self.form_ends & 0x8888 == 0 { 3 } else { 4 })
    }

    /// The scalar of four bytes, as a big-endian number, if they are a code in one of the table's ranges.
    #[inline(always)]
    pub fn decode_in_range(&self, code: u32) -> Option<u32> {
        self.has_ranges.then(|| ranges::decode(code.to_be_bytes()))?
    }

    /// False if a lead is sure to be no code by itself.
    #[inline(always)]
    pub fn may_have_lone_leads(&self) -> bool {
        self.other_codes.may_have(0x80)
    }

    /// The code of a scalar, if it is in `scalars`.
    #[inline(always)]
    pub fn encode_common(&self, scalar: u32) -> Option<u16> {
        let [high, low] = u16::try_from(scalar).ok()?.to_be_bytes();
        Some(self.scalars.cell(high, low)).filter(|&code| code != 0)
    }

    /// The code of a scalar or sequence that [`Table::encode_common`] lacks.
    #[inline(always)]
    pub fn encode_rare(&self, text: u32) -> Option<Code> {
        if self.may_have_rare(text) { self.find_rare(text) } else { None }
    }

    #[inline(always)]
    pub fn has_rare_scalars(&self) -> bool {
        !self.other_scalars.is_empty()
    }

    /// False if [`Table::encode_rare`] is sure to find nothing.
    #[inline(always)]
    pub fn may_have_rare(&self, text: u32) -> bool {
        self.other_scalars.may_have(text) || text == 0
    }

    #[inline(never)]
    fn find_rare(&self, text: u32) -> Option<Code> {
        let code = if self.has_ranges { ranges::encode(text) } else { self.encode_in_second_plane(text) };
        code.or_else(|| self.encode_rarest(text))
    }

    /// [`Table::encode`], with the rows of `scalars`, in a table that has no ranges and no second plane.
    #[inline(always)]
    pub fn encode_among(&self, rows: Rows, text: u32) -> Option<Code> {
        if let Ok(scalar) = u16::try_from(text)
            && let code @ 1.. = rows.cell(scalar)
        {
            return Some(Code(code.into()));
        }
        self.encode_rarest(text)
    }

    #[inline(always)]
    pub fn has_second_plane(&self) -> bool {
        self.second_prefix != 0
    }

    #[inline(always)]
    pub fn encode_in_second_plane(&self, text: u32) -> Option<Code> {
        let pair @ 1.. = self.second_plane.rows().cell(text.try_into().ok()?) else { return None };
        Some(Code(u32::from(self.second_prefix) | u32::from(pair) << if self.second_prefix > 0xFF { 16 } else { 8 }))
    }

    /// The code of what is in no range or plane.
    #[inline(always)]
    pub fn encode_rarest(&self, text: u32) -> Option<Code> {
        self.other_scalars.find(text).or((text == 0 && self.has_nul).then_some(0)).map(Code)
    }

    #[inline(always)]
    pub fn encode(&self, text: u32) -> Option<Code> {
        match self.encode_common(text) {
            Some(code) => Some(Code(code.into())),
            None => self.encode_rare(text),
        }
    }

    /// The first of the 128 scalars among which a single-byte set has most of its letters. Nearly every
    /// such set has a letter of its own at 0xE4.
    #[inline]
    pub fn alphabet(&self) -> u16 {
        match entry(self.singles, 0xE4) {
            letter @ 0x80..0x800 => letter & !0x7F,
            _ => 0x80,
        }
    }

    /// One bit for each form that allows this byte at this position.
    #[inline(always)]
    pub fn forms_with(&self, byte: u8, position: usize) -> u16 {
        entry(self.classes, byte) >> position & 0x1111
    }

    /// Whether any form allows these as its first two bytes.
    #[inline(always)]
    pub fn starts_a_form(&self, lead: u8, trail: u8) -> bool {
        self.forms_with(lead, 0) & self.forms_with(trail, 1) != 0
    }

    /// Whether the first `length` of these bytes are a whole form.
    #[inline(always)]
    pub fn fits_a_form(&self, bytes: [u8; 4], length: usize) -> bool {
        let fitting = |at: usize| if at < length { self.forms_with(bytes[at], at) } else { u16::MAX };
        fitting(0) & fitting(1) & fitting(2) & fitting(3) & self.form_ends >> (length - 1) != 0
    }

    /// `input` starts with a lead.
    #[inline(always)]
    pub fn shape(&self, input: &[u8]) -> Shape {
        let (mut fitting, mut code, mut whole) = (self.forms_with(input[0], 0), input[0].into(), Shape::Malformed);
        for position in 1..4 {
            let Some(&byte) = input.get(position) else { return Shape::Cut };
            (fitting, code) = (fitting & entry(self.classes, byte) >> position, code << 8 | u32::from(byte));
            let ending = fitting & self.form_ends >> position;
            match fitting {
                0 => break,
                _ if ending == fitting => return Shape::Whole(code, position + 1),
                _ if ending != 0 => (whole, fitting) = (Shape::Whole(code, position + 1), fitting ^ ending),
                _ => {}
            }
        }
        whole
    }

    /// Whether a longer code begins with this one.
    #[inline(always)]
    pub fn is_code_prefix(&self, code: u32) -> bool {
        self.code_prefixes.has(code)
    }

    /// Whether it has U+4E00 or its neighbours.
    #[inline]
    pub fn has_ideographs(&self) -> bool {
        self.utf8_leads >> (0xE4 - 0xC0) & 1 != 0
    }

    pub fn is_in_appendix(&self) -> bool {
        self.views[0] != self.views[2]
    }
}
