//! Bulk kernels, and the staging buffer that makes their wide stores safe.
//!
//! A kernel is written once, over [`vector::Vector`]; `avx2` and `avx512` supply that. Other
//! processors use `portable` between plain steps.

#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86-64 has a `Vector` yet"))]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod framed;
mod masks;
#[cfg(target_arch = "x86_64")]
mod pack;
mod portable;
mod stage;
mod tables;
mod units;
mod utf8;
mod vector;

pub use framed::{DecodeFramed, EncodeFramed, Framing};
pub use portable::{Stops, copy_ascii};
pub use stage::{Buffer, Stage};
pub use tables::{DecodePairs, DecodeSingles, EncodeCodes};
pub use units::{DecodeUnits, EncodeUnits, Layout};
pub use utf8::CopyUtf8;

use vector::Vector;

/// The instructions to use. A value above [`Level::PORTABLE`] proves that the processor has them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Level(Instructions);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
enum Instructions {
    Portable,
    Avx2,
    Avx512,
}

impl Level {
    pub const PORTABLE: Level = Level(Instructions::Portable);

    #[cfg(target_arch = "x86_64")]
    pub fn detect() -> Level {
        cpufeatures::new!(has_avx2, "avx2", "bmi1", "bmi2", "popcnt");
        cpufeatures::new!(has_avx512, "avx512f", "avx512bw", "avx512vl");
        Level(match has_avx2::get() {
            true if has_avx512::get() => Instructions::Avx512,
            true => Instructions::Avx2,
            false => Instructions::Portable,
        })
    }

    #[cfg(not(target_arch = "x86_64"))]
    pub fn detect() -> Level {
        Level::PORTABLE
    }

    pub fn without_avx512(self) -> Level {
        Level(self.0.min(Instructions::Avx2))
    }

    /// Converts as much of `input` as the kernel takes, and returns how much that was.
    #[inline]
    pub fn run(self, kernel: &mut impl Kernel, input: &[u8], out: &mut Stage) -> usize {
        match self.0 {
            // SAFETY: only `detect` makes this level, after finding the features that `run` enables.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { avx2::run(kernel, input, out) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { avx512::run(kernel, input, out) },
            _ => {
                let _ = (kernel, input, out);
                0
            }
        }
    }
}

pub trait Kernel {
    /// Converts whole characters from the start of `bytes`, of which `length` are input and the rest
    /// zeros, and returns how many bytes they took. It stops before anything invalid or unusual, and
    /// where `out` has no room.
    fn window<V: Vector>(&mut self, bytes: V, length: usize, out: &mut Stage) -> usize;
}

/// Feeds a kernel window after window.
///
/// # Safety
/// The processor must have the instructions that `V` uses.
#[inline(always)]
unsafe fn drive<V: Vector>(kernel: &mut impl Kernel, input: &[u8], out: &mut Stage) -> usize {
    let mut rest = input;
    while !out.is_ripe() {
        // SAFETY: the caller's promise.
        let bytes = unsafe { V::load(rest) };
        let taken = kernel.window(bytes, rest.len().min(64), out);
        rest = &rest[taken..];
        // The window's edge cuts at most three bytes of a character or an escape.
        if taken < 61 || rest.is_empty() {
            break;
        }
    }
    input.len() - rest.len()
}
