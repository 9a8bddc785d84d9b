//! A graphic set by itself, in 7-bit bytes, with no escapes and no ASCII.

use super::{Cause, Decode, Decoded, Encode};
use crate::charset::{Code, Set, View};
use crate::stage::Stage;

#[derive(Clone, Copy)]
pub struct Bare(pub Set, pub View);

impl Decode for Bare {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let Bare(set, view) = *self;
        let (text, length) = match *input {
            [first, ..] if !set.uses(first) => return Decoded::Invalid(Cause::Malformed, 1),
            [cell, ..] if set.width() == 1 => (set.decode_single(cell, view), 1),
            [row, cell, ..] if set.uses(cell) => (set.decode_pair([row, cell], view), 2),
            [_, _, ..] => return Decoded::Invalid(Cause::Malformed, 1),
            _ => return Decoded::Incomplete,
        };
        text.map_or(Decoded::Invalid(Cause::Unassigned, length), |text| Decoded::Text(text, length))
    }
}

impl Encode for Bare {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        self.0.encode(text, self.1).map(|cell| push_cell(cell, out)).is_some()
    }
}

/// Writes a cell of one byte or two.
#[inline(always)]
pub fn push_cell(cell: Code, out: &mut Stage) {
    out.push_first(cell.bytes(), 1 + usize::from(cell.0 > 0xFF));
}
