//! Encoding schemes. Each has one plain step a direction, which defines its behaviour. The loop of [`steps`] and
//! the kernels of [`crate::kernel`] only do the same faster.

mod bare;
mod composing;
mod dispatch;
mod emoji;
mod escaped;
mod hz;
pub mod iso2022;
mod joining;
mod multibyte;
mod scheme;
mod shifted;
mod steps;
mod syllables;
mod units;
mod utf7;
mod utf8;
mod utf8_forms;
mod utf8_mac;

pub use crate::charset::{ESC, SI, SO};
pub use dispatch::{Bulk, Decoder, Encoder};
pub use scheme::Scheme;
pub use steps::Skips;
pub use utf8::Utf8;

use crate::charset::Code;
use crate::simd::Level;
use crate::stage::Stage;
use steps::Special;

/// Whose behaviour to follow where GNU libiconv and glibc disagree.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Dialect {
    /// GNU libiconv 1.18.
    #[default]
    Gnu,
    /// glibc 2.36.
    Glibc,
}

/// Why text could not be converted.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Cause {
    /// The name is no charset that we know.
    UnknownCharset,
    /// The input ends inside a character or an escape sequence.
    Incomplete,
    /// The bytes have a shape that the source charset does not allow.
    Malformed,
    /// The bytes are well-formed, but no character is assigned to them.
    Unassigned,
    /// The escape sequence does not belong to the source charset.
    ForeignEscape,
    /// A shift has no designation in force.
    MissingDesignation,
    /// The character is valid, but the target charset lacks it.
    Unconvertible,
    /// A header is longer than [`crate::mail::MAX_HEADER`].
    TooLong,
    /// A header has text that is not ASCII where RFC 2047 allows no encoded-word, as in an address.
    NotEncodable,
    /// Memory for a header could not be had.
    OutOfMemory,
}

/// What the start of some input is. Each `usize` is the number of bytes that it takes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Decoded {
    /// A scalar or a sequence. It takes no bytes when it was held back from earlier input.
    Text(u32, usize),
    /// Bytes that only change the state.
    Shift(usize),
    /// Too little input to tell.
    Incomplete,
    /// Bytes to refuse, or to skip as a whole.
    Invalid(Cause, usize),
}

pub trait Decode: Copy {
    /// Reads from `input`, which is not empty, and moves to the state after what was read. A caller
    /// that stops there instead goes back to a copy.
    fn decode(&mut self, input: &[u8]) -> Decoded;

    /// If ASCII stands for itself in this state: the bytes for which it does not.
    fn plain(&self) -> Option<Special> {
        None
    }

    /// Converts a prefix of `input` to UTF-8 with a kernel, if one suits this state, and returns its length.
    fn by_kernel(&mut self, _level: Level, _input: &[u8], _out: &mut Stage) -> usize {
        0
    }
}

pub trait Encode: Copy {
    /// Writes a scalar or a sequence, in at most 16 bytes. If the charset lacks it, writes nothing and returns false.
    /// The encoder is then as it must be for the text to go on without that scalar.
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool;

    /// Undoes the last character that a kernel wrote, which has this code in its table.
    fn take_back(&mut self, code: Code, out: &mut Stage) {
        out.truncate(out.len() - code.len());
    }

    /// Writes what is held back, and returns to the initial shift state.
    fn unshift(&mut self, _out: &mut Stage) {}

    /// If ASCII is written as itself in this state: the bytes for which it is not.
    fn plain(&self) -> Option<Special> {
        None
    }

    /// Converts a prefix of `input` from UTF-8 with a kernel, if one suits this state, and returns its length.
    fn by_kernel(&mut self, _level: Level, _input: &[u8], _out: &mut Stage) -> usize {
        0
    }
}

/// Unicode's tag characters, which an encoder that lacks them drops.
pub fn is_tag(scalar: u32) -> bool {
    (0xE0000..=0xE007F).contains(&scalar)
}

/// The scalar that a pair of UTF-16 surrogates stands for.
fn join_surrogates(high: u32, low: u32) -> u32 {
    0x10000 + ((high & 0x3FF) << 10 | low & 0x3FF)
}

/// The UTF-16 units of a scalar past the BMP.
#[inline(always)]
fn surrogates(scalar: u32) -> [u32; 2] {
    [0xD7C0 + (scalar >> 10), 0xDC00 | scalar & 0x3FF]
}

/// The one or two UTF-16 units of a scalar.
#[inline]
fn utf16_units(scalar: u32) -> impl Iterator<Item = u32> {
    let (units, count) = if scalar > 0xFFFF { (surrogates(scalar), 2) } else { ([scalar, 0], 1) };
    units.into_iter().take(count)
}
