//! One call of `iconv` on a descriptor of ours.
//!
//! Each kind of call has a function of its own, so that none pays for another's registers and stack.

use super::buffers::{Input, Output, Room};
use super::descriptor::{Descriptor, Outcome};
use crate::convert::{Call, Callbacks, Character, Halt, Short, Tally};
use crate::stage::Stage;
use crate::{Cause, Converter, Error};

#[inline(always)]
pub fn convert(descriptor: &mut Descriptor, input: Option<Input>, Output(room): Output) -> usize {
    match (input, room) {
        (Some(input), Some(room)) if Converter::may_be_one_character(input.len()) => {
            convert_character(descriptor, input, room)
        }
        (Some(input), Some(room)) => convert_text(descriptor, input, room),
        (Some(input), None) => convert_without_room(descriptor, input),
        (None, _) if descriptor.converter.finish_silently() => descriptor.conclude(Outcome::Success, 0),
        (None, Some(room)) => finish(descriptor, room),
        (None, None) => reset(descriptor),
    }
}

#[inline(never)]
fn convert_character(descriptor: &mut Descriptor, mut input: Input, mut room: Room) -> usize {
    let Descriptor { converter, callbacks, details, .. } = descriptor;
    if callbacks.watches() || !Converter::may_be_one_character(input.len()) {
        return convert_text(descriptor, input, room);
    }
    let bytes = input.bytes();
    match converter.convert_character(bytes, room.destination()) {
        Character::Converted(written) => {
            input.advance(bytes.len());
            room.advance(written);
            descriptor.conclude(Outcome::Success, 0)
        }
        Character::Incomplete => {
            if let Some(error) = details.first_mut() {
                error.record(Cause::Incomplete, converter, bytes, 0..bytes.len(), None);
            }
            descriptor.conclude(Outcome::Failed(Cause::Incomplete), 0)
        }
        Character::Other => convert_text(descriptor, input, room),
    }
}

#[inline(never)]
fn convert_text(descriptor: &mut Descriptor, mut input: Input, mut room: Room) -> usize {
    let (mut buffer, bytes, mut destination) = (Stage::buffer(), input.bytes(), room.destination());
    let mut stage = Stage::new(&mut buffer, destination.size());
    let short = match descriptor.callbacks.watches() {
        false => descriptor.converter.convert_short(bytes, &mut stage, &mut destination),
        true => Short::Partly(0),
    };
    match short {
        Short::Converted(written) => {
            input.advance(bytes.len());
            room.advance(written);
            descriptor.conclude(Outcome::Success, 0)
        }
        Short::Partly(start) => convert_from(descriptor, stage, input, start, Output(Some(room))),
    }
}

#[cold]
#[inline(never)]
fn convert_without_room(descriptor: &mut Descriptor, input: Input) -> usize {
    convert_from(descriptor, Stage::new(&mut Stage::buffer(), 0), input, 0, Output(None))
}

/// The output of the input before `start` is on the stage.
#[inline(never)]
fn convert_from(descriptor: &mut Descriptor, stage: Stage, mut input: Input, start: usize, output: Output) -> usize {
    let (result, read) = perform(descriptor, stage, output, |call| call.convert(input.bytes(), start));
    input.advance(read);
    result
}

#[inline(never)]
fn finish(descriptor: &mut Descriptor, mut room: Room) -> usize {
    let Some(written) = descriptor.converter.finish_short(room.destination()) else {
        return finish_fully(descriptor, room);
    };
    room.advance(written);
    descriptor.conclude(Outcome::Success, 0)
}

#[inline(never)]
fn finish_fully(descriptor: &mut Descriptor, mut room: Room) -> usize {
    let size = room.destination().size();
    perform(descriptor, Stage::new(&mut Stage::buffer(), size), Output(Some(room)), |call| call.finish()).0
}

#[inline(never)]
fn reset(descriptor: &mut Descriptor) -> usize {
    descriptor.converter.start_over();
    descriptor.conclude(Outcome::Success, 0)
}

/// Does work that may need callbacks or end in an error. Returns iconv's result, and how much was read.
#[inline(always)]
fn perform(
    descriptor: &mut Descriptor,
    stage: Stage,
    mut output: Output,
    work: impl FnOnce(&mut Call) -> Result<(), Halt>,
) -> (usize, usize) {
    let Descriptor { converter, callbacks, details, .. } = descriptor;
    let mut spare = None;
    let error = details.first_mut().unwrap_or_else(|| spare.insert(Error::plain(Cause::Malformed)));
    let callbacks = Some(&*callbacks as &dyn Callbacks).filter(|_| callbacks.has_any());
    let Tally { halt, read, written, losses } = converter.call(stage, output.destination(), callbacks, error, work);
    output.advance(written);
    let outcome = match halt {
        Ok(()) if losses.skipped && converter.fails_after_skip(losses.inexact) => Outcome::Skipped,
        Ok(()) => return (descriptor.conclude(Outcome::Success, losses.inexact), read),
        Err(Halt::OutputFull) => Outcome::OutputFull,
        Err(Halt::Error) => Outcome::Failed(error.cause()),
    };
    (descriptor.conclude(outcome, 0), read)
}
