//! Kernels for ISO 2022 text that moves between a one-byte set and one two-byte set.
//!
//! With `SHIFTS` it moves by SO and SI, after a designation; without, by three-byte escapes. Each
//! window finds all its switches at once, so short runs cost no branches.

use super::masks::{alternate, at, before, count, first, first_unlikely, fit, latch};
use super::tables::{place_codes, write_pairs};
use super::utf8::Text;
use super::vector::Vector;
use super::{Kernel, Stage};
use crate::charset::Dense;

const ESC: u8 = 0x1B;
const SO: u8 = 0x0E;
const SI: u8 = 0x0F;

/// The escapes that a kernel follows, and the state that it keeps.
pub struct Framing {
    /// The designation of the two-byte set, padded with a zero.
    pub wide: [u8; 4],
    /// That of ASCII or of JIS-Roman.
    pub narrow: [u8; 4],
    /// Whether a line end cancels the designation that SO needs.
    pub per_line: bool,
    pub in_wide: bool,
    pub designated: bool,
    pub saw_line_end: bool,
}

impl Framing {
    /// Moves the state over the first `end` bytes. The masks give it after each byte.
    #[inline(always)]
    fn advance(&mut self, end: usize, in_wide: u64, designated: u64, line_ends: u64) -> usize {
        self.in_wide = at(in_wide, end, self.in_wide);
        self.designated = at(designated, end, self.designated);
        self.saw_line_end |= line_ends & before(end) != 0;
        end
    }
}

/// ESC, SO and SI.
#[inline(always)]
fn switches<V: Vector>(bytes: V) -> u64 {
    bytes.equal(ESC) | bytes.with(0x0101).equal(SI)
}

pub struct DecodeFramed<'a, const SHIFTS: bool>(pub Dense, pub &'a mut Framing);

impl<const SHIFTS: bool> Kernel for DecodeFramed<'_, SHIFTS> {
    #[inline(always)]
    fn window<V: Vector>(&mut self, bytes: V, length: usize, out: &mut Stage) -> usize {
        let framing = &mut *self.1;
        let (switches, mut stops) = (switches(bytes), bytes.high());
        let line_ends = if framing.per_line { bytes.equal(b'\n') } else { 0 };
        // JIS-Roman has other characters there.
        let roman = if !SHIFTS && framing.narrow[2] != b'B' { bytes.equal(b'\\') | bytes.equal(b'~') } else { 0 };
        if switches == 0 && !framing.in_wide {
            let end = bytes.copy(stops | roman, length, out);
            let saw_line_end = line_ends & before(end) != 0;
            framing.saw_line_end |= saw_line_end;
            framing.designated &= !saw_line_end;
            return end;
        }
        let escapes = bytes.equal(ESC);
        let [_, a, b, c] = framing.wide;
        let mut to_wide = escapes & bytes.equal(a) >> 1 & bytes.equal(b) >> 2;
        let (to_narrow, dropped, designated);
        if SHIFTS {
            let designations = to_wide & bytes.equal(c) >> 3;
            to_wide = bytes.equal(SO);
            to_narrow = switches & !escapes & !to_wide;
            dropped = designations * 15 | to_wide | to_narrow;
            designated = latch(designations, line_ends, framing.designated).1;
            stops |= to_wide & !designated;
        } else {
            to_narrow = escapes & bytes.equal(b'(') >> 1 & bytes.equal(framing.narrow[2]) >> 2;
            dropped = (to_wide | to_narrow) * 7;
            designated = 0;
        }
        let in_wide = latch(to_wide, to_narrow, framing.in_wide).1;
        let (body, ascii) = (in_wide & !dropped, !in_wide & !dropped);
        let (leads, graphic) = (alternate(body), body & !bytes.minus(0x21).above(0x7E - 0x21));
        stops |= (switches | roman & ascii) & !dropped | leads & !(graphic & graphic >> 1);
        let euc = bytes.with(0x8080).select(body, bytes);
        let end = write_pairs(euc, self.0, ascii, leads, first(stops, length), out);
        framing.advance(end, in_wide, designated, line_ends)
    }
}

pub struct EncodeFramed<'a, const SHIFTS: bool>(pub Dense, pub &'a mut Framing);

impl<const SHIFTS: bool> Kernel for EncodeFramed<'_, SHIFTS> {
    #[inline(always)]
    fn window<V: Vector>(&mut self, bytes: V, length: usize, out: &mut Stage) -> usize {
        let framing = &mut *self.1;
        let (high, refused) = (bytes.high(), switches(bytes));
        let line_ends = if framing.per_line { bytes.equal(b'\n') | bytes.equal(b'\r') } else { 0 };
        if high == 0 && !framing.in_wide {
            let end = bytes.copy(refused, length, out);
            let saw_line_end = line_ends & before(end) != 0;
            framing.saw_line_end |= saw_line_end;
            framing.designated &= !saw_line_end;
            return end;
        }
        let text = Text::scan(bytes, length);
        let placed = place_codes(bytes, &text, self.0);
        let end = first_unlikely(refused | text.leads & !placed.above(0xA0), text.end);
        let turns = high ^ (high << 1 | u64::from(framing.in_wide));
        let (was_designated, designated) = latch(text.leads, line_ends, framing.designated);
        let designations = if SHIFTS { text.leads & !was_designated } else { 0 };
        let weights = [(text.ascii, 1), (text.leads, 2), (turns, if SHIFTS { 1 } else { 3 }), (designations, 4)];
        let (end, mark) = (fit(end, weights, out.room() - out.len()).0, out.len());

        // Pack the characters, and then write them again in their place, run by run with the switches.
        let keep = (text.ascii | text.leads | text.leads << 1) & before(end);
        let mut packed = [0; 128];
        placed.mask(0x7F7F).compress(keep, out);
        out.push([0; 64]);
        packed[..64].copy_from_slice(&out.bytes()[mark..][..64]);
        out.truncate(mark);
        let (mut turns, mut start, mut in_wide) = (turns & before(end), 0, framing.in_wide);
        loop {
            let position = turns.trailing_zeros() as usize;
            let stop = count(keep & before(position));
            out.push_first::<64>(*packed[start..].first_chunk().expect("a start is at most 64"), stop - start);
            if turns == 0 {
                break;
            }
            in_wide = !in_wide;
            if SHIFTS {
                out.push_first(framing.wide, 4 * (designations >> position & 1) as usize);
                out.push([if in_wide { SO } else { SI }]);
            } else {
                out.push_first(if in_wide { framing.wide } else { framing.narrow }, 3);
            }
            (turns, start) = (turns & (turns - 1), stop);
        }
        framing.advance(end, high, designated, line_ends)
    }
}
