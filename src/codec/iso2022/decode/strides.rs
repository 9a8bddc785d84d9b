//! The decoder's loop for text that no kernel takes.

use super::Decoder;
use crate::charset::{Common, Commons, Set};
use crate::codec::dispatch::decode_apart;
use crate::codec::iso2022::{Shifts, Slot};
use crate::codec::stride::{Skips, Unicode, has_room, pass_on, write_text};
use crate::codec::{Cause, Decoded, ESC, SI, SO};
use crate::simd::{Stage, Stops, Window, copy_all_but_high, each_window_within};

impl Decoder {
    /// See [`crate::codec::Decode::strides`].
    #[inline(never)]
    pub fn strides_to<U: Unicode>(&mut self, mut to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        // A local copy stays in registers.
        let (sets, mut local) = (Commons::in_view(self.view), *self);
        let read = each_window_within(
            U::MOST,
            input,
            out,
            #[inline(always)]
            |window, out| match window[0] {
                ESC => local.stride_from_escape(sets, to, skips, window, out),
                first if is_graphic(first) => local.stride_from_graphic(sets, to, skips, window, out),
                0x80.. => local.stride_from_high_byte(sets, to, skips, window, out),
                SO if local.shifts != Shifts::None => local.stride_from_shift(true, sets, to, skips, window, out),
                SI if local.shifts != Shifts::None => local.stride_from_shift(false, sets, to, skips, window, out),
                first => pass_on(local.control(first), &mut to, skips, out),
            },
        );
        (self.state, self.invoked) = (local.state, local.invoked);
        read
    }

    /// The character after a shift is taken with it, if it is a common one.
    #[inline(always)]
    fn stride_from_shift(
        &mut self,
        is_out: bool,
        sets: &Commons,
        to: impl Unicode,
        skips: &mut Skips,
        window: &Window,
        out: &mut Stage,
    ) -> Option<usize> {
        match self.shift(is_out) {
            Decoded::Invalid(cause, length) => skips.invalid(cause, length),
            _ => Some(1 + write_graphic(self.invoked, sets, [window[1], window[2]], to, skips, out)),
        }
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
            return Some(3 + write_graphic(Set::Ascii, sets, [window[3], window[4]], to, skips, out));
        }
        if word << 8 == profile.escapes.usual[1] {
            self.invoke_g0(profile.shortcuts.first_wide().set);
            let is_written =
                is_graphic(window[3]) && write_pair(sets.get(self.invoked), [window[3], window[4]], to, skips, out);
            return Some(if is_written { 5 } else { 3 });
        }
        match (window[1], window[2]) {
            (b'N', _) => self.stride_from_single_shift(Slot::G2, sets, to, skips, window, out),
            (b'O', _) => self.stride_from_single_shift(Slot::G3, sets, to, skips, window, out),
            (_, 0x30..) if self.obey(word & 0xFF_FFFF) => {
                Some(3 + write_graphic(self.invoked, sets, [window[3], window[4]], to, skips, out))
            }
            (_, ..0x30) if self.obey(word) => {
                Some(4 + write_graphic(self.invoked, sets, [window[4], window[5]], to, skips, out))
            }
            _ => pass_on(self.other_escape(window), &mut to, skips, out),
        }
    }

    #[inline(always)]
    fn stride_from_single_shift<U: Unicode>(
        &mut self,
        slot: Slot,
        sets: &Commons,
        mut to: U,
        skips: &mut Skips,
        window: &Window,
        out: &mut Stage,
    ) -> Option<usize> {
        let (set, bytes) = (sets.numbered(self.state.number(slot)), [window[2], window[3]]);
        if set.is_wide {
            if is_graphic(bytes[0]) && write_pair(set, bytes, to, skips, out) {
                return Some(4);
            }
        // A one-byte set in these slots has 96 characters.
        } else if let cell @ 0x20..0x80 = bytes[0]
            && let Some(scalar) = set.single(cell)
        {
            to.write_bmp(scalar, out);
            // Such a letter seldom comes in a run.
            let goes_on = self.invoked == Set::Ascii && has_room::<U>(out);
            return Some(
                3 + if goes_on { write_graphic(Set::Ascii, sets, [window[3], window[4]], to, skips, out) } else { 0 },
            );
        }
        pass_on(decode_apart(&mut { *self }, window), &mut to, skips, out)
    }

    #[inline(always)]
    fn stride_from_high_byte<U: Unicode>(
        &mut self,
        sets: &Commons,
        mut to: U,
        skips: &mut Skips,
        window: &Window,
        out: &mut Stage,
    ) -> Option<usize> {
        // Lenient reading takes some for kana.
        if self.view.lenient {
            return pass_on(decode_apart(&mut { *self }, window), &mut to, skips, out);
        }
        let skipped = skips.invalid(Cause::Malformed, 1)?;
        Some(match self.invoked {
            Set::Ascii if U::IS_UTF_8 && copy_all_but_high(*window, out) => window.len(),
            Set::Ascii => skipped + write_graphic(Set::Ascii, sets, [window[1], window[2]], to, skips, out),
            _ => skipped,
        })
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
        match write_common(set, sets, bytes, to, skips, out) {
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

/// Writes a two-byte set's character in a graphic row, unless it is among the rarest.
#[inline(always)]
fn write_pair(set: &Common, [row, cell]: [u8; 2], mut to: impl Unicode, skips: &Skips, out: &mut Stage) -> bool {
    match set.pair(row, cell) {
        0 if set.has_rare_codes
            && let Some(text) = set.rare_pair(row, cell) =>
        {
            write_text(text, &mut to, skips, out)
        }
        0 => false,
        scalar => {
            to.write_bmp(scalar, out);
            true
        }
    }
}

/// Writes the common character of a set that starts with a graphic byte, and returns its length. Else 0.
#[inline(always)]
fn write_common(
    set: Set,
    sets: &Commons,
    [first, second]: [u8; 2],
    to: impl Unicode,
    skips: &Skips,
    out: &mut Stage,
) -> usize {
    if set.width() == 2 {
        return if write_pair(sets.get(set), [first, second], to, skips, out) { 2 } else { 0 };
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
fn write_graphic(set: Set, sets: &Commons, bytes: [u8; 2], to: impl Unicode, skips: &Skips, out: &mut Stage) -> usize {
    if is_graphic(bytes[0]) { write_common(set, sets, bytes, to, skips, out) } else { 0 }
}
