//! Tells a C caller, or the user under `MOJICONV_DEBUG`, why a call stopped.

use super::descriptor::{Descriptor, libiconv_t};
use super::fail;
use crate::system::{errno, write_to_standard_error};
use crate::{Cause, Converter, Dialect, Error};
use core::ffi::{c_char, c_int};
use core::fmt::{self, Display, Write};

/// The last call succeeded.
pub const MOJICONV_OK: c_int = 0;
/// The output buffer is full.
pub const MOJICONV_OUTPUT_FULL: c_int = 1;
/// The input ends inside a character or an escape sequence.
pub const MOJICONV_INCOMPLETE: c_int = 2;
/// The bytes have a shape that the source charset does not allow.
pub const MOJICONV_MALFORMED: c_int = 3;
/// No character is assigned to the bytes.
pub const MOJICONV_UNASSIGNED: c_int = 4;
/// The escape sequence does not belong to the source charset.
pub const MOJICONV_FOREIGN_ESCAPE: c_int = 5;
/// A shift has no designation in force.
pub const MOJICONV_MISSING_DESIGNATION: c_int = 6;
/// The target charset lacks the character.
pub const MOJICONV_UNCONVERTIBLE: c_int = 7;
/// `//IGNORE` skipped something, which glibc's dialect reports as `EILSEQ`.
pub const MOJICONV_SKIPPED: c_int = 8;
/// Something else; the message says what. Later releases may add codes.
pub const MOJICONV_OTHER: c_int = 9;

#[derive(Clone, Copy)]
pub enum Outcome {
    Success,
    OutputFull,
    Skipped,
    Failed(Cause),
}

/// An outcome, and the error to describe if it is a failure and the descriptor had room for it.
#[derive(Clone, Copy)]
pub struct Report<'a>(pub Outcome, pub Option<&'a Error>);

impl Report<'_> {
    #[inline]
    pub fn errno(&self) -> Option<c_int> {
        Some(match self.0 {
            Outcome::Success => return None,
            Outcome::OutputFull => errno::E2BIG,
            Outcome::Skipped => errno::EILSEQ,
            Outcome::Failed(cause) => match cause {
                Cause::Incomplete => errno::EINVAL,
                Cause::TooLong => errno::EMSGSIZE,
                Cause::OutOfMemory => errno::ENOMEM,
                _ => errno::EILSEQ,
            },
        })
    }

    fn code(&self) -> c_int {
        match self.0 {
            Outcome::Success => MOJICONV_OK,
            Outcome::OutputFull => MOJICONV_OUTPUT_FULL,
            Outcome::Skipped => MOJICONV_SKIPPED,
            Outcome::Failed(cause) => match cause {
                Cause::Incomplete => MOJICONV_INCOMPLETE,
                Cause::Malformed => MOJICONV_MALFORMED,
                Cause::Unassigned => MOJICONV_UNASSIGNED,
                Cause::ForeignEscape => MOJICONV_FOREIGN_ESCAPE,
                Cause::MissingDesignation => MOJICONV_MISSING_DESIGNATION,
                Cause::Unconvertible => MOJICONV_UNCONVERTIBLE,
                _ => MOJICONV_OTHER,
            },
        }
    }
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Outcome::Success => Ok(()),
            Outcome::OutputFull => f.write_str("the output buffer is full"),
            Outcome::Skipped => f.write_str("//IGNORE skipped invalid or unconvertible input"),
            Outcome::Failed(cause) => self.1.unwrap_or(&Error::plain(cause)).fmt(f),
        }
    }
}

/// A message, cut short if it is too long. All of ours are ASCII.
struct Line {
    bytes: [u8; 512],
    length: usize,
}

impl Line {
    fn of(message: fmt::Arguments) -> Line {
        let mut line = Line { bytes: [0; 512], length: 0 };
        // Writing to a `Line` cannot fail.
        let _ = line.write_fmt(message);
        line
    }
}

impl Write for Line {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // The last byte is kept for a terminator.
        for (slot, byte) in self.bytes[self.length..511].iter_mut().zip(text.bytes()) {
            *slot = byte;
            self.length += 1;
        }
        Ok(())
    }
}

/// Says why the last call on `cd` stopped: returns a `MOJICONV_` code, and puts the cause and any cure
/// in `message`, cut to `size` bytes with the NUL. 256 bytes are enough. Returns -1 with `EBADF` if
/// `cd` is not mojiconv's.
///
/// # Safety
/// - `cd` is open, and no other thread is using it.
/// - `message` is null or has `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_last_error(cd: libiconv_t, message: *mut c_char, size: usize) -> c_int {
    // SAFETY: the caller's promise.
    let Some(descriptor) = (unsafe { Descriptor::ours(cd) }) else { return fail(errno::EBADF, -1) };
    if !message.is_null() && size > 0 {
        let mut line = Line::of(format_args!("{}", descriptor.report()));
        let length = line.length.min(size - 1);
        line.bytes[length] = 0;
        // SAFETY: `length` is less than `size`, and the line is our own.
        unsafe { message.cast::<u8>().copy_from_nonoverlapping(line.bytes.as_ptr(), length + 1) };
    }
    descriptor.report().code()
}

fn log(message: fmt::Arguments) {
    let mut line = Line::of(format_args!("mojiconv: {message}"));
    line.bytes[line.length] = b'\n';
    write_to_standard_error(&line.bytes[..=line.length]);
}

#[cold]
pub fn log_open(from: &[u8], to: &[u8], dialect: Dialect, opened: Result<&Converter, &[u8]>) {
    let function = if dialect == Dialect::Gnu { "libiconv_open" } else { "iconv_open" };
    let call = format_args!("{function}(\"{}\", \"{}\")", to.escape_ascii(), from.escape_ascii());
    match opened {
        Ok(Converter { source, target, .. }) => {
            let manner = if source.view.lenient { ", lenient" } else { "" };
            log(format_args!("{call}: {} to {}{manner}", source.charset.name(), target.charset.name()));
        }
        Err(name) => log(format_args!("{call}: {}", Error::unknown_charset(name))),
    }
}

#[cold]
pub fn log_failure(converter: &Converter, report: Report) {
    let (from, to) = (converter.source.charset.name(), converter.target.charset.name());
    match report {
        // That is how streaming goes on, not a failure.
        Report(Outcome::OutputFull, _) => {}
        Report(Outcome::Failed(_), Some(error)) => {
            log(format_args!("{from} to {to}: byte {}: {report}", error.offset()))
        }
        _ => log(format_args!("{from} to {to}: {report}")),
    }
}
