//! Bulk kernels, and the staging buffer that makes their wide stores safe.
//!
//! [`job`] lists what a kernel can do, and `x86` does it with AVX2 or AVX-512. Other processors have
//! only `portable`, between plain steps.

pub mod job;
mod portable;
mod stage;
mod window;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use portable::{
    Stops, Window, copy_all_but_high, copy_short, each_chunk, each_window, each_window_within, take_ascii,
};
pub use stage::{Buffer, Stage};
pub use window::{narrow, widen};

#[cfg(target_arch = "x86_64")]
use x86::Kernel;

/// A job that has no kernel here.
#[cfg(not(target_arch = "x86_64"))]
pub trait Kernel {}
#[cfg(not(target_arch = "x86_64"))]
impl<T> Kernel for T {}

/// The instructions to use. A value above [`Level::PORTABLE`] proves that the processor has them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Level(Instructions);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[repr(u8)]
enum Instructions {
    Portable,
    Avx2,
    /// With VBMI and VBMI2. Without them, it is no faster than AVX2.
    Avx512,
}

impl Level {
    pub const PORTABLE: Level = Level(Instructions::Portable);

    pub fn detect() -> Level {
        #[cfg(target_arch = "x86_64")]
        {
            cpufeatures::new!(has_avx2, "avx2", "bmi1", "bmi2", "popcnt");
            cpufeatures::new!(has_avx512, "avx512f", "avx512bw", "avx512vl", "avx512vbmi", "avx512vbmi2");
            if has_avx2::get() {
                return Level(if has_avx512::get() { Instructions::Avx512 } else { Instructions::Avx2 });
            }
        }
        Level::PORTABLE
    }

    pub fn to_byte(self) -> u8 {
        self.0 as u8
    }

    /// # Safety
    /// The byte is what [`Level::to_byte`] gave on this processor.
    #[inline]
    pub unsafe fn from_byte(byte: u8) -> Level {
        // SAFETY: the caller's promise.
        Level(unsafe { core::mem::transmute::<u8, Instructions>(byte) })
    }

    /// Copies `from`, which is seldom long, to the start of `to`.
    #[inline(always)]
    pub fn copy_short(self, from: &[u8], to: &mut [u8]) {
        #[cfg(target_arch = "x86_64")]
        if self.0 == Instructions::Avx512 && from.len() <= 64 {
            // SAFETY: only `detect` makes this level, after finding the features that the callee enables.
            return unsafe { x86::avx512::copy_short(from, &mut to[..from.len()]) };
        }
        portable::copy_short(from, to);
    }

    /// Runs a loop that the compiler turns into vector instructions, with the wider ones if there are any.
    #[inline(always)]
    pub fn vectorise(self, work: impl FnOnce() -> usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self != Level::PORTABLE {
            // SAFETY: only `detect` makes the other levels, after finding the features that the callee enables.
            return unsafe { x86::avx2::vectorise(work) };
        }
        apart(work)
    }

    pub fn without_avx512(self) -> Level {
        Level(self.0.min(Instructions::Avx2))
    }
}

#[inline(never)]
fn apart(work: impl FnOnce() -> usize) -> usize {
    work()
}

/// The most that a kernel is first asked to read before it writes anything.
pub const LONGEST_LOOKAHEAD: usize = 1024;

/// Input of up to this length takes kernels with little fixed cost.
pub const SHORT: usize = 80;

/// How to run a kernel.
#[derive(Clone, Copy)]
pub struct Effort {
    pub level: Level,
    /// How much input is likely to be regular. Work past a stop is wasted.
    pub lookahead: usize,
}

/// A way to run kernels.
pub trait Runner: Copy {
    /// Converts whole, valid characters from the start of `input`, and returns how many bytes they
    /// took. It stops before anything unusual, when `out` has no room, and soon after `out` is ripe.
    fn run(self, job: &mut impl Kernel, input: &[u8], out: &mut Stage) -> usize;
}

/// What chooses a job, runs it, and notes the state that it ends in.
pub trait Client {
    fn drive(self, runner: impl Runner, input: &[u8], out: &mut Stage) -> usize;
}

impl Effort {
    /// For short input, the client and its kernel are compiled as one function, which has much less fixed cost.
    #[inline(always)]
    pub fn serve(self, client: impl Client, input: &[u8], out: &mut Stage) -> usize {
        #[cfg(target_arch = "x86_64")]
        match self.level.0 {
            Instructions::Avx512 if input.len() < 64 => {
                // SAFETY: only `detect` makes these levels, after finding the features that the callee enables.
                return unsafe { x86::avx512::serve_short(client, input, out) };
            }
            Instructions::Avx2 if x86::avx2::is_short(input, out) => {
                // SAFETY: likewise.
                return unsafe { x86::avx2::serve_short(client, input, out) };
            }
            _ => {}
        }
        self.serve_long(client, input, out)
    }

    #[inline(never)]
    fn serve_long(self, client: impl Client, input: &[u8], out: &mut Stage) -> usize {
        client.drive(self, input, out)
    }
}

impl Runner for Effort {
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    fn run(self, job: &mut impl Kernel, input: &[u8], out: &mut Stage) -> usize {
        match self.level.0 {
            // SAFETY: only `detect` makes these levels, after finding the features that the callee enables.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::avx512::run(job, input, self.lookahead, out) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::avx2::run(job, input, self.lookahead, out) },
            _ => 0,
        }
    }
}
