//! The caller's output buffer, filled through a stage.

use crate::stage::{Buffer, Destination, Stage};

pub struct Output<'a> {
    pub stage: Stage<'a>,
    destination: Destination<'a>,
    written: usize,
    swaps_newlines: bool,
}

/// GNU's z/OS UNIX surface, on which EBCDIC's NL and LF change places.
pub fn swap_newlines(bytes: &mut [u8]) {
    for byte in bytes.iter_mut().filter(|byte| matches!(byte, 0x15 | 0x25)) {
        *byte ^= 0x15 ^ 0x25;
    }
}

impl<'a> Output<'a> {
    #[inline]
    pub fn new(buffer: &'a mut Buffer, destination: Destination<'a>, swaps_newlines: bool) -> Output<'a> {
        Output { stage: Stage::new(buffer, destination.size()), destination, written: 0, swaps_newlines }
    }

    #[inline]
    pub fn written(&self) -> usize {
        self.written
    }

    /// The length of the output so far, staged or not.
    #[inline]
    pub fn mark(&self) -> usize {
        self.written + self.stage.len()
    }

    /// Takes back everything after a mark.
    pub fn rewind(&mut self, mark: usize) {
        match mark.checked_sub(self.written) {
            Some(staged) => self.stage.truncate(staged),
            None => {
                self.written = mark;
                self.stage.restart(self.destination.size() - mark);
            }
        }
    }

    /// Empties the stage, which must not overflow.
    #[inline]
    pub fn flush(&mut self) {
        let staged = self.stage.bytes_mut();
        if staged.is_empty() {
            return;
        }
        if self.swaps_newlines {
            swap_newlines(staged);
        }
        self.destination.write(self.written, staged);
        self.written += staged.len();
        self.stage.restart(self.destination.size() - self.written);
    }
}
