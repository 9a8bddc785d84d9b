//! Character set conversion: a drop-in for glibc's iconv and GNU libiconv, built around the East
//! Asian mail encodings.
//!
//! [`convert()`] converts a whole text. A [`Converter`] streams between buffers that you own, and
//! never allocates. [`mail`] applies the mail RFCs' rules.
//!
//! ```
//! let mail = mojiconv::convert("UTF-8", "ISO-2022-JP", "日本語".as_bytes())?;
//! assert_eq!(mail, b"\x1b$BF|K\\8l\x1b(B");
//! # Ok::<(), mojiconv::Error>(())
//! ```

#![no_std]
#![deny(unsafe_code)]
#![cfg_attr(not(feature = "c-api"), allow(dead_code, reason = "only the C layer logs, and takes the shortcuts"))]
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(dead_code, unused_imports, reason = "only x86-64 and ARM run kernels")
)]

extern crate alloc;
#[cfg(test)]
extern crate self as mojiconv;
#[cfg(test)]
extern crate std;

mod charset;
mod codec;
mod convert;
#[cfg(feature = "c-api")]
#[allow(unsafe_code)]
mod ffi;
mod guess;
mod kernel;
pub mod mail;
mod names;
#[allow(unsafe_code)]
mod simd;
#[allow(unsafe_code)]
mod stage;
#[allow(unsafe_code)]
mod system;

// A packaged crate has no `capi`, so the Makefile builds the C libraries from this one.
#[cfg(freestanding)]
#[allow(unsafe_code)]
#[path = "system/runtime.rs"]
mod runtime;

#[cfg(fuzzing)]
pub use convert::oracle;

pub use codec::{Cause, Dialect};
pub use convert::{Converter, Error, Options, Problem, Progress, Replace, Stop, convert};
pub use names::{Charset, charsets, missing_group};
