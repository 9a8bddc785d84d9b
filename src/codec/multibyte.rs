//! The stateless table-driven charsets: single-byte sets, EUC, Shift_JIS, Big5, GB 18030 and their kin.

use super::{Cause, Decode, Decoded, Encode};
use crate::charset::{Kind, Shape, Table};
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
    const STRIDES: bool = true;

    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        if let Some(scalar) = self.0.single(input[0]) {
            return Decoded::Text(scalar, 1);
        }
        if self.0.kind == Kind::SingleByte {
            return Decoded::Invalid(Cause::Unassigned, 1);
        }
        if !self.0.is_lead(input[0]) {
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

    fn vector(&mut self, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        if self.0.kind == Kind::SingleByte {
            return effort.run(&mut job::DecodeSingles(self.0, self.0.singles()), input, out);
        }
        self.runs()
            .map_or(0, |mut runs| effort.run(&mut job::DecodeRuns(Map::of(&self.0.pairs), &mut runs), input, out))
    }
}

impl Encode for Multibyte {
    const STRIDES: bool = true;

    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        self.0.encode(text).map(|code| out.push_first(code.bytes(), code.len())).is_some()
    }

    #[inline]
    fn plain(&self) -> Option<Stops> {
        self.0.odd_ascii.map(Stops::Bytes)
    }

    fn vector(&mut self, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        if self.0.kind != Kind::Multibyte && self.0.is_ascii_below() {
            return effort.run(&mut job::EncodeSingles(self.0.scalars.rows()), input, out);
        }
        self.runs()
            .map_or(0, |mut runs| effort.run(&mut job::EncodeRuns(Map::of(&self.0.scalars), &mut runs), input, out))
    }
}
