//! Converts what passes through a [`Read`] or a [`Write`]. It needs the feature `std`.
//!
//! Text that cannot be converted is an error of the kind [`ErrorKind::InvalidData`], which holds our [`Error`].
//! All the text before it is passed on first.

use crate::{Cause, Converter, Error, Stop};
use alloc::vec::Vec;
use std::io::{self, BufRead, ErrorKind, Read, Write};

/// How much input is converted at once.
const BLOCK: usize = 16 << 10;

impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        match error.cause() {
            Cause::OutOfMemory => ErrorKind::OutOfMemory.into(),
            Cause::UnknownCharset => io::Error::new(ErrorKind::InvalidInput, error),
            _ => io::Error::new(ErrorKind::InvalidData, error),
        }
    }
}

/// Reads text in a converter's source charset, and gives it in the target charset.
///
/// ```
/// use mojiconv::{Converter, io::Reader};
///
/// let file = &b"\x93\xfa\x96\x7b"[..];
/// let reader = Reader::new(Converter::new("Shift_JIS", "UTF-8")?, file);
/// assert_eq!(std::io::read_to_string(reader)?, "日本");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<R> {
    converter: Converter,
    inner: R,
    /// It starts with the `carried` bytes of a character that the last read cut.
    input: Vec<u8>,
    carried: usize,
    output: Vec<u8>,
    consumed: usize,
    /// How the text ended, once it has.
    end: Option<Result<(), Error>>,
}

impl<R: Read> Reader<R> {
    /// It has its own buffers, so `inner` needs none.
    pub fn new(converter: Converter, inner: R) -> Reader<R> {
        Reader {
            converter,
            inner,
            input: alloc::vec![0; BLOCK],
            carried: 0,
            output: Vec::new(),
            consumed: 0,
            end: None,
        }
    }

    /// Gives the inner reader back. What was read from it and not yet passed on is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }

    fn refill(&mut self) -> io::Result<()> {
        let count = self.inner.read(&mut self.input[self.carried..])?;
        let input = &self.input[..self.carried + count];
        self.output.clear();
        self.consumed = 0;
        if count == 0 {
            self.end = Some(self.converter.append_last(input, &mut self.output));
            return Ok(());
        }
        let (progress, length) = (self.converter.append(input, &mut self.output), input.len());
        if let Stop::Error(error) = progress.stop {
            self.end = Some(Err(error));
        }
        self.input.copy_within(progress.read..length, 0);
        self.carried = length - progress.read;
        Ok(())
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.output.len() {
            match self.end {
                Some(end) => return Ok(end.map(|()| &[][..])?),
                None => self.refill()?,
            }
        }
        Ok(&self.output[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed = self.output.len().min(self.consumed.saturating_add(amount));
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// Takes text in a converter's source charset, and writes it in the target charset. A write may end anywhere, even
/// inside a character.
///
/// Call [`Writer::finish`] at the end. Dropping the writer ends the text too, but cannot report an error.
///
/// ```
/// use mojiconv::{Converter, io::Writer};
/// use std::io::Write;
///
/// let mut writer = Writer::new(Converter::new("UTF-8", "ISO-2022-JP")?, Vec::new());
/// write!(writer, "{}月", 5)?;
/// assert_eq!(writer.finish()?, b"5\x1b$B7n\x1b(B");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W: Write> {
    converter: Converter,
    /// Only `finish` takes it.
    inner: Option<W>,
    /// The start of a character that the last write cut.
    carried: Vec<u8>,
    /// What is converted, and not yet written.
    output: Vec<u8>,
}

impl<W: Write> Writer<W> {
    /// It has its own buffer, so `inner` needs none.
    pub fn new(converter: Converter, inner: W) -> Writer<W> {
        Writer { converter, inner: Some(inner), carried: Vec::new(), output: Vec::new() }
    }

    /// Ends the text in its initial shift state, flushes, and gives the inner writer back.
    ///
    /// # Errors
    /// If the text ends inside a character, or the inner writer fails.
    pub fn finish(mut self) -> io::Result<W> {
        let (ended, inner) = (self.end(), self.inner.take());
        ended.and(inner.ok_or(ErrorKind::BrokenPipe.into()))
    }

    fn end(&mut self) -> io::Result<()> {
        let ended = self.converter.append_last(&self.carried, &mut self.output);
        // The text before an error must return to its initial shift state all the same.
        let closed = ended.or_else(|_| self.converter.append_last(&[], &mut self.output));
        self.flush()?;
        Ok(ended.and(closed)?)
    }

    /// Keeps what the inner writer does not take, so that a caller can try again.
    fn write_output(&mut self) -> io::Result<()> {
        while let Some(inner) = self.inner.as_mut().filter(|_| !self.output.is_empty()) {
            match inner.write(&self.output) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(count) => drop(self.output.drain(..count)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.output.len() >= BLOCK {
            self.write_output()?;
        }
        let (before, bytes) = (self.carried.len(), &bytes[..bytes.len().min(BLOCK)]);
        self.carried.extend_from_slice(bytes);
        let progress = self.converter.append(&self.carried, &mut self.output);
        let mut taken = Ok(bytes.len());
        if let Stop::Error(error) = progress.stop {
            self.carried.truncate(progress.read.max(before));
            // The bytes before an error count as written, and the next write meets it again. That cannot be for a
            // letter that was held back, which has no bytes.
            let is_met_again = progress.read > before && !error.bytes().is_empty();
            taken = if is_met_again { Ok(progress.read - before) } else { Err(error.into()) };
        }
        self.carried.drain(..progress.read);
        taken
    }

    /// Writes all that is converted. It does not end the text, so a last shift or letter may be yet to come.
    fn flush(&mut self) -> io::Result<()> {
        self.write_output()?;
        self.inner.as_mut().map_or(Ok(()), W::flush)
    }
}

impl<W: Write> Drop for Writer<W> {
    fn drop(&mut self) {
        if self.inner.is_some() && !std::thread::panicking() {
            // There is nobody to tell of an error.
            let _ = self.end();
        }
    }
}
