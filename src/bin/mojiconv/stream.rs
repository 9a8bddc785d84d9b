//! Converts files, one after another, into one output.

use crate::failure::Failure;
use crate::input::Input;
use mojiconv::{Converter, Replace, Stop};

const BLOCK: usize = 256 << 10;

pub struct Stream {
    converter: Converter,
    buffer: Vec<u8>,
    /// Whether `//IGNORE` has skipped anything.
    pub has_skipped: bool,
}

impl Stream {
    pub fn new(converter: Converter) -> Stream {
        Stream { converter, buffer: vec![0; BLOCK], has_skipped: false }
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
            self.has_skipped |= progress.skipped;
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

    /// Returns the output to its initial shift state, after an error too.
    pub fn finish(&mut self, write: impl FnOnce(&[u8])) {
        let progress = self.converter.finish(&mut self.buffer);
        write(&self.buffer[..progress.written]);
    }
}
