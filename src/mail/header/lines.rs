//! Gathers a stream's bytes into fields, each with the lines that continue it.

use super::{Append, MAX_HEADER};
use crate::{Cause, Error};
use alloc::vec::Vec;

/// The first is what CRLF becomes when it is converted to CRLF again.
const ENDS: [&str; 4] = ["\r\r\n", "\r\n", "\n", "\r"];

#[derive(Clone, Default)]
pub struct Lines {
    bytes: Vec<u8>,
    /// Where the next field starts, and how far it is known not to end.
    start: usize,
    scanned: usize,
    /// Whether the text has no LF, and CR in its place. It is not known until an LF, the end or the limit.
    is_cr_only: Option<bool>,
}

/// A field or a blank line, with its line end.
pub struct Line<'a> {
    pub bytes: &'a [u8],
    pub end: &'static str,
    pub is_cr_only: bool,
}

impl Line<'_> {
    pub fn is_blank(&self) -> bool {
        self.bytes.len() == self.end.len()
    }

    /// How many lines of the text it takes.
    pub fn count(&self) -> u64 {
        memchr::memchr_iter(if self.is_cr_only { b'\r' } else { b'\n' }, self.bytes).count() as u64
    }
}

impl Lines {
    pub fn add(&mut self, more: &[u8]) -> Result<(), Error> {
        self.bytes.drain(..self.start);
        (self.start, self.scanned) = (0, self.scanned - self.start);
        self.bytes.append_checked(more)
    }

    /// Takes all that has not been taken as a field.
    pub fn rest(&mut self) -> &[u8] {
        self.scanned = self.bytes.len();
        &self.bytes[core::mem::replace(&mut self.start, self.scanned)..]
    }

    /// The next whole field. A bare CR ends a line if `splits_at_cr`, and in a text that has no other line end.
    pub fn next(&mut self, splits_at_cr: bool, is_last: bool) -> Result<Option<Line<'_>>, Error> {
        let Some(is_cr_only) = self.is_cr_only.or_else(|| self.settle(is_last)) else { return Ok(None) };
        let end = self.scan(splits_at_cr || is_cr_only, is_last);
        if self.scanned - self.start > MAX_HEADER {
            return Err(Error::plain(Cause::TooLong));
        }
        Ok(end.map(|end| {
            let start = core::mem::replace(&mut self.start, self.scanned);
            Line { bytes: &self.bytes[start..self.scanned], end, is_cr_only }
        }))
    }

    fn settle(&mut self, is_last: bool) -> Option<bool> {
        let (head, is_long) = (&self.bytes[..self.bytes.len().min(MAX_HEADER)], self.bytes.len() > MAX_HEADER);
        let has_lf = head[self.scanned..].contains(&b'\n');
        if !(has_lf || is_long || is_last) {
            self.scanned = head.len();
            return None;
        }
        // One field that was given without its line end may hold a stray CR, but ends in none.
        let is_cr_only = !has_lf && (is_long || head.ends_with(b"\r") || head.windows(2).any(|two| two == b"\r\r"));
        (self.scanned, self.is_cr_only) = (0, Some(is_cr_only));
        self.is_cr_only
    }

    /// Moves to the end of the field, and returns its line end; or as far as is sure to be part of it.
    fn scan(&mut self, splits_at_cr: bool, is_last: bool) -> Option<&'static str> {
        while let Some(found) = memchr::memchr2(b'\r', b'\n', &self.bytes[self.scanned..]) {
            let at = self.scanned + found;
            let rest = &self.bytes[at..];
            let end = ENDS.into_iter().find(|end| rest.starts_with(end.as_bytes()))?;
            if !is_last && (rest.len() == end.len() || rest == b"\r\r") {
                self.scanned = at;
                return None;
            }
            let is_end = splits_at_cr || matches!(end, "\r\n" | "\n");
            self.scanned = at + if is_end { end.len() } else { 1 };
            // White space continues a field, but not a blank line.
            if is_end && (at == self.start || !matches!(rest.get(end.len()), Some(b' ' | b'\t'))) {
                return Some(end);
            }
        }
        self.scanned = self.bytes.len();
        (is_last && self.scanned > self.start).then_some("")
    }
}
