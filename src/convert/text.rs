//! Converts into memory that the library allocates: onto a `Vec`, and to and from `str`.

use super::{Converter, Error, Options, Progress, Source, Stop, Target};
use crate::codec::Cause;
use crate::names::Charset;
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

/// The most room that is cleared at once, so that it is still in the cache when it is written.
const LARGEST_ROOM: usize = 64 << 10;
/// This holds any character, with its escapes or as its stand-in.
const SMALLEST_ROOM: usize = 512;

const OUT_OF_MEMORY: Error = Error::plain(Cause::OutOfMemory);

impl Progress {
    fn check(self) -> Result<(), Error> {
        match self.stop {
            Stop::Incomplete(error) | Stop::Error(error) => Err(error),
            Stop::Done | Stop::OutputFull => Ok(()),
        }
    }
}

/// Repeats a call, which is given the input that is left, with more room at the end of `output` until it needs no more.
fn grow(input: &[u8], output: &mut Vec<u8>, mut call: impl FnMut(&[u8], &mut [u8]) -> Progress) -> Progress {
    let mut total = Progress { stop: Stop::OutputFull, ..Progress::NONE };
    while total.stop == Stop::OutputFull {
        let (rest, length) = (&input[total.read..], output.len());
        let room = LARGEST_ROOM.min(rest.len() + rest.len() / 2) + SMALLEST_ROOM;
        if output.try_reserve(room).is_err() {
            return Progress { stop: Stop::Error(OUT_OF_MEMORY), ..total };
        }
        output.resize(length + room, 0);
        let progress = call(rest, &mut output[length..]);
        output.truncate(length + progress.written);
        total.add(progress);
    }
    total
}

impl Converter {
    /// Like [`Converter::convert`], but it appends to a `Vec`, and so never stops with [`Stop::OutputFull`]. If the
    /// `Vec` cannot grow, it stops with the error [`Cause::OutOfMemory`].
    ///
    /// ```
    /// let (mut converter, mut text) = (mojiconv::Converter::new("EUC-JP", "UTF-8")?, Vec::new());
    /// // The input is cut inside a character, so its last byte must come again.
    /// assert_eq!(converter.append(b"\xC6\xFC\xCB", &mut text).read, 2);
    /// converter.append_last(b"\xCB\xDC", &mut text)?;
    /// assert_eq!(text, "日本".as_bytes());
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    pub fn append(&mut self, input: &[u8], output: &mut Vec<u8>) -> Progress {
        grow(input, output, |rest, room| self.convert(rest, room))
    }

    /// Appends a whole text, or the last part of one, and then does as [`Converter::finish`] does.
    ///
    /// # Errors
    /// At the first thing that is invalid, unconvertible or cut short, or if the `Vec` cannot grow. The output before
    /// the error is appended, and the text is not finished.
    pub fn append_last(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        self.append(input, output).check()?;
        grow(&[], output, |_, room| self.finish(room)).check()
    }

    /// Reads a whole text in the source charset, with this converter's options. The target plays no part. The result
    /// borrows the input where their bytes are the same.
    ///
    /// # Errors
    /// At the first thing that is invalid or cut short, or if memory runs out.
    pub fn decode<'a>(&self, input: &'a [u8]) -> Result<Cow<'a, str>, Error> {
        let mut reader = self.clone();
        reader.target = Target { policy: self.target.policy, ..Target::BLANK };
        reader.source.view.appendix = false;
        // The output is always UTF-8, so these checks do not fail.
        let text = match reader.convert_or_borrow(input)? {
            Cow::Borrowed(bytes) => str::from_utf8(bytes).ok().map(Cow::from),
            Cow::Owned(bytes) => String::from_utf8(bytes).ok().map(Cow::from),
        };
        text.ok_or(Error::plain(Cause::Malformed))
    }

    /// Writes a whole text in the target charset, with this converter's options. The source plays no part. The result
    /// borrows the text where their bytes are the same.
    ///
    /// # Errors
    /// At the first character that the target lacks, or if memory runs out.
    pub fn encode<'a>(&self, text: &'a str) -> Result<Cow<'a, [u8]>, Error> {
        let mut writer = self.clone();
        writer.source = Source::BLANK;
        writer.target.view.appendix = false;
        writer.convert_or_borrow(text.as_bytes())
    }

    /// Converts a whole text. It allocates nothing for as long as the output repeats the input.
    fn convert_or_borrow(mut self, input: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
        self.reset();
        let (mut buffer, mut read, mut same) = ([0; 2 * SMALLEST_ROOM], 0, 0);
        loop {
            let rest = &input[read..];
            let progress = if rest.is_empty() { self.finish(&mut buffer) } else { self.convert(rest, &mut buffer) };
            progress.check()?;
            let piece = &buffer[..progress.written];
            read += progress.read;
            if !input[same..].starts_with(piece) {
                let mut output = Vec::new();
                output.try_reserve(input.len().max(same + piece.len())).map_err(|_| OUT_OF_MEMORY)?;
                output.extend_from_slice(&input[..same]);
                output.extend_from_slice(piece);
                return self.append_last(&input[read..], &mut output).map(|()| output.into());
            }
            same += piece.len();
            if rest.is_empty() && progress.stop == Stop::Done {
                return Ok(input[..same].into());
            }
        }
    }
}

impl Charset {
    /// [`Converter::decode`], with the default options.
    ///
    /// ```
    /// use std::borrow::Cow;
    ///
    /// let charset: mojiconv::Charset = "EUC-KR".parse()?;
    /// assert_eq!(charset.decode(b"\xC7\xD1")?, "한");
    /// assert!(matches!(charset.decode(b"plain")?, Cow::Borrowed("plain")));
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    ///
    /// # Errors
    /// At the first thing that is invalid or cut short, or if memory runs out.
    pub fn decode(self, input: &[u8]) -> Result<Cow<'_, str>, Error> {
        Converter::between(self, Charset::UTF_8, Options::new())?.decode(input)
    }

    /// [`Converter::encode`], with the default options.
    ///
    /// ```
    /// let charset: mojiconv::Charset = "ISO-2022-JP".parse()?;
    /// assert_eq!(*charset.encode("亜")?, *b"\x1b$B0!\x1b(B");
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    ///
    /// # Errors
    /// At the first character that the charset lacks, or if memory runs out.
    pub fn encode(self, text: &str) -> Result<Cow<'_, [u8]>, Error> {
        Converter::between(Charset::UTF_8, self, Options::new())?.encode(text)
    }
}
