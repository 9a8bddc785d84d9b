//! A table-driven charset: its codes, its scalars, and the shapes that its codes may have.

use super::built::TABLES;
use super::layout::INVALID;
use super::packed::{Dense, Handful, Page, Planes, Sparse, WidePage, entry, far_text, page};
use super::ranges;
use super::sequence::is_sequence;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct TableId(pub(super) u16);

/// Which of a table's derived versions to use. `build/views.rs` makes them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[cfg_attr(target_pointer_width = "64", repr(align(2)))]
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
    /// Two-byte codes, to sequences and to plane 2. See [`far_text`].
    pub(super) far_pairs: Dense,
    /// Most of the longer codes.
    pub(super) planes: Planes,
    pub(super) other_codes: Sparse,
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
    /// The page whose bit `4 * form + position` says that a byte may stand there.
    pub(super) classes: u16,
    /// The same bits, for the position at which each form ends.
    pub(super) form_ends: u16,
    pub has_ranges: bool,
    pub(super) code_prefixes: Sparse,
    /// If it encodes any sequence that is no emoji.
    pub joins: Option<Joins>,
    /// Whether it has a phone carrier's keycaps and flags.
    pub has_emoji: bool,
    /// Whether [`super::HANGUL_FILLER`] may start a syllable. The table then lacks that code.
    pub has_syllables: bool,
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
    #[inline(never)]
    pub fn decode_rare(&self, code: u32) -> Option<u32> {
        let text = match code.to_be_bytes() {
            [0, 0, lead, trail] => far_text(self.far_pairs.get(lead, trail)),
            [high, low, row, cell] => self.planes.get([high, low]).and_then(|plane| plane.get(row, cell)),
        };
        text.or_else(|| self.other_codes.get(code))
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

    /// Whether `scalars` has every character but NUL.
    #[inline(always)]
    pub fn has_only_common(&self) -> bool {
        self.other_scalars.blocks == 0
    }

    /// False if [`Table::encode_rare`] is sure to find nothing.
    #[inline(always)]
    fn may_have_rare(&self, text: u32) -> bool {
        self.other_scalars.may_have(text) || text == 0
    }

    #[inline(never)]
    fn find_rare(&self, text: u32) -> Option<Code> {
        let code = if self.has_ranges { ranges::encode(text) } else { self.encode_in_second_plane(text) };
        code.or_else(|| self.other_scalars.get(text).or((text == 0 && self.has_nul).then_some(0)).map(Code))
    }

    #[inline(always)]
    fn encode_in_second_plane(&self, text: u32) -> Option<Code> {
        let pair @ 1.. = self.second_plane.rows().cell(text.try_into().ok()?) else { return None };
        Some(Code(u32::from(self.second_prefix) | u32::from(pair) << if self.second_prefix > 0xFF { 16 } else { 8 }))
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

    /// For a table that composes: whether some code has this byte after its first.
    #[inline(always)]
    pub fn may_compose_with(&self, byte: u8) -> bool {
        self.forms_with(byte, 1) != 0
    }

    /// Whether a longer code begins with this one.
    #[inline(always)]
    pub fn is_code_prefix(&self, code: u32) -> bool {
        self.code_prefixes.has(code)
    }

    pub fn is_in_appendix(&self) -> bool {
        self.views[0] != self.views[2]
    }
}
