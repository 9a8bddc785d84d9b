//! Joins two charsets of which neither is UTF-8: decodes a piece of the input to UTF-8 in bulk, and encodes that.

use super::Converter;
use super::bulk::Turns;
use super::output::Output;
use super::target::Losses;

/// How many bytes of UTF-8 a piece may have. It shrinks when the encoder stops early, and that work is wasted.
pub const FIRST_PIECE: u16 = 256;
const SMALLEST_PIECE: usize = 16;
const LARGEST_PIECE: usize = 2048;

/// Converts as far as no decision is needed, and returns how much input that took.
#[inline(never)]
pub fn convert(converter: &mut Converter, input: &[u8], output: &mut Output, losses: &mut Losses) -> usize {
    // To spare the stack, the piece takes one half of the stage, and the output makes do with the other.
    output.flush();
    let Output { stage, sink } = output;
    let [piece, staged] = &mut stage.spare_halves();
    staged.restart(sink.room());

    let Converter { source, target, level, pauses: [decoder_pause, encoder_pause], piece_size } = converter;
    let (level, policy, mut read) = (*level, &target.policy, 0);
    let mut decoding = Turns { level, pause: decoder_pause, policy, losses: &mut Losses::default() };
    let mut encoding = Turns { level, pause: encoder_pause, policy, losses };
    loop {
        let (before, size) = ((source.decoder, *decoding.losses), usize::from(*piece_size));
        piece.restart(size);
        // Sequences are left to the plain step, since the encoder might stop between their scalars.
        let (decoded, mut encoded) = (decoding.decode(&mut source.decoder, true, &input[read..], piece), 0);
        loop {
            encoded += encoding.encode(&mut target.encoder, &piece.bytes()[encoded..], staged);
            if !staged.needs_flush() {
                break;
            }
            sink.drain(staged);
        }
        let is_whole = encoded == piece.len();
        *piece_size = (2 * if is_whole { size } else { encoded }).clamp(SMALLEST_PIECE, LARGEST_PIECE) as u16;
        if is_whole {
            read += decoded;
            // The decoder would have filled the piece, had nothing stopped it.
            if piece.needs_flush() || piece.room_left() < char::MAX.len_utf8() {
                continue;
            }
            break;
        }
        // Decode again, only as far as the encoder got, to learn where that is in the input.
        (source.decoder, *decoding.losses) = before;
        loop {
            piece.restart(encoded);
            read += decoding.decode(&mut source.decoder, true, &input[read..], piece);
            encoded -= piece.len();
            if !piece.needs_flush() {
                break;
            }
        }
        debug_assert_eq!(encoded, 0);
        break;
    }
    encoding.losses.skipped |= decoding.losses.skipped;
    sink.drain(staged);
    stage.restart(sink.room());
    read
}
