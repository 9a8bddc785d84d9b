//! The conversion loop, and what to do at an error: stop, skip, transliterate or call back.

mod bulk;
mod error;
mod explain;
mod output;
mod source;
mod step;
mod target;

pub use error::Error;
pub(crate) use explain::Spelt;
use output::Output;
pub(crate) use source::Source;
#[cfg_attr(not(feature = "c-api"), allow(unused_imports, reason = "only the C layer has callbacks"))]
pub(crate) use step::{Callbacks, Replacement};
pub(crate) use target::{Policy, Target};

use crate::charset::View;
use crate::codec::Dialect;
use crate::names::Name;
use crate::simd::Stage;
use crate::system::Environment;
use alloc::vec::Vec;
use bulk::Bulk;
use step::Call;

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
    /// Drop a U+FEFF that starts the input, if the target charset lacks it.
    pub drop_byte_order_mark: bool,
}

/// Why a call returned.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Stop {
    /// All the input was converted. Pass more, or call [`Converter::finish`].
    Done,
    /// The next character does not fit. Make room, and pass the unread input again.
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

/// Converts a stream from one charset to another. It holds no heap memory.
///
/// A name is `CHARSET[; parameter=value]...[//SUFFIX]...`, as for `iconv_open`. Opening reads the
/// environment variables `MOJICONV_LENIENT` and `MOJICONV_SIMD`.
#[derive(Clone)]
pub struct Converter {
    pub(crate) source: Source,
    pub(crate) target: Target,
    bulk: Bulk,
}

impl Converter {
    /// Opens a converter with the default options.
    ///
    /// # Errors
    /// [`crate::Cause::UnknownCharset`], if either name is not known.
    pub fn new(from: &str, to: &str) -> Result<Converter, Error> {
        Converter::with_options(from, to, Options::default())
    }

    /// Opens a converter.
    ///
    /// # Errors
    /// [`crate::Cause::UnknownCharset`], if either name is not known.
    pub fn with_options(from: &str, to: &str, options: Options) -> Result<Converter, Error> {
        Converter::open(from.as_bytes(), to.as_bytes(), options, Environment::read())
    }

    #[inline]
    pub(crate) fn open(from: &[u8], to: &[u8], options: Options, environment: Environment) -> Result<Converter, Error> {
        let parse = |name| Name::parse(name, options.dialect).ok_or_else(|| Error::unknown_charset(name));
        let (from, to) = (parse(from)?, parse(to)?);
        let appendix = from.charset.scheme().is_bridged_to(to.charset.scheme());
        let lenient = options.lenient || from.suffixes.lenient || environment.lenient;
        let ignore = options.ignore || to.suffixes.ignore;
        let policy = Policy {
            dialect: options.dialect,
            transliterate: to.suffixes.translit,
            skip_invalid: ignore,
            skip_unconvertible: ignore || to.suffixes.discard_non_identical,
            drop_mark: options.drop_byte_order_mark,
        };
        Ok(Converter {
            source: Source::new(from, options.dialect, View { lenient, appendix }),
            target: Target::new(to, appendix, policy),
            bulk: Bulk::new(environment.level),
        })
    }

    /// Converts as much of `input` as it can into `output`. Any split of either gives the same bytes.
    pub fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Progress {
        self.convert_with(input, output, None)
    }

    #[inline]
    pub(crate) fn convert_with(&mut self, input: &[u8], output: &mut [u8], callbacks: Option<&dyn Callbacks>) -> Progress {
        self.call(output, callbacks, |call| call.convert(input))
    }

    /// Ends the text: writes what was held back, returns the output to its initial shift state, and
    /// resets. After [`Stop::OutputFull`] or [`Stop::Error`], call it again.
    pub fn finish(&mut self, output: &mut [u8]) -> Progress {
        self.finish_with(output, None)
    }

    #[inline]
    pub(crate) fn finish_with(&mut self, output: &mut [u8], callbacks: Option<&dyn Callbacks>) -> Progress {
        self.call(output, callbacks, |call| call.end_input().and_then(|()| call.end_output()))
    }

    /// Like [`Converter::finish`], but the output goes on: the next input is another text, to be
    /// appended to this one.
    pub fn end_input(&mut self, output: &mut [u8]) -> Progress {
        self.call(output, None, |call| call.end_input())
    }

    /// Goes on after an error: writes `text`, whole or not at all, in place of [`Error::bytes`]. These
    /// must start `input`, and count as read.
    pub fn replace(&mut self, input: &[u8], text: &str, output: &mut [u8]) -> Progress {
        self.call(output, None, |call| call.replace(input, text))
    }

    /// Returns to the initial state, and forgets what was held back.
    pub fn reset(&mut self) {
        self.source.reset();
        self.target.reset();
    }

    #[inline(always)]
    fn call(
        &mut self,
        output: &mut [u8],
        callbacks: Option<&dyn Callbacks>,
        work: impl FnOnce(&mut Call) -> Result<(), Stop>,
    ) -> Progress {
        let mut buffer = Stage::buffer();
        let output = Output::new(&mut buffer, output, self.target.swaps_newlines);
        let mut call = Call { converter: self, output, callbacks, read: 0, inexact: 0, skipped: false };
        let stop = work(&mut call).err().unwrap_or(Stop::Done);
        call.output.flush();
        call.converter.source.position += call.read as u64;
        Progress { stop, read: call.read, written: call.output.written(), inexact: call.inexact, skipped: call.skipped }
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
