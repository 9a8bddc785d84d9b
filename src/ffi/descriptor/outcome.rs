//! How a call ended: as an errno, in words, and as a line on standard error under `MOJICONV_DEBUG`.

use crate::system::{Environment, errno, write_to_standard_error};
use crate::{Cause, Converter, Dialect, Error, Options};
use core::ffi::c_int;
use core::fmt::{self, Display, Write};
use core::mem::MaybeUninit;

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
pub struct Line {
    pub bytes: [u8; 512],
    pub length: usize,
}

impl Line {
    pub fn of(message: fmt::Arguments) -> Line {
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

fn log(message: fmt::Arguments) {
    let mut line = Line::of(format_args!("mojiconv: {message}"));
    line.bytes[line.length] = b'\n';
    write_to_standard_error(&line.bytes[..=line.length]);
}

/// It opens a converter of its own, so that an open which is not logged need not keep the names.
#[cold]
#[inline(never)]
pub fn log_open(from: &[u8], to: &[u8], dialect: Dialect) {
    let function = if dialect == Dialect::Gnu { "libiconv_open" } else { "iconv_open" };
    let call = format_args!("{function}(\"{}\", \"{}\")", to.escape_ascii(), from.escape_ascii());
    match Converter::open_in(&mut MaybeUninit::uninit(), from, to, Options::new().dialect(dialect), Environment::get())
    {
        Ok(Converter { source, target, .. }) => {
            let manner = if source.view.lenient { ", lenient" } else { "" };
            log(format_args!("{call}: {} to {}{manner}", source.charset.name(), target.charset.name()));
        }
        Err(name) => log(format_args!("{call}: {}", Error::unknown_charset(name))),
    }
}

#[cold]
#[inline(never)]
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
