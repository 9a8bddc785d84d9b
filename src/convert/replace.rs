//! Lets a caller supply what to write in place of an error.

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
///
/// It is also asked about each tag character (U+E0000 to U+E007F, as in a flag emoji) that the target lacks, unless
/// such characters are being skipped. A tag is never an error: after `None` it is dropped, and not counted as inexact.
pub type Replace<'a> = dyn Fn(Problem) -> Option<String> + 'a;

/// GNU's hooks and fallbacks.
pub trait Callbacks {
    /// Whether [`Callbacks::converted`] does anything.
    fn watches(&self) -> bool {
        false
    }

    fn converted(&self, _scalar: u32) {}

    /// Whether [`Callbacks::unconvertible`] is asked about tag characters. GNU's fallbacks are not.
    fn replaces_tags(&self) -> bool {
        false
    }

    /// Each returns false if there is no such fallback.
    fn invalid(&self, bytes: &[u8], replacement: &mut dyn Replacement) -> bool;
    fn unconvertible(&self, scalar: u32, replacement: &mut dyn Replacement) -> bool;
}

/// Takes what is written in place of a character, however long.
pub trait Replacement {
    fn write_scalar(&mut self, scalar: u32);

    /// A byte of the target charset. It is written in that charset's initial shift state.
    #[cfg(feature = "c-api")]
    fn write_byte(&mut self, byte: u8);
}

impl Callbacks for &Replace<'_> {
    fn replaces_tags(&self) -> bool {
        true
    }

    fn invalid(&self, bytes: &[u8], replacement: &mut dyn Replacement) -> bool {
        write_text(self(Problem::Invalid(bytes)), replacement)
    }

    fn unconvertible(&self, scalar: u32, replacement: &mut dyn Replacement) -> bool {
        write_text(char::from_u32(scalar).and_then(|c| self(Problem::Unconvertible(c))), replacement)
    }
}

fn write_text(text: Option<String>, replacement: &mut dyn Replacement) -> bool {
    text.inspect(|text| text.chars().for_each(|c| replacement.write_scalar(c.into()))).is_some()
}
