//! The stage: the buffer on the stack where all output is first written.
//!
//! A store to the stage may be longer than the bytes that it keeps, and anything can be taken back. Only finished
//! characters are flushed to the caller's buffer, the [`Destination`].
//!
//! ```text
//! 0                                 needs a flush from here      a loop ends from here          CAPACITY
//! |------------------------------------------|-----------------------------|------ OVERSHOOT ------|
//!                                            |---------------------- RESERVE ----------------------|
//! ```
//!
//! The code that relies on one of these margins asserts, as it compiles, that the margin is large enough.

mod destination;
mod scratch;

pub use destination::Destination;
pub use scratch::{Buffer, Scratch};

use core::ops::{Deref, DerefMut};

/// With a kernel's scratch vectors, this is most of a call's 10 KiB of stack.
pub const CAPACITY: usize = 3840;
/// A stage that needs no flush has at least this much to spare: enough for the stand-ins of a sequence, or for a
/// kernel's block.
pub const RESERVE: usize = 1344;
/// What one turn of a loop may write before it looks at [`Stage::limit`].
pub const OVERSHOOT: usize = 320;
/// The longest store: one vector.
pub const LONGEST_STORE: usize = 64;

const _: () = {
    assert!(OVERSHOOT < RESERVE, "a loop that ends at the limit leaves a stage that needs a flush");
    assert!(RESERVE < CAPACITY / 2, "two charsets that meet through UTF-8 have half of the memory each");
};

/// The output that has yet to be flushed. It is pushed to and read as a [`Scratch`].
pub struct Stage<'a> {
    output: Scratch<'a>,
    room: usize,
}

impl<'a> Stage<'a> {
    #[inline(always)]
    pub fn buffer() -> Buffer {
        Buffer::new()
    }

    /// `room` is what the destination can take. Pushing does not check it.
    #[inline(always)]
    pub fn new<const N: usize>(buffer: &'a mut Buffer<N>, room: usize) -> Stage<'a> {
        Stage { output: Scratch::new(buffer), room }
    }

    /// Lends the memory that is not in use, as two empty stages of the same size.
    #[inline(always)]
    pub fn spare_halves(&mut self) -> [Stage<'_>; 2] {
        self.lend_halves().map(|output| Stage { output, room: 0 })
    }

    /// Lends `work` a copy of the stage, which a loop can keep in registers.
    #[inline(always)]
    pub fn locally<T>(&mut self, work: impl FnOnce(&mut Stage) -> T) -> T {
        self.output.locally(self.room, work)
    }

    /// Without this, `stage.truncate(stage.len() - 1)` would borrow the stage twice.
    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.output.truncate(len);
    }

    #[inline(always)]
    pub fn restart(&mut self, room: usize) {
        self.truncate(0);
        self.room = room;
    }

    /// How much more the destination can take.
    #[inline(always)]
    pub fn room_left(&self) -> usize {
        self.room.saturating_sub(self.len())
    }

    #[inline(always)]
    pub fn overflows(&self) -> bool {
        self.len() > self.room
    }

    /// The length past which a loop takes its last turn back, and ends.
    #[inline(always)]
    pub fn limit(&self) -> usize {
        self.room.min(self.capacity() - OVERSHOOT)
    }

    /// Whether it is time to empty the stage. A loop may have ended for that alone.
    #[inline(always)]
    pub fn needs_flush(&self) -> bool {
        self.len() + RESERVE > self.capacity()
    }
}

impl<'a> Deref for Stage<'a> {
    type Target = Scratch<'a>;

    #[inline(always)]
    fn deref(&self) -> &Scratch<'a> {
        &self.output
    }
}

impl<'a> DerefMut for Stage<'a> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Scratch<'a> {
        &mut self.output
    }
}

/// Tells the compiler that the branch which calls this is rarely taken. The optimiser then removes the call.
#[cold]
#[inline(never)]
pub fn cold_path() {}
