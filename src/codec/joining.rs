//! Encodes the charsets that give one code to several scalars (JIS X 0213, HKSCS, TSCII), by longest match.

use super::Encode;
use super::stride::{self, Looping, Skips, Unicode};
use crate::charset::{TableId, sequence};
use crate::simd::{Stage, Stops};

#[derive(Clone, Copy)]
pub struct Joining<E> {
    pub inner: E,
    /// The table that lists the sequences.
    table: TableId,
    /// A scalar or sequence that the next scalar may yet extend, or 0.
    held: u32,
}

impl<E: Encode> Joining<E> {
    pub fn new(inner: E, table: TableId) -> Joining<E> {
        Joining { inner, table, held: 0 }
    }

    /// Whether nothing is held back, so that the inner encoder may take text that starts no sequence.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.held == 0
    }

    /// Whether the table has this scalar.
    #[inline]
    pub fn holds(&self, scalar: u32) -> bool {
        self.table.plain().encode(scalar).is_some()
    }

    #[inline(never)]
    fn write(&mut self, text: u32, out: &mut Stage) -> bool {
        self.inner.encode(text, out)
    }

    #[inline(always)]
    fn release(&mut self, out: &mut Stage) {
        if self.held != 0 {
            // `build.rs` checks that whatever starts a sequence has a code of its own.
            self.write(self.held, out);
            self.held = 0;
        }
    }

    /// Writes what is held back, and then takes a scalar that does not extend it.
    #[inline(never)]
    fn follow(&mut self, scalar: u32, out: &mut Stage) -> bool {
        let (before, mark) = (*self, out.len());
        self.release(out);
        self.held = if self.table.plain().is_text_prefix(scalar) { scalar } else { 0 };
        let is_taken = self.held != 0 || self.write(scalar, out);
        if !is_taken {
            *self = before;
            out.truncate(mark);
        }
        is_taken
    }

    #[inline(always)]
    fn put(&mut self, scalar: u32, out: &mut Stage) -> bool {
        let (held, table) = (self.held, self.table.plain());
        if let Some(text) = if held == 0 { Some(scalar) } else { sequence::extend(held, scalar) } {
            if table.is_text_prefix(text) {
                self.held = text;
                return true;
            }
            if self.inner.encode(text, out) {
                self.held = 0;
                return true;
            }
        }
        held != 0 && out.locally(|out| self.follow(scalar, out))
    }
}

impl<E: Looping> Encode for Joining<E> {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        self.put(scalar, out)
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.release(out);
        self.inner.unshift(out);
    }

    #[inline(never)]
    fn strides<U: Unicode>(&mut self, from: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let Some(inner) = self.inner.for_loop() else { return 0 };
        let mut local = InLoop(Joining { inner, table: self.table, held: self.held });
        let read = stride::encode(&mut local, from, skips, input, out);
        (self.inner, self.held) = (E::after_loop(local.0.inner), local.0.held);
        read
    }

    /// What starts a sequence is never among a table's common characters.
    #[inline(always)]
    fn chunks(&mut self, input: &[u8], out: &mut Stage) -> usize {
        if self.is_idle() { self.inner.chunks(input, out) } else { 0 }
    }
}

/// The same, around the form that the inner encoder has in a loop.
#[derive(Clone, Copy)]
struct InLoop<E>(Joining<E>);

impl<E: Encode> Encode for InLoop<E> {
    const SETS_ASCII_APART: bool = true;

    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        self.0.put(scalar, out)
    }

    /// `build.rs` checks that no sequence has any ASCII.
    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        if self.0.is_idle() {
            return self.0.inner.encode_ascii(byte, out);
        }
        let (before, mark) = (*self, out.len());
        out.locally(|out| self.0.release(out));
        let is_written = self.0.inner.encode_ascii(byte, out);
        if !is_written {
            *self = before;
            out.truncate(mark);
        }
        is_written
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        self.0.inner.plain().filter(|_| self.0.is_idle())
    }
}
