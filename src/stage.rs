//! Where all output is first written. Stores may be wider than what they mean, and anything can be
//! taken back; the caller's buffer receives only finished characters.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::sync::atomic::{Ordering, compiler_fence};

/// With a kernel's rows, it is most of a call's 10 KiB of stack. Two charsets that meet through UTF-8 share it.
const CAPACITY: usize = 3840;
/// A stage that is not ripe has this much to spare: enough for the stand-ins of a sequence.
const SPARE: usize = 1344;
/// What one turn of a loop may write before it looks at the limit.
const OVERSHOOT: usize = 320;

/// The memory of a stage. It is not cleared, because that would cost more than converting a header.
#[repr(align(16))]
pub struct Buffer<const N: usize = CAPACITY>([MaybeUninit<u8>; N]);

impl<const N: usize> Buffer<N> {
    #[inline(always)]
    pub fn new() -> Self {
        Buffer([MaybeUninit::uninit(); N])
    }
}

/// A growing row of bytes in a [`Buffer`]. Pushing past the buffer's end panics.
pub struct Stage<'a> {
    memory: &'a mut [MaybeUninit<u8>],
    /// This many bytes of the memory are initialised.
    len: usize,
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
        Stage { memory: &mut buffer.0, len: 0, room }
    }

    /// Empties the stage, and gives this many bytes of its memory to another.
    #[inline(always)]
    pub fn split_off(&mut self, size: usize) -> Stage<'a> {
        let (given, kept) = core::mem::take(&mut self.memory).split_at_mut(size);
        (self.memory, self.len) = (kept, 0);
        Stage { memory: given, len: 0, room: 0 }
    }

    /// Lends the memory that is not in use, as two empty stages of the same size.
    #[inline(always)]
    pub fn spare_halves(&mut self) -> [Stage<'_>; 2] {
        let spare = &mut self.memory[self.len..];
        <[_; 2]>::from(spare.split_at_mut(spare.len() / 2)).map(|memory| Stage { memory, len: 0, room: 0 })
    }

    /// Lends `work` a copy of the stage, which a loop can keep in registers.
    #[inline(always)]
    pub fn locally<T>(&mut self, work: impl FnOnce(&mut Stage) -> T) -> T {
        let memory = core::ptr::from_ref(self.memory);
        let mut copy = Stage { memory: &mut *self.memory, len: self.len, room: self.room };
        let result = work(&mut copy);
        assert!(core::ptr::eq(copy.memory, memory), "the length is that of our own memory");
        self.len = copy.len;
        result
    }

    #[inline(always)]
    pub fn restart(&mut self, room: usize) {
        (self.len, self.room) = (0, room);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.memory.len()
    }

    #[inline(always)]
    pub fn spare(&self) -> usize {
        self.capacity() - self.len
    }

    /// How much more the destination can take.
    #[inline(always)]
    pub fn room_left(&self) -> usize {
        self.room.saturating_sub(self.len)
    }

    #[inline(always)]
    pub fn overflows(&self) -> bool {
        self.len > self.room
    }

    /// The length past which a loop takes its last turn back, and ends.
    #[inline(always)]
    pub fn limit(&self) -> usize {
        self.room.min(self.capacity() - OVERSHOOT)
    }

    /// Whether it is time to empty the stage. A loop may have ended for that alone.
    #[inline(always)]
    pub fn needs_flush(&self) -> bool {
        self.len + SPARE > self.capacity()
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub fn push<const N: usize>(&mut self, bytes: [u8; N]) {
        self.push_first(bytes, N);
    }

    /// Appends a part of `bytes`. If that has at most `N`, the copy has no branch on its length.
    #[inline(always)]
    pub fn push_run<const N: usize>(&mut self, bytes: &[u8], Range { start, end }: Range<usize>) {
        const { assert!(N.is_multiple_of(32)) };
        if let Some(from) = bytes.get(start..start + N)
            && end - start <= N
            && self.len + N <= self.memory.len()
        {
            for (at, &part) in from.as_chunks::<32>().0.iter().enumerate() {
                // SAFETY: the memory has `N` more bytes. The parts fill them, so `len` may grow over any.
                unsafe { self.memory.as_mut_ptr().add(self.len + 32 * at).cast::<[u8; 32]>().write_unaligned(part) };
                // The compiler would store the last part first, which takes half as long again on Zen 3.
                compiler_fence(Ordering::Release);
            }
            self.len += end - start;
        } else {
            cold_path();
            self.extend(&bytes[start..end]);
        }
    }

    #[inline(always)]
    pub fn extend(&mut self, bytes: &[u8]) {
        let room = &mut self.memory[self.len..][..bytes.len()];
        // SAFETY: the room is as long as the bytes, and is borrowed apart from them.
        unsafe { room.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        self.len += bytes.len();
    }

    /// Appends the first `count` bytes, in one store.
    #[inline(always)]
    pub fn push_first<const N: usize>(&mut self, bytes: [u8; N], count: usize) {
        self.push_pieces([(bytes, count)]);
    }

    /// [`Stage::push_first`] for each piece, with one check for all.
    #[inline(always)]
    pub fn push_pieces<const N: usize, const K: usize>(&mut self, pieces: [([u8; N], usize); K]) {
        // No slice is long enough for the sum to wrap.
        assert!(self.len + N * K <= self.capacity(), "the stage is emptied before it can fill");
        let (memory, mut len) = (self.memory.as_mut_ptr(), self.len);
        for (bytes, count) in pieces {
            // SAFETY: each earlier piece moved on by at most N, so this one ends within what was checked.
            unsafe { memory.add(len).cast::<[u8; N]>().write_unaligned(bytes) };
            len += count.min(N);
        }
        self.len = len;
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: `len` only grows over bytes of the memory that were written.
        unsafe { core::slice::from_raw_parts(self.memory.as_ptr().cast(), self.len) }
    }

    #[inline(always)]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: `len` only grows over bytes of the memory that were written.
        unsafe { core::slice::from_raw_parts_mut(self.memory.as_mut_ptr().cast(), self.len) }
    }
}

/// A caller's output buffer. It is no slice, as a C caller's may be uninitialised, or claim any size to mean "enough".
pub struct Destination<'a> {
    start: *mut u8,
    size: usize,
    borrowed: PhantomData<&'a mut [u8]>,
}

impl<'a> From<&'a mut [u8]> for Destination<'a> {
    #[inline(always)]
    fn from(bytes: &'a mut [u8]) -> Destination<'a> {
        Destination { start: bytes.as_mut_ptr(), size: bytes.len(), borrowed: PhantomData }
    }
}

impl Destination<'_> {
    /// # Safety
    /// While it lives, `start` may be written for `size` bytes, or for as many as the output has, and nothing
    /// else uses them.
    #[cfg(feature = "c-api")]
    #[inline(always)]
    pub unsafe fn from_raw(start: *mut u8, size: usize) -> Self {
        Destination { start, size, borrowed: PhantomData }
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size
    }

    /// Up to 80 bytes this takes few branches on the length, where `memcpy` would mispredict one for each header.
    #[inline(always)]
    pub fn write(&mut self, at: usize, bytes: &[u8]) {
        let length = bytes.len();
        assert!(at <= self.size && length <= self.size - at, "only what fits is kept");
        let copy = |start: usize, count: usize| {
            // SAFETY: each piece below lies within `bytes`, which was seen to fit. Nothing else borrows the destination.
            unsafe { self.start.add(at + start).copy_from_nonoverlapping(bytes.as_ptr().add(start), count) }
        };
        match length {
            16..=80 => {
                let (last, quarter) = (length - 16, (length - 13) / 4);
                [0, quarter, last / 2, last - quarter, last].into_iter().for_each(|start| copy(start, 16));
            }
            4..16 => {
                let (last, middle) = (length - 4, length / 8 * 4);
                [0, middle, last - middle, last].into_iter().for_each(|start| copy(start, 4));
            }
            1..4 => [0, length / 2, length - 1].into_iter().for_each(|start| copy(start, 1)),
            0 => {}
            _ => copy(0, length),
        }
    }
}

/// Tells the compiler that the branch which calls this is rarely taken. The optimiser then removes the call.
#[cold]
#[inline(never)]
pub fn cold_path() {}

#[cfg(test)]
mod tests {
    use super::Destination;

    #[test]
    fn a_write_is_exact_at_every_length() {
        let bytes: [u8; 100] = core::array::from_fn(|at| at as u8 + 1);
        for length in 0..=bytes.len() {
            let mut copy = [0; 102];
            Destination::from(&mut copy[..]).write(1, &bytes[..length]);
            assert_eq!(copy[..], [&[0], &bytes[..length], &[0; 101][length..]].concat());
        }
    }
}
