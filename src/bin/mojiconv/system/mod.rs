//! What differs by operating system. No other module of the command names one.

#[cfg(windows)]
mod console;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;
#[cfg(unix)]
mod signals;
#[cfg(any(target_os = "linux", target_os = "android"))]
mod twin;

use std::hash::{BuildHasherDefault, DefaultHasher};

pub use family::*;
#[cfg(unix)]
pub use signals::on_interrupt;
#[cfg(any(target_os = "linux", target_os = "android"))]
pub use twin::replace_with_twin;

/// Its keys are the user's own, so it needs no random seed. That would take a DLL that Wine 8 lacks.
pub type HashMap<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<DefaultHasher>>;

/// Whether `LD_PRELOAD` can put the library in place of a program's iconv.
pub const HAS_PRELOAD: bool = cfg!(target_os = "linux");

/// Only Linux shows all that a file has besides its contents, so no other system can be sure of a twin.
#[cfg(not(any(target_os = "linux", target_os = "android")))]
pub fn replace_with_twin(
    _: &std::path::Path,
    _: &std::fs::File,
    _: &std::fs::File,
    _: impl FnOnce() -> std::io::Result<()>,
) -> std::io::Result<()> {
    Err(std::io::ErrorKind::Unsupported.into())
}
