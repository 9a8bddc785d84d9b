//! Plain conversion: the files, one after another, into one output.

use crate::arguments::{Arguments, is_iconv};
use crate::charmap::Bridge;
use crate::failure::Failure;
use crate::guess;
use crate::input::Input;
use crate::open_pair;
use crate::output::Output;
use crate::stream::Stream;
use mojiconv::{Cause, Dialect, Options, Problem, Replace};
use std::cell::Cell;

pub struct Conversion<'a> {
    arguments: &'a Arguments,
    options: Options,
    engine: Engine,
}

enum Engine {
    Charsets(Box<Stream>),
    Charmaps(Box<Bridge>),
}

impl Conversion<'_> {
    pub fn open(arguments: &Arguments) -> Result<Conversion<'_>, Failure> {
        let ((from, to), mut options) = (arguments.charsets(), arguments.options());
        // Until a file is guessed at.
        let from = if arguments.guess { "UTF-8" } else { from };
        // GNU's -c drops only what the suffixes and the substitutions leave, and must know whether it did.
        options.ignore &= !is_iconv();
        let engine = match Bridge::open(from, to, options)? {
            Some(bridge) => Engine::Charmaps(bridge.into()),
            None => Engine::Charsets(Stream::new(open_pair(from, to, options)?).into()),
        };
        Ok(Conversion { arguments, options, engine })
    }

    pub fn convert(&mut self, input: &mut Input, output: &mut Output) -> Result<(), Failure> {
        let (arguments, has_dropped) = (self.arguments, Cell::new(false));
        let (label, to) = arguments.charsets();
        let from = if arguments.guess { guess::source(arguments, input)? } else { label.to_owned() };
        let replace = |problem: Problem| {
            let dropped = || (arguments.omit && is_iconv()).then(String::new).inspect(|_| has_dropped.set(true));
            arguments.substitutions.replace(problem, &from).or_else(dropped)
        };
        let result = match &mut self.engine {
            Engine::Charsets(stream) => {
                if arguments.guess {
                    stream.change_source(open_pair(&from, to, self.options)?, &from, |bytes| output.write(bytes));
                }
                convert(stream, arguments, &from, self.options, input, &replace, output)
            }
            Engine::Charmaps(bridge) => {
                if arguments.guess {
                    bridge.change_source(&from)?;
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

    pub fn finish(mut self, output: &mut Output) -> Result<(), Failure> {
        self.end_output(output);
        // glibc's program fails after //IGNORE has skipped anything, though not after -c or a transliteration.
        let transliterates = self.arguments.charsets().1.to_ascii_uppercase().contains("TRANSLIT");
        let has_skipped = match self.engine {
            Engine::Charsets(stream) => stream.has_skipped && !(transliterates && stream.is_inexact),
            Engine::Charmaps(bridge) => bridge.has_skipped,
        };
        let reports_skips = self.options.dialect == Dialect::Glibc && !self.arguments.omit;
        if has_skipped && reports_skips { Err(Failure::Skipped) } else { Ok(()) }
    }

    fn end_output(&mut self, output: &mut Output) {
        match &mut self.engine {
            Engine::Charsets(stream) => stream.finish(|bytes| output.write(bytes)),
            Engine::Charmaps(bridge) => bridge.finish(output),
        }
    }
}

/// Converts a file between two charsets. The library leaves it to us to substitute for a character that the end cuts.
fn convert(
    stream: &mut Stream,
    arguments: &Arguments,
    from: &str,
    options: Options,
    input: &mut Input,
    replace: &Replace,
    output: &mut Output,
) -> Result<(), Failure> {
    let to = arguments.charsets().1;
    let result = stream.convert(input, replace, |bytes| output.send(bytes));
    if let Err(Failure::Text(_, error)) = &result
        && error.cause() == Cause::Incomplete
        && let Some(text) = arguments.substitutions.replace(Problem::Invalid(error.bytes()), from)
    {
        stream.change_source(open_pair("UTF-8", to, options)?, "UTF-8", |bytes| output.write(bytes));
        let is_written = stream.convert_text(text.as_bytes(), |bytes| output.write(bytes));
        stream.change_source(open_pair(from, to, options)?, from, |bytes| output.write(bytes));
        // GNU's program writes the substitution, and fails all the same.
        if is_written && !is_iconv() {
            return Ok(());
        }
    }
    result
}
