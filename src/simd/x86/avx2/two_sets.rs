//! Kernels for ISO 2022 text whose two-byte runs keep changing between two sets. Traditional Chinese does
//! that in ISO-2022-CN, at about every other character and in no pattern, so no branch depends on the set.

use super::masks::{alternate, before, count, first, fit, followers, spread, states};
use super::utf8::{self, Text};
use super::{Stage, Vector, Windowed};
use crate::charset::{SI, SO};
use crate::simd::job::{DecodeTwoSets, EncodeTwoSets};
use core::mem::MaybeUninit;

#[inline(always)]
fn bit(mask: u64, at: usize) -> bool {
    mask >> at & 1 != 0
}

impl Windowed for DecodeTwoSets<'_> {
    #[inline(always)]
    fn window(&mut self, bytes: Vector, length: usize, _: &[u8], out: &mut Stage) -> usize {
        if !self.0.is_of_use() {
            return 0;
        }
        let (text, mark) = (&mut *self.0, out.len());
        let ([escape, dollar, slot, firsts], seconds) = (text.designations[0], text.designations[1][3]);
        let starts = bytes.equal(escape) & bytes.equal(dollar) >> 1 & bytes.equal(slot) >> 2;
        let [firsts, seconds] = [starts & bytes.equal(firsts) >> 3, starts & bytes.equal(seconds) >> 3];
        let (designations, opening, closing) = (firsts | seconds, bytes.equal(SO), bytes.equal(SI));
        let line_ends = bytes.among(text.line_ends);
        let switches = designations | followers(designations, 3).0 | opening | closing;
        let in_wide = states(opening, closing, &mut { text.in_wide });
        let (narrow, wide) = (!in_wide & !switches, in_wide & !switches);
        let (leads, in_second) = (alternate(wide), states(seconds, firsts, &mut { text.in_second }));
        let stops = bytes.high_or_among(text.stops) & !switches
            | leads & !(wide >> 1)
            | opening & !states(designations, line_ends, &mut { text.is_designated });
        let (mut end, _) = fit(first(stops, length), [(narrow, 1), (leads, 3)], out.room() - mark);
        let mut rest = leads & before(end);
        if (switches | wide) & before(end) == 0 {
            out.push_first(bytes.to_bytes(), end);
        } else {
            let keys = bytes.minus(bytes.splat(0x8080)).to_bytes();
            let [low, high] = bytes.widen();
            let mut scalars = [low.to_bytes(), high.to_bytes()];
            while rest != 0 {
                let at = rest.trailing_zeros() as usize % 64;
                let scalar @ 1.. = text.maps[usize::from(bit(in_second, at))].get(keys[at], keys[(at + 1) % 64]) else {
                    end = at;
                    break;
                };
                scalars.as_flattened_mut().as_chunks_mut().0[at] = scalar.to_le_bytes();
                rest &= rest - 1;
            }
            let kept = (narrow | leads) & before(end);
            let (_, low) = utf8::write(bytes.load(&scalars[0]), spread(kept as u32), out);
            let (_, high) = utf8::write(bytes.load(&scalars[1]), spread((kept >> 32) as u32), out);
            out.truncate(mark + count(kept) + count(kept & leads) + count(low) + count(high));
        }
        text.pass(before(end), [opening, closing], [seconds, firsts], [designations, line_ends]);
        end
    }
}

/// A window's output. Each 3 bytes of input make at most 9, so a byte counts them, and no store needs a check.
struct Draft<'a> {
    bytes: &'a mut [MaybeUninit<u8>; 256 + 64],
    length: u8,
}

impl Draft<'_> {
    #[inline(always)]
    fn push<const N: usize>(&mut self, bytes: [u8; N], count: u8) {
        self.bytes[self.length.into()..][..N].write_copy_of_slice(&bytes);
        self.length = self.length.wrapping_add(count);
    }
}

impl Windowed for EncodeTwoSets<'_> {
    #[inline(always)]
    fn window(&mut self, bytes: Vector, length: usize, _: &[u8], out: &mut Stage) -> usize {
        if !self.0.is_of_use() {
            return 0;
        }
        let (text, Text { ascii, leads, long_leads, end }) = (&mut *self.0, Text::scan(bytes, length));
        let (mut end, line_ends) = (first(bytes.among(text.stops), end), bytes.among(text.line_ends));
        let (scalars, padded) = (utf8::scalars(bytes).to_bytes(), [bytes.to_bytes(), [0; 64]]);
        let in_wide = !ascii << 1 | u64::from(text.in_wide);
        let (opening, closing) = (leads & !in_wide, ascii & in_wide);
        let is_designated = states(leads, line_ends, &mut { text.is_designated });
        // Writes `count` bytes of ASCII from this position on, after the shift that they need.
        let copy = |draft: &mut Draft, from: usize, count: usize| {
            draft.push([SI], bit(closing, from % 64).into());
            draft.push(bytes.load(&padded.as_flattened()[from % 64..]).to_bytes(), count as u8);
        };
        let (room, mut last, mut seconds) = (out.room() - out.len(), text.in_second, 0);
        let (mut rest, mut copied, mut draft) = (leads & before(end), 0, Draft { bytes: out.spare(), length: 0 });
        while rest != 0 {
            let (at, mark) = (rest.trailing_zeros() as usize % 64, draft.length);
            let (code, is_second) = text.encode(u16::from_le_bytes(scalars.as_chunks().0[at / 2]));
            copy(&mut draft, copied, at - copied);
            let designates = (is_second != last) | !bit(is_designated, at);
            draft.push(text.designations[usize::from(is_second)], 4 * u8::from(designates));
            draft.push([SO], bit(opening, at).into());
            draft.push(code.to_le_bytes(), 2);
            if code == 0 || usize::from(draft.length) > room {
                (end, draft.length) = (at, mark);
                break;
            }
            (last, seconds) = (is_second, seconds | u64::from(is_second) << at);
            (copied, rest) = (at + 2 + usize::from(bit(long_leads, at)), rest & (rest - 1));
        }
        end = end.min(copied + (room - usize::from(draft.length)).saturating_sub(1));
        if end > copied {
            copy(&mut draft, copied, end - copied);
        }
        let length = draft.length;
        // SAFETY: the draft starts at the stage's end, and each push wrote at least the bytes that it counted.
        unsafe { out.advance(length.into()) };
        text.pass(before(end), [leads, ascii], [seconds, leads & !seconds], [leads, line_ends]);
        end
    }
}
