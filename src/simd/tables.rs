//! Kernels between UTF-8 and the table-driven charsets, for codes of one and two bytes.

use super::masks::{EVEN, ODD, alternate, before, first, first_unlikely, settle};
use super::utf8::{self, Text};
use super::vector::{Vector, Weave};
use super::{Kernel, Stage};
use crate::charset::{Dense, Table};

/// Decodes a single-byte set.
pub struct DecodeSingles(pub &'static Table);

impl Kernel for DecodeSingles {
    #[inline(always)]
    fn window<V: Vector>(&mut self, bytes: V, length: usize, out: &mut Stage) -> usize {
        let (table, high, mark) = (self.0, bytes.high(), out.len());
        if let Some(odd) = table.odd_ascii
            && bytes.odd_ascii(odd) == 0
        {
            if high == 0 {
                return bytes.copy(0, length, out);
            }
            if table.latin1_from.is_some_and(|from| from == 0x80 || high == bytes.above(from - 1)) {
                latin1(bytes.mask(0xFF)).weave(latin1(bytes.shr(8)), Weave::Bytes, high, out);
                return settle(length, [(u64::MAX, 1), (high, 1)], mark, out);
            }
        }
        let mut taken = 0;
        for half in bytes.widen() {
            let (scalars, mark) = (half.translate(table.singles()), out.len());
            let (second, third) = utf8::write(scalars, EVEN, out);
            let end = first_unlikely(scalars.lanes_from(0xFFFF), 2 * (length - taken).min(32));
            let done = settle(end, [(EVEN, 1), (second, 1), (third, 1)], mark, out) / 2;
            taken += done;
            if done < 32 {
                break;
            }
        }
        taken
    }
}

/// The UTF-8 of a byte a lane.
#[inline(always)]
fn latin1<V: Vector>(scalars: V) -> V {
    scalars.select_below(0x80, scalars, scalars.shr(6).or(scalars.mask(0x3F).shl(8)).with(0x80C0))
}

/// Decodes ASCII and two-byte codes whose lead is from 0x80 on.
pub struct DecodePairs {
    pub pairs: Dense,
    pub odd_ascii: [u8; 3],
}

impl Kernel for DecodePairs {
    #[inline(always)]
    fn window<V: Vector>(&mut self, bytes: V, length: usize, out: &mut Stage) -> usize {
        let (high, odd) = (bytes.high(), bytes.odd_ascii(self.odd_ascii));
        if high == 0 {
            return bytes.copy(odd, length, out);
        }
        // Other high bytes pass for leads, but their rows are empty.
        let leads = alternate(high);
        let ascii = !(leads | leads << 1);
        write_pairs(bytes, self.pairs, ascii, leads, first(odd & ascii | leads & !before(length - 1), length), out)
    }
}

/// Stages the UTF-8 of the `ascii` bytes and of the pairs at `leads`, up to `end` or the first
/// unassigned pair. Returns how far it got.
#[inline(always)]
pub fn write_pairs<V: Vector>(bytes: V, pairs: Dense, ascii: u64, leads: u64, end: usize, out: &mut Stage) -> usize {
    // A lane has at most one lead, so each lane looks up the pair that starts in it.
    let (even, odd) = (leads & EVEN, (leads & ODD) >> 1);
    let (codes, mark) = (bytes.ahead::<1>().select(odd * 3, bytes), out.len());
    let scalars = codes.look_up(codes.minus(pairs.low).shr(8), pairs);
    let (found, long) = (scalars.lanes_from(0x80), scalars.lanes_from(0x800) & (even | odd));
    let stops = leads & (!(found * 3) | bytes.minus(pairs.low).above(pairs.span) >> 1);
    let (first, rest) = utf8::spell(scalars);
    first.select(long << 1, bytes).compress_lanes(ascii | long << 1, rest, (even | odd) * 3, out);
    settle(first_unlikely(stops, end), [(ascii, 1), (leads, 2), (leads & (long * 3), 1)], mark, out)
}

/// The bytes with each character's code written over its first two, or zeros if it has none.
#[inline(always)]
pub fn place_codes<V: Vector>(bytes: V, text: &Text, codes: Dense) -> V {
    let scalars = utf8::scalars(bytes);
    let codes = scalars.shr(8).look_up(scalars, codes);
    bytes.select(text.ascii, codes.behind().select((text.leads & ODD).wrapping_mul(3), codes))
}

/// Encodes to ASCII and codes of one or two bytes.
pub struct EncodeCodes {
    pub table: &'static Table,
    pub odd_ascii: [u8; 3],
}

impl Kernel for EncodeCodes {
    #[inline(always)]
    fn window<V: Vector>(&mut self, bytes: V, length: usize, out: &mut Stage) -> usize {
        let (high, odd, mark) = (bytes.high(), bytes.odd_ascii(self.odd_ascii), out.len());
        if high == 0 {
            return bytes.copy(odd, length, out);
        }
        if let Some(from) = self.table.latin1_from
            && bytes.above(0xC3) == 0
        {
            let (leads, upper) = (bytes.above(0xC1), bytes.equal(0xC3));
            let trails = high & !bytes.above(0xBF);
            let known = upper | if from == 0x80 { leads } else { leads & bytes.above(from - 1) >> 1 };
            let whole = known & trails >> 1;
            if known == leads {
                bytes.with(0x4040).select(upper << 1, bytes).compress(!leads, out);
                let end = first(odd | high & !(whole | whole << 1), length);
                return settle(end, [(!trails, 1)], mark, out);
            }
        }
        let text = Text::scan(bytes, length);
        let placed = place_codes(bytes, &text, self.table.scalars);
        let filled = !placed.equal(0);
        let doubles = text.leads & filled >> 1;
        placed.compress(text.ascii | text.leads | doubles << 1, out);
        let end = first_unlikely(odd | text.leads & !filled, text.end);
        settle(end, [(text.ascii | text.leads, 1), (doubles, 1)], mark, out)
    }
}
