//! UTF-7 (RFC 2152), and IMAP's variant for mailbox names (RFC 3501, section 5.1.3).

use super::{Cause, Decode, Decoded, Encode, join_surrogates, utf16_units};
use crate::stage::Stage;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variant {
    Mail,
    Imap,
}

impl Variant {
    fn shift(self) -> u8 {
        if self == Variant::Mail { b'+' } else { b'&' }
    }

    #[inline(always)]
    fn digit(self, value: u32) -> u8 {
        DIGITS[self as usize][value as usize % 64]
    }

    #[inline(always)]
    fn value(self, byte: u8) -> Option<u8> {
        Some(VALUES[self as usize][usize::from(byte)]).filter(|&value| value < 64)
    }

    #[inline(always)]
    fn writes_directly(self, byte: u8) -> bool {
        DIRECTNESS[self as usize][usize::from(byte)] == Direct::Written
    }

    #[inline(always)]
    fn reads_directly(self, byte: u8) -> bool {
        DIRECTNESS[self as usize][usize::from(byte)] != Direct::Never
    }
}

static DIGITS: [[u8; 64]; 2] = [
    *b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    *b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+,",
];

static VALUES: [[u8; 256]; 2] = {
    let (mut values, mut at) = ([[u8::MAX; 256]; 2], 0);
    while at < 128 {
        (values[at / 64][DIGITS[at / 64][at % 64] as usize], at) = (at as u8 % 64, at + 1);
    }
    values
};

/// Whether a byte stands for itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direct {
    Never,
    Read,
    Written,
}

static DIRECTNESS: [[Direct; 256]; 2] = {
    let (mut table, mut byte) = ([[Direct::Never; 256]; 2], 0);
    while byte < 0x7F {
        table[Variant::Mail as usize][byte as usize] = match byte {
            // RFC 2152's set D with white space, and then its set O.
            b'A'..=b'Z' | b'a'..=b'z' | b'\t' | b'\n' | b'\r' | b' ' | b'\''..=b')' | b','..=b':' | b'?' => {
                Direct::Written
            }
            b'!'..=b'}' if byte != b'\\' && byte != b'+' => Direct::Read,
            _ => Direct::Never,
        };
        if byte >= b' ' && byte != b'&' {
            table[Variant::Imap as usize][byte as usize] = Direct::Written;
        }
        byte += 1;
    }
    table
};

#[derive(Clone, Copy)]
pub struct Utf7 {
    variant: Variant,
    /// Whether line ends may stand between IMAP's names, as in a list of them.
    reads_lines: bool,
    in_base64: bool,
    /// The bits of the last digit that belong to the next character.
    spare: u8,
    spare_count: u8,
}

impl Utf7 {
    pub fn new(variant: Variant) -> Utf7 {
        Utf7 { variant, reads_lines: false, in_base64: false, spare: 0, spare_count: 0 }
    }

    pub fn reader(variant: Variant, lenient: bool) -> Utf7 {
        Utf7 { reads_lines: lenient, ..Utf7::new(variant) }
    }

    #[inline(always)]
    fn decode_direct(&mut self, input: &[u8]) -> Decoded {
        match *input {
            [byte, ..] if self.variant.reads_directly(byte) => Decoded::Text(byte.into(), 1),
            [byte @ (b'\r' | b'\n'), ..] if self.reads_lines => Decoded::Text(byte.into(), 1),
            [byte, ..] if byte != self.variant.shift() => Decoded::Invalid(Cause::Malformed, 1),
            [shift, b'-', ..] => Decoded::Text(shift.into(), 2),
            [_, _, ..] => {
                self.in_base64 = true;
                Decoded::Shift(1)
            }
            _ => Decoded::Incomplete,
        }
    }

    #[inline(always)]
    fn decode_base64(&mut self, input: &[u8]) -> Decoded {
        let (mut bits, mut count) = (u64::from(self.spare), u32::from(self.spare_count));
        for (at, &byte) in input.iter().enumerate() {
            let Some(value) = self.variant.value(byte) else {
                let is_clean = at == 0 && bits == 0 && (byte == b'-' || self.variant == Variant::Mail);
                let length = at + usize::from(byte == b'-');
                *self = Utf7::reader(self.variant, self.reads_lines);
                return if is_clean { Decoded::Shift(length) } else { Decoded::Invalid(Cause::Malformed, length) };
            };
            (bits, count) = (bits << 6 | u64::from(value), count + 6);
            let unit = |end: u32| count.checked_sub(end).map(|spare| (bits >> spare) as u32 & 0xFFFF);
            let (scalar, spare) = match (unit(16), unit(32)) {
                (None, _) | (Some(0xD800..0xDC00), None) => continue,
                (Some(high), Some(low @ 0xDC00..0xE000)) => (Some(join_surrogates(high, low)), count - 32),
                (_, Some(_)) => (None, count - 32),
                (Some(0xDC00..0xE000), _) => (None, count - 16),
                (scalar, _) => (scalar, count - 16),
            };
            (self.spare, self.spare_count) = ((bits & ((1 << spare) - 1)) as u8, spare as u8);
            return scalar.map_or(Decoded::Invalid(Cause::Malformed, at + 1), |scalar| Decoded::Text(scalar, at + 1));
        }
        Decoded::Incomplete
    }

    #[inline(always)]
    fn leave_base64(&mut self, with_hyphen: bool, out: &mut Stage) {
        if self.spare_count > 0 {
            out.push([self.variant.digit(u32::from(self.spare) << (6 - self.spare_count))]);
        }
        if self.in_base64 && with_hyphen {
            out.push([b'-']);
        }
        *self = Utf7::new(self.variant);
    }
}

impl Decode for Utf7 {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        if self.in_base64 { self.decode_base64(input) } else { self.decode_direct(input) }
    }
}

impl Encode for Utf7 {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        let (variant, byte) = (self.variant, scalar.min(0x80) as u8);
        let is_imap = variant == Variant::Imap;
        if variant.writes_directly(byte) {
            self.leave_base64(is_imap || byte == b'-' || variant.value(byte).is_some(), out);
            out.push([byte]);
        } else if byte == variant.shift() && (is_imap || !self.in_base64) {
            self.leave_base64(true, out);
            out.push([byte, b'-']);
        } else {
            if !core::mem::replace(&mut self.in_base64, true) {
                out.push([variant.shift()]);
            }
            for unit in utf16_units(scalar) {
                let (bits, mut count) = (u32::from(self.spare) << 16 | unit, self.spare_count + 16);
                while count >= 6 {
                    count -= 6;
                    out.push([variant.digit(bits >> count)]);
                }
                (self.spare, self.spare_count) = ((bits & ((1 << count) - 1)) as u8, count);
            }
        }
        true
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.leave_base64(true, out);
    }
}
