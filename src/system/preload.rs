//! Standing in for libc's own iconv, which we do only on Linux. Windows and WASI have no preload. Android,
//! macOS and the BSDs have an iconv whose callers do not expect glibc's dialect.

/// Keeps its items only where the library can be preloaded.
macro_rules! where_preloaded {
    ($($item:item)*) => {
        $(#[cfg(target_os = "linux")] $item)*
    };
}
pub(crate) use where_preloaded;

/// The function of that name in the library that ours stands before.
///
/// # Safety
/// `F` is the pointer type of the function with that name.
#[cfg(target_os = "linux")]
#[cold]
pub unsafe fn next_library<F>(name: &core::ffi::CStr) -> Option<F> {
    // SAFETY: the name is a C string.
    let address = super::errno::keeping_errno(|| unsafe { libc::dlsym(libc::RTLD_NEXT, name.as_ptr()) });
    // SAFETY: the caller's promise.
    (!address.is_null()).then(|| unsafe { core::mem::transmute_copy::<*mut core::ffi::c_void, F>(&address) })
}
