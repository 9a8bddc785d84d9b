//! Plain conversion: the files, one after another, into one output.

use crate::arguments::{Arguments, is_iconv};
use crate::charmap::Bridge;
use crate::failure::Failure;
use crate::filter::Filter;
use crate::guess::{self, Windows};
use crate::input::Input;
use crate::open_pair;
use crate::output::Sink;
use crate::stream::Stream;
use mojiconv::{Cause, Options, Problem, Replace};
use std::cell::Cell;
use std::ops::Range;

pub struct Conversion<'a> {
    arguments: &'a Arguments,
    to: &'a str,
    options: Options,
    engine: Engine,
}

enum Engine {
    Charsets(Box<Stream>),
    Charmaps(Box<Bridge>),
}

impl<'a> Conversion<'a> {
    pub fn open(arguments: &'a Arguments, to: &'a str) -> Result<Conversion<'a>, Failure> {
        // Until a file is guessed at.
        let from = if arguments.guess { "UTF-8" } else { arguments.charsets().0 };
        let mut options = arguments.options();
        // GNU's -c drops only what the suffixes and the substitutions leave, and must know whether it did.
        options.ignore &= !is_iconv();
        let engine = match Bridge::open(from, to, options)? {
            Some(bridge) => Engine::Charmaps(bridge.into()),
            None => Engine::Charsets(Stream::new(open_pair(from, to, options)?).into()),
        };
        Ok(Conversion { arguments, to, options, engine })
    }

    fn end_output(&mut self, output: &mut dyn Sink) {
        match &mut self.engine {
            Engine::Charsets(stream) => stream.finish(output),
            Engine::Charmaps(bridge) => bridge.finish(output),
        }
    }
}

impl Filter for Conversion<'_> {
    fn pass(&mut self, input: &mut Input, output: &mut dyn Sink) -> Result<(), Failure> {
        let Conversion { arguments, to, options, .. } = *self;
        let (from, has_dropped) = (arguments.charsets().0, Cell::new(false));
        let replace = |problem: Problem| {
            // GNU's program drops a tag character silently, even without -c.
            let counts = !matches!(problem, Problem::Unconvertible('\u{E0000}'..='\u{E007F}'));
            let dropped =
                || (arguments.omit && is_iconv()).then(String::new).inspect(|_| has_dropped.update(|it| it | counts));
            arguments.substitutions.replace(problem, from).or_else(dropped)
        };
        let result = match &mut self.engine {
            Engine::Charsets(stream) => {
                let from = from.to_owned();
                let mut text = Text { arguments, stream, from, to, options, start: 0, replace: &replace, output };
                if arguments.guess { text.convert_stretches(input) } else { text.convert(input) }
            }
            Engine::Charmaps(bridge) => {
                if arguments.guess {
                    bridge.change_source(&guess::source(arguments, input)?)?;
                }
                bridge.convert(input, &replace, output)
            }
        };
        // GNU's program makes a whole text of each file.
        if is_iconv() {
            self.end_output(output);
        }
        result.and(if has_dropped.get() { Err(Failure::Findings) } else { Ok(()) })
    }

    fn finish(&mut self, output: &mut dyn Sink) -> Result<(), Failure> {
        self.end_output(output);
        let has_failed = match &mut self.engine {
            Engine::Charsets(stream) => stream.take_failed_skip(),
            Engine::Charmaps(bridge) => bridge.take_failed_skip(),
        };
        if has_failed && !self.arguments.omit { Err(Failure::Skipped) } else { Ok(()) }
    }
}

/// The conversion of one file between charsets.
struct Text<'a> {
    arguments: &'a Arguments,
    stream: &'a mut Stream,
    from: String,
    to: &'a str,
    options: Options,
    /// Where in the file the stream began to read `from`.
    start: u64,
    replace: &'a Replace<'a>,
    output: &'a mut dyn Sink,
}

impl Text<'_> {
    fn convert(&mut self, input: &mut Input) -> Result<(), Failure> {
        let (mut has_more, mut used) = (true, 0);
        while has_more {
            has_more = input.refill(used)?;
            used = self.feed(input, 0..input.bytes().len(), !has_more)?;
            self.output.flush()?;
        }
        Ok(())
    }

    /// Reads each stretch of lines in the charset that is guessed for it.
    fn convert_stretches(&mut self, input: &mut Input) -> Result<(), Failure> {
        let (mut windows, mut current, mut used) = (Windows::new(self.arguments), None, 0);
        while let Some(stretches) = windows.next(input, used)? {
            let mut start = 0;
            used = 0;
            for (end, charset) in stretches {
                if current != Some(charset) {
                    if current.replace(charset).is_some() {
                        used = self.feed(input, used..start, true)?;
                    }
                    self.from = guess::announce(self.arguments, input, used, charset);
                    self.start = input.offset() + used as u64;
                    self.read_as(&self.from.clone())?;
                }
                (used, start) = (self.feed(input, used..end, false)?, end);
            }
            self.output.flush()?;
        }
        self.feed(input, used..input.bytes().len(), true).map(drop)
    }

    /// Converts some of the bytes in hand, and returns where it stopped.
    fn feed(&mut self, input: &Input, range: Range<usize>, is_end: bool) -> Result<usize, Failure> {
        let error = match self.stream.feed(&input.bytes()[range.clone()], is_end, self.replace, self.output) {
            Ok(used) => return Ok(range.start + used),
            Err(error) => error,
        };
        // The library leaves it to us to substitute for a character that the end cuts.
        if error.cause() == Cause::Incomplete
            && let Some(text) = self.arguments.substitutions.replace(Problem::Invalid(error.bytes()), &self.from)
        {
            self.read_as("UTF-8")?;
            let is_written = self.stream.feed(text.as_bytes(), true, &|_| None, self.output).is_ok();
            self.read_as(&self.from.clone())?;
            // GNU's program writes the substitution, and fails all the same.
            if is_written && !is_iconv() {
                return Ok(range.end);
            }
        }
        Err(input.locate_from(self.start, error))
    }

    fn read_as(&mut self, from: &str) -> Result<(), Failure> {
        self.stream.change_source(open_pair(from, self.to, self.options)?, self.output);
        Ok(())
    }
}
