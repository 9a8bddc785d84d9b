//! One call of `iconv` on a descriptor of ours.
//!
//! Each kind of call has a function of its own, so that none pays for another's registers and stack.

use super::buffers::{Input, Output};
use super::descriptor::{Descriptor, Outcome};
use crate::convert::{Callbacks, Character, Halt, Tally};
use crate::stage::Destination;
use crate::{Cause, Converter, Error};

#[inline(always)]
pub fn convert(descriptor: &mut Descriptor, input: Option<Input>, output: Output) -> usize {
    match input {
        Some(input) if Converter::may_be_one_character(input.bytes()) => convert_character(descriptor, input, output),
        Some(input) => convert_text(descriptor, input, output),
        None => finish(descriptor, output),
    }
}

#[inline(never)]
fn convert_character(descriptor: &mut Descriptor, mut input: Input, mut output: Output) -> usize {
    let (Descriptor { converter, callbacks, details, .. }, bytes) = (&mut *descriptor, input.bytes());
    match if callbacks.watches() { Character::Other } else { converter.convert_character(bytes, output.destination()) }
    {
        Character::Converted(written) => {
            input.advance(bytes.len());
            output.advance(written);
            descriptor.conclude(Outcome::Success, 0)
        }
        Character::Incomplete => {
            if let Some(error) = details.first_mut() {
                error.record(Cause::Incomplete, converter, bytes, 0..bytes.len(), None);
            }
            descriptor.conclude(Outcome::Failed(Cause::Incomplete), 0)
        }
        Character::Other => convert_text(descriptor, input, output),
    }
}

#[inline(never)]
fn convert_text(descriptor: &mut Descriptor, mut input: Input, output: Output) -> usize {
    perform(
        descriptor,
        output,
        #[inline(always)]
        |converter, output, callbacks, error| {
            let bytes = input.bytes();
            let tally = converter.call(
                output,
                callbacks,
                error,
                #[inline(always)]
                |call| call.convert(bytes),
            );
            input.advance(tally.read);
            tally
        },
    )
}

#[inline(never)]
fn finish(descriptor: &mut Descriptor, output: Output) -> usize {
    if !output.is_given() {
        descriptor.converter.start_over();
        return descriptor.conclude(Outcome::Success, 0);
    }
    perform(descriptor, output, Converter::finish_call)
}

/// Lends `work` the parts of the descriptor, and turns what it did into iconv's result.
#[inline(always)]
fn perform(
    descriptor: &mut Descriptor,
    mut output: Output,
    work: impl FnOnce(&mut Converter, Destination, Option<&dyn Callbacks>, &mut Error) -> Tally,
) -> usize {
    let Descriptor { converter, callbacks, details, .. } = descriptor;
    let mut spare = None;
    let error = details.first_mut().unwrap_or_else(|| spare.insert(Error::plain(Cause::Malformed)));
    let callbacks = Some(&*callbacks as &dyn Callbacks).filter(|_| callbacks.has_any());
    let Tally { halt, written, losses, .. } = work(converter, output.destination(), callbacks, error);
    output.advance(written);
    let outcome = match halt {
        Ok(()) if losses.skipped && converter.fails_after_skip(losses.inexact) => Outcome::Skipped,
        Ok(()) => return descriptor.conclude(Outcome::Success, losses.inexact),
        Err(Halt::OutputFull) => Outcome::OutputFull,
        Err(Halt::Error) => Outcome::Failed(error.cause()),
    };
    descriptor.conclude(outcome, 0)
}
