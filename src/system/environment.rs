//! The environment variables that the library reads.

use super::process::is_privileged;
use core::ffi::CStr;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// `MOJICONV_LENIENT` and `MOJICONV_DEBUG`.
#[derive(Clone, Copy)]
pub struct Environment {
    pub lenient: bool,
    pub debug: bool,
}

/// The bits of the byte that keeps them.
const IS_READ: u8 = 1;
const LENIENT: u8 = 2;
const DEBUG: u8 = 4;

static KEPT: AtomicU8 = AtomicU8::new(0);

impl Environment {
    /// They are read at the first open, and kept. Looking through the environment at each open would cost a third as
    /// much as converting a header, and could race with another thread's `setenv`.
    #[inline(always)]
    pub fn get() -> Environment {
        let bits = match KEPT.load(Relaxed) {
            0 => read(),
            bits => bits,
        };
        Environment { lenient: bits & LENIENT != 0, debug: bits & DEBUG != 0 }
    }
}

#[cold]
#[inline(never)]
fn read() -> u8 {
    let bit = |name, bit| if variable_is(name, c"1") { bit } else { 0 };
    let bits = IS_READ | bit(c"MOJICONV_LENIENT", LENIENT) | bit(c"MOJICONV_DEBUG", DEBUG);
    KEPT.store(bits, Relaxed);
    bits
}

/// Whether a variable has this value. A privileged process does not trust its caller's.
pub fn variable_is(name: &CStr, value: &CStr) -> bool {
    // SAFETY: the name is a C string, and `getenv` returns null or another, which is not kept.
    unsafe {
        let found = libc::getenv(name.as_ptr());
        !found.is_null() && CStr::from_ptr(found) == value && !is_privileged()
    }
}
