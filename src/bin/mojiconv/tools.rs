//! Runs the streaming mail tools on a file.

use crate::failure::Failure;
use crate::input::Input;
use crate::output::{Output, Sink};
use mojiconv::Converter;
use mojiconv::mail::{Breach, Checker, Explainer, Labeller, Run, Wrapper};
use std::num::NonZeroUsize;

pub fn check(converter: &Converter, input: &mut Input, output: &mut Output) -> Result<(), Failure> {
    let (mut checker, name, mut is_clean) = (Checker::new(converter).with_notes(), input.name.clone(), true);
    let mut report = |breach: Breach, output: &mut Output| {
        output.write(format!("{name}:{breach}\n").as_bytes());
        is_clean &= breach.is_note;
    };
    input.feed(|bytes| {
        checker.feed(bytes, |breach| report(breach, output));
        output.flush().map(Ok)
    })?;
    checker.finish(|breach| report(breach, output));
    if is_clean { Ok(()) } else { Err(Failure::Findings) }
}

pub fn explain(converter: &Converter, input: &mut Input, output: &mut Output) -> Result<(), Failure> {
    let is_coloured = output.is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let row = |run: Run| {
        let Run { offset, escape, set, text, is_valid, .. } = run;
        match is_valid {
            _ if !is_coloured => format!("{run}\n"),
            true => {
                format!("\x1b[2m{offset:>8}\x1b[0m  \x1b[33m{escape:<12}\x1b[0m  \x1b[36m{set:<17}\x1b[0m  {text}\n")
            }
            false => format!("\x1b[31m{run}\x1b[0m\n"),
        }
    };
    let mut explainer = Explainer::new(converter);
    input.feed(|bytes| {
        explainer.feed(bytes, |run| output.write(row(run).as_bytes()));
        output.flush().map(Ok)
    })?;
    explainer.finish(|run| output.write(row(run).as_bytes()));
    Ok(())
}

pub fn best_label(
    converter: &Converter,
    input: &mut Input,
    output: &mut Output,
    is_named: bool,
) -> Result<(), Failure> {
    let mut labeller = Labeller::new(converter);
    input.feed(|bytes| Ok(labeller.feed(bytes)))?;
    let label = labeller.finish().map_err(|error| input.locate(error))?;
    output.send(if is_named { format!("{}: {label}\n", input.name) } else { format!("{label}\n") }.as_bytes())
}

pub fn wrap(
    converter: &Converter,
    columns: NonZeroUsize,
    input: &mut Input,
    output: &mut Output,
) -> Result<(), Failure> {
    let mut wrapper = Wrapper::new(converter, columns);
    input.feed(|bytes| {
        let result = wrapper.feed(bytes, |bytes| output.write(bytes));
        output.flush().map(|()| result)
    })?;
    wrapper.finish(|bytes| output.write(bytes)).map_err(|error| input.locate(error))
}
