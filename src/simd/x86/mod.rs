//! The kernels for x86-64. Each is written once, over [`Vector`]; `avx2` and `avx512` supply that.

pub mod avx2;
pub mod avx512;
mod frame;
mod masks;
mod pack;
mod pairs;
mod runs;
mod short;
mod singles;
mod units;
mod utf8;
mod vector;

use super::Stage;
use vector::Vector;

pub trait Kernel {
    /// Whether text that is mostly not ASCII spends its time in [`Vector::translate`].
    const TRANSLATES: bool = false;

    /// See [`super::Effort::run`]. `cpu` is any vector: it proves that the instructions are there.
    fn run<V: Vector>(&mut self, cpu: V, input: &[u8], lookahead: usize, out: &mut Stage) -> usize;

    /// The same, for input that [`is_short`].
    #[inline(always)]
    fn run_short<V: Vector>(&mut self, cpu: V, input: &[u8], out: &mut Stage) -> usize {
        self.run(cpu, input, input.len(), out)
    }
}

#[inline]
pub fn is_short(input: &[u8], out: &Stage) -> bool {
    input.len() <= super::SHORT && out.len() + short::ROOM <= out.limit()
}

/// A kernel that takes its input 64 bytes at a time.
pub trait Windowed {
    /// See [`Kernel::TRANSLATES`].
    const TRANSLATES: bool = false;

    /// Converts whole characters from the start of `input`, whose first `length` bytes `bytes` holds,
    /// padded with zeros. Returns how many bytes they took, which is 0 only if it can take no more.
    fn window<V: Vector>(&self, bytes: V, length: usize, input: &[u8], out: &mut Stage) -> usize;
}

impl<K: Windowed> Kernel for K {
    const TRANSLATES: bool = <K as Windowed>::TRANSLATES;

    #[inline(always)]
    fn run<V: Vector>(&mut self, cpu: V, input: &[u8], _: usize, out: &mut Stage) -> usize {
        let mut read = 0;
        // Two loops, so that the first knows the window's length.
        while let Some(whole) = input.get(read..read + 64) {
            let taken = self.window(cpu.load(whole), 64, &input[read..], out);
            read += taken;
            if taken == 0 || out.is_ripe() {
                return read;
            }
        }
        while let Some(rest @ [_, ..]) = input.get(read..)
            && !out.is_ripe()
            && let taken @ 1.. = self.window(cpu.load(rest), rest.len(), rest, out)
        {
            read += taken;
        }
        read
    }
}
