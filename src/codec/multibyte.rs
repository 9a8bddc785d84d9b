//! The stateless table-driven charsets: single-byte sets, EUC, Shift_JIS, Big5, GB 18030 and their kin.

use super::stride::{Skips, copy_plain, each_window};
use super::utf8::Utf8;
use super::{Cause, Decode, Decoded, Encode};
use crate::charset::sequence::is_sequence;
use crate::charset::{Kind, Shape, Table, is_lead};
use crate::simd::job::{self, Map, Runs, StopSet, Unframed};
use crate::simd::{Effort, Stage, Stops};

#[derive(Clone, Copy)]
pub struct Multibyte(pub &'static Table);

impl Multibyte {
    #[inline]
    fn runs(self) -> Option<Runs<Unframed>> {
        Some(Runs { stops: StopSet::EMPTY.with(&self.0.odd_ascii?)?, in_wide: false, frame: Unframed })
    }

    /// Long codes, rare scalars and errors.
    #[inline(always)]
    fn decode_rare(self, input: &[u8]) -> Decoded {
        let table = self.0;
        if let Some((text, length)) = input.first_chunk().and_then(|&bytes| table.longest(bytes)) {
            return Decoded::Text(text, length);
        }
        let (cause, length) = match table.shape(input) {
            Shape::Cut => return Decoded::Incomplete,
            Shape::Malformed => (Cause::Malformed, 1),
            Shape::Whole(length) => {
                let code = match input.first_chunk() {
                    Some(&bytes) => u32::from_be_bytes(bytes) >> (32 - 8 * length),
                    None => input[..length].iter().fold(0, |code, &byte| code << 8 | u32::from(byte)),
                };
                match table.decode_rare(code) {
                    Some(text) => return Decoded::Text(text, length),
                    None => (Cause::Unassigned, length),
                }
            }
        };
        // A lenient table keeps a C1 control that is also a lead, for when no character starts with it.
        self.alone(input[0], Decoded::Invalid(cause, length))
    }

    /// What a byte stands for by itself, if anything.
    #[inline(always)]
    fn alone(self, byte: u8, otherwise: Decoded) -> Decoded {
        self.0.decode_rare(byte.into()).map_or(otherwise, |text| Decoded::Text(text, 1))
    }
}

impl Decode for Multibyte {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        if let Some(scalar) = self.0.single(input[0]) {
            return Decoded::Text(scalar, 1);
        }
        if self.0.kind == Kind::SingleByte {
            return Decoded::Invalid(Cause::Unassigned, 1);
        }
        if !is_lead(self.0.classes(), input[0]) {
            return self.alone(input[0], Decoded::Invalid(Cause::Malformed, 1));
        }
        if let [lead, trail, ..] = *input
            && let Some(scalar) = self.0.pair(lead, trail)
        {
            return Decoded::Text(scalar, 2);
        }
        self.decode_rare(input)
    }

    #[inline]
    fn plain(&self) -> Option<Stops> {
        self.0.odd_ascii.map(Stops::Bytes)
    }

    #[inline(always)]
    fn strides(&mut self, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let (table, stops) = (self.0, Decode::plain(self));
        let (singles, pairs, classes) = (table.singles(), table.pairs.rows(), table.classes());
        let has_rare_singles = table.may_have_rare_code(0);
        each_window(
            input,
            out,
            #[inline(always)]
            |window, out| {
                if let Some(copied) = copy_plain(window, stops, out) {
                    return Some(copied);
                }
                let (scalar, length) = match u16::from_le_bytes(singles[usize::from(window[0])]) {
                    0xFFFF if is_lead(classes, window[0]) => match pairs.get(window[0], window[1]) {
                        Some(scalar) => (scalar.into(), 2),
                        None => match self.decode_rare(window) {
                            Decoded::Text(text, length) if !is_sequence(text) => (text, length),
                            Decoded::Invalid(_, length) => return skips.invalid(length),
                            _ => return None,
                        },
                    },
                    0xFFFF if has_rare_singles => return None,
                    0xFFFF => return skips.invalid(1),
                    scalar => (scalar.into(), 1),
                };
                Utf8.encode(scalar, out).then_some(length)
            },
        )
    }

    fn vector(&mut self, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        if self.0.kind == Kind::SingleByte {
            return effort.run(&mut job::DecodeSingles(self.0, self.0.singles()), input, out);
        }
        self.runs()
            .map_or(0, |mut runs| effort.run(&mut job::DecodeRuns(Map::of(&self.0.pairs), &mut runs), input, out))
    }
}

impl Encode for Multibyte {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        self.0.encode(text).map(|code| out.push_first(code.bytes(), code.len())).is_some()
    }

    #[inline]
    fn plain(&self) -> Option<Stops> {
        self.0.odd_ascii.map(Stops::Bytes)
    }

    #[inline(always)]
    fn strides(&mut self, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let (table, stops) = (self.0, Encode::plain(self));
        let scalars = table.scalars.rows();
        each_window(
            input,
            out,
            #[inline(always)]
            |window, out| {
                if let Some(copied) = copy_plain(window, stops, out) {
                    return Some(copied);
                }
                match Utf8.decode(window) {
                    Decoded::Text(scalar @ ..0x10000, length) => match scalars.cell(scalar as u16) {
                        0 if table.may_have_rare_scalar(scalar) => None,
                        0 => skips.unconvertible(scalar, length),
                        code => {
                            out.push_first(code.to_le_bytes(), 1 + usize::from(code > 0xFF));
                            Some(length)
                        }
                    },
                    Decoded::Invalid(_, length) => skips.invalid(length),
                    _ => None,
                }
            },
        )
    }

    fn vector(&mut self, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        if self.0.kind != Kind::Multibyte && self.0.is_ascii_below() {
            return effort.run(&mut job::EncodeSingles(self.0.scalars.rows()), input, out);
        }
        self.runs()
            .map_or(0, |mut runs| effort.run(&mut job::EncodeRuns(Map::of(&self.0.scalars), &mut runs), input, out))
    }
}
