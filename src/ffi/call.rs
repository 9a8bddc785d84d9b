//! One call of `iconv` on a descriptor of ours.

use super::buffers::{Input, Output};
use super::descriptor::Descriptor;
use super::report::Outcome;
use crate::convert::{Call, Callbacks, Halt};
use crate::stage::{Buffer, Stage};
use crate::{Cause, Dialect, Error};

#[inline(always)]
pub fn convert(descriptor: &mut Descriptor, input: Option<Input>, mut output: Output) -> usize {
    if let Some(input) = input {
        return convert_text(descriptor, input, output);
    }
    match descriptor.converter.finish_short(output.destination()) {
        Some(written) => output.advance(written),
        None if output.is_given() => return finish(descriptor, output),
        None => descriptor.converter.start_over(),
    }
    descriptor.conclude(Outcome::Success, 0)
}

#[inline(never)]
fn convert_text(descriptor: &mut Descriptor, mut input: Input, mut output: Output) -> usize {
    // Both roads use this buffer, to spare the stack.
    let buffer = &mut Stage::buffer();
    if !descriptor.callbacks.has_any()
        && let (read @ 1.., written) = descriptor.converter.convert_short(buffer, input.bytes(), output.destination())
    {
        input.advance(read);
        output.advance(written);
        if input.bytes().is_empty() {
            return descriptor.conclude(Outcome::Success, 0);
        }
    }
    let (result, read) = perform(
        descriptor,
        buffer,
        output,
        #[inline(always)]
        |call| call.convert(input.bytes()),
    );
    input.advance(read);
    result
}

#[inline(never)]
fn finish(descriptor: &mut Descriptor, output: Output) -> usize {
    perform(descriptor, &mut Stage::buffer(), output, |call| call.finish()).0
}

/// Returns iconv's result, and how much was read.
#[inline(never)]
fn perform(
    descriptor: &mut Descriptor,
    buffer: &mut Buffer,
    mut output: Output,
    work: impl FnOnce(&mut Call) -> Result<(), Halt>,
) -> (usize, usize) {
    let Descriptor { converter, callbacks, details, .. } = descriptor;
    let mut spare = None;
    let error = details.first_mut().unwrap_or_else(|| spare.insert(Error::plain(Cause::Malformed)));
    let callbacks = Some(&*callbacks as &dyn Callbacks).filter(|_| callbacks.has_any());
    let (halt, tally) = converter.call(buffer, output.destination(), callbacks, error, work);
    output.advance(tally.written);
    // glibc fails after a skip, unless it has transliterated something too.
    let has_transliterated = converter.target.policy.transliterate && tally.inexact > 0;
    let outcome = match halt {
        Ok(()) if tally.skipped && converter.source.dialect == Dialect::Glibc && !has_transliterated => {
            Outcome::Skipped
        }
        Ok(()) => Outcome::Success,
        Err(Halt::OutputFull) => Outcome::OutputFull,
        Err(Halt::Error) => Outcome::Failed(error.cause()),
    };
    (descriptor.conclude(outcome, tally.inexact), tally.read)
}
