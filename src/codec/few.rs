//! Converts the few characters between two errors that are close together. For so few, a loop of strides would
//! cost more to start than to run.

use super::stride::Skips;
use super::units::with_settled;
use super::{Decode, Decoded, Decoder, Encode, Encoder, Scalars};
use crate::charset::sequence::is_sequence;
use crate::simd::{Stage, Window};

/// It starts on no character this many bytes on.
pub const FEW: usize = 12;
/// The most that it writes.
const ROOM: usize = 64;

/// A way to convert a prefix of `input`, up to an obstacle. It skips nothing.
pub trait Few {
    /// Returns the prefix's length.
    fn convert(decoder: &mut Decoder, encoder: &mut Encoder, skips: &mut Skips, input: &[u8], out: &mut Stage)
    -> usize;
}

/// For any pair.
pub struct AnyPair;
/// The rest do nothing for another pair, and make no call for a stateless table.
pub struct FromUtf8;
pub struct FromScalars;
pub struct ToScalars;

impl Few for AnyPair {
    #[inline(always)]
    fn convert(
        decoder: &mut Decoder,
        encoder: &mut Encoder,
        skips: &mut Skips,
        input: &[u8],
        out: &mut Stage,
    ) -> usize {
        match decoder {
            Decoder::Multibyte(decoder) => steps_apart(decoder, encoder, skips, input, out),
            Decoder::Units(units) => {
                with_settled!(units, settled => steps_apart(&mut { settled }, encoder, skips, input, out))
            }
            Decoder::Iso2022(decoder) => steps_apart(decoder, encoder, skips, input, out),
            decoder => steps_apart(decoder, encoder, skips, input, out),
        }
    }
}

impl Few for FromUtf8 {
    #[inline(always)]
    fn convert(
        decoder: &mut Decoder,
        encoder: &mut Encoder,
        skips: &mut Skips,
        input: &[u8],
        out: &mut Stage,
    ) -> usize {
        let Decoder::Utf8(decoder) = decoder else { return 0 };
        steps(
            decoder,
            skips,
            input,
            out,
            #[inline(always)]
            |scalar, out| encoder.encode_inline(scalar, out),
        )
    }
}

impl Few for FromScalars {
    #[inline(always)]
    fn convert(
        decoder: &mut Decoder,
        encoder: &mut Encoder,
        skips: &mut Skips,
        input: &[u8],
        out: &mut Stage,
    ) -> usize {
        let (true, &mut Encoder::Multibyte(mut table)) = (decoder.is_scalars(), encoder) else { return 0 };
        steps(
            &mut Scalars,
            skips,
            input,
            out,
            #[inline(always)]
            |scalar, out| table.encode(scalar, out),
        )
    }
}

impl Few for ToScalars {
    #[inline(always)]
    fn convert(
        decoder: &mut Decoder,
        encoder: &mut Encoder,
        skips: &mut Skips,
        input: &[u8],
        out: &mut Stage,
    ) -> usize {
        let (&mut Decoder::Multibyte(mut table), true) = (decoder, encoder.is_scalars()) else { return 0 };
        steps(
            &mut table,
            skips,
            input,
            out,
            #[inline(always)]
            |scalar, out| Scalars.encode(scalar, out),
        )
    }
}

#[inline(never)]
fn steps_apart(
    decoder: &mut impl Decode,
    encoder: &mut Encoder,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    steps(
        decoder,
        skips,
        input,
        out,
        #[inline(always)]
        |scalar, out| encoder.encode_inline(scalar, out),
    )
}

#[inline(always)]
fn steps(
    decoder: &mut impl Decode,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
    mut encode: impl FnMut(u32, &mut Stage) -> bool,
) -> usize {
    let (Some(input), ROOM..) = (input.first_chunk::<{ FEW + size_of::<Window>() }>(), out.room()) else { return 0 };
    let mut read = 0;
    while read < FEW && out.len() + 16 <= ROOM {
        let before = *decoder;
        read += match decoder.decode(&input[read..][..size_of::<Window>()]) {
            Decoded::Text(text, length) if !is_sequence(text) && encode(text, out) => length,
            Decoded::Shift(length) => length,
            other => {
                let is_unsure = matches!(other, Decoded::Text(text, length) if is_sequence(text) || length == 0);
                (*decoder, skips.obstacle) = (before, Some(other).filter(|_| !is_unsure));
                break;
            }
        };
    }
    read
}
