//! Vector algorithms, each written once for every instruction set. Each converts regular text to or from UTF-8,
//! and stops before anything else. They know masks and tables, but no codec.
//!
//! A window is 64 bytes of input, and a mask has a bit for each. Windows always lie 64 bytes apart, so that the
//! next can be loaded before this one is understood.

mod masks;
pub mod pairs;
pub mod singles;
pub mod units;
pub mod utf8;

use crate::simd::load;
use crate::stage::Stage;
use fearless_simd::{prelude::*, u8x64};

#[derive(Clone, Copy)]
pub struct Window<S: Simd> {
    /// Its position in the input.
    at: usize,
    bytes: u8x64<S>,
    /// The window before it, or zeros.
    earlier: u8x64<S>,
    /// The positions past the end of the input. Their bytes are zero.
    beyond: u64,
}

impl<S: Simd> Window<S> {
    #[inline(always)]
    fn first(simd: S, input: &[u8]) -> Window<S> {
        Window::load(u8x64::splat(simd, 0), input, 0)
    }

    #[inline(always)]
    fn next(self, input: &[u8]) -> Window<S> {
        Window::load(self.bytes, input, self.at + 64)
    }

    #[inline(always)]
    fn load(earlier: u8x64<S>, input: &[u8], at: usize) -> Window<S> {
        let rest = input.get(at..).unwrap_or_default();
        let (bytes, beyond) = match rest.first_chunk() {
            Some(whole) => (u8x64::load_array_ref(earlier.token(), whole), 0),
            None => (load(earlier.token(), rest), u64::MAX << rest.len()),
        };
        Window { at, bytes, earlier, beyond }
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

/// Gives `convert` one window after another, and returns how much input it took.
#[inline(always)]
fn each_window<S: Simd>(
    simd: S,
    input: &[u8],
    out: &mut Stage,
    mut convert: impl FnMut(Window<S>, &mut Stage) -> Taken,
) -> usize {
    let (mut window, limit) = (Window::first(simd, input), out.limit());
    let (mut read, mut written) = (0, out.len());
    loop {
        let Taken { end, surplus, goes_on } = convert(window, out);
        if end == 0 || out.len() - surplus > limit {
            break;
        }
        (read, written) = (window.at + end, out.len() - surplus);
        if !goes_on {
            break;
        }
        window = window.next(input);
    }
    out.truncate(written);
    read
}
