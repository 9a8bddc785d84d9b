//! The `mojiconv` command.

mod arguments;
mod exec;
mod failure;
mod headers;
mod input;
mod meter;
mod output;
mod stream;
mod subst;
mod tools;

use arguments::{Arguments, Command, Mode};
use clap::{CommandFactory, Parser};
use failure::Failure;
use input::Input;
use mojiconv::{Converter, Dialect, Options};
use output::Output;
use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    // SAFETY: no other thread exists yet. The first call gives the locale's charset to the empty
    // name, and the second lets a closed pipe end the process quietly, as it does any filter.
    unsafe {
        libc::setlocale(libc::LC_CTYPE, c"".as_ptr());
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
    }
    let arguments = Arguments::parse();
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

fn run(arguments: &Arguments) -> Result<(), Failure> {
    let converter = arguments.mode().reads_input().then(|| open(arguments)).transpose()?;
    let mut output = Output::open(arguments.output.as_deref())?;
    let result = match converter {
        Some(converter) => process(arguments, converter, &mut output),
        None => describe(arguments, &mut output),
    };
    // A failed write outranks whatever else went wrong, since the output is then not what was promised.
    output.close(matches!(result, Ok(()) | Err(Failure::Findings))).and(result)
}

fn open(arguments: &Arguments) -> Result<Converter, Failure> {
    let (from, to) = arguments.charsets();
    open_pair(from, to, arguments.options())
}

fn open_pair(from: &str, to: &str, options: Options) -> Result<Converter, Failure> {
    Converter::with_options(from, to, options).map_err(|_| {
        let is_from_known = Converter::with_options(from, "UTF-8", options).is_ok();
        Failure::UnknownCharset(if is_from_known { to } else { from }.to_owned())
    })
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

/// Does the work on each file. One that cannot be opened is reported and passed over; bad text stops everything.
fn process(arguments: &Arguments, converter: Converter, output: &mut Output) -> Result<(), Failure> {
    let (mut stream, mut verdict) = (stream::Stream::new(converter.clone()), Ok(()));
    let replace = |problem: mojiconv::Problem| arguments.substitutions.replace(problem, arguments.charsets().0);
    let result = arguments.files().into_iter().try_for_each(|path| {
        let mut input = match Input::open(path, arguments, output) {
            Ok(input) => input,
            Err(failure) => {
                failure.report(arguments.silent);
                verdict = Err(Failure::Reported);
                return Ok(());
            }
        };
        let input = &mut input;
        match arguments.mode() {
            Mode::Check if tools::check(&converter, input, output)? => Ok(()),
            Mode::Check => {
                verdict = std::mem::replace(&mut verdict, Ok(())).and(Err(Failure::Findings));
                Ok(())
            }
            Mode::Explain => tools::explain(&converter, input, output),
            Mode::BestLabel => tools::best_label(&converter, input, output, arguments.files().len() > 1),
            Mode::Wrap(columns) => tools::wrap(&converter, columns, input, output),
            Mode::EncodeHeader | Mode::DecodeHeader => headers::process(arguments, input, output),
            Mode::Convert | Mode::Describe => stream.convert(input, &replace, |bytes| output.send(bytes)),
        }
    });
    stream.finish(|bytes| output.write(bytes));
    // glibc's program fails after //IGNORE has skipped anything, though not after -c.
    let reports_skips = arguments.options().dialect == Dialect::Glibc && !arguments.omit;
    result.and(verdict).and(if stream.has_skipped && reports_skips { Err(Failure::Skipped) } else { Ok(()) })
}
