//! iconv's way of passing a buffer: a pointer and a count, both advanced by the callee.

use core::ffi::c_char;
use core::ptr::NonNull;

pub struct Cursor {
    at: NonNull<*mut c_char>,
    left: NonNull<usize>,
}

impl Cursor {
    /// `None` if the caller gave no buffer.
    ///
    /// # Safety
    /// Each pointer is null or valid, and `*at` is null or points to `*left` bytes that nothing else
    /// uses while the cursor lives.
    #[inline]
    pub unsafe fn new(at: *mut *mut c_char, left: *mut usize) -> Option<Cursor> {
        let (at, left) = (NonNull::new(at)?, NonNull::new(left)?);
        // SAFETY: it is not null, so it is valid.
        (!unsafe { at.read() }.is_null()).then_some(Cursor { at, left })
    }

    /// Some callers pass `SIZE_MAX` to mean "enough", which no slice may be.
    #[inline]
    fn parts(&self) -> (*mut u8, usize) {
        // SAFETY: `new` found both pointers valid.
        let (at, left) = unsafe { (self.at.read(), self.left.read()) };
        (at.cast(), left.min(isize::MAX as usize / 2))
    }

    #[inline]
    pub fn input(&self) -> &[u8] {
        let (at, length) = self.parts();
        // SAFETY: the promise made to `new`.
        unsafe { core::slice::from_raw_parts(at, length) }
    }

    /// The bytes may be uninitialised, so they are only to be written.
    #[inline]
    pub fn output(cursor: &mut Option<Cursor>) -> &mut [u8] {
        let Some((at, length)) = cursor.as_ref().map(Cursor::parts) else { return &mut [] };
        // SAFETY: the promise made to `new`.
        unsafe { core::slice::from_raw_parts_mut(at, length) }
    }

    /// `count` is at most the length of the slice that was handed out.
    #[inline]
    pub fn advance(&self, count: usize) {
        // SAFETY: `new` found both pointers valid.
        unsafe {
            self.at.write(self.at.read().wrapping_add(count));
            self.left.write(self.left.read() - count);
        }
    }
}
