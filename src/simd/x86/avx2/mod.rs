//! The kernels for AVX2.

mod frame;
mod half;
mod pack;
mod runs;
mod short;
mod singles;
mod sparse;
mod two_sets;
mod units;
mod utf8;
mod vector;

use super::{doubles, masks, pairs};
use crate::simd::{Client, Runner, SHORT, Stage};
use vector::Vector;

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn run(kernel: &mut impl Kernel, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
    kernel.run(Vector::zero(), input, lookahead, out)
}

/// `input` and `out` pass [`is_short`].
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn serve_short(client: impl Client, input: &[u8], out: &mut Stage) -> usize {
    client.drive(Vector::zero(), input, out)
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn vectorise(work: impl FnOnce() -> usize) -> usize {
    work()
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

    /// The same, for input that [`is_short`], if it has a way for that.
    #[inline(always)]
    fn run_short(&mut self, _cpu: Vector, _input: &[u8], _out: &mut Stage) -> Option<usize> {
        None
    }
}

#[inline]
pub fn is_short(input: &[u8], out: &Stage) -> bool {
    input.len() <= SHORT && out.len() + short::ROOM <= out.limit()
}

/// As much input as any window looks at.
const AMPLE: usize = 64 + 3 + 64;

/// A kernel that takes its input 64 bytes at a time.
pub trait Windowed {
    /// Converts whole characters from the start of `input`, whose first `length` bytes `bytes` holds,
    /// padded with zeros. Returns how many bytes they took, or 0 to end the kernel.
    fn window(&mut self, bytes: Vector, length: usize, input: &[u8], out: &mut Stage) -> usize;
}

impl<K: Windowed> Kernel for K {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], _: usize, out: &mut Stage) -> usize {
        let mut read = 0;
        // Two loops, so that the first knows the window's length.
        let is_stopped = out.locally(
            #[inline(always)]
            |out| {
                while read + AMPLE <= input.len() {
                    let rest = &input[read..];
                    if out.is_ripe() {
                        return true;
                    }
                    let taken @ 1.. = self.window(cpu.load(&rest[..64]), 64, rest, out) else { return true };
                    read += taken;
                }
                false
            },
        );
        while !is_stopped
            && let Some(rest @ [_, ..]) = input.get(read..)
            && !out.is_ripe()
            && let taken @ 1.. = self.window(cpu.load(rest), rest.len().min(64), rest, out)
        {
            read += taken;
        }
        read
    }
}
