//! The C runtime's `errno`, and the values that the library gives it.

use core::ffi::c_int;
pub use libc::{E2BIG, EBADF, EDOM, EILSEQ, EINVAL, EMSGSIZE, ENOMEM};

// Each C runtime has its own name for the function behind its `errno` macro. The `errno` crate does not
// serve, as on Windows it takes `GetLastError`'s value.
unsafe extern "C" {
    #[cfg_attr(windows, link_name = "_errno")]
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__error")]
    #[cfg_attr(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"), link_name = "__errno")]
    #[cfg_attr(any(target_os = "illumos", target_os = "solaris"), link_name = "___errno")]
    safe fn __errno_location() -> *mut c_int;
}

/// Sets errno, and returns `value`.
pub fn fail<T>(code: c_int, value: T) -> T {
    // SAFETY: errno's address is valid while its thread lives.
    unsafe { *__errno_location() = code };
    value
}

/// Calls into libc, which may change errno even when it succeeds. The accesses are volatile, because the
/// compiler takes `malloc` and `free` to leave it alone.
pub fn keeping_errno<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: errno's address is valid while its thread lives, and `work` runs on this thread.
    unsafe {
        let place = __errno_location();
        let (saved, result) = (place.read_volatile(), work());
        place.write_volatile(saved);
        result
    }
}
