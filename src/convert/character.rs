//! A call on one character. gettext and gnulib offer one more byte at a time until a character converts, so most of
//! their calls convert nothing. Setting up a stage and a loop would cost several times as much as the step itself.

use super::Converter;
use crate::charset::sequence::is_sequence;
use crate::codec::{Decoded, Encode, Encoder, Utf8};
use crate::stage::{Buffer, Destination, Stage};

/// The most bytes that a character has, in the charsets that programs read this way.
pub const LONGEST_CHARACTER: usize = 4;

/// What came of a call on one character.
pub enum Character {
    /// All the input was read, and this many bytes were written.
    Converted(usize),
    /// The input is only the start of a character.
    Incomplete,
    /// The input is longer, or something needs deciding. Nothing has changed, and an ordinary call must follow.
    Other,
}

impl Converter {
    /// Whether [`Converter::convert_character`] is worth trying.
    #[inline(always)]
    pub(crate) fn may_be_one_character(length: usize) -> bool {
        matches!(length, 1..=LONGEST_CHARACTER)
    }

    /// Takes one plain step, if that is all there is to do. It calls no hook.
    #[inline(always)]
    pub(crate) fn convert_character(&mut self, input: &[u8], mut output: Destination) -> Character {
        let Converter { source, target, .. } = self;
        if !Converter::may_be_one_character(input.len())
            || source.swaps_newlines
            || target.swaps_newlines
            || source.has_pending()
        {
            return Character::Other;
        }
        let (before, mut buffer) = (source.decoder, Buffer::<96>::new());
        let stage = &mut Stage::new(&mut buffer, output.size());
        let character = match source.decoder.decode_inline(input) {
            Decoded::Text(scalar, length)
                if length == input.len() && !is_sequence(scalar) && encode(&mut target.encoder, scalar, stage) =>
            {
                source.is_at_start = false;
                output.write(0, stage.bytes());
                Character::Converted(stage.len())
            }
            Decoded::Shift(length) if length == input.len() => Character::Converted(0),
            Decoded::Incomplete => Character::Incomplete,
            _ => Character::Other,
        };
        match character {
            Character::Converted(_) => source.position += input.len() as u64,
            _ => source.decoder = before,
        }
        character
    }
}

/// Returns false, and leaves the encoder as it was, if it lacks the scalar or the output has no room.
#[inline(always)]
fn encode(encoder: &mut Encoder, scalar: u32, out: &mut Stage) -> bool {
    if let Encoder::Utf8(_) = encoder {
        return Utf8.encode(scalar, out) && !out.overflows();
    }
    let before = *encoder;
    let is_written = encoder.encode_inline(scalar, out) && !out.overflows();
    if !is_written {
        *encoder = before;
    }
    is_written
}
