//! Converts texts, one after another, into one output.

use crate::output::Sink;
use mojiconv::{Converter, Error, Replace, Stop};

const BLOCK: usize = 256 << 10;

pub struct Stream {
    converter: Converter,
    buffer: Vec<u8>,
    /// Whether the output has its first bytes.
    has_begun: bool,
    /// Whether `//IGNORE` has skipped anything.
    pub has_skipped: bool,
    /// Whether any character was replaced or dropped.
    pub is_inexact: bool,
}

impl Stream {
    pub fn new(converter: Converter) -> Stream {
        Stream { converter, buffer: vec![0; BLOCK], has_begun: false, has_skipped: false, is_inexact: false }
    }

    /// Converts a piece of a text, and returns how many bytes it used. The rest start a character, and must come again.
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
                false => self.converter.convert_or_replace(&bytes[used..], &mut self.buffer, replace),
            };
            output.write(&self.buffer[..progress.written]);
            used += progress.read;
            self.has_begun |= progress.written > 0;
            self.has_skipped |= progress.skipped;
            self.is_inexact |= progress.inexact > 0;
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

    /// Goes on with the same output from another source charset, which is named `from`.
    pub fn change_source(&mut self, converter: Converter, from: &str, output: &mut dyn Sink) {
        let has_begun = self.has_begun;
        self.finish(output);
        (self.converter, self.has_begun) = (converter, has_begun);
        if has_begun {
            // What starts an output, such as a byte-order mark, must not come again.
            let _ =
                self.converter.convert(&mojiconv::convert("UTF-8", from, b"\n").unwrap_or_default(), &mut self.buffer);
            let _ = self.converter.end_input(&mut self.buffer, &|_| None);
        }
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
