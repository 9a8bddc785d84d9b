//! Converts the East Asian charsets, whose text is runs of ASCII between runs of two-byte characters.
//!
//! The runs are short and their lengths are random, so a loop over each would spend its time on mispredicted
//! branches. A block of input takes three passes instead:
//!
//! 1. Gather a 16-bit key for each character beyond ASCII into one row.
//! 2. Look that row up in the charset's [`map`]. What the map lacks goes to the codec's `rare` function.
//! 3. Merge the ASCII with the converted row.
//!
//! The first and the last move bytes in one of two ways. [`lanes`] shuffles each window by its masks, at the same cost
//! for any text. [`runs`] copies each run whole. That is faster between ISO-2022-JP's escapes, and leaves room to write
//! a switch.

mod frame;
mod lanes;
mod map;
mod marks;
mod runs;
mod short;

pub use frame::{Escapes, Invocation, Shifts, Stops, Unframed};
pub use lanes::Slot;
pub use marks::Readable;
pub use runs::Writable;

use crate::charset::Dense;
use crate::simd::{Kernel, Level};
use crate::stage::Stage;
use fearless_simd::Simd;
use short::Short;

pub struct Decode<'a, F, R> {
    /// From pairs to scalars. ISO 2022's pairs are there in EUC form.
    pub map: &'static Dense,
    pub stops: &'a Stops,
    pub frame: F,
    pub invocation: &'a mut Invocation,
    /// Gets the pairs from one that the map lacks on. It gives the character, and whether the code has two pairs.
    pub rare: R,
}

/// For a charset with no switches.
pub struct Encode<'a, R> {
    /// From scalars to codes.
    pub map: &'static Dense,
    pub stops: &'a Stops,
    /// Gives the code of a scalar that the map lacks.
    pub rare: R,
}

/// For ISO 2022.
pub struct EncodeFramed<'a, F, R> {
    /// From scalars to codes in EUC form.
    pub map: &'static Dense,
    /// The same for the frame's second set, if it has one and the first map lacks nothing of its own.
    pub second_map: Option<&'static Dense>,
    pub stops: &'a Stops,
    pub frame: F,
    pub invocation: &'a mut Invocation,
    /// Gives the row and the cell of a character that the map lacks.
    pub rare: R,
}

/// Runs one of those. See [`Kernel::run`].
#[inline(always)]
pub fn run<K: Kernel>(level: Level, mut kernel: K, input: &[u8], out: &mut Stage) -> usize
where
    for<'a> Short<'a, K>: Kernel,
{
    if input.len() <= 64 && level.run(&mut Short(&mut kernel), input, out) > 0 {
        return input.len();
    }
    level.run(&mut kernel, input, out)
}

impl<F: Readable, R: Fn(&[[u8; 2]]) -> Option<(char, bool)>> Kernel for Decode<'_, F, R> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        match self.frame.as_escapes() {
            Some(escapes) => runs::decode(simd, self, escapes, input, out),
            None => lanes::decode(simd, self, input, out),
        }
    }
}

impl<R: Fn(u32) -> Option<Slot>> Kernel for Encode<'_, R> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        lanes::encode(simd, self, input, out)
    }
}

impl<F: Writable, R: Fn(char) -> Option<[u8; 2]>> Kernel for EncodeFramed<'_, F, R> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        runs::encode(simd, self, input, out)
    }
}

/// A block that ends this near to its limit was cut inside a character or an escape.
const LONGEST_TOKEN: usize = 4;
/// A block with less room than this is not worth its passes.
const LEAST_ROOM: usize = 24;

/// Gives `convert` the input that is left, and how much of it a block may have: at most `longest`. It moves `state` on,
/// and returns how much it took, and where the block's last window ends. Returns the sum.
///
/// The stage has twice that length to spare, and 256 bytes for wide stores. The first two passes borrow that memory.
/// A block whose output does not fit the destination is taken back.
#[inline(always)]
fn each_block<T: Copy>(
    state: &mut T,
    longest: usize,
    input: &[u8],
    out: &mut Stage,
    mut convert: impl FnMut(&mut T, &[u8], usize, &mut Stage) -> (usize, usize),
) -> usize {
    let mut read = 0;
    while read < input.len() && !out.needs_flush() && out.room_left() >= LEAST_ROOM {
        // Real text grows by half at most.
        let (fitting, safe) = (out.room_left().min(2 * longest) * 2 / 3, (out.spare() - 256) / 2 / 64 * 64);
        let (rest, mut after, mark) = (&input[read..], *state, out.len());
        let (taken, reach) = convert(&mut after, rest, rest.len().min(longest).min(fitting).min(safe), out);
        if out.overflows() {
            out.truncate(mark);
            break;
        }
        (*state, read) = (after, read + taken);
        if reach == rest.len() || taken + LONGEST_TOKEN <= reach {
            break;
        }
    }
    read
}
