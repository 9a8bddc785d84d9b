//! The kernels for AVX-512 with VBMI and VBMI2, which can compress, expand and permute bytes.
//!
//! Windows always lie 64 bytes apart, so the next can be loaded before this one is classified. A window
//! takes each character that starts in it, and owes the next the rest of the last one.

mod frame;
mod runs;
mod short;
mod singles;
mod two_sets;
mod units;
mod utf8;
mod vector;
mod window;

use super::{avx2, doubles, masks, pairs};
use crate::simd::job::{CopyUtf8, DecodeTwoSets};
use crate::simd::{Client, Runner, Stage};
use vector::Vector;

#[inline(never)]
#[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512vl,bmi1,bmi2,popcnt")]
pub fn run(kernel: &mut impl Kernel, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
    kernel.run(Vector::zero(), input, lookahead, out)
}

#[inline(never)]
#[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512vl,bmi1,bmi2,popcnt")]
pub fn serve_short(client: impl Client, input: &[u8], out: &mut Stage) -> usize {
    client.drive(Vector::zero(), input, out)
}

/// Copies the first 64 bytes of `from`, as far as `to` has room.
#[inline(never)]
#[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512vl,bmi1,bmi2,popcnt")]
pub fn copy_short(from: &[u8], to: &mut [u8]) {
    Vector::zero().load_at(from, 0).store(to);
}

/// For short input.
impl Runner for Vector {
    #[inline(always)]
    fn run(self, job: &mut impl super::Kernel, input: &[u8], out: &mut Stage) -> usize {
        // SAFETY: holding a `Self` proves the instructions.
        Kernel::run_short(job, self, input, out).unwrap_or_else(|| unsafe { run(job, input, input.len(), out) })
    }
}

pub trait Kernel {
    /// See [`Runner::run`]. `cpu` is any vector: it proves that the instructions are there.
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize;

    /// The same, with little fixed cost, if it has a way for that.
    #[inline(always)]
    fn run_short(&mut self, _cpu: Vector, _input: &[u8], _out: &mut Stage) -> Option<usize> {
        None
    }
}

/// A job whose kernel for AVX2 serves here too.
trait Shared: avx2::Kernel {}

impl Shared for CopyUtf8 {}
impl Shared for DecodeTwoSets<'_> {}

impl<K: Shared> Kernel for K {
    #[inline(always)]
    fn run(&mut self, _: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        // SAFETY: holding a `Vector` proves the instructions.
        unsafe { avx2::run(self, input, lookahead, out) }
    }
}

/// Gives `window` the input from every 64th byte on. It converts whole characters, and returns where it
/// stopped, or 64. Returns the sum.
#[inline(always)]
fn each_window(input: &[u8], out: &mut Stage, mut window: impl FnMut(&[u8], &mut Stage) -> usize) -> usize {
    out.locally(
        #[inline(always)]
        |out| {
            let mut rest = input;
            while !rest.is_empty() && !out.is_ripe() {
                if let end @ ..64 = window(rest, out) {
                    return input.len() - rest.len() + end;
                }
                rest = &rest[64..];
            }
            input.len() - rest.len()
        },
    )
}

/// Keeps what was staged since `mark` for a window's text. That ends at the first of `stops`, with the input, or
/// where its output passes the room. Returns that end, or 64.
#[inline(always)]
fn settle<const N: usize>(stops: u64, input: &[u8], weights: masks::Weights<N>, mark: usize, out: &mut Stage) -> usize {
    // Being a branch, this lets the processor start on the next window without waiting.
    if stops == 0 && input.len() >= 64 && out.len() <= out.room() {
        return 64;
    }
    core::hint::cold_path();
    masks::settle(masks::first(core::hint::black_box(stops), input.len()), weights, mark, out)
}
