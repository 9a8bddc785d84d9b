//! Character set conversion: a drop-in for glibc's iconv and GNU libiconv, built around the East
//! Asian mail encodings.
//!
//! A [`Charset`] decodes to and encodes from `str`:
//!
//! ```
//! let charset: mojiconv::Charset = "ISO-2022-JP".parse()?;
//! let mail = charset.encode("日本語")?;
//! assert_eq!(*mail, *b"\x1b$BF|K\\8l\x1b(B");
//! assert_eq!(charset.decode(&mail)?, "日本語");
//! # Ok::<(), mojiconv::Error>(())
//! ```
//!
//! | To do this | Use |
//! |---|---|
//! | Convert a whole text between any two charsets | [`convert()`] |
//! | Read leniently, transliterate, or follow glibc | [`Options::new`] and [`Converter::between`] |
//! | Stream between buffers that you own, with no allocation | [`Converter::convert`] |
//! | Stream onto a `Vec` | [`Converter::append`] |
//! | Wrap a reader or a writer | `io::Reader` and `io::Writer`, with the feature `std` |
//! | Write decomposed text in a legacy charset | [`Converter::convert_composing`] |
//! | Act on an error | [`Error::cause`], [`Error::advice`] and [`Error::unknown_name`] |
//! | Handle headers and messages, or guess a charset | [`mail`] |

#![no_std]
#![deny(unsafe_code)]
#![cfg_attr(not(feature = "c-api"), allow(dead_code, reason = "only the C layer logs, and takes the shortcuts"))]

extern crate alloc;
#[cfg(test)]
extern crate self as mojiconv;
#[cfg(any(test, feature = "std"))]
extern crate std;

mod charset;
mod codec;
mod convert;
#[cfg(feature = "c-api")]
#[allow(unsafe_code)]
mod ffi;
mod guess;
#[cfg(feature = "std")]
pub mod io;
mod kernel;
pub mod mail;
mod names;
#[allow(unsafe_code)]
mod simd;
#[allow(unsafe_code)]
mod stage;
#[allow(unsafe_code)]
mod system;

#[cfg(fuzzing)]
pub use convert::oracle;

pub use codec::{Cause, Dialect};
pub use convert::{Advice, Converter, Error, Options, Problem, Progress, Replace, Stop, convert};
pub use names::{Charset, charsets, missing_group};
