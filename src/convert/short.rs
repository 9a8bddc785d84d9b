//! The road for a header's worth of text, in which a C call's bookkeeping would cost as much as converting. Each
//! function may do nothing, and leave the work to an ordinary call.

use super::Converter;
use crate::codec::{Bulk, Decoder, Encoder};
use crate::stage::{Buffer, Destination, Stage};

const LONGEST: usize = 128;

impl Converter {
    /// For the first call on a text: one kernel, and one copy. Returns the bytes read and written.
    #[inline(always)]
    pub(crate) fn convert_short(
        &mut self,
        buffer: &mut Buffer,
        input: &[u8],
        mut output: Destination,
    ) -> (usize, usize) {
        let Converter { source, target, level, .. } = self;
        if source.position != 0
            || input.len() > LONGEST
            || source.swaps_newlines | target.swaps_newlines
            || source.owes_text()
        {
            return (0, 0);
        }
        let stage = &mut Stage::new(buffer, output.size());
        let read = match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => decoder.run_kernel(*level, input, stage),
            (Decoder::Utf8(_), encoder) => encoder.run_kernel(*level, input, stage),
            _ => 0,
        };
        source.position = read as u64;
        output.write(0, stage.bytes());
        (read, stage.len())
    }

    /// For the flush, where nothing is held back and there is room for any shift. Returns the bytes written.
    #[inline(always)]
    pub(crate) fn finish_short(&mut self, mut output: Destination) -> Option<usize> {
        let (Converter { source, target, .. }, mut buffer) = (self, Buffer::<32>::new());
        let stage = &mut Stage::new(&mut buffer, 0);
        if source.owes_text() {
            return None;
        }
        if !target.encoder.is_stateless() {
            if output.size() < stage.capacity() || target.swaps_newlines {
                return None;
            }
            target.encoder.unshift(stage);
            target.reset();
            output.write(0, stage.bytes());
        }
        source.start_over();
        Some(stage.len())
    }
}
