//! HZ (RFC 1843): GB 2312 between `~{` and `~}`.

use super::bare::{Bare, push_cell};
use super::{Cause, Decode, Decoded, Encode, Special};
use crate::charset::{Set, View};
use crate::stage::Stage;

const GB_2312: Bare = Bare(Set::Gb2312, View::PLAIN);

#[derive(Clone, Copy, Default)]
pub struct Hz {
    in_gb: bool,
}

impl Hz {
    #[inline(always)]
    fn shift(&mut self, in_gb: bool, out: &mut Stage) {
        if core::mem::replace(&mut self.in_gb, in_gb) != in_gb {
            out.push(if in_gb { *b"~{" } else { *b"~}" });
        }
    }

    #[inline(always)]
    fn special(self) -> Option<Special> {
        (!self.in_gb).then_some(Special::Matching([0xFF, b'~']))
    }
}

impl Decode for Hz {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        match (self.in_gb, input) {
            (_, b"~") => Decoded::Incomplete,
            (false, [b'~', b'{', ..]) | (true, [b'~', b'}', ..]) => {
                self.in_gb = !self.in_gb;
                Decoded::Shift(2)
            }
            (false, [b'~', b'~', ..]) => Decoded::Text(b'~'.into(), 2),
            (false, [b'~', b'\n', ..]) => Decoded::Shift(2),
            (_, [b'~', ..]) => Decoded::Invalid(Cause::ForeignEscape, 1),
            (false, [byte @ ..0x80, ..]) => Decoded::Text(u32::from(*byte), 1),
            (false, _) => Decoded::Invalid(Cause::Malformed, 1),
            (true, _) => { GB_2312 }.decode(input),
        }
    }

    fn plain(&self) -> Option<Special> {
        self.special()
    }
}

impl Encode for Hz {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        if scalar < 0x80 {
            self.shift(false, out);
            // RFC 1843, section 2: a tilde is doubled, or it would start an escape.
            out.push_first([scalar as u8; 2], if scalar == b'~'.into() { 2 } else { 1 });
            return true;
        }
        let Some(cell) = GB_2312.0.encode(scalar, GB_2312.1) else { return false };
        self.shift(true, out);
        push_cell(cell, out);
        true
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.shift(false, out);
    }

    fn plain(&self) -> Option<Special> {
        self.special()
    }
}
