//! Algorithms that convert many characters at once. Each converts regular text to or from UTF-8, and stops before
//! anything else. They know masks and tables, but no codec.
//!
//! | Kernel | Converts |
//! |---|---|
//! | [`utf8`] | UTF-8 to itself. It is the simplest, so read it first |
//! | [`units`] | UTF-16 and UTF-32 |
//! | [`singles`] | The single-byte charsets |
//! | [`pairs`] | The East Asian charsets |
//! | [`portable`] | The first three, on a processor without vectors |
//!
//! A *window* is 64 bytes of input. A *mask* has a bit for each byte of a window, the first byte lowest. The examples
//! draw a mask under its bytes, with `1` for a set bit and `.` for a clear one:
//!
//! ```text
//! text     a  é     b
//! bytes    61 C3 A9 62
//! high     .  1  1  .      the mask 0b0110
//! ```
//!
//! Windows always lie 64 bytes apart, even where that cuts a character in two, so that the next can be loaded before
//! this one is understood. A kernel converts a whole window without a branch on its characters. It also finds the
//! *stops*: the bytes that it cannot handle. If there is one, it takes back the output from that character on.

pub mod character;
mod masks;
pub mod pairs;
mod portable;
pub mod singles;
pub mod units;
pub mod utf8;

use crate::simd::load;
use crate::stage::{LONGEST_STORE, OVERSHOOT, Stage};
use fearless_simd::{prelude::*, u8x64};

/// The most output that one window gives: 64 characters of ASCII, as UTF-32.
const MOST_FROM_WINDOW: usize = 4 * 64;
const _: () = assert!(MOST_FROM_WINDOW + LONGEST_STORE <= OVERSHOOT, "`each_window` checks the limit once a window");

/// 64 bytes of input, and what lies around them.
#[derive(Clone, Copy)]
pub struct Window<'a, S: Simd> {
    bytes: u8x64<S>,
    /// The window before it, or zeros.
    earlier: u8x64<S>,
    /// The positions past the end of the input. Their bytes are zero.
    beyond: u64,
    /// The input from its start on, to the end or at least three bytes past the window.
    input: &'a [u8],
}

impl<'a, S: Simd> Window<'a, S> {
    #[inline(always)]
    fn first(simd: S, input: &'a [u8]) -> Self {
        Window::load(u8x64::splat(simd, 0), input)
    }

    #[inline(always)]
    fn next(self) -> Option<Self> {
        if self.input.len() > 64 { Some(Window::load(self.bytes, &self.input[64..])) } else { None }
    }

    #[inline(always)]
    fn load(earlier: u8x64<S>, input: &'a [u8]) -> Self {
        let Some(whole) = input.first_chunk() else {
            crate::stage::cold_path();
            return Window { bytes: load(earlier.token(), input), earlier, beyond: u64::MAX << input.len(), input };
        };
        Window { bytes: u8x64::load_array_ref(earlier.token(), whole), earlier, beyond: 0, input }
    }

    /// For each position, the byte that stands 1, 2 or 3 before it.
    #[inline(always)]
    fn back(&self, distance: usize) -> u8x64<S> {
        match distance {
            1 => self.earlier.slide::<63>(self.bytes),
            2 => self.earlier.slide::<62>(self.bytes),
            _ => self.earlier.slide::<61>(self.bytes),
        }
    }
}

/// What a kernel made of a window.
struct Taken {
    /// Where its last whole character ends, or 0 if none does.
    end: usize,
    /// How many of the staged bytes stand for input after that.
    surplus: usize,
    /// Whether it met nothing to stop at.
    goes_on: bool,
}

impl Taken {
    const WHOLE: Taken = Taken { end: 64, surplus: 0, goes_on: true };
}

/// Gives `convert` one window after another, and returns how much input it took.
#[inline(always)]
fn each_window<S: Simd>(
    simd: S,
    input: &[u8],
    out: &mut Stage,
    mut convert: impl FnMut(Window<S>, &mut Stage) -> Taken,
) -> usize {
    let (limit, mut read, mut written) = (out.limit(), 0, out.len());
    let mut accepts = |at: usize, Taken { end, surplus, goes_on }, length: usize| {
        let fits = end > 0 && length - surplus <= limit;
        if fits {
            (read, written) = (at + end, length - surplus);
        }
        fits && goes_on
    };
    // Far from the end a window is whole, and so is its last character, so that copy of `convert` needs few checks.
    let (mut at, mut earlier) = (0, u8x64::splat(simd, 0));
    'windows: {
        while let Some(more) = input.get(at..at + 67) {
            let window = Window { bytes: u8x64::from_slice(simd, &more[..64]), earlier, beyond: 0, input: more };
            if !accepts(at, convert(window, out), out.len()) {
                break 'windows;
            }
            (at, earlier) = (at + 64, window.bytes);
        }
        let mut last = Some(Window::load(earlier, &input[at..]));
        while let Some(window) = last
            && accepts(at, convert(window, out), out.len())
        {
            (at, last) = (at + 64, window.next());
        }
    }
    out.truncate(written);
    read
}
