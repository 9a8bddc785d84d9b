//! Lets a caller supply what to write in place of an error.

use super::step::Call;
use alloc::string::String;

/// What a [`Replace`] function is asked about.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Problem<'a> {
    /// Bytes that are not valid in the source charset.
    Invalid(&'a [u8]),
    /// A character that the target charset lacks.
    Unconvertible(char),
}

/// Gives the text to write in place of a problem, or `None` to leave it an error. It may be asked
/// again about the same one, after [`super::Stop::OutputFull`].
pub type Replace<'a> = dyn Fn(Problem) -> Option<String> + 'a;

/// GNU's hooks and fallbacks.
pub trait Callbacks {
    /// Whether [`Callbacks::converted`] does anything.
    fn watches(&self) -> bool {
        false
    }

    fn converted(&self, _scalar: u32) {}

    /// Each returns false if there is no such fallback.
    fn invalid(&self, bytes: &[u8], replacement: &mut Replacement) -> bool;
    fn unconvertible(&self, scalar: u32, replacement: &mut Replacement) -> bool;
}

impl Callbacks for &Replace<'_> {
    fn invalid(&self, bytes: &[u8], replacement: &mut Replacement) -> bool {
        replacement.write_text(self(Problem::Invalid(bytes)))
    }

    fn unconvertible(&self, scalar: u32, replacement: &mut Replacement) -> bool {
        replacement.write_text(char::from_u32(scalar).and_then(|c| self(Problem::Unconvertible(c))))
    }
}

/// Takes what is written in place of a character, however long.
pub struct Replacement<'a, 'b> {
    pub(super) call: &'a mut Call<'b>,
    /// Whether it stands for invalid input. If so it is treated as input is, with the fallback and the hook.
    pub(super) is_input: bool,
    /// The first scalar that could not be written.
    pub(super) refused: Option<u32>,
}

impl Replacement<'_, '_> {
    /// Empties a ripe stage. Returns false once there is no point in writing more.
    fn make_room(&mut self) -> bool {
        let output = &mut self.call.output;
        let goes_on = self.refused.is_none() && !output.stage.overflows();
        if goes_on && output.stage.needs_flush() {
            output.flush();
        }
        goes_on
    }

    fn write_text(&mut self, text: Option<String>) -> bool {
        text.inspect(|text| text.chars().for_each(|c| self.write_scalar(c.into()))).is_some()
    }

    pub fn write_scalar(&mut self, scalar: u32) {
        if !self.make_room() {
            return;
        }
        let fallbacks = self.call.callbacks.filter(|_| self.is_input);
        self.refused = char::from_u32(scalar).ok_or(scalar).and_then(|_| self.call.put(scalar, fallbacks)).err();
        if self.is_input && self.make_room() {
            self.call.call_hook(scalar);
        }
    }

    /// Bytes of the target charset. They are written in its initial shift state.
    #[cfg(feature = "c-api")]
    pub fn write_byte(&mut self, byte: u8) {
        if self.make_room() {
            self.call.converter.target.encoder.unshift(&mut self.call.output.stage);
            self.call.output.stage.push([byte]);
        }
    }
}
