//! Converts the few characters between two errors that are close together. For so few, a loop of strides would
//! cost more to start than to run.

use super::units::with_settled;
use super::{Decode, Decoded, Decoder, Encode, Encoder, Scalars};
use crate::charset::sequence::is_sequence;
use crate::simd::{Stage, Window};

/// It starts on no character this many bytes on.
pub const FEW: usize = 12;

/// How many bytes were converted, and the invalid or unconvertible text after them, if that was seen.
pub type Reach = (usize, Option<Decoded>);

/// A way to convert a prefix of `input`. It skips nothing, and may do nothing.
pub trait Way {
    fn convert(decoder: &mut Decoder, encoder: &mut Encoder, input: &[u8], out: &mut Stage) -> Reach;
}

/// For any pair. It makes a call, which the others spare.
pub struct AnyPair;
pub struct FromUtf8;
/// To a stateless table.
pub struct FromScalars;
/// From a stateless table.
pub struct ToScalars;

impl Way for AnyPair {
    #[inline(always)]
    fn convert(decoder: &mut Decoder, encoder: &mut Encoder, input: &[u8], out: &mut Stage) -> Reach {
        match decoder {
            Decoder::Multibyte(decoder) => steps_apart(decoder, encoder, input, out),
            Decoder::Units(units) => {
                with_settled!(units, settled => steps_apart(&mut { settled }, encoder, input, out))
            }
            Decoder::Iso2022(decoder) => steps_apart(decoder, encoder, input, out),
            decoder => steps_apart(decoder, encoder, input, out),
        }
    }
}

impl Way for FromUtf8 {
    #[inline(always)]
    fn convert(decoder: &mut Decoder, encoder: &mut Encoder, input: &[u8], out: &mut Stage) -> Reach {
        let Decoder::Utf8(decoder) = decoder else { return (0, None) };
        steps(decoder, encoder, input, out)
    }
}

impl Way for FromScalars {
    #[inline(always)]
    fn convert(decoder: &mut Decoder, encoder: &mut Encoder, input: &[u8], out: &mut Stage) -> Reach {
        let (true, &mut Encoder::Multibyte(mut table)) = (decoder.is_scalars(), encoder) else { return (0, None) };
        steps(&mut Scalars, &mut table, input, out)
    }
}

impl Way for ToScalars {
    #[inline(always)]
    fn convert(decoder: &mut Decoder, encoder: &mut Encoder, input: &[u8], out: &mut Stage) -> Reach {
        let (&mut Decoder::Multibyte(mut table), true) = (decoder, encoder.is_scalars()) else { return (0, None) };
        steps(&mut table, &mut Scalars, input, out)
    }
}

#[inline(never)]
fn steps_apart(decoder: &mut impl Decode, encoder: &mut Encoder, input: &[u8], out: &mut Stage) -> Reach {
    steps(decoder, encoder, input, out)
}

#[inline(always)]
fn steps(decoder: &mut impl Decode, encoder: &mut impl Encode, input: &[u8], out: &mut Stage) -> Reach {
    let (Some(input), mut read) = (input.first_chunk::<{ FEW + size_of::<Window>() }>(), 0) else { return (0, None) };
    while read < FEW && out.len() + 16 <= out.limit() {
        let before = *decoder;
        read += match decoder.decode(&input[read..][..size_of::<Window>()]) {
            Decoded::Text(text, length) if !is_sequence(text) && encoder.encode(text, out) => length,
            Decoded::Shift(length) => length,
            other => {
                *decoder = before;
                let is_unsure = matches!(other, Decoded::Text(text, length) if is_sequence(text) || length == 0);
                return (read, Some(other).filter(|_| !is_unsure));
            }
        };
    }
    (read, None)
}
