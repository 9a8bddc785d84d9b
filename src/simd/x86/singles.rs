//! The kernels for single-byte sets. A window with few characters beyond ASCII, as in French, is copied
//! and then patched for each. One with many, as in Russian, is converted whole.

use super::masks::{EVEN, ODD, count, first_unlikely, settle};
use super::utf8::{self, Text};
use super::vector::{Vector, Weave};
use super::{Stage, Windowed};
use crate::simd::job::{DecodeSingles, EncodeSingles};

/// With more characters than this in a window, converting it whole is cheaper.
const FEW: usize = 8;
/// Patching may copy a whole window from the end of its last character.
type Reach = [u8; 64 + 3 + 64];

/// Copies a window, and replaces each character that starts at a bit of `starts`. `convert` gives its
/// length, its output and that output's length. Returns how much input was taken.
#[inline(always)]
fn patch<V: Vector>(
    bytes: V,
    input: &Reach,
    mut starts: u64,
    out: &mut Stage,
    convert: impl Fn(&[u8; 3]) -> Option<(usize, u32, usize)>,
) -> usize {
    // The output has three bytes at most for each character, and the last copy starts at its end.
    let (start, mut end) = (out.spare::<{ 64 + 2 * FEW + 64 }>().as_mut_ptr().cast::<u8>(), 64);
    // Where byte 0 of the input would be, if all of it had shifted as far as the part in hand.
    let mut origin = start;
    // SAFETY: there are at most `FEW` characters, so each store lies in the spare bytes. Together they
    // leave no gap before the new length.
    unsafe {
        bytes.store(start);
        while starts != 0 {
            let at = starts.trailing_zeros() as usize;
            let Some((taken, output, length)) = convert(input[at..].first_chunk().expect("in reach")) else {
                end = at;
                break;
            };
            origin.wrapping_add(at).cast::<u32>().write_unaligned(output);
            bytes.load(&input[at + taken..][..64]).store(origin.wrapping_add(at + length));
            (origin, end) = (origin.wrapping_add(length).wrapping_sub(taken), end.max(at + taken));
            starts &= starts - 1;
        }
        out.advance(origin.wrapping_add(end).addr() - start.addr());
    }
    end
}

impl Windowed for DecodeSingles {
    const TRANSLATES: bool = true;

    #[inline(always)]
    fn window<V: Vector>(&self, bytes: V, length: usize, input: &[u8], out: &mut Stage) -> usize {
        let (table, singles, high, mark) = (self.0, self.1, bytes.high(), out.len());
        if let Some(input) = input.first_chunk()
            && table.is_ascii_below()
            && count(high) <= FEW
            && mark + 64 + 2 * FEW <= out.room()
        {
            return patch(
                bytes,
                input,
                high,
                out,
                #[inline(always)]
                |&[byte, ..]| match u32::from(u16::from_le_bytes(singles[usize::from(byte)])) {
                    c @ 0x80..0x800 => Some((1, 0x80C0 | c >> 6 | (c & 0x3F) << 8, 2)),
                    c @ 0x800..0xFFFB => Some((1, 0x80_80E0 | c >> 12 | (c >> 6 & 0x3F) << 8 | (c & 0x3F) << 16, 3)),
                    _ => None,
                },
            );
        }
        let (even, odd) = if table.is_latin1 {
            (bytes.mask(0xFF), bytes.shr(8))
        } else {
            (bytes.translate(singles), bytes.shr(8).translate(singles))
        };
        if even.or(odd).lanes_from(0x800) == 0 {
            let doubles = even.lanes_from(0x80) | odd.lanes_from(0x80) << 1;
            utf8::spell_short(even).weave(utf8::spell_short(odd), Weave::Bytes, doubles, out);
            return settle(length, [(u64::MAX, 1), (doubles, 1)], mark, out);
        }
        let scalars = bytes.widen()[0].translate(singles);
        let (second, third) = utf8::write(scalars, EVEN, out);
        let end = first_unlikely(scalars.lanes_from(0xFFFB), 2 * length.min(32));
        settle(end, [(EVEN, 1), (second, 1), (third, 1)], mark, out) / 2
    }
}

impl Windowed for EncodeSingles {
    const TRANSLATES: bool = true;

    #[inline(always)]
    fn window<V: Vector>(&self, bytes: V, length: usize, input: &[u8], out: &mut Stage) -> usize {
        let (high, leads, mark) = (bytes.high(), bytes.above(0xBF), out.len());
        // Each trail must belong to a lead, whose own trails are checked as it is converted.
        if let Some(input) = input.first_chunk()
            && count(leads) <= FEW
            && high & !(leads | leads << 1 | bytes.above(0xDF) << 2) == 0
            && mark + 64 <= out.room()
        {
            return patch(
                bytes,
                input,
                leads,
                out,
                #[inline(always)]
                |character| {
                    let (scalar, taken) = match character.map(u16::from) {
                        [a @ 0xC2..0xE0, b @ 0x80..0xC0, _] => ((a & 0x1F) << 6 | b & 0x3F, 2),
                        [a @ 0xE1..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0]
                        | [a @ 0xE0, b @ 0xA0..0xC0, c @ 0x80..0xC0] => (a << 12 | (b & 0x3F) << 6 | c & 0x3F, 3),
                        _ => return None,
                    };
                    Some(self.0.cell(scalar))
                        .filter(|code| (1..0x100).contains(code))
                        .map(|code| (taken, code.into(), 1))
                },
            );
        }
        // An alphabet lies in one row of 256 scalars. Take that of the first letter.
        let (text, scalars) = (Text::scan(bytes, length), utf8::scalars(bytes));
        let row = scalars.to_bytes()[(text.leads.trailing_zeros() as usize % 64) | 1];
        let codes = scalars.translate(self.0.row(row));
        let usable = (scalars.equal(row) >> 1 & codes.equal(0) >> 1 & !codes.equal(0) & EVEN) * 3;
        // Each code goes where its lead is.
        bytes.select(text.ascii, codes.shl(8).select(text.leads & ODD, codes)).compress(text.ascii | text.leads, out);
        settle(first_unlikely(text.leads & !usable, text.end), [(text.ascii | text.leads, 1)], mark, out)
    }
}
