//! Encodes the charsets that give one code to several scalars (JIS X 0213, HKSCS, TSCII), by longest match.

use super::Encode;
use super::stride::{self, Looping, Skips, Unicode};
use crate::charset::{Joins, TableId, sequence};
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
        let (mut released, mark) = (*self, out.len());
        let Some(before) = self.inner.for_loop() else { return 0 };
        released.release(out);
        let inner = released.inner.for_loop().unwrap_or(before);
        let mut local = Eager { inner, joins, held: self.held, before: (before, mark) };
        let read = stride::encode(&mut local, from, skips, input, out);
        if local.held != 0 {
            local.take_back(out);
        }
        (self.inner, self.held) = (E::after_loop(local.inner), local.held);
        read
    }

    /// What starts a sequence is never among a table's common characters.
    #[inline(always)]
    fn chunks(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        if self.is_idle() { self.inner.chunks(level, input, out) } else { 0 }
    }
}

/// The form for a loop. It writes what it holds at once, and takes that back if the next scalar extends it.
#[derive(Clone, Copy)]
struct Eager<E> {
    inner: E,
    joins: Joins,
    held: u32,
    /// The inner encoder, and the output's length, before that was written.
    before: (E, usize),
}

impl<E: Encode> Eager<E> {
    #[inline(always)]
    fn take_back(&mut self, out: &mut Stage) {
        self.inner = self.before.0;
        out.truncate(self.before.1);
    }
}

impl<E: Encode> Encode for Eager<E> {
    const SETS_ASCII_APART: bool = true;

    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        let (mut text, mut prefixes) = (scalar, self.joins.firsts);
        // `build.rs` checks that such a sequence has a code.
        if self.held != 0
            && self.joins.followers.has(scalar)
            && let Some(sequence) = sequence::extend(self.held, scalar)
        {
            self.take_back(out);
            (text, prefixes) = (sequence, self.joins.beginnings);
        }
        let mut held = 0;
        if prefixes.has(text) {
            (held, self.before) = (text, (self.inner, out.len()));
        }
        self.inner.encode(text, out).then(|| self.held = held).is_some()
    }

    /// `build.rs` checks that no sequence has any ASCII.
    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        self.inner.encode_ascii(byte, out).then(|| self.held = 0).is_some()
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
