//! UTF-8-MAC, the form of file names on macOS: UTF-8 that is decomposed when written, and composed when read.
//!
//! Marks stay in the order that they come in, and each composes only with what is right before it.

use super::utf8_forms::Utf8Form;
use super::{Decode, Decoded, Encode, Special, Utf8};
use crate::charset::canonical::{compose, decompose, may_compose};
use crate::stage::Stage;

#[derive(Clone, Copy, Default)]
pub struct Utf8Mac {
    /// A letter that the next may yet join.
    held: Option<u32>,
    form: Utf8Form,
}

impl Utf8Mac {
    pub fn reader(lenient: bool) -> Utf8Mac {
        Utf8Mac { held: None, form: if lenient { Utf8Form::PLAIN.leniently() } else { Utf8Form::PLAIN } }
    }

    pub fn held(&self) -> Option<u32> {
        self.held
    }
}

impl Decode for Utf8Mac {
    /// It holds a letter back only at the end of the input, so that elsewhere an error stops before all of it.
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let (mut letter, mut length) = match self.held.take() {
            Some(letter) => (letter, 0),
            None => match self.form.decode(input) {
                Decoded::Text(letter, length) => (letter, length),
                other => return other,
            },
        };
        loop {
            let rest = &input[length..];
            let next = if rest.is_empty() { Decoded::Incomplete } else { Utf8.decode(rest) };
            if let Decoded::Text(mark, more) = next
                && let Some(whole) = compose(letter, mark)
            {
                (letter, length) = (whole, length + more);
            } else if next == Decoded::Incomplete && may_compose(letter) {
                self.held = Some(letter);
                return if length == 0 { Decoded::Incomplete } else { Decoded::Shift(length) };
            } else {
                return Decoded::Text(letter, length);
            }
        }
    }
}

impl Encode for Utf8Mac {
    /// No scalar has more than four parts.
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        let Some((first, second)) = decompose(scalar) else { return Utf8.encode(scalar, out) };
        [first].into_iter().chain(second).all(|part| self.encode(part, out))
    }

    fn plain(&self) -> Option<Special> {
        Some(Special::NONE)
    }
}
