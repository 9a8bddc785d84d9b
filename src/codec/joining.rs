//! Encodes the charsets that give one code to several scalars (JIS X 0213, HKSCS, TSCII), by longest match.

use super::Encode;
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

    #[inline(never)]
    fn release(&mut self, out: &mut Stage) {
        if self.held != 0 {
            // `build.rs` checks that whatever starts a sequence has a code of its own.
            self.inner.encode(core::mem::take(&mut self.held), out);
        }
    }

    #[inline(never)]
    fn join(&mut self, scalar: u32, out: &mut Stage) -> bool {
        let (before, mark) = (*self, out.len());
        let longer = if self.held == 0 { None } else { sequence::extend(self.held, scalar) };
        let text = longer.filter(|&longer| self.table.plain().encode(longer).is_some()).unwrap_or_else(|| {
            self.release(out);
            scalar
        });
        self.held = if self.table.plain().is_text_prefix(text) { text } else { 0 };
        let is_encoded = self.held != 0 || self.inner.encode(text, out);
        if !is_encoded {
            *self = before;
            out.truncate(mark);
        }
        is_encoded
    }
}

impl<E: Encode> Encode for Joining<E> {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        if self.is_idle() && !self.table.plain().is_text_prefix(scalar) {
            return self.inner.encode(scalar, out);
        }
        out.locally(|out| self.join(scalar, out))
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.release(out);
        self.inner.unshift(out);
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        self.inner.plain().filter(|_| self.is_idle())
    }
}
