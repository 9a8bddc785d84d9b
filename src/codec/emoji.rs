//! Encodes the charsets of Japanese phone carriers, in which a keycap and a flag each have one code.
//!
//! Unicode spells a keycap as a digit or `#` and then U+20E3, and a flag as two regional indicators. Unlike the
//! sequences of [`super::joining`], these start with ASCII, or with a scalar that has no code of its own.

use super::Encode;
use crate::charset::sequence;
use crate::stage::Stage;

/// It asks for the symbol before it to be shown as an emoji, which a phone does anyway.
const EMOJI_STYLE: u32 = 0xFE0F;
const INDICATOR_A: u32 = 0x1_F1E6;
const INDICATOR_Z: u32 = 0x1_F1FF;

/// What came last.
#[derive(Clone, Copy)]
enum Last {
    Other,
    /// A character beyond ASCII, which is written.
    Symbol,
    /// A digit or `#`, which is held back.
    Key(u8),
    /// The first indicator of a flag, which is held back, as its letter.
    Indicator(u8),
    /// The same, after the second was refused. It must not make a flag with the first of the next pair.
    Unpaired(u8),
}

#[derive(Clone, Copy)]
pub struct Emoji<E> {
    pub inner: E,
    last: Last,
}

impl<E: Encode> Emoji<E> {
    pub fn new(inner: E) -> Emoji<E> {
        Emoji { inner, last: Last::Other }
    }

    #[inline(never)]
    fn write(&mut self, text: u32, out: &mut Stage) -> bool {
        self.inner.encode(text, out)
    }

    fn write_pair(&mut self, first: u32, second: u32, out: &mut Stage) -> bool {
        sequence::extend(first, second).is_some_and(|text| self.write(text, out))
    }

    /// An indicator with no partner has been read by now, and cannot be refused. It is written as its letter.
    fn release(&mut self, out: &mut Stage) {
        if let Last::Key(byte) | Last::Indicator(byte) | Last::Unpaired(byte) = self.last {
            self.write(byte.into(), out);
        }
        self.last = Last::Other;
    }

    /// Takes a scalar that does not join what came last.
    fn begin(&mut self, scalar: u32, out: &mut Stage) -> bool {
        let (before, mark) = (*self, out.len());
        self.release(out);
        self.last = match scalar {
            0x23 | 0x30..=0x39 => Last::Key(scalar as u8),
            INDICATOR_A..=INDICATOR_Z => Last::Indicator(b'A' + (scalar - INDICATOR_A) as u8),
            _ if !self.write(scalar, out) => {
                *self = before;
                out.truncate(mark);
                return false;
            }
            ..0x80 => Last::Other,
            _ => Last::Symbol,
        };
        true
    }
}

impl<E: Encode> Encode for Emoji<E> {
    #[inline(never)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        match (self.last, scalar) {
            (Last::Symbol | Last::Key(_), EMOJI_STYLE) => {}
            (Last::Key(key), _) if self.write_pair(key.into(), scalar, out) => self.last = Last::Symbol,
            (Last::Indicator(letter), INDICATOR_A..=INDICATOR_Z) => {
                let is_flag = self.write_pair(INDICATOR_A + u32::from(letter - b'A'), scalar, out);
                self.last = if is_flag { Last::Symbol } else { Last::Unpaired(letter) };
                return is_flag;
            }
            _ => return self.begin(scalar, out),
        }
        true
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.release(out);
        self.inner.unshift(out);
    }
}
