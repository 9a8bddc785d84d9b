//! Converts the East Asian charsets, whose text is runs of ASCII between runs of two-byte characters.
//!
//! A *run* is a stretch of consecutive characters of one set. A run of ASCII is *narrow*, and a run of two-byte
//! characters is *wide*. Runs are short and their lengths are random, so a loop over the characters would spend its
//! time on mispredicted branches. This kernel takes a *block* of one or two thousand bytes, and makes three passes over
//! it. Here they are for EUC-JP:
//!
//! ```text
//! text          a  日    本    b  語
//! input         61 C6 FC CB DC 62 B8 EC
//!
//! 1. gather     C6FC  CBDC  B8EC                      a 16-bit key for each wide character, with no ASCII between
//! 2. look up    65E5  672C  8A9E                      32 keys at a time, in the charset's map
//!               E6 97 A5  E6 9C AC  E8 AA 9E          and their UTF-8
//! 3. merge      61 E6 97 A5 E6 9C AC 62 E8 AA 9E      with the ASCII of the input
//! ```
//!
//! Encoding takes the same passes. Its keys are scalars, and its map gives codes. A key that the map lacks is a *miss*,
//! and goes to the codec's `rare` function. If that refuses it too, the block is cut before that character, and the
//! kernel stops there.
//!
//! A [`frame`] says what stands between the runs: nothing, escape sequences, or shifts. Any such thing is a *switch*.
//! The second pass is always [`map`]. The first and the last move their bytes in one of three ways:
//!
//! | Module | How | Used for |
//! |---|---|---|
//! | [`lanes`] | Shuffles each window by its masks, at the same cost for any text | Charsets with no switches, and reading shifts |
//! | [`runs`] | Copies each run whole, which leaves room to write a switch | Reading escape sequences, and writing all of ISO 2022 |
//! | [`short`] | Keeps all three passes in registers | Input of one window, such as a header |

mod classify;
mod frame;
mod lanes;
mod map;
mod runs;
mod short;

pub use classify::Readable;
pub use frame::{EscapeFrame, Invocation, ShiftFrame, Stops, Unframed};
pub use lanes::Quad;
pub use runs::Writable;

use crate::charset::Dense;
use crate::simd::{Kernel, Level};
use crate::stage::{LONGEST_STORE, RESERVE, Stage};
use fearless_simd::Simd;
use short::Short;

/// From a charset in any frame, to UTF-8.
pub struct Decode<'a, F, R> {
    /// From pairs to scalars. ISO 2022's pairs are there in EUC form.
    pub map: &'static Dense,
    /// The same for the frame's second set, if it has one.
    pub second_map: Option<&'static Dense>,
    pub stops: &'a Stops,
    pub frame: F,
    pub invocation: &'a mut Invocation,
    /// Gets the keys from a miss onwards. It gives the character, and whether the code has two pairs.
    pub rare: R,
}

/// From UTF-8, to a charset with no switches.
pub struct Encode<'a, R> {
    /// From scalars to codes.
    pub map: &'static Dense,
    pub stops: &'a Stops,
    /// Gives the code of a scalar that the map lacks.
    pub rare: R,
}

/// From UTF-8, to ISO 2022.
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

/// Converts with [`Decode`], [`Encode`] or [`EncodeFramed`]. See [`Kernel::convert`].
#[inline(always)]
pub fn convert<K: Kernel>(level: Level, mut kernel: K, input: &[u8], out: &mut Stage) -> usize
where
    for<'a> Short<'a, K>: Kernel,
{
    if input.len() <= 64 && level.convert(&mut Short(&mut kernel), input, out) > 0 {
        return input.len();
    }
    level.convert(&mut kernel, input, out)
}

impl<F: Readable, R: Fn(&[[u8; 2]]) -> Option<(char, bool)>> Kernel for Decode<'_, F, R> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        match self.frame.as_escape_frame() {
            Some(escapes) => runs::decode(simd, self, escapes, input, out),
            None => lanes::decode(simd, self, input, out),
        }
    }
}

impl<R: Fn(u32) -> Option<Quad>> Kernel for Encode<'_, R> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        lanes::encode(simd, self, input, out)
    }
}

impl<F: Writable, R: Fn(char) -> Option<[u8; 2]>> Kernel for EncodeFramed<'_, F, R> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        runs::encode(simd, self, input, out)
    }
}

/// A block that ends this near to its limit was cut inside a character or an escape.
const LONGEST_TOKEN: usize = 4;
/// A block with less room than this is not worth its passes.
const LEAST_ROOM: usize = 24;

/// What a block leaves of the stage for stores that are longer than what they keep.
const BLOCK_MARGIN: usize = 4 * LONGEST_STORE;

/// The longest block for a stage with this much to spare. A block's output is at most twice its length. Before that is
/// written, the keys and their places in the map borrow half of the same memory each.
const fn longest_block(spare: usize) -> usize {
    (spare - BLOCK_MARGIN) / 2
}

const _: () = {
    assert!(longest_block(RESERVE) >= 64, "a stage that needs no flush has room for a block of one window");
    assert!(longest_block(RESERVE) + 2 * LONGEST_STORE <= RESERVE / 2, "the keys fit their half, with their padding");
    assert!(LEAST_ROOM * 2 / 3 > LONGEST_TOKEN, "the shortest block has a whole character");
};

/// Converts block after block, and returns how much input they took.
///
/// `convert` gets the state, the input that is left, and the length of the block, which is at most `longest`. It moves
/// the state on, and returns how much it took and how far it scanned. If it took less, it met a stop. A block whose
/// output does not fit the destination is taken back.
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
        let (fitting, safe) = (out.room_left().min(2 * longest) * 2 / 3, longest_block(out.spare()) / 64 * 64);
        let (rest, mut after, written) = (&input[read..], *state, out.len());
        let (taken, scanned) = convert(&mut after, rest, rest.len().min(longest).min(fitting).min(safe), out);
        if out.overflows() {
            out.truncate(written);
            break;
        }
        (*state, read) = (after, read + taken);
        if scanned == rest.len() || taken + LONGEST_TOKEN <= scanned {
            break;
        }
    }
    read
}
