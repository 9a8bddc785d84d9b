//! Tells a C caller why a call stopped.

pub(super) use super::descriptor::Outcome;
use super::descriptor::{Descriptor, Line, libiconv_t};
use super::fail;
use crate::Cause;
use crate::system::errno;
use core::ffi::{c_char, c_int};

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

fn code(outcome: Outcome) -> c_int {
    match outcome {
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
    code(descriptor.last)
}
