//! IBM's mixed EBCDIC sets: single bytes, and pairs between SO and SI.

use super::stride::{Looping, Skips, Unicode, pass_on};
use super::{Cause, Decode, Decoded, Encode, SI, SO};
use crate::charset::{INVALID, Table};
use crate::simd::{Stage, each_window};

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
        let read = each_window(
            input,
            out,
            #[inline(always)]
            |window, out| {
                // The character after a shift is taken with it, if it is a common one.
                let (shift, [first, second]) = match *window {
                    [shift @ (SO | SI), first, second, ..] => {
                        in_pairs = shift == SO;
                        (1, [first, second])
                    }
                    [first, second, ..] => (0, [first, second]),
                };
                if in_pairs {
                    if let scalar @ 1.. = pairs.get(first, second) {
                        to.write_bmp(scalar, out);
                        return Some(shift + 2);
                    }
                } else if let scalar @ ..INVALID = u16::from_le_bytes(singles[usize::from(first)])
                    && first | 1 != SI
                {
                    to.write_bmp(scalar, out);
                    return Some(shift + 1);
                }
                if shift > 0 {
                    Some(shift)
                } else {
                    pass_on(Shifted { table, in_pairs }.decode(window), &mut to, skips, out)
                }
            },
        );
        self.in_pairs = in_pairs;
        read
    }
}

impl Looping for Shifted {
    type InLoop = Shifted;

    #[inline(always)]
    fn for_loop(self) -> Option<Shifted> {
        Some(self)
    }

    #[inline(always)]
    fn after_loop(encoder: Shifted) -> Shifted {
        encoder
    }
}

impl Encode for Shifted {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        let Some(code) = self.table.encode(text) else { return false };
        self.shift(code.len() == 2, out);
        out.push_first(code.bytes(), code.len());
        true
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.shift(false, out);
    }
}
