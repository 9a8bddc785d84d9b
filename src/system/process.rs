//! The process's rights, and its standard error.

/// Whether the process gained rights at `exec` (setuid, setgid, capabilities) that its caller lacks.
#[allow(unreachable_code, reason = "the first rule that the system has decides")]
pub fn is_privileged() -> bool {
    #[cfg(any(target_os = "linux", target_os = "android"))]
    // SAFETY: `getauxval` takes any number, and touches errno only for one that the kernel does
    // not give; AT_SECURE is always given.
    return unsafe { libc::getauxval(libc::AT_SECURE) != 0 };
    #[cfg(any(target_vendor = "apple", target_os = "freebsd", target_os = "netbsd", target_os = "openbsd"))]
    {
        unsafe extern "C" {
            safe fn issetugid() -> core::ffi::c_int;
        }
        return issetugid() != 0;
    }
    #[cfg(unix)]
    // SAFETY: these calls take nothing and cannot fail.
    return unsafe { libc::getuid() != libc::geteuid() || libc::getgid() != libc::getegid() };
    false
}

/// One `write`, so that the lines of several threads do not mingle.
#[cfg(feature = "c-api")]
pub fn write_to_standard_error(line: &[u8]) {
    // SAFETY: the line has that many bytes. On Windows the count is narrower, and so is never more.
    super::errno::keeping_errno(|| unsafe { libc::write(2, line.as_ptr().cast(), line.len() as _) });
}
