//! A vector of bytes in borrowed memory, usually on the stack.

use super::{CAPACITY, cold_path};
use core::mem::MaybeUninit;
use core::ops::Range;
use core::sync::atomic::{Ordering, compiler_fence};

/// The memory of a [`Scratch`]. It is not cleared, because that would cost more than converting a header.
#[repr(align(16))]
pub struct Buffer<const N: usize = CAPACITY>([MaybeUninit<u8>; N]);

impl<const N: usize> Buffer<N> {
    #[inline(always)]
    pub fn new() -> Self {
        Buffer([MaybeUninit::uninit(); N])
    }
}

/// A vector of bytes that cannot grow past its [`Buffer`]: pushing past the end panics.
///
/// Most pushes store a fixed number of bytes and then keep only some, which saves a branch on the length. So the
/// buffer needs room for the whole store.
pub struct Scratch<'a> {
    memory: &'a mut [MaybeUninit<u8>],
    /// This many bytes of the memory are initialised.
    len: usize,
}

impl<'a> Scratch<'a> {
    #[inline(always)]
    pub fn new<const N: usize>(buffer: &'a mut Buffer<N>) -> Scratch<'a> {
        Scratch { memory: &mut buffer.0, len: 0 }
    }

    /// Lends the memory that is not in use, as two empty vectors of the same size.
    #[inline(always)]
    pub fn lend_halves(&mut self) -> [Scratch<'_>; 2] {
        let spare = &mut self.memory[self.len..];
        <[_; 2]>::from(spare.split_at_mut(spare.len() / 2)).map(|memory| Scratch { memory, len: 0 })
    }

    /// Lends `work` the next `size` bytes as an empty vector, and keeps what it pushes. If `size` is a constant, the
    /// compiler can drop the checks of those pushes.
    #[inline(always)]
    pub fn append_with<T>(&mut self, size: usize, work: impl FnOnce(&mut Scratch) -> T) -> T {
        assert!(size <= self.spare(), "the margins leave room for each store");
        // SAFETY: the memory has `len` bytes, and at least `size` more.
        let mut lent = Scratch { memory: unsafe { self.memory.get_unchecked_mut(self.len..self.len + size) }, len: 0 };
        let memory = core::ptr::from_ref(lent.memory);
        let result = work(&mut lent);
        assert!(core::ptr::eq(lent.memory, memory), "the length is that of our own memory");
        self.len += lent.len;
        result
    }

    /// See [`super::Stage::locally`].
    #[inline(always)]
    pub(super) fn locally<T>(&mut self, room: usize, work: impl FnOnce(&mut super::Stage) -> T) -> T {
        let memory = core::ptr::from_ref(self.memory);
        let mut copy = super::Stage { output: Scratch { memory: &mut *self.memory, len: self.len }, room };
        let result = work(&mut copy);
        assert!(core::ptr::eq(copy.output.memory, memory), "the length is that of our own memory");
        self.len = copy.output.len;
        result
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

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub fn push<const N: usize>(&mut self, bytes: [u8; N]) {
        self.push_first(bytes, N);
    }

    /// Appends `bytes[start..end]`. If that is at most `N` bytes, the copy has no branch on its length.
    #[inline(always)]
    pub fn push_range<const N: usize>(&mut self, bytes: &[u8], Range { start, end }: Range<usize>) {
        const { assert!(N.is_multiple_of(32)) };
        // In this form, a loop works both bounds out once.
        let (source_bound, bound) = (bytes.len().saturating_sub(N - 1), self.capacity().saturating_sub(N - 1));
        if start < source_bound && end.wrapping_sub(start) <= N && self.len < bound {
            for at in (0..N).step_by(32) {
                // SAFETY: `bytes` has `N` bytes from `start` on, and the memory has `N` more. The loop fills those, so
                // `len` may grow over any of them.
                unsafe {
                    let part = bytes.as_ptr().add(start + at).cast::<[u8; 32]>().read();
                    self.memory.as_mut_ptr().add(self.len + at).cast::<[u8; 32]>().write(part);
                }
                // The compiler would store the last part first, which takes half as long again on Zen 3.
                compiler_fence(Ordering::Release);
            }
            self.len += end.wrapping_sub(start);
        } else {
            cold_path();
            self.extend(&bytes[start..end]);
        }
    }

    #[inline(always)]
    pub fn extend(&mut self, bytes: &[u8]) {
        let spare = &mut self.memory[self.len..][..bytes.len()];
        // SAFETY: `spare` is as long as the bytes, and is borrowed apart from them.
        unsafe { spare.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        self.len += bytes.len();
    }

    /// Appends the first `count` bytes, in one store.
    #[inline(always)]
    pub fn push_first<const N: usize>(&mut self, bytes: [u8; N], count: usize) {
        self.push_pieces([(bytes, count)]);
    }

    /// [`Scratch::push_first`] for each piece, with one check for all.
    #[inline(always)]
    pub fn push_pieces<const N: usize, const K: usize>(&mut self, pieces: [([u8; N], usize); K]) {
        // No slice is long enough for the sum to wrap.
        assert!(self.len + N * K <= self.capacity(), "the margins leave room for each store");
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
