//! What an `iconv_t` points to, and how to tell ours from another library's.

use super::callbacks::Registered;
use super::report::{self, Outcome};
use crate::system::Environment;
use crate::{Converter, Dialect, Error, Options};
use core::ffi::{CStr, c_char, c_int, c_void};

/// A conversion descriptor. It serves one thread at a time.
#[allow(non_camel_case_types)]
pub type libiconv_t = *mut c_void;

/// Storage for a descriptor, for `iconv_open_into`. It has the size of GNU libiconv's.
#[allow(non_camel_case_types)]
#[repr(C)]
pub struct iconv_allocation_t {
    pub dummy1: [*mut c_void; 28],
    pub dummy2: [c_int; 2],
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
    pub converter: Converter,
    pub callbacks: Registered,
    pub last: Outcome,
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
    /// Each name is null or a C string.
    #[inline]
    pub unsafe fn open(to: *const c_char, from: *const c_char, dialect: Dialect) -> Option<Descriptor> {
        if to.is_null() || from.is_null() {
            return None;
        }
        // SAFETY: the caller's promise.
        let (to, from) = unsafe { (CStr::from_ptr(to).to_bytes(), CStr::from_ptr(from).to_bytes()) };
        let environment = Environment::read();
        let opened = Converter::open(from, to, Options { dialect, ..Options::default() }, environment);
        if environment.debug {
            report::log_open(from, to, dialect, opened.as_ref().map_err(Error::clone));
        }
        Some(Descriptor {
            magic: MAGIC,
            converter: opened.ok()?,
            callbacks: Registered::default(),
            last: Outcome::Success,
            has_callbacks: false,
            is_logged: environment.debug,
            is_allocated: false,
        })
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

    /// Records how a call ended, and returns its errno if it failed.
    #[inline]
    pub fn conclude(&mut self, outcome: Outcome) -> Option<c_int> {
        self.last = outcome;
        let code = outcome.errno();
        if code.is_some() && self.is_logged {
            report::log_failure(&self.converter, outcome);
        }
        code
    }
}
