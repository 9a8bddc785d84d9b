//! The kernels for single-byte sets. Their tables fit in registers.

use super::doubles::FILLER;
use super::masks::{EVEN, ODD, before, count};
use super::utf8::{self, Text, each_text};
use super::vector::Vector;
use super::{Kernel, each_window, settle};
use crate::charset::{INVALID, Page, Rows};
use crate::simd::Stage;
use crate::simd::job::{DecodeSingles, EncodeSingles};

/// 128 bytes, looked up by the low seven bits of a key.
#[derive(Clone, Copy)]
struct HalfTable([Vector; 2]);

impl HalfTable {
    /// The low bytes and the high bytes of half a page.
    #[inline(always)]
    fn split(cpu: Vector, page: &Page, is_upper: bool) -> [HalfTable; 2] {
        let &[a, b, c, d] = &page.as_flattened().as_chunks().0.as_chunks::<4>().0[usize::from(is_upper)];
        let (first, second) = (cpu.of(a).deal(cpu.of(b)), cpu.of(c).deal(cpu.of(d)));
        [HalfTable([first[0], second[0]]), HalfTable([first[1], second[1]])]
    }

    #[inline(always)]
    fn get(self, keys: Vector) -> Vector {
        self.0[0].pick_from_two(self.0[1], keys)
    }
}

/// The UTF-8 of 128 bytes: its first byte, or [`FILLER`] if it has three, and its second.
#[inline(always)]
fn spellings([low, high]: [HalfTable; 2]) -> [HalfTable; 2] {
    let (mut firsts, mut seconds) = (low, low);
    for at in 0..2 {
        let (low, high) = (low.0[at], high.0[at]);
        let lead = high.shl::<2>().mask(0x1C).or(low.shr::<6>().mask(3)).or(low.splat(0xC0));
        firsts.0[at] = low.blend(low.high() | high.above(0), lead).blend(high.above(7), low.splat(FILLER));
        seconds.0[at] = low.mask(0x3F).or(low.splat(0x80));
    }
    [firsts, seconds]
}

/// The entry for each byte, in the tables of the lower 128 and of the upper.
#[inline(always)]
fn get(lower: HalfTable, upper: HalfTable, bytes: Vector) -> Vector {
    lower.get(bytes).blend(bytes.high(), upper.get(bytes))
}

impl Kernel for DecodeSingles {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], _: usize, out: &mut Stage) -> usize {
        let (singles, is_ascii_below) = (self.0.singles(), self.0.is_ascii_below);
        let (lower, upper) = (HalfTable::split(cpu, singles, false), HalfTable::split(cpu, singles, true));
        let (spelt_lower, spelt_upper) = (spellings(lower), spellings(upper));
        let read = if is_ascii_below { decode_short(cpu, spelt_upper, input, out) } else { 0 };
        read + each_window(
            &input[read..],
            out,
            #[inline(always)]
            |rest, out| {
                let (mark, [bytes]) = (out.len(), cpu.load(rest));
                let (first, second) = if is_ascii_below {
                    (bytes.blend(bytes.high(), spelt_upper[0].get(bytes)), spelt_upper[1].get(bytes))
                } else {
                    (get(spelt_lower[0], spelt_upper[0], bytes), get(spelt_lower[1], spelt_upper[1], bytes))
                };
                let (doubles, triples) = (first.high(), first.equal(FILLER));
                if triples == 0 {
                    write_short(first, second, out);
                    return settle(0, rest, [(u64::MAX, 1), (doubles, 1)], mark, out);
                }
                let (low, high) = (get(lower[0], upper[0], bytes), get(lower[1], upper[1], bytes));
                for scalars in low.interleave(high) {
                    utf8::write(scalars, out);
                }
                let stops = high.equal(0xFF) & low.above(INVALID as u8 - 1);
                settle(stops, rest, [(u64::MAX, 1), (doubles, 1), (triples, 1)], mark, out)
            },
        )
    }
}

/// Stages each byte of `first`, and after each high one that of `second`.
#[inline(always)]
fn write_short(first: Vector, second: Vector, out: &mut Stage) {
    for (half, spelt) in first.interleave(second).into_iter().enumerate() {
        spelt.write(EVEN | first.deposit(first.high() >> (32 * half), ODD), out);
    }
}

/// Converts whole windows while that needs no other check, for a charset whose low half is ASCII. Returns
/// how much input they took.
#[inline(always)]
fn decode_short(cpu: Vector, [firsts, seconds]: [HalfTable; 2], input: &[u8], out: &mut Stage) -> usize {
    let (Some(last), mut read) = (out.room().checked_sub(128), 0) else { return 0 };
    let last = last.min(Stage::RIPE);
    out.locally(
        #[inline(always)]
        |out| {
            for &window in input.as_chunks().0 {
                let bytes = cpu.of(window);
                let first = bytes.blend(bytes.high(), firsts.get(bytes));
                if out.len() > last || first.equal(FILLER) != 0 {
                    break;
                }
                write_short(first, seconds.get(bytes), out);
                read += 64;
            }
        },
    );
    read
}

/// The one-byte codes of the 128 scalars from `first` on, or 0.
#[inline(always)]
fn codes(cpu: Vector, scalars: Rows, first: u16) -> HalfTable {
    let [HalfTable([a, b]), HalfTable([c, d])] =
        HalfTable::split(cpu, scalars.row((first >> 8) as u8), first & 0x80 != 0);
    HalfTable([a.blend(c.above(0), cpu.splat(0)), b.blend(d.above(0), cpu.splat(0))])
}

/// Looks up the characters at `others` one at a time, in place of their staged codes. Returns the first that
/// has no code of one byte, as a mask.
#[inline(always)]
fn patch(text: &Text, scalars: Rows, mut others: u64, kept: u64, input: &[u8], staged: &mut [u8]) -> u64 {
    // What follows a stop need not be a character.
    others &= before(text.stops.trailing_zeros() as usize);
    while others != 0 {
        let at = others.trailing_zeros() as usize;
        let scalar = match input[at..] {
            [a @ 0xE0..=0xEF, b, c, ..] => u16::from(a) << 12 | u16::from(b & 0x3F) << 6 | u16::from(c & 0x3F),
            [a, b, ..] => u16::from(a & 0x1F) << 6 | u16::from(b & 0x3F),
            _ => 0,
        };
        let code @ 1..0x100 = scalars.cell(scalar) else { return 1 << at };
        (staged[count(kept & before(at))], others) = (code as u8, others & (others - 1));
    }
    0
}

impl Kernel for EncodeSingles<'_> {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], _: usize, out: &mut Stage) -> usize {
        let (table, scalars, mut skipped) = (self.0, self.0.scalars.rows(), 0);
        let first = table.alphabet();
        let (ascii, alphabet) = (codes(cpu, scalars, 0), codes(cpu, scalars, first));
        let skippable = cpu.splat(0).blend(if self.1.is_some() { !table.utf8_leads } else { 0 }, cpu.splat(0x80));
        let is_ascii_below = table.is_ascii_below;
        let read = each_text(
            input,
            out,
            #[inline(always)]
            |rest, out| {
                let (mark, [bytes, second, third]) = (out.len(), cpu.load(rest));
                let (leads, mut kept) = (bytes.above(0xBF), !bytes.trails());
                let found = alphabet.get(bytes.shl::<6>().mask(0x40).or(second.mask(0xBF)));
                let letters = bytes.mask(0xFE).equal(0xC0 | (first >> 6) as u8) & found.above(0);
                let (mut codes, mut stops) = (bytes.blend(leads, found), 0);
                if !is_ascii_below {
                    codes = ascii.get(bytes).blend(leads, found);
                    stops = !bytes.high() & codes.equal(0);
                }
                // Each lead is a letter's, with one trail, and nothing else has any.
                let thirds = third.trails();
                if leads ^ letters | leads ^ kept & (!kept >> 1 | thirds << 1) | leads & thirds == 0 {
                    codes.write(kept, out);
                    return settle(stops, rest, [(kept, 1)], mark, out);
                }
                let (text, mut others) = (Text::scan(cpu.load(rest)), leads ^ letters);
                stops |= text.stops;
                let skips = others & skippable.pick(bytes).high();
                (others, kept) = (others ^ skips, kept ^ skips);
                codes.write(kept, out);
                stops |= patch(&text, scalars, others, kept, rest, &mut out.bytes()[mark..]);
                let end = settle(stops, rest, [(kept, 1)], mark, out);
                skipped += count(skips & before(end));
                end
            },
        );
        if let Some(count) = &mut self.1 {
            **count += skipped;
        }
        read
    }
}
