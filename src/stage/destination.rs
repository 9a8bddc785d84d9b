//! The caller's output buffer, to which a stage is flushed.

use core::marker::PhantomData;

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
