//! The 7-bit ISO 2022 encodings: one machine, and a table of profiles.

mod decode;
mod encode;
mod escapes;
pub mod profile;
mod shortcuts;

pub use decode::Decoder;
pub use encode::Encoder;

use crate::charset::{Set, TableId};
use crate::codec::ESC;
use crate::simd::job::{self, Runs};
use escapes::Escapes;
use shortcuts::Shortcuts;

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
    pub fn single_shift(self) -> Option<[u8; 2]> {
        matches!(self, Slot::G2 | Slot::G3).then_some([ESC, b'N' - Slot::G2 as u8 + self as u8])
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
    length: u8,
}

impl Designation {
    #[inline]
    pub fn len(&self) -> usize {
        self.length.into()
    }
}

/// The sets in the slots, and which of G0 and G1 is invoked.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct State {
    slots: [Option<Set>; 4],
    pub shifted_out: bool,
}

impl State {
    pub const INITIAL: State = State { slots: [Some(Set::Ascii), None, None, None], shifted_out: false };

    /// This state, with one more designation in force.
    const fn with(mut self, designation: Designation) -> State {
        self.slots[designation.slot as usize] = Some(designation.set);
        self
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Option<Set> {
        self.slots[slot as usize]
    }

    #[inline]
    pub fn designate(&mut self, slot: Slot, set: Set) {
        self.slots[slot as usize] = Some(set);
    }

    /// The set that the next graphic byte belongs to.
    #[inline]
    pub fn invoked(&self) -> Set {
        self.slots[usize::from(self.shifted_out)].or(self.slots[0]).unwrap_or(Set::Ascii)
    }

    /// The slot that the character at the start of `input` comes from.
    pub fn slot_of(self, input: &[u8]) -> Slot {
        let single = [Slot::G2, Slot::G3].into_iter().find(|slot| slot.single_shift().as_ref() == input.first_chunk());
        single.unwrap_or(if self.shifted_out { Slot::G1 } else { Slot::G0 })
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.slots[1..].fill(None);
    }

    /// Whether a line end would cancel something that a kernel does not follow.
    #[inline]
    fn has_single_shifts(self) -> bool {
        self.slots[2].is_some() || self.slots[3].is_some()
    }

    /// Takes on the state in which a kernel stopped.
    #[inline]
    fn follow(&mut self, runs: &Runs<job::Shifts>, set: Set) {
        self.slots[1] = runs.frame.is_designated.then_some(set);
        self.shifted_out = runs.in_wide;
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
    pub for_chinese: &'static [Designation],
    pub for_korean: &'static [Designation],
    /// The order of preference for text that comes from Big5.
    pub for_big5: &'static [Designation],
    /// The table of the sequences that have a code of their own.
    pub sequences: Option<TableId>,
    pub shifts: Shifts,
    pub lifetime: Lifetime,
    /// Whether the encoder stays in JIS-Roman for the graphic characters that it shares with ASCII.
    pub lingers_in_roman: bool,
    /// The RFC that defines the encoding, if one does.
    pub rfc: Option<&'static Sections>,
    /// What [`Profile::completed`] works out from the lists.
    escapes: Escapes,
    shortcuts: Shortcuts,
}

impl Profile {
    pub const fn completed(self) -> Profile {
        let shortcuts = Shortcuts::of(self.sets);
        Profile { escapes: Escapes::of(&self, shortcuts.first_wide()), shortcuts, ..self }
    }
}
