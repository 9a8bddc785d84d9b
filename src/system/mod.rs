//! What differs by operating system. No `cfg` for one appears anywhere else in the library.

mod environment;
#[cfg(feature = "c-api")]
pub mod errno;
pub mod locale;
#[cfg(feature = "c-api")]
pub mod preload;
mod process;
pub mod wide;

pub use environment::{Environment, variable_is};
pub use locale::{with_locale_charset, with_locale_name};
#[cfg(feature = "c-api")]
pub use process::write_to_standard_error;

/// Within an exported function, lets a program's own function of that name take its place. Only Mach-O's
/// assembler allows that. For the other formats, the Makefile and CMake change the finished archive.
#[cfg(all(feature = "c-api", not(target_family = "wasm")))]
macro_rules! weaken {
    ($name:ident) => {
        #[cfg(target_vendor = "apple")]
        // SAFETY: a directive is no instruction.
        unsafe {
            core::arch::asm!(concat!(".weak_definition _", stringify!($name)), options(nomem, nostack));
        }
    };
}
#[cfg(all(feature = "c-api", not(target_family = "wasm")))]
pub(crate) use weaken;

/// Leaves an item out where nothing can make a symbol weak. `make/localcharset.c` stands in for it there.
#[cfg(feature = "c-api")]
macro_rules! where_weak {
    ($item:item) => {
        #[cfg(not(target_family = "wasm"))]
        $item
    };
}
#[cfg(feature = "c-api")]
pub(crate) use where_weak;
