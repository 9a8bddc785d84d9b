//! Decodes the single-byte sets that compose or reorder (CP1255, CP1258, TCVN, TSCII), by longest match.

use super::dispatch::decode_apart;
use super::stride::{Skips, Unicode, pass_on};
use super::{Cause, Decode, Decoded};
use crate::charset::{INVALID, Table};
use crate::simd::{Stage, each_window};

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

    /// A window is longer than any code, so nothing is held back between two.
    #[inline(never)]
    fn strides<U: Unicode>(&mut self, mut to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let (Composing { table, held: 0 }, singles) = (*self, self.table.singles()) else { return 0 };
        each_window(
            input,
            out,
            #[inline(always)]
            |window, out| {
                let [first, second, third, ..] = *window;
                // `build.rs` checks that no ASCII extends a code.
                if U::IS_UTF_8 && table.is_ascii_below && window.is_ascii() {
                    out.push_first(*window, window.len() - 1);
                    return Some(window.len() - 1);
                }
                let longest = if second.is_ascii() || !table.starts_a_form(first, second) {
                    match u16::from_le_bytes(singles[usize::from(first)]) {
                        scalar @ ..INVALID => {
                            to.write_bmp(scalar, out);
                            return Some(1);
                        }
                        INVALID => return skips.invalid(Cause::Unassigned, 1),
                        _ => table.decode_rare(first.into()).map(|text| Decoded::Text(text, 1)),
                    }
                } else {
                    let code = u16::from_be_bytes([first, second]).into();
                    let is_whole = third.is_ascii() || !table.is_code_prefix(code);
                    table.decode_rare(code).filter(|_| is_whole).map(|text| Decoded::Text(text, 2))
                };
                pass_on(
                    longest.unwrap_or_else(|| decode_apart(&mut Composing::new(table), window)),
                    &mut to,
                    skips,
                    out,
                )
            },
        )
    }
}
