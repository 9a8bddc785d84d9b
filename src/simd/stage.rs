//! Where all output is first written. Stores may be wider than what they mean, and anything can be
//! taken back; the caller's buffer receives only finished characters.

use core::mem::MaybeUninit;

/// Bulk conversion pauses for a copy at this length.
const RIPE: usize = 4096;
/// Past [`RIPE`], there is room for the output of a kernel's last block, or for the stand-ins of a sequence.
const CAPACITY: usize = RIPE + 1984;

#[repr(align(16))]
pub struct Buffer([MaybeUninit<u8>; CAPACITY]);

pub struct Stage<'a> {
    buffer: &'a mut Buffer,
    /// This many bytes of the buffer are initialised.
    len: usize,
    room: usize,
}

impl<'a> Stage<'a> {
    /// The length past which a loop starts on nothing new.
    pub(super) const RIPE: usize = RIPE;
    /// The length that a kernel must not pass.
    pub(super) const MOST: usize = CAPACITY - 128;

    /// It is not cleared, because that would cost more than converting a header.
    #[inline(always)]
    pub fn buffer() -> Buffer {
        Buffer([MaybeUninit::uninit(); CAPACITY])
    }

    /// `room` is what the destination can take. Pushing does not check it.
    #[inline]
    pub fn new(buffer: &'a mut Buffer, room: usize) -> Stage<'a> {
        Stage { buffer, len: 0, room }
    }

    /// Lends `work` a copy of the stage, which a loop can keep in registers.
    #[inline(always)]
    pub fn locally<T>(&mut self, work: impl FnOnce(&mut Stage) -> T) -> T {
        let mut copy = Stage { buffer: &mut *self.buffer, len: self.len, room: self.room };
        let result = work(&mut copy);
        self.len = copy.len;
        result
    }

    #[inline]
    pub fn restart(&mut self, room: usize) {
        (self.len, self.room) = (0, room);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn room(&self) -> usize {
        self.room
    }

    /// The length that a run of steps must not pass.
    #[inline]
    pub fn limit(&self) -> usize {
        self.room.min(RIPE)
    }

    /// Whether it is time to empty the stage. A run may have stopped for that alone.
    #[inline]
    pub fn is_ripe(&self) -> bool {
        self.len + 16 >= RIPE
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub fn push<const N: usize>(&mut self, bytes: [u8; N]) {
        self.push_first(bytes, N);
    }

    /// Appends the first `count` bytes, in one store.
    #[inline(always)]
    pub fn push_first<const N: usize>(&mut self, bytes: [u8; N], count: usize) {
        self.spare::<N>().write_copy_of_slice(&bytes);
        self.len += count.min(N);
    }

    #[inline]
    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: `len` only grows over bytes that were written.
        unsafe { self.buffer.0[..self.len].assume_init_mut() }
    }

    /// The next `N` bytes.
    #[inline(always)]
    pub(super) fn spare<const N: usize>(&mut self) -> &mut [MaybeUninit<u8>; N] {
        assert!(self.len <= CAPACITY - N, "the stage is emptied before it can fill");
        self.buffer.0[self.len..].first_chunk_mut().expect("checked above")
    }

    /// The next `room` bytes, and 128 more.
    #[inline(always)]
    pub(super) fn spare_after(&mut self, room: usize) -> &mut [MaybeUninit<u8>] {
        &mut self.buffer.0[self.len..][..room + 128]
    }

    /// # Safety
    /// The first `count` spare bytes must have been written.
    #[inline(always)]
    pub(super) unsafe fn advance(&mut self, count: usize) {
        self.len += count;
    }
}
