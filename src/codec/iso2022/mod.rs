//! The 7-bit ISO 2022 encodings: one machine, and a table of profiles.

mod decode;
mod encode;
mod escapes;
pub mod profile;
mod state;

pub use decode::Decoder;
pub use encode::Encoder;
pub use state::State;

use crate::charset::{Set, TableId};
use crate::codec::ESC;
use crate::kernel::pairs;
use escapes::Escapes;

/// Where a set is designated to. G1 is invoked by SO, and G2 and G3 by single shifts.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Slot {
    G0,
    G1,
    G2,
    G3,
}

impl Slot {
    /// The escape sequence that invokes the slot for one character: `ESC N` or `ESC O`.
    #[inline(always)]
    pub const fn single_shift(self) -> Option<[u8; 2]> {
        match self {
            Slot::G0 | Slot::G1 => None,
            Slot::G2 | Slot::G3 => Some([ESC, b'N' - Slot::G2 as u8 + self as u8]),
        }
    }
}

/// An escape sequence, and the set that it puts in a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, align(8))]
pub struct Designation {
    /// Three or four bytes from ESC on, padded with a zero.
    pub escape: [u8; 4],
    pub slot: Slot,
    pub set: Set,
    is_long: bool,
}

impl Designation {
    #[inline]
    pub fn len(&self) -> usize {
        3 + usize::from(self.is_long)
    }
}

/// What SO and SI do when read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shifts {
    /// Nothing: they are controls.
    None,
    /// They invoke G1 and G0.
    Locking,
    /// They switch to half-width kana and back, as on Windows.
    Kana,
}

/// How long a designation to G1, G2 or G3 lasts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    /// To the end of its line.
    Line,
    /// To the end of the text. It is written once, before anything else.
    Text,
    /// To the end of the text, but it is written again on each line that needs it.
    TextRepeated,
}

/// Where an RFC states each of its rules.
pub struct Sections {
    pub sets: &'static str,
    pub syntax: &'static str,
    pub line_end: &'static str,
    pub text_end: &'static str,
}

/// One encoding.
pub struct Profile {
    /// What the encoder writes besides ASCII, in its order of preference.
    pub sets: &'static [Designation],
    /// What the decoder also accepts.
    pub read_only: &'static [Designation],
    /// What glibc's decoder also accepts.
    pub glibc_reads: &'static [Designation],
    /// The state in which glibc's decoder starts.
    pub glibc_start: State,
    /// What lenient reading also accepts.
    pub lenient_reads: &'static [Designation],
    /// The orders of preference after the language tags `zh` and `ko`.
    pub for_chinese: Option<&'static [Designation]>,
    pub for_korean: Option<&'static [Designation]>,
    /// The order of preference for text that comes from Big5.
    pub for_big5: Option<&'static [Designation]>,
    /// The table of the sequences that have a code of their own.
    pub sequences: Option<TableId>,
    pub shifts: Shifts,
    pub lifetime: Lifetime,
    /// Whether the encoder stays in JIS-Roman for the graphic characters that it shares with ASCII.
    pub lingers_in_roman: bool,
    /// The two-byte sets that it stays in for all that they have, whatever its order of preference.
    pub lingers_in: &'static [Set],
    /// Whether the encoder shifts in before it designates to G1, since glibc misses a designation inside SO.
    pub shifts_in_to_designate: bool,
    /// The RFC that defines the encoding, if one does.
    pub rfc: Option<&'static Sections>,
    /// What [`Profile::completed`] works out from the lists.
    escapes: Escapes,
    first_wide: &'static Designation,
}

impl Profile {
    pub const fn completed(self) -> Profile {
        Profile { escapes: Escapes::of(&self), first_wide: first_wide(self.sets), ..self }
    }

    /// For a profile with locking shifts: the frame for the first two sets of an order, if both go to G1, and those sets.
    #[inline(always)]
    fn frame_of_shifts(&self, sets: &[Designation], forgets: bool) -> (pairs::ShiftFrame, Set, Option<Set>) {
        let (first, second) = (sets[0], sets.get(1).filter(|second| second.slot == Slot::G1));
        let (shifts_in_to_designate, escape) = (self.shifts_in_to_designate, second.map(|second| second.escape));
        let frame = pairs::ShiftFrame { first: first.escape, second: escape, forgets, shifts_in_to_designate };
        (frame, first.set, second.map(|second| second.set))
    }
}

/// The first two-byte set of an order of preference. It is the one that kernels follow.
const fn first_wide(sets: &'static [Designation]) -> &'static Designation {
    match sets {
        [first, ..] if first.set.width() == 2 => first,
        [_, rest @ ..] => first_wide(rest),
        [] => panic!("every profile has a two-byte set"),
    }
}
