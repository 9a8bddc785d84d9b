//! Converts texts, one after another, into one output.

use crate::output::Sink;
use mojiconv::{Converter, Error, Replace, Stop};
use std::mem::take;

const BLOCK: usize = 256 << 10;

pub struct Stream {
    converter: Converter,
    buffer: Vec<u8>,
    /// Whether the output has its first bytes.
    has_begun: bool,
    /// Whether `//IGNORE` has skipped anything.
    has_skipped: bool,
    /// How many characters were replaced or dropped.
    inexact: usize,
}

impl Stream {
    pub fn new(converter: Converter) -> Stream {
        Stream { converter, buffer: vec![0; BLOCK], has_begun: false, has_skipped: false, inexact: 0 }
    }

    /// Converts a piece of a text, and returns how many bytes it used. The rest must come again: they start
    /// a character, or are a letter that a mark may follow.
    /// After the piece that `is_end`, the next one starts another text.
    pub fn feed(
        &mut self,
        bytes: &[u8],
        is_end: bool,
        replace: &Replace,
        output: &mut dyn Sink,
    ) -> Result<usize, Error> {
        let mut used = 0;
        loop {
            let is_last = is_end && used == bytes.len();
            let progress = match is_last {
                true => self.converter.end_input(&mut self.buffer, replace),
                false => self.converter.convert_composing(&bytes[used..], is_end, &mut self.buffer, replace),
            };
            output.write(&self.buffer[..progress.written]);
            used += progress.read;
            self.has_begun |= progress.written > 0;
            self.has_skipped |= progress.skipped;
            self.inexact = self.inexact.saturating_add(progress.inexact);
            match progress.stop {
                Stop::Error(error) => return Err(error),
                Stop::Incomplete(error) if is_end => return Err(error),
                // Only a substitution can be longer than the buffer.
                Stop::OutputFull if progress.written == 0 => self.buffer.resize(2 * self.buffer.len(), 0),
                Stop::OutputFull => {}
                _ if is_last || !is_end => return Ok(used),
                _ => {}
            }
        }
    }

    /// Goes on with the same output from another source charset.
    pub fn change_source(&mut self, converter: Converter, output: &mut dyn Sink) {
        let has_begun = self.has_begun;
        self.finish(output);
        (self.converter, self.has_begun) = (converter, has_begun);
        if has_begun {
            self.converter.omit_preamble();
        }
    }

    /// Whether what `//IGNORE` has skipped since the last call makes the conversion fail, as it does in glibc's program.
    pub fn take_failed_skip(&mut self) -> bool {
        let (has_skipped, inexact) = (take(&mut self.has_skipped), take(&mut self.inexact));
        has_skipped && self.converter.fails_after_skip(inexact)
    }

    /// Returns the output to its initial shift state, after an error too. The next text starts another output.
    pub fn finish(&mut self, output: &mut dyn Sink) {
        let mut progress = self.converter.finish(&mut self.buffer);
        if progress.stop != Stop::Done {
            // A letter that was held back could not be written, and is gone now.
            progress = self.converter.finish(&mut self.buffer);
        }
        output.write(&self.buffer[..progress.written]);
        self.converter.reset();
        self.has_begun = false;
    }
}
