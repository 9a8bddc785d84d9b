//! Writes any profile, so that each line keeps its rules.

mod strides;

use super::profile::ASCII;
use super::{Designation, Lifetime, Profile, Shortcuts, Slot, State, two_sets};
use crate::charset::{Code, Set, View};
use crate::codec::bare::push_cell;
use crate::codec::stride::{Skips, Unicode};
use crate::codec::{ESC, Encode, SI, SO, is_tag};
use crate::simd::job::{self, EncodeRuns, Runs, StopSet};
use crate::simd::{Runner, Stage, Stops};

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
    #[inline(never)]
    pub fn choose(&self, text: u32) -> Option<(&'static Designation, Code)> {
        let (sets, view) = self.shortcuts().order();
        sets.iter().find_map(|designation| Some((designation, designation.set.encode(text, view)?)))
    }

    /// Writes a designation, even if it is in force.
    #[inline(always)]
    pub fn restate(&mut self, designation: &Designation, out: &mut Stage) {
        self.state.designate(designation.slot, designation.set);
        out.push_first(designation.escape, designation.len());
    }

    #[inline(always)]
    fn shortcuts(&self) -> &'static Shortcuts {
        let other = match self.order {
            Order::Usual => None,
            Order::Big5 => self.profile.for_big5,
            Order::Chinese => self.profile.for_chinese,
            Order::Korean => self.profile.for_korean,
        };
        other.unwrap_or(&self.profile.shortcuts)
    }

    /// Whether the text has yet to start with its one designation.
    #[inline]
    fn owes_announcement(&self) -> bool {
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
            core::hint::cold_path();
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
}

impl Encode for Encoder {
    #[inline(always)]
    fn strides<U: Unicode>(&mut self, from: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        self.strides_from(from, skips, input, out)
    }

    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        if let Ok(byte @ ..0x80) = u8::try_from(text) {
            if self.owes_announcement() && !matches!(byte, ESC | SO | SI) {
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

    /// The profile with sequences has its first two-byte set in G0. Its kernel goes to that only from ASCII.
    fn take_back(&mut self, code: Code, out: &mut Stage) {
        let wide = self.shortcuts().first_wide();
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
    fn plain(&self) -> Option<Stops> {
        (self.state.is_in_ascii() && !self.owes_announcement()).then_some(Stops::Controls)
    }

    /// The kernel writes ASCII and the first two-byte set. No one-byte set before that shares a character with it.
    /// Where that stops, the one for two sets may go on.
    #[inline(always)]
    fn vector(&mut self, runner: impl Runner, _: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let (wide, (_, view)) = (self.shortcuts().first_wide(), self.shortcuts().order());
        let Some(table) = wide.set.as_pairs(view) else { return 0 };
        let (invoked, held) = (self.state.invoked(), self.state.get(wide.slot));
        if self.owes_announcement() {
            return 0;
        }
        let (map, in_wide) = (&table.scalars, invoked == wide.set);
        let stops = match self.state.has_single_shifts() {
            false => const { StopSet::of(&[ESC, SO, SI]) },
            true => const { StopSet::of(&[ESC, SO, SI, b'\r', b'\n']) },
        };
        if wide.slot == Slot::G0 {
            let frame = job::Escapes::new(wide.escape, ASCII.escape).filter(|_| in_wide || invoked == Set::Ascii);
            let Some(frame) = frame else { return 0 };
            let mut runs = Runs { stops, in_wide, frame };
            let read = runner.run(&mut EncodeRuns(map, &mut runs), input, out);
            self.state.designate(Slot::G0, if runs.in_wide { wide.set } else { Set::Ascii });
            return read;
        }
        let line_ends =
            if self.profile.lifetime == Lifetime::Text { StopSet::EMPTY } else { const { StopSet::of(b"\r\n") } };
        let mut read = 0;
        if held.is_none_or(|set| set == wide.set) {
            let frame = job::Shifts { designation: wide.escape, is_designated: held.is_some(), line_ends };
            let mut runs = Runs { stops, in_wide, frame };
            read = runner.run(&mut EncodeRuns(map, &mut runs), input, out);
            self.state.follow(runs.frame.is_designated.then_some(wide.set), runs.in_wide);
        }
        if two_sets::is_worth_a_try(&input[read..], out) {
            let (shortcuts, ends, rest) = (self.shortcuts(), [stops, line_ends], &input[read..]);
            read += self.state.run_in_two_sets::<true>(runner, shortcuts, view, ends, rest, out).unwrap_or(0);
        }
        read
    }
}
