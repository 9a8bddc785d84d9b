//! The C ABI: pointers and errno, nothing else. Every function is `extern "C"`, so a panic could
//! only abort, never unwind into the caller.

mod buffers;
mod call;
mod callbacks;
mod descriptor;
mod gnu;
mod iconv;
mod report;
mod tools;

use core::ffi::c_int;

/// What `iconv` returns on failure.
const FAILED: usize = usize::MAX;

fn errno() -> *mut c_int {
    // SAFETY: these take nothing, and return the address of this thread's errno.
    #[cfg(target_os = "linux")]
    return unsafe { libc::__errno_location() };
    // SAFETY: likewise.
    #[cfg(not(target_os = "linux"))]
    return unsafe { libc::__error() };
}

/// Sets errno, and returns `value`.
fn fail<T>(code: c_int, value: T) -> T {
    // SAFETY: errno's address is valid while its thread lives.
    unsafe { *errno() = code };
    value
}

/// Calls into libc, which may change errno even when it succeeds. The accesses are volatile, because the
/// compiler takes `malloc` and `free` to leave it alone.
fn keeping_errno<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: errno's address is valid while its thread lives, and `work` runs on this thread.
    unsafe {
        let place = errno();
        let (saved, result) = (place.read_volatile(), work());
        place.write_volatile(saved);
        result
    }
}
