//! Reads any profile: strictly, as glibc does, or leniently.

use super::escapes::{GLIBC, LENIENT, STRICT};
use super::profile::{ASCII, REVISION_1990, ROMAN};
use super::{Designation, Lifetime, Profile, Shifts, Slot, State};
use crate::charset::{Set, View};
use crate::codec::bare::Bare;
use crate::codec::{Cause, Decode, Decoded, Dialect, ESC, SI, SO, Special};
use crate::kernel::pairs::{self, Invocation, Stops};
use crate::simd::Level;
use crate::stage::Stage;

/// It has no padding, which a loop that copies it would carry along through memory.
#[derive(Clone, Copy)]
pub struct Decoder {
    profile: &'static Profile,
    view: View,
    /// The ways of reading whose escapes it accepts.
    readers: u8,
    state: State,
    /// [`State::invoked`], which each character needs.
    invoked: Set,
}

impl Decoder {
    #[inline(always)]
    pub fn new(profile: &'static Profile, dialect: Dialect, view: View) -> Decoder {
        let readers =
            STRICT | if dialect == Dialect::Glibc { GLIBC } else { 0 } | if view.lenient { LENIENT } else { 0 };
        let mut decoder = Decoder { profile, view, readers, state: State::INITIAL, invoked: Set::Ascii };
        decoder.reset();
        decoder
    }

    #[inline(always)]
    pub fn reset(&mut self) {
        (self.state, self.invoked) = (State::INITIAL, Set::Ascii);
        // A missing designation is no guess where there is only one to give.
        if self.readers != STRICT && (self.is_like_glibc() || self.profile.sets.len() == 1) {
            self.state = self.profile.glibc_start;
        }
    }

    pub fn state(&self) -> State {
        self.state
    }

    pub fn in_state(self, state: State) -> Decoder {
        Decoder { state, invoked: state.invoked(), ..self }
    }

    /// The designation that a whole escape sequence is, if this decoder accepts it.
    pub fn designation(&self, escape: &[u8]) -> Option<Designation> {
        self.find(|designation| designation.escape[..designation.len()] == *escape).copied()
    }

    #[inline(always)]
    fn shifts(&self) -> Shifts {
        if self.view.lenient && self.profile.shifts == Shifts::None { Shifts::Kana } else { self.profile.shifts }
    }

    /// Whether designations end with their line.
    #[inline]
    fn forgets(&self) -> bool {
        self.profile.lifetime == Lifetime::Line && self.readers == STRICT
    }

    /// Whether to let through what glibc does.
    #[inline]
    fn is_like_glibc(&self) -> bool {
        self.readers & GLIBC != 0
    }

    /// The first designation that this decoder accepts and that passes `test`.
    fn find(self, test: impl Fn(&Designation) -> bool) -> Option<&'static Designation> {
        let find = |list: &'static [Designation]| list.iter().find(|designation| test(designation));
        find(self.profile.sets)
            .or_else(|| find(self.profile.read_only))
            .or_else(|| find(if self.is_like_glibc() { self.profile.glibc_reads } else { &[] }))
            .or_else(|| find(if self.view.lenient { self.profile.lenient_reads } else { &[] }))
    }

    /// `input` starts with ESC.
    #[inline(always)]
    fn escape(&mut self, input: &[u8]) -> Decoded {
        match *input {
            [_, a, b @ 0x30..0x7F, ..] if self.obey(u32::from_le_bytes([ESC, a, b, 0])) => Decoded::Shift(3),
            [_, a, b, c @ 0x30..0x7F, ..] if self.obey(u32::from_le_bytes([ESC, a, b, c])) => Decoded::Shift(4),
            [_, b'N', ..] => self.single_shift(Slot::G2, input),
            [_, b'O', ..] => self.single_shift(Slot::G3, input),
            _ => self.other_escape(input),
        }
    }

    /// An escape sequence that is no single shift, and no designation that this decoder accepts.
    #[inline(always)]
    fn other_escape(&self, input: &[u8]) -> Decoded {
        match *input {
            _ if self.view.lenient && input.starts_with(&REVISION_1990) && self.shifts() == Shifts::Kana => {
                Decoded::Shift(3)
            }
            // ISO 2022, section 13.1: intermediate bytes, then a final byte.
            [_, 0x20..0x30, 0x30..0x7F, ..] => self.foreign_escape(3),
            [_, 0x20..0x30, 0x20..0x30, 0x30..0x7F, ..] => self.foreign_escape(4),
            [_] | [_, 0x20..0x30] | [_, 0x20..0x30, 0x20..0x30] => Decoded::Incomplete,
            _ => self.foreign_escape(1),
        }
    }

    /// Obeys the designation with this [`Designation::escape`], as a little-endian number, if this decoder accepts it.
    #[inline(always)]
    fn obey(&mut self, escape: u32) -> bool {
        let Some(&Designation { slot, set, .. }) = self.profile.escapes.get(escape, self.readers) else { return false };
        if slot == Slot::G0 && self.profile.shifts != Shifts::Locking {
            self.invoke_g0(set);
        } else {
            self.state.designate(slot, set);
            if slot as u8 == u8::from(self.state.is_shifted_out()) {
                self.invoked = set;
            }
        }
        true
    }

    /// Designates to G0, in a profile without locking shifts, where that invokes it too.
    #[inline(always)]
    fn invoke_g0(&mut self, set: Set) {
        self.state.designate(Slot::G0, set);
        self.state.shift(false);
        self.invoked = set;
    }

    #[inline(always)]
    fn foreign_escape(&self, length: usize) -> Decoded {
        if self.is_like_glibc() { Decoded::Text(ESC.into(), 1) } else { Decoded::Invalid(Cause::ForeignEscape, length) }
    }

    #[inline(always)]
    fn single_shift(&self, slot: Slot, input: &[u8]) -> Decoded {
        let Some(set) = self.state.get(slot) else { return self.stray_single_shift(slot, input) };
        let Some(rest @ [first, ..]) = input.get(2..) else { return Decoded::Incomplete };
        match Bare(set, self.view).decode(rest) {
            Decoded::Text(text, length) => Decoded::Text(text, 2 + length),
            // Both peers write C1 controls so, though RFC 1554 allows only the 96 graphic positions.
            _ if set == Set::Latin1 && *first < 0x20 && self.readers != STRICT => {
                Decoded::Text((first | 0x80).into(), 3)
            }
            Decoded::Invalid(Cause::Malformed, _) => Decoded::Invalid(Cause::Malformed, 2),
            Decoded::Invalid(cause, length) => Decoded::Invalid(cause, 2 + length),
            incomplete => incomplete,
        }
    }

    /// A single shift to a slot that is empty.
    #[inline(always)]
    fn stray_single_shift(&self, slot: Slot, input: &[u8]) -> Decoded {
        let Some(&Designation { set, .. }) = self.find(|designation| designation.slot == slot) else {
            return self.foreign_escape(2);
        };
        match input[2..].iter().take(set.width()).take_while(|&&byte| set.uses(byte)).count() {
            fitting if fitting < set.width() && 2 + fitting == input.len() => Decoded::Incomplete,
            fitting if fitting < set.width() => Decoded::Invalid(Cause::Malformed, 2),
            // Only where lenient reading added the slot was this ESC text to glibc.
            _ if self.view.lenient && self.profile.sets.iter().all(|known| known.slot != slot) => {
                self.foreign_escape(2)
            }
            fitting => Decoded::Invalid(Cause::MissingDesignation, 2 + fitting),
        }
    }

    #[inline(always)]
    fn shift(&mut self, out: bool) -> Decoded {
        if self.shifts() == Shifts::Kana {
            self.state.designate(Slot::G1, Set::JisKana);
        }
        let Some(set) = self.state.get(if out { Slot::G1 } else { Slot::G0 }) else {
            return Decoded::Invalid(Cause::MissingDesignation, 1);
        };
        self.state.shift(out);
        self.invoked = set;
        Decoded::Shift(1)
    }

    /// A control, a space or DEL.
    #[inline(always)]
    fn control(&mut self, byte: u8) -> Decoded {
        let is_let_through = self.view.lenient || self.is_like_glibc() && self.profile.shifts != Shifts::Locking;
        if !self.invoked.is_ascii_like() && !is_let_through {
            return Decoded::Invalid(Cause::Malformed, 1);
        }
        if byte == b'\n' {
            self.state.shift(false);
            if self.forgets() {
                self.state.end_line();
            }
            self.invoked = self.state.invoked();
        }
        Decoded::Text(byte.into(), 1)
    }

    /// Windows writes CP932's user-defined area as 20 more rows of JIS X 0208, whose leads go past seven bits.
    #[inline(always)]
    fn user_defined(&self, input: &[u8]) -> Decoded {
        match *input {
            [row, cell @ 0x21..0x7F, ..] => {
                Decoded::Text(0xE000 + 94 * u32::from(row - 0x7F) + u32::from(cell - 0x21), 2)
            }
            [_] => Decoded::Incomplete,
            [0x7F, ..] => Decoded::Text(0x7F, 1),
            _ => Decoded::Invalid(Cause::Malformed, 1),
        }
    }

    /// Uses the kernel on a two-byte set, and on a second if the frame has one.
    #[inline(always)]
    fn convert_in_frame(
        &self,
        (frame, stops): (impl pairs::Readable, &Stops),
        (first, second): (Set, Option<Set>),
        invocation: &mut Invocation,
        (level, input, out): (Level, &[u8], &mut Stage),
    ) -> usize {
        let (Some(table), view) = (first.as_pairs(self.view), self.view) else { return 0 };
        let rare = move |pairs: &[[u8; 2]]| {
            let (set, bytes) = match second {
                Some(second) if !pairs[0][0].is_ascii() => (second, pairs[0].map(|byte| byte & 0x7F)),
                _ => (first, pairs[0]),
            };
            let Decoded::Text(text, _) = Bare(set, view).decode(&bytes) else { return None };
            Some((char::from_u32(text)?, false))
        };
        let second_map = second.and_then(|set| set.as_pairs(view)).map(|table| &table.pairs);
        pairs::convert(
            level,
            pairs::Decode { map: &table.pairs, second_map, stops, frame, invocation, rare },
            input,
            out,
        )
    }

    /// The kernel follows the escapes between ASCII, or JIS-Roman, and one two-byte set: the one in force, or else the
    /// profile's first.
    #[inline(always)]
    fn convert_between_escapes(&mut self, stops: &Stops, level: Level, input: &[u8], out: &mut Stage) -> usize {
        let (usual, invoked) = (self.profile.first_wide, self.invoked);
        let (wide, narrow, stops) = match invoked {
            _ if self.state.is_shifted_out() => return 0,
            _ if invoked == usual.set || invoked == Set::Ascii => (usual, ASCII, stops),
            Set::JisRoman if self.shifts() == Shifts::None && !self.state.has_single_shifts() => {
                (usual, ROMAN, &const { Stops::of(b"\\~") })
            }
            _ => match self.find(|found| found.set == invoked && found.len() == 3) {
                Some(wide) => (wide, ASCII, stops),
                None => return 0,
            },
        };
        let frame = pairs::EscapeFrame { wide: wide.escape, narrow: narrow.escape };
        let mut invocation = Invocation { in_wide: invoked == wide.set, ..Invocation::default() };
        let read = self.convert_in_frame((frame, stops), (wide.set, None), &mut invocation, (level, input, out));
        self.invoke_g0(if invocation.in_wide { wide.set } else { narrow.set });
        read
    }

    /// The kernel follows the shifts between ASCII and the profile's first two sets.
    #[inline(always)]
    fn convert_between_shifts(&mut self, stops: &Stops, level: Level, input: &[u8], out: &mut Stage) -> usize {
        let (frame, first, second) = self.profile.frame_of_shifts(self.profile.sets, self.forgets());
        let Some(mut invocation) = self.state.invocation(first, second) else { return 0 };
        let read = self.convert_in_frame((frame, stops), (first, second), &mut invocation, (level, input, out));
        self.state.follow(invocation, first, second);
        self.invoked = self.state.invoked();
        read
    }
}

impl Decode for Decoder {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        match input[0] {
            byte @ 0x21..0x7F => match self.invoked {
                Set::Ascii => Decoded::Text(byte.into(), 1),
                set => Bare(set, self.view).decode(input),
            },
            ESC => self.escape(input),
            SO if self.shifts() != Shifts::None => self.shift(true),
            SI if self.shifts() != Shifts::None => self.shift(false),
            0x7F..=0x92 if self.view.lenient && self.invoked.is_jis_x_0208() => self.user_defined(input),
            byte @ (..=b' ' | 0x7F) => self.control(byte),
            byte @ 0xA1..0xE0 if self.view.lenient && self.shifts() == Shifts::Kana => {
                Bare(Set::JisKana, self.view).decode(&[byte & 0x7F])
            }
            _ => Decoded::Invalid(Cause::Malformed, 1),
        }
    }

    #[inline(always)]
    fn plain(&self) -> Option<Special> {
        (self.invoked == Set::Ascii).then_some(Special::Controls)
    }

    #[inline(always)]
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        // A kernel does not know that a line end cancels G2 and G3.
        let stops = match self.forgets() && self.state.has_single_shifts() {
            false => &const { Stops::of(&[SO, SI]) },
            true => &const { Stops::of(&[SO, SI, b'\n']) },
        };
        match self.profile.shifts {
            Shifts::Locking => self.convert_between_shifts(stops, level, input, out),
            _ => self.convert_between_escapes(stops, level, input, out),
        }
    }
}
