//! Writes any profile, so that each line keeps its rules.

use super::profile::ASCII;
use super::{Designation, Lifetime, Profile, Slot, State, first_wide};
use crate::charset::{Code, Set, View};
use crate::codec::bare::push_cell;
use crate::codec::{ESC, Encode, SI, SO, Special, is_tag};
use crate::kernel::pairs::{self, Invocation, Stops};
use crate::simd::Level;
use crate::stage::Stage;

/// How much of a language tag has been read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tag {
    Outside,
    Begun,
    OneLetter(u8),
    TwoLetters,
}

/// Which of the profile's orders of preference applies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Usual,
    Big5,
    Chinese,
    Korean,
}

#[derive(Clone, Copy)]
pub struct Encoder {
    profile: &'static Profile,
    order: Order,
    state: State,
    tag: Tag,
}

impl Encoder {
    pub fn new(profile: &'static Profile, view: View) -> Encoder {
        let order = if view.appendix { Order::Big5 } else { Order::Usual };
        Encoder { profile, order, state: State::INITIAL, tag: Tag::Outside }
    }

    pub fn state(&self) -> State {
        self.state
    }

    /// The designation that a scalar would be written under, and its cell there.
    #[inline(always)]
    pub fn choose(&self, text: u32) -> Option<(&'static Designation, Code)> {
        let cell_in =
            |designation: &'static Designation| Some((designation, designation.set.encode(text, self.view())?));
        if let Some(&set) = self.profile.lingers_in.iter().find(|&&set| self.state.holds(Slot::G0, set))
            && let Some(found) = self.sets().iter().find(|designation| designation.set == set).and_then(cell_in)
        {
            return Some(found);
        }
        // The planes of CNS 11643 share a table, and one look-up serves them all.
        let (mut searched, mut code) = (core::ptr::null(), None);
        for designation in self.sets() {
            let table = designation.set.table(self.view());
            if !core::ptr::eq(searched, table) {
                (searched, code) = (table, table.encode(text));
            }
            if let Some(cell) = code.and_then(|code| designation.set.cell_for(text, code)) {
                return Some((designation, cell));
            }
        }
        None
    }

    /// Writes a designation, even if it is in force.
    #[inline(always)]
    pub fn restate(&mut self, designation: &Designation, out: &mut Stage) {
        if self.profile.shifts_in_to_designate && designation.slot == Slot::G1 {
            self.shift(false, out);
        }
        self.state.designate(designation.slot, designation.set);
        out.push_first(designation.escape, designation.len());
    }

    #[inline(always)]
    fn sets(&self) -> &'static [Designation] {
        let other = match self.order {
            Order::Usual => None,
            Order::Big5 => self.profile.for_big5,
            Order::Chinese => self.profile.for_chinese,
            Order::Korean => self.profile.for_korean,
        };
        other.unwrap_or(self.profile.sets)
    }

    #[inline(always)]
    fn view(&self) -> View {
        if self.order == Order::Big5 { View::APPENDIX } else { View::PLAIN }
    }

    /// Whether the text has yet to start with its one designation.
    #[inline]
    fn needs_announcement(&self) -> bool {
        self.profile.lifetime == Lifetime::Text && self.state.get(Slot::G1).is_none()
    }

    /// Writes what must come before a character of this set.
    #[inline(always)]
    pub fn invoke(&mut self, designation: &Designation, out: &mut Stage) {
        if !self.state.holds(designation.slot, designation.set) {
            self.restate(designation, out);
        }
        match designation.slot.single_shift() {
            Some(shift) => out.push(shift),
            None => self.shift(designation.slot == Slot::G1, out),
        }
    }

    #[inline(always)]
    fn shift(&mut self, shifted_out: bool, out: &mut Stage) {
        if self.state.is_shifted_out() != shifted_out {
            self.state.shift(shifted_out);
            out.push([if shifted_out { SO } else { SI }]);
        }
    }

    #[inline(always)]
    fn write_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        if byte < 0x20 {
            crate::stage::cold_path();
            // In the output these would be live escapes and shifts.
            if matches!(byte, ESC | SO | SI) {
                return false;
            }
            if matches!(byte, b'\r' | b'\n') && self.profile.lifetime != Lifetime::Text {
                self.state.end_line();
            }
        }
        if !self.state.is_in_ascii() {
            let may_linger = || self.profile.lingers_in_roman && matches!(byte, b'!'..=b'[' | b']'..=b'}');
            if !(self.state.holds(Slot::G0, Set::JisRoman) && may_linger()) {
                self.invoke(&ASCII, out);
            }
        }
        out.push([byte]);
        true
    }

    /// RFC 2482: U+E0001 starts a tag, whose first subtag is the language, and U+E007F cancels it.
    /// Returns whether this was a tag character, in a profile that reads them.
    #[inline(always)]
    fn read_tag(&mut self, text: u32) -> bool {
        if !is_tag(text) || self.profile.for_chinese.is_none() {
            return false;
        }
        let letter = (text as u8).to_ascii_lowercase();
        (self.tag, self.order) = match (self.tag, letter) {
            (_, 0x01) => (Tag::Begun, Order::Usual),
            (_, 0x7F) | (Tag::TwoLetters, b'a'..=b'z') => (Tag::Outside, Order::Usual),
            (Tag::Begun, _) => (Tag::OneLetter(letter), Order::Usual),
            (Tag::OneLetter(b'z'), b'h') => (Tag::TwoLetters, Order::Chinese),
            (Tag::OneLetter(b'k'), b'o') => (Tag::TwoLetters, Order::Korean),
            _ => (Tag::Outside, self.order),
        };
        true
    }

    /// Uses the kernel on the first two-byte set, and on a second if the frame has one. No one-byte set before the first
    /// shares a character with it.
    #[inline(always)]
    fn convert_in_frame(
        &self,
        frame: impl pairs::Writable,
        (first, second): (Set, Option<Set>),
        invocation: &mut Invocation,
        (level, input, out): (Level, &[u8], &mut Stage),
    ) -> usize {
        let Some(table) = first.as_pairs(self.view()) else { return 0 };
        // A kernel does not know that a line end cancels G2 and G3.
        let stops = match self.state.has_single_shifts() {
            false => &const { Stops::of(&[ESC, SO, SI]) },
            true => &const { Stops::of(&[ESC, SO, SI, b'\r', b'\n']) },
        };
        let rare = |c: char| {
            // Where there are sequences, a rare character may be part of one.
            let (&Designation { set, .. }, Code(cell)) = self.choose(c.into()).filter(|_| table.joins.is_none())?;
            let high_bits = if set == first { Some(0) } else { (second == Some(set)).then_some(0x8080) };
            Some((cell as u16 | high_bits?).to_le_bytes())
        };
        let second_map = second.filter(|_| table.has_only_common()).map(|set| &set.table(self.view()).scalars);
        pairs::convert(
            level,
            pairs::EncodeFramed { map: &table.scalars, second_map, stops, frame, invocation, rare },
            input,
            out,
        )
    }
}

impl Encode for Encoder {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        if let Ok(byte @ ..0x80) = u8::try_from(text) {
            if self.needs_announcement() && !matches!(byte, ESC | SO | SI) {
                self.restate(&self.profile.sets[0], out);
            }
            return self.write_ascii(byte, out);
        }
        if let Some((designation, cell)) = self.choose(text) {
            self.invoke(designation, out);
            push_cell(cell, out);
            return true;
        }
        self.read_tag(text)
    }

    /// A profile with sequences has its first two-byte set in G0. Its kernel goes to that only from ASCII.
    fn take_back(&mut self, code: Code, out: &mut Stage) {
        let wide = self.profile.first_wide;
        out.truncate(out.len() - code.len());
        if let Some(rest) = out.bytes().strip_suffix(&wide.escape[..wide.len()]).map(<[u8]>::len) {
            out.truncate(rest);
            self.state.designate(Slot::G0, Set::Ascii);
        }
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.invoke(&ASCII, out);
    }

    #[inline]
    fn plain(&self) -> Option<Special> {
        (self.state.is_in_ascii() && !self.needs_announcement()).then_some(Special::Controls)
    }

    #[inline(always)]
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        let wide = if self.order == Order::Usual { self.profile.first_wide } else { first_wide(self.sets()) };
        if wide.slot == Slot::G0 {
            let in_wide = self.state.holds(Slot::G0, wide.set);
            if wide.len() > 3 || !in_wide && !self.state.is_in_ascii() {
                return 0;
            }
            let frame = pairs::EscapeFrame { wide: wide.escape, narrow: ASCII.escape };
            let mut invocation = Invocation { in_wide, ..Invocation::default() };
            let read = self.convert_in_frame(frame, (wide.set, None), &mut invocation, (level, input, out));
            self.state.designate(Slot::G0, if invocation.in_wide { wide.set } else { Set::Ascii });
            return read;
        }
        let (frame, first, second) = self.profile.frame_of_shifts(self.sets(), self.profile.lifetime != Lifetime::Text);
        let Some(mut invocation) = self.state.invocation(first, second).filter(|_| !self.needs_announcement()) else {
            return 0;
        };
        let read = self.convert_in_frame(frame, (first, second), &mut invocation, (level, input, out));
        self.state.follow(invocation, first, second);
        read
    }
}
