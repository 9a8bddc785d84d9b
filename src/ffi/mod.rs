//! The C ABI: pointers and errno, nothing else. Every function is `extern "C"`, so a panic could
//! only abort, never unwind into the caller.

mod buffers;
mod call;
mod callbacks;
mod descriptor;
mod gnu;
mod guess;
mod iconv;
mod item;
mod message;
mod plain;
mod report;
mod tools;
crate::system::where_weak! { mod localcharset; }

use crate::system::errno::{fail, keeping_errno};

/// What `iconv` returns on failure.
const FAILED: usize = usize::MAX;
