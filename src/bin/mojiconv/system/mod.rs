//! What differs by operating system. No other module of the command names one.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;
#[cfg(any(target_os = "linux", target_os = "android"))]
mod twin;

pub use family::{exec, open_input, open_special, standard_input, standard_output, start, without_signals};
#[cfg(any(target_os = "linux", target_os = "android"))]
pub use twin::replace_with_twin;

/// Whether `LD_PRELOAD` can put the library in place of a program's iconv.
pub const HAS_PRELOAD: bool = cfg!(target_os = "linux");

/// Only Linux shows all that a file has besides its contents, so no other system can be sure of a twin.
#[cfg(not(any(target_os = "linux", target_os = "android")))]
pub fn replace_with_twin(_: &std::path::Path, _: &std::fs::File, _: &std::fs::File) -> std::io::Result<()> {
    Err(std::io::ErrorKind::Unsupported.into())
}
