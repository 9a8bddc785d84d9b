//! The decoder's loop for text that no kernel takes.

use super::Decoder;
use crate::charset::{Common, Commons, Set};
use crate::codec::dispatch::decode_apart;
use crate::codec::iso2022::{Shifts, Slot};
use crate::codec::stride::{Skips, Unicode, pass_on};
use crate::codec::{Cause, Decoded, ESC, SI, SO};
use crate::simd::{Stage, Stops, Window, copy_all_but_high, each_window_within};

impl Decoder {
    /// See [`crate::codec::Decode::strides`].
    #[inline(never)]
    pub fn strides_to<U: Unicode>(&mut self, mut to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let sets = Commons::in_view(self.view);
        each_window_within(
            U::MOST,
            input,
            out,
            #[inline(always)]
            |window, out| {
                let first = window[0];
                if first == ESC {
                    self.stride_from_escape(sets, to, skips, window, out)
                } else if is_graphic(first) {
                    self.stride_from_graphic(sets, to, skips, window, out)
                } else if first >= 0x80 {
                    self.stride_from_high_byte(to, skips, window, out)
                } else if first | 1 == SI && self.shifts != Shifts::None {
                    match self.shift(first == SO) {
                        Decoded::Invalid(cause, length) => skips.invalid(cause, length),
                        _ => Some(1 + write_graphic(self.invoked, sets, [window[1], window[2]], to, out)),
                    }
                } else {
                    pass_on(self.control(first), &mut to, skips, out)
                }
            },
        )
    }

    /// The character after an escape is taken with it, if it is a common one.
    #[inline(always)]
    fn stride_from_escape(
        &mut self,
        sets: &Commons,
        mut to: impl Unicode,
        skips: &mut Skips,
        window: &Window,
        out: &mut Stage,
    ) -> Option<usize> {
        let (word, profile) = (u32::from_le_bytes(*window.first_chunk()?), self.profile);
        if word << 8 == profile.escapes.usual[0] {
            self.invoke_g0(Set::Ascii);
            return Some(3 + write_graphic(Set::Ascii, sets, [window[3], window[4]], to, out));
        }
        if word << 8 == profile.escapes.usual[1] {
            self.invoke_g0(profile.shortcuts.first_wide().set);
            let is_written =
                is_graphic(window[3]) && write_pair(sets.get(self.invoked), [window[3], window[4]], to, out);
            return Some(if is_written { 5 } else { 3 });
        }
        match window[1] {
            b'N' => return self.stride_from_single_shift(Slot::G2, sets, to, skips, window, out),
            b'O' => return self.stride_from_single_shift(Slot::G3, sets, to, skips, window, out),
            _ if window[2] >= 0x30 && self.obey(word & 0xFF_FFFF) => {
                return Some(3 + write_graphic(self.invoked, sets, [window[3], window[4]], to, out));
            }
            _ if window[2] < 0x30 && self.obey(word) => {
                return Some(4 + write_graphic(self.invoked, sets, [window[4], window[5]], to, out));
            }
            _ => {}
        }
        pass_on(self.other_escape(window), &mut to, skips, out)
    }

    #[inline(always)]
    fn stride_from_single_shift(
        &mut self,
        slot: Slot,
        sets: &Commons,
        mut to: impl Unicode,
        skips: &mut Skips,
        window: &Window,
        out: &mut Stage,
    ) -> Option<usize> {
        let (set, bytes) = (sets.numbered(self.state.number(slot)), [window[2], window[3]]);
        if set.is_wide {
            if is_graphic(bytes[0]) && write_pair(set, bytes, to, out) {
                return Some(4);
            }
        // A one-byte set in these slots has 96 characters.
        } else if let cell @ 0x20..0x80 = bytes[0]
            && let Some(scalar) = set.single(cell)
        {
            to.write_bmp(scalar, out);
            return Some(3);
        }
        pass_on(decode_apart(self, window), &mut to, skips, out)
    }

    #[inline(always)]
    fn stride_from_high_byte<U: Unicode>(
        &mut self,
        mut to: U,
        skips: &mut Skips,
        window: &Window,
        out: &mut Stage,
    ) -> Option<usize> {
        // Lenient reading takes some for kana.
        if self.view.lenient {
            return pass_on(decode_apart(self, window), &mut to, skips, out);
        }
        let skipped = skips.invalid(Cause::Malformed, 1)?;
        let is_plain = U::IS_UTF_8 && self.invoked == Set::Ascii;
        Some(if is_plain && copy_all_but_high(*window, out) { window.len() } else { skipped })
    }

    #[inline(always)]
    fn stride_from_graphic<U: Unicode>(
        &self,
        sets: &Commons,
        mut to: U,
        skips: &mut Skips,
        window: &Window,
        out: &mut Stage,
    ) -> Option<usize> {
        let (set, bytes) = (self.invoked, [window[0], window[1]]);
        if set == Set::Ascii {
            if bytes[1] as i8 >= 0x20
                && let length @ 1.. = to.write_ascii(window, Stops::Controls, out)
            {
                return Some(length);
            }
            to.write_bmp((bytes[0] & 0x7F).into(), out);
            return Some(1);
        }
        match write_common(set, sets, bytes, to, out) {
            0 if set.width() == 1 => skips.invalid(Cause::Unassigned, 1),
            0 if !set.uses(bytes[1]) => skips.invalid(Cause::Malformed, 1),
            0 if !sets.get(set).has_rare_codes => skips.invalid(Cause::Unassigned, 2),
            0 => match set.decode_rare(bytes, self.view) {
                Some(text) => pass_on(Decoded::Text(text, 2), &mut to, skips, out),
                None => skips.invalid(Cause::Unassigned, 2),
            },
            length => Some(length),
        }
    }
}

#[inline(always)]
fn is_graphic(byte: u8) -> bool {
    matches!(byte, 0x21..0x7F)
}

/// Writes a two-byte set's character in a graphic row, if it is common or in its plane.
#[inline(always)]
fn write_pair(set: &Common, [row, cell]: [u8; 2], mut to: impl Unicode, out: &mut Stage) -> bool {
    let scalar @ 1.. = set.pair(row, cell) else {
        return set.pair_in_plane(row, cell).is_some_and(|scalar| to.encode(scalar, out));
    };
    to.write_bmp(scalar, out);
    true
}

/// Writes the common character of a set that starts with a graphic byte, and returns its length. Else 0.
#[inline(always)]
fn write_common(set: Set, sets: &Commons, [first, second]: [u8; 2], to: impl Unicode, out: &mut Stage) -> usize {
    if set.width() == 2 {
        return if write_pair(sets.get(set), [first, second], to, out) { 2 } else { 0 };
    }
    if set == Set::Ascii {
        to.write_bmp((first & 0x7F).into(), out);
        return 1;
    }
    let Some(scalar) = sets.get(set).single(first) else { return 0 };
    to.write_bmp(scalar, out);
    1
}

/// The same, for any bytes.
#[inline(always)]
fn write_graphic(set: Set, sets: &Commons, bytes: [u8; 2], to: impl Unicode, out: &mut Stage) -> usize {
    if is_graphic(bytes[0]) { write_common(set, sets, bytes, to, out) } else { 0 }
}
