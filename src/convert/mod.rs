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
mod repertoire;
mod replace;
mod short;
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
pub(crate) use short::Short;
pub(crate) use source::Source;
pub(crate) use spelling::Spelling;
pub(crate) use step::{Call, Halt};
pub(crate) use target::{Losses, Policy, Target};

use crate::charset::{Locale, View};
use crate::codec::{Cause, Dialect};
use crate::names::{self, Charset, Suffixes};
use crate::simd::Level;
use crate::stage::{Destination, Stage};
use crate::system::{Environment, with_locale_name};
use alloc::vec::Vec;
use bulk::Pause;
use core::mem::MaybeUninit;

/// What to ask of a [`Converter`] besides what the charsets' names say.
///
/// [`Options::new`] starts a chain of setters, and has an example.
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

impl Progress {
    /// Of a call that needed no decision.
    fn plain(stop: Stop, read: usize, written: usize) -> Progress {
        Progress { stop, read, written, inexact: 0, skipped: false }
    }
}

/// Converts a stream from one charset to another. It holds no heap memory.
///
/// A name is `CHARSET[; parameter=value]...[//SUFFIX]...`, as for `iconv_open`. The environment
/// variables `MOJICONV_LENIENT` and `MOJICONV_SIMD` apply, as they were when the first one was opened.
///
/// ```
/// use mojiconv::{Converter, Stop};
///
/// let (mut converter, mut output) = (Converter::new("UTF-8", "ISO-2022-JP")?, [0; 16]);
/// let progress = converter.convert("亜".as_bytes(), &mut output);
/// assert_eq!(progress.stop, Stop::Done);
/// let end = converter.finish(&mut output[progress.written..]);
/// assert_eq!(&output[..progress.written + end.written], b"\x1b$B0!\x1b(B");
/// # Ok::<(), mojiconv::Error>(())
/// ```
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

    /// From UTF-8 to UTF-8, with no kernels.
    pub(crate) const BLANK: Converter = Converter {
        source: Source::BLANK,
        target: Target::BLANK,
        level: Level::PORTABLE,
        pauses: [Pause::NONE; 2],
        piece_size: pair::FIRST_PIECE,
    };

    /// Returns the name that is not known, if any.
    pub(crate) fn open<'a>(
        &mut self,
        from: &'a [u8],
        to: &'a [u8],
        options: Options,
        environment: Environment,
    ) -> Result<(), &'a [u8]> {
        *self = Converter::open_in(&mut MaybeUninit::uninit(), from, to, options, environment)?.clone();
        Ok(())
    }

    /// The same, where the converter will stay, which is faster than building and moving one.
    #[inline(always)]
    pub(crate) fn open_in<'a, 'p>(
        place: &'p mut MaybeUninit<Converter>,
        from: &'a [u8],
        to: &'a [u8],
        options: Options,
        environment: Environment,
    ) -> Result<&'p mut Converter, &'a [u8]> {
        let options = Options { lenient: options.lenient | environment.lenient, ..options };
        if let Some(from) = names::parse_plain(from, options.dialect)
            && let Some(to) = names::parse_plain(to, options.dialect)
        {
            return Ok(Converter::prepare(place, [(from, Suffixes::default()), (to, Suffixes::default())], options));
        }
        Converter::open_with_suffixes(place, from, to, options)
    }

    #[cold]
    #[inline(never)]
    fn open_with_suffixes<'a, 'p>(
        place: &'p mut MaybeUninit<Converter>,
        from: &'a [u8],
        to: &'a [u8],
        options: Options,
    ) -> Result<&'p mut Converter, &'a [u8]> {
        Ok(Converter::prepare(place, names::parse_pair(from, to, options.dialect, options.lenient)?, options))
    }

    #[inline(always)]
    fn prepare(
        place: &mut MaybeUninit<Converter>,
        [(from, from_suffixes), (to, to_suffixes)]: [(Charset, Suffixes); 2],
        options: Options,
    ) -> &mut Converter {
        let dialect = options.dialect;
        let appendix = from != Charset::UTF_8 && to != Charset::UTF_8 && from.scheme().is_bridged_to(to.scheme());
        let view = View { lenient: options.lenient | from_suffixes.lenient, appendix };
        let target_view = View { lenient: false, appendix };
        let asks_for_locale = options.transliterate && dialect == Dialect::Glibc;
        let policy = Policy {
            dialect,
            transliterate: options.transliterate | to_suffixes.translit,
            locale: if asks_for_locale { with_locale_name(Locale::named) } else { to_suffixes.locale },
            skip_invalid: options.ignore | to_suffixes.ignore,
            skip_unconvertible: options.ignore | to_suffixes.ignore | to_suffixes.discard_non_identical,
            drop_mark: options.drop_byte_order_mark,
        };
        let mut source = Source::BLANK;
        (source.charset, source.dialect, source.view) = (from, dialect, view);
        source.swaps_newlines = from_suffixes.zos_unix;
        let target =
            Target { charset: to, view: target_view, swaps_newlines: to_suffixes.zos_unix, policy, ..Target::BLANK };
        let converter = place.write(Converter { source, target, level: Level::chosen(), ..Converter::BLANK });
        // The blanks are UTF-8 already. A view that was just stored a byte at a time would be slow to load.
        if from != Charset::UTF_8 || view.lenient {
            converter.source.decoder.start(from.scheme(), dialect, view);
        }
        if to != Charset::UTF_8 {
            converter.target.encoder.start(to.scheme(), target_view);
        }
        converter
    }

    /// Converts as much of `input` as it can into `output`. Any split of either gives the same bytes.
    pub fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Progress {
        match self.convert_character(input, output.into()) {
            Character::Converted(written) => Progress::plain(Stop::Done, input.len(), written),
            Character::Incomplete => {
                let error = Error::at(Cause::Incomplete, self, input, 0..input.len(), None);
                Progress::plain(Stop::Incomplete(error), 0, 0)
            }
            Character::Other => self.convert_text(input, output.into(), None),
        }
    }

    /// Like [`Converter::convert`], but before it stops at an error it asks `replace` for text to write instead.
    pub fn convert_or_replace(&mut self, input: &[u8], output: &mut [u8], replace: &Replace) -> Progress {
        self.convert_text(input, output.into(), Some(&replace))
    }

    /// Ends the text: writes what was held back, returns the output to its initial shift state, and
    /// resets, but for the input's byte order. After [`Stop::OutputFull`] or [`Stop::Error`], call it again.
    pub fn finish(&mut self, output: &mut [u8]) -> Progress {
        match self.finish_silently().then_some(0).or_else(|| self.finish_short(output.into())) {
            Some(written) => Progress::plain(Stop::Done, 0, written),
            None => self.progress(output, None, |call| call.finish()),
        }
    }

    /// Like [`Converter::finish`], but the output goes on: the next input is another text, with a byte
    /// order of its own, to be appended to this one. `replace` serves for a letter that was held back.
    pub fn end_input(&mut self, output: &mut [u8], replace: &Replace) -> Progress {
        let progress = self.progress(output, Some(&replace), |call| call.end_input());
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

    /// No callback may be a hook.
    #[inline(never)]
    fn convert_text(&mut self, input: &[u8], mut output: Destination, callbacks: Option<&dyn Callbacks>) -> Progress {
        let mut buffer = Stage::buffer();
        let mut stage = Stage::new(&mut buffer, output.size());
        match self.convert_short(input, &mut stage, &mut output) {
            Short::Converted(written) => Progress::plain(Stop::Done, input.len(), written),
            Short::Partly(read) => self.progress_on(stage, output, callbacks, |call| call.convert(input, read)),
        }
    }

    /// [`Converter::call`], for a Rust caller.
    fn progress(
        &mut self,
        output: &mut [u8],
        callbacks: Option<&dyn Callbacks>,
        work: impl FnOnce(&mut Call) -> Result<(), Halt>,
    ) -> Progress {
        self.progress_on(Stage::new(&mut Stage::buffer(), output.len()), output.into(), callbacks, work)
    }

    /// The same, on a stage that may have output already.
    fn progress_on(
        &mut self,
        stage: Stage,
        output: Destination,
        callbacks: Option<&dyn Callbacks>,
        work: impl FnOnce(&mut Call) -> Result<(), Halt>,
    ) -> Progress {
        let mut error = Error::plain(Cause::Malformed);
        let Tally { halt, read, written, losses } = self.call(stage, output, callbacks, &mut error, work);
        let stop = match halt {
            Ok(()) => Stop::Done,
            Err(Halt::OutputFull) => Stop::OutputFull,
            Err(Halt::Error) if error.cause() == Cause::Incomplete => Stop::Incomplete(error),
            Err(Halt::Error) => Stop::Error(error),
        };
        Progress { stop, read, written, inexact: losses.inexact, skipped: losses.skipped }
    }

    /// Does one call's work, on a stage whose room is the size of `output`. `error` changes only with [`Halt::Error`].
    #[inline(always)]
    pub(crate) fn call(
        &mut self,
        stage: Stage,
        output: Destination,
        callbacks: Option<&dyn Callbacks>,
        error: &mut Error,
        work: impl FnOnce(&mut Call) -> Result<(), Halt>,
    ) -> Tally {
        let output = Output::new(stage, output, self.target.swaps_newlines);
        let mut call = Call { converter: self, output, callbacks, error, read: 0, losses: Losses::default() };
        let halt = work(&mut call);
        call.converter.source.position += call.read as u64;
        Tally { halt, read: call.read, written: call.output.end(), losses: call.losses }
    }
}

impl core::fmt::Debug for Converter {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.debug_struct("Converter").field("from", &self.source.charset).field("to", &self.target.charset).finish()
    }
}

/// Converts a whole text.
///
/// ```
/// assert_eq!(mojiconv::convert("EUC-JP", "Shift_JIS", b"\xB0\xA1")?, b"\x88\x9F");
/// # Ok::<(), mojiconv::Error>(())
/// ```
///
/// # Errors
/// If a name is not known, or at the first thing that is invalid or unconvertible.
pub fn convert(from: &str, to: &str, input: &[u8]) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    Converter::new(from, to)?.append_last(input, &mut output)?;
    Ok(output)
}
