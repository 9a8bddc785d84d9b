//! The decoder's loop for text that no kernel takes.

use super::Decoder;
use crate::charset::{Common, Commons, Set};
use crate::codec::dispatch::decode_apart;
use crate::codec::iso2022::{Shifts, Slot};
use crate::codec::stride::{Skips, Unicode, pass_on};
use crate::codec::{Cause, Decoded, ESC, SI, SO};
use crate::simd::{Stage, Stops, Window, copy_all_but_high, each_window};

impl Decoder {
    /// See [`crate::codec::Decode::strides`].
    #[inline(never)]
    pub fn strides_to<U: Unicode>(&mut self, mut to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let sets = Common::all(self.view);
        each_window(
            input,
            out,
            #[inline(always)]
            |window, out| {
                let first = window[0];
                if first == ESC {
                    self.stride_from_escape(sets, to, skips, window, out)
                } else if first >= 0x80 {
                    self.stride_from_high_byte(to, skips, window, out)
                } else if first.wrapping_sub(0x21) < 0x5E {
                    self.stride_from_graphic(sets, to, skips, window, out)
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
            let wide = profile.shortcuts.first_wide().set;
            self.invoke_g0(wide);
            return Some(3 + write_graphic(wide, sets, [window[3], window[4]], to, out));
        }
        if window[1] < 0x30 {
            if window[2] >= 0x30 {
                if self.obey(word & 0xFF_FFFF) {
                    return Some(3 + write_graphic(self.invoked, sets, [window[3], window[4]], to, out));
                }
            } else if self.obey(word) {
                return Some(4 + write_graphic(self.invoked, sets, [window[4], window[5]], to, out));
            }
        } else if window[1] | 1 == b'O' {
            let slot = if window[1] == b'N' { Slot::G2 } else { Slot::G3 };
            if let Some(set) = self.state.get(slot)
                && let length @ 1.. = write_graphic(set, sets, [window[2], window[3]], to, out)
            {
                return Some(2 + length);
            }
            return pass_on(self.single_shift(slot, window), &mut to, skips, out);
        }
        pass_on(self.other_escape(window), &mut to, skips, out)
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
        if set == Set::Ascii
            && bytes[1] as i8 >= 0x20
            && let length @ 1.. = to.write_ascii(window, Stops::Controls, out)
        {
            return Some(length);
        }
        match write_common(set, sets, bytes, to, out) {
            0 if set.width() == 1 => skips.invalid(Cause::Unassigned, 1),
            0 if !set.uses(bytes[1]) => skips.invalid(Cause::Malformed, 1),
            0 if !sets[set as usize].has_rare_codes => skips.invalid(Cause::Unassigned, 2),
            0 => match set.decode_rare(bytes, self.view) {
                Some(text) => pass_on(Decoded::Text(text, 2), &mut to, skips, out),
                None => skips.invalid(Cause::Unassigned, 2),
            },
            length => Some(length),
        }
    }
}

/// Writes the common character of a set that starts with a graphic byte, and returns its length. Else 0.
#[inline(always)]
fn write_common(set: Set, sets: &Commons, [first, second]: [u8; 2], to: impl Unicode, out: &mut Stage) -> usize {
    if set.width() == 2 {
        match sets[set as usize].pair(first, second) {
            0 => {
                let Some(scalar) = sets[set as usize].pair_in_plane(first, second) else { return 0 };
                { to }.encode(scalar, out);
            }
            scalar => to.write_bmp(scalar, out),
        }
        return 2;
    }
    if set == Set::Ascii {
        to.write_bmp((first & 0x7F).into(), out);
        return 1;
    }
    let Some(scalar) = sets[set as usize].single(first) else { return 0 };
    to.write_bmp(scalar, out);
    1
}

/// The same, for any bytes.
#[inline(always)]
fn write_graphic(set: Set, sets: &Commons, bytes: [u8; 2], to: impl Unicode, out: &mut Stage) -> usize {
    if matches!(bytes[0], 0x21..0x7F) { write_common(set, sets, bytes, to, out) } else { 0 }
}
