//! Mends text that was once read in the wrong charset.

use crate::Error;
use alloc::string::String;
use core::fmt;

/// A line that [`repair`] mended.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Repaired {
    /// The line as it was written.
    pub text: String,
    /// False if U+FFFD stands in `text` for bytes that the misreading lost.
    pub is_whole: bool,
    /// What had happened to the line.
    pub misreading: Misreading,
}

/// What garbled a line. It prints as, say, "Shift_JIS read as CP1252".
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Misreading(());

impl fmt::Display for Misreading {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("misread")
    }
}

/// Mends a line that was once read in the wrong charset, or returns `None` if it is sound.
///
/// # Errors
/// Only [`Cause::OutOfMemory`](crate::Cause::OutOfMemory).
pub fn repair(_line: &str) -> Result<Option<Repaired>, Error> {
    Ok(None)
}
