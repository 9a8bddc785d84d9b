//! The decoder's loops. Each is for one kind of table and makes no call, so that it has all the registers.

use super::Multibyte;
use crate::charset::{Far, INVALID, Kind, Table, ranges};
use crate::codec::dispatch::decode_apart;
use crate::codec::stride::{Gate, Skips, Unicode, has_room, pass_on};
use crate::codec::{Cause, Decoded};
use crate::simd::{Stage, Stops, Window, each_chunk, each_window_within, widen};

/// See [`crate::codec::Decode::strides`].
#[inline(always)]
pub fn strides(table: &'static Table, to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    match table.long_form() {
        _ if table.kind == Kind::SingleByte => singles(table, to, skips, input, out),
        _ if table.has_ranges => with_ranges(table, to, skips, input, out),
        Some(3) => planes::<3>(table, to, skips, input, out),
        Some(_) => planes::<4>(table, to, skips, input, out),
        None if table.has_rare_short_codes => rare_pairs(table, to, skips, input, out),
        None => pairs(table, to, skips, input, out),
    }
}

/// Takes single bytes, and gives `longer` each window that starts with a lead, with the length of its longest code.
#[inline(always)]
fn each_code<U: Unicode>(
    table: &'static Table,
    to: U,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
    mut longer: impl FnMut(&Window, usize, &mut Skips, &mut Stage) -> Option<usize>,
) -> usize {
    let (singles, gate) = (table.singles(), Gate::BYTES.open_if(table.odd_ascii.is_some()));
    each_window_within(
        U::MOST,
        input,
        out,
        #[inline(always)]
        |window, out| match u16::from_le_bytes(singles[usize::from(window[0])]) {
            scalar @ ..INVALID
                if gate.passes(window)
                    && scalar == window[0].into()
                    && let length @ 1.. = to.write_ascii(window, Stops::Matching(table.odd_pattern), out) =>
            {
                Some(length)
            }
            scalar @ ..INVALID => {
                to.write_bmp(scalar, out);
                Some(1)
            }
            INVALID => skips.invalid(Multibyte(table).cause_of_stray_byte(), 1),
            lead => longer(window, usize::from(lead - INVALID), skips, out),
        },
    )
}

/// The same, and it takes common pairs too.
#[inline(always)]
fn each_rare_code(
    table: &'static Table,
    to: impl Unicode,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
    mut rare: impl FnMut(&Window, usize, &mut Skips, &mut Stage) -> Option<usize>,
) -> usize {
    let pairs = table.pairs.rows();
    each_code(
        table,
        to,
        skips,
        input,
        out,
        #[inline(always)]
        |window, longest, skips, out| {
            let scalar @ 1.. = pairs.get(window[0], window[1]) else { return rare(window, longest, skips, out) };
            to.write_bmp(scalar, out);
            Some(2)
        },
    )
}

#[inline(never)]
fn singles(table: &'static Table, to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    each_code(table, to, skips, input, out, |_, _, _, _| None)
}

/// Skips a lead that starts no code of two bytes or more.
#[inline(always)]
fn skip_pair(table: &Table, window: &Window, skips: &mut Skips) -> Option<usize> {
    if table.starts_a_form(window[0], window[1]) {
        skips.invalid(Cause::Unassigned, 2)
    } else {
        skips.invalid(Cause::Malformed, 1)
    }
}

#[inline(never)]
fn pairs(table: &'static Table, to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    each_rare_code(
        table,
        to,
        skips,
        input,
        out,
        #[inline(always)]
        |window, _, skips, _| skip_pair(table, window, skips),
    )
}

#[inline(never)]
fn with_ranges(table: &'static Table, to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    each_rare_code(
        table,
        to,
        skips,
        input,
        out,
        #[inline(always)]
        |window, longest, skips, out| match ranges::decode(*window.first_chunk()?) {
            Some(scalar) => write_rare(table, to, scalar, 4, window, out),
            None => rarest(table, to, window, longest, skips, out),
        },
    )
}

/// For a table whose longest codes have this many bytes.
#[inline(never)]
fn planes<const LENGTH: usize>(
    table: &'static Table,
    to: impl Unicode,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    let pairs = table.pairs.rows();
    each_code(
        table,
        to,
        skips,
        input,
        out,
        #[inline(always)]
        |window, longest, skips, out| {
            let code = if LENGTH == 4 { *window.first_chunk()? } else { [0, window[0], window[1], window[2]] };
            if longest == LENGTH
                && let Some(scalar) = table.decode_in_plane(code)
            {
                return write_rare(table, to, scalar, LENGTH, window, out);
            }
            match pairs.get(window[0], window[1]) {
                0 if longest == 2 && !table.has_rare_short_codes => skip_pair(table, window, skips),
                0 if longest == 2 => rare_pair(table, to, window, skips, out),
                0 => rarest(table, to, window, longest, skips, out),
                scalar => {
                    to.write_bmp(scalar, out);
                    Some(2)
                }
            }
        },
    )
}

#[inline(never)]
fn rare_pairs(table: &'static Table, mut to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    each_rare_code(
        table,
        to,
        skips,
        input,
        out,
        #[inline(always)]
        |window, longest, skips, out| match longest {
            2 => rare_pair(table, to, window, skips, out),
            _ => pass_on(decode_apart(&mut Multibyte(table), window), &mut to, skips, out),
        },
    )
}

/// Writes the scalar of a rare code, and the ASCII character after that, if any. Returns their length.
#[inline(always)]
fn write_rare<U: Unicode>(
    table: &Table,
    mut to: U,
    scalar: u32,
    length: usize,
    window: &Window,
    out: &mut Stage,
) -> Option<usize> {
    to.encode(scalar, out);
    if window[length].is_ascii() && table.is_ascii_below && has_room::<U>(out) {
        to.write_bmp((window[length] & 0x7F).into(), out);
        return Some(length + 1);
    }
    Some(length)
}

/// Takes a lead whose codes have two bytes, if it starts no common one.
#[inline(always)]
fn rare_pair(
    table: &'static Table,
    mut to: impl Unicode,
    window: &Window,
    skips: &mut Skips,
    out: &mut Stage,
) -> Option<usize> {
    match table.far_pair(window[0], window[1]) {
        Some(Far::Ideograph(scalar)) => write_rare(table, to, scalar, 2, window, out),
        Some(Far::Sequence(text)) => pass_on(Decoded::Text(text, 2), &mut to, skips, out),
        None if !table.may_have_rarest(u16::from_be_bytes([window[0], window[1]])) => skip_pair(table, window, skips),
        None => pass_on(decode_apart(&mut Multibyte(table), window), &mut to, skips, out),
    }
}

/// Takes what is in no row or range.
#[inline(always)]
fn rarest(
    table: &'static Table,
    mut to: impl Unicode,
    window: &Window,
    longest: usize,
    skips: &mut Skips,
    out: &mut Stage,
) -> Option<usize> {
    if !table.starts_a_form(window[0], window[1]) && !table.may_have_lone_leads() {
        return skips.invalid(Cause::Malformed, 1);
    }
    pass_on(decode_rarest(table, window, longest), &mut to, skips, out)
}

#[inline(never)]
fn decode_rarest(table: &'static Table, window: &Window, longest: usize) -> Decoded {
    let bytes: [u8; 4] = *window.first_chunk().expect("4 of 8");
    // A table has no code that fits no form.
    match table.decode_rare(u32::from_be_bytes(bytes) >> (32 - 8 * longest)) {
        Some(text) => Decoded::Text(text, longest),
        None if !table.may_have_lone_leads() && table.fits_a_form(bytes, longest) => {
            Decoded::Invalid(Cause::Unassigned, longest)
        }
        None => decode_apart(&mut Multibyte(table), window),
    }
}

/// See [`crate::codec::Decode::chunks`]. It takes characters of one byte.
#[inline(never)]
pub fn chunks(table: &Table, input: &[u8], out: &mut Stage) -> usize {
    let singles = table.singles();
    each_chunk(
        input,
        16,
        out,
        #[inline(always)]
        |chunk, out| {
            if table.is_ascii_below && chunk.is_ascii() {
                chunk.as_chunks().0.iter().for_each(|&bytes| out.push(widen(bytes)));
                return true;
            }
            chunk.iter().all(|&byte| {
                let scalar = u16::from_le_bytes(singles[usize::from(byte)]);
                out.push(u32::from(scalar).to_le_bytes());
                scalar < INVALID
            })
        },
    )
}

/// The same, for a single-byte table whose invalid bytes are to be skipped.
#[inline(never)]
pub fn skipping_chunks(table: &Table, has_skipped: &mut bool, input: &[u8], out: &mut Stage) -> usize {
    let (singles, start) = (table.singles(), out.len());
    let read = each_chunk(
        input,
        16,
        out,
        #[inline(always)]
        |chunk, out| {
            for &byte in chunk {
                let scalar = u16::from_le_bytes(singles[usize::from(byte)]);
                out.push_first(u32::from(scalar).to_le_bytes(), 4 * usize::from(scalar < INVALID));
            }
            true
        },
    );
    *has_skipped |= out.len() - start < 4 * read;
    read
}
