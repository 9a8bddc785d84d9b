//! Reads any profile: strictly, as glibc does, or leniently.

use super::profile::{ASCII, REVISION_1990, ROMAN};
use super::{Designation, Lifetime, Profile, Shifts, Slot, State};
use crate::charset::sequence::is_sequence;
use crate::charset::{Set, View};
use crate::codec::bare::Bare;
use crate::codec::stride::{Skips, copy_plain, decode_step, each_window};
use crate::codec::utf8::Utf8;
use crate::codec::{Cause, Decode, Decoded, Dialect, ESC, Encode, SI, SO};
use crate::simd::job::{self, DecodeRuns, Map, Runs, StopSet};
use crate::simd::{Effort, Stage, Stops};

#[derive(Clone, Copy)]
pub struct Decoder {
    profile: &'static Profile,
    view: View,
    /// Whether to let through what glibc does.
    like_glibc: bool,
    state: State,
}

impl Decoder {
    pub fn new(profile: &'static Profile, dialect: Dialect, view: View) -> Decoder {
        let like_glibc = dialect == Dialect::Glibc;
        let mut decoder = Decoder { profile, view, like_glibc, state: State::INITIAL };
        // A missing designation is no guess where there is only one to give.
        if like_glibc || view.lenient && profile.sets.len() == 1 {
            profile.glibc_assumes.iter().for_each(|assumed| decoder.state.designate(assumed.slot, assumed.set));
        }
        decoder
    }

    pub fn state(&self) -> State {
        self.state
    }

    pub fn in_state(self, state: State) -> Decoder {
        Decoder { state, ..self }
    }

    /// The designation that a whole escape sequence is, if this decoder accepts it.
    pub fn designation(&self, escape: &[u8]) -> Option<Designation> {
        self.find(|designation| designation.escape[..designation.len()] == *escape).copied()
    }

    /// Whether designations end with their line.
    #[inline]
    fn forgets(&self) -> bool {
        self.profile.lifetime == Lifetime::Line && !self.like_glibc && !self.view.lenient
    }

    #[inline]
    fn shifts(&self) -> Shifts {
        match self.profile.shifts {
            Shifts::None if self.view.lenient => Shifts::Kana,
            shifts => shifts,
        }
    }

    /// The first designation that this decoder accepts and that passes `test`.
    #[inline(always)]
    fn find(&self, test: impl Fn(&Designation) -> bool) -> Option<&'static Designation> {
        let find = |list: &'static [Designation]| list.iter().find(|designation| test(designation));
        find(self.profile.sets)
            .or_else(|| find(self.profile.read_only))
            .or_else(|| find(if self.like_glibc { self.profile.glibc_reads } else { &[] }))
            .or_else(|| find(if self.view.lenient { self.profile.lenient_reads } else { &[] }))
    }

    /// `input` starts with ESC.
    #[inline(always)]
    fn escape(&mut self, input: &[u8]) -> Decoded {
        // ISO 2022, section 13.1: intermediate bytes, then a final byte.
        let word = |bytes: [u8; 4]| u32::from_le_bytes(bytes);
        let (escape, length) = match *input {
            [_, a @ 0x20..0x30, b @ 0x30..0x7F, ..] => (word([ESC, a, b, 0]), 3),
            [_, a @ 0x20..0x30, b @ 0x20..0x30, c @ 0x30..0x7F, ..] => (word([ESC, a, b, c]), 4),
            [_, shift @ (b'N' | b'O'), ..] => {
                return self.single_shift(if shift == b'N' { Slot::G2 } else { Slot::G3 }, input);
            }
            [_] | [_, 0x20..0x30] | [_, 0x20..0x30, 0x20..0x30] => return Decoded::Incomplete,
            _ => return self.foreign_escape(1),
        };
        match self.find(|designation| word(designation.escape) == escape) {
            Some(&designation) => self.obey(designation),
            None if escape == word(REVISION_1990) && self.view.lenient && self.shifts() == Shifts::Kana => {}
            None => return self.foreign_escape(length),
        }
        Decoded::Shift(length)
    }

    #[inline(always)]
    fn obey(&mut self, Designation { slot, set, .. }: Designation) {
        self.state.designate(slot, set);
        self.state.shifted_out &= slot != Slot::G0 || self.profile.shifts == Shifts::Locking;
    }

    /// If these bytes start with a designation that the profile itself has: obeys it, and returns its length.
    #[inline(always)]
    fn follow_own_escape(&mut self, bytes: [u8; 4]) -> Option<usize> {
        let (length, mask) = if bytes[2] < 0x30 { (4, u32::MAX) } else { (3, 0xFF_FFFF) };
        let is_it = |known: &&Designation| u32::from_le_bytes(known.escape) == u32::from_le_bytes(bytes) & mask;
        self.obey(*self.profile.sets.iter().find(is_it).or_else(|| self.profile.read_only.iter().find(is_it))?);
        Some(length)
    }

    #[inline(always)]
    fn foreign_escape(&self, length: usize) -> Decoded {
        if self.like_glibc { Decoded::Text(ESC.into(), 1) } else { Decoded::Invalid(Cause::ForeignEscape, length) }
    }

    #[inline(always)]
    fn single_shift(self, slot: Slot, input: &[u8]) -> Decoded {
        let designated = self.state.get(slot);
        let Some(set) = designated.or_else(|| self.find(|designation| designation.slot == slot).map(|found| found.set))
        else {
            return self.foreign_escape(2);
        };
        let Some(rest @ [_, ..]) = input.get(2..) else { return Decoded::Incomplete };
        match Bare(set, self.view).decode(rest) {
            // Both peers write C1 controls so, though RFC 1554 allows only the 96 graphic positions.
            _ if designated == Some(Set::Latin1) && rest[0] < 0x20 && (self.like_glibc || self.view.lenient) => {
                Decoded::Text(u32::from(rest[0] | 0x80), 3)
            }
            Decoded::Text(text, length) if designated.is_some() => Decoded::Text(text, 2 + length),
            Decoded::Invalid(Cause::Malformed, _) => Decoded::Invalid(Cause::Malformed, 2),
            Decoded::Invalid(cause, length) if designated.is_some() => Decoded::Invalid(cause, 2 + length),
            // Only where lenient reading added the slot was this ESC text to glibc.
            Decoded::Text(..) | Decoded::Invalid(..) if self.profile.sets.iter().all(|known| known.slot != slot) => {
                self.foreign_escape(2)
            }
            Decoded::Text(_, length) | Decoded::Invalid(_, length) => {
                Decoded::Invalid(Cause::MissingDesignation, 2 + length)
            }
            incomplete => incomplete,
        }
    }

    #[inline(always)]
    fn shift(&mut self, out: bool) -> Decoded {
        if self.shifts() == Shifts::Kana {
            self.state.designate(Slot::G1, Set::JisKana);
        }
        if out && self.state.get(Slot::G1).is_none() {
            return Decoded::Invalid(Cause::MissingDesignation, 1);
        }
        self.state.shifted_out = out;
        Decoded::Shift(1)
    }

    /// A control, a space or DEL.
    #[inline(always)]
    fn control(&mut self, byte: u8) -> Decoded {
        let is_let_through = self.view.lenient || self.like_glibc && self.profile.shifts != Shifts::Locking;
        if !self.state.invoked().is_ascii_like() && !is_let_through {
            return Decoded::Invalid(Cause::Malformed, 1);
        }
        if byte == b'\n' {
            self.state.shifted_out = false;
            if self.forgets() {
                self.state.end_line();
            }
        }
        Decoded::Text(byte.into(), 1)
    }
}

impl Decode for Decoder {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        match input[0] {
            byte @ 0x21..0x7F => match self.state.invoked() {
                Set::Ascii => Decoded::Text(byte.into(), 1),
                set => Bare(set, self.view).decode(input),
            },
            ESC => self.escape(input),
            byte @ (SO | SI) if self.shifts() != Shifts::None => self.shift(byte == SO),
            byte @ ..0x80 => self.control(byte),
            byte @ 0xA1..0xE0 if self.view.lenient && self.shifts() == Shifts::Kana => {
                Bare(Set::JisKana, self.view).decode(&[byte & 0x7F])
            }
            _ => Decoded::Invalid(Cause::Malformed, 1),
        }
    }

    #[inline]
    fn plain(&self) -> Option<Stops> {
        (self.state.invoked() == Set::Ascii).then_some(Stops::Controls)
    }

    /// A loop for ASCII among high bytes, and then one for everything. A step that stops leaves the state as it was.
    #[inline(always)]
    fn strides(&mut self, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let (mut read, mut set, view) = (0, self.state.invoked(), self.view);
        // Lenient reading takes some high bytes for kana.
        if set == Set::Ascii && !view.lenient {
            read = each_window(
                input,
                out,
                #[inline(always)]
                |window, out| match window[0] {
                    0x80.. => skips.invalid(1),
                    _ => copy_plain(window, Some(Stops::Controls), out),
                },
            );
        }
        read + each_window(
            &input[read..],
            out,
            #[inline(always)]
            |window, out| match *window {
                [0x21..0x7F, ..] if set == Set::Ascii => copy_plain(window, Some(Stops::Controls), out),
                [row @ 0x21..0x7F, cell @ 0x21..0x7F, ..] if set.width() == 2 => {
                    let Some(text) = set.decode(u16::from_be_bytes([row, cell]), view) else { return skips.invalid(2) };
                    (!is_sequence(text) && Utf8.encode(text, out)).then_some(2)
                }
                [ESC, b'N', ..] if self.state.get(Slot::G2) == Some(Set::Latin1) && matches!(window[2], 0x20..0x80) => {
                    Utf8.encode(u32::from(window[2] | 0x80), out).then_some(3)
                }
                [ESC, 0x20..0x30, ..] if let Some(length) = self.follow_own_escape(*window.first_chunk()?) => {
                    set = self.state.invoked();
                    Some(length)
                }
                _ => decode_step(self, skips, window, out).inspect(|_| set = self.state.invoked()),
            },
        )
    }

    /// The kernel follows the switches between ASCII (or JIS-Roman) and one two-byte set: the one in
    /// force, or else the profile's first.
    fn vector(&mut self, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        let (state, invoked) = (self.state, self.state.invoked());
        let slot = if self.profile.shifts == Shifts::Locking { Slot::G1 } else { Slot::G0 };
        let current = state.get(slot).filter(|set| set.width() == 2);
        let wide = match current {
            Some(set) => self.find(|found| found.set == set),
            None => self.profile.sets.iter().find(|found| found.set.width() == 2),
        };
        let Some((wide, table)) = wide.and_then(|wide| Some((wide, wide.set.as_pairs(self.view)?))) else { return 0 };
        let (map, in_wide) = (Map::of(&table.pairs), invoked == wide.set);
        let (narrow, stops) = match (invoked, self.forgets() && state.has_single_shifts()) {
            (Set::JisRoman, false) if self.shifts() == Shifts::None => (ROMAN, const { StopSet::of(b"\x1b\\~") }),
            _ if !in_wide && invoked != Set::Ascii => return 0,
            (_, false) => (ASCII, const { StopSet::of(&[ESC, SO, SI]) }),
            (_, true) => (ASCII, const { StopSet::of(&[ESC, SO, SI, b'\n']) }),
        };
        if slot == Slot::G1 {
            let line_ends = if self.forgets() { const { StopSet::of(b"\n") } } else { StopSet::EMPTY };
            let frame = job::Shifts { designation: wide.escape, is_designated: current.is_some(), line_ends };
            let mut runs = Runs { stops, in_wide, frame };
            let read = effort.run(&mut DecodeRuns(map, &mut runs), input, out);
            self.state.follow(&runs, wide.set);
            return read;
        }
        if wide.len() != 3 || state.shifted_out {
            return 0;
        }
        let mut runs = Runs { stops, in_wide, frame: job::Escapes { wide: wide.escape, narrow: narrow.escape } };
        let read = effort.run(&mut DecodeRuns(map, &mut runs), input, out);
        self.state.designate(Slot::G0, if runs.in_wide { wide.set } else { narrow.set });
        read
    }
}
