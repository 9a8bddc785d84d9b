//! Encodes the charsets that give one code to several scalars (JIS X 0213, HKSCS, TSCII), by longest match.

use super::stride::{self, Coder, Looping, Skips, Unicode};
use super::{Encode, Scalars};
use crate::charset::{Code, Joins, TableId, sequence};
use crate::simd::{Level, Stage, Stops};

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

    /// Lets `convert` give the inner encoder a prefix of `input` in bulk, and returns its length. That takes only
    /// common characters, which `build.rs` chooses so that none joins the next. So only the last may need holding back.
    #[inline(always)]
    pub fn in_bulk(
        &mut self,
        from: impl Unicode,
        input: &[u8],
        out: &mut Stage,
        convert: impl FnOnce(&mut E, &mut Stage) -> usize,
    ) -> usize {
        let read = if self.is_idle() { convert(&mut self.inner, out) } else { 0 };
        if let Some(joins) = &self.table.plain().joins
            && let Some(last) = from.read_last(&input[..read])
            && joins.firsts.has(last)
        {
            self.inner.take_back(joins.code(last), out);
            self.held = last;
        }
        read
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

impl<E: Looping> Encode for Joining<E> {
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

    #[inline(never)]
    fn strides<U: Unicode>(&mut self, from: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let Some(joins) = self.table.plain().joins else { return self.inner.strides(from, skips, input, out) };
        let Some(inner) = self.inner.for_loop() else { return 0 };
        let mut local = InLoop { inner, joins, held: self.held };
        let read = stride::encode(&mut local, from, skips, input, out);
        (self.inner, self.held) = (E::after_loop(local.inner), local.held);
        read
    }

    #[inline(always)]
    fn chunks(&mut self, level: Level, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        self.in_bulk(Scalars, input, out, |inner, out| inner.chunks(level, skips, input, out))
    }
}

/// The form for a loop.
#[derive(Clone, Copy)]
struct InLoop<E> {
    inner: E,
    joins: Joins,
    held: u32,
}

impl<E: Coder> InLoop<E> {
    #[inline(always)]
    fn release(&mut self, out: &mut Stage) {
        if self.held != 0 {
            core::hint::cold_path();
            self.inner.write(self.inner.place_of(self.held, self.joins.code(self.held)), out);
            self.held = 0;
        }
    }
}

impl<E: Coder> Encode for InLoop<E> {
    const SETS_ASCII_APART: bool = true;

    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        if self.held != 0
            && let Some(text) = sequence::extend(self.held, scalar)
            && let code @ Code(1..) = self.joins.code(text)
        {
            self.held = if self.joins.beginnings.has(text) { text } else { 0 };
            if self.held == 0 {
                self.inner.write(self.inner.place_of(text, code), out);
            }
        } else if self.joins.firsts.has(scalar) {
            self.release(out);
            self.held = scalar;
        } else {
            let Some(place) = self.inner.find(scalar) else { return false };
            self.release(out);
            self.inner.write(place, out);
        }
        true
    }

    /// `build.rs` checks that no sequence has any ASCII.
    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        if self.held == 0 {
            return self.inner.encode_ascii(byte, out);
        }
        core::hint::cold_path();
        let (before, mark) = (*self, out.len());
        self.release(out);
        let is_taken = self.inner.encode_ascii(byte, out);
        if !is_taken {
            *self = before;
            out.truncate(mark);
        }
        is_taken
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        self.inner.plain().filter(|_| self.held == 0)
    }

    #[inline(always)]
    fn may_be_plain(&self) -> bool {
        self.inner.may_be_plain()
    }
}
