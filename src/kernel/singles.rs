//! Converts the single-byte charsets. Their tables are small enough to be looked up by shuffles, in a [`ByteMap`].
//!
//! To decode, two look-ups give the low and the high byte of each scalar. Most scalars have one or two bytes of UTF-8,
//! so each gets a 16-bit lane, whose second byte is kept only if it is high. In KOI8-R:
//!
//! ```text
//! text      Д      а      !
//! bytes     E4     C1     21
//! low       14     30     21
//! high      04     04     00
//! lanes     D0 94  D0 B0  21 21
//! packed    D0 94 D0 B0 21
//! ```
//!
//! To encode, the kernel uses the fact that most of a charset's letters lie among 128 consecutive scalars, its
//! *alphabet*. That is U+0400 to U+047F here. A letter's key is 0x80 plus its place in the alphabet, and ASCII is its
//! own key. One look-up gives the codes, and the trails are packed away:
//!
//! ```text
//! bytes     D0 94 D0 B0 21
//! keys      94 -  B0 -  21      "-" is a value of no use
//! codes     E4 -  C1 -  21
//! starts    1  .  1  .  1
//! ```
//!
//! A character outside the alphabet is then looked up by itself, and written over its place.

use super::masks::{before, count, first};
use super::utf8::{self, Halves};
use super::{Taken, character, each_window, portable};
use crate::charset::{INVALID, Page, Table};
use crate::simd::{ByteMap, Kernel, for_halves, has_compress, high, load, pack, pack_doubles};
use crate::stage::Stage;
use fearless_simd::{i8x64, prelude::*, u8x64};

pub struct Decode(pub &'static Table);

pub struct Encode(pub &'static Table);

/// The low and the high bytes of one quarter of a page.
#[inline(always)]
fn low_and_high<S: Simd>(simd: S, page: &Page, quarter: usize) -> (u8x64<S>, u8x64<S>) {
    let entries = page.as_flattened().as_chunks().0;
    u8x64::load_array_ref(simd, &entries[2 * quarter])
        .deinterleave(u8x64::load_array_ref(simd, &entries[2 * quarter + 1]))
}

/// The 64 bytes from `64 * quarter` on.
#[inline(always)]
fn keys<S: Simd>(simd: S, quarter: usize) -> u8x64<S> {
    u8x64::load_array(simd, core::array::from_fn(|at| at as u8)) + 64 * quarter as u8
}

/// Copies the windows that are all ASCII, where converting one would cost more than a mispredicted branch. It looks one
/// window ahead, so that such a branch has no load to wait for.
struct Ascii<'a> {
    later: core::slice::Iter<'a, [u8; 64]>,
    is_next: bool,
}

impl<'a> Ascii<'a> {
    #[inline(always)]
    fn of<S: Simd>(simd: S, table: &Table, input: &'a [u8]) -> Self {
        let later = input.get(64..).filter(|_| table.is_ascii_below && !has_compress(simd)).unwrap_or_default();
        Ascii { later: later.as_chunks().0.iter(), is_next: false }
    }

    /// It must get each window in turn. Returns whether it copied this one.
    #[inline(always)]
    fn copies<S: Simd>(&mut self, bytes: u8x64<S>, out: &mut Stage) -> bool {
        let copies = core::mem::take(&mut self.is_next);
        if let Some(next) = self.later.next() {
            self.is_next = high(u8x64::load_array_ref(bytes.token(), next)) == 0;
        }
        if copies {
            out.push(bytes.to_array());
        }
        copies
    }
}

/// The UTF-8 of 64 scalars as [`pack_doubles`] takes it. A character of three bytes, such as an apostrophe, borrows the
/// spare byte of the ASCII before it. `None` if there is none, or if a scalar may be invalid.
#[inline(always)]
fn encode_doubles<S: Simd>(low: u8x64<S>, high_bytes: u8x64<S>) -> Option<(Halves<S>, u64)> {
    let (middles, is_triple) = (high_bytes << 2 | low >> 6, high_bytes.simd_ge(8));
    let mut firsts = middles.bitcast::<i8x64<S>>().simd_gt(1).select(middles | 0xC0, low);
    let (mut seconds, mut doubles) = (low & 0x3F | firsts & 0x80, high(firsts));
    if is_triple.any_true() {
        let (triples, zero) = (is_triple.to_bitmask(), u8x64::splat(low.token(), 0));
        firsts = is_triple.select(middles & 0x3F | 0x80, firsts);
        if triples & (high(firsts) << 1 | 1) != 0 || high_bytes.simd_eq((INVALID >> 8) as u8).any_true() {
            return None;
        }
        let leads = is_triple.select(high_bytes >> 4 | 0xE0, zero).slide::<1>(zero);
        seconds = firsts.simd_ge(0x80).select(low & 0x3F | 0x80, leads);
        doubles = high(seconds);
    }
    Some((firsts.interleave(seconds), doubles))
}

impl Kernel for Decode {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        // The map has what each scalar differs by from Latin-1's. Most charsets keep their letters from 0xC0 on.
        let (mut lows, mut highs) = ([u8x64::splat(simd, 0); 4], [u8x64::splat(simd, 0); 4]);
        for (quarter, (low, high)) in lows.iter_mut().zip(&mut highs).enumerate() {
            (*low, *high) = low_and_high(simd, self.0.singles(), quarter);
            *low ^= keys(simd, quarter);
        }
        let (map, mut ascii) = (ByteMap::new([lows, highs], 0xC0), Ascii::of(simd, self.0, input));
        each_window(
            simd,
            input,
            out,
            #[inline(always)]
            |window, out| {
                if ascii.copies(window.bytes, out) {
                    return Taken::WHOLE;
                }
                let [low, high_bytes] = map.get(window.bytes);
                let (low, mut stops) = (low ^ window.bytes, window.beyond);
                // The zeros past the end of the input nearly always give one byte each.
                if let Some((bytes, doubles)) = encode_doubles(low, high_bytes)
                    && doubles & stops == 0
                {
                    for_halves!((half, lanes) in bytes => {
                        pack_doubles(lanes, (doubles >> (32 * half)) as u32, out);
                    });
                    return Taken { end: first(stops), surplus: count(stops), goes_on: stops == 0 };
                }
                stops |= (high_bytes.simd_eq(0xFF) & low.simd_ge(INVALID as u8)).to_bitmask();
                let mut surplus = 0;
                for_halves!((half, scalars) in low.interleave(high_bytes) => {
                    let first_stop = first(stops).saturating_sub(32 * half);
                    surplus += utf8::write(utf8::encode_any(scalars.bitcast()), first_stop, out);
                });
                Taken { end: first(stops), surplus, goes_on: stops == 0 }
            },
        )
    }

    #[inline(never)]
    fn convert_portably(&mut self, input: &[u8], out: &mut Stage) -> usize {
        let scalars = self.0.singles();
        portable::to_utf8(input, out, self.0.is_ascii_below, |[byte]| {
            u16::from_le_bytes(scalars[usize::from(byte)]).into()
        })
    }
}

/// It looks up ASCII and the charset's alphabet by shuffles, and any other character by itself. A character belongs
/// to the window in which it starts.
impl Kernel for Encode {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let (table, alphabet) = (self.0, usize::from(self.0.alphabet()));
        // A letter's key is 0x80 and its place in the alphabet. The map has what each code differs by from its key.
        let mut differences = [u8x64::splat(simd, 0); 4];
        for (quarter, difference) in differences.iter_mut().enumerate() {
            let scalar = if quarter < 2 { 64 * quarter } else { alphabet + 64 * (quarter - 2) };
            let (first, second) = low_and_high(simd, table.scalars.rows().row((scalar >> 8) as u8), scalar / 64 % 4);
            *difference = second.simd_eq(0).select(first, *difference) ^ keys(simd, quarter);
        }
        // The trails of the last window's last character.
        let (map, mut ascii, mut carried) = (ByteMap::new([differences], 0), Ascii::of(simd, table, input), 0);
        each_window(
            simd,
            input,
            out,
            #[inline(always)]
            |window, out| {
                if ascii.copies(window.bytes, out) {
                    return Taken::WHOLE;
                }
                let (bytes, next) = (window.bytes, load(simd, window.input.get(1..).unwrap_or_default()));
                let is_letter = (bytes & 0xFE).simd_eq(0xC0 | (alphabet >> 6) as u8) & is_trail(next);
                let keys = is_letter.select(bytes << 6 & 0x40 | next, bytes);
                let codes = keys ^ map.get(keys)[0];
                let found = ((is_letter | bytes.simd_lt(0x80)) & !codes.simd_eq(0)).to_bitmask();
                let (letters, starts, written) = (found & high(bytes), !is_trail(bytes).to_bitmask(), out.len());
                pack::<S, 1>(codes, starts, out);
                // Zeros are never found, so these include what lies past the input.
                let mut others = !(found | letters << 1 | carried);
                carried = letters >> 63;
                let mut end = 64 + carried as usize;
                while others != 0 {
                    let at = first(others);
                    let place = written + count(starts & before(at));
                    let scalar = window.input.get(at..).and_then(character::read);
                    let Some((Some(code @ ..0x100), length)) =
                        scalar.map(|(c, length)| (table.encode_common(c), length))
                    else {
                        return Taken { end: at, surplus: out.len() - place, goes_on: false };
                    };
                    out.bytes_mut()[place] = code as u8;
                    (others, end) = (others & !before(at + length), end.max(at + length));
                    carried = before(end - 64);
                }
                Taken { end, surplus: 0, goes_on: true }
            },
        )
    }

    #[inline(never)]
    fn convert_portably(&mut self, input: &[u8], out: &mut Stage) -> usize {
        let codes = self.0.scalars.rows();
        portable::from_utf8::<1>(input, out, self.0.is_ascii_below, |scalar| {
            Some(codes.cell(scalar as u16).into()).filter(|code| (1..0x100).contains(code))
        })
    }
}

#[inline(always)]
fn is_trail<S: Simd>(bytes: u8x64<S>) -> <u8x64<S> as SimdBase<S>>::Mask {
    bytes.bitcast::<i8x64<S>>().simd_lt(0xC0_u8 as i8)
}
