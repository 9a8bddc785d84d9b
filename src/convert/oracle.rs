//! Holds every fast path to the plain step. The property tests and a fuzz target share this.

use super::replace::{Callbacks, Replacement};
use super::shortcut::AfterError;
use super::{Converter, Error, Progress, Stop};
use crate::codec::few::Way;
use crate::simd::{Buffer, Level, Stage};
use alloc::vec;

/// A hook makes a converter take each step by itself.
struct Steps;

impl Callbacks for Steps {
    fn watches(&self) -> bool {
        true
    }

    fn invalid(&self, _: &[u8], _: &mut Replacement) -> bool {
        false
    }

    fn unconvertible(&self, _: u32, _: &mut Replacement) -> bool {
        false
    }
}

struct Resume;

impl AfterError for Resume {
    type Function = fn(&mut Converter, &mut Buffer, &[u8], &mut [u8], &mut Error) -> (usize, usize, bool);

    fn with<W: Way>() -> Self::Function {
        Converter::convert_to_error::<W>
    }
}

/// Converts as a caller who steps over errors does. `sizes` gives each call's input and output sizes.
///
/// # Panics
/// If any level of this processor differs from the plain step in a call's output, counts or stop.
pub fn assert_levels_agree(converter: &Converter, input: &[u8], sizes: &[(usize, usize)]) {
    let best = Level::detect();
    let mut plain = converter.clone();
    let mut fast = [Level::PORTABLE, best.without_avx512(), best].map(|level| {
        let mut converter = converter.clone();
        converter.bulk.level = level;
        converter
    });
    let (mut at, mut stalls, mut last_error) = (0, 0, None);
    for &(length, room) in sizes.iter().cycle() {
        // Sizes too small for the next character grow until it fits. The copy lets a sanitiser see its ends.
        let piece = input[at..input.len().min(at + length + stalls)].to_vec();
        let mut wanted = vec![0xA5; room + stalls];
        let expected = plain.progress(&mut wanted, Some(&Steps), |call| call.convert(&piece));
        for converter in &mut fast {
            let mut output = vec![0xA5; wanted.len()];
            let progress = convert_as_c_does(converter, &piece, &mut output, last_error);
            let context = (converter.bulk.level, &converter, at);
            assert_eq!(summary(progress), summary(expected), "{context:?} on {piece:02X?}");
            assert!(output == wanted, "{context:?} on {piece:02X?}: {output:02X?}, not {wanted:02X?}");
        }
        last_error = if let Stop::Error(error) = expected.stop { Some(error) } else { None };
        let is_last = at + piece.len() == input.len();
        let skipped = match expected.stop {
            Stop::Done | Stop::Incomplete(_) if is_last => break,
            Stop::Error(error) => error.bytes().len().max(1),
            _ => 0,
        };
        at = input.len().min(at + expected.read + skipped);
        stalls = if expected.read + skipped == 0 { stalls + 1 } else { 0 };
        assert!(stalls < 400, "{converter:?} makes no progress at {at} of {input:02X?}");
    }
    for room in [sizes[0].1.min(400), 400] {
        let expected = ending(&plain, Converter::finish, room, input);
        for fast in &fast {
            assert_eq!(ending(fast, finish_as_c_does, room, input), expected, "{fast:?} at the end of {input:02X?}");
        }
    }
}

/// What a flush gives, and then the start of another text, which shows the state that it left.
fn ending(
    converter: &Converter,
    finish: fn(&mut Converter, &mut [u8]) -> Progress,
    room: usize,
    input: &[u8],
) -> impl PartialEq + core::fmt::Debug {
    let (mut converter, mut end, mut next) = (converter.clone(), [0; 400], [0; 400]);
    let flush = summary(finish(&mut converter, &mut end[..room]));
    (flush, end, summary(converter.convert(&input[..input.len().min(20)], &mut next)), next)
}

fn finish_as_c_does(converter: &mut Converter, output: &mut [u8]) -> Progress {
    let written =
        if converter.finish_silently() { Some(0) } else { converter.finish_short(&mut Stage::buffer(), output) };
    match written {
        Some(written) => Progress { stop: Stop::Done, read: 0, written, inexact: 0, skipped: false },
        None => converter.finish(output),
    }
}

fn convert_as_c_does(
    converter: &mut Converter,
    input: &[u8],
    output: &mut [u8],
    last_error: Option<Error>,
) -> Progress {
    let buffer = &mut Stage::buffer();
    let (read, written) = match last_error {
        Some(mut error) => match converter.after_error::<Resume>()(converter, buffer, input, output, &mut error) {
            (read, written, true) => {
                return Progress { stop: Stop::Error(error), read, written, inexact: 0, skipped: false };
            }
            (read, written, false) => (read, written),
        },
        None => converter.convert_short(buffer, input, output),
    };
    let rest = converter.convert(&input[read..], &mut output[written..]);
    Progress { read: read + rest.read, written: written + rest.written, ..rest }
}

/// All but an error's neighbouring bytes, which depend on where a call began.
fn summary(progress: Progress) -> impl PartialEq + core::fmt::Debug {
    let error = match progress.stop {
        Stop::Incomplete(error) | Stop::Error(error) => {
            Some((error.cause(), error.offset(), error.bytes().len(), error.character()))
        }
        _ => None,
    };
    (progress.stop == Stop::OutputFull, error, progress.read, progress.written, progress.inexact, progress.skipped)
}
