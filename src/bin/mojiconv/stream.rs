//! Converts files, one after another, into one output.

use crate::failure::Failure;
use crate::input::Input;
use mojiconv::{Converter, Replace, Stop};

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

    pub fn convert(
        &mut self,
        input: &mut Input,
        replace: &Replace,
        mut write: impl FnMut(&[u8]) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (mut has_more, mut used) = (input.refill(0)?, 0);
        loop {
            let rest = &input.bytes()[used..];
            let is_last = rest.is_empty() && !has_more;
            let progress = match is_last {
                true => self.converter.end_input(&mut self.buffer, replace),
                false => self.converter.convert_or_replace(rest, &mut self.buffer, replace),
            };
            write(&self.buffer[..progress.written])?;
            used += progress.read;
            self.has_begun |= progress.written > 0;
            self.has_skipped |= progress.skipped;
            self.is_inexact |= progress.inexact > 0;
            match progress.stop {
                Stop::Error(error) => return Err(input.locate(error)),
                Stop::Incomplete(error) if !has_more => return Err(input.locate(error)),
                // Only a substitution can be longer than the buffer.
                Stop::OutputFull if progress.written == 0 => self.buffer.resize(2 * self.buffer.len(), 0),
                Stop::OutputFull => {}
                _ if is_last => return Ok(()),
                _ => (has_more, used) = (input.refill(used)?, 0),
            }
        }
    }

    /// Converts a text that is all in hand, as an input of its own. Returns whether all of it could be.
    pub fn convert_text(&mut self, text: &[u8], write: impl FnOnce(&[u8])) -> bool {
        // Eight bytes hold any character with its escapes.
        self.buffer.resize(self.buffer.len().max(8 * text.len()), 0);
        let progress = self.converter.convert(text, &mut self.buffer);
        let end = self.converter.end_input(&mut self.buffer[progress.written..], &|_| None);
        write(&self.buffer[..progress.written + end.written]);
        self.has_begun |= progress.written + end.written > 0;
        progress.stop == Stop::Done
    }

    /// Goes on with the same output from another source charset, which is named `from`.
    pub fn change_source(&mut self, converter: Converter, from: &str, write: impl FnOnce(&[u8])) {
        let has_begun = self.has_begun;
        self.finish(write);
        (self.converter, self.has_begun) = (converter, has_begun);
        if has_begun {
            // What starts an output, such as a byte-order mark, must not come again.
            self.convert_text(&mojiconv::convert("UTF-8", from, b"\n").unwrap_or_default(), |_| ());
        }
    }

    /// Returns the output to its initial shift state, after an error too.
    pub fn finish(&mut self, write: impl FnOnce(&[u8])) {
        let mut progress = self.converter.finish(&mut self.buffer);
        if progress.stop != Stop::Done {
            // A letter that was held back could not be written, and is gone now.
            progress = self.converter.finish(&mut self.buffer);
        }
        write(&self.buffer[..progress.written]);
        self.has_begun = false;
    }
}
