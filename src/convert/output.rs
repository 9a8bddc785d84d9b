//! The caller's output buffer, filled through a stage.

use crate::stage::{Destination, Stage};

pub struct Output<'a> {
    pub stage: Stage<'a>,
    pub sink: Sink<'a>,
}

/// Where a stage is emptied to.
pub struct Sink<'a> {
    destination: Destination<'a>,
    written: usize,
    swaps_newlines: bool,
}

/// GNU's z/OS UNIX surface, on which EBCDIC's NL and LF change places.
#[cold]
pub fn swap_newlines(bytes: &mut [u8]) {
    for byte in bytes.iter_mut().filter(|byte| matches!(byte, 0x15 | 0x25)) {
        *byte ^= 0x15 ^ 0x25;
    }
}

impl Sink<'_> {
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.destination.size() - self.written
    }

    /// Empties a stage, which must not overflow.
    #[inline(never)]
    pub fn drain(&mut self, stage: &mut Stage) {
        self.write(stage.bytes_mut());
        stage.restart(self.room());
    }

    #[inline(always)]
    fn write(&mut self, bytes: &mut [u8]) {
        if self.swaps_newlines {
            swap_newlines(bytes);
        }
        self.destination.write(self.written, bytes);
        self.written += bytes.len();
    }
}

impl<'a> Output<'a> {
    #[inline(always)]
    pub fn new(stage: Stage<'a>, destination: Destination<'a>, swaps_newlines: bool) -> Output<'a> {
        Output { stage, sink: Sink { destination, written: 0, swaps_newlines } }
    }

    /// The length of the output so far, staged or not.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.sink.written + self.stage.len()
    }

    /// Takes back everything after a mark.
    #[inline]
    pub fn rewind(&mut self, mark: usize) {
        match mark.checked_sub(self.sink.written) {
            Some(staged) => self.stage.truncate(staged),
            None => {
                self.sink.written = mark;
                self.stage.restart(self.sink.room());
            }
        }
    }

    /// Empties the stage, which must not overflow.
    #[inline(always)]
    pub fn flush(&mut self) {
        if self.stage.len() > 0 {
            self.sink.drain(&mut self.stage);
        }
    }

    /// The last flush of a call. Returns how many bytes the caller got in all.
    #[inline(always)]
    pub fn end(&mut self) -> usize {
        self.sink.write(self.stage.bytes_mut());
        self.sink.written
    }
}
