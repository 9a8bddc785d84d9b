//! What an `iconv_t` points to, and how to tell ours from another library's.

/// cbindgen:ignore
mod outcome;

pub(super) use outcome::{Line, Outcome};

use super::callbacks::Registered;
use super::{FAILED, fail};
use crate::system::Environment;
use crate::{Cause, Converter, Dialect, Error, Options};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::mem::MaybeUninit;
use outcome::Report;

/// A conversion descriptor. It serves one thread at a time.
#[allow(non_camel_case_types)]
pub type libiconv_t = *mut c_void;

/// The least that a caller of `iconv_open_into` provides. The header's own ends in an `mbstate_t`, which is
/// only an `int` on some systems.
#[allow(non_camel_case_types)]
#[repr(C)]
pub struct iconv_allocation_t {
    pointers: [*mut c_void; 28],
    state: c_int,
}

/// glibc's descriptors start with a small count, which this can never be.
const MAGIC: u32 = u32::from_le_bytes(*b"moji");

/// cbindgen:ignore
#[repr(C)]
pub struct Descriptor<Details: ?Sized = [Error]> {
    magic: u32,
    /// Whether `iconv_close` frees it.
    pub is_allocated: bool,
    pub last: Outcome,
    pub callbacks: Registered,
    pub converter: Converter,
    /// The error, if `last` says that there was one. On 32 bits, GNU's storage has no room for it.
    pub details: Details,
}

/// What `iconv_open` allocates.
pub(super) type Whole = Descriptor<[Error; 1]>;
type Head = Descriptor<[Error; 0]>;

const _: () = assert!(size_of::<Head>() <= size_of::<iconv_allocation_t>());
const _: () = assert!(align_of::<Whole>() <= align_of::<iconv_allocation_t>());

/// The descriptor at `place`, with the length of `details` that its storage has.
#[inline(always)]
fn with_details(place: *mut Head, is_allocated: bool) -> *mut Descriptor {
    let has_room = size_of::<Whole>() <= size_of::<iconv_allocation_t>() || is_allocated;
    core::ptr::slice_from_raw_parts_mut(place.cast::<Error>(), has_room.into()) as *mut Descriptor
}

pub enum Handle<'a> {
    Ours(&'a mut Descriptor),
    Foreign,
    Invalid,
}

impl Descriptor {
    /// # Safety
    /// Each name is null or a C string. `place` may be written: it is a [`Whole`] if it is allocated, and else
    /// an `iconv_allocation_t`.
    #[inline(always)]
    #[must_use]
    pub unsafe fn open(
        to: *const c_char,
        from: *const c_char,
        dialect: Dialect,
        place: *mut c_void,
        is_allocated: bool,
    ) -> bool {
        if to.is_null() || from.is_null() {
            return false;
        }
        // SAFETY: the caller's promise.
        let (to, from) = unsafe { (CStr::from_ptr(to).to_bytes(), CStr::from_ptr(from).to_bytes()) };
        let (head, environment) = (place.cast::<Head>(), Environment::get());
        if environment.debug {
            outcome::log_open(from, to, dialect);
        }
        // SAFETY: likewise, and nothing else refers to the place. A `MaybeUninit` has the layout of its value.
        let converter = unsafe { &mut *(&raw mut (*head).converter).cast::<MaybeUninit<Converter>>() };
        let is_open = Converter::open_in(converter, from, to, Options::new().dialect(dialect), environment).is_ok();
        // SAFETY: the caller's promise. The magic word is there only if every other part has been written.
        unsafe {
            (&raw mut (*head).magic).write(if is_open { MAGIC } else { 0 });
            (&raw mut (*head).is_allocated).write(is_allocated);
            (&raw mut (*head).last).write(Outcome::Success);
            (&raw mut (*head).callbacks).write(Registered::NONE);
            let details = &raw mut (*with_details(head, is_allocated)).details;
            if !details.is_empty() {
                details.cast::<Error>().write(Error::plain(Cause::Malformed));
            }
        }
        is_open
    }

    /// # Safety
    /// `cd` is null, -1, or an open descriptor of any iconv, which no other thread is using.
    #[inline]
    pub unsafe fn identify<'a>(cd: libiconv_t) -> Handle<'a> {
        let head = cd.cast::<Head>();
        // (iconv_t)-1 is misaligned.
        if head.is_null() || !head.is_aligned() {
            return Handle::Invalid;
        }
        // SAFETY: every open descriptor has a first word, and only ours have the magic one.
        unsafe {
            if cd.cast::<u32>().read() == MAGIC {
                Handle::Ours(&mut *with_details(head, (*head).is_allocated))
            } else {
                Handle::Foreign
            }
        }
    }

    /// # Safety
    /// As for [`Descriptor::identify`].
    #[inline]
    pub unsafe fn ours<'a>(cd: libiconv_t) -> Option<&'a mut Descriptor> {
        // SAFETY: the caller's promise.
        match unsafe { Descriptor::identify(cd) } {
            Handle::Ours(descriptor) => Some(descriptor),
            _ => None,
        }
    }

    /// Keeps what it can of an error, and returns the outcome to conclude with.
    pub fn keep(&mut self, error: Error) -> Outcome {
        self.details.fill(error);
        Outcome::Failed(error.cause())
    }

    /// Records how a call ended. Returns `count`, or sets errno and returns iconv's mark of failure.
    #[inline(always)]
    pub fn conclude(&mut self, outcome: Outcome, count: usize) -> usize {
        self.last = outcome;
        match self.report().errno() {
            None => count,
            Some(code) => self.fail_with(code),
        }
    }

    /// Logs the failure that is recorded, sets errno, and returns iconv's mark of failure.
    #[inline(always)]
    fn fail_with(&self, code: c_int) -> usize {
        if Environment::get().debug {
            outcome::log_failure(&self.converter, self.report());
        }
        fail(code, FAILED)
    }

    #[inline]
    pub fn report(&self) -> Report<'_> {
        Report(self.last, self.details.first())
    }
}
