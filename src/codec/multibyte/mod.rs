//! The stateless table-driven charsets: single-byte sets, EUC, Shift_JIS, Big5, GB 18030 and their kin.

mod decode;
mod encode;

use super::stride::{Skips, Unicode};
use super::{Cause, Decode, Decoded, Encode};
use crate::charset::{Kind, Shape, Table};
use crate::simd::job::{self, Runs, StopSet, Unframed};
use crate::simd::{Level, Runner, Stage};

#[derive(Clone, Copy)]
pub struct Multibyte(pub &'static Table);

impl Multibyte {
    #[inline]
    fn runs(self) -> Option<Runs<Unframed>> {
        let stops = if self.0.is_ascii_below { StopSet::EMPTY } else { StopSet::EMPTY.with(&self.0.odd_ascii?)? };
        Some(Runs { stops, in_wide: false, frame: Unframed })
    }

    #[inline(always)]
    fn cause_of_stray_byte(self) -> Cause {
        if self.0.kind == Kind::SingleByte { Cause::Unassigned } else { Cause::Malformed }
    }
}

impl Decode for Multibyte {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let table = self.0;
        if let Some(scalar) = table.single(input[0]) {
            return Decoded::Text(scalar, 1);
        }
        let (cause, length) = if table.forms_with(input[0], 0) == 0 {
            (self.cause_of_stray_byte(), 1)
        } else if let [lead, trail, ..] = *input
            && let Some(scalar) = table.pair(lead, trail)
        {
            return Decoded::Text(scalar, 2);
        } else {
            match table.shape(input) {
                Shape::Cut => return Decoded::Incomplete,
                Shape::Malformed => (Cause::Malformed, 1),
                Shape::Whole(code, length)
                    if let Some(text) = table.decode_rare(code).or_else(|| table.decode_in_range(code)) =>
                {
                    return Decoded::Text(text, length);
                }
                Shape::Whole(_, length) => (Cause::Unassigned, length),
            }
        };
        // A lenient table keeps a C1 control that is also a lead, for when no character starts with it.
        let alone = if table.may_have_lone_leads() { table.decode_rare(input[0].into()) } else { None };
        alone.map_or(Decoded::Invalid(cause, length), |text| Decoded::Text(text, 1))
    }

    #[inline(always)]
    fn strides<U: Unicode>(&mut self, to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        decode::strides(self.0, to, skips, input, out)
    }

    #[inline(always)]
    fn chunks(&mut self, _: Level, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let read = decode::chunks(self.0, input, out);
        if !skips.allows_invalid || self.0.kind != Kind::SingleByte || self.0.has_rare_short_codes {
            return read;
        }
        read + decode::skipping_chunks(self.0, &mut skips.has_invalid, &input[read..], out)
    }

    #[inline(always)]
    fn vector(&mut self, runner: impl Runner, input: &[u8], out: &mut Stage) -> usize {
        if self.0.kind == Kind::SingleByte {
            return runner.run(&mut job::DecodeSingles(self.0), input, out);
        }
        let Some(mut runs) = self.runs() else { return 0 };
        runner.run(&mut job::DecodeRuns(&self.0.pairs, &mut runs), input, out)
    }
}

impl Encode for Multibyte {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        match self.0.encode_common(text) {
            Some(code) => out.push_first(code.to_le_bytes(), 1 + usize::from(code > 0xFF)),
            None => return encode::push(self.0.encode_rare(text), out),
        }
        true
    }

    #[inline(always)]
    fn strides<U: Unicode>(&mut self, from: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        encode::strides(self.0, from, skips, input, out)
    }

    #[inline(always)]
    fn chunks(&mut self, _: Level, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let read = encode::chunks(self.0, input, out);
        if !skips.allows_unconvertible || self.0.kind != Kind::SingleByte || self.0.has_rare_scalars() {
            return read;
        }
        read + encode::skipping_chunks(self.0, &mut skips.unconvertible, &input[read..], out)
    }

    #[inline(always)]
    fn vector(&mut self, runner: impl Runner, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        if self.0.kind != Kind::Multibyte {
            let count = skips.allows_unconvertible.then_some(&mut skips.unconvertible);
            return runner.run(&mut job::EncodeSingles(self.0, count), input, out);
        }
        let Some(mut runs) = self.runs() else { return 0 };
        runner.run(&mut job::EncodeRuns(&self.0.scalars, &mut runs), input, out)
    }
}
