//! Decodes the single-byte sets that compose or reorder (CP1255, CP1258, TCVN, TSCII), by longest match.

use super::stride::{Gate, Skips, Unicode, pass_on};
use super::{Cause, Decode, Decoded};
use crate::charset::{INVALID, Table};
use crate::simd::{Stage, Window, each_window_within};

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

/// The text and length of the longest code that a window starts with, given the text of its first two bytes.
#[inline(never)]
fn longest(table: &Table, window: &Window, pair: u32) -> (u32, usize) {
    let code = u32::from_be_bytes(*window.first_chunk().expect("4 of 8"));
    let Some(text) = table.decode_rarest(code >> 8) else { return (pair, 2) };
    let longer = if window[3].is_ascii() { None } else { table.decode_rarest(code) };
    longer.map_or((text, 3), |text| (text, 4))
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

    /// A window is longer than any code, so nothing is held back between two.
    #[inline(never)]
    fn strides<U: Unicode>(&mut self, mut to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let (Composing { table, held: 0 }, singles) = (*self, self.table.singles()) else { return 0 };
        let (pairs, gate) = (table.pairs.rows(), Gate::WINDOW.open_if(table.is_ascii_below));
        each_window_within(
            U::MOST,
            input,
            out,
            #[inline(always)]
            |window, out| {
                let [first, second, third, ..] = *window;
                // `build.rs` checks that no ASCII extends a code.
                if U::IS_UTF_8 && gate.passes(window) && table.is_ascii_below {
                    out.push_first(*window, window.len() - 1);
                    return Some(window.len() - 1);
                }
                let pair = if second.is_ascii() { 0 } else { pairs.get(first, second) };
                let (text, length) = match (pair, u16::from_le_bytes(singles[usize::from(first)])) {
                    (0, INVALID) => return skips.invalid(Cause::Unassigned, 1),
                    (0, scalar @ ..0xD800) => {
                        to.write_bmp(scalar, out);
                        return Some(1);
                    }
                    (0, text) => (text.into(), 1),
                    (text, _) if table.forms_with(third, 2) == 0 || !table.starts_a_form(first, second) => {
                        (text.into(), 2)
                    }
                    (text, _) => longest(table, window, text.into()),
                };
                pass_on(Decoded::Text(text, length), &mut to, skips, out)
            },
        )
    }
}
