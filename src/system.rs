//! What the library takes from the process: three environment variables and the locale's charset.

use crate::simd::Level;
use core::ffi::{CStr, c_char};

/// The `MOJICONV_*` variables, read at each open.
#[derive(Clone, Copy)]
pub struct Environment {
    pub lenient: bool,
    #[cfg_attr(not(feature = "c-api"), allow(dead_code, reason = "only the C layer logs"))]
    pub debug: bool,
    pub level: Level,
}

impl Environment {
    pub fn read() -> Environment {
        let mut environment = Environment { lenient: false, debug: false, level: Level::detect() };
        each_variable_of_ours(|variable| match variable {
            _ if is_privileged() => {}
            b"MOJICONV_LENIENT=1" => environment.lenient = true,
            b"MOJICONV_DEBUG=1" => environment.debug = true,
            b"MOJICONV_SIMD=none" => environment.level = Level::PORTABLE,
            b"MOJICONV_SIMD=avx2" => environment.level = environment.level.without_avx512(),
            _ => {}
        });
        environment
    }
}

/// One pass over the environment. Three `getenv` calls would cost more than converting a header.
fn each_variable_of_ours(mut visit: impl FnMut(&[u8])) {
    unsafe extern "C" {
        static mut environ: *const *const c_char;
    }
    // SAFETY: `environ` is null or a null-terminated list of C strings. As for `getenv`, whoever
    // changes the environment must make sure that no other thread is reading it. The second byte
    // is read only after a first that is not the terminator.
    unsafe {
        let mut entry = environ;
        while !entry.is_null() && !(*entry).is_null() {
            if **entry as u8 == b'M' && *(*entry).add(1) as u8 == b'O' {
                visit(CStr::from_ptr(*entry).to_bytes());
            }
            entry = entry.add(1);
        }
    }
}

/// Whether the process gained rights at `exec` (setuid, setgid, capabilities) that its caller lacks.
fn is_privileged() -> bool {
    // SAFETY: `getauxval` takes any number, and touches errno only for one that the kernel does not
    // give; AT_SECURE is always given.
    #[cfg(target_os = "linux")]
    return unsafe { libc::getauxval(libc::AT_SECURE) != 0 };
    // SAFETY: these calls take nothing and cannot fail.
    #[cfg(not(target_os = "linux"))]
    return unsafe { libc::getuid() != libc::geteuid() || libc::getgid() != libc::getegid() };
}

/// Calls `with` on the name of the current locale's charset.
pub fn with_locale_charset<T>(with: impl FnOnce(&[u8]) -> T) -> T {
    // SAFETY: `nl_langinfo` returns a C string that lives until the locale is next changed, and
    // the borrow ends with this call.
    with(unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) }.to_bytes())
}
