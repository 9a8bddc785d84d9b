//! IBM's mixed EBCDIC sets: single bytes, and pairs between SO and SI.

use super::{Cause, Decode, Decoded, Encode, SI, SO};
use crate::charset::{Code, Table};
use crate::stage::Stage;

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
}

impl Encode for Shifted {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        self.table.encode(text).map(|code| self.write(code, out)).is_some()
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.shift(false, out);
    }
}
