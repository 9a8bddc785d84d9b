//! Encodes the charsets that give one code to several scalars (JIS X 0213, HKSCS, TSCII), by longest match.

use super::{Encode, Special, Utf8};
use crate::charset::{TableId, sequence};
use crate::simd::Level;
use crate::stage::Stage;

#[derive(Clone, Copy)]
pub struct Joining<E> {
    pub inner: E,
    /// The table that lists the sequences.
    table: TableId,
    /// A scalar or sequence that the next scalar may yet extend, or 0. `build.rs` checks that it has a code.
    held: u32,
}

impl<E: Encode> Joining<E> {
    pub fn new(inner: E, table: TableId) -> Joining<E> {
        Joining { inner, table, held: 0 }
    }

    #[inline]
    fn is_idle(&self) -> bool {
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
            self.write(self.held, out);
            self.held = 0;
        }
    }
}

impl<E: Encode> Encode for Joining<E> {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        let Some(joins) = self.table.plain().joins else { return self.write(scalar, out) };
        if !self.is_idle()
            && let Some(text) = sequence::extend(self.held, scalar)
            && (joins.beginnings.has(text) || self.write(text, out))
        {
            self.held = if joins.beginnings.has(text) { text } else { 0 };
            return true;
        }
        let (before, mark) = (*self, out.len());
        self.release(out);
        self.held = if joins.firsts.has(scalar) { scalar } else { 0 };
        let is_taken = !self.is_idle() || self.write(scalar, out);
        if !is_taken {
            *self = before;
            out.truncate(mark);
        }
        is_taken
    }

    fn unshift(&mut self, out: &mut Stage) {
        self.release(out);
        self.inner.unshift(out);
    }

    /// `build.rs` checks that no sequence has any ASCII.
    #[inline(always)]
    fn plain(&self) -> Option<Special> {
        self.inner.plain().filter(|_| self.is_idle())
    }

    /// A kernel takes only common characters, which `build.rs` chooses so that none joins the next. So only the last
    /// may need holding back.
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        let read = if self.is_idle() { self.inner.by_kernel(level, input, out) } else { 0 };
        if let Some(joins) = &self.table.plain().joins
            && let Some(last) = Utf8::last(&input[..read])
            && joins.firsts.has(last)
        {
            self.inner.take_back(joins.code(last), out);
            self.held = last;
        }
        read
    }
}
