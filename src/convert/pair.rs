//! Joins two charsets of which neither is UTF-8: one run decodes a piece to UTF-8, and another encodes that.

use super::Converter;
use super::run::Run;
use super::step::Call;

/// How many bytes of UTF-8 a piece may have. It shrinks when the encoder stops early, and that work is wasted.
pub const FIRST_PIECE: u16 = 256;
const SMALLEST_PIECE: usize = 16;
const LARGEST_PIECE: usize = 2048;

impl Call<'_> {
    /// See [`Run::convert`].
    #[inline(never)]
    pub fn run_through_utf8(&mut self, decoding: &mut Run, input: &[u8]) -> usize {
        let (Converter { source, target, pauses, piece_size, .. }, piece) = (&mut *self.converter, &mut self.piece);
        let (mut encoding, mut read) = (*decoding, 0);
        let [decoder_pause, encoder_pause] = pauses;
        decoding.skips.stops_at_sequences = true;
        loop {
            let (before, size) = ((source.decoder, *decoding), usize::from(*piece_size));
            piece.restart(size);
            let (decoded, mut encoded) =
                (decoding.convert(&mut source.decoder, decoder_pause, &input[read..], piece), 0);
            loop {
                encoded += encoding.convert(
                    &mut target.encoder,
                    encoder_pause,
                    &piece.bytes()[encoded..],
                    &mut self.output.stage,
                );
                if !self.output.stage.needs_flush() {
                    break;
                }
                self.output.flush();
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
            (source.decoder, *decoding) = before;
            loop {
                piece.restart(encoded);
                read += decoding.convert(&mut source.decoder, decoder_pause, &input[read..], piece);
                encoded -= piece.len();
                if !piece.needs_flush() {
                    break;
                }
            }
            debug_assert_eq!(encoded, 0);
            break;
        }
        decoding.skips.unconvertible = encoding.skips.unconvertible;
        read
    }
}
