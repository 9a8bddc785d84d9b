//! A call on a header or a line, and the flush after it. Setting up for errors and callbacks would cost a good part of
//! such a call, so it waits until something needs it.

use super::Converter;
use super::bulk::AMPLE_ROOM;
use super::character::LONGEST_CHARACTER;
use crate::codec::{Bulk, Decoder, Encoder};
use crate::stage::{Buffer, Destination, Stage};

/// No pause limits a kernel to less input than this.
const LONGEST: usize = 256;
/// Room for what any encoder holds back, and for its return to the initial shift state.
const LONGEST_ENDING: usize = 64;

/// What came of a kernel's turn on short input.
pub enum Short {
    /// All the input was read, and this many bytes were written.
    Converted(usize),
    /// This much was read, and its output is on the stage. [`Converter::call`] must go on from there.
    Partly(usize),
}

impl Converter {
    /// Gives the kernel the first turn of a call, on an empty stage. It calls no hook.
    #[inline(always)]
    pub(crate) fn convert_short(&mut self, input: &[u8], stage: &mut Stage, output: &mut Destination) -> Short {
        let Converter { source, target, level, pauses: [pause, _], .. } = self;
        if !(LONGEST_CHARACTER + 1..=LONGEST).contains(&input.len())
            || output.size() < AMPLE_ROOM
            || !pause.is_over()
            || source.has_pending()
            || source.swaps_newlines
            || target.swaps_newlines
            || target.policy.drop_mark
        {
            return Short::Partly(0);
        }
        let read = match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => decoder.by_kernel(*level, input, stage),
            (Decoder::Utf8(_), encoder) => encoder.by_kernel(*level, input, stage),
            _ => return Short::Partly(0),
        };
        if read < input.len() {
            pause.note_stop(read, input.len() - read, stage);
            return Short::Partly(read);
        }
        source.position += read as u64;
        output.write(0, stage.bytes());
        Short::Converted(stage.len())
    }

    /// Ends the text if that writes nothing, as is usual. Otherwise returns false.
    #[inline(always)]
    pub(crate) fn finish_silently(&mut self) -> bool {
        self.target.encoder.is_stateless() && self.source.start_over_if_idle()
    }

    /// Ends the text if that writes only what the encoder has left, and there is room for that. Returns the bytes
    /// written, or `None` to leave the work to [`Converter::call`].
    #[inline(always)]
    pub(crate) fn finish_short(&mut self, mut output: Destination) -> Option<usize> {
        let (Converter { source, target, .. }, mut buffer) = (self, Buffer::<LONGEST_ENDING>::new());
        if output.size() < LONGEST_ENDING || target.swaps_newlines || !source.start_over_if_idle() {
            return None;
        }
        let stage = &mut Stage::new(&mut buffer, 0);
        target.encoder.unshift(stage);
        target.reset();
        output.write(0, stage.bytes());
        Some(stage.len())
    }
}
