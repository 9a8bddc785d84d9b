//! Strides between two charsets of which neither is UTF-8. Where no kernel helps, meeting through
//! UTF-8 would only add to the cost.

use super::stride::{Skips, Unicode};
use super::units::{SCALARS, with_settled};
use super::{Decoder, Encoder};
use crate::simd::{Buffer, Stage};

/// The most bytes of scalars to decode before the encoder has shown that it takes them.
const BLOCK: usize = 1024;

/// Converts a prefix of `input`, if one side is in units and the other has a loop for that. Returns its length.
#[inline(always)]
pub fn directly(
    decoder: &mut Decoder,
    encoder: &mut Encoder,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    match (decoder, encoder) {
        (decoder, Encoder::Units(units)) => with_settled!(units, to => decode(decoder, to, skips, input, out)),
        (Decoder::Units(units), encoder) => with_settled!(units, from => encode(encoder, from, skips, input, out)),
        _ => 0,
    }
}

/// The same, or else through one block of scalars. It takes nothing unless the encoder takes all of that.
pub fn strides(
    decoder: &mut Decoder,
    encoder: &mut Encoder,
    skips: &mut Skips,
    buffer: &mut Buffer,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    if !matches!(
        (&*decoder, &*encoder),
        (Decoder::Multibyte(_) | Decoder::Iso2022(_), Encoder::Multibyte(_) | Encoder::Iso2022(_))
    ) {
        return directly(decoder, encoder, skips, input, out);
    }
    let (before, mark) = ((*decoder, *encoder, *skips), out.len());
    let block = &mut Stage::new(buffer, BLOCK.min(out.room() - mark));
    let (read, length) = (decode(decoder, SCALARS, skips, input, block), block.len());
    // The last scalar needs a whole window.
    block.push([0; 4]);
    if encode(encoder, SCALARS, skips, block.bytes(), out) == length {
        return read;
    }
    (*decoder, *encoder, *skips) = before;
    out.truncate(mark);
    0
}

fn decode(decoder: &mut Decoder, to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    // What is written here is final, or is taken whole or not at all.
    let allowed = core::mem::replace(&mut skips.allows_sequences, true);
    let read = match decoder {
        Decoder::Multibyte(decoder) => decoder.strides_to(to, skips, input, out),
        Decoder::Iso2022(decoder) => decoder.strides_to(to, skips, input, out),
        _ => 0,
    };
    skips.allows_sequences = allowed;
    read
}

fn encode(encoder: &mut Encoder, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    match encoder {
        Encoder::Multibyte(encoder) => encoder.strides_from(from, skips, input, out),
        Encoder::Iso2022(encoder) => encoder.strides_from(from, skips, input, out),
        _ => 0,
    }
}
