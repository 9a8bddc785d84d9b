//! The `mojiconv` command.

mod advice;
mod arguments;
mod charmap;
mod conversion;
mod exec;
mod failure;
mod filter;
mod format;
mod guess;
mod headers;
mod in_place;
mod input;
mod interrupt;
mod mail;
mod meter;
mod output;
mod repair;
mod replacement;
mod stream;
mod subst;
mod system;
mod tools;

use arguments::{Arguments, Command, Mode, is_iconv};
use clap::CommandFactory;
use failure::Failure;
use input::Input;
use mojiconv::{Converter, Options};
use output::{Output, Sink, with_output};
use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    system::start();
    let arguments = Arguments::get();
    if let Some(Command::Exec(exec)) = &arguments.command {
        return exec.run();
    }
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report(arguments.silent);
            ExitCode::FAILURE
        }
    }
}

/// The charsets are opened before the output, so that a wrong name makes no file.
fn run(arguments: &Arguments) -> Result<(), Failure> {
    match arguments.mode() {
        Mode::Describe => with_output(arguments, |output| describe(arguments, output)),
        Mode::Rewrite if arguments.in_place => in_place::run(arguments),
        Mode::Rewrite => {
            let mut filter = filter::open(arguments)?;
            with_output(arguments, |output| {
                let result = each_file(arguments, output, |input, output| filter.pass(input, output));
                result.and(filter.finish(output))
            })
        }
        Mode::Detect => with_output(arguments, |output| {
            each_file(arguments, output, |input, output| guess::detect(arguments, input, output))
        }),
        Mode::Check => each_file_with(arguments, tools::check),
        Mode::Explain => each_file_with(arguments, tools::explain),
        Mode::BestLabel => each_file_with(arguments, |converter, input, output| {
            tools::best_label(converter, input, output, arguments.files().len() > 1)
        }),
        Mode::Wrap(columns) => {
            each_file_with(arguments, |converter, input, output| tools::wrap(converter, columns, input, output))
        }
        Mode::EncodeHeader | Mode::DecodeHeader => {
            let mut kept = None;
            each_file_with(arguments, |converter, input, output| {
                headers::process(kept.get_or_insert_with(|| headers::filter(arguments, converter)), input, output)
            })
        }
    }
}

/// Runs a tool that takes its charsets from a converter.
fn each_file_with(
    arguments: &Arguments,
    mut tool: impl FnMut(&Converter, &mut Input, &mut Output) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let ((from, to), options) = (arguments.charsets(), arguments.options());
    if let Some(charmap) = [from, to].into_iter().find(|name| charmap::Operand::parse(name, options).is_some()) {
        return Err(Failure::File(charmap.to_owned(), io::Error::other("the mail tools take no charmap")));
    }
    // The header tools guess for each word.
    let guesses = arguments.guess && arguments.mode() != Mode::DecodeHeader;
    let converter = open_pair(if guesses { "UTF-8" } else { from }, to, options)?;
    with_output(arguments, |output| {
        each_file(arguments, output, |input, output| match guesses {
            true => tool(&open_pair(&guess::source(arguments, input)?, to, options)?, input, output),
            false => tool(&converter, input, output),
        })
    })
}

/// A file that cannot be opened is reported and passed over. Bad text stops everything, but not in GNU's program.
fn each_file(
    arguments: &Arguments,
    output: &mut Output,
    mut work: impl FnMut(&mut Input, &mut Output) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut verdict = Ok(());
    for path in arguments.files() {
        let opened = Input::open(path, arguments, output);
        let run = |mut input| work(&mut input, output).map_err(|failure| advice::advise(failure, arguments, &input));
        let failure = match opened.map(run) {
            Ok(Ok(())) => continue,
            Ok(Err(Failure::Findings)) => {
                verdict = verdict.and(Err(Failure::Findings));
                continue;
            }
            Ok(Err(failure)) if !is_iconv() => return Err(failure),
            Ok(Err(failure)) | Err(failure) => failure,
        };
        output.flush()?;
        failure.report(arguments.silent);
        verdict = Err(Failure::Reported);
    }
    verdict
}

fn open_pair(from: &str, to: &str, options: Options) -> Result<Converter, Failure> {
    let unknown = |error: mojiconv::Error| Failure::UnknownCharset(error.unknown_name().unwrap_or_default().to_owned());
    Converter::with_options(from, to, options).map_err(unknown)
}

/// `--list` and `--completions`.
fn describe(arguments: &Arguments, output: &mut Output) -> Result<(), Failure> {
    let mut text = Vec::new();
    match arguments.completions {
        Some(shell) => clap_complete::generate(
            shell,
            &mut Arguments::with_charset_names(Arguments::command()),
            "mojiconv",
            &mut text,
        ),
        None => mojiconv::charsets()
            .for_each(|charset| _ = writeln!(text, "{}", charset.names().collect::<Vec<_>>().join(" "))),
    }
    output.write(&text);
    Ok(())
}
