//! The designations and the shift that are in force, in one word, so that a loop can keep them in a register.

use super::{Designation, Slot};
use crate::charset::Set;
use crate::kernel::pairs::Invocation;

/// A byte for each slot, which is 0 or the number of its set. G0's also has [`SHIFTED_OUT`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct State(u32);

const SHIFTED_OUT: u32 = 0x80;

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
    fn number(&self, slot: Slot) -> u8 {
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

    /// What a kernel that follows these sets of G1 starts from. `None` if another is designated.
    #[inline(always)]
    pub(super) fn invocation(self, first: Set, second: Option<Set>) -> Option<Invocation> {
        let held = self.get(Slot::G1);
        let (is_designated, is_second) = (held.is_some(), held.is_some() && held == second);
        (held.is_none_or(|set| set == first) || is_second).then_some(Invocation {
            in_wide: self.is_shifted_out(),
            is_designated,
            is_second,
        })
    }

    /// Takes on the state in which it stopped.
    #[inline(always)]
    pub(super) fn follow(&mut self, invocation: Invocation, first: Set, second: Option<Set>) {
        let held = second.filter(|_| invocation.is_second).unwrap_or(first);
        self.0 = self.0 & !place(Slot::G1, 0x7F) | place(Slot::G1, held.number() * u8::from(invocation.is_designated));
        self.shift(invocation.in_wide);
    }
}
