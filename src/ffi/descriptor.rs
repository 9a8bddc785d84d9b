//! What an `iconv_t` points to, and how to tell ours from another library's.

use super::callbacks::Registered;
use super::report::{self, Outcome, Report};
use super::{FAILED, fail};
use crate::system::Environment;
use crate::{Cause, Converter, Dialect, Error, Options};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::mem::MaybeUninit;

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

#[repr(C)]
pub struct Descriptor {
    magic: u32,
    /// Whether `iconv_close` frees it.
    pub is_allocated: bool,
    pub is_logged: bool,
    pub has_callbacks: bool,
    pub last: Outcome,
    pub converter: Converter,
    pub callbacks: Registered,
    /// What went wrong, if `last` says that something did.
    pub error: Error,
}

const _: () = assert!(size_of::<Descriptor>() <= size_of::<iconv_allocation_t>());
const _: () = assert!(align_of::<Descriptor>() <= align_of::<iconv_allocation_t>());

pub enum Handle<'a> {
    Ours(&'a mut Descriptor),
    Foreign,
    Invalid,
}

impl Descriptor {
    /// # Safety
    /// Each name is null or a C string, and `place` may be written.
    #[inline(always)]
    pub unsafe fn open<'a>(
        to: *const c_char,
        from: *const c_char,
        dialect: Dialect,
        place: *mut Descriptor,
    ) -> Option<&'a mut Descriptor> {
        if to.is_null() || from.is_null() {
            return None;
        }
        // SAFETY: the caller's promise.
        let (to, from) = unsafe { (CStr::from_ptr(to).to_bytes(), CStr::from_ptr(from).to_bytes()) };
        // SAFETY: likewise.
        let descriptor = unsafe { &mut *place.cast::<MaybeUninit<Descriptor>>() }.write(Descriptor {
            magic: 0,
            is_allocated: false,
            is_logged: false,
            has_callbacks: false,
            last: Outcome::Success,
            converter: Converter::BLANK,
            callbacks: Registered::NONE,
            error: Error::plain(Cause::Malformed),
        });
        let environment = Environment::get();
        let opened = descriptor.converter.open(from, to, Options { dialect, ..Options::default() }, environment);
        if environment.debug {
            descriptor.is_logged = true;
            report::log_open(from, to, dialect, opened.map(|()| &descriptor.converter));
        }
        opened.ok()?;
        descriptor.magic = MAGIC;
        Some(descriptor)
    }

    /// # Safety
    /// `cd` is null, -1, or an open descriptor of any iconv, which no other thread is using.
    #[inline]
    pub unsafe fn identify<'a>(cd: libiconv_t) -> Handle<'a> {
        let descriptor = cd.cast::<Descriptor>();
        // (iconv_t)-1 is misaligned.
        if descriptor.is_null() || !descriptor.is_aligned() {
            return Handle::Invalid;
        }
        // SAFETY: every open descriptor has a first word, and only ours have the magic one.
        unsafe { if cd.cast::<u32>().read() == MAGIC { Handle::Ours(&mut *descriptor) } else { Handle::Foreign } }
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

    /// Records how a call ended. Returns `count`, or sets errno and returns iconv's mark of failure.
    #[inline]
    pub fn conclude(&mut self, outcome: Outcome, count: usize) -> usize {
        self.last = outcome;
        self.report().errno().map_or(count, |code| self.fail_with(code))
    }

    /// Logs the failure that is recorded, sets errno, and returns iconv's mark of failure.
    #[inline]
    pub fn fail_with(&self, code: c_int) -> usize {
        if self.is_logged {
            report::log_failure(&self.converter, self.report());
        }
        fail(code, FAILED)
    }

    #[inline]
    pub fn report(&self) -> Report<'_> {
        Report(self.last, &self.error)
    }
}
