//! The conversion loop, and what to do at an error: stop, skip, transliterate or call back.

mod advice;
mod bulk;
mod call;
mod character;
mod compose;
mod composing;
mod error;
mod explain;
mod open;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod output;
mod pair;
mod replace;
mod source;
mod spelling;
mod step;
mod target;
#[cfg(test)]
mod tests;
mod text;

pub use advice::Advice;
pub(crate) use character::Character;
pub(crate) use compose::LONGEST_LETTER;
pub use error::Error;
pub(crate) use explain::Spelt;
use output::Output;
pub(crate) use output::swap_newlines;
pub(crate) use replace::Callbacks;
#[cfg(feature = "c-api")]
pub(crate) use replace::Replacement;
pub use replace::{Problem, Replace};
pub(crate) use source::Source;
pub(crate) use spelling::Spelling;
use step::Call;
pub(crate) use step::Halt;
pub(crate) use target::{Losses, Policy, Target};

use crate::charset::{Locale, View};
use crate::codec::{Cause, Dialect};
use crate::names::{self, Charset, Suffixes};
use crate::simd::Level;
use crate::stage::{Buffer, Destination, Stage};
use crate::system::{Environment, with_locale_name};
use alloc::vec::Vec;
use bulk::Pause;

/// What to ask of a [`Converter`] besides what the charsets' names say.
#[derive(Clone, Copy, Default, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whose tables and habits to follow.
    pub dialect: Dialect,
    /// Read the superset that senders really use, as `//LENIENT` on the source name does.
    pub lenient: bool,
    /// Skip invalid and unconvertible text, as `//IGNORE` on the target name does.
    pub ignore: bool,
    /// Write a stand-in for a character that the target lacks, as `//TRANSLIT` on the target name does.
    pub transliterate: bool,
    /// Drop a U+FEFF that starts the input, if the target charset lacks it.
    pub drop_byte_order_mark: bool,
}

/// Why a call returned.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Stop {
    /// All the input was converted. Pass more, or call [`Converter::finish`].
    Done,
    /// The next character does not fit. Make room, and pass the unread input again, even if there is none: a code
    /// that stands for several characters may have been read when only its first did fit.
    OutputFull,
    /// The input ends inside a character. Pass the unread bytes again, with what follows them. If
    /// nothing does, this is the error to report.
    Incomplete(Error),
    /// The unread input starts with something invalid or unconvertible. Report it, or skip
    /// [`Error::bytes`] and go on.
    Error(Error),
}

/// What a call did.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Progress {
    /// Why it returned.
    pub stop: Stop,
    /// Bytes of input consumed. They end on a character boundary.
    pub read: usize,
    /// Bytes of output produced. No byte after them was changed.
    pub written: usize,
    /// Characters that were replaced or dropped because the target lacks them.
    pub inexact: usize,
    /// Whether `//IGNORE` skipped anything.
    pub skipped: bool,
}

/// What a call did, but for the details of an error.
pub(crate) struct Tally {
    pub halt: Result<(), Halt>,
    pub read: usize,
    pub written: usize,
    pub losses: Losses,
}

impl Tally {
    /// `work` is given the place for an error.
    #[inline(always)]
    fn progress_of(work: impl FnOnce(&mut Error) -> Tally) -> Progress {
        let mut error = Error::plain(Cause::Malformed);
        let Tally { halt, read, written, losses: Losses { inexact, skipped } } = work(&mut error);
        let stop = match halt {
            Ok(()) => Stop::Done,
            Err(Halt::OutputFull) => Stop::OutputFull,
            Err(Halt::Error) if error.cause() == Cause::Incomplete => Stop::Incomplete(error),
            Err(Halt::Error) => Stop::Error(error),
        };
        Progress { stop, read, written, inexact, skipped }
    }
}

/// Converts a stream from one charset to another. It holds no heap memory.
///
/// A name is `CHARSET[; parameter=value]...[//SUFFIX]...`, as for `iconv_open`. The environment
/// variables `MOJICONV_LENIENT` and `MOJICONV_SIMD` apply, as they were when the first one was opened.
#[derive(Clone)]
pub struct Converter {
    pub(crate) source: Source,
    pub(crate) target: Target,
    /// None of the rest ever changes a result.
    level: Level,
    /// That of the first kernel, and that of the encoder's if there are two.
    pauses: [Pause; 2],
    piece_size: u16,
}

impl Converter {
    /// Opens a converter with the default options.
    ///
    /// # Errors
    /// [`Cause::UnknownCharset`], if either name is not known.
    pub fn new(from: &str, to: &str) -> Result<Converter, Error> {
        Converter::with_options(from, to, Options::default())
    }

    /// Opens a converter.
    ///
    /// # Errors
    /// [`Cause::UnknownCharset`], if either name is not known.
    pub fn with_options(from: &str, to: &str, options: Options) -> Result<Converter, Error> {
        let mut converter = Converter::BLANK;
        converter.open(from.as_bytes(), to.as_bytes(), options, Environment::get()).map_err(Error::unknown_charset)?;
        Ok(converter)
    }

    /// What [`Converter::open`] starts from. Filling this in where it lies is faster than building and moving one.
    pub(crate) const BLANK: Converter = Converter {
        source: Source::BLANK,
        target: Target::BLANK,
        level: Level::PORTABLE,
        pauses: [Pause::NONE; 2],
        piece_size: pair::FIRST_PIECE,
    };

    /// Returns the name that is not known, if any.
    #[inline(always)]
    pub(crate) fn open<'a>(
        &mut self,
        from: &'a [u8],
        to: &'a [u8],
        options: Options,
        environment: Environment,
    ) -> Result<(), &'a [u8]> {
        match (names::parse_plain(from, options.dialect), names::parse_plain(to, options.dialect)) {
            (Some(from), Some(to)) => {
                self.prepare((from, Suffixes::default()), (to, Suffixes::default()), options, environment)
            }
            _ => return self.open_with_suffixes(from, to, options, environment),
        }
        Ok(())
    }

    #[inline(never)]
    fn open_with_suffixes<'a>(
        &mut self,
        from: &'a [u8],
        to: &'a [u8],
        options: Options,
        environment: Environment,
    ) -> Result<(), &'a [u8]> {
        let [from, to] = names::parse_pair(from, to, options.dialect, options.lenient | environment.lenient)?;
        self.prepare(from, to, options, environment);
        Ok(())
    }

    #[inline(always)]
    fn prepare(
        &mut self,
        (from, from_suffixes): (Charset, Suffixes),
        (to, to_suffixes): (Charset, Suffixes),
        options: Options,
        environment: Environment,
    ) {
        let (Converter { source, target, level, .. }, dialect) = (self, options.dialect);
        (source.charset, target.charset) = (from, to);
        let appendix = from != Charset::UTF_8 && to != Charset::UTF_8 && from.scheme().is_bridged_to(to.scheme());
        let view = View { lenient: options.lenient | from_suffixes.lenient | environment.lenient, appendix };
        (source.view, source.dialect, source.swaps_newlines) = (view, dialect, from_suffixes.zos_unix);
        (target.view.appendix, target.swaps_newlines) = (appendix, to_suffixes.zos_unix);
        target.policy = Policy {
            dialect,
            transliterate: options.transliterate | to_suffixes.translit,
            locale: if options.transliterate && dialect == Dialect::Glibc {
                with_locale_name(Locale::named)
            } else {
                to_suffixes.locale
            },
            skip_invalid: options.ignore | to_suffixes.ignore,
            skip_unconvertible: options.ignore | to_suffixes.ignore | to_suffixes.discard_non_identical,
            drop_mark: options.drop_byte_order_mark,
        };
        *level = Level::chosen();
        // The blank is UTF-8 already. A view that was just stored a byte at a time would be slow to load.
        if from != Charset::UTF_8 || view.lenient {
            source.decoder.start(from.scheme(), dialect, view);
        }
        if to != Charset::UTF_8 {
            target.encoder.start(to.scheme(), View { lenient: false, appendix });
        }
    }

    /// Converts as much of `input` as it can into `output`. Any split of either gives the same bytes.
    pub fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Progress {
        let (stop, read, written) = match self.convert_character(input, output.into()) {
            Character::Converted(written) => (Stop::Done, input.len(), written),
            Character::Incomplete => {
                (Stop::Incomplete(Error::at(Cause::Incomplete, self, input, 0..input.len(), None)), 0, 0)
            }
            Character::Other => return self.convert_text(input, output, None),
        };
        Progress { stop, read, written, inexact: 0, skipped: false }
    }

    /// Like [`Converter::convert`], but before it stops at an error it asks `replace` for text to write instead.
    pub fn convert_or_replace(&mut self, input: &[u8], output: &mut [u8], replace: &Replace) -> Progress {
        self.convert_text(input, output, Some(&replace))
    }

    /// Ends the text: writes what was held back, returns the output to its initial shift state, and
    /// resets, but for the input's byte order. After [`Stop::OutputFull`] or [`Stop::Error`], call it again.
    pub fn finish(&mut self, output: &mut [u8]) -> Progress {
        Tally::progress_of(|error| self.finish_call(output.into(), None, error))
    }

    /// Like [`Converter::finish`], but the output goes on: the next input is another text, with a byte
    /// order of its own, to be appended to this one. `replace` serves for a letter that was held back.
    pub fn end_input(&mut self, output: &mut [u8], replace: &Replace) -> Progress {
        let progress =
            Tally::progress_of(|error| self.call(output.into(), Some(&replace), error, |call| call.end_input()));
        if progress.stop != Stop::OutputFull {
            self.source.reset();
        }
        progress
    }

    /// Returns to the initial state, and forgets what was held back.
    pub fn reset(&mut self) {
        self.source.reset();
        self.target.reset();
    }

    /// Whether a conversion counts as failed because `//IGNORE` skipped something, although it reached the end of its
    /// input. That is so in glibc's dialect, unless `//TRANSLIT` replaced a character too: C's `iconv` then reports
    /// `EILSEQ`, and glibc's command exits with status 1. `inexact` is the sum of [`Progress::inexact`].
    pub fn fails_after_skip(&self, inexact: usize) -> bool {
        let Policy { dialect, transliterate, .. } = self.target.policy;
        dialect == Dialect::Glibc && !(transliterate && inexact > 0)
    }

    /// Like [`Converter::reset`], but it keeps the input's byte order, as C's `iconv` does when it is given no buffers.
    #[cfg(feature = "c-api")]
    pub(crate) fn start_over(&mut self) {
        self.source.forget_pending();
        self.source.start_over();
        self.target.reset();
    }

    #[inline(never)]
    fn convert_text(&mut self, input: &[u8], output: &mut [u8], callbacks: Option<&dyn Callbacks>) -> Progress {
        Tally::progress_of(|error| self.call(output.into(), callbacks, error, |call| call.convert(input)))
    }

    /// Does one call's work. `error` changes only with [`Halt::Error`].
    #[inline(always)]
    pub(crate) fn call(
        &mut self,
        output: Destination,
        callbacks: Option<&dyn Callbacks>,
        error: &mut Error,
        work: impl FnOnce(&mut Call) -> Result<(), Halt>,
    ) -> Tally {
        let mut buffer = Stage::buffer();
        let output = Output::new(&mut buffer, output, self.target.swaps_newlines);
        let mut call = Call { converter: self, output, callbacks, error, read: 0, losses: Losses::default() };
        let halt = work(&mut call);
        call.converter.source.position += call.read as u64;
        Tally { halt, read: call.read, written: call.output.end(), losses: call.losses }
    }

    /// Does the work of [`Converter::finish`].
    #[inline(always)]
    pub(crate) fn finish_call(
        &mut self,
        output: Destination,
        callbacks: Option<&dyn Callbacks>,
        error: &mut Error,
    ) -> Tally {
        if self.source.has_unwritten_text() {
            return self.finish_with_unwritten_text(output, callbacks, error);
        }
        self.source.start_over();
        let mut buffer = Buffer::<256>::new();
        let mut output = Output::new(&mut buffer, output, self.target.swaps_newlines);
        let halt = self.target.finish(&mut output).then_some(()).ok_or(Halt::OutputFull);
        Tally { halt, read: 0, written: output.end(), losses: Losses::default() }
    }

    #[cold]
    #[inline(never)]
    fn finish_with_unwritten_text(
        &mut self,
        output: Destination,
        callbacks: Option<&dyn Callbacks>,
        error: &mut Error,
    ) -> Tally {
        self.call(output, callbacks, error, |call| {
            call.end_input()?;
            call.converter.target.finish(&mut call.output).then_some(()).ok_or(Halt::OutputFull)
        })
    }
}

impl core::fmt::Debug for Converter {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.debug_struct("Converter").field("from", &self.source.charset).field("to", &self.target.charset).finish()
    }
}

/// Converts a whole text.
///
/// # Errors
/// If a name is not known, or at the first thing that is invalid or unconvertible.
pub fn convert(from: &str, to: &str, mut input: &[u8]) -> Result<Vec<u8>, Error> {
    let mut converter = Converter::new(from, to)?;
    let (mut output, mut length) = (alloc::vec![0; input.len() + 16], 0);
    loop {
        let (room, is_last) = (&mut output[length..], input.is_empty());
        let progress = if is_last { converter.finish(room) } else { converter.convert(input, room) };
        (input, length) = (&input[progress.read..], length + progress.written);
        match progress.stop {
            Stop::Done if is_last => break,
            Stop::Done => {}
            Stop::OutputFull => output.resize(2 * output.len(), 0),
            Stop::Incomplete(error) | Stop::Error(error) => return Err(error),
        }
    }
    output.truncate(length);
    Ok(output)
}
