//! The stateless table-driven charsets: single-byte sets, EUC, Shift_JIS, Big5, GB 18030 and their kin.

use super::{Cause, Decode, Decoded, Encode, Special};
use crate::charset::{Code, Kind, Shape, Table, ranges};
use crate::kernel::pairs::{self, Invocation, Quad, Stops, Unframed};
use crate::kernel::singles;
use crate::simd::Level;
use crate::stage::Stage;

#[derive(Clone, Copy)]
pub struct Multibyte(pub &'static Table);

impl Multibyte {
    #[inline(always)]
    fn special(self) -> Option<Special> {
        self.0.odd_ascii.map(|_| Special::Matching(self.0.odd_pattern))
    }

    #[inline(always)]
    fn stops(self) -> Option<Stops> {
        if self.0.is_ascii_below { Some(const { Stops::of(b"") }) } else { Stops::new(&self.0.odd_ascii?) }
    }

    /// See [`pairs::Decode::rare`]. A sequence is a surrogate, and so no character.
    #[inline(always)]
    fn decode_rare(self, pairs: &[[u8; 2]]) -> Option<(char, bool)> {
        if self.0.has_ranges && pairs[0][1].is_ascii_digit() {
            let code = *pairs.as_flattened().first_chunk()?;
            return Some((char::from_u32(ranges::decode(code)?)?, true));
        }
        Some((self.decode_pair(pairs[0])?, false))
    }

    #[inline(never)]
    fn decode_pair(mut self, pair: [u8; 2]) -> Option<char> {
        let Decoded::Text(text, 2) = self.decode(&pair) else { return None };
        char::from_u32(text)
    }

    /// See [`pairs::Encode::rare`]. Where there are sequences, a rare character may be part of one.
    fn encode_rare(self, scalar: u32) -> Option<Quad> {
        let common = self.0.encode_common(scalar).map(|code| Code(code.into()));
        common.or_else(|| self.0.encode_rare(scalar).filter(|_| self.0.joins.is_none())).map(Code::bytes)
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
            (if table.kind == Kind::SingleByte { Cause::Unassigned } else { Cause::Malformed }, 1)
        } else if let [lead, trail, ..] = *input
            && let Some(scalar) = table.pair(lead, trail)
        {
            return Decoded::Text(scalar, 2);
        } else {
            match table.shape(input) {
                Shape::Cut => return Decoded::Incomplete,
                Shape::Malformed => (Cause::Malformed, 1),
                Shape::Whole(code, length) => match table.decode_rare(code).or_else(|| table.decode_in_range(code)) {
                    Some(text) => return Decoded::Text(text, length),
                    None => (Cause::Unassigned, length),
                },
            }
        };
        // A lenient table keeps a C1 control that is also a lead, for when no character starts with it.
        let alone = if table.may_have_lone_leads() { table.decode_rare(input[0].into()) } else { None };
        alone.map_or(Decoded::Invalid(cause, length), |text| Decoded::Text(text, 1))
    }

    #[inline(always)]
    fn plain(&self) -> Option<Special> {
        self.special()
    }

    #[inline(always)]
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        let codec @ Multibyte(table) = *self;
        if table.kind == Kind::SingleByte {
            return level.convert(&mut singles::Decode(table), input, out);
        }
        let Some(stops) = &self.stops() else { return 0 };
        let (frame, invocation) = (Unframed { has_halves: table.has_ranges }, &mut Invocation::default());
        let rare = move |pairs: &[_]| codec.decode_rare(pairs);
        pairs::convert(
            level,
            pairs::Decode { map: &table.pairs, second_map: None, stops, frame, invocation, rare },
            input,
            out,
        )
    }
}

impl Encode for Multibyte {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        if let Some(code) = self.0.encode_common(text) {
            out.push_first(code.to_le_bytes(), 1 + usize::from(code > 0xFF));
            return true;
        }
        self.0.encode_rare(text).map(|code| out.push_first(code.bytes(), code.len())).is_some()
    }

    #[inline(always)]
    fn plain(&self) -> Option<Special> {
        self.special()
    }

    #[inline(always)]
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        let codec @ Multibyte(table) = *self;
        if table.kind != Kind::Multibyte {
            return level.convert(&mut singles::Encode(table), input, out);
        }
        let Some(stops) = &self.stops() else { return 0 };
        pairs::convert(
            level,
            pairs::Encode { map: &table.scalars, stops, rare: move |scalar| codec.encode_rare(scalar) },
            input,
            out,
        )
    }
}
