//! The course of one call: bulk conversion for as far as it goes, then a plain step, and so on.

use super::bulk::Turns;
use super::step::{Call, Halt};
use super::{Callbacks, Converter, pair};
use crate::codec::{Decoder, Encoder};

impl Call<'_> {
    /// Converts `input` from `start` on. The output of what comes before is on the stage already.
    #[inline(never)]
    pub fn convert(&mut self, input: &[u8], start: usize) -> Result<(), Halt> {
        self.read = start;
        self.write_pending(input)?;
        while let Some(rest @ [_, ..]) = input.get(self.read..) {
            if !self.needs_each_step() {
                self.read += self.convert_in_bulk(rest);
                if self.read == input.len() {
                    break;
                }
            }
            if self.output.stage.needs_flush() {
                self.output.flush();
            } else {
                self.step(input)?;
            }
        }
        Ok(())
    }

    /// Writes what either side holds back, and returns the output to its initial shift state.
    pub fn finish(&mut self) -> Result<(), Halt> {
        self.end_input()?;
        let (mut encoder, mark) = (self.converter.target.encoder, self.output.mark());
        encoder.unshift(&mut self.output.stage);
        if self.output.stage.overflows() {
            self.output.rewind(mark);
            return Err(Halt::OutputFull);
        }
        self.converter.target.reset();
        Ok(())
    }

    /// Hooks, swapped line ends and a byte-order mark to drop are things that only the plain step knows.
    #[inline(always)]
    fn needs_each_step(&self) -> bool {
        let Converter { source, target, .. } = &*self.converter;
        self.callbacks.is_some_and(Callbacks::watches)
            || source.swaps_newlines
            || target.policy.drop_mark && source.is_at_start
    }

    /// Converts as far as no decision is needed, and returns how much input that took.
    #[inline(always)]
    fn convert_in_bulk(&mut self, input: &[u8]) -> usize {
        let Converter { source, target, level, pauses: [pause, _], .. } = &mut *self.converter;
        let mut turns = Turns { level: *level, pause, policy: &target.policy, losses: &mut self.losses };
        match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => turns.decode(decoder, false, input, &mut self.output.stage),
            (Decoder::Utf8(_), encoder) => turns.encode(encoder, input, &mut self.output.stage),
            _ => pair::convert(self.converter, input, &mut self.output, &mut self.losses),
        }
    }
}
