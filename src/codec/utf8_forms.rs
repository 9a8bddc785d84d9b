//! The relatives of UTF-8: CESU-8 (Unicode's Technical Report 26), UTF-8-SIG, and UTF-8 as it is read leniently.

use super::{Cause, Decode, Decoded, Encode, Special, Utf8, join_surrogates, utf16_units};
use crate::simd::Level;
use crate::stage::Stage;

const MARK: u32 = 0xFEFF;

/// How a scalar beyond the BMP is spelt.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Supplementary {
    #[default]
    FourBytes,
    /// As its two UTF-16 surrogates, of three bytes each.
    Pair,
    Either,
}

#[derive(Clone, Copy, Default)]
pub struct Utf8Form {
    supplementary: Supplementary,
    /// Whether a byte-order mark comes next. It is always written, and dropped if it is read.
    awaits_mark: bool,
}

impl Utf8Form {
    pub const PLAIN: Utf8Form = Utf8Form { supplementary: Supplementary::FourBytes, awaits_mark: false };
    pub const SIGNED: Utf8Form = Utf8Form { awaits_mark: true, ..Utf8Form::PLAIN };
    pub const CESU: Utf8Form = Utf8Form { supplementary: Supplementary::Pair, ..Utf8Form::PLAIN };

    pub fn leniently(self) -> Utf8Form {
        Utf8Form { supplementary: Supplementary::Either, ..self }
    }

    /// UTF-8's kernel copies what is valid, which serves for both directions.
    #[inline(always)]
    fn copy(self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        if self.awaits_mark || self.supplementary == Supplementary::Pair {
            return 0;
        }
        Decode::by_kernel(&mut Utf8, level, input, out)
    }
}

/// The pair of surrogates that `input` starts with, or may yet start with.
#[inline(never)]
fn read_pair(input: &[u8]) -> Option<Decoded> {
    let shape = [0xED..=0xED, 0xA0..=0xAF, 0x80..=0xBF, 0xED..=0xED, 0xB0..=0xBF, 0x80..=0xBF];
    let bits = |upper: u8, lower: u8| u32::from(upper) << 6 | u32::from(lower & 0x3F);
    shape.iter().zip(input).all(|(range, byte)| range.contains(byte)).then(|| match *input {
        [_, a, b, _, c, d, ..] => Decoded::Text(join_surrogates(bits(a, b), bits(c, d)), 6),
        _ => Decoded::Incomplete,
    })
}

impl Decode for Utf8Form {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let is_first = core::mem::take(&mut self.awaits_mark);
        match (Utf8.decode(input), self.supplementary) {
            (Decoded::Text(MARK, length), _) if is_first => Decoded::Shift(length),
            (Decoded::Text(0x1_0000.., length), Supplementary::Pair) => Decoded::Invalid(Cause::Malformed, length),
            (invalid @ Decoded::Invalid(..), Supplementary::Pair | Supplementary::Either) => {
                read_pair(input).unwrap_or(invalid)
            }
            (decoded, _) => decoded,
        }
    }

    #[inline(always)]
    fn plain(&self) -> Option<Special> {
        (!self.awaits_mark).then_some(Special::NONE)
    }

    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        self.copy(level, input, out)
    }
}

impl Encode for Utf8Form {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        if core::mem::take(&mut self.awaits_mark) {
            Utf8.encode(MARK, out);
        }
        if scalar > 0xFFFF && self.supplementary == Supplementary::Pair {
            return utf16_units(scalar).all(|unit| Utf8.encode(unit, out));
        }
        Utf8.encode(scalar, out)
    }

    #[inline(always)]
    fn plain(&self) -> Option<Special> {
        Decode::plain(self)
    }

    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        self.copy(level, input, out)
    }
}
