//! One call of `iconv` on a descriptor of ours.

use super::buffers::Cursor;
use super::descriptor::Descriptor;
use super::report::Outcome;
use crate::Dialect;
use crate::codec::few::Way;
use crate::convert::{AfterError, Call, Callbacks, Halt};
use crate::simd::{Buffer, Stage};

#[inline(always)]
pub fn convert(descriptor: &mut Descriptor, input: Option<Cursor>, output: Option<Cursor>) -> usize {
    match input {
        Some(input) if descriptor.has_callbacks => convert_with_callbacks(descriptor, input, output),
        Some(input) if matches!(descriptor.last, Outcome::Failed) => {
            descriptor.converter.after_error::<Resume>()(descriptor, input, output)
        }
        Some(input) => convert_short(descriptor, input, output),
        None if descriptor.converter.finish_silently() => descriptor.conclude(Outcome::Success, 0),
        None => finish(descriptor, output),
    }
}

#[inline(never)]
fn convert_with_callbacks(descriptor: &mut Descriptor, input: Cursor, output: Option<Cursor>) -> usize {
    convert_all(descriptor, &mut Stage::buffer(), input, output)
}

#[inline(never)]
fn convert_short(descriptor: &mut Descriptor, input: Cursor, mut output: Option<Cursor>) -> usize {
    let buffer = &mut Stage::buffer();
    let (read, written) = descriptor.converter.convert_short(buffer, input.input(), Cursor::output(&mut output));
    input.advance(read);
    output.as_ref().inspect(|output| output.advance(written));
    if input.input().is_empty() {
        return descriptor.conclude(Outcome::Success, 0);
    }
    convert_all(descriptor, buffer, input, output)
}

struct Resume;

impl AfterError for Resume {
    type Function = fn(&mut Descriptor, Cursor, Option<Cursor>) -> usize;

    #[inline(always)]
    fn with<W: Way>() -> Self::Function {
        convert_after_error::<W>
    }
}

#[inline(never)]
fn convert_after_error<W: Way>(descriptor: &mut Descriptor, input: Cursor, mut output: Option<Cursor>) -> usize {
    let buffer = &mut Stage::buffer();
    let (read, written, has_failed) = descriptor.converter.convert_to_error::<W>(
        buffer,
        input.input(),
        Cursor::output(&mut output),
        &mut descriptor.error,
    );
    input.advance(read);
    output.as_ref().inspect(|output| output.advance(written));
    if has_failed { descriptor.fail_with(libc::EILSEQ) } else { convert_all(descriptor, buffer, input, output) }
}

#[inline(never)]
fn convert_all(descriptor: &mut Descriptor, buffer: &mut Buffer, input: Cursor, output: Option<Cursor>) -> usize {
    let (result, read) = perform(
        descriptor,
        buffer,
        output,
        #[inline(always)]
        |call| call.convert(input.input()),
    );
    input.advance(read);
    result
}

#[inline(never)]
fn finish(descriptor: &mut Descriptor, mut output: Option<Cursor>) -> usize {
    let buffer = &mut Stage::buffer();
    match (descriptor.converter.finish_short(buffer, Cursor::output(&mut output)), output) {
        (Some(written), Some(output)) => output.advance(written),
        (Some(_), None) => {}
        (None, None) => descriptor.converter.reset(),
        (None, output) => return perform(descriptor, buffer, output, |call| call.finish()).0,
    }
    descriptor.conclude(Outcome::Success, 0)
}

/// Returns iconv's result, and how much was read.
#[inline(never)]
fn perform(
    descriptor: &mut Descriptor,
    buffer: &mut Buffer,
    mut output: Option<Cursor>,
    work: impl FnOnce(&mut Call) -> Result<(), Halt>,
) -> (usize, usize) {
    let Descriptor { converter, callbacks, has_callbacks, error, .. } = descriptor;
    let callbacks = Some(&*callbacks as &dyn Callbacks).filter(|_| *has_callbacks);
    let (halt, tally) = converter.call(buffer, Cursor::output(&mut output), callbacks, error, work);
    output.inspect(|output| output.advance(tally.written));
    let outcome = match halt {
        Ok(()) if tally.skipped && converter.source.dialect == Dialect::Glibc => Outcome::Skipped,
        Ok(()) => Outcome::Success,
        Err(Halt::OutputFull) => Outcome::OutputFull,
        Err(Halt::Error) => Outcome::Failed,
    };
    (descriptor.conclude(outcome, tally.inexact), tally.read)
}
