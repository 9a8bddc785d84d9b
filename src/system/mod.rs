//! What differs by operating system. No `cfg` for one appears anywhere else in the library.

mod environment;
#[cfg(feature = "c-api")]
pub mod errno;
pub mod locale;
#[cfg(feature = "c-api")]
pub mod preload;
mod process;
pub mod wide;

pub use environment::Environment;
pub use locale::{with_locale_charset, with_locale_name};
#[cfg(feature = "c-api")]
pub use process::write_to_standard_error;
