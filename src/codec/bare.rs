//! A graphic set by itself, in 7-bit bytes, with no escapes and no ASCII.

use super::{Cause, Decode, Decoded, Encode};
use crate::charset::{Set, View};
use crate::simd::Stage;

#[derive(Clone, Copy)]
pub struct Bare(pub Set, pub View);

impl Decode for Bare {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let Bare(set, view) = *self;
        let (cell, length) = match *input {
            [first, ..] if !set.uses(first) => return Decoded::Invalid(Cause::Malformed, 1),
            [cell, ..] if set.width() == 1 => (cell.into(), 1),
            [row, cell, ..] if set.uses(cell) => (u16::from_be_bytes([row, cell]), 2),
            [_, _, ..] => return Decoded::Invalid(Cause::Malformed, 1),
            _ => return Decoded::Incomplete,
        };
        set.decode(cell, view).map_or(Decoded::Invalid(Cause::Unassigned, length), |text| Decoded::Text(text, length))
    }
}

impl Encode for Bare {
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        self.0.encode(text, self.1).map(|cell| push_cell(cell, out)).is_some()
    }
}

/// Writes a cell of one byte or two.
#[inline]
pub fn push_cell(cell: u16, out: &mut Stage) {
    match cell.to_be_bytes() {
        [0, byte] => out.push([byte]),
        pair => out.push(pair),
    }
}
