//! The three environment variables that the library reads.

use super::process::is_privileged;
use crate::simd::{Level, Width};
use core::ffi::CStr;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The processor's level and the `MOJICONV_*` variables.
#[derive(Clone, Copy)]
pub struct Environment {
    pub lenient: bool,
    pub debug: bool,
    pub level: Level,
}

impl Environment {
    /// They are read at the first open, and kept in one word: the library's only mutable state. Looking
    /// through the environment at each open would cost a third as much as converting a header, and
    /// could race with another thread's `setenv`.
    #[inline]
    pub fn get() -> Environment {
        static KEPT: AtomicU32 = AtomicU32::new(0);
        let mut word = KEPT.load(Relaxed);
        if word == 0 {
            let Environment { lenient, debug, level } = Environment::read();
            word = u32::from_le_bytes([lenient.into(), debug.into(), level.to_byte(), 1]);
            KEPT.store(word, Relaxed);
        }
        let [lenient, debug, level, _] = word.to_le_bytes();
        // SAFETY: the byte came from `to_byte`, in this process.
        Environment { lenient: lenient != 0, debug: debug != 0, level: unsafe { Level::from_byte(level) } }
    }

    #[cold]
    fn read() -> Environment {
        let widths = [(c"none", Width::None), (c"sse4.2", Width::Bits128), (c"avx2", Width::Avx2)];
        let asked = widths.into_iter().find(|(name, _)| is_set(c"MOJICONV_SIMD", name));
        let level = Level::detect().at_most(asked.map_or(Width::Avx512, |(_, width)| width));
        Environment { lenient: is_set(c"MOJICONV_LENIENT", c"1"), debug: is_set(c"MOJICONV_DEBUG", c"1"), level }
    }
}

/// Whether a variable has this value. A privileged process does not trust its caller's.
fn is_set(name: &CStr, value: &CStr) -> bool {
    // SAFETY: the name is a C string, and `getenv` returns null or another, which is not kept.
    unsafe {
        let found = libc::getenv(name.as_ptr());
        !found.is_null() && CStr::from_ptr(found) == value && !is_privileged()
    }
}
