//! Decodes the single-byte sets that compose or reorder (CP1255, CP1258, TCVN, TSCII), by longest match.

use super::{Cause, Decode, Decoded};
use crate::charset::Table;

const UNASSIGNED: Decoded = Decoded::Invalid(Cause::Unassigned, 1);

#[derive(Clone, Copy)]
pub struct Composing {
    table: &'static Table,
    /// A code that the next byte may yet extend, or 0.
    held: u32,
}

impl Composing {
    pub fn new(table: &'static Table) -> Composing {
        Composing { table, held: 0 }
    }

    pub fn held(&self) -> Option<u32> {
        Some(self.held).filter(|&held| held != 0).and_then(|held| self.table.decode(held))
    }
}

impl Decode for Composing {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        if let (0, &[byte, next, ..]) = (self.held, input)
            && !self.table.may_compose_with(next)
        {
            return self.table.decode(byte.into()).map_or(UNASSIGNED, |text| Decoded::Text(text, 1));
        }
        for (at, &byte) in input.iter().enumerate() {
            let code = self.held << 8 | u32::from(byte);
            match self.table.decode(code) {
                Some(_) if self.table.is_code_prefix(code) => self.held = code,
                Some(text) => {
                    self.held = 0;
                    return Decoded::Text(text, at + 1);
                }
                None => {
                    let text = self.held();
                    self.held = 0;
                    return text.map_or(UNASSIGNED, |text| Decoded::Text(text, at));
                }
            }
        }
        Decoded::Shift(input.len())
    }
}
