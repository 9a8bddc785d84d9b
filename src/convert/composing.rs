//! Streams with [`super::compose`], at the speed of plain conversion for text that needs none of it.
//!
//! A block of input is first converted plainly. That stands if the target held every character, or if the block has
//! no marks. Otherwise a smaller block is tried, and the smallest is converted a letter at a time.

use super::compose::{LONGEST_LETTER, is_mark, may_have_marks};
use super::{Converter, Error, Problem, Progress, Replace, Source, Stop, Target};
use crate::charset::sequence;
use crate::codec::{Cause, Decoded};
use arrayvec::ArrayString;

const LARGEST_BLOCK: usize = 32 << 10;
const SMALLEST_BLOCK: usize = 32;

impl Progress {
    pub(super) const NONE: Progress = Progress { stop: Stop::Done, read: 0, written: 0, inexact: 0, skipped: false };

    /// Takes in the call that came next.
    pub(super) fn add(&mut self, next: Progress) {
        self.stop = next.stop;
        self.read += next.read;
        self.written += next.written;
        self.inexact += next.inexact;
        self.skipped |= next.skipped;
    }
}

impl Converter {
    /// Like [`Converter::convert_or_replace`], but it first joins a letter and its combining marks, where the target
    /// has the whole letter and lacks the parts. That is how decomposed text, such as a file name from macOS, gets into
    /// a legacy charset. With `//TRANSLIT`, half-width kana are joined with their voicing marks too.
    ///
    /// `is_last` says that no input follows. Without it, a letter that ends the input is left unread, with
    /// [`Stop::Incomplete`], since a mark may come next. The output past [`Progress::written`] may be changed.
    ///
    /// ```
    /// let (mut converter, mut output) = (mojiconv::Converter::new("UTF-8", "ISO-8859-1")?, [0; 16]);
    /// let progress = converter.convert_composing("cafe\u{301}".as_bytes(), true, &mut output, &|_| None);
    /// assert_eq!(&output[..progress.written], b"caf\xE9");
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    pub fn convert_composing(&mut self, input: &[u8], is_last: bool, output: &mut [u8], replace: &Replace) -> Progress {
        if !self.target.lacks_marks() {
            return self.convert_or_replace(input, output, replace);
        }
        // This writes the rest of a sequence that did not fit last time.
        let mut total = self.convert_or_replace(&[], output, replace);
        let (mut block, mut letters_end) = (LARGEST_BLOCK, 0);
        while total.stop == Stop::Done && total.read < input.len() {
            let (rest, room) = (&input[total.read..], &mut output[total.written..]);
            // What follows a block must be in sight.
            let size = block.min(rest.len().saturating_sub(LONGEST_LETTER));
            if total.read < letters_end || size < SMALLEST_BLOCK {
                total.add(self.convert_letter(input, total.read, is_last, room, replace));
            } else if let Some(progress) = self.try_plainly(rest, size, room, replace) {
                total.add(progress);
                block = LARGEST_BLOCK.min(2 * block);
            } else if size > SMALLEST_BLOCK {
                block = SMALLEST_BLOCK.max(size / 4);
            } else {
                letters_end = total.read + 4 * SMALLEST_BLOCK;
            }
        }
        total
    }

    /// Converts up to `size` bytes, unless they have an error or may need composing.
    fn try_plainly(&mut self, input: &[u8], size: usize, output: &mut [u8], replace: &Replace) -> Option<Progress> {
        let before = self.clone();
        // The caller must not hear of the parts of a letter that may yet be composed.
        let replace = |problem: Problem| match problem {
            Problem::Unconvertible(c) if is_mark(c.into()) || matches!(c, '\u{1100}'..='\u{1112}') => None,
            _ => replace(problem),
        };
        let mut progress = self.convert_or_replace(&input[..size], output, &replace);
        let (read, rest) = input.split_at(progress.read);
        if let Stop::Incomplete(_) = progress.stop {
            progress.stop = Stop::Done;
        }
        let is_sound = progress.stop == Stop::OutputFull || progress.stop == Stop::Done && progress.read > 0;
        if is_sound && !self.starts_with_mark(rest) && (progress.inexact == 0 || !before.finds_marks(read)) {
            return Some(progress);
        }
        *self = before;
        None
    }

    fn starts_with_mark(&self, input: &[u8]) -> bool {
        let (mut decoder, mut rest) = (self.source.decoder, &input[..input.len().min(LONGEST_LETTER)]);
        while !rest.is_empty() {
            match self.source.decode(&mut decoder, rest) {
                Decoded::Shift(length) => rest = &rest[length..],
                decoded => return matches!(decoded, Decoded::Text(text, _) if is_mark(text)),
            }
        }
        false
    }

    fn finds_marks(&self, mut input: &[u8]) -> bool {
        let (mut reader, mut text) = (self.clone(), [0; 4096]);
        reader.target = Target::BLANK;
        reader.target.policy.skip_invalid = true;
        loop {
            let progress = reader.convert(input, &mut text);
            let has_marks = may_have_marks(&text[..progress.written]);
            if has_marks || progress.stop != Stop::OutputFull {
                return has_marks;
            }
            input = &input[progress.read..];
        }
    }

    /// Converts the one letter, shift or invalid code that starts at `at`, or none of it.
    fn convert_letter(
        &mut self,
        input: &[u8],
        at: usize,
        is_last: bool,
        room: &mut [u8],
        replace: &Replace,
    ) -> Progress {
        let (rest, mut decoder) = (&input[at..], self.source.decoder);
        let decoded = self.target.read_composed(&self.source, &mut decoder, rest, is_last);
        let (length, outcome) = match decoded {
            Decoded::Shift(length) => (length, Ok(Progress::NONE)),
            Decoded::Incomplete => (rest.len(), Err((Cause::Incomplete, None))),
            Decoded::Invalid(_, length) if self.target.policy.skip_invalid => {
                (length, Ok(Progress { skipped: true, ..Progress::NONE }))
            }
            Decoded::Invalid(cause, length) => {
                let written = replace(Problem::Invalid(&rest[..length])).map(|text| self.put(&text, room, replace));
                (length, written.and_then(Result::ok).map(|it| Progress { inexact: 1, ..it }).ok_or((cause, None)))
            }
            Decoded::Text(text, length) => {
                let mut spelt = ArrayString::<16>::new();
                sequence::scalars(text).filter_map(char::from_u32).for_each(|c| spelt.push(c));
                (length, self.put(&spelt, room, replace).map_err(|scalar| (Cause::Unconvertible, scalar)))
            }
        };
        let (cause, scalar) = match outcome {
            Ok(Progress { stop: Stop::OutputFull, .. }) => {
                return Progress { stop: Stop::OutputFull, ..Progress::NONE };
            }
            Ok(progress) => {
                (self.source.decoder, self.source.position) = (decoder, self.source.position + length as u64);
                self.source.is_at_start &= !matches!(decoded, Decoded::Text(..));
                return Progress { read: length, ..progress };
            }
            Err(fault) => fault,
        };
        let mut start = self.clone();
        start.source.position -= at as u64;
        let error = Error::at(cause, &start, input, at..at + length, scalar);
        // Text that was held back has no bytes left for the caller to skip, so it goes with its error.
        if let Decoded::Text(_, 0) = decoded {
            self.source.decoder = decoder;
        }
        let stop = if cause == Cause::Incomplete { Stop::Incomplete(error) } else { Stop::Error(error) };
        Progress { stop, ..Progress::NONE }
    }

    /// Writes a text in the target charset. The state changes only if all of it is written. The error is the scalar
    /// that was refused.
    fn put(&mut self, text: &str, room: &mut [u8], replace: &Replace) -> Result<Progress, Option<u32>> {
        let mut writer = self.clone();
        writer.source = Source::BLANK;
        writer.source.is_at_start = self.source.is_at_start;
        let progress = writer.convert_or_replace(text.as_bytes(), room, replace);
        match progress.stop {
            Stop::Done => self.target = writer.target,
            Stop::OutputFull => {}
            Stop::Error(error) | Stop::Incomplete(error) => return Err(error.character().map(u32::from)),
        }
        Ok(progress)
    }
}
