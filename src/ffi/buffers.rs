//! iconv's way of passing a buffer: a pointer and a count, both advanced by the callee.

use crate::stage::{Destination, cold_path};
use core::ffi::c_char;
use core::ptr::NonNull;

struct Cursor {
    at: NonNull<*mut c_char>,
    left: NonNull<usize>,
}

/// A cursor on bytes that may be read.
pub struct Input(Cursor);

/// A cursor on bytes that may be written, but may be uninitialised.
pub struct Room(Cursor);

/// The same, if the caller gave any.
pub struct Output(pub Option<Room>);

impl Cursor {
    /// `None` if the caller gave no buffer.
    ///
    /// # Safety
    /// Each pointer is null, or valid while the cursor lives.
    #[inline]
    unsafe fn new(at: *mut *mut c_char, left: *mut usize) -> Option<Cursor> {
        let (at, left) = (NonNull::new(at)?, NonNull::new(left)?);
        // SAFETY: it is not null, so it is valid.
        if unsafe { at.read() }.is_null() {
            cold_path();
            return None;
        }
        Some(Cursor { at, left })
    }

    #[inline]
    fn parts(&self) -> (*mut u8, usize) {
        // SAFETY: `new` found both pointers valid.
        unsafe { (self.at.read().cast(), self.left.read()) }
    }

    /// It never moves past the end.
    #[inline]
    fn advance(&mut self, count: usize) {
        let (at, left) = self.parts();
        // SAFETY: `new` found both pointers valid.
        unsafe {
            self.at.write(at.wrapping_add(count.min(left)).cast());
            self.left.write(left - count.min(left));
        }
    }
}

impl Input {
    /// # Safety
    /// Each pointer is null or valid, and `*at` is null or points to `*left` bytes that nothing changes, while the
    /// cursor lives.
    #[inline]
    pub unsafe fn new(at: *mut *mut c_char, left: *mut usize) -> Option<Input> {
        // SAFETY: the caller's promise.
        unsafe { Cursor::new(at, left) }.map(Input)
    }

    /// The length as the caller gave it.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.parts().1
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        let (at, length) = self.0.parts();
        // SAFETY: the promise made to `new`. No object is longer than this bound, nor may a slice be.
        unsafe { core::slice::from_raw_parts(at, length.min(isize::MAX as usize)) }
    }

    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.0.advance(count);
    }
}

impl Room {
    #[inline]
    pub fn destination(&mut self) -> Destination<'_> {
        let (at, size) = self.0.parts();
        // SAFETY: the promise made to `Output::new`.
        unsafe { Destination::from_raw(at, size) }
    }

    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.0.advance(count);
    }
}

impl Output {
    /// # Safety
    /// Each pointer is null or valid, and `*at` is null or points to bytes that nothing else uses, while the cursor
    /// lives. They are `*left`, or else enough for the output: some callers pass `SIZE_MAX` to say so.
    #[inline]
    pub unsafe fn new(at: *mut *mut c_char, left: *mut usize) -> Output {
        // SAFETY: the caller's promise.
        Output(unsafe { Cursor::new(at, left) }.map(Room))
    }

    #[inline]
    pub fn destination(&mut self) -> Destination<'_> {
        self.0.as_mut().map_or_else(|| Destination::from(&mut [][..]), Room::destination)
    }

    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.0.iter_mut().for_each(|room| room.advance(count));
    }
}
