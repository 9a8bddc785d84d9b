//! IBM's mixed EBCDIC sets: single bytes, and pairs between SO and SI.

use super::stride::{self, Coder, Looping, Skips, Unicode, pass_on};
use super::{Cause, Decode, Decoded, Encode, SI, SO};
use crate::charset::{Code, INVALID, Rows, Table};
use crate::simd::{Stage, each_window_within};

#[derive(Clone, Copy)]
pub struct Shifted {
    table: &'static Table,
    in_pairs: bool,
}

impl Shifted {
    pub fn new(table: &'static Table) -> Shifted {
        Shifted { table, in_pairs: false }
    }

    #[inline(always)]
    fn shift(&mut self, in_pairs: bool, out: &mut Stage) {
        if core::mem::replace(&mut self.in_pairs, in_pairs) != in_pairs {
            out.push([if in_pairs { SO } else { SI }]);
        }
    }

    #[inline(always)]
    fn write(&mut self, code: Code, out: &mut Stage) {
        if let Ok(byte) = u8::try_from(code.0) {
            self.shift(false, out);
            out.push([byte]);
        } else {
            self.shift(true, out);
            out.push((code.0 as u16).to_le_bytes());
        }
    }
}

impl Decode for Shifted {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let (text, length) = match *input {
            [shift @ (SO | SI), ..] => {
                self.in_pairs = shift == SO;
                return Decoded::Shift(1);
            }
            [byte, ..] if !self.in_pairs => (self.table.single(byte), 1),
            [lead @ 0x40..=0xFE, trail @ 0x40..=0xFE, ..] => {
                (self.table.decode(u16::from_be_bytes([lead, trail]).into()), 2)
            }
            [0x40..=0xFE] => return Decoded::Incomplete,
            _ => return Decoded::Invalid(Cause::Malformed, 1),
        };
        text.map_or(Decoded::Invalid(Cause::Unassigned, length), |text| Decoded::Text(text, length))
    }

    #[inline(never)]
    fn strides<U: Unicode>(&mut self, mut to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let (table, singles, pairs, mut in_pairs) =
            (self.table, self.table.singles(), self.table.pairs.rows(), self.in_pairs);
        let read = each_window_within(
            U::MOST,
            input,
            out,
            #[inline(always)]
            |window, out| {
                let mut write = |scalar, length| {
                    to.write_bmp(scalar, out);
                    Some(length)
                };
                // The character after a shift is taken with it, if it is a common one.
                let single = |byte: u8| u16::from_le_bytes(singles[usize::from(byte)]);
                if !in_pairs {
                    if let scalar @ ..INVALID = single(window[0]) {
                        return write(scalar, 1);
                    }
                    if window[0] == SO {
                        in_pairs = true;
                        let scalar @ 1.. = pairs.get(window[1], window[2]) else { return Some(1) };
                        return write(scalar, 3);
                    }
                    if window[0] != SI {
                        return skips.invalid(Cause::Unassigned, 1);
                    }
                } else if window[0] == SI {
                    in_pairs = false;
                    let scalar @ ..INVALID = single(window[1]) else { return Some(1) };
                    return write(scalar, 2);
                } else if let scalar @ 1.. = pairs.get(window[0], window[1]) {
                    return write(scalar, 2);
                }
                match *window {
                    // This shift changes nothing.
                    [SO | SI, ..] => Some(1),
                    [lead @ 0x40..=0xFE, trail @ 0x40..=0xFE, ..] => {
                        match table.decode_rare(u16::from_be_bytes([lead, trail]).into()) {
                            Some(text) => pass_on(Decoded::Text(text, 2), &mut to, skips, out),
                            None => skips.invalid(Cause::Unassigned, 2),
                        }
                    }
                    _ => skips.invalid(Cause::Malformed, 1),
                }
            },
        );
        self.in_pairs = in_pairs;
        read
    }
}

impl Encode for Shifted {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        self.table.encode(text).map(|code| self.write(code, out)).is_some()
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.shift(false, out);
    }

    #[inline(never)]
    fn strides<U: Unicode>(&mut self, from: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let Some(mut local) = self.for_loop() else { return 0 };
        let read = stride::encode(&mut local, from, skips, input, out);
        *self = Shifted::after_loop(local);
        read
    }
}

/// An encoder with its map resolved.
#[derive(Clone, Copy)]
pub struct Resolved(Shifted, Rows);

impl Looping for Shifted {
    type InLoop = Resolved;

    #[inline(always)]
    fn for_loop(self) -> Option<Resolved> {
        Some(Resolved(self, self.table.scalars.rows()))
    }

    #[inline(always)]
    fn after_loop(encoder: Resolved) -> Shifted {
        encoder.0
    }
}

impl Encode for Resolved {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        let Some(code) = self.find(text) else { return false };
        self.0.write(code, out);
        true
    }

    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        if let code @ 1..0x100 = self.1.cell((byte & 0x7F).into()) {
            self.0.write(Code(code.into()), out);
            return true;
        }
        core::hint::cold_path();
        self.encode((byte & 0x7F).into(), out)
    }
}

impl Coder for Resolved {
    type Place = Code;

    #[inline(always)]
    fn find(&self, scalar: u32) -> Option<Code> {
        self.0.table.encode_among(self.1, scalar)
    }

    #[inline(always)]
    fn place_of(&self, _: u32, code: Code) -> Code {
        code
    }

    #[inline(always)]
    fn write(&mut self, code: Code, out: &mut Stage) {
        self.0.write(code, out);
    }
}
