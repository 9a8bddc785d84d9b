//! Holds every fast path to the plain step. The property tests and a fuzz target share this.

use super::replace::{Callbacks, Replacement};
use super::{Converter, Progress, Stop};
use crate::simd::{Level, Width};
use alloc::{vec, vec::Vec};

/// A hook makes a converter take each step by itself.
struct Steps;

impl Callbacks for Steps {
    fn watches(&self) -> bool {
        true
    }

    fn invalid(&self, _: &[u8], _: &mut dyn Replacement) -> bool {
        false
    }

    fn unconvertible(&self, _: u32, _: &mut dyn Replacement) -> bool {
        false
    }
}

/// Converts as a caller who steps over errors does. `sizes` gives each call's input and output sizes.
///
/// # Panics
/// If any level of this processor differs from the plain step in a call's output, counts or stop.
pub fn assert_levels_agree(converter: &Converter, input: &[u8], sizes: &[(usize, usize)]) {
    let mut levels = Vec::from(
        [Width::None, Width::Bits128, Width::Avx2, Width::Avx512].map(|width| Level::detect().at_most(width)),
    );
    levels.dedup();
    let mut plain = converter.clone();
    let mut fast = Vec::from_iter(levels.into_iter().map(|level| Converter { level, ..converter.clone() }));
    let (mut at, mut stalls) = (0, 0);
    for &(length, room) in sizes.iter().cycle() {
        // Sizes too small for the next character grow until it fits. The copy lets a sanitiser see its ends.
        let piece = input[at..input.len().min(at + length + stalls)].to_vec();
        let mut wanted = vec![0xA5; room + stalls];
        let expected = plain.progress(&mut wanted, Some(&Steps), |call| call.convert(&piece, 0));
        for converter in &mut fast {
            let mut output = vec![0xA5; wanted.len()];
            let progress = converter.convert(&piece, &mut output);
            let context = (converter.level, &converter, at);
            assert_eq!(summary(progress), summary(expected), "{context:?} on {piece:02X?}");
            assert!(output == wanted, "{context:?} on {piece:02X?}: {output:02X?}, not {wanted:02X?}");
        }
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
        let expected = ending(&plain, |plain, output| plain.progress(output, None, |call| call.finish()), room, input);
        for fast in &fast {
            assert_eq!(ending(fast, Converter::finish, room, input), expected, "{fast:?} at the end of {input:02X?}");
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
