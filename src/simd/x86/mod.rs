//! The kernels for x86-64. Each is written once, over [`Vector`]; `avx2` and `avx512` supply that.

pub mod avx2;
pub mod avx512;
mod frame;
mod half;
mod masks;
mod pack;
mod pairs;
mod runs;
mod short;
mod singles;
mod sparse;
mod units;
mod utf8;
mod vector;

use super::Stage;
use vector::Vector;

pub trait Kernel {
    /// Whether text that is mostly not ASCII spends its time on table look-ups.
    const TRANSLATES: bool = false;

    /// See [`super::Runner::run`]. `cpu` is any vector: it proves that the instructions are there.
    fn run<V: Vector>(&mut self, cpu: V, input: &[u8], lookahead: usize, out: &mut Stage) -> usize;

    /// The same, for input that [`is_short`], if it has a way for that.
    #[inline(always)]
    fn run_short<V: Vector>(&mut self, _cpu: V, _input: &[u8], _out: &mut Stage) -> Option<usize> {
        None
    }
}

#[inline]
pub fn is_short(input: &[u8], out: &Stage) -> bool {
    input.len() <= super::SHORT && out.len() + short::ROOM <= out.limit()
}

/// As much input as any window looks at.
const AMPLE: usize = 64 + 3 + 64;

/// A kernel that takes its input 64 bytes at a time.
pub trait Windowed {
    /// Converts whole characters from the start of `input`, whose first `length` bytes `bytes` holds,
    /// padded with zeros. Returns how many bytes they took, or 0 to end the kernel.
    fn window<V: Vector>(&mut self, bytes: V, length: usize, input: &[u8], out: &mut Stage) -> usize;
}

impl<K: Windowed> Kernel for K {
    #[inline(always)]
    fn run<V: Vector>(&mut self, cpu: V, input: &[u8], _: usize, out: &mut Stage) -> usize {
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
