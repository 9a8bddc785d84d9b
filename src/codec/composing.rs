//! Decodes the single-byte sets that compose or reorder (CP1255, CP1258, TCVN, TSCII), by longest match.

use super::{Cause, Decode, Decoded};
use crate::charset::Table;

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
                    return text.map_or(Decoded::Invalid(Cause::Unassigned, 1), |text| Decoded::Text(text, at));
                }
            }
        }
        Decoded::Shift(input.len())
    }
}
