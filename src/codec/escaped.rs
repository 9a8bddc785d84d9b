//! ASCII with the `\u` escapes of C99 (section 6.4.3) or of Java.

use super::{Cause, Decode, Decoded, Encode, Special, join_surrogates, utf16_units};
use crate::stage::Stage;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escaped {
    C99,
    Java,
}

/// What stands at the start of some input.
enum Escape {
    Value(u32, usize),
    Cut,
    Absent,
}

impl Escaped {
    /// Scalars below this stand for themselves.
    fn first_escaped(self) -> u32 {
        if self == Escaped::C99 { 0xA0 } else { 0x80 }
    }

    fn escape(self, input: &[u8]) -> Escape {
        let length = match input {
            [] | [b'\\'] => return Escape::Cut,
            [b'\\', b'u', ..] => 6,
            [b'\\', b'U', ..] if self == Escaped::C99 => 10,
            _ => return Escape::Absent,
        };
        let mut value = 0;
        for at in 2..length {
            let Some(&byte) = input.get(at) else { return Escape::Cut };
            let Some(digit) = char::from(byte).to_digit(16) else { return Escape::Absent };
            value = value << 4 | digit;
        }
        Escape::Value(value, length)
    }
}

impl Decode for Escaped {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let itself = Decoded::Text(input[0].into(), 1);
        match (*self, self.escape(input)) {
            (_, Escape::Cut) => Decoded::Incomplete,
            (_, Escape::Absent) if u32::from(input[0]) < self.first_escaped() => itself,
            (_, Escape::Absent) => Decoded::Invalid(Cause::Malformed, 1),
            (Escaped::Java, Escape::Value(high @ 0xD800..0xDC00, _)) => match self.escape(&input[6..]) {
                Escape::Value(low @ 0xDC00..0xE000, _) => Decoded::Text(join_surrogates(high, low), 12),
                Escape::Cut => Decoded::Incomplete,
                _ => itself,
            },
            (Escaped::Java, Escape::Value(0xDC00..0xE000, _)) => itself,
            (Escaped::Java, Escape::Value(scalar, length))
            | (_, Escape::Value(scalar @ (0x24 | 0x40 | 0x60 | 0xA0..0xD800 | 0xE000..0x11_0000), length)) => {
                Decoded::Text(scalar, length)
            }
            (_, Escape::Value(_, length)) => Decoded::Invalid(Cause::Unassigned, length),
        }
    }

    fn plain(&self) -> Option<Special> {
        Some(Special::Matching([0xFF, b'\\']))
    }
}

fn push_escape(letter: u8, value: u32, digits: u32, out: &mut Stage) {
    out.push([b'\\', letter]);
    for place in (0..digits).rev() {
        out.push([b"0123456789abcdef"[(value >> (4 * place) & 15) as usize]]);
    }
}

impl Encode for Escaped {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        match self {
            _ if scalar < self.first_escaped() => out.push([scalar as u8]),
            Escaped::C99 if scalar > 0xFFFF => push_escape(b'U', scalar, 8, out),
            _ => utf16_units(scalar).for_each(|unit| push_escape(b'u', unit, 4, out)),
        }
        true
    }

    fn plain(&self) -> Option<Special> {
        Some(Special::NONE)
    }
}
