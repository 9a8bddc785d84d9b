//! The designations and the shift that are in force, in one word, so that a loop can keep them in a register.

use super::{Designation, Slot};
use crate::charset::Set;

/// A byte for each slot, which is 0 or the number of its set. G0's also has [`SHIFTED_OUT`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct State(u32);

const SHIFTED_OUT: u32 = 0x80;

/// What must be in force before a character of some set is written.
#[derive(Clone, Copy)]
pub struct Need {
    bits: u32,
    mask: u32,
}

impl Need {
    /// A single shift leaves the locking shift as it is.
    pub const fn of(Designation { slot, set, .. }: Designation) -> Need {
        let (bits, mask) = match slot {
            Slot::G0 => (0, SHIFTED_OUT),
            Slot::G1 => (SHIFTED_OUT, SHIFTED_OUT),
            Slot::G2 | Slot::G3 => (0, 0),
        };
        Need { bits: bits | place(slot, set.number()), mask: mask | place(slot, 0x7F) }
    }
}

#[inline(always)]
const fn place(slot: Slot, byte: u8) -> u32 {
    (byte as u32) << (8 * slot as u32)
}

impl State {
    pub const INITIAL: State = State(place(Slot::G0, Set::Ascii.number()));

    /// This state, with one more designation in force.
    pub(super) const fn with(mut self, designation: Designation) -> State {
        self.designate(designation.slot, designation.set);
        self
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Option<Set> {
        Set::numbered(self.number(slot))
    }

    #[inline(always)]
    pub(super) fn number(&self, slot: Slot) -> u8 {
        (self.0 >> (8 * slot as u32)) as u8 & 0x7F
    }

    #[inline(always)]
    pub fn holds(&self, slot: Slot, set: Set) -> bool {
        self.0 & place(slot, 0x7F) == place(slot, set.number())
    }

    #[inline(always)]
    pub const fn designate(&mut self, slot: Slot, set: Set) {
        self.0 = self.0 & !place(slot, 0x7F) | place(slot, set.number());
    }

    /// Whether G1 is invoked, and not G0.
    #[inline(always)]
    pub fn is_shifted_out(&self) -> bool {
        self.0 & SHIFTED_OUT != 0
    }

    #[inline(always)]
    pub fn shift(&mut self, out: bool) {
        self.0 = self.0 & !SHIFTED_OUT | if out { SHIFTED_OUT } else { 0 };
    }

    #[inline(always)]
    pub(super) fn is_in_ascii(&self) -> bool {
        self.0 as u8 == State::INITIAL.0 as u8
    }

    /// Changes to meet a need. Returns whether that takes a designation, and whether a shift, if it takes either.
    #[inline(always)]
    pub(super) fn meet(&mut self, need: &Need) -> Option<(bool, bool)> {
        let change @ 1.. = (self.0 ^ need.bits) & need.mask else { return None };
        self.0 ^= change;
        Some((change & !SHIFTED_OUT != 0, change & SHIFTED_OUT != 0))
    }

    /// The set that the next graphic byte belongs to.
    #[inline]
    pub fn invoked(&self) -> Set {
        self.get(Slot::G1).filter(|_| self.is_shifted_out()).or(self.get(Slot::G0)).unwrap_or(Set::Ascii)
    }

    /// The slot that the character at the start of `input` comes from.
    pub fn slot_of(self, input: &[u8]) -> Slot {
        let single = [Slot::G2, Slot::G3].into_iter().find(|slot| slot.single_shift().as_ref() == input.first_chunk());
        single.unwrap_or(if self.is_shifted_out() { Slot::G1 } else { Slot::G0 })
    }

    #[inline(always)]
    pub fn end_line(&mut self) {
        self.0 &= place(Slot::G0, 0xFF);
    }

    /// Whether a line end would cancel something that a kernel does not follow.
    #[inline(always)]
    pub(super) fn has_single_shifts(self) -> bool {
        self.0 >= place(Slot::G2, 1)
    }

    /// Takes on the state in which a kernel stopped.
    #[inline(always)]
    pub(super) fn follow(&mut self, g1: Option<Set>, is_shifted_out: bool) {
        self.0 = self.0 & !place(Slot::G1, 0x7F) | place(Slot::G1, g1.map_or(0, Set::number));
        self.shift(is_shifted_out);
    }
}
