//! A call on one character. gettext and gnulib offer one more byte at a time until a character converts, so most of
//! their calls convert nothing. Setting up a stage and a loop would cost several times as much as the step itself.

use super::Converter;
use crate::charset::sequence::is_sequence;
use crate::codec::{Decode, Decoded, Decoder, Encode, Encoder};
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
    pub(crate) fn convert_character(&mut self, input: &[u8], output: Destination) -> Character {
        let Converter { source, target, .. } = self;
        if !Converter::may_be_one_character(input.len())
            || source.swaps_newlines
            || target.swaps_newlines
            || source.has_pending()
        {
            return Character::Other;
        }
        // The commonest codecs get a copy of the step each, which keeps their state in registers.
        let is_at_start = &mut source.is_at_start;
        let character = match (&mut source.decoder, &mut target.encoder) {
            // A build that keeps one level of kernels wants to be small, and the copies take about 10 KB.
            (from, to) if cfg!(one_level) => step(from, to, is_at_start, input, output),
            (Decoder::Utf8(from), Encoder::Utf8(to)) => step(from, to, is_at_start, input, output),
            (Decoder::Multibyte(from), Encoder::Utf8(to)) => step(from, to, is_at_start, input, output),
            (Decoder::Units(from), Encoder::Utf8(to)) => step(from, to, is_at_start, input, output),
            (Decoder::Iso2022(from), Encoder::Utf8(to)) => step(from, to, is_at_start, input, output),
            (Decoder::Utf8(from), Encoder::Multibyte(to)) => step(from, to, is_at_start, input, output),
            (Decoder::Utf8(from), Encoder::Units(to)) => step(from, to, is_at_start, input, output),
            (Decoder::Utf8(from), Encoder::Iso2022(to)) => step(from, to, is_at_start, input, output),
            (Decoder::Utf8(from), to) => step(from, to, is_at_start, input, output),
            (from, to) => step(from, to, is_at_start, input, output),
        };
        if let Character::Converted(_) = character {
            source.position += input.len() as u64;
        }
        character
    }
}

/// It changes nothing unless it converts all of `input`.
#[inline(always)]
fn step(
    decoder: &mut impl Decode,
    encoder: &mut impl Encode,
    is_at_start: &mut bool,
    input: &[u8],
    mut output: Destination,
) -> Character {
    let mut next_decoder = *decoder;
    let written = match next_decoder.decode(input) {
        Decoded::Text(scalar, length) if length == input.len() && !is_sequence(scalar) => {
            let (mut next_encoder, mut buffer) = (*encoder, Buffer::<96>::new());
            let stage = &mut Stage::new(&mut buffer, output.size());
            if !next_encoder.encode(scalar, stage) || stage.overflows() {
                return Character::Other;
            }
            (*encoder, *is_at_start) = (next_encoder, false);
            output.write(0, stage.bytes());
            stage.len()
        }
        Decoded::Shift(length) if length == input.len() => 0,
        Decoded::Incomplete => return Character::Incomplete,
        _ => return Character::Other,
    };
    *decoder = next_decoder;
    Character::Converted(written)
}
